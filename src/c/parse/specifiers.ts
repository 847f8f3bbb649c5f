/** The part of a declaration that its declarators share: `static const unsigned long`. */
import { qualified, qualifiersOf, unqualified, useOf } from '../basic-types.js';
import { alignOf } from '../layout.js';
import { spell } from '../print.js';
import { isComplete } from '../relations.js';
import type { Token } from '../token.js';
import { ATOMIC, type Type } from '../types.js';
import { type Attribute, atStandardAttributes, attributeGroup, checkAlignment } from './attributes.js';
import { checkDepth, checkQualifiers } from './derivations.js';
import { enumSpecifier } from './enums.js';
import type { Specifiers, Storage } from './grammar.js';
import { type Keyword, qualifierBit } from './keywords.js';
import { recordSpecifier } from './records.js';
import type { Parser } from './state.js';
import { TypeWords } from './type-words.js';
import { looksLikeUnknownType, unknownType } from './unknown-types.js';

type Draft = { -readonly [Key in keyof Specifiers]: Specifiers[Key] } & {
  readonly attributes: Attribute[];
  words: TypeWords | undefined;
  qualifiers: number;
};

/** The type that a token names here, if it is a typedef name. */
function typedefNamed(parser: Parser, token: Token): Type | undefined {
  if (token.kind !== 'identifier') return undefined;
  const meaning = parser.lookup(token.text);
  if (meaning === undefined) return parser.outside?.(token.text);
  return meaning.kind === 'typedef' ? useOf(meaning) : undefined;
}

/**
 * specifiers = (storage-class | function-specifier | qualifier | alignment | attributes | type-specifier)*
 *
 * Only a `declaration` may have the first two. A `type` is a member's, or a type name's, and cannot be left out.
 */
export function specifiers(
  parser: Parser,
  context: 'declaration' | 'parameter' | 'type',
  start = parser.token,
): Specifiers {
  const { position } = parser;
  const draft: Draft = {
    start,
    type: parser.types.int,
    origin: 'implicit',
    storage: undefined,
    isThread: false,
    isConstexpr: false,
    isInline: false,
    isNoreturn: false,
    alignment: undefined,
    attributes: [],
    words: undefined,
    qualifiers: 0,
  };
  while (specifier(parser, draft, context));
  if (draft.words !== undefined) draft.type = draft.words.type(parser, start);
  else if (draft.origin === 'implicit') {
    const isEmpty = parser.position === position;
    const mustHaveType = parser.isNotation || (isEmpty && context !== 'declaration');
    if (looksLikeUnknownType(parser) || (mustHaveType && parser.isName() && !parser.lookup(parser.token.text))) {
      throw unknownType(parser);
    }
    if (mustHaveType) throw parser.expected('a type');
  }
  if (draft.qualifiers !== 0) {
    if (draft.origin !== 'deduced') checkQualifiers(parser, draft.type, draft.qualifiers, start);
    if (draft.type.kind !== 'function') draft.type = qualified(draft.type, draft.qualifiers);
  }
  return draft;
}

/** Whether another declaration follows at once on the `}` of a struct, union or enum. */
export function lacksSemicolon(parser: Parser): boolean {
  if (parser.peek(-1).text !== '}') return false;
  const following = parser.peek();
  const isType = parser.keyword()?.role === 'type' || typedefNamed(parser, parser.token) !== undefined;
  return (
    isType &&
    (following.text === '*' || (following.kind === 'identifier' && parser.keyword(following)?.role !== 'attribute'))
  );
}

/** Reads one, if there is one. */
function specifier(parser: Parser, draft: Draft, context: string): boolean {
  const keyword = parser.keyword();
  if (draft.origin === 'tag' && parser.reviewer && context === 'declaration' && lacksSemicolon(parser)) return false;
  if (keyword === undefined) {
    if (parser.token.text === '[' && atStandardAttributes(parser)) {
      // After the type they belong to it, and a type that is already complete cannot be packed.
      const own: Attribute[] = [];
      attributeGroup(parser, own);
      for (const one of own) if (draft.origin === 'implicit' || one.name !== 'packed') draft.attributes.push(one);
      return true;
    }
    const named = draft.origin === 'implicit' ? typedefNamed(parser, parser.token) : undefined;
    if (named === undefined) return false;
    parser.next();
    draft.type = named;
    draft.origin = 'typedef';
    return true;
  }
  if (keyword.soft && isBeingDeclared(parser, draft, keyword)) return false;
  switch (keyword.role) {
    case 'type':
      typeSpecifier(parser, draft, keyword.word);
      return true;
    case 'qualifier':
      if (keyword.word === '_Atomic' && parser.peek().text === '(') typeSpecifier(parser, draft, keyword.word);
      else {
        draft.qualifiers |= qualifierBit(keyword.word);
        parser.next();
      }
      return true;
    case 'ignored':
      parser.next();
      return true;
    case 'attribute':
      attributeGroup(parser, draft.attributes);
      return true;
    case 'alignment':
      alignmentSpecifier(parser, draft);
      return true;
    case 'storage':
    case 'function':
      if (context === 'type') throw parser.error(parser.token, `'${parser.token.text}' is not allowed here`);
      storageSpecifier(parser, draft, keyword.word);
      return true;
    case 'other':
      return false;
  }
}

