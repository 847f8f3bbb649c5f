/** A loaded library. */
import { kernel } from '../kernel/addon.js';
import { pointeeOf } from '../marshal/catalog.js';
import { Block, FOREIGN } from '../memory/block.js';
import { Fault } from '../memory/fault.js';
import { type Pointee, Pointer } from '../memory/pointer.js';
import { checkRegistry, type Registry, type Stated, toStated, typeIn } from '../signature/registry.js';
import { abridge, checkOptions, describe } from '../support/describe.js';
import { about, failure, typeError } from '../support/errors.js';
import { isType } from '../types/construct.js';
import type { FunctionType } from '../types/model.js';
import { type Bound, bindCallee, functionIn, optionsFor, toFunctionType } from './bind.js';
import { CALL_OPTIONS, Callee, type CallOptions } from './callee.js';
import { gate } from './gate.js';
import { callGenerally } from './general.js';
import { callbackDepth } from './outcome.js';
import { sharedCache } from './search/darwin/shared-cache.js';
import { setSharedCache } from './search/host.js';
import { openLibrary, type SearchOptions, suggestSymbols } from './search/index.js';

export interface LoadOptions extends SearchOptions {
  readonly types?: Registry;
  readonly mangle?: (name: string) => string;
  readonly global?: boolean;
}

interface BindOptions extends CallOptions {
  readonly optional?: boolean;
}

const BIND_OPTIONS = { ...CALL_OPTIONS, optional: 'boolean' } as const;
const LOAD_OPTIONS = {
  version: 'checked later',
  paths: 'checked later',
  symbols: 'checked later',
  types: 'checked later',
  mangle: 'function',
  global: 'boolean',
} as const;

function checkName(what: string, name: unknown): string {
  if (typeof name === 'string' && name !== '' && !name.includes('\0')) return name;
  throw typeError('WRONG_TYPE', `Expected ${what}, got ${describe(name)}`);
}

/** An `asm` label belongs to the name that its declaration gives, and not to another that borrows the type. */
function labelOf({ entity }: Stated, name: string): string | undefined {
  return entity?.name === name ? entity.label : undefined;
}

/** Collecting a library does not unload it: its threads, and pointers into it, may well outlive this object. */
export class Library {
  /** The file that was loaded, or `null` for the process. */
  readonly path: string | null;
  readonly #handle: bigint;
  readonly #types: Registry | undefined;
  readonly #mangle: LoadOptions['mangle'];
  /** Shared by its functions and variables, and ended when it is closed. */
  readonly #block = Block.unbounded();

  constructor(path: string | null, handle: bigint, { types, mangle }: LoadOptions) {
    this.path = path;
    this.#handle = handle;
    this.#types = types;
    this.#mangle = mangle;
  }

