/** Reads attributes in their three notations. What they do to types is in attribute-effects.ts. */
import type { Token } from '../token.js';
import type { Parser } from './state.js';
import { stringText } from './strings.js';

export interface Attribute {
  /** Without underscores around it, or a `gnu::` before it. */
  readonly name: string;
  readonly token: Token;
  /** The first argument of `mode` and `format`, the message of `deprecated`, or the name in `alias`. */
  readonly text: string | undefined;
  readonly numbers: readonly number[];
  /** The function that `cleanup` names. */
  readonly argument?: Token | undefined;
}

export type Attributes = readonly Attribute[];

export const NONE: readonly never[] = [];

/** Only these mean anything to us. The others' arguments need only be balanced. */
const KNOWN = new Set([
  'aligned',
  'packed',
  'vector_size',
  'ext_vector_type',
  'neon_vector_type',
  'mode',
  'transparent_union',
  'ms_struct',
  'gcc_struct',
  'scalar_storage_order',
  'format',
  'deprecated',
  'noreturn',
  'gnu_inline',
  'ms_abi',
  'sysv_abi',
  'vectorcall',
  'weak',
  'alias',
  'constructor',
  'destructor',
  'cleanup',
  'noinline',
  'noipa',
  'always_inline',
]);

const COUNTED = new Set(['aligned', 'vector_size', 'ext_vector_type', 'neon_vector_type']);

export function joined(first: Attributes, second: Attributes): Attributes {
  return first.length === 0 ? second : second.length === 0 ? first : [...first, ...second];
}

/** The last with this name. */
export function findAttribute(list: Attributes, name: string): Attribute | undefined {
  return list.length === 0 ? undefined : list.findLast((attribute) => attribute.name === name);
}

export function atStandardAttributes(parser: Parser): boolean {
  return parser.token.text === '[' && parser.peek().text === '[';
}

export function atAttributes(parser: Parser): boolean {
  return parser.keyword()?.role === 'attribute' || atStandardAttributes(parser);
}

/** attributes = (gnu-attributes | standard-attributes | declspec | calling-convention)* */
export function attributes(parser: Parser): Attributes {
  if (!atAttributes(parser)) return NONE;
  const found: Attribute[] = [];
  do attributeGroup(parser, found);
  while (atAttributes(parser));
  return found;
}

/** After the `}` of a struct, union or enum, only GNU attributes belong to the type. */
export function trailingAttributes(parser: Parser): Attributes {
  const found: Attribute[] = [];
  while (parser.keyword()?.word === '__attribute__') gnuAttributes(parser, found);
  return found;
}

/** Passes over attributes without evaluating their arguments, to see what follows. */
export function passAttributes(parser: Parser): void {
  while (atAttributes(parser)) {
    if (parser.at('[') || takesArguments(parser.keyword(parser.next())?.word)) parser.skipBrackets();
  }
}

function takesArguments(word: string | undefined): boolean {
  return word === '__attribute__' || word === '__declspec';
}

/** One of the alternatives of `attributes`. */
export function attributeGroup(parser: Parser, found: Attribute[]): void {
  const word = parser.keyword()?.word;
  if (word === undefined) standardAttributes(parser, found);
  else if (word === '__attribute__') gnuAttributes(parser, found);
  else if (word === '__declspec') declspec(parser, found);
  else {
    // On 64-bit targets, `__cdecl`, `__stdcall` and the like all name the one convention.
    const token = parser.next();
    if (word === '__vectorcall') found.push({ name: 'vectorcall', token, text: undefined, numbers: NONE });
  }
}

/** gnu-attributes = "__attribute__" "(" "(" attribute? ("," attribute?)* ")" ")" */
function gnuAttributes(parser: Parser, found: Attribute[]): void {
  parser.next();
  parser.expect('(');
  parser.expect('(');
  do {
    if (parser.token.kind === 'identifier') attribute(parser, bare(parser.token.text), found);
  } while (parser.accept(','));
  parser.expect(')');
  parser.expect(')');
}

