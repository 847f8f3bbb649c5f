/** A function, method, constructor or destructor: what was declared, and what the library has for it. */
import { checkOptions, describe } from '../../../support/describe.js';
import { about, failure, typeError } from '../../../support/errors.js';
import type { CppFuncOptions, MemberOptions } from '../description.js';
import type { Linkage } from '../linkage.js';
import { spellDeclaration, spellName, spellType } from '../print.js';
import { type Declaration, type FunctionDeclaration, isUnstated, lastOf } from '../syntax.js';
import type { Context } from './arguments.js';
import { Scope } from './scope.js';
import type { Strings } from './strings.js';

export const FUNC_OPTIONS = {
  throws: 'boolean',
  owned: 'boolean',
  optional: 'boolean',
  errno: 'boolean',
  leaf: 'boolean',
  joins: 'boolean',
} as const satisfies Record<keyof CppFuncOptions, string>;

const MEMBER_OPTIONS = { ...FUNC_OPTIONS, declaration: 'string', as: 'string', slot: 'number' } as const;

export function memberOptions(owner: string, given: unknown): MemberOptions {
  if (typeof given === 'string') return { declaration: given };
  if (typeof (given as MemberOptions | undefined)?.declaration !== 'string') {
    throw typeError('WRONG_TYPE', `${owner}: expected a declaration or { declaration }, got ${describe(given)}`);
  }
  checkOptions(owner, given, MEMBER_OPTIONS);
  return { ...(given as MemberOptions) };
}

const isFunction = (declaration: Declaration): declaration is FunctionDeclaration =>
  declaration.kind !== 'variable' && declaration.kind !== 'name';

export class Routine implements Context {
  readonly linkage: Linkage;
  readonly options: Partial<MemberOptions>;
  readonly scope: Scope;
  readonly name: string;
  readonly symbol: string | undefined;
  #miss: Error | undefined;
  readonly #written: FunctionDeclaration;
  readonly #found: FunctionDeclaration | undefined;

  constructor(linkage: Linkage, written: Declaration, options: Partial<MemberOptions>) {
    const resolved = linkage.find(written);
    const found = resolved?.declaration;
    const declaration = written.kind === 'name' ? found : written;
    if (declaration === undefined) throw linkage.missOf(written);
    if (!isFunction(declaration)) {
      throw failure('INVALID_TYPE', `${spellDeclaration(declaration)} is not a function. Use lib.variable`);
    }
    this.linkage = linkage;
    this.options = options;
    this.scope = new Scope(linkage, declaration.name.slice(0, -1));
    this.name = spellName(declaration.name);
    this.symbol = resolved?.symbol;
    this.#written = declaration;
    this.#found = found && isFunction(found) ? found : undefined;
  }

  /** Why it has no symbol, if it has none. */
  get miss(): Error | undefined {
    if (this.symbol === undefined) this.#miss ??= this.linkage.missOf(this.#written);
    return this.#miss;
  }

  /** What was written tells `size_t` from `unsigned long`, so the library's types serve only where ours are unknown. */
  get declaration(): FunctionDeclaration {
    const written = this.#written;
    const found = this.#found?.type;
    if (found === undefined) return written;
    const parameters = written.type.parameters.map((parameter, index) => {
      const type = found.parameters[index]?.type;
      return type === undefined || this.scope.knows(parameter.type) ? parameter : { ...parameter, type };
    });
    const { result } = written.type;
    const keeps = isUnstated(found.result) || (!isUnstated(result) && this.scope.knows(result));
    return { ...written, type: { ...written.type, parameters, result: keeps ? result : found.result } };
  }

  /** Microsoft's names say more than a declaration need. */
  get isStatic(): boolean {
    return (this.#written.static ?? this.#found?.static) === true || /^operator (new|delete)/.test(this.member);
  }

  get isDeclaredVirtual(): boolean {
    return (this.#written.virtual ?? this.#found?.virtual) === true || this.options.slot !== undefined;
  }

  /** Its own name in C++. */
  get member(): string {
    const { kind, name, type } = this.#written;
    return kind === 'conversion' ? `operator ${spellType(type.result)}` : lastOf(name).name;
  }

  /** What an override has in common with what it overrides. */
  get signature(): string {
    const { kind, type } = this.declaration;
    if (kind === 'destructor') return '~';
    const parameters = type.parameters.map((parameter) => this.scope.identify(parameter.type));
    return `${this.member}(${parameters})${type.const ? ' const' : ''}${type.ref ?? ''}`;
  }

  /** Throws if it has no symbol. */
  get address(): bigint {
    if (this.symbol === undefined) throw this.miss;
    return this.linkage.requireAddress(this.symbol);
  }

  readonly strings = (): Strings => this.linkage.standard.stringsFor(this.symbol);

  /** Runs `action`, and has its failure name this function. */
  blaming<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error === this.#miss ? error : about(this.name, error);
    }
  }

  toString(): string {
    return spellDeclaration(this.#written);
  }
}
