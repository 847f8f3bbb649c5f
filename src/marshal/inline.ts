/**
 * Conversions as source text, for code that V8 compiles into its callers. They cover the common values only: a guard
 * says whether a value is one of those, and whatever fails it goes to the codec, which alone words the errors.
 */
import type { OperandKind } from '../kernel/fast.js';
import { fieldsOf } from '../types/fields.js';
import { isPositional } from '../types/layout.js';
import type { BoolType, CType, FunctionType, IntegerType, PointerType } from '../types/model.js';
import type { Catalog } from './codec.js';
import { fromHalf, toHalf } from './floats.js';
import { acceptedRange, isSize, readSize, readsAsBigint } from './integers.js';
import { readPointer, readString } from './pointers.js';
import { quote, type Source } from './source.js';
import { complexAsStruct } from './structs.js';

export type Cell = `${'Int' | 'Uint'}${8 | 16 | 32}` | `Big${'Int' | 'Uint'}64` | `Float${32 | 64}`;

/** How generated code reaches some memory. */
export interface Access {
  get(cell: Cell, offset: number): string;
  set(cell: Cell, offset: number, value: string): string;
}

export function dataViewAccess(view: string, base?: string): Access {
  const at = (offset: number): string =>
    base === undefined ? `${offset}` : offset === 0 ? base : `${base} + ${offset}`;
  return {
    get: (cell, offset) => `${view}.get${cell}(${at(offset)}, true)`,
    set: (cell, offset, value) => `${view}.set${cell}(${at(offset)}, ${value}, true);`,
  };
}

/** How generated code finds the block of a pointer that it reads: a `Reader`, and the address at an offset. */
export interface Owners {
  readonly catalog: Catalog;
  readonly reader: string;
  slot(offset: number): string;
}

/** How one form of value is checked and stored. */
export interface Encoding {
  /** Conditions to test in order. They may assign the `locals`, so that each member is read once. */
  readonly guards: readonly string[];
  readonly locals: readonly string[];
  readonly stores: readonly string[];
  /** The same value for V8 to pass in a register, instead of the stores. */
  readonly operand?: { readonly kind: OperandKind; readonly value: string };
}

/** Beyond this, unrolled code is too large to be worth inlining. */
const MOST_LEAVES = 48;

const integerCell = ({ signed, size }: IntegerType): Cell =>
  `${size === 8 ? 'Big' : ''}${signed ? 'Int' : 'Uint'}${size * 8}` as Cell;

interface Part {
  readonly key: string;
  readonly type: CType;
  readonly offset: number;
}

/** The members or elements of a type that is laid out plainly enough to unroll, and whether its value is an array. */
function partsOf(type: CType): { parts: Part[]; isList: boolean } | undefined {
  if (type.kind === 'complex') return partsOf(complexAsStruct(type));
  if (type.kind === 'array' || type.kind === 'vector') {
    const { element, length = Number.POSITIVE_INFINITY } = type;
    if (length > MOST_LEAVES) return undefined;
    return {
      parts: Array.from({ length }, (_, i) => ({ key: `${i}`, type: element, offset: i * element.size })),
      isList: true,
    };
  }
  if (type.kind !== 'struct') return undefined;
  const parts = fieldsOf(type);
  const plain = parts.every(
    ({ merged, bitWidth, key }) => !merged && bitWidth === undefined && !(key in Object.prototype),
  );
  return plain ? { parts, isList: isPositional(type) } : undefined;
}

/** Whether reading it makes just a `Pointer` or a string. */
export function isPlainPointer(type: PointerType): boolean {
  return (type.readsAs === 'pointer' || type.readsAs === 'string') && type.to.kind !== 'function' && !type.release;
}

export class Inliner {
  readonly source: Source;
  readonly access: Access;
  owners: Owners | undefined;
  #leaves = 0;
  /** Whether any code that `decode` has written may throw a `Fault`. */
  mayFail = false;

  constructor(source: Source, access: Access, owners?: Owners) {
    this.owners = owners;
    this.source = source;
    this.access = access;
  }