/** standard-attributes = "[" "[" (prefix? attribute)? ("," (prefix? attribute)?)* "]" "]";  prefix = name "::" */
function standardAttributes(parser: Parser, found: Attribute[]): void {
  parser.next();
  parser.next();
  do {
    if (parser.token.kind !== 'identifier') continue;
    let vendor = '';
    if (parser.peek().text === '::' || parser.peek().text === ':') {
      vendor = bare(parser.next().text);
      if (parser.next().text === ':') parser.expect(':');
      if (parser.token.kind !== 'identifier') throw parser.expected("an attribute's name");
    }
    const name = parser.at('_Noreturn') ? 'noreturn' : bare(parser.token.text);
    const counts = vendor === 'gnu' || (vendor === '' && (name === 'deprecated' || name === 'noreturn'));
    attribute(parser, counts ? name : '', found);
  } while (parser.accept(','));
  parser.expect(']');
  parser.expect(']');
}

/** declspec = "__declspec" "(" (attribute ","?)* ")" */
function declspec(parser: Parser, found: Attribute[]): void {
  parser.next();
  parser.expect('(');
  while (parser.token.kind === 'identifier') {
    attribute(parser, parser.at('align') ? 'aligned' : bare(parser.token.text), found);
    parser.accept(',');
  }
  parser.expect(')');
}

/** attribute = word ("(" arguments ")")? */
function attribute(parser: Parser, name: string, found: Attribute[]): void {
  const token = parser.next();
  if (!KNOWN.has(name)) {
    if (parser.at('(')) parser.skipBrackets();
    return;
  }
  let text: string | undefined;
  let argument: Token | undefined;
  const numbers: number[] = [];
  if (parser.accept('(') && !parser.accept(')')) {
    if (COUNTED.has(name) || name === 'constructor' || name === 'destructor') numbers.push(number(parser, name));
    else if (name === 'cleanup') argument = parser.expectName('a function');
    else if (name === 'mode' || name === 'format') text = bare(parser.expectName().text);
    else if (name === 'deprecated' || name === 'alias' || name === 'scalar_storage_order') text = stringText(parser);
    else throw parser.error(token, `The attribute '${name}' takes no arguments`);
    while (name === 'format' && parser.accept(',')) numbers.push(number(parser, name));
    // clang takes the name of a replacement too.
    if (name === 'deprecated' && parser.accept(',')) stringText(parser);
    parser.expect(')');
  }
  const needed = name === 'format' ? 2 : COUNTED.has(name) && name !== 'aligned' ? 1 : 0;
  const lacksName = (name === 'mode' || name === 'alias' || name === 'cleanup') && (text ?? argument) === undefined;
  if ((needed > 0 && numbers.length !== needed) || lacksName) {
    throw parser.error(token, `The attribute '${name}' has the wrong number of arguments`);
  }
  if (name === 'aligned' && numbers[0] !== undefined) {
    checkAlignment(parser, numbers[0], token);
    if (numbers[0] === 0) return;
  }
  found.push({ name, token, text, numbers, argument });
}

function number(parser: Parser, name: string): number {
  parser.enter();
  const { value } = parser.grammar.integerConstant(`The argument of '${name}'`);
  parser.leave();
  return Number(value);
}

/** It is gcc's limit for ELF files. */
const MAX_ALIGNMENT = 1 << 28;

/** Zero passes: it asks for nothing. */
export function checkAlignment(parser: Parser, alignment: number, at: Token): void {
  if (alignment > MAX_ALIGNMENT) throw parser.error(at, `An alignment may be at most ${MAX_ALIGNMENT}`, 'LIMIT');
  if (alignment < 0 || (alignment & (alignment - 1)) !== 0) {
    throw parser.invalid(at, `An alignment must be a power of 2, and ${alignment} is not`);
  }
}

function bare(word: string): string {
  return word.length > 4 && word.startsWith('__') && word.endsWith('__') ? word.slice(2, -2) : word;
}
