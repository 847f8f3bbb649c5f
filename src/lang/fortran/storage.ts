/** The memory that Fortran is given for one argument: the user's own, or a copy in column-major order. */
import { codecOf, pointeeOf } from '../../marshal/catalog.js';
import { Area } from '../../memory/area.js';
import { FOREIGN } from '../../memory/block.js';
import { asTypedArray, fitsType, isTypedArray, typedArrayName } from '../../memory/buffers.js';
import { CallScope } from '../../memory/call-scope.js';
import { Fault, inside, mismatch } from '../../memory/fault.js';
import { pointerIn } from '../../memory/live-view.js';
import { addressOf, Pointer } from '../../memory/pointer.js';
import { withArticle } from '../../support/describe.js';
import { MAX_VALUES } from '../../types/limits.js';
import { blank, lengthOf, readCharacters, writeCharacters } from './characters.js';
import { spell } from './elements.js';
import type { Element, Intent } from './model.js';

const HIGHEST_RANK = 15;
const LARGEST_COPY = 2 ** 31 - 1;

export interface Storage {
  /** What the native function is given. */
  readonly data: unknown;
  /** In elements. NaN where the memory's bounds are not known. */
  readonly count: number;
  readonly shape?: readonly number[];
  /** The length of each string. */
  readonly length: number;
  /** The first element, as it is now. */
  first(): unknown;
  copyBack?(): void;
}

type List = unknown[];

const isList = (value: unknown): value is List => Array.isArray(value) || isTypedArray(value);
export const product = (extents: readonly number[]): number => extents.reduce((a, b) => a * b, 1);

/** Each call has copies of its own, so they outlast callbacks and asynchronous calls. */
export class Copy implements Storage {
  readonly data: Buffer;
  readonly count: number;
  readonly length: number;
  readonly #element: Element;
  readonly #size: number;
  readonly #area: Area;
  /** Keeps alive what a `type(c_ptr)` points to. */
  #scope: CallScope | undefined;