  /** The code for values of `type` that are like `sample`, held in the variable `name`. */
  encode(type: CType, offset: number, name: string, sample: unknown): Encoding | undefined {
    if (++this.#leaves > MOST_LEAVES) return undefined;
    switch (type.kind) {
      case 'bool':
        return typeof sample === 'boolean'
          ? this.#word([`typeof ${name} === 'boolean'`], 'Uint8', offset, `${name} ? 1 : 0`)
          : undefined;
      case 'integer':
        return this.#integer(type, offset, name, sample);
      case 'enum': {
        if (typeof sample !== 'string') return this.#integer(type.base as IntegerType, offset, name, sample);
        const number = this.source.local('member');
        const members = this.source.constant(new Map(Object.entries(type.values)), 'members');
        const widest = Object.values(type.values).find((value) => value !== (value | 0)) ?? 0;
        const inner = this.#integer(type.base as IntegerType, offset, number, widest);
        const found = `(${number} = ${members}.get(${name})) !== undefined`;
        return inner && { ...inner, locals: [number], guards: [found, ...inner.guards] };
      }
      case 'float':
        return typeof sample === 'number' ? this.#float(type.size, offset, name) : undefined;
      case 'pointer':
      case 'function':
        if (sample === null) return { guards: [`${name} === null`], locals: [], stores: this.halves(offset, '0', '0') };
        return this.encodePointer(type, offset, name, sample);
      default:
        return this.#aggregate(type, offset, name, sample);
    }
  }

  /** Storing a pointer takes someone to keep its target alive, which only a call does without a `Scope`. */
  protected encodePointer(
    _type: PointerType | FunctionType,
    _offset: number,
    _name: string,
    _sample: unknown,
  ): Encoding | undefined {
    return undefined;
  }

  protected halves(offset: number, low: string, high: string): string[] {
    return [this.access.set('Int32', offset, low), this.access.set('Int32', offset + 4, high)];
  }

  #word(guards: string[], cell: Cell, offset: number, value: string): Encoding {
    return { guards, locals: [], stores: [this.access.set(cell, offset, value)], operand: { kind: 'int32', value } };
  }

