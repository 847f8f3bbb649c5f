/** Turns the texts of a generated module into functions, pointers and types, each when it is first used. */
import { type Bound, toFunctionType } from '../call/bind.js';
import { bindLazily } from '../call/lazy.js';
import { Library } from '../call/library.js';
import type { CallOptions } from '../call/options.js';
import { pointer } from '../marshal/allocate.js';
import { t } from '../signature/builders.js';
import { describe } from '../support/describe.js';
import { about, failure, typeError } from '../support/errors.js';
import { makeType, pointerTo } from '../types/construct.js';
import type { FunctionType, PointerType } from '../types/model.js';
import { HOST } from '../types/target.js';
import { FORMAT } from './format.js';
import { LazyTypes } from './lazy-types.js';
import { Libraries } from './libraries.js';

/** What a generated module says about itself. */
export interface Manifest {
  readonly format: number;
  /** The one that it was generated for, then others on which it is the same. */
  readonly targets: readonly string[];
  readonly library: unknown;
  readonly paths?: readonly string[] | undefined;
  /** The module's URL, from which a relative path in `library` or `paths` starts. */
  readonly url?: string;
  /** Signature text by name; `null` for an opaque type. */
  readonly definitions: Readonly<Record<string, string | null>>;
}

export interface FunctionOptions extends CallOptions {
  /** If it is not the name. */
  readonly symbol?: string;
  /** What releases the `result`, or the pointer that C stores through the parameter with that index. */
  readonly release?: Readonly<Record<string, () => unknown>>;
}

type Table = Readonly<Record<string, string>>;

function checkManifest({ format, targets }: Manifest): void {
  if (format !== FORMAT) {
    const advice = 'Update Ferrule, or generate them again';
    throw failure('UNSUPPORTED', `The bindings have format ${format}, and this Ferrule reads ${FORMAT}. ${advice}`);
  }
  if (targets.includes(HOST.name)) return;
  throw failure(
    'UNSUPPORTED',
    `The bindings are for ${targets.join(', ')}. Their layouts or constants may differ on ${HOST.name}, so generate them again with --target ${HOST.name}`,
  );
}

function fromModule(url: string | undefined, given: unknown): unknown {
  if (Array.isArray(given)) return given.map((item) => fromModule(url, item));
  if (typeof given !== 'string' || !/^\.\.?(?:[/\\]|$)/.test(given)) return given;
  if (url === undefined) {
    const cure = 'In a CommonJS bundle, define import.meta.url, or generate the bindings with a plain library name';
    throw failure('UNSUPPORTED', `The bindings find ${describe(given)} from their own URL, and have none. ${cure}`);
  }
  const { fileURLToPath } = process.getBuiltinModule('node:url');
  return process.getBuiltinModule('node:path').resolve(fileURLToPath(url), '..', given);
}

function owning(type: FunctionType, release: NonNullable<FunctionOptions['release']>): FunctionType {
  const parameters = type.parameters.map((parameter, index) => {
    const free = release[index];
    if (free === undefined) return parameter;
    return { name: parameter.name, type: pointerTo(t.owned((parameter.type as PointerType).to, free())) };
  });
  const result = release.result === undefined ? type.result : t.owned(type.result, release.result());
  return makeType({ kind: 'function', parameters, fixedCount: type.fixedCount, variadic: type.variadic, result });
}

/** An object whose properties are each made once, when first read. */
function lazyTable(table: Table, make: (text: string, name: string) => unknown): object {
  const made = new Map<string, unknown>();
  const target = Object.create(null);
  for (const name of Object.keys(table)) {
    const get = (): unknown => made.get(name) ?? made.set(name, make(table[name] as string, name)).get(name);
    Object.defineProperty(target, name, { get, enumerable: true });
  }
  return target;
}

/**
 * The type parameters are for the module's annotations, which say what each text gives.
 * @example
 * const bindings = new Bindings({ format: 1, targets: ['linux-x64'], library: 'c', definitions: {} });
 */
