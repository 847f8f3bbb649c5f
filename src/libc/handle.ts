/// <reference lib="esnext.disposable" preserve="true" />
/**
 * JavaScript values as `void *`.
 *
 * A handle's address is a number that is issued once in the life of the process, and lies beyond all memory. So no
 * stale handle, other worker's handle or real pointer can be taken for a live one. The numbers come in series. Each is
 * named by the address of a byte that is never freed, which makes it unique with no state shared between threads.
 *
 *   bit 62: set     bits 17-61: the series     bits 0-16: the place in the series
 */
import type * as typed from '../index.js';
import { kernel } from '../kernel/addon.js';
import { asPointer } from '../memory/as-pointer.js';
import { Block } from '../memory/block.js';
import { DEBUG, track, untrack } from '../memory/debug.js';
import { explain, Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { Pointer } from '../memory/pointer.js';
import { failure } from '../support/errors.js';
import { checked, publish, VOID } from './arguments.js';

const PLACE_BITS = 17;
const PLACES = 2 ** PLACE_BITS;
const SERIES_PER_HIGH = 2 ** (32 - PLACE_BITS);
const MARK = 2 ** 30;

const FREED = new Fault('USE_AFTER_FREE', 'the handle was freed');

/** The live handles, by series and then by place. */
const live = new Map<number, Map<number, Handle>>();
let series = 0;
let issued = PLACES;

function issue(): Pointer {
  if (issued === PLACES) {
    const address = kernel.allocate(8, 8);
    if (address === 0) throw failure('OUT_OF_MEMORY', 'Handle: the system has no memory to give');
    series = address / 8;
    issued = 0;
    live.set(series, new Map());
  }
  const low = ((series % SERIES_PER_HIGH) << PLACE_BITS) | issued++;
  return new Pointer(low, MARK + Math.floor(series / SERIES_PER_HIGH), VOID, Block.unbounded());
}

const seriesOf = ({ low, high }: Pointer): Map<number, Handle> | undefined =>
  live.get((high - MARK) * SERIES_PER_HIGH + (low >>> PLACE_BITS));
const placeOf = ({ low }: Pointer): number => low & (PLACES - 1);

/**
 * Carries any value through C as `void *` user data. It keeps the value alive until it is freed.
 * @example
 * using rows = new Handle<string[]>([]);
 * forEachRow(table, (data, row) => Handle.from<string[]>(data).value.push(String(row)), rows);
 */
export class Handle<out Value = unknown> {
  readonly #pointer = issue();
  #value: Value | undefined;

  constructor(value: Value) {
    this.#value = value;
    seriesOf(this.#pointer)?.set(placeOf(this.#pointer), this);
    if (DEBUG) track(this, 'a Handle');
  }

  /**
   * The handle that C has given back. It throws for a freed one, and for any other pointer. `Value` is not checked.
   * @example
   * const destroy = callback('(*void) -> void', (data) => Handle.from(data).free());
   */
  static from<Value = unknown>(pointer: typed.Pointer | null): Handle<Value> {
    const given = pointerIn(pointer);
    const handles = given && seriesOf(given);
    const handle = given && handles?.get(placeOf(given));
    if (handle !== undefined) return handle as Handle<Value>;
    if (pointer === null) throw explain(new Fault('NULL_POINTER', 'the pointer is null'), 'Handle.from');
    if (given === undefined) throw explain(mismatch('a Pointer', pointer), 'Handle.from');
    const stranger = new Fault('WRONG_TYPE', `${given} is not a handle that this thread has made`);
    throw explain(handles === undefined ? stranger : FREED, 'Handle.from');
  }

  /** What it carries. */
  get value(): Value {
    if (!this.#pointer.block.live) checked("Cannot read a Handle's value", () => this.#pointer.block.check());
    return this.#value as Value;
  }

  get [asPointer](): typed.Pointer<void> {
    return publish(this.#pointer);
  }

  /**
   * Lets go of the value. Freeing again does nothing.
   * @example
   * new Handle({}).free();
   */
  free(): void {
    const pointer = this.#pointer;
    if (!pointer.block.live) return;
    pointer.block.finish(FREED);
    seriesOf(pointer)?.delete(placeOf(pointer));
    this.#value = undefined;
    if (DEBUG) untrack(this);
  }

  /**
   * Frees the handle at the end of a `using` block.
   * @example
   * using state = new Handle({ count: 0 });
   */
  [Symbol.dispose](): void {
    this.free();
  }

  get [Symbol.toStringTag](): string {
    return 'Handle';
  }
}

// The bundler renames a class that refers to itself.
Object.defineProperty(Handle, 'name', { value: 'Handle' });
