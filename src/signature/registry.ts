/** Named types, and the way from anything that a user may give as a type to a type object. */
import { abridge, describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { isType } from '../types/construct.js';
import type { CType } from '../types/model.js';
import { definitionOf, redefine } from '../types/named.js';
import { copyType, declareName, faultInAliases, noteAliases, printDefinitions } from './definitions.js';
import { type Definition, type Names, Parser } from './parser.js';
import { QUALIFIED_NAME } from './scanner.js';

const REMEMBERED_TEXTS = 4096;

function withoutSign(caller: string, name: unknown): string {
  if (typeof name !== 'string') throw typeError('WRONG_TYPE', `${caller}: expected a name, got ${describe(name)}`);
  return name.startsWith('@') ? name.slice(1) : name;
}

function nearestName(name: string, names: readonly string[]): string {
  const scoped = names.find((known) => known.endsWith(`::${name}`));
  if (scoped !== undefined) return ` Did you mean '@${abridge(scoped)}'?`;
  const candidates = names.map((known) => `@${known}`);
  return didYouMean(`@${name}`, candidates);
}

export class Registry {
  readonly #types = new Map<string, CType>();
  /** The names that are declared and await a definition. */
  readonly #declared = new Set<string>();
  readonly #parsed = new Map<string, CType>();
  readonly #names: Names = { resolve: (name) => this.get(name), known: () => this.#types.keys() };

  /** Adds all the definitions in a text or, if any is wrong, none; or gives one name to a type. */
  define(text: string, type?: unknown): this {
    if (typeof text !== 'string') throw typeError('WRONG_TYPE', `define: expected text, got ${describe(text)}`);
    if (type === undefined) this.#defineText(text, false);
    else this.#defineName(text, type);
    return this;
  }

  has(name: string): boolean {
    return this.#types.has(withoutSign('has', name));
  }

  get(name: string): CType {
    const bare = withoutSign('get', name);
    const type = this.#types.get(bare);
    if (type === undefined) throw this.#unknown(bare, []);
    return type;
  }

  /** A declared name is completed in place, so the clone needs its own copy of every type that could lead to one. */
  clone(): Registry {
    const fresh = new Map(Array.from(this.#types.keys(), (name) => [name, declareName(name)]));
    const copies = new Map(Array.from(this.#types, ([name, type]) => [type, fresh.get(name) as CType]));
    const definitions = Array.from(this.#types, ([name, named]) => {
      const type = this.#declared.has(name) ? undefined : copyType(definitionOf(named), copies);
      return { name, type, place: 0 };
    });
    const clone = new Registry();
    clone.#commit(definitions, fresh);
    return clone;
  }

  [Symbol.iterator](): IterableIterator<[string, CType]> {
    return this.#types.entries();
  }

  /** Text that defines the same names, one to a line. */
  toString(): string {
    return printDefinitions(this.#types.values());
  }

  get [Symbol.toStringTag](): string {
    return 'Registry';
  }

  /** The type that `text` spells. Equal texts give one object, so what is worked out from it is shared too. */
  static parse(text: string, registry: Registry): CType {
    let type = registry.#parsed.get(text);
    if (type === undefined) {
      const parser = new Parser(text, registry.#names);
      type = parser.single();
      parser.settle();
      if (registry.#parsed.size === REMEMBERED_TEXTS) registry.#parsed.clear();
      registry.#parsed.set(text, type);
    }
    return type;
  }

  #unknown(name: string, others: readonly Definition[]): Error {
    const advice =
      this === NO_NAMES
        ? ' Names need a registry: use types.get(name) or type(text, types), or load the library with { types }.'
        : nearestName(name, [...this.#types.keys(), ...others.map((other) => other.name)]);
    return failure('UNKNOWN_TYPE', `Unknown type '@${abridge(name)}'.${advice}`);
  }

  #defineName(given: string, meant: unknown): void {
    const name = withoutSign('define', given);
    if (!QUALIFIED_NAME.test(name)) throw failure('SYNTAX', `'${abridge(given)}' is not a valid name for a type`);
    if (typeof meant === 'string') {
      this.#defineText(`@${name} = ${meant}`, true);
      return;
    }
    const type = toType(meant);
    const declares = type.kind === 'opaque' && type.name === undefined && type.tag === name;
    this.#commit([{ name, type: declares ? undefined : type, place: 0 }], new Map());
  }

  #defineText(text: string, single: boolean): void {
    const fresh = new Map<string, CType>();
    const firstUse = new Map<string, number>();
    const resolve = (name: string, place: number): CType => {
      let type = this.#types.get(name) ?? fresh.get(name);
      if (type === undefined) {
        type = declareName(name);
        fresh.set(name, type);
        firstUse.set(name, place);
      }
      return type;
    };
    const parser = new Parser(text, { ...this.#names, resolve });
    const { scanner } = parser;
    const definitions = parser.definitions();
    if (single && definitions.length > 1) {
      throw scanner.locate(failure('SYNTAX', 'Expected one type'), definitions[1]?.place);
    }
    for (const { name } of definitions) firstUse.delete(name);
    for (const [name, place] of firstUse) throw scanner.locate(this.#unknown(name, definitions), place);
    this.#commit(definitions, fresh, parser);
  }

  /** Links names to their definitions, settles what the parser read, and only then lets the new names be seen. */
  #commit(definitions: readonly Definition[], fresh: Map<string, CType>, parser?: Parser): void {
    const locate = (error: unknown, place: number): unknown => parser?.scanner.locate(error, place) ?? error;
    const named = (name: string): CType => {
      const type = this.#types.get(name) ?? fresh.get(name) ?? declareName(name);
      fresh.set(name, type);
      return type;
    };
    const links = new Map<CType, CType>();
    for (const { name, type, place } of definitions) {
      if (links.has(named(name)) || (this.#types.has(name) && !this.#declared.has(name))) {
        throw locate(failure('REDEFINED', `@${abridge(name)} is defined already`), place);
      }
      if (type !== undefined) links.set(named(name), type);
    }
    for (const { name, place } of definitions) {
      const error = faultInAliases(named(name), links);
      if (error !== undefined) throw locate(error, place);
    }
    const before = Array.from(links.keys(), (type) => [type, definitionOf(type)] as const);
    try {
      for (const [type, definition] of links) redefine(type, definition);
      parser?.settle();
    } catch (error) {
      for (const [type, definition] of before) redefine(type, definition);
      throw error;
    }
    for (const type of links.keys()) noteAliases(type);
    for (const { name, type } of definitions) {
      this.#types.set(name, named(name));
      if (type === undefined) this.#declared.add(name);
      else this.#declared.delete(name);
    }
  }
}

/** Stands in where a user gave no registry. Nothing is ever defined in it. */
const NO_NAMES = new Registry();

/** The type that a user means by a type object or by signature text. */
export function toType(given: unknown, registry: Registry = NO_NAMES): CType {
  if (typeof given === 'string') return Registry.parse(given, registry);
  if (isType(given)) return given;
  throw typeError('WRONG_TYPE', `Expected a type or signature text, got ${describe(given)}`);
}

export function checkRegistry(caller: string, given: unknown): Registry | undefined {
  if (given === undefined || given instanceof Registry) return given;
  throw typeError('WRONG_TYPE', `${caller}: expected a registry, got ${describe(given)}. Make one with registry(text)`);
}

export function parseType(text: unknown, registry?: unknown): CType {
  return toType(text, checkRegistry('type', registry));
}

export function createRegistry(text?: string): Registry {
  return text === undefined ? new Registry() : new Registry().define(text);
}
