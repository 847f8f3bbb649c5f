/** Function pointers. Making code callable is the call layer's work, so that layer supplies a `Linker`. */
import { exactAddress, type Memory, readAddress } from '../memory/area.js';
import type { Block, Reader } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import { Fault, mismatch } from '../memory/fault.js';
import { Pointer } from '../memory/pointer.js';
import type { Scope } from '../memory/scope.js';
import { abridge } from '../support/describe.js';
import { isCompatible } from '../types/compatible.js';
import type { FunctionType } from '../types/model.js';
import type { Codec } from './codec.js';

/** Code that C can call. */
export interface Code {
  readonly address: bigint;
  readonly type: FunctionType;
  /** Ends when the code goes away. */
  readonly block: Block;
}

/** The property under which a bound function or a callback keeps its `Code`. */
export const CODE = Symbol('code');

export function codeOf(value: unknown): Code | undefined {
  return (value as { [CODE]?: Code } | null | undefined)?.[CODE];
}

export interface Linker {
  bind(address: bigint, type: FunctionType): unknown;
  /** Code that calls `handler`, until the call of `scope` ends. */
  lend(type: FunctionType, handler: (...args: unknown[]) => unknown, scope: CallScope): Code;
}

let linker: Linker;

export function setLinker(given: Linker): void {
  linker = given;
}

export function writeCode(memory: Memory, at: number, { address, block }: Code, scope: Scope): void {
  block.check();
  scope.keep(memory, at, block);
  memory.setBigUint64(at, address, true);
}

const REMEMBERED_FUNCTIONS = 256;

export class CodePointerCodec implements Codec {
  readonly #type: FunctionType;
  /** One function for each address, so that a member that is read for every call still gets hot. */
  readonly #functions = new Map<bigint, unknown>();
  readonly #compatible = new WeakSet<FunctionType>();

  constructor(type: FunctionType) {
    this.#type = type;
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    if (value === null) {
      memory.setBigUint64(at, 0n, true);
      return;
    }
    const code = value instanceof Pointer ? this.#fromPointer(value) : (codeOf(value) ?? this.#lend(value, scope));
    if (!this.#compatible.has(code.type) && !isCompatible(code.type, this.#type)) {
      throw new Fault(
        'WRONG_TYPE',
        `expected a function of type ${abridge(`${this.#type}`)}, got ${abridge(`${code.type}`)}`,
      );
    }
    this.#compatible.add(code.type);
    writeCode(memory, at, code, scope);
    scope.note({ value: value as object, as: this, address: Number(code.address) });
  }

  #lend(value: unknown, scope: Scope): Code {
    if (typeof value !== 'function') throw mismatch('a function, a callback, a Pointer or null', value);
    if (scope instanceof CallScope) return linker.lend(this.#type, value as () => unknown, scope);
    throw new Fault('NOT_OWNED', 'a plain function lasts only for a call that it is passed to. Use callback(type, fn)');
  }

  #fromPointer(pointer: Pointer): Code {
    const { type, block, address } = pointer;
    if (block.bounded || (type.kind !== 'void' && type.kind !== 'function')) {
      throw new Fault('WRONG_TYPE', `expected a function, got ${pointer}, which points to data`);
    }
    return { address, block, type: type.kind === 'function' ? type : this.#type };
  }

  read(memory: Memory, at: number, _reader: Reader): unknown {
    const address = exactAddress(memory.getInt32(at, true), memory.getInt32(at + 4, true));
    if (address === 0n) return null;
    let bound = this.#functions.get(address);
    if (bound === undefined) {
      if (this.#functions.size === REMEMBERED_FUNCTIONS) this.#functions.clear();
      bound = linker.bind(address, this.#type);
      this.#functions.set(address, bound);
    }
    return bound;
  }

  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    return scope.originalAt(readAddress(memory, at), this, old) ?? this.read(memory, at, scope);
  }
}
