/** The types that have a keyword. */
import { makeType, pointerTo } from './construct.js';
import type { CType, FloatKeyword, IntegerKeyword } from './model.js';
import { HOST } from './target.js';

const signed = (keyword: IntegerKeyword) => makeType({ kind: 'integer', keyword, signed: true });
const unsigned = (keyword: IntegerKeyword) => makeType({ kind: 'integer', keyword, signed: false });
const floating = (keyword: FloatKeyword) => makeType({ kind: 'float', keyword });
const vector = (length: number, element: CType) => makeType({ kind: 'vector', element, length });
const text = (to: CType) => makeType({ kind: 'pointer', to, const: false, readsAs: 'string' });

const distinct = {
  void: makeType({ kind: 'void' }),
  bool: makeType({ kind: 'bool' }),
  char: (HOST.charSigned ? signed : unsigned)('char'),
  sint8: signed('sint8'),
  uint8: unsigned('uint8'),
  sint16: signed('sint16'),
  uint16: unsigned('uint16'),
  sint32: signed('sint32'),
  uint32: unsigned('uint32'),
  sint64: signed('sint64'),
  uint64: unsigned('uint64'),
  sint128: signed('sint128'),
  uint128: unsigned('uint128'),
  long: signed('long'),
  ulong: unsigned('ulong'),
  longlong: signed('longlong'),
  ulonglong: unsigned('ulonglong'),
  size_t: unsigned('size_t'),
  ssize_t: signed('ssize_t'),
  ptrdiff_t: signed('ptrdiff_t'),
  wchar_t: (HOST.wcharSigned ? signed : unsigned)('wchar_t'),
  char8_t: unsigned('char8_t'),
  char16_t: unsigned('char16_t'),
  char32_t: unsigned('char32_t'),
  float16: floating('float16'),
  float: floating('float'),
  double: floating('double'),
  longdouble: floating('longdouble'),
};

const string = pointerTo(distinct.char);

export const PRIMITIVES = {
  ...distinct,
  int8: distinct.sint8,
  uchar: distinct.uint8,
  int16: distinct.sint16,
  short: distinct.sint16,
  ushort: distinct.uint16,
  int32: distinct.sint32,
  int: distinct.sint32,
  uint: distinct.uint32,
  int64: distinct.sint64,
  int128: distinct.sint128,
  float32: distinct.float,
  float64: distinct.double,
  m256: vector(8, distinct.float),
  m256d: vector(4, distinct.double),
  m512: vector(16, distinct.float),
  m512d: vector(8, distinct.double),
  m512i: vector(8, distinct.sint64),
  string,
  wstring: text(distinct.wchar_t),
  utf16: text(distinct.char16_t),
  strings: makeType({ kind: 'pointer', to: string, const: false, readsAs: 'strings' }),
  // On System V a `va_list` is an array of one struct, so as a parameter it is a pointer to that struct.
  va_list: makeType({
    kind: 'pointer',
    to: makeType({ kind: 'opaque', tag: '__va_list_tag' }),
    const: false,
    readsAs: 'va_list',
  }),
} as const;

export const KEYWORDS: ReadonlyMap<string, CType> = new Map(Object.entries(PRIMITIVES));

export const VOID_POINTER = pointerTo(distinct.void);

/** Most pointers in signatures are these. One object for each lets all share what is worked out from it. */
export const PRIMITIVE_POINTERS: ReadonlyMap<CType, CType> = new Map<CType, CType>([
  ...Object.values(distinct).map((to) => [to, pointerTo(to)] as const),
  [distinct.char, string],
  [distinct.void, VOID_POINTER],
]);
