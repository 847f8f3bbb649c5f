/** Checks a class's description, parses its declarations and finds their symbols. */
import { checkOptions, describe } from '../../../support/describe.js';
import { failure, rangeError, typeError } from '../../../support/errors.js';
import { MAX_SIZE } from '../../../types/limits.js';
import { memberOptions, Routine } from '../call/routine.js';
import { MOST_SLOTS } from '../call/thunks.js';
import type { ClassDescription, MemberOptions } from '../description.js';
import { className, type Linkage } from '../linkage.js';
import { spellName } from '../print.js';
import type { Declaration, QualifiedName, VariableDeclaration } from '../syntax.js';

export interface Base {
  readonly name: QualifiedName;
  readonly offset: number | undefined;
}

export interface Parts {
  readonly size: (() => number) | undefined;
  readonly align: (() => number) | undefined;
  readonly bases: readonly Base[];
  readonly constructors: readonly Routine[];
  readonly destructor: Routine | false | undefined;
  /** The virtual ones too. */
  readonly methods: readonly Routine[];
  readonly virtuals: readonly Routine[] | undefined;
  readonly statics: readonly { readonly declaration: VariableDeclaration; readonly options: MemberOptions }[];
  readonly fields: readonly { readonly declaration: VariableDeclaration; readonly offset: number }[];
  readonly members: readonly VariableDeclaration[] | undefined;
}

/** Where a JavaScript class keeps its name in C++. */
export const CLASS_NAME = Symbol('name');

const KEYS = ['size', 'align', 'bases', 'constructors', 'destructor', 'methods', 'fields', 'virtuals', 'members'];
const KINDS = Object.fromEntries(KEYS.map((key) => [key, 'checked later' as const]));

class Reader {
  readonly #linkage: Linkage;
  readonly #name: QualifiedName;
  readonly #title: string;

  constructor(linkage: Linkage, name: QualifiedName) {
    this.#linkage = linkage;
    this.#name = name;
    this.#title = spellName(name);
  }

  list(key: string, given: unknown): readonly unknown[] {
    if (given === undefined || Array.isArray(given)) return given ?? [];
    throw typeError('WRONG_TYPE', `${this.#title}: '${key}' must be an array, got ${describe(given)}`);
  }

  whole(what: string, given: unknown, least: number, most = MAX_SIZE): number {
    const value = typeof given === 'bigint' ? Number(given) : given;
    if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
    const message = `${this.#title}: ${what} must be a whole number from ${least} to ${most}, got ${describe(given)}`;
    throw typeof value === 'number' ? rangeError('OUT_OF_RANGE', message) : typeError('WRONG_TYPE', message);
  }

  /** A function is called once, when the figure is first needed. */
  measure(key: 'size' | 'align', given: unknown): (() => number) | undefined {
    if (given === undefined) return undefined;
    const check = (figure: unknown): number => {
      const value = this.whole(`'${key}'`, figure, 1);
      if (key === 'size' || Number.isInteger(Math.log2(value))) return value;
      throw rangeError('OUT_OF_RANGE', `${this.#title}: 'align' must be a power of two, got ${value}`);
    };
    let value = typeof given === 'function' ? undefined : check(given);
    return () => {
      value ??= check((given as () => unknown)());
      return value;
    };
  }

  base(given: unknown, index: number): Base {
    const isPair = typeof given === 'object';
    if (isPair) checkOptions(`${this.#title}: a base`, given, { name: 'checked later', offset: 'number' });
    const { name: base, offset } = (isPair ? given : { name: given }) as { name: unknown; offset?: number };
    const name = (base as { [CLASS_NAME]?: QualifiedName } | undefined)?.[CLASS_NAME] ?? className(base);
    if (offset !== undefined) return { name, offset: this.whole("a base's offset", offset, 0) };
    if (index === 0) return { name, offset };
    throw failure(
      'INVALID_TYPE',
      `${this.#title}: its base ${spellName(name)} is not the first, so give { name, offset }`,
    );
  }

