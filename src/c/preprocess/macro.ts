/** Macro definitions (C23 6.10.5). */
import { errorAt } from '../diagnostics.js';
import { type Lexeme, lexeme } from '../lexeme.js';
import { Lexer } from '../lexer.js';
import type { SourceFile } from '../source.js';
import type { Macro } from '../token.js';

/** What a token of a macro's body does, unless it is a parameter, whose role is its index. */
export const PLAIN = -1;
export const PASTE = -2;
export const STRINGIFY = -3;
/** `__VA_OPT__`, and the parenthesis that closes it. */
export const OPTION = -4;
export const OPTION_END = -5;

export interface Definition extends Macro {
  readonly name: Lexeme;
  readonly body: readonly Lexeme[];
  /** One for each token of the body. `undefined` if the body is used just as it stands. */
  readonly roles: readonly number[] | undefined;
  /** For the likes of `__LINE__`: reads any operands and gives the result, or `undefined` to leave the name be. */
  readonly compute: ((name: Lexeme) => readonly Lexeme[] | undefined) | undefined;
  /** Whether its replacement is being rescanned. */
  active: boolean;
}

/** `line` is all that follows the name. */
export function define(name: Lexeme, line: Lexeme[]): Definition {
  const first = line[0];
  if (first?.text !== '(' || first.spaceBefore) return definition(name, undefined, false, line);
  const parameters = new Map<string, number>();
  let variadic = false;
  let index = 1;
  const expected = (what: string) =>
    errorAt(line[index] ?? first, `expected ${what} in the parameters of ${name.text}`);
  while (parameters.size > 0 || line[index]?.text !== ')') {
    const token = line[index];
    if (!token || (token.kind !== 'identifier' && token.text !== '...')) throw expected('a name');
    const parameter = token.text === '...' ? '__VA_ARGS__' : line[index++]?.text;
    if (parameters.has(parameter as string)) throw errorAt(token, `${name.text} has two parameters named ${parameter}`);
    parameters.set(parameter as string, parameters.size);
    variadic = line[index]?.text === '...';
    if (variadic) index++;
    if (line[index]?.text === ')') break;
    if (variadic || line[index]?.text !== ',') throw expected(variadic ? "')'" : "',' or ')'");
    index++;
  }
  return definition(name, parameters, variadic, line.slice(index + 1));
}

function definition(
  name: Lexeme,
  parameters: ReadonlyMap<string, number> | undefined,
  variadic: boolean,
  body: Lexeme[],
): Definition {
  const first = body[0];
  if (first?.spaceBefore) body[0] = withSpace(first, false);
  const plain = !parameters && (body.length === 1 ? first?.text !== '##' : !body.some(isPaste));
  const roles = plain ? undefined : rolesOf(body, parameters, variadic);
  const names = parameters && [...parameters.keys()];
  return { name, parameters: names, variadic, body, roles, compute: undefined, active: false };
}

function isPaste(token: Lexeme): boolean {
  return token.text === '##';
}

function rolesOf(body: Lexeme[], parameters: ReadonlyMap<string, number> | undefined, variadic: boolean): number[] {
  const roles = body.map((token) => {
    if (token.kind === 'identifier') {
      return parameters?.get(token.text) ?? (variadic && token.text === '__VA_OPT__' ? OPTION : PLAIN);
    }
    return token.text === '##' ? PASTE : parameters && token.text === '#' ? STRINGIFY : PLAIN;
  });
  checkEnds(body, 0, body.length - 1, "a macro's body");
  for (let index = 0; index < roles.length; index++) {
    if (roles[index] === OPTION) roles[endOfOption(body, index)] = OPTION_END;
    if (roles[index] !== STRINGIFY) continue;
    const operand = roles[index + 1] ?? PLAIN;
    if (operand < 0 && operand !== OPTION) throw errorAt(body[index] as Lexeme, "expected a parameter after '#'");
  }
  return roles;
}

function checkEnds(body: Lexeme[], first: number, last: number, what: string): void {
  const stray = body[first]?.text === '##' ? body[first] : body[last];
  if (stray?.text === '##') throw errorAt(stray, `'##' cannot begin or end ${what}`);
}

function endOfOption(body: Lexeme[], start: number): number {
  let depth = 0;
  for (let index = start + 1; body[start + 1]?.text === '(' && index < body.length; index++) {
    const token = body[index] as Lexeme;
    if (token.text === '__VA_OPT__') throw errorAt(token, '__VA_OPT__ cannot be inside another');
    if (token.text === '(') depth++;
    if (token.text === ')' && --depth === 0) {
      checkEnds(body, start + 2, index - 1, '__VA_OPT__');
      return index;
    }
  }
  throw errorAt(body[start] as Lexeme, 'expected tokens in parentheses after __VA_OPT__');
}

export function withSpace(token: Lexeme, space: boolean): Lexeme {
  return lexeme(token.kind, token.text, token.source, token.offset, space, token.expandedAt, token.flags);
}

export function sameDefinition(one: Definition, other: Definition): boolean {
  return (
    one.compute === other.compute &&
    one.variadic === other.variadic &&
    sameItems(one.parameters, other.parameters, (left, right) => left === right) &&
    sameItems(one.body, other.body, (left, right) => left.text === right.text && left.spaceBefore === right.spaceBefore)
  );
}

function sameItems<Item>(
  one: readonly Item[] | undefined,
  other: readonly Item[] | undefined,
  same: (left: Item, right: Item) => boolean,
): boolean {
  if (!one || !other) return one === other;
  return one.length === other.length && one.every((item, index) => same(item, other[index] as Item));
}

/** A predefined macro. There are hundreds and a unit uses a few, so each is tokenised when it is first needed. */
export class Predefined implements Definition {
  readonly name: Lexeme;
  readonly compute = undefined;
  active = false;
  private parsed: Definition | undefined;

  constructor(name: string, source: SourceFile, offset: number) {
    this.name = { kind: 'identifier', text: name, source, offset, spaceBefore: true, expandedAt: undefined, flags: 0 };
    this.parsed = undefined;
  }

  get parameters(): readonly string[] | undefined {
    return this.parse().parameters;
  }

  get variadic(): boolean {
    return this.parse().variadic;
  }

  get body(): readonly Lexeme[] {
    return this.parse().body;
  }

  get roles(): readonly number[] | undefined {
    return this.parse().roles;
  }

  private parse(): Definition {
    const { name } = this;
    this.parsed ??= define(name, new Lexer(name.source as SourceFile, name.offset).restOfLine().slice(1));
    return this.parsed;
  }
}
