/** The shared frame, as the wrapper of a hot call fills it and reads it. */
import { SHARED } from '../kernel/layout.js';
import { sharedAddress, sharedBytes, sharedWords } from '../kernel/shared.js';
import { Area } from '../memory/area.js';
import { asPointer } from '../memory/as-pointer.js';
import { isTypedArray } from '../memory/buffers.js';
import { inside } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { outOffsets } from '../memory/out-pointers.js';
import { Pointer } from '../memory/pointer.js';
import { textUnitOf } from '../memory/strings.js';
import { makeType } from '../types/construct.js';
import { alignUp } from '../types/layout.js';
import { calleeOf, type FunctionType, type PointerType } from '../types/model.js';
import { pointeeOf } from './catalog.js';
import { CODE, codeOf } from './code-pointers.js';
import { type Access, type Cell, dataViewAccess, type Encoding, Inliner } from './inline.js';
import type { Source } from './source.js';

export const HOT_FRAME_SIZE = SHARED.text - SHARED.frame;

export const sharedArea = new Area(Buffer.from(sharedBytes.buffer), sharedAddress);

/** The most elements in an array that a wrapper copies. */
export const LONGEST_COPY = 8;
const NUMBERS: ReadonlySet<string> = new Set(['bool', 'integer', 'float', 'enum']);

const cellArrays = new Map<Cell, unknown>([['Int32', sharedWords]]);

/** Offsets count from the start of the shared memory. An element of a typed array takes the least bytecode. */
export function sharedAccess(source: Source): Access {
  const element = (cell: Cell, offset: number): string | undefined => {
    const size = Number(cell.replace(/\D/g, '')) / 8;
    if (offset % size !== 0) return undefined;
    if (!cellArrays.has(cell)) cellArrays.set(cell, new (Reflect.get(globalThis, `${cell}Array`))(sharedBytes.buffer));
    return `${source.constant(cellArrays.get(cell), cell)}[${offset / size}]`;
  };
  const unaligned = (): Access => dataViewAccess(source.constant(sharedArea, 'shared'));
  return {
    get: (cell, offset) => element(cell, offset) ?? unaligned().get(cell, offset),
    set(cell, offset, value) {
      const target = element(cell, offset);
      return target === undefined ? unaligned().set(cell, offset, value) : `${target} = ${value};`;
    },
  };
}

/** An `Inliner` that also takes pointers, and remembers them for the result's sake. */
export class CallInliner extends Inliner {
  /** The variables that hold a `Pointer`, and where in its memory C may leave pointers. */
  readonly pointers: { name: string; outOffsets: readonly number[] }[] = [];
  /** Guards that must come last, after any getter that could free or detach something. */
  readonly lastGuards: string[] = [];

  /** The short arrays of numbers that are copied in, and the lines that copy them back, which may throw a `Fault`. */
  readonly copies: { name: string; copyBack: string[] }[] = [];
  #nextCell: number = SHARED.cells;

  constructor(source: Source) {
    super(source, sharedAccess(source));
  }

  protected override encodePointer(
    type: PointerType | FunctionType,
    offset: number,
    name: string,
    sample: unknown,
  ): Encoding | undefined {
    if (sample instanceof Pointer) return this.#pointer(type, offset, name, sample);
    if (type.kind === 'function' || codeOf(sample) !== undefined || calleeOf(type) !== undefined)
      return this.#code(offset, name, sample);
    if (Array.isArray(sample)) return this.#copy(type, offset, name, sample);
    const offered = pointerIn(sample);
    if (offered !== undefined) {
      const inner = this.source.local('pointer');
      const { guards, stores } = this.#pointer(type, offset, inner, offered);
      const read = `(${inner} = ${name}?.[${this.source.constant(asPointer, 'asPointer')}]) !== undefined`;
      return { guards: [read, ...guards], locals: [inner], stores };
    }
    if (typeof sample === 'string') {
      if (textUnitOf(type.to) !== 1 || type.to.align > 1) return undefined;
      return {
        guards: [`typeof ${name} === 'string'`],
        locals: [],
        stores: [],
        operand: { kind: 'text', value: name },
      };
    }
    if (!isTypedArray(sample) || sample.length === 0) return undefined;
    const tag = sample[Symbol.toStringTag];
    const Kind = Reflect.get(globalThis, tag);
    if (!(sample instanceof Kind)) return undefined;
    const { source } = this;
    this.lastGuards.push(`${name}.length >= ${Math.max(1, Math.ceil(type.to.size / Kind.BYTES_PER_ELEMENT))}`);
    const guards = [
      `${source.constant(ArrayBuffer.isView, 'isView')}(${name})`,
      `${name} instanceof ${source.constant(Kind, tag)}`,
    ];
    return { guards, locals: [], stores: [], operand: { kind: 'array', value: name } };
  }

