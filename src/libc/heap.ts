/** The C heap. What comes from here is owned and bounded, exactly as memory from `alloc` is. */
import type * as typed from '../index.js';
import { pointeeOf } from '../marshal/catalog.js';
import { Block, FOREIGN } from '../memory/block.js';
import { DEBUG } from '../memory/debug.js';
import { Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { allocateBlock, FREED, forget, free as freeBlock, handOver, own, releaser } from '../memory/ownership.js';
import { addressOf, Pointer } from '../memory/pointer.js';
import { retain } from '../memory/store-scope.js';
import { checkText } from '../memory/strings.js';
import { failure, isCodedError } from '../support/errors.js';
import { PRIMITIVES } from '../types/primitives.js';
import { checked, locate, measure, publish, rehouse, toInteger, VOID } from './arguments.js';
import { c } from './functions.js';
import type { Memory } from './memory.js';

const MALLOC_ALIGNMENT = 16;
/** Some allocators align their smallest blocks no further. */
const LEAST_ALIGNMENT = 8;
const POINTER_SIZE = 8;

const MOVED = new Fault('USE_AFTER_FREE', 'the memory was given to realloc. Use the pointer that realloc returned');

const exhausted = (name: string, size: number): Error =>
  failure('OUT_OF_MEMORY', `${name}: the system has no ${size} bytes to give`);

function allocate(name: string, size: number, pointee = VOID): Pointer {
  try {
    const block = allocateBlock(size, MALLOC_ALIGNMENT);
    return Pointer.at(block.start, pointee, block);
  } catch (error) {
    throw isCodedError(error) && error.code === 'ERR_FERRULE_OUT_OF_MEMORY' ? exhausted(name, size) : error;
  }
}

/**
 * `size` zeroed bytes, owned by the pointer to them.
 * @example
 * using samples = malloc(64 * 4).cast('float');
 */
export function malloc(size: number | bigint): typed.Pointer<void> {
  return checked('malloc', () => publish(allocate('malloc', toInteger(size, 'size'))));
}

/**
 * Zeroed memory for `count` elements of `size` bytes, owned by the pointer to it.
 * @example
 * using samples = calloc(64, t.float.size).cast(t.float);
 */
export function calloc(count: number | bigint, size: number | bigint): typed.Pointer<void> {
  return checked('calloc', () => {
    const total = toInteger(toInteger(count, 'count') * toInteger(size, 'size'), 'count times the size');
    return publish(allocate('calloc', total));
  });
}

/**
 * An owned copy of a string, in UTF-8, or of the C string in some memory.
 * @example
 * putenv(strdup('MODE=fast').take());
 */
export function strdup(text: string | Memory): typed.PointerOf<'char'> {
  return checked('strdup', () => {
    if (typeof text === 'string') checkText(text, 1);
    const from = locate(typeof text === 'string' ? Buffer.from(text) : text);
    const length = measure(from, 1);
    const copy = allocate('strdup', length + 1, pointeeOf(PRIMITIVES.char));
    if (length > 0) c.memmove(copy, from, length);
    return publish(copy);
  });
}

/** The pointer, unless it is known not to be the start of a live allocation. */
function allocationAt(given: unknown): Pointer {
  const pointer = pointerIn(given);
  if (pointer === undefined && !ArrayBuffer.isView(given)) throw mismatch('a Pointer or null', given);
  pointer?.block.check();
  if (pointer === undefined || pointer.block.buffer !== undefined) {
    throw new Fault('NOT_OWNED', "the memory is a JavaScript buffer or a call's copy, and did not come from malloc");
  }
  const { block } = pointer;
  const address = addressOf(pointer);
  if (block === FOREIGN) block.checkRange(address, 0);
  else if (Number.isNaN(block.base)) throw new Fault('NOT_OWNED', `${pointer} did not come from malloc`);
  if (block === FOREIGN ? address % LEAST_ALIGNMENT !== 0 : address !== block.base) {
    throw new Fault('NOT_OWNED', `${pointer} is not the start of an allocation`);
  }
  return pointer;
}

const isNull = (given: unknown): boolean => given === null || (given instanceof Pointer && addressOf(given) === 0);

/** Ends a pointer to memory that is not, or no longer, ours to release. */
function end(pointer: Pointer, ending: Fault): void {
  if (pointer.block === FOREIGN) rehouse(pointer, Block.unbounded());
  pointer.block.finish(ending);
  forget(pointer.block);
}

function release(pointer: Pointer, ending: Fault): void {
  if (pointer.owned) {
    freeBlock(pointer.block, ending);
  } else {
    end(pointer, ending);
    pointer.block.whenIdle(releaser(addressOf(pointer)));
  }
}

/**
 * Releases memory from this module, from `alloc`, or from C's `malloc`. Any later use of the pointer throws.
 * @example
 * const strdup = libc.func('strdup', t.fn([t.string], t.owned(t.string, free)));
 */
export function free(pointer: typed.Pointer | null): void {
  if (!isNull(pointer)) checked('free', () => release(allocationAt(pointer), FREED));
}

function resizeByCopy(old: Pointer, oldSize: number, size: number): Pointer {
  const pointer = allocate('realloc', size);
  c.memmove(pointer, old, Math.min(oldSize, size));
  return pointer;
}

/** On Windows, memory that `alloc` aligned beyond 16 bytes is not for `realloc`. */
function mayBeOverAligned(pointer: Pointer): boolean {
  return process.platform === 'win32' && addressOf(pointer) % 32 === 0;
}

/** C's `realloc`, after which the old address is not ours to release. */
function resizeInC(old: Pointer, oldSize: number, size: number): Pointer {
  const result = c.realloc(old, size || 1);
  if (result === null) throw exhausted('realloc', size);
  const address = addressOf(result);
  old.block.retained = undefined;
  if (old.owned) handOver(old.block);
  end(old, MOVED);
  const pointer = Pointer.at(address, VOID, own(new Block(address, address + size), address, releaser(address)));
  if (size > oldSize) c.memset(Pointer.at(address + oldSize, VOID, pointer.block), 0, size - oldSize);
  if (!DEBUG) return pointer;
  const guarded = resizeByCopy(pointer, size, size);
  freeBlock(pointer.block);
  return guarded;
}

/** Has the new block keep alive what the old one did, for the pointers that it still has room for. */
function inherit(block: Block, old: Block, retained: Block['retained']): void {
  for (const [oldSlot, kept] of retained ?? []) {
    const slot = oldSlot - old.start + block.start;
    if (slot + POINTER_SIZE > block.end) continue;
    retain(block, slot, kept);
    for (const handle of kept)
      if (handle.home?.block === old && handle.home.slot === oldSlot) handle.home = { block, slot };
  }
}

/**
 * Resizes an allocation and gives a new, owned pointer to it. The old pointer ends, unless this throws.
 * @example
 * let numbers = malloc(8).cast('int');
 * numbers = realloc(numbers, 16).cast('int');
 */
export function realloc(pointer: typed.Pointer | null, size: number | bigint): typed.Pointer<void> {
  return checked('realloc', () => {
    const wanted = toInteger(size, 'size');
    if (isNull(pointer)) return publish(allocate('realloc', wanted));
    const old = allocationAt(pointer);
    const { block } = old;
    if (!block.bounded) {
      if (old.owned) {
        throw new Fault('NOT_OWNED', `${old} has its own release function. If it came from malloc, take() it first`);
      }
      if (!block.idle) throw new Fault('NOT_OWNED', `${old} has no known size, and an asynchronous call is using it`);
      return publish(resizeInC(old, Number.POSITIVE_INFINITY, wanted));
    }
    const { retained } = block;
    const oldSize = block.end - block.start;
    // Guards and asynchronous calls need the old memory to stay put. And a large step is cheaper as fresh zero pages.
    const copies = DEBUG || !block.idle || wanted > 2 * oldSize || mayBeOverAligned(old);
    const resized = (copies ? resizeByCopy : resizeInC)(old, oldSize, wanted);
    inherit(resized.block, block, retained);
    if (copies) release(old, MOVED);
    return publish(resized);
  });
}
