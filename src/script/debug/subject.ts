/** The instance that is being debugged: its memory, its calls in progress, and calls into it. */
import type { Callable, Type } from '../../c/types.js';
import { failure, rangeError } from '../../support/errors.js';
import type { Allocation } from '../instance/heap.js';
import type { Machine } from '../instance/machine.js';
import type { Tracker } from '../instance/tracker.js';
import type { Operand } from '../interface/operands.js';
import { registerType, returnsInMemory, signatureFor, size, variadicSize } from '../lower/shapes.js';
import { ORIGIN } from '../machine.js';
import type { Atlas } from './atlas.js';
import { bytesOf, type Contents, decode, encode, unsignedIn } from './bytes.js';
import type { Surroundings } from './format.js';
import { RECORD } from './layout.js';
import type { FunctionNotes, Point } from './notes.js';

/** A call in progress, as its record was when it was read. */
export interface Activation {
  readonly record: number;
  readonly id: number;
  readonly point: Point;
}

/** Only this half of a pointer finds memory. */
export function lowHalf(pointer: bigint): number {
  return Number(BigInt.asUintN(32, pointer));
}

export class Subject implements Surroundings {
  /** Whether the debugger is at work, so that nothing may stop. */
  isAside = false;
  readonly atlas: Atlas;
  readonly #isChecked: boolean;
  readonly #machine: Machine | undefined;
  /** The strings that expressions have put in the heap, where the program may keep them. */
  readonly #literals = new Map<string, bigint>();

  /** With no machine, it has only addresses. */
  constructor(atlas: Atlas, isChecked: boolean, machine?: Machine) {
    this.atlas = atlas;
    this.#isChecked = isChecked;
    this.#machine = machine;
  }

  get machine(): Machine {
    if (this.#machine === undefined) throw failure('UNSUPPORTED', 'The program is not running: it has no instance yet');
    return this.#machine;
  }

  get tracker(): Tracker {
    return this.machine.tracker as Tracker;
  }

  /** Nothing stops meanwhile, and the program's clock stands still. */
  aside<T>(job: () => T): T {
    const { isAside } = this;
    this.isAside = true;
    try {
      return this.machine.suspend(job);
    } finally {
      this.isAside = isAside;
    }
  }

  plain(pointer: bigint): bigint {
    return this.#isChecked ? BigInt.asUintN(32, pointer) : pointer;
  }

  symbolAt(pointer: bigint): string | undefined {
    return this.atlas.symbolAt(lowHalf(pointer));
  }

  peek(pointer: bigint, most: number): Uint8Array {
    const offset = lowHalf(pointer) - ORIGIN;
    const bytes = offset < 0 ? undefined : this.#machine?.memory.area.bytes;
    return bytes?.subarray(offset, offset + most) ?? new Uint8Array();
  }

  #view(pointer: bigint, length: number): Uint8Array {
    const { machine } = this;
    machine.checkOpen();
    const bytes = this.peek(pointer, length);
    if (bytes.length === length) return bytes;
    const first = this.plain(pointer) + BigInt(bytes.length);
    throw rangeError('OUT_OF_BOUNDS', `Cannot access memory at address 0x${first.toString(16)}`);
  }

  read(pointer: bigint, length: number): Uint8Array {
    return new Uint8Array(this.#view(pointer, length));
  }

  write(pointer: bigint, bytes: Uint8Array): void {
    this.#view(pointer, bytes.length).set(bytes);
    // A checked build now counts them as initialised.
    if (bytes.length > 0) this.machine.memory.locate(lowHalf(pointer), bytes.length);
  }

  /** `undefined` past the outermost, and if a wild write has damaged the record. */
  activationAt(record: number): Activation | undefined {
    const { tracker } = this;
    if (record >= tracker.bottom || record < tracker.bottom - this.machine.limits.stack - 8) return undefined;
    const point = this.atlas.notes.points[tracker.wordAt(record + RECORD.point)];
    return point && { record, id: tracker.wordAt(record + RECORD.id), point };
  }

  callerOf({ record, point }: Activation): Activation | undefined {
    return this.activationAt(record + point.owner.recordSize);
  }

  /** 0 until it is known, and `undefined` if the function has no such entry. */
  entryOf({ record, point }: Activation, key: Parameters<FunctionNotes['entries']['get']>[0]): bigint | undefined {
    const index = point.owner.entries.get(key);
    if (index === undefined) return undefined;
    return unsignedIn(this.peek(BigInt(record + RECORD.entries + 8 * index), 8));
  }

  /** Brings out what the program has printed. */
  flush(): void {
    try {
      this.aside(() => this.machine.invoke('__flush'));
    } catch {
      // The program may have wrecked its streams, and then it most needs to be looked at.
    }
  }

  #copyIn(bytes: Uint8Array): Allocation {
    const allocation = this.aside(() => this.machine.heap.allocate(bytes.length, 8));
    this.write(pointerOf(allocation), bytes);
    return allocation;
  }

  /** With its identity, in a checked build. */
  pointerTo(address: number): bigint {
    return this.#machine?.pointerTo(address) ?? BigInt(address);
  }

  /** The address of a copy that lasts. */
  keep(bytes: Uint8Array): bigint {
    const key = Buffer.from(bytes).toString('latin1');
    const known = this.#literals.get(key);
    if (known !== undefined && Buffer.compare(this.read(known, bytes.length), bytes) === 0) return known;
    const pointer = pointerOf(this.#copyIn(bytes));
    this.#literals.set(key, pointer);
    return pointer;
  }

  /** By the convention of `Signature` in the intermediate form. It gives the bytes of the result. */
  call(callee: bigint, { result, variadic, parameters }: Callable, given: readonly Contents[]): Uint8Array {
    const { machine } = this;
    const copies: Allocation[] = [];
    const lent = (bytes: Uint8Array) => pointerOf(copies[copies.push(this.#copyIn(bytes)) - 1] as Allocation);
    const fixed = variadic ? given.slice(0, parameters.length) : given;
    const signature = signatureFor(
      result,
      fixed.map(({ type }) => type),
      variadic,
    );
    try {
      const operands = fixed.map(({ type, bytes }) => (registerType(type) ? operandOf(type, bytes) : lent(bytes)));
      if (variadic) operands.push(lent(Buffer.concat([...given.slice(fixed.length).map(further), new Uint8Array(8)])));
      if (returnsInMemory(result)) operands.unshift(lent(new Uint8Array(size(result))));
      const run = machine.table.callerOf(lowHalf(callee), signature);
      const returned = this.aside(() => machine.perform(() => run(...operands)));
      if (returnsInMemory(result)) return this.read(operands[0] as bigint, size(result));
      if (result.kind === 'floating') return encode(result, { kind: 'float', value: returned as number });
      return result.kind === 'void' ? new Uint8Array() : bytesOf(BigInt(returned), size(result));
    } finally {
      for (const copy of copies) this.aside(() => machine.heap.free(copy));
    }
  }
}

function pointerOf({ pointer, identity }: Allocation): bigint {
  return (BigInt(identity >>> 0) << 32n) | BigInt(pointer);
}

function operandOf(type: Type, bytes: Uint8Array): Operand {
  const { value } = decode(type, bytes) as { value: Operand };
  return registerType(type) === 'i32' ? Number(value) : value;
}

function further({ type, bytes }: Contents): Uint8Array {
  if (registerType(type) === 'i32') return bytesOf(BigInt(operandOf(type, bytes)), 8);
  return Buffer.concat([bytes], variadicSize(type));
}
