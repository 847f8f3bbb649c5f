/** Variadic arguments. They lie in a row, each in a multiple of 8 bytes, and a `va_list` points at the next. */
import type { Codec } from '../../marshal/codec.js';
import { Typed, typeOfArgument } from '../../marshal/typed.js';
import { Area, writeWide } from '../../memory/area.js';
import { Block, FOREIGN } from '../../memory/block.js';
import { CallScope } from '../../memory/call-scope.js';
import { explain, Fault, inside, mismatch } from '../../memory/fault.js';
import { pointerTo } from '../../types/construct.js';
import { alignUp } from '../../types/layout.js';
import { type CType, nativeOf } from '../../types/model.js';
import { VOID_POINTER } from '../../types/primitives.js';
import { requireComplete } from '../../types/validate.js';
import { scriptCodeOf } from './code.js';
import { isSigned } from './operands.js';
import type { Space } from './space.js';
import type { Transfer } from './transfer.js';

const ENDED = new Fault('USE_AFTER_FREE', 'a va_list lasts only until its native returns');

const decayed = (type: CType): CType => (type.kind === 'array' ? pointerTo(type.element) : type);
const isFloat = (type: CType): boolean => nativeOf(type).kind === 'float' && type.size === 4;

class VaList {
  readonly #space: Space;
  readonly #life: Block;
  #next: number;

  constructor(space: Space, life: Block, next: number) {
    this.#space = space;
    this.#life = life;
    this.#next = next;
  }

  next(given: unknown): unknown {
    const { catalog, memory } = this.#space;
    const type = decayed(this.#space.toType(given));
    requireComplete(type, 'an argument');
    try {
      this.#life.check();
      const size = alignUp(type.size, 8);
      const value = new Area(Buffer.from(memory.bytes(this.#next, size)), this.#next);
      this.#next += size;
      if (isFloat(type)) value.setFloat32(0, value.getFloat64(0, true), true);
      return catalog.codecOf(type).read(value, 0, FOREIGN);
    } catch (error) {
      throw explain(error, 'Cannot read the va_list');
    }
  }

  copy(): VaList {
    return new VaList(this.#space, this.#life, this.#next);
  }

  get [Symbol.toStringTag](): string {
    return 'VaList';
  }

  static pointerOf(list: VaList, space: Space): number {
    list.#life.check();
    if (list.#space !== space) throw new Fault('WRONG_TYPE', "it is another instance's va_list. Pass an array");
    return list.#next;
  }
}

/** A list that lasts until `scope` ends. */
export function listAt(pointer: number, space: Space, scope: CallScope): unknown {
  const life = Block.unbounded();
  scope.atEnd(() => life.finish(ENDED));
  return new VaList(space, life, pointer);
}

/** Applies C's default promotions to a value in zeroed memory. */
function promote(area: Area, at: number, type: CType): void {
  if (isFloat(type)) area.setFloat64(at, area.getFloat32(at, true), true);
  else if (type.size < 8 && isSigned(type)) writeWide(area, at, area.bytes.readIntLE(at, type.size));
}

/** Returns the pointer to the row. `blame` makes what to throw for the value at an index. */
export function layOutTail(
  values: readonly unknown[],
  space: Space,
  scope: Transfer,
  blame: (thrown: unknown, index: number) => unknown,
): number {
  let index = 0;
  try {
    const types: CType[] = [];
    for (; index < values.length; index++) {
      types.push(scriptCodeOf(values[index]) ? VOID_POINTER : decayed(typeOfArgument(values[index])));
    }
    const size = types.reduce((sum, type) => sum + alignUp(type.size, 8), 0);
    const { area } = scope.reserve(size, 8);
    let at = 0;
    for (index = 0; index < values.length; index++) {
      const [type, value] = [types[index] as CType, values[index]];
      space.catalog.codecOf(type).write(area, at, value instanceof Typed ? value.value : value, scope);
      promote(area, at, type);
      at += alignUp(type.size, 8);
    }
    return area.origin;
  } catch (error) {
    throw blame(error, Math.min(index, values.length - 1));
  }
}

export function vaListCodec(space: Space): Codec {
  return {
    write(memory, at, value, scope) {
      if (value instanceof VaList) writeWide(memory, at, VaList.pointerOf(value, space));
      else if (Array.isArray(value)) writeWide(memory, at, layOutTail(value, space, scope as Transfer, inside));
      else throw mismatch("a native's va_list, or an array", value);
      space.identify(memory, at);
    },
    read(memory, at, reader) {
      if (reader instanceof CallScope) return listAt(memory.getUint32(at, true), space, reader);
      throw new Fault('UNSUPPORTED', 'va_list is only for parameters, and cannot be reached through a pointer');
    },
  };
}
