/** What all the functions and classes of one C++ library share: its symbols, its names for types, and its life. */
import { bindCallee, toFunctionType } from '../../call/bind.js';
import { Callee } from '../../call/callee.js';
import type { Library } from '../../call/library.js';
import { exportsAt } from '../../call/search/exports.js';
import { Block } from '../../memory/block.js';
import { Fault } from '../../memory/fault.js';
import { Pointer } from '../../memory/pointer.js';
import type { Registry } from '../../signature/registry.js';
import { describe } from '../../support/describe.js';
import { FerruleError, failure, isCodedError, typeError } from '../../support/errors.js';
import { makeType } from '../../types/construct.js';
import { definitionOf } from '../../types/named.js';
import type { Context } from './call/arguments.js';
import { heapOf } from './call/heap.js';
import { Scope } from './call/scope.js';
import type { Heap } from './call/string-layouts.js';
import { StandardLibrary } from './call/strings.js';
import type { ClassModel } from './class/model.js';
import { parseDeclaration, parseName } from './declaration.js';
import { demangle } from './demangle/index.js';
import { functionFromC } from './mangle/from-c.js';
import { spellDeclaration, spellName } from './print.js';
import { sourceName } from './resolve/table.js';
import { type Resolution, Resolver, type Typedefs } from './resolve.js';
import { type CppType, type Declaration, lastOf, type QualifiedName } from './syntax.js';

interface Variable {
  readonly title: string;
  readonly type: CppType;
  readonly at: Pointer;
  readonly context: Context;
}

export function className(name: unknown): QualifiedName {
  if (typeof name === 'string') return parseName(name);
  throw typeError('WRONG_TYPE', `Expected the name of a class, such as 'geo::Shape', got ${describe(name)}`);
}

/** A struct or an enum is mangled by its name, and any other name by what it stands for. */
function typedefsIn(registry: Registry | undefined): Typedefs {
  const typedefs: Record<string, CppType> = Object.create(null);
  for (const [name, type] of registry ?? []) {
    if (type.kind === 'opaque') continue;
    const result = definitionOf(type);
    if (result.name === undefined && /struct|union|enum/.test(result.kind)) continue;
    try {
      typedefs[name] = functionFromC(
        makeType({ kind: 'function', parameters: [], fixedCount: 0, variadic: false, result }),
      ).result;
    } catch (error) {
      if (!isCodedError(error)) throw error;
    }
  }
  return typedefs;
}

const bare = (name: string): string => name.replace(/\[abi:\w+\]|\s|__(?:cxx11|1)::/g, '');

/** A quick test for a constructor, destructor or const method right inside the scope whose mangled name is `part`. */
function mayShowClass(symbol: string, part: string): boolean {
  const at = symbol.indexOf(part);
  if (at < 0) return false;
  const rest = symbol.slice(at + part.length);
  if (/^(I.*E)?[CD][12]E/.test(rest)) return true;
  const digits = /^\d+/.exec(rest)?.[0] ?? '';
  return symbol.startsWith('_ZNK') && /[EI]/.test(rest[digits.length + Number(digits)] ?? '');
}

export class Linkage {
  readonly path: string | null;
  readonly types: Registry | undefined;
  readonly classes = new Map<string, ClassModel>();
  /** Ends when the library is closed. */
  readonly block = Block.unbounded();
  /** Ends when it is unloaded, which waits for the calls that are running. Those still have to clean up. */
  readonly #code = Block.unbounded();
  readonly #library: Library;
  readonly #resolver: Resolver;
  readonly #vtables = new Map<string, string | undefined>();
  readonly standard: StandardLibrary;
  #sizes: Map<string, number> | undefined;
  #typedefs: { readonly count: number; readonly types: Typedefs } | undefined;
  #addresses: Float64Array | undefined;
  #heap: Heap | undefined;

