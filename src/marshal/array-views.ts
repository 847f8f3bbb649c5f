/** Live views of arrays. A proxy catches every index, so one that is out of range throws. */
import { Fault, inside } from '../memory/fault.js';
import { LiveView, VIEWED } from '../memory/live-view.js';
import { blame, type Pointer } from '../memory/pointer.js';

class ArrayView extends LiveView {
  get length(): number {
    const pointer = this[VIEWED];
    const length = pointer.pointee.length(pointer);
    if (length !== undefined) return length;
    const advice = 'the length of a flexible array that C allocated is unknown. Index it, or cast it to a fixed length';
    throw blame(new Fault('OUT_OF_BOUNDS', advice), pointer, 'measure');
  }

  string(): string {
    return this[VIEWED].string();
  }

  *[Symbol.iterator](): Iterator<unknown> {
    const { length } = this;
    for (let index = 0; index < length; index++) yield this[VIEWED].at(index).value;
  }
}

function indexOf(key: string | symbol): number | undefined {
  return typeof key === 'string' && String(Number(key)) === key ? Number(key) : undefined;
}

function withElement<T>(view: ArrayView, index: number, verb: string, use: (element: Pointer) => T): T {
  const pointer = view[VIEWED];
  try {
    // Older C spells a flexible array with a length of 0.
    const length = pointer.type.size === 0 && !pointer.block.bounded ? undefined : pointer.pointee.length(pointer);
    if (!Number.isSafeInteger(index) || index < 0 || index >= (length ?? Number.POSITIVE_INFINITY)) {
      throw new Fault('OUT_OF_BOUNDS', `the index is outside the array${length === undefined ? '' : ` of ${length}`}`);
    }
    return use(pointer.at(index));
  } catch (error) {
    throw blame(inside(error, index), pointer, verb);
  }
}

const INDEXING: ProxyHandler<ArrayView> = {
  get(view, key) {
    const index = indexOf(key);
    if (index === undefined) return Reflect.get(view, key);
    return withElement(view, index, 'read', (element) => element.pointee.load(element));
  },
  set(view, key, value) {
    const index = indexOf(key);
    if (index !== undefined) withElement(view, index, 'write', (element) => element.pointee.write(element, value));
    return index !== undefined;
  },
  has(view, key) {
    const index = indexOf(key);
    return index === undefined ? key in view : Number.isInteger(index) && index >= 0 && index < view.length;
  },
};

export function arrayView(pointer: Pointer): LiveView {
  return new Proxy(new ArrayView(pointer), INDEXING);
}