export class Bindings {
  readonly #libraries: Libraries;
  readonly #types: LazyTypes;
  /** For each function and variable, by name, the symbol that it needs. */
  readonly #symbols = new Map<string, string>();

  constructor(manifest: Manifest) {
    checkManifest(manifest);
    const { url, library, paths, definitions } = manifest;
    const located = (given: unknown): unknown => ('url' in manifest ? fromModule(url, given) : given);
    this.#libraries = new Libraries(located(library), located(paths) as Manifest['paths']);
    this.#types = LazyTypes.of(definitions);
  }

  /**
   * A function, by its name and signature text.
   * @example
   * const abs = bindings.func<(n: number) => number>('abs', '(int) -> int');
   */
  func<T>(name: string, text: string, options?: FunctionOptions): T {
    this.#symbols.set(name, options?.symbol ?? name);
    return bindLazily(name, () => this.#bind(name, text, options ?? {})) as T;
  }

  #bind(name: string, text: string, { symbol = name, release, ...options }: FunctionOptions): Bound {
    let type: FunctionType;
    try {
      type = toFunctionType(this.#types.parse(text));
      if (release !== undefined) type = owning(type, release);
    } catch (error) {
      throw about(name, error);
    }
    return Library.labelled(this.#libraries.choose(symbol), name, symbol, type, options);
  }

  /**
   * A macro that calls `target` with the arguments that `arrange` makes of its own.
   * @example
   * const distance = bindings.macro<(n: number) => number>('distance', abs, (n) => [n]);
   */
  macro<T>(name: string, target: unknown, arrange: (...args: never[]) => unknown[], variadic = false): T {
    const callee = target as Bound & { async(...args: unknown[]): Promise<unknown> };
    const count = arrange.length;
    const arranged = (args: unknown[]): unknown[] => {
      if (args.length === count || (variadic && args.length > count)) return arrange(...(args as never[]));
      const wanted = `${variadic ? 'at least ' : ''}${count} argument${count === 1 ? '' : 's'}`;
      throw typeError('ARGUMENT_COUNT', `${name}: expected ${wanted}, got ${args.length}`);
    };
    this.#symbols.set(name, this.#symbols.get(callee.name) ?? callee.name);
    const call = Object.defineProperty((...args: unknown[]) => callee(...arranged(args)), 'name', { value: name });
    return Object.assign(call, { async: async (...args: unknown[]) => callee.async(...arranged(args)) }) as T;
  }

  /**
   * A constant that is an address.
   * @example
   * const MAP_FAILED = bindings.pointer<Pointer>(0xffffffffffffffffn);
   */
  pointer<T>(address: bigint, pointee = 'void'): T {
    return pointer(address, this.#types.parse(pointee)) as T;
  }

  /**
   * Pointers to globals. `symbols` has those that are exported under another name.
   * @example
   * const variables = bindings.variables<{ optind: Pointer<number> }>({ optind: 'int' });
   */
  variables<T>(table: Table, symbols: Table = {}): T {
    for (const name of Object.keys(table)) {
      this.#symbols.set(name, Object.hasOwn(symbols, name) ? (symbols[name] as string) : name);
    }
    return lazyTable(table, (text, name) => {
      const symbol = this.#symbols.get(name) as string;
      return this.#libraries.choose(symbol).variable(symbol, this.#types.parse(text));
    }) as T;
  }

  /**
   * Type objects, each parsed when it is first read.
   * @example
   * const types = bindings.types<{ pid_t: Type }>({ pid_t: 'int' });
   */
  types<T>(table: Table): T {
    return lazyTable(table, (text) => this.#types.parse(text)) as T;
  }

  /**
   * What a module exports as `library`.
   * @example
   * bindings.library<BoundLibrary>().has('abs'); // true
   */
  library<T>(): T {
    return Object.freeze({
      use: (given: unknown): void => this.#libraries.use(given),
      has: (name: string): boolean => this.#libraries.holding(this.#symbols.get(name) ?? name) !== undefined,
    }) as T;
  }
}
