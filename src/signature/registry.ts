/** Named types, and the way from anything that a user may give as a type to a type object. */
import type { Declaration, Named, Note, Translation } from '../c/notation.js';
import { abridge, describe } from '../support/describe.js';
import { failure, isCodedError, typeError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { isType } from '../types/construct.js';
import { type CType, nativeOf } from '../types/model.js';
import { definitionOf, redefine } from '../types/named.js';
import { HOST, type Target } from '../types/target.js';
import { isCDefinitions, isCType, translate, withoutPlace } from './c-text.js';
import { copyType, declareName, faultInAliases, noteAliases, printDefinitions } from './definitions.js';
import { type Definition, type Names, Parser } from './parser.js';
import { QUALIFIED_NAME, Scanner } from './scanner.js';

const REMEMBERED_TEXTS = 4096;
const TAG = /^\s*(struct|union|enum)\s+(\w+)\s*$/;

/** A type, with whatever else its text says of the function or variable that has it. Only C says more. */
export interface Stated extends Partial<Pick<Declaration, 'entity' | 'abi'>> {
  readonly type: CType;
  /** The names that C text asked for in vain. It may mean something else once they are defined. */
  readonly missed?: readonly string[];
}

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

function partOf({ parts }: Translation, name: string): CType | undefined {
  return name.startsWith('part::_') ? parts[Number(name.slice('part::_'.length))] : undefined;
}

export class Registry {
  readonly #types = new Map<string, CType>();
  /** The names that are declared and await a definition. */
  readonly #declared = new Set<string>();
  readonly #notes = new Map<string, Note>();
  readonly #parsed = new Map<string, Stated>();
  readonly #names: Names = { resolve: (name) => this.get(name), known: () => this.#types.keys() };
  /** For what C text leaves to the platform, such as `sizeof` and `time_t`. */
  readonly #target: Target;

  constructor(target = HOST) {
    this.#target = target;
  }

  /** Adds all the definitions in a text or, if any is wrong, none; or gives one name to a type. */
  define(text: string, type?: unknown): this {
    if (typeof text !== 'string') throw typeError('WRONG_TYPE', `define: expected text, got ${describe(text)}`);
    if (Object.isFrozen(this)) throw failure('UNSUPPORTED', 'define: this registry is shared. Add to its clone()');
    if (type === undefined) this.#defineAny(text);
    else this.#defineName(text, type);
    return this;
  }

  has(name: string): boolean {
    return this.#types.has(this.#nameOf('has', name));
  }

  get(name: string): CType {
    const bare = this.#nameOf('get', name);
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
    const clone = new Registry(this.#target);
    clone.#commit(definitions, fresh);
    for (const [name, note] of this.#notes) clone.#notes.set(name, note);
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
  static parse(text: string, registry: Registry): Stated {
    let stated = registry.#parsed.get(text);
    if (stated === undefined) {
      const parser = new Parser(text, registry.#names);
      if (isCType(parser.scanner, text)) {
        stated = registry.#parseC(text, parser);
      } else {
        stated = { type: parser.single() };
        parser.settle();
      }
      if (registry.#parsed.size === REMEMBERED_TEXTS) registry.#parsed.clear();
      registry.#parsed.set(text, stated);
    }
    return stated;
  }

  /** The name for `Name`, `@Name` or `struct Name`. An unknown tag has one that no type can have. */
  #nameOf(caller: string, given: string): string {
    const name = withoutSign(caller, given);
    const tag = this.#types.has(name) ? null : TAG.exec(name);
    return (tag && this.#find(tag[2] as string, tag[1])?.name) ?? name;
  }

  /** A tag goes by its own name, unless an unrelated typedef has that. */
  #find(given: string, keyword?: string): Named | undefined {
    const name = keyword !== undefined && this.#types.has(`${keyword}::${given}`) ? `${keyword}::${given}` : given;
    const type = this.#types.get(name);
    if (type === undefined) return undefined;
    const note = this.#notes.get(name);
    const kind = note?.keyword ?? nativeOf(type).kind;
    return keyword === undefined || kind === keyword || kind === 'opaque' ? { name, type, note } : undefined;
  }

  /** The tags that the text declares in passing are its own, and do not join the registry. */
  #parseC(text: string, signature: Parser): Stated {
    const missed: string[] = [];
    const find = (name: string, keyword?: string): Named | undefined => {
      const named = this.#find(name, keyword);
      if (named === undefined) missed.push(name, `${keyword}::${name}`);
      return named;
    };
    let declaration: Declaration;
    try {
      declaration = translate((front) => front.declaration(text, this.#target, find));
    } catch (error) {
      // One word that neither notation knows gets the advice of both vocabularies.
      if (signature.scanner.following === '' && isCodedError(error) && error.code === 'ERR_FERRULE_UNKNOWN_TYPE')
        signature.single();
      throw error;
    }
    const { notes, entity, abi } = declaration;
    const local = notes.size === 0 ? this : new Registry();
    const outer = (name: string): CType | undefined =>
      notes.has(name) ? undefined : (partOf(declaration, name) ?? this.#types.get(name));
    try {
      if (local !== this) local.#defineText(declaration.definitions, false, outer);
      const parser = new Parser(declaration.text, {
        known: this.#names.known,
        resolve: (name) => outer(name) ?? local.get(name),
      });
      const type = parser.single();
      parser.settle();
      return { type, entity, abi, missed };
    } catch (error) {
      throw withoutPlace(error);
    }
  }

  #defineAny(text: string): void {
    // Most texts are told by their first character, which saves scanning a long one twice.
    if (/^\s*@/.test(text) || !isCDefinitions(new Scanner(text), text)) {
      this.#defineText(text, false);
      return;
    }
    const translation = translate((front) =>
      front.definitions(text, this.#target, (name, keyword) => this.#find(name, keyword)),
    );
    try {
      this.#defineText(translation.definitions, false, (name) => partOf(translation, name));
    } catch (error) {
      throw withoutPlace(error);
    }
    for (const [name, note] of translation.notes) this.#notes.set(name, note);
  }

  #unknown(name: string, others: readonly Definition[]): Error {
    if (TAG.test(name)) return failure('UNKNOWN_TYPE', `Unknown type '${abridge(name)}'.`);
    const advice =
      this === NO_NAMES
        ? ' Names need a registry: use types.get(name) or type(text, types), or load the library with { types }.'
        : nearestName(name, [...this.#types.keys(), ...others.map((other) => other.name)]);
    return failure('UNKNOWN_TYPE', `Unknown type '@${abridge(name)}'.${advice}`);
  }

  #defineName(given: string, meant: unknown): void {
    const name = withoutSign('define', given);
    if (!QUALIFIED_NAME.test(name)) throw failure('SYNTAX', `'${abridge(given)}' is not a valid name for a type`);
    const isText = typeof meant === 'string';
    if (isText && !isCType(new Scanner(meant), meant)) {
      this.#defineText(`@${name} = ${meant}`, true);
      return;
    }
    const type = toType(meant, this);
    const declares = type.kind === 'opaque' && (isText || type.name === undefined) && type.tag === name;
    this.#commit([{ name, type: declares ? undefined : type, place: 0 }], new Map());
  }

  /** `outer` gives the types that the text uses, and that are not to join the registry. */
  #defineText(text: string, single: boolean, outer?: (name: string) => CType | undefined): void {
    const fresh = new Map<string, CType>();
    const firstUse = new Map<string, number>();
    const resolve = (name: string, place: number): CType => {
      let type = outer?.(name) ?? this.#types.get(name) ?? fresh.get(name);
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
      this.#notes.delete(name);
    }
    for (const [text, { missed }] of this.#parsed) {
      if (missed?.some((name) => fresh.has(name))) this.#parsed.delete(text);
    }
  }
}

/** Stands in where a user gave no registry. Nothing is ever defined in it. */
const NO_NAMES = new Registry();

/** What a user means by a type object, or by text in either notation. */
export function toStated(given: unknown, registry: Registry = NO_NAMES): Stated {
  if (typeof given === 'string') return Registry.parse(given, registry);
  if (isType(given)) return { type: given };
  throw typeError('WRONG_TYPE', `Expected a type or signature text, got ${describe(given)}`);
}

/** Refuses what a type cannot hold. In `long doubel`, C would take the typo for the name of a variable. */
export function typeIn({ type, entity, abi }: Stated): CType {
  if (entity?.kind === 'variable') {
    throw failure('SYNTAX', `Expected a type, but the text declares a variable called '${abridge(entity.name)}'`);
  }
  if (abi !== undefined)
    throw failure(
      'UNSUPPORTED',
      'A calling convention can only be stated where a function is bound or a callback is made',
    );
  return type;
}

export function toType(given: unknown, registry?: Registry): CType {
  return isType(given) ? given : typeIn(toStated(given, registry));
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
