/** Fortran's types and kinds, as gfortran stores them. */
import { readQuad, writeQuad } from '../../marshal/floats.js';
import { Area } from '../../memory/area.js';
import { mismatch } from '../../memory/fault.js';
import { t } from '../../signature/builders.js';
import type { CType } from '../../types/model.js';
import { PRIMITIVES as P, VOID_POINTER } from '../../types/primitives.js';
import { HOST } from '../../types/target.js';
import { type Category, type Element, Refusal } from './model.js';

const X87 = HOST.longDouble === 'x87';
const LONG_DOUBLE = X87 ? 10 : P.longdouble.size;

/** The kinds that iso_fortran_env and iso_c_binding name. */
export const NAMED_KINDS: ReadonlyMap<string, number> = new Map([
  ...[8, 16, 32, 64, 128].flatMap((bits) =>
    [
      'int#',
      'uint#',
      'real#',
      'logical#',
      'c_int#_t',
      'c_uint#_t',
      'c_int_least#_t',
      'c_float#',
      'c_float#_complex',
    ].map((name) => [name.replace('#', `${bits}`), bits / 8] as const),
  ),
  ...Object.entries({
    ...{ c_char: 1, c_signed_char: 1, c_unsigned_char: 1, c_bool: 1, c_short: 2, c_unsigned_short: 2 },
    ...{ c_int: 4, c_unsigned: 4, c_long: P.long.size, c_unsigned_long: P.long.size },
    ...{ c_long_long: 8, c_unsigned_long_long: 8, c_size_t: 8, c_intptr_t: 8, c_ptrdiff_t: 8, c_intmax_t: 8 },
    ...{ c_float: 4, c_double: 8, c_long_double: LONG_DOUBLE },
    ...{ c_float_complex: 4, c_double_complex: 8, c_long_double_complex: LONG_DOUBLE },
  }),
]);

const logical = (base: CType): CType =>
  t.custom(base, {
    toNative(value: unknown): number {
      if (typeof value !== 'boolean') throw mismatch('a boolean', value);
      return Number(value);
    },
    fromNative: Boolean,
  });

/** C's `__float128`, which travels as a vector does, but on Windows as a struct. */
function quad(): CType {
  const base = HOST.os === 'win32' ? t.struct({ bytes: t.array(P.uint8, 16) }) : t.vector(P.uint8, 16);
  const area = new Area(Buffer.alloc(16), 0);
  return t.custom(base, {
    toNative(value: unknown): unknown {
      if (typeof value !== 'number') throw mismatch('a number', value);
      writeQuad(area, 0, value);
      return base.kind === 'struct' ? { bytes: [...area.bytes] } : [...area.bytes];
    },
    fromNative(value: unknown): number {
      area.bytes.set(Array.isArray(value) ? value : (value as { bytes: number[] }).bytes);
      return readQuad(area, 0);
    },
  });
}

const REAL: Record<number, CType> = {
  4: P.float,
  8: P.double,
  ...Object.fromEntries(X87 ? [[10, P.longdouble]] : []),
  16: LONG_DOUBLE === 16 ? P.longdouble : quad(),
};
const complex = (part: CType): CType => (part.kind === 'float' ? t.complex(part) : t.struct({ re: part, im: part }));

const TYPES: Record<Category, Record<number, CType>> = {
  integer: { 1: P.int8, 2: P.int16, 4: P.int32, 8: P.int64, 16: P.int128 },
  unsigned: { 1: P.uint8, 2: P.uint16, 4: P.uint32, 8: P.uint64, 16: P.uint128 },
  logical: { 1: P.bool, 2: logical(P.int16), 4: logical(P.int32), 8: logical(P.int64), 16: logical(P.int128) },
  real: REAL,
  complex: Object.fromEntries(Object.entries(REAL).map(([kind, part]) => [kind, complex(part)])),
  character: { 1: P.char, 4: P.char32_t },
  address: { 8: VOID_POINTER },
  derived: { 0: P.void },
};

export function elementOf(category: Category, kind: number, length?: Element['length']): Element {
  const type = TYPES[category][kind];
  if (type !== undefined) return { category, kind, type, length };
  const kinds = Object.keys(TYPES[category]).join(', ');
  throw new Refusal('INVALID_TYPE', `${category} has no kind ${kind} on ${HOST.name}. Its kinds are ${kinds}`);
}

export function spell({ category, kind }: Element): string {
  return category === 'derived' ? 'a derived type' : category === 'address' ? 'type(c_ptr)' : `${category}(${kind})`;
}
