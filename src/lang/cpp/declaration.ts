/** Parses one C++ declaration, as it stands in a header or as a demangler prints it. */
import { Tokens } from './declaration-tokens.js';
import { TypeParser } from './declaration-types.js';
import { looksLikeMacro } from './declaration-words.js';
import { spellName } from './print.js';
import {
  type Access,
  builtin,
  type CppType,
  type Declaration,
  type FunctionDeclaration,
  isUnstated,
  lastOf,
  type QualifiedName,
  qualified,
  type TemplateArgument,
} from './syntax.js';

interface ParseOptions {
  /** The class or namespace that the declaration stands in. */
  readonly within?: string | QualifiedName | undefined;
}

const INLINE = ['inline', '__inline', '__inline__', '__forceinline', 'constexpr', 'consteval', 'body', 'default'];

function whole<T>(text: string, parse: (parser: TypeParser, tokens: Tokens) => T): T {
  const tokens = new Tokens(text);
  const result = parse(new TypeParser(tokens), tokens);
  if (!tokens.atEnd) throw tokens.expected('the end');
  return result;
}

export const parseType = (text: string): CppType => whole(text, (parser) => parser.type());

export const parseName = (text: string): QualifiedName => whole(text, (parser) => parser.name().name);

export const parseTypeOrValue = (text: string): TemplateArgument => whole(text, (parser) => parser.templateArgument());

/** access: (`public` | `protected` | `private`) `:` */
function access(tokens: Tokens): Access | undefined {
  const { text } = tokens.peek();
  if ((text !== 'public' && text !== 'protected' && text !== 'private') || !tokens.is(':', 1)) return undefined;
  tokens.position += 2;
  return text;
}

/** templates: (`extern`? `template` (`<` template-parameter, ... `>`)?)* */
function templateParameters(parser: TypeParser, tokens: Tokens): string[] {
  const names: string[] = [];
  if (tokens.is('template', 1)) tokens.accept('extern');
  while (tokens.accept('template')) {
    if (!tokens.accept('<') || tokens.accept('>')) continue;
    do {
      if (!tokens.accept('typename') && !tokens.accept('class')) parser.type();
      if (tokens.is('...')) {
        throw tokens.error('Write out the instance, as in f<int, char>(int, char), in place of the pack');
      }
      names.push(tokens.peek().kind === 'word' ? parser.identifier() : '');
      if (tokens.accept('=')) tokens.expression(',', '>');
    } while (tokens.accept(','));
    tokens.expect('>', "',' or '>'");
  }
  return names;
}

/** ending: (`override` | `final` | macro)* (`=` (`0` | `default` | `delete` | expression) | initializers? body)? `;`? */
function ending(tokens: Tokens, isFunction: boolean, found: Set<string>): void {
  for (let { text } = tokens.peek(); ; { text } = tokens.peek()) {
    if (text === 'override' || text === 'final') found.add('virtual');
    else if (!looksLikeMacro(text)) break;
    tokens.next();
    if (tokens.is('(')) tokens.skipGroup();
  }
  if (tokens.accept('=')) {
    if (!isFunction) tokens.expression(';', ',');
    else if (['0', 'default', 'delete'].includes(tokens.peek().text)) found.add(tokens.next().text);
    else throw tokens.expected("0, 'default' or 'delete'");
  } else if (tokens.is('{') || (isFunction && tokens.is(':'))) {
    while (!tokens.atEnd && !tokens.is(';') && (!tokens.is('}', -1) || tokens.is('{') || tokens.is(','))) {
      tokens.skipGroup();
    }
    if (isFunction) found.add('body');
  }
  tokens.accept(';');
}

/** A name that already starts with the scope, or with its end, is not put in it twice. */
function placed(name: QualifiedName, scope: QualifiedName): QualifiedName {
  for (let shared = Math.min(scope.length, name.length - 1); shared > 0; shared--) {
    const repeats = scope.slice(-shared).every((part, index) => part.name === name[index]?.name);
    if (repeats) return [...scope, ...name.slice(shared)];
  }
  return [...scope, ...name];
}

/** `Box<int>::Box<int>` is `Box<int>::Box`. */
function withoutClassArguments(name: QualifiedName): QualifiedName {
  const last = lastOf(name);
  const repeated = spellName([last]).replace('~', '') === spellName(name.slice(-2, -1));
  return repeated ? name.with(-1, { name: last.name, ...(last.tags && { tags: last.tags }) }) : name;
}

const isMacro = (type: CppType): boolean => type.kind === 'named' && looksLikeMacro(spellName(type.name));

function kindOf(name: QualifiedName, result: CppType): FunctionDeclaration['kind'] {
  const last = lastOf(name).name;
  if (last === 'operator') return 'conversion';
  if (last.startsWith('~')) return 'destructor';
  return last === name.at(-2)?.name && (isUnstated(result) || isMacro(result)) ? 'constructor' : 'function';
}

function traitsOf(found: ReadonlySet<string>): Partial<Omit<Declaration, 'kind' | 'type' | 'name'>> {
  const traits = {
    static: found.has('static'),
    virtual: found.has('virtual') || found.has('0'),
    pure: found.has('0'),
    inline: INLINE.some((word) => found.has(word)),
    deleted: found.has('delete'),
    externC: found.has('extern "C"'),
  };
  return Object.fromEntries(Object.entries(traits).filter(([, holds]) => holds));
}

/** declaration: access? templates specifiers declarator ending */
function declaration(parser: TypeParser, tokens: Tokens, within: QualifiedName): Declaration {
  const stated = access(tokens);
  const parameters = templateParameters(parser, tokens);
  const found = new Set<string>();
  const base = parser.specifiers(found);
  const start = tokens.peek();
  const { name: written, derive } = parser.declarator('named');
  const type = derive(base);
  ending(tokens, type.kind === 'function', found);

  // A friend belongs to the namespace around its class.
  const scope = written?.global ? [] : found.has('friend') ? within.slice(0, -1) : within;
  let name = placed(written?.name ?? [], scope);
  if (tokens.tags.length > 0) name = name.with(-1, { ...lastOf(name), tags: tokens.tags });
  const common = {
    name,
    ...traitsOf(found),
    ...(stated && { access: stated }),
    ...(parameters.length > 0 && { templateParameters: parameters }),
  };
  if (type.kind !== 'function') {
    if (isUnstated(type)) return { kind: 'name', ...common };
    if (/^(~|operator\b)/.test(lastOf(name).name)) throw tokens.error('This needs a list of parameters', start);
    return { kind: 'variable', type: qualified(type, { const: found.has('constexpr') }), ...common };
  }
  const kind = kindOf(name, type.result);
  if (kind === 'function') return { kind, type, ...common };
  if (kind === 'conversion') return { kind, type: { ...type, result: parser.conversion as CppType }, ...common };
  if (kind === 'destructor' && type.parameters.length > 0) throw tokens.error('A destructor has no parameters', start);
  return { kind, type: { ...type, result: builtin('void') }, ...common, name: withoutClassArguments(name) };
}

export function parseDeclaration(text: string, { within = [] }: ParseOptions = {}): Declaration {
  const scope = typeof within !== 'string' ? within : within === '' ? [] : parseName(within);
  return whole(text, (parser, tokens) => declaration(parser, tokens, scope));
}
