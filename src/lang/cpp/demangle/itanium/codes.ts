/** The fixed codes of the Itanium C++ ABI, with the words that c++filt has for them. */
import { codes } from '../reader.js';

export const BUILTIN_TYPES = codes({
  v: 'void',
  w: 'wchar_t',
  b: 'bool',
  c: 'char',
  a: 'signed char',
  h: 'unsigned char',
  s: 'short',
  t: 'unsigned short',
  i: 'int',
  j: 'unsigned int',
  l: 'long',
  m: 'unsigned long',
  x: 'long long',
  y: 'unsigned long long',
  n: '__int128',
  o: 'unsigned __int128',
  f: 'float',
  d: 'double',
  e: 'long double',
  g: '__float128',
  z: '...',
  Dd: 'decimal64',
  De: 'decimal128',
  Df: 'decimal32',
  Dh: 'half',
  Di: 'char32_t',
  Ds: 'char16_t',
  Du: 'char8_t',
  Dn: 'decltype(nullptr)',
});

export const QUALIFIERS = codes({ r: ' restrict', V: ' volatile', K: ' const' });
export const REFERENCE_QUALIFIERS = codes({ R: ' &', O: ' &&' });

/** The types whose literals need no cast. */
export const LITERAL_SUFFIXES = codes({ i: '', j: 'u', l: 'l', m: 'ul', x: 'll', y: 'ull' });

/** Each is a name in `std`, and its template arguments. */
export const ABBREVIATIONS = codes<[string, string]>({
  Sa: ['allocator', ''],
  Sb: ['basic_string', ''],
  Ss: ['basic_string', '<char, std::char_traits<char>, std::allocator<char> >'],
  Si: ['basic_istream', '<char, std::char_traits<char> >'],
  So: ['basic_ostream', '<char, std::char_traits<char> >'],
  Sd: ['basic_iostream', '<char, std::char_traits<char> >'],
});

export const PREFIX_OPERATORS = codes({
  ps: '+',
  ng: '-',
  ad: '&',
  de: '*',
  co: '~',
  nt: '!',
  pp: '++',
  mm: '--',
  dl: 'delete ',
  da: 'delete[] ',
  aw: 'co_await ',
  sz: 'sizeof ',
  az: 'alignof ',
  tw: 'throw ',
});

export const INFIX_OPERATORS = codes({
  pl: '+',
  mi: '-',
  ml: '*',
  dv: '/',
  rm: '%',
  an: '&',
  or: '|',
  eo: '^',
  aS: '=',
  pL: '+=',
  mI: '-=',
  mL: '*=',
  dV: '/=',
  rM: '%=',
  aN: '&=',
  oR: '|=',
  eO: '^=',
  ls: '<<',
  rs: '>>',
  lS: '<<=',
  rS: '>>=',
  eq: '==',
  ne: '!=',
  lt: '<',
  gt: '>',
  le: '<=',
  ge: '>=',
  ss: '<=>',
  aa: '&&',
  oo: '||',
  cm: ',',
  pm: '->*',
  pt: '->',
  dt: '.',
  ds: '.*',
});

export const OPERATORS = new Map([
  ...PREFIX_OPERATORS,
  ...INFIX_OPERATORS,
  ...codes({ nw: 'new', na: 'new[]', cl: '()', ix: '[]', qu: '?' }),
]);

export const CASTS = codes({ dc: 'dynamic_cast', sc: 'static_cast', cc: 'const_cast', rc: 'reinterpret_cast' });

/** The words of each special name, and what follows its code. */
export const SPECIAL_NAMES = codes<[string, 'type' | 'name' | 'encoding' | 'argument']>({
  TV: ['vtable for ', 'type'],
  TT: ['VTT for ', 'type'],
  TI: ['typeinfo for ', 'type'],
  TS: ['typeinfo name for ', 'type'],
  TF: ['typeinfo fn for ', 'type'],
  TH: ['TLS init function for ', 'name'],
  TW: ['TLS wrapper function for ', 'name'],
  TA: ['template parameter object for ', 'argument'],
  GV: ['guard variable for ', 'name'],
  GA: ['hidden alias for ', 'encoding'],
  GTt: ['transaction clone for ', 'encoding'],
  GTn: ['non-transaction clone for ', 'encoding'],
});