  get #title(): string {
    return this.path ?? 'the process';
  }

  #mangled(name: string): string {
    return this.#mangle ? checkName(`mangle('${name}') to return a symbol's name`, this.#mangle(name)) : name;
  }

  #find(name: string, isVariable: boolean, optional: boolean, label?: string): bigint {
    if (!this.#block.live) throw failure('LIBRARY_CLOSED', `Cannot find '${name}': ${this.#title} is closed`);
    const symbol = label ?? this.#mangled(name);
    const address = kernel.symbol(this.#handle, symbol, isVariable ? 1 : 0);
    if (address !== 0n || optional) return address;
    const origin = symbol === name ? '' : ` (${label ? 'the label of' : 'mangled from'} '${abridge(name)}')`;
    throw failure(
      'SYMBOL_NOT_FOUND',
      `There is no symbol '${abridge(symbol, 200)}'${origin} in ${this.#title}.${suggestSymbols(this.path, symbol)}`,
    );
  }

  /** The name that a lone C declaration gives. */
  #nameIn(text: string, kind: 'function' | 'variable'): string {
    const entity = /\w[\s*(]/.test(text) ? toStated(text, this.#types).entity : undefined;
    if (entity?.kind === kind) return entity.name;
    const forms =
      kind === 'function'
        ? "func('int abs(int)') or func('abs', '(int) -> int')"
        : "variable('extern int optind') or variable('optind', 'int')";
    throw typeError(
      'WRONG_TYPE',
      `${abridge(text)}: expected the C declaration of a ${kind}, or a name and a type, as in ${forms}`,
    );
  }

  func(name: string, type?: unknown, options?: BindOptions): Bound | undefined {
    checkName("a function's name", name);
    if (typeof type !== 'string' && !isType(type) && options === undefined) {
      return this.func(this.#nameIn(name, 'function'), name, type as BindOptions | undefined);
    }
    checkOptions(name, options, BIND_OPTIONS);
    let stated: Stated;
    let signature: FunctionType;
    try {
      stated = toStated(type, this.#types);
      signature = functionIn(stated);
    } catch (error) {
      throw about(name, error);
    }
    const address = this.#find(name, false, options?.optional === true, labelOf(stated, name));
    if (address === 0n) return undefined;
    return bindCallee(new Callee(name, address, signature, this.#block, optionsFor(stated, options)));
  }

  /** For generated modules: binds a symbol, under the name that C gives its function. */
  static labelled(library: Library, name: string, symbol: string, type: FunctionType, options: CallOptions): Bound {
    checkOptions(name, options, CALL_OPTIONS);
    const address = library.#find(name, false, false, symbol === name ? undefined : library.#mangled(symbol));
    return bindCallee(new Callee(name, address, type, library.#block, options));
  }

  bind(signatures: Readonly<Record<string, unknown>>, options?: BindOptions): Record<string, Bound | undefined> {
    if (typeof signatures !== 'object' || signatures === null || Array.isArray(signatures)) {
      throw typeError('WRONG_TYPE', `bind: expected an object of signatures by name, got ${describe(signatures)}`);
    }
    return Object.fromEntries(Object.entries(signatures).map(([name, type]) => [name, this.func(name, type, options)]));
  }

  variable(name: string, type?: unknown): Pointer {
    checkName("a variable's name", name);
    if (type === undefined) return this.variable(this.#nameIn(name, 'variable'), name);
    let stated: Stated;
    let pointee: Pointee;
    try {
      stated = toStated(type, this.#types);
      pointee = pointeeOf(stated.entity?.kind === 'variable' ? stated.type : typeIn(stated));
    } catch (error) {
      throw about(name, error);
    }
    return Pointer.exact(this.#find(name, true, false, labelOf(stated, name)), pointee, this.#block);
  }

  symbol(name: string): bigint | null {
    return this.#find(checkName("a symbol's name", name), false, true) || null;
  }

  close(): void {
    if (!this.#block.live) return;
    this.#block.finish(new Fault('LIBRARY_CLOSED', `${this.#title} is closed`));
    // Its code may be running: on another thread, or on this one, below a callback.
    this.#block.whenIdle(() => (callbackDepth() > 0 ? setImmediate(() => this.#unload()) : this.#unload()));
  }

  /** Its destructors are a call like any other, and may wait for a thread that is calling back. */
  #unload(): void {
    const options = { joins: gate[0] !== 0 };
    const unload = new Callee(
      `closing ${this.#title}`,
      kernel.closer(),
      toFunctionType('(uint64) -> void'),
      FOREIGN,
      options,
    );
    callGenerally(unload, [this.#handle]);
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export function load(what: string | readonly string[] | null, options: LoadOptions = {}): Library {
  checkOptions('load', options, LOAD_OPTIONS);
  checkRegistry('load', options.types);
  const open = (path: string | null): bigint | string => kernel.open(path, options.global ? 1 : 0);
  if (what === null) return new Library(null, open(null) as bigint, options);
  const { path, handle } = openLibrary<bigint>(what, options, open);
  return new Library(path, handle, options);
}

setSharedCache(sharedCache);
