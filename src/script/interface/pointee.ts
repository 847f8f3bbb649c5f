/** Reading and writing through a pointer to one type, in a script's memory. */
import { arrayView } from '../../marshal/array-views.js';
import type { Codec } from '../../marshal/codec.js';
import { flexiblePartOf, sizeWith } from '../../marshal/flexible.js';
import { fieldCodec } from '../../marshal/members.js';
import { Area } from '../../memory/area.js';
import { Fault, inside, mismatch } from '../../memory/fault.js';
import { LiveView, VIEWED } from '../../memory/live-view.js';
import { blame, type Pointee, sizeOf } from '../../memory/pointer.js';
import { abridge } from '../../support/describe.js';
import { didYouMean } from '../../support/suggest.js';
import { pointsCompatibly } from '../../types/compatible.js';
import { type Field, flatFieldsOf } from '../../types/fields.js';
import { type CType, isAggregate, nativeOf } from '../../types/model.js';
import type { ScriptPointee, ScriptPointer } from './pointer.js';
import type { Space } from './space.js';
import { Transfer, zeroed } from './transfer.js';

type ViewClass = new (pointer: ScriptPointer) => LiveView;

/** To write one is one check and then one store, with no use for a scope. */
const NUMBERS: ReadonlySet<string> = new Set(['bool', 'integer', 'float', 'enum']);

/** Node prints a view as its contents. */
const PRINTING: PropertyDescriptorMap = {
  [Symbol.for('nodejs.util.inspect.custom')]: {
    value(this: LiveView): unknown {
      const pointer = this[VIEWED] as ScriptPointer;
      return pointer.bounds.live ? pointer.read() : pointer;
    },
  },
};

export class TypedScriptPointee implements ScriptPointee {
  readonly space: Space;
  readonly type: CType;
  /** A pointer keeps no view, since its block is never live. */
  readonly hasViews = false;
  readonly #accepted = new WeakSet<Pointee>();
  #fields: Map<string, Field> | undefined;
  #View: ViewClass | undefined;

  constructor(type: CType, space: Space) {
    this.type = type;
    this.space = space;
  }

  /** A flexible array fills the rest of its object, if that has a known end. */
  #countAt({ bounds, place }: ScriptPointer): number | undefined {
    const flexible = flexiblePartOf(this.type);
    if (flexible === undefined || !bounds.bounded) return undefined;
    return Math.max(0, Math.floor((bounds.end - place - flexible.offset) / (flexible.element.size || 1)));
  }

  #extentAt(pointer: ScriptPointer): [Codec, size: number] {
    const { type, space } = this;
    const size = sizeOf(this);
    const flexible = flexiblePartOf(type);
    const count = flexible && this.#countAt(pointer);
    if (flexible === undefined || count === undefined) return [space.catalog.codecOf(type), size];
    return [space.catalog.countedCodecOf(type, count), sizeWith(type, flexible, count)];
  }

  load(pointer: ScriptPointer): unknown {
    const { type } = this;
    if (type.kind !== 'array' && !isAggregate(type)) return this.read(pointer);
    pointer.locate(type.size);
    if (type.kind === 'array') return Object.defineProperties(arrayView(pointer), PRINTING);
    this.#View ??= viewClassOf(this.#fieldsByKey().values(), this.space);
    return new this.#View(pointer);
  }

  read(pointer: ScriptPointer): unknown {
    const [codec, size] = this.#extentAt(pointer);
    return codec.read(this.space.memory.area, pointer.locate(size), pointer.bounds);
  }

  write(pointer: ScriptPointer, value: unknown): void {
    const [codec, size] = this.#extentAt(pointer);
    const at = pointer.locate(size);
    if (NUMBERS.has(this.type.kind)) {
      codec.write(this.space.memory.area, at, value, undefined as never);
      return;
    }
    // It is converted aside, so that a bad member leaves the memory as it was, and because memory may grow meanwhile.
    const staged = new Area(zeroed(size), pointer.place);
    Transfer.lasting(this.space, (scope) => codec.write(staged, 0, value, scope));
    this.space.memory.area.copyIn(pointer.locate(size), staged.bytes);
  }

  element(): ScriptPointee {
    return this.type.kind === 'array' ? this.other(this.type.element) : this;
  }

  length(pointer: ScriptPointer): number | undefined {
    return this.type.kind === 'array' ? (this.type.length ?? this.#countAt(pointer)) : undefined;
  }

  #fieldsByKey(): Map<string, Field> {
    if (this.#fields !== undefined) return this.#fields;
    const type = nativeOf(this.type);
    if (!isAggregate(type)) throw new Fault('WRONG_TYPE', 'it does not point to a struct or union');
    // That checks the layout.
    this.space.catalog.codecOf(type);
    this.#fields = new Map(flatFieldsOf(type).map((field) => [field.key, field]));
    return this.#fields;
  }

  member(pointer: ScriptPointer, key: unknown): ScriptPointer {
    const fields = this.#fieldsByKey();
    if (typeof key !== 'string' && typeof key !== 'number') throw mismatch("a member's name", key);
    const name = String(key);
    const field = fields.get(name);
    if (field === undefined) {
      throw new Fault('WRONG_TYPE', `there is no member called '${abridge(name)}'.${didYouMean(name, fields.keys())}`);
    }
    if (field.bitWidth !== undefined) throw new Fault('WRONG_TYPE', `'${key}' is a bitfield, which has no address`);
    return pointer.displaced(field.offset, this.other(field.type));
  }

  other(type: unknown): ScriptPointee {
    return this.space.catalog.pointeeOf(this.space.toType(type));
  }

  accepts(given: Pointee): boolean {
    if (given === this || this.#accepted.has(given)) return true;
    if (!pointsCompatibly(given.type, this.type)) return false;
    this.#accepted.add(given);
    return true;
  }
}

interface Accessors {
  get(pointer: ScriptPointer): unknown;
  set(pointer: ScriptPointer, value: unknown): void;
}

function memberAccessors({ offset, type }: Field, { catalog }: Space): Accessors {
  const pointee = catalog.pointeeOf(type);
  return {
    get: (pointer) => pointee.load(pointer.displaced(offset, pointee)),
    set: (pointer, value) => pointee.write(pointer.displaced(offset, pointee), value),
  };
}

function bitfieldAccessors(field: Field, space: Space): Accessors {
  const codec = fieldCodec(field, space.catalog);
  const locate = (pointer: ScriptPointer): number => pointer.locate(pointer.type.size) + field.offset;
  return {
    get: (pointer) => codec.read(space.memory.area, locate(pointer), pointer.bounds),
    set: (pointer, value) =>
      Transfer.lasting(space, (scope) => codec.write(space.memory.area, locate(pointer), value, scope)),
  };
}

function viewClassOf(fields: Iterable<Field>, space: Space): ViewClass {
  class View extends LiveView {}
  Object.defineProperties(View.prototype, PRINTING);
  for (const field of fields) {
    const { get, set } = (field.bitWidth === undefined ? memberAccessors : bitfieldAccessors)(field, space);
    Object.defineProperty(View.prototype, field.key, {
      enumerable: true,
      get(this: LiveView): unknown {
        try {
          return get(this[VIEWED] as ScriptPointer);
        } catch (error) {
          throw blame(inside(error, field.key), this[VIEWED], 'read');
        }
      },
      set(this: LiveView, value: unknown): void {
        try {
          set(this[VIEWED] as ScriptPointer, value);
        } catch (error) {
          throw blame(inside(error, field.key), this[VIEWED], 'write');
        }
      },
    });
  }
  return View;
}