  /** The usual out parameter, such as `[0]`. */
  #copy({ to, const: isConst }: PointerType, offset: number, name: string, sample: unknown[]): Encoding | undefined {
    const { length } = sample;
    const cell = this.#nextCell;
    if (!NUMBERS.has(to.kind) || textUnitOf(to) !== undefined || length === 0 || length > LONGEST_COPY)
      return undefined;
    if (to.align > to.size) return undefined;
    this.#nextCell += alignUp(length * to.size, 16);
    const encoding = this.encode(makeType({ kind: 'array', element: to, length }), cell, name, sample);
    const values = sample.map((_, index) => this.decode(to, cell + index * to.size));
    if (encoding === undefined || values.includes(undefined) || this.#nextCell > SHARED.end) return undefined;
    const within = this.source.constant(inside, 'inside');
    const stores = values.map(
      (value, i) => `try { ${name}[${i}] = ${value}; } catch (error) { throw ${within}(error, ${i}); }`,
    );
    this.lastGuards.push(
      `${this.access.get('Int32', SHARED.depth)} === 0`,
      ...this.copies.map((other) => `${name} !== ${other.name}`),
    );
    this.copies.push({ name, copyBack: isConst ? [] : [`if (!Object.isFrozen(${name})) { ${stores.join(' ')} }`] });
    const address = sharedAddress + cell;
    return {
      ...encoding,
      stores: [...encoding.stores, ...this.halves(offset, `${address | 0}`, `${Math.floor(address / 2 ** 32)}`)],
    };
  }

  #pointer(type: PointerType | FunctionType, offset: number, name: string, sample: Pointer): Encoding {
    const { source } = this;
    // Reading a property first tells V8 the object's class, and then `instanceof` costs nothing.
    const guards = [`${name}?.pointee !== undefined`, `${name} instanceof ${source.constant(Pointer, 'Pointer')}`];
    if (type.kind === 'function' || calleeOf(type) !== undefined) {
      guards.push(`${name}.pointee === ${source.constant(sample.pointee, 'pointee')}`, `!${name}.block.bounded`);
    } else if (type.to.kind !== 'void') {
      const pointee = source.constant(pointeeOf(type.to), 'pointee');
      guards.push(`(${name}.pointee === ${pointee} || ${pointee}.accepts(${name}.pointee))`);
    }
    // Memory of ours that C can store pointers in takes work after the call, and so has a wrapper of its own.
    const offsets = outOffsets(type);
    if (offsets.length > 0) this.lastGuards.push(`${sample.block.bounded ? '' : '!'}${name}.block.bounded`);
    this.pointers.push({ name, outOffsets: sample.block.bounded ? offsets : [] });
    this.lastGuards.push(`${name}.block.live`);
    return { guards, locals: [], stores: this.halves(offset, `${name}.low`, `${name}.high`) };
  }

  #code(offset: number, name: string, sample: unknown): Encoding | undefined {
    const type = codeOf(sample)?.type;
    if (type === undefined) return undefined;
    const { source } = this;
    const code = source.local('code');
    const guards = [
      `(${code} = ${name}?.[${source.constant(CODE, 'CODE')}])?.type === ${source.constant(type, 'type')}`,
    ];
    this.lastGuards.push(`${code}.block.live`);
    return { guards, locals: [code], stores: [this.access.set('BigUint64', offset, `${code}.address`)] };
  }
}
