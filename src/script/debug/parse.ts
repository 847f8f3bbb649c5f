/** Reads an expression with the front end's own preprocessor and parser, as if it stood at a point of the program. */
import { tokenize } from '../../c/lexer.js';
import type { Declarations } from '../../c/parse/index.js';
import { isComplete } from '../../c/relations.js';
import type { Ordinary, Routine, Variable } from '../../c/symbols.js';
import type { Token } from '../../c/token.js';
import type { Expression } from '../../c/tree.js';
import type { Tag, Type } from '../../c/types.js';
import { describe } from '../../support/describe.js';
import { failure, isCodedError, typeError } from '../../support/errors.js';
import { ALWAYS_CALLABLE } from './instrument.js';
import type { Notes, Point, Scope, UnitNotes } from './notes.js';
import type { EvaluateOptions } from './types.js';
import { Snapshot } from './value.js';

/** It is evaluated by recursion, on top of the program's own calls. */
const MOST_TOKENS = 1024;

export interface Parsed {
  readonly node: Expression;
  /** What follows `@`. */
  readonly count: Expression | undefined;
  readonly home: UnitNotes;
  /** The names that it takes from other units. */
  readonly foreign: ReadonlyMap<Variable | Routine, UnitNotes>;
  /** Those that begin with `$`. */
  readonly given: ReadonlyMap<Variable, Snapshot>;
  readonly usesLocals: boolean;
}

export class Reader {
  readonly #units: readonly UnitNotes[];
  readonly #home: UnitNotes;
  readonly #declarations = {
    ordinary: new Map<string, Ordinary>(),
    tags: new Map<string, Tag>(),
  } satisfies Declarations;
  readonly #foreign = new Map<Variable | Routine, UnitNotes>();
  readonly #given = new Map<Variable, Snapshot>();
  readonly #tokens: readonly Token[];
  readonly #usesLocals: boolean;

  /** With no point, the scope is that of the first unit's end. */
  constructor({ units }: Notes, point: Point | undefined, text: string, options?: EvaluateOptions) {
    if (typeof text !== 'string') throw typeError('WRONG_TYPE', `Expected a C expression, got ${describe(text)}`);
    this.#units = units;
    this.#home = point?.owner.home ?? (units[0] as UnitNotes);
    this.#declareLocals(point?.scope);
    const { ordinary } = this.#declarations;
    const { macros, expand } = this.#home.preprocessed;
    const written = tokenize(text, '<expression>').filter(({ kind }) => kind !== 'end');
    // The macros are those at the end of the file, where one may have taken the name of an earlier local.
    const isPlain = written.every(({ text }) => !macros.has(text) || ordinary.has(text));
    const tokens = isPlain ? written : expand(written);
    if (tokens.length > MOST_TOKENS) throw failure('LIMIT', `An expression can have at most ${MOST_TOKENS} tokens`);
    const isName = (token: Token, index: number) =>
      token.kind === 'identifier' && !['.', '->'].includes(tokens[index - 1]?.text ?? '');
    this.#usesLocals = tokens.some((token, index) => {
      const local = isName(token, index) ? ordinary.get(token.text) : undefined;
      return local !== undefined && point?.owner.entries.has(local as Variable) === true;
    });
    this.#tokens = tokens.map((token, index) => (isName(token, index) ? this.#resolve(token, options) : token));
  }

  #declareLocals(innermost: Scope | undefined): void {
    const { ordinary, tags } = this.#declarations;
    for (let scope = innermost; scope !== undefined; scope = scope.outer) {
      const variables = scope.variables.map((variable) => [variable.name.text, variable] as const);
      for (const [name, meaning] of [...variables, ...(scope.declarations?.ordinary ?? [])]) {
        if (!ordinary.has(name)) ordinary.set(name, meaning);
      }
      for (const [name, tag] of scope.declarations?.tags ?? []) if (!tags.has(name)) tags.set(name, tag);
    }
  }

  /** As in gdb, a name that this unit lacks may be any other's, even a static one. */
  #resolve(token: Token, options: EvaluateOptions | undefined): Token {
    const { ordinary, tags } = this.#declarations;
    const name = token.text;
    const units = [this.#home, ...this.#units];
    const tag = tags.get(name) ?? units.map(({ unit }) => unit.lookupTag(name)).find(Boolean);
    if (tag !== undefined) tags.set(name, tag);
    if (ordinary.has(name)) return token;
    const given = name.startsWith('$') ? options?.variables?.(name) : undefined;
    if (given !== undefined) return this.#give(token, given);
    const found = units.flatMap((home) => {
      const meaning = home.unit.lookup(name);
      return meaning === undefined ? [] : { home, meaning };
    });
    const best = found.find(({ meaning }) => meaning.kind !== 'variable' || isComplete(meaning.type)) ?? found[0];
    if (best === undefined) return ALWAYS_CALLABLE.includes(name) ? { ...token, text: `__builtin_${name}` } : token;
    ordinary.set(name, best.meaning);
    if ('linkage' in best.meaning) this.#foreign.set(best.meaning, best.home);
    return token;
  }

  #give(name: Token, value: unknown): Token {
    if (!(value instanceof Snapshot)) {
      throw typeError('WRONG_TYPE', `${name.text} must be a value from the debugger, got ${describe(value)}`);
    }
    const unset = { label: undefined, deprecated: undefined, align: undefined, initializer: undefined };
    const { type } = Snapshot.contentsOf(value);
    const variable: Variable = {
      kind: 'variable',
      name,
      starts: [name],
      linkage: 'none',
      storage: 'static',
      defined: true,
      type,
      ...unset,
    };
    this.#declarations.ordinary.set(name.text, variable);
    this.#given.set(variable, value);
    return name;
  }

  expression(): Parsed {
    const tokens = this.#tokens;
    if (tokens.length === 0) throw failure('SYNTAX', 'Expected an expression, but found nothing');
    const read = (part: readonly Token[]) => this.#home.unit.expression(part, this.#declarations);
    const at = tokens.findIndex(({ text }) => text === '@');
    const isSplit = at > 0 && at < tokens.length - 1;
    return {
      node: read(isSplit ? tokens.slice(0, at) : tokens),
      count: isSplit ? read(tokens.slice(at + 1)) : undefined,
      home: this.#home,
      foreign: this.#foreign,
      given: this.#given,
      usesLocals: this.#usesLocals,
    };
  }

  /** `undefined` if it is not one. */
  typeName(): Type | undefined {
    try {
      return this.#tokens.length === 0 ? undefined : this.#home.unit.typeName(this.#tokens, this.#declarations);
    } catch (error) {
      if (isCodedError(error)) return undefined;
      throw error;
    }
  }
}
