/** Named types, and the way from anything that a user may give as a type to a type object. */
import { abridge, describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { isType, makeType } from '../types/construct.js';
import { tooDeep } from '../types/layout.js';
import { MAX_NESTING } from '../types/limits.js';
import type { CType } from '../types/model.js';
import { definitionOf, nameType, redefine } from '../types/named.js';
import { type Definition, Parser } from './parser.js';
import { QUALIFIED_NAME } from './scanner.js';

const REMEMBERED_TEXTS = 4096;

const incomplete = (name: string): CType => makeType({ kind: 'opaque', tag: name });

export class Registry {
  readonly #types = new Map<string, CType>();
  /** The names that are declared and await a definition. */
  readonly #declared = new Set<string>();
  /** The arguments of every `define`, from which a clone makes types of its own. */
  readonly #history: [string, CType?][] = [];
  readonly #parsed = new Map<string, CType>();

  /** Adds all the definitions in a text or, if any is wrong, none; or gives one name to a type. */
  define(text: string, type?: unknown): this {
    if (typeof text !== 'string') throw typeError('WRONG_TYPE', `define: expected text, got ${describe(text)}`);
    if (type === undefined) {
      this.#defineText(text);
      this.#history.push([text]);
    } else if (typeof type === 'string') {
      this.#defineText(`@${this.#newName(text)} = ${type}`, true);
      this.#history.push([`@${this.#newName(text)} = ${type}`]);
    } else {
      const definition = toType(type, this);
      this.#commit([{ name: this.#newName(text), type: definition, offset: 0 }], new Map());
      this.#history.push([text, definition]);
    }
    return this;
  }

  has(name: string): boolean {
    return this.#types.has(String(name).replace(/^@/, ''));
  }

  get(name: string): CType {
    const bare = String(name).replace(/^@/, '');
    const type = this.#types.get(bare);
    if (type === undefined) throw this.#unknown(bare, []);
    return type;
  }

  clone(): Registry {
    const copy = new Registry();
    for (const [text, type] of this.#history) copy.define(text, type);
    return copy;
  }

  [Symbol.iterator](): IterableIterator<[string, CType]> {
    return this.#types.entries();
  }

  /** Text that defines the same names, one to a line. */
  toString(): string {
    const line = ([name, type]: [string, CType]): string => {
      const text = String(definitionOf(type));
      return text === `@${name}` ? `@${name};` : `@${name} = ${text};`;
    };
    return Array.from(this.#types, line).join('\n');
  }

  get [Symbol.toStringTag](): string {
    return 'Registry';
  }

  /** The type that `text` spells. Equal texts give one object, so what is worked out from it is shared too. */
  static parse(text: string, registry: Registry): CType {
    let type = registry.#parsed.get(text);
    if (type === undefined) {
      const resolve = (name: string, offset: number): CType => {
        const named = registry.#types.get(name);
        if (named === undefined) throw parser.scanner.locate(registry.#unknown(name, []), offset);
        return named;
      };
      const parser: Parser = new Parser(text, resolve, registry.#types.keys());
      type = parser.single();
      parser.settle();
      if (registry.#parsed.size === REMEMBERED_TEXTS) registry.#parsed.clear();
      registry.#parsed.set(text, type);
    }
    return type;
  }

  #newName(name: string): string {
    const bare = name.replace(/^@/, '');
    if (!QUALIFIED_NAME.test(bare)) throw failure('SYNTAX', `'${abridge(name)}' is not a valid name for a type`);
    return bare;
  }

  #unknown(name: string, others: readonly string[]): Error {
    const names = [...this.#types.keys(), ...others];
    const scoped = names.find((known) => known.endsWith(`::${name}`));
    const advice =
      this === NO_NAMES
        ? ' Names need a registry: use types.get(name) or type(text, types), or load the library with { types }.'
        : scoped
          ? ` Did you mean '@${scoped}'?`
          : didYouMean(
              `@${name}`,
              names.map((known) => `@${known}`),
            );
    return failure('UNKNOWN_TYPE', `Unknown type '@${abridge(name)}'.${advice}`);
  }

  #defineText(text: string, single = false): void {
    const fresh = new Map<string, CType>();
    const firstUse = new Map<string, number>();
    const resolve = (name: string, offset: number): CType => {
      let type = this.#types.get(name) ?? fresh.get(name);
      if (type === undefined) {
        type = nameType(name, incomplete(name));
        fresh.set(name, type);
        firstUse.set(name, offset);
      }
      return type;
    };
    const parser = new Parser(text, resolve, this.#types.keys());
    const definitions = parser.definitions();
    if (single && definitions.length > 1) {
      throw parser.scanner.locate(failure('SYNTAX', 'Expected one type'), definitions[1]?.offset);
    }
    for (const { name } of definitions) firstUse.delete(name);
    for (const [name, offset] of firstUse) {
      throw parser.scanner.locate(
        this.#unknown(
          name,
          definitions.map((other) => other.name),
        ),
        offset,
      );
    }
    this.#commit(definitions, fresh, parser);
  }

  /** Links names to their definitions, settles what the parser read, and only then lets the new names be seen. */
  #commit(definitions: readonly Definition[], fresh: Map<string, CType>, parser?: Parser): void {
    const locate = (error: unknown, offset: number): unknown => parser?.scanner.locate(error, offset) ?? error;
    const named = (name: string): CType => {
      const type = this.#types.get(name) ?? fresh.get(name) ?? nameType(name, incomplete(name));
      fresh.set(name, type);
      return type;
    };
    const links = new Map<CType, CType>();
    for (const { name, type, offset } of definitions) {
      if (links.has(named(name)) || (this.#types.has(name) && !this.#declared.has(name))) {
        throw locate(failure('REDEFINED', `@${name} is defined already`), offset);
      }
      if (type !== undefined) links.set(named(name), type);
    }
    for (const { name, offset } of definitions) {
      const error = faultInAliases(named(name), links);
      if (error !== undefined) throw locate(error, offset);
    }
    const before = Array.from(links.keys(), (type) => [type, definitionOf(type)] as const);
    try {
      for (const [type, definition] of links) redefine(type, definition);
      parser?.settle();
    } catch (error) {
      for (const [type, definition] of before) redefine(type, definition);
      throw error;
    }
    for (const { name, type } of definitions) {
      this.#types.set(name, named(name));
      if (type === undefined) this.#declared.add(name);
      else this.#declared.delete(name);
    }
  }
}

/** Follows a name through the names it stands for, as they will be once `links` are made. */
function faultInAliases(start: CType, links: ReadonlyMap<CType, CType>): Error | undefined {
  let type = start;
  for (let steps = 0; type.name !== undefined; steps++) {
    if (steps > MAX_NESTING) return tooDeep();
    type = links.get(type) ?? definitionOf(type);
    if (type === start) return failure('INVALID_TYPE', `${start} is defined as itself`);
  }
  return undefined;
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