/** Whether a soft keyword is the name in a declaration, as in `typedef int bool;`. */
function isBeingDeclared(parser: Parser, draft: Draft, { role, word }: Keyword): boolean {
  if (draft.origin === 'implicit' || role === 'ignored' || role === 'attribute') return false;
  const following = parser.peek();
  if (word === 'typeof_unqual' || role === 'type') return draft.words?.admits(word) !== true;
  return role === 'alignment' ? following.text !== '(' : following.kind !== 'identifier' && following.text !== '*';
}

/** type-specifier = type-word | record | enum | typeof | "_Atomic" "(" type-name ")" | "__auto_type" | typedef-name */
function typeSpecifier(parser: Parser, draft: Draft, word: string): void {
  const { token } = parser;
  const first = draft.origin === 'implicit';
  switch (word) {
    case 'struct':
    case 'union':
    case 'enum':
      if (!first) break;
      draft.origin = 'tag';
      draft.type =
        word === 'enum'
          ? enumSpecifier(parser, draft.start === token)
          : recordSpecifier(parser, draft.start === token, draft.attributes);
      return;
    case 'typeof':
    case 'typeof_unqual':
    case '_Atomic':
      if (!first) break;
      draft.origin = 'operator';
      draft.type = word === '_Atomic' ? atomicSpecifier(parser) : typeofSpecifier(parser, word);
      return;
    case '__auto_type':
      if (!first) break;
      draft.origin = 'deduced';
      parser.next();
      return;
    default:
      if (first) draft.words = new TypeWords();
      if (draft.words?.add(word) !== true) break;
      draft.origin = 'words';
      parser.next();
      return;
  }
  const hint = draft.origin === 'tag' ? ". Is a ';' missing before it?" : '';
  throw parser.error(token, `'${token.text}' cannot be combined with the type before it${hint}`);
}

/** typeof = ("typeof" | "typeof_unqual") "(" (type-name | expression) ")" */
function typeofSpecifier(parser: Parser, word: string): Type {
  const { grammar } = parser;
  const token = parser.next();
  parser.enter();
  parser.expect('(');
  const type = grammar.atTypeName() ? grammar.typeName() : typeOfExpression(parser);
  parser.expect(')');
  parser.leave();
  checkDepth(parser, type, token);
  return word === 'typeof' ? type : unqualified(type);
}

function typeOfExpression(parser: Parser): Type {
  const expression = parser.grammar.expression();
  if (expression.kind === 'member' && expression.bits !== undefined) {
    throw parser.invalid(expression.token, "'typeof' cannot be applied to a bitfield");
  }
  return expression.type;
}

/** "_Atomic" "(" type-name ")" */
function atomicSpecifier(parser: Parser): Type {
  const token = parser.next();
  parser.expect('(');
  const type = parser.grammar.typeName();
  parser.expect(')');
  checkQualifiers(parser, type, ATOMIC, token);
  if (qualifiersOf(type) !== 0)
    throw parser.invalid(token, `'_Atomic' cannot take the qualified type '${spell(type)}'`);
  return qualified(type, ATOMIC);
}

/** alignment = "_Alignas" "(" (type-name | constant) ")" */
function alignmentSpecifier(parser: Parser, draft: Draft): void {
  const { grammar } = parser;
  const token = parser.next();
  parser.enter();
  parser.expect('(');
  const type = grammar.atTypeName() ? grammar.typeName() : undefined;
  if (type !== undefined && !isComplete(type) && type.kind !== 'void' && type.kind !== 'function') {
    throw parser.invalid(token, `The incomplete type '${spell(type)}' has no alignment`);
  }
  const value = type ? alignOf(type, parser.target) : Number(grammar.integerConstant('An alignment').value);
  parser.expect(')');
  parser.leave();
  checkAlignment(parser, value, token);
  draft.alignment = { token, value: Math.max(value, draft.alignment?.value ?? 0) };
}

/** storage-class = "typedef" | "extern" | "static" | "auto" | "register" | "_Thread_local" | "constexpr" */
function storageSpecifier(parser: Parser, draft: Draft, word: string): void {
  const token = parser.next();
  if (word === 'inline') draft.isInline = true;
  else if (word === '_Noreturn') draft.isNoreturn = true;
  else if (word === '_Thread_local') draft.isThread = true;
  else if (word === 'constexpr') draft.isConstexpr = true;
  else if (draft.storage === undefined) draft.storage = word as Storage;
  else if (draft.origin === 'implicit' && deducesWith(draft.storage, word)) {
    draft.origin = 'deduced';
    if (word !== 'auto') draft.storage = word as Storage;
  } else throw parser.error(token, `'${word}' cannot be combined with '${draft.storage}'`);
  const { storage } = draft;
  if (draft.isThread && storage !== undefined && storage !== 'static' && storage !== 'extern') {
    throw parser.error(token, `A thread-local variable cannot be '${storage}'`);
  }
}

/** In C23, `static auto x = 1` leaves the type to the initialiser. */
function deducesWith(first: string, second: string): boolean {
  return first !== second && (first === 'auto' || second === 'auto') && first !== 'typedef' && second !== 'typedef';
}