  #float(size: number, offset: number, name: string): Encoding | undefined {
    const guards = [`typeof ${name} === 'number'`];
    if (size > 8) return undefined;
    if (size === 2) {
      return {
        guards,
        locals: [],
        stores: [this.access.set('Uint16', offset, `${this.source.constant(toHalf, 'toHalf')}(${name})`)],
      };
    }
    const stores = [this.access.set(size === 4 ? 'Float32' : 'Float64', offset, name)];
    return { guards, locals: [], stores, operand: { kind: size === 4 ? 'float32' : 'float64', value: name } };
  }

  #integer(type: IntegerType | BoolType, offset: number, name: string, sample: unknown): Encoding | undefined {
    if (type.kind === 'bool' || type.size > 8) return undefined;
    const { size, signed } = type;
    if (size <= 4 && typeof sample === 'number') {
      const spare = 32 - size * 8;
      const wrapped =
        size === 4
          ? `${name} ${signed ? '|' : '>>>'} 0`
          : signed
            ? `${name} << ${spare} >> ${spare}`
            : `${name} & ${2 ** (size * 8) - 1}`;
      return this.#word(
        [`typeof ${name} === 'number'`, `(${wrapped}) === ${name}`],
        integerCell(type),
        offset,
        `${name} | 0`,
      );
    }
    if (size === 8 && typeof sample === 'bigint') {
      const guards = [
        `typeof ${name} === 'bigint'`,
        `BigInt.${signed ? 'asIntN' : 'asUintN'}(64, ${name}) === ${name}`,
      ];
      return { guards, locals: [], stores: [this.access.set(integerCell(type), offset, name)] };
    }
    if (size < 8 || typeof sample !== 'number') return undefined;
    const least = acceptedRange(type)[0] < 0n ? [] : [`${name} >= 0`];
    if (sample === (sample | 0)) {
      const guards = [`typeof ${name} === 'number'`, `(${name} | 0) === ${name}`, ...least];
      return { guards, locals: [], stores: this.halves(offset, name, `${name} >> 31`) };
    }
    const guards = [`Number.isSafeInteger(${name})`, ...least];
    return { guards, locals: [], stores: this.halves(offset, `${name} | 0`, `Math.floor(${name} / ${2 ** 32})`) };
  }

  #aggregate(type: CType, offset: number, name: string, sample: unknown): Encoding | undefined {
    const layout = partsOf(type);
    if (layout === undefined || typeof sample !== 'object' || sample === null) return undefined;
    if (layout.isList ? !Array.isArray(sample) : Symbol.toStringTag in sample) return undefined;
    const guards = layout.isList
      ? [`Array.isArray(${name})`, `${name}.length === ${layout.parts.length}`]
      : [`typeof ${name} === 'object'`, `${name} !== null`];
    const locals: string[] = [];
    const stores: string[] = [];
    for (const { key, type: member, offset: inner } of layout.parts) {
      const local = this.source.local('v');
      // A member's value is looked up without running a getter, which the user would see as an extra read.
      const own = Object.getOwnPropertyDescriptor(sample, key);
      const encoding = this.encode(member, offset + inner, local, own?.value ?? (own && 'value' in own ? null : 0));
      if (encoding === undefined || !(key in sample) || encoding.stores.length === 0) return undefined;
      const read = `${local} = ${name}[${layout.isList ? key : quote(key)}]`;
      const [first = 'true', ...rest] = encoding.guards;
      guards.push(`(${read}, ${first})`, ...rest);
      locals.push(local, ...encoding.locals);
      stores.push(...encoding.stores);
    }
    return { guards, locals, stores };
  }

  /** An expression for the value of `type` at `offset`. */
  decode(type: CType, offset: number, budget = { leaves: MOST_LEAVES }): string | undefined {
    const { access, source } = this;
    if (--budget.leaves < 0) return undefined;
    switch (type.kind) {
      case 'void':
        return 'undefined';
      case 'bool':
        return `${access.get('Uint8', offset)} !== 0`;
      case 'enum':
        return type.base.kind === 'integer' && type.size <= 4 ? access.get(integerCell(type.base), offset) : undefined;
      case 'integer': {
        if (type.size > 8) return undefined;
        if (isSize(type)) {
          this.mayFail = true;
          return `${source.constant(readSize, 'readSize')}(${access.get('Int32', offset)}, ${access.get('Int32', offset + 4)})`;
        }
        const value = access.get(integerCell(type), offset);
        return readsAsBigint(type) && type.size < 8 ? `BigInt(${value})` : value;
      }
      case 'float':
        if (type.size === 2) return `${source.constant(fromHalf, 'fromHalf')}(${access.get('Uint16', offset)})`;
        return type.size > 8 ? undefined : access.get(type.size === 4 ? 'Float32' : 'Float64', offset);
      case 'pointer':
        return this.#decodePointer(type, offset);
      default: {
        const layout = partsOf(type);
        const values = layout?.parts.map((part) => this.decode(part.type, offset + part.offset, budget));
        if (layout === undefined || values === undefined || values.includes(undefined)) return undefined;
        if (layout.isList) return `[${values.join(', ')}]`;
        return `{ ${layout.parts.map(({ key }, index) => `${quote(key)}: ${values[index]}`).join(', ')} }`;
      }
    }
  }

  #decodePointer(type: PointerType, offset: number): string | undefined {
    const { access, source, owners } = this;
    if (owners === undefined || !isPlainPointer(type)) return undefined;
    const start = `${access.get('Int32', offset)}, ${access.get('Int32', offset + 4)}, ${owners.reader}, ${owners.slot(offset)}`;
    if (type.readsAs === 'string') {
      this.mayFail = true;
      return `${source.constant(readString, 'readString')}(${start}, ${type.to.size})`;
    }
    return `${source.constant(readPointer, 'readPointer')}(${start}, ${source.constant(owners.catalog.pointeeOf(type.to), 'pointee')})`;
  }
}