  member(given: unknown): { declaration: Declaration; options: MemberOptions } {
    const options = memberOptions(this.#title, given);
    if (options.slot !== undefined) this.whole("'slot'", options.slot, 0, MOST_SLOTS - 2);
    return { declaration: this.#linkage.parse(options.declaration, this.#name), options };
  }

  #refuse(text: string, key: string): Error {
    return failure('INVALID_TYPE', `${this.#title}: '${text}' does not belong in '${key}'`);
  }

  routine(key: string, { declaration, options }: ReturnType<Reader['member']>, kinds: RegExp): Routine {
    if (!kinds.test(declaration.kind)) throw this.#refuse(options.declaration, key);
    const virtual = key === 'virtuals' ? { virtual: true } : {};
    return new Routine(this.#linkage, { ...declaration, ...virtual }, options);
  }

  variable(key: string, given: unknown): VariableDeclaration {
    const { declaration, options } = this.member(given);
    if (declaration.kind !== 'variable' || declaration.static) throw this.#refuse(options.declaration, key);
    return declaration;
  }
}

/** Only a virtual function can do without a symbol. */
function isAvailable(routine: Routine): boolean {
  if (routine.symbol !== undefined || routine.isDeclaredVirtual) return true;
  if (routine.options.optional) return false;
  throw routine.miss;
}

export function readDescription(linkage: Linkage, name: QualifiedName, description: ClassDescription): Parts {
  const title = spellName(name);
  checkOptions(title, description, KINDS);
  const read = new Reader(linkage, name);
  const listed = (key: 'constructors' | 'methods' | 'virtuals') =>
    read.list(key, description[key]).map((each) => read.member(each));
  const { destructor, fields = {}, members } = description;
  if (Object.prototype.toString.call(fields) !== '[object Object]') {
    throw typeError('WRONG_TYPE', `${title}: 'fields' must be like { 'double width': 8 }, got ${describe(fields)}`);
  }
  const virtuals = listed('virtuals').map((each) => read.routine('virtuals', each, /function|conversion|destructor/));
  const others = listed('methods');
  const methods = others
    .filter(({ declaration }) => declaration.kind !== 'variable')
    .map((each) => read.routine('methods', each, /function|conversion|name/));
  const isDestructor = ({ declaration }: Routine): boolean => declaration.kind === 'destructor';
  const parts: Parts = {
    size: read.measure('size', description.size),
    align: read.measure('align', description.align),
    bases: read.list('bases', description.bases).map((base, index) => read.base(base, index)),
    constructors: listed('constructors')
      .map((each) => read.routine('constructors', each, /constructor/))
      .filter(isAvailable),
    destructor:
      destructor === undefined
        ? virtuals.find(isDestructor)
        : destructor !== false && read.routine('destructor', read.member(destructor), /destructor/),
    methods: [...virtuals.filter((each) => !isDestructor(each)), ...methods.filter(isAvailable)],
    virtuals: description.virtuals && virtuals,
    statics: others.flatMap(({ declaration, options }) => {
      if (declaration.kind !== 'variable') return [];
      if (declaration.static) return [{ declaration, options }];
      throw failure('INVALID_TYPE', `${title}: '${options.declaration}' is not static, so it belongs in 'fields'`);
    }),
    fields: Object.entries(fields).map(([text, offset]) => ({
      declaration: read.variable('fields', text),
      offset: read.whole(`the offset of '${text}'`, offset, 0),
    })),
    members: members && read.list('members', members).map((each) => read.variable('members', each)),
  };
  if (members && (parts.destructor || parts.methods.some((method) => method.isDeclaredVirtual))) {
    throw failure('INVALID_TYPE', `${title}: a class with a destructor or virtual functions cannot have 'members'`);
  }
  return parts;
}
