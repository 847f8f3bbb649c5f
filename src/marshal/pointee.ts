/** Reading and writing through a pointer to one type. */

import { memoryAt, recentMemoryAt } from '../memory/address-space.js';
import { Area, type Memory } from '../memory/area.js';
import { FOREIGN } from '../memory/block.js';
import { Fault, mismatch } from '../memory/fault.js';
import { addressOf, displace, type Pointee, type Pointer, sizeOf } from '../memory/pointer.js';
import { StoreScope } from '../memory/store-scope.js';
import { toType } from '../signature/registry.js';
import { abridge } from '../support/describe.js';
import { didYouMean } from '../support/suggest.js';
import { pointsCompatibly } from '../types/compatible.js';
import { type Field, flatFieldsOf } from '../types/fields.js';
import { type AggregateType, type CType, isAggregate, nativeOf } from '../types/model.js';
import { arrayView } from './array-views.js';
import type { Catalog, Codec } from './codec.js';
import { type FlexiblePart, flexiblePartOf, sizeWith } from './flexible.js';
import { type ViewClass, viewClassOf } from './struct-views.js';

/** What is worked out at first use, by when a name that was only declared may have been defined. */
interface Facts {
  readonly codec: Codec;
  readonly size: number;
  readonly flexible: FlexiblePart | undefined;
  /** Whether a write is one check and then one store, with nothing to keep alive. */
  readonly simple: boolean;
}

const SIMPLE: ReadonlySet<string> = new Set(['bool', 'integer', 'float', 'enum']);

export class TypedPointee implements Pointee {
  readonly type: CType;
  hasViews: boolean;
  readonly #catalog: Catalog;
  /** The pointee that this one gives a count to, or itself. */
  readonly #base: TypedPointee;
  /** The elements in the flexible array, where an allocation stated them. */
  readonly #count: number | undefined;
  #facts: Facts | undefined;
  #number: Codec | undefined;
  #element: Pointee | undefined;
  #fields: Map<string, [Field, TypedPointee]> | undefined;
  #View: ViewClass | undefined;
  #lastAccepted: Pointee | undefined;
  #accepted: WeakSet<Pointee> | undefined;

  constructor(type: CType, catalog: Catalog, base?: TypedPointee, count?: number) {
    this.type = type;
    this.hasViews = false;
    this.#catalog = catalog;
    this.#base = base ?? this;
    this.#count = count;
  }

