/** What the host can do with a loaded module. */
import { describe } from '../../support/describe.js';
import { failure, rangeError, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { quoted, textOf, viewOf } from '../input.js';
import { isFault, TaghaError } from './error.js';
import type { Image } from './image.js';
import { cellOf, Machine, type Native, type Routine, Unit } from './machine.js';
import type { TaghaCell, TaghaFunction, TaghaModule, TaghaNative, TaghaVariable } from './types.js';

const MOST_ARGUMENTS = 255;

/** The two halves of a cell, signed. */
function halvesOf(value: unknown, what: string): [low: number, high: number] {
  const cell = cellOf(value, () => what);
  return [Number(BigInt.asIntN(32, cell)), Number(BigInt.asIntN(32, cell >> 32n))];
}

function nativeOf(name: string, given: TaghaNative | undefined): Native {
  const { args, call } = typeof given === 'function' ? { args: given.length, call: given } : (given ?? { args: 0 });
  if (typeof call === 'function' && Number.isInteger(args) && args >= 0 && args <= MOST_ARGUMENTS)
    return { args, call } as Native;
  const forms = `a function, or { args, call } with up to ${MOST_ARGUMENTS} arguments`;
  throw typeError('WRONG_TYPE', `natives: expected ${forms}, for ${quoted(name)}, got ${describe(given)}`);
}

const isLinked = ({ kind, native, target }: Routine): boolean => kind === 'code' || (native ?? target) !== undefined;

export class LoadedModule implements TaghaModule {
  readonly flags: number;
  readonly functions = new Map<string, TaghaFunction>();
  readonly variables = new Map<string, TaghaVariable>();
  readonly #named = new Map<string, Routine>();
  readonly #unit: Unit;
  readonly #machine: Machine;

  constructor(image: Image, steps: number) {
    this.flags = image.flags;
    this.#unit = new Unit(image);
    this.#machine = new Machine(this.#unit, steps);
    const { memory, routines } = this.#unit;
    for (const [index, routine] of routines.entries()) {
      if (this.#named.has(routine.name)) continue;
      this.#named.set(routine.name, routine);
      this.functions.set(routine.name, {
        kind: routine.kind,
        handle: BigInt.asUintN(64, (BigInt(-memory.id) << 32n) + BigInt(index)),
      });
    }
    for (const { name, offset, bytes } of image.variables) {
      if (this.variables.has(name)) continue;
      this.variables.set(name, {
        address: memory.pointerTo(offset),
        bytes: memory.bytes.subarray(offset, offset + bytes.length),
      });
    }
  }

  get missing(): string[] {
    return this.#unit.routines.filter((routine) => !isLinked(routine)).map(({ name }) => name);
  }

  run(args: readonly TaghaCell[] = []): number {
    if (!Array.isArray(args))
      throw typeError('WRONG_TYPE', `run: expected an array of arguments, got ${describe(args)}`);
    return Number(BigInt.asIntN(32, this.#machine.call(this.#find('main'), args)));
  }

  call(func: string | bigint, ...args: TaghaCell[]): bigint {
    return this.#machine.call(this.#find(func), args);
  }

  #find(func: string | bigint): Routine {
    if (typeof func === 'string') {
      const routine = this.#named.get(func);
      if (routine !== undefined) return routine;
      const message = `The module has no function ${quoted(func)}.${didYouMean(func, this.#named.keys())}`;
      // The reference has one reason for a name and a handle. An unknown name has the same code in every entry point.
      throw Object.assign(new TaghaError('BadFunc', message), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND' });
    }
    try {
      return this.#unit.routineAt(...halvesOf(func, 'call: the handle'));
    } catch (error) {
      throw isFault(error) ? error.at('call') : error;
    }
  }

  link(from: Readonly<Record<string, TaghaNative>> | TaghaModule): void {
    if (typeof from !== 'object' || from === null) {
      throw typeError('WRONG_TYPE', `Expected an object of natives, or a module, got ${describe(from)}`);
    }
    const open = this.#unit.routines.filter((routine) => !isLinked(routine));
    if (!(from instanceof LoadedModule)) {
      const natives = from as Readonly<Record<string, TaghaNative>>;
      const offered = open.filter(({ kind, name }) => kind === 'native' && Object.hasOwn(natives, name));
      const checked = offered.map(({ name }) => nativeOf(name, natives[name]));
      for (const [index, routine] of offered.entries()) routine.native = checked[index];
      return;
    }
    this.#meet(from.#unit);
    for (const routine of open) {
      const found = routine.kind === 'extern' ? from.#named.get(routine.name) : undefined;
      routine.target = found?.kind === 'code' ? found : found?.target;
      if (routine.target) this.#meet(routine.target.unit);
    }
  }

  #meet(other: Unit): void {
    this.#unit.peers.set(other.memory.id, other);
    other.peers.set(this.#unit.memory.id, this.#unit);
  }

  linkPointer(name: string, pointer: bigint | { readonly address: bigint }): void {
    const bytes = this.variables.get(name)?.bytes;
    if (bytes === undefined) {
      throw failure(
        'SYMBOL_NOT_FOUND',
        `The module has no variable ${quoted(String(name))}.${didYouMean(String(name), this.variables.keys())}`,
      );
    }
    if (bytes.length < 8)
      throw rangeError('OUT_OF_BOUNDS', `${quoted(name)} has ${bytes.length} bytes, and a pointer takes 8`);
    viewOf(bytes).setBigUint64(
      0,
      cellOf(typeof pointer === 'object' ? pointer?.address : pointer, () => 'linkPointer'),
      true,
    );
  }

  alloc(contents: number | Uint8Array | string): bigint {
    const bytes =
      typeof contents === 'string'
        ? Buffer.from(`${contents}\0`)
        : contents instanceof Uint8Array
          ? contents
          : undefined;
    const size = bytes?.length ?? contents;
    if (typeof size !== 'number' || !Number.isSafeInteger(size) || size < 0) {
      throw typeError('WRONG_TYPE', `alloc: expected a size, bytes or text, got ${describe(contents)}`);
    }
    const { memory, image } = this.#unit;
    const offset = memory.allocate(Math.max(size, 1));
    if (offset === undefined)
      throw failure('OUT_OF_MEMORY', `The module's heap of ${image.freeHeap} bytes has no room for ${size}`);
    if (bytes) memory.bytes.set(bytes, offset);
    return memory.pointerTo(offset);
  }

  free(address: bigint): void {
    const { memory } = this.#unit;
    const [offset, id] = halvesOf(address, 'free');
    if (address === 0n || (id === memory.id && memory.release(offset))) return;
    throw typeError(
      'NOT_OWNED',
      `free: 0x${address.toString(16)} is not from this module's alloc, or is freed already`,
    );
  }

  view(address: bigint, size: number): Uint8Array {
    if (!Number.isSafeInteger(size) || size < 0)
      throw typeError('WRONG_TYPE', `view: expected a size, got ${describe(size)}`);
    return this.#from(address, size).subarray(0, size);
  }

  string(address: bigint): string {
    return textOf(this.#from(address, 1));
  }

  /** To the end of its memory. */
  #from(address: bigint, least: number): Uint8Array {
    const [offset, id] = halvesOf(address, 'The address');
    const bytes = this.#unit.peers.get(id)?.memory.bytes;
    if (bytes !== undefined && offset >= 0 && offset + least <= bytes.length) return bytes.subarray(offset);
    throw new TaghaError('BadPtr', `${least} bytes at 0x${address.toString(16)} are outside the module's memory`);
  }

  get [Symbol.toStringTag](): string {
    return 'TaghaModule';
  }
}