  constructor(element: Element, count: number, length: number) {
    this.#element = element;
    this.#size = element.type.size * length;
    this.count = count;
    this.length = length;
    if (count * this.#size > LARGEST_COPY) throw new Fault('LIMIT', `a copy may have ${LARGEST_COPY} bytes`);
    // One element more than none, which an empty array or string may still have read. Node's pool aligns only to 8.
    const room = Math.max(count * this.#size, 32);
    this.data = element.type.align > 8 ? Buffer.allocUnsafeSlow(room).fill(0) : Buffer.allocUnsafe(room).fill(0);
    if (element.category === 'character') blank(this.data, element.kind);
    this.#area = new Area(this.data, 0);
  }

  #bytes(index: number): Buffer {
    return this.data.subarray(index * this.#size, (index + 1) * this.#size);
  }

  set(index: number, value: unknown): this {
    const { category, kind, type } = this.#element;
    if (category === 'address') this.#scope ??= new CallScope();
    if (category === 'character') writeCharacters(this.#bytes(index), kind, value);
    else codecOf(type).write(this.#area, index * this.#size, value, this.#scope as CallScope);
    return this;
  }

  get(index: number): unknown {
    const { category, kind, type } = this.#element;
    if (category === 'character') return readCharacters(this.#bytes(index), kind);
    return codecOf(type).read(this.#area, index * this.#size, this.#scope ?? FOREIGN);
  }

  first(): unknown {
    return this.get(0);
  }
}

/** `length` is NaN where it is the value's own. */
export function copyOfScalar(element: Element, value: unknown, length: number): Copy {
  return new Copy(element, 1, Number.isNaN(length) ? lengthOf(value, element.kind) : length).set(0, value);
}

/** Memory of the user's, which is passed as it is. A scalar string takes all of it, if its length is not stated. */
export function inPlace(element: Element, value: unknown, length: number, isScalar: boolean): Storage | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const { type, category, kind } = element;
  const given = value instanceof Pointer ? value : pointerIn(value);
  const array = given === undefined ? asTypedArray(value) : undefined;
  let bytes = array?.byteLength ?? Number.NaN;
  if (given !== undefined) {
    given.block.check();
    const isBytes = category === 'character' && given.pointee.element().type.size === kind;
    if (!isBytes && !pointeeOf(type).accepts(given.pointee)) throw refuse(element, value, isScalar);
    if (given.block.bounded) bytes = given.block.end - addressOf(given);
  } else if (array === undefined) return undefined;
  else if (!fitsType(array, type)) throw refuse(element, value, isScalar);
  if (Number.isNaN(length) && (!isScalar || Number.isNaN(bytes)))
    throw new Fault('WRONG_TYPE', 'the length of its strings is not known. Pass strings, or declare a length');
  const each = Number.isNaN(length) ? Math.floor(bytes / kind) : length;
  const size = type.size * each;
  const first = (): unknown => {
    const raw = array
      ? new Uint8Array(array.buffer, array.byteOffset, size)
      : (given as Pointer).cast('uint8').view(size);
    const copy = new Copy(element, 1, each);
    copy.data.set(raw as Uint8Array);
    return copy.first();
  };
  return { data: given ?? array, count: size === 0 ? Number.NaN : Math.floor(bytes / size), length: each, first };
}

export function refuse(element: Element, value: unknown, isScalar: boolean): Fault {
  if (element.category === 'derived') return mismatch('a Pointer or a buffer, for a derived type', value);
  const name = element.category === 'character' ? undefined : typedArrayName(element.type);
  const forms = `${isScalar ? 'a value, ' : ''}${name ? withArticle(name) : 'a buffer'}, an array or a Pointer`;
  return mismatch(`${forms} of ${spell(element)}`, value);
}

function shapeOf(list: List): number[] {
  const shape: number[] = [];
  for (let level: unknown = list; isList(level); level = level[0]) {
    if (shape.push(level.length) > HIGHEST_RANK)
      throw new Fault('LIMIT', `an array may have ${HIGHEST_RANK} dimensions`);
  }
  if (product(shape) > MAX_VALUES) throw new Fault('LIMIT', `a plain array may hold ${MAX_VALUES} values`);
  return shape;
}

type Visit = (row: List, index: number, position: number) => void;

/** `a[i][j]` is `A(i+1, j+1)`, so the outermost index is the one that runs fastest in memory. */
function walk(list: unknown, shape: readonly number[], visit: Visit, level = 0, start = 0, stride = 1): void {
  const extent = shape[level] as number;
  if (!isList(list) || list.length !== extent) throw mismatch(`an array of ${extent}, like the first`, list);
  let index = 0;
  try {
    for (; index < extent; index++) {
      if (level === shape.length - 1) visit(list, index, start + index * stride);
      else walk(list[index], shape, visit, level + 1, start + index * stride, stride * extent);
    }
  } catch (error) {
    throw inside(error, index);
  }
}

export function copyOfList(element: Element, list: List, stated: number, intent: Intent | undefined): Storage {
  const shape = shapeOf(list);
  let length = stated || 0;
  if (Number.isNaN(stated)) {
    walk(list, shape, (row, index) => {
      length = Math.max(length, lengthOf(row[index], element.kind));
    });
  }
  const copy = new Copy(element, product(shape), length);
  walk(list, shape, (row, index, position) => {
    // An output may be as empty as `new Array(n)` is.
    if (intent !== 'out' || row[index] !== undefined) copy.set(position, row[index]);
  });
  // Reflect.set leaves a frozen array alone.
  const copyBack = (): void => walk(list, shape, (row, index, position) => Reflect.set(row, index, copy.get(position)));
  return {
    data: copy.data,
    count: copy.count,
    shape,
    length,
    first: () => copy.first(),
    ...(intent !== 'in' && { copyBack }),
  };
}