  withCount(count: number | undefined): TypedPointee {
    return count === undefined ? this : new TypedPointee(this.type, this.#catalog, this.#base, count);
  }

  #learn(): Facts {
    const { type } = this;
    const size = sizeOf(this);
    const flexible = flexiblePartOf(type);
    const count = this.#count;
    this.hasViews = isAggregate(type) || type.kind === 'array';
    this.#facts =
      flexible === undefined || count === undefined
        ? { codec: this.#catalog.codecOf(type), size, flexible, simple: SIMPLE.has(type.kind) }
        : {
            codec: this.#catalog.countedCodecOf(type, count),
            size: sizeWith(type, flexible, count),
            flexible,
            simple: false,
          };
    if (this.#facts.simple) this.#number = this.#facts.codec;
    return this.#facts;
  }

  /** With no stated count, a flexible array fills the rest of its block, if that has a known end. */
  #countAt(pointer: Pointer, { element, offset }: FlexiblePart): number | undefined {
    const { block } = pointer;
    if (this.#count !== undefined || !block.bounded) return this.#count;
    return Math.max(0, Math.floor((block.end - addressOf(pointer) - offset) / (element.size || 1)));
  }

  #factsAt(pointer: Pointer): Facts {
    const facts = this.#facts ?? this.#learn();
    if (facts.flexible === undefined || this.#count !== undefined) return facts;
    const counted = this.withCount(this.#countAt(pointer, facts.flexible));
    return counted.#facts ?? counted.#learn();
  }

  /** A number in C's memory is the commonest case, as in every comparator, and is kept small enough to inline. */
  load(pointer: Pointer): unknown {
    const { low, high, block } = pointer;
    const memory = this.#number !== undefined && block === FOREIGN ? recentMemoryAt(low, high) : undefined;
    const at = memory === undefined ? -1 : (low - (memory.origin | 0)) | 0;
    return at < 0 ? this.#loadChecked(pointer) : (this.#number as Codec).read(memory as Memory, at, block);
  }

  #loadChecked(pointer: Pointer): unknown {
    const { size } = this.#facts ?? this.#learn();
    if (!this.hasViews) return this.read(pointer);
    const address = addressOf(pointer);
    pointer.block.checkRange(address, size);
    if (this.type.kind === 'array') return arrayView(pointer);
    const base = this.#base;
    base.#View ??= viewClassOf(this.type as AggregateType, this.#catalog);
    const memory = memoryAt(address);
    return new base.#View(pointer, memory, (address - memory.origin) | 0);
  }

  read(pointer: Pointer): unknown {
    const { codec, size } = this.#factsAt(pointer);
    const address = addressOf(pointer);
    pointer.block.checkRange(address, size);
    const memory = memoryAt(address);
    return codec.read(memory, (address - memory.origin) | 0, pointer.block);
  }

  /** Anything but a number is converted aside first, so that a bad member leaves the memory as it was. */
  write(pointer: Pointer, value: unknown): void {
    const { codec, size, simple } = this.#factsAt(pointer);
    const { block } = pointer;
    const address = addressOf(pointer);
    block.checkRange(address, size);
    const memory = memoryAt(address);
    const at = (address - memory.origin) | 0;
    if (simple) {
      codec.write(memory, at, value, undefined as never);
      return;
    }
    const staged = new Area(Buffer.allocUnsafe(size).fill(0), address);
    const scope = new StoreScope(block);
    codec.write(staged, 0, value, scope);
    block.check();
    memory.copyIn(at, staged.bytes);
    scope.commit(block, address, size);
  }

  element(): Pointee {
    const { type } = this;
    if (type.kind !== 'array') return this;
    this.#element ??= this.#catalog.pointeeOf(type.element);
    return this.#element;
  }

  length(pointer: Pointer): number | undefined {
    const { type } = this;
    if (type.kind !== 'array') return undefined;
    return type.length ?? this.#countAt(pointer, { element: type.element, offset: 0, field: undefined });
  }

  member(pointer: Pointer, key: unknown): Pointer {
    const { flexible } = this.#facts ?? this.#learn();
    const type = nativeOf(this.type);
    if (!isAggregate(type)) throw new Fault('WRONG_TYPE', 'it does not point to a struct or union');
    if (typeof key !== 'string' && typeof key !== 'number') throw mismatch("a member's name", key);
    const base = this.#base;
    base.#fields ??= new Map(flatFieldsOf(type).map((field) => [field.key, [field, this.other(field.type)]]));
    const [field, pointee] = base.#fields.get(String(key)) ?? [];
    if (field === undefined || pointee === undefined) {
      const name = String(key);
      throw new Fault(
        'WRONG_TYPE',
        `there is no member called '${abridge(name)}'.${didYouMean(name, base.#fields.keys())}`,
      );
    }
    if (field.bitWidth !== undefined) throw new Fault('WRONG_TYPE', `'${key}' is a bitfield, which has no address`);
    return displace(
      pointer,
      field.offset,
      field.key === flexible?.field?.key ? pointee.withCount(this.#count) : pointee,
    );
  }

  other(type: unknown): TypedPointee {
    return this.#catalog.pointeeOf(toType(type)) as TypedPointee;
  }

  accepts(given: Pointee): boolean {
    return given === this || given === this.#lastAccepted || this.#compare(given);
  }

  #compare(given: Pointee): boolean {
    // A script's pointer has a pointee of another class, and a block that refuses native code.
    if (!(#base in given)) return pointsCompatibly(given.type, this.type);
    const base = given.#base;
    if (!this.#accepted?.has(base)) {
      if (!pointsCompatibly(base.type, this.type)) return false;
      this.#accepted ??= new WeakSet();
      this.#accepted.add(base);
    }
    this.#lastAccepted = given;
    return true;
  }
}