  constructor(library: Library, types: Registry | undefined) {
    this.path = library.path;
    this.types = types;
    this.#library = library;
    this.#resolver = new Resolver(library.path ?? process.execPath);
    this.standard = new StandardLibrary(this, this.#resolver.runtime);
  }

  get title(): string {
    return this.path ?? 'the process';
  }

  get microsoft(): boolean {
    return this.#resolver.abi === 'msvc';
  }

  get loaded(): boolean {
    return this.#code.live;
  }

  get heap(): Heap {
    this.#heap ??= heapOf(this);
    return this.#heap;
  }

  checkOpen(subject: string): void {
    if (!this.block.live) throw failure('LIBRARY_CLOSED', `${subject}: ${this.title} is closed`);
  }

  parse(text: unknown, within?: QualifiedName): Declaration {
    if (typeof text === 'string') return parseDeclaration(text, { within });
    throw typeError('WRONG_TYPE', `Expected a C++ declaration, got ${describe(text)}`);
  }

  /** A registry can only grow. */
  get #options(): { readonly types: Typedefs } {
    const count = [...(this.types ?? [])].length;
    if (this.#typedefs?.count !== count) this.#typedefs = { count, types: typedefsIn(this.types) };
    return this.#typedefs;
  }

  /** The registry may give an enum as a plain integer, which is then no typedef. */
  find(declaration: Declaration): Resolution | undefined {
    this.checkOpen(spellName(declaration.name));
    return this.#resolver.find(declaration, this.#options) ?? (this.types && this.#resolver.find(declaration));
  }

  /** The error for a declaration that `find` does not find, which lists what there is. */
  missOf(declaration: Declaration): Error {
    try {
      this.#resolver.resolve(declaration, this.#options);
    } catch (error) {
      if (error instanceof FerruleError) return error;
      throw error;
    }
    return failure('SYMBOL_NOT_FOUND', `${spellDeclaration(declaration)} is not in ${this.title}`);
  }

  /** `0n` if neither the library nor one that it needs has the symbol. */
  addressOf(symbol: string): bigint {
    return this.#library.symbol(symbol) ?? 0n;
  }

  requireAddress(symbol: string): bigint {
    const address = this.addressOf(symbol);
    if (address !== 0n) return address;
    throw failure('SYMBOL_NOT_FOUND', `${this.title} lists the symbol ${symbol}, but the loader does not find it`);
  }

  locate(written: Declaration): Variable {
    const resolved = this.find(written);
    if (resolved === undefined) throw this.missOf(written);
    const { symbol, declaration } = resolved;
    const title = spellName(declaration.name);
    if (declaration.kind !== 'variable') throw failure('INVALID_TYPE', `${title} is not a variable. Use lib.func`);
    const scope = new Scope(this, written.name.slice(0, -1));
    const { low, high, pointee } = this.#library.variable(symbol, 'uint8');
    return {
      title,
      type: written.kind === 'variable' && scope.knows(written.type) ? written.type : declaration.type,
      at: new Pointer(low, high, pointee, this.block),
      context: { scope, strings: () => this.standard.stringsFor(symbol) },
    };
  }

  get #exports(): Map<string, number> {
    this.#sizes ??= new Map(exportsAt(this.#resolver.path).map(({ name, size }) => [name, size]));
    return this.#sizes;
  }

  /** 0 where the file does not say, which only ELF does. */
  sizeOf(symbol: string): number {
    return this.#exports.get(symbol) ?? 0;
  }

  /** The bytes from a symbol to the next that is exported, or 0 if it is the last. */
  roomAfter(symbol: string): number {
    this.#addresses ??= Float64Array.from(this.#exports.keys(), (other) => Number(this.addressOf(other))).sort();
    const start = Number(this.addressOf(symbol));
    return (this.#addresses.find((address) => address > start) ?? start) - start;
  }

  hasAlias(symbol: string): boolean {
    const address = this.addressOf(symbol);
    return [...this.#exports.keys()].some((other) => other !== symbol && this.addressOf(other) === address);
  }

  /** The symbol of a class's vtable, under the Itanium ABI. */
  vtableOf(name: QualifiedName): string | undefined {
    const wanted = bare(`vtable for ${spellName(name)}`);
    if (!this.#vtables.has(wanted)) {
      const part = sourceName(lastOf(name).name);
      const tables = [...this.#exports.keys()].filter((symbol) => symbol.startsWith('_ZTV') && symbol.includes(part));
      const found = tables.filter((symbol) => bare(demangle(symbol) ?? '') === wanted);
      this.#vtables.set(wanted, found.find((symbol) => symbol.includes('cxx11')) ?? found[0]);
    }
    return this.#vtables.get(wanted);
  }

  /** Whether the function `symbol` is known to be in a class: one with a constructor, a destructor or a const method. */
  isInClass(name: QualifiedName, symbol: string): boolean {
    const scope = name.slice(0, -1);
    if (scope.length === 0) return false;
    if (this.classes.has(spellName(scope))) return true;
    if (this.microsoft) return /^(public|protected|private):/.test(demangle(symbol) ?? '');
    const part = sourceName(lastOf(scope).name);
    const prefix = bare(`${spellName(scope)}::`);
    return [...this.#exports.keys()].some((other) => {
      if (!mayShowClass(other, part)) return false;
      const text = bare(demangle(other) ?? '');
      return text.startsWith(prefix) && /^~?\w+\(/.test(text.slice(prefix.length));
    });
  }

  /** A call that users do not see, such as a destructor's. */
  bindInternal(name: string, address: bigint, type: string, joins?: boolean): (...args: unknown[]) => unknown {
    return bindCallee(new Callee(name, address, toFunctionType(type), this.#code, { throws: true, joins }));
  }

  close(): void {
    if (!this.block.live) return;
    const closed = new Fault('LIBRARY_CLOSED', `${this.title} is closed`);
    this.block.finish(closed);
    this.block.whenIdle(() => {
      this.#code.finish(closed);
      this.#library.close();
    });
  }
}
