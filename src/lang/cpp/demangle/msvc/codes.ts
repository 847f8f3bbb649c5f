/** The fixed codes of MSVC's symbols, with the words that llvm-undname has for them. */
import { codes } from '../reader.js';

export const BUILTIN_TYPES = codes({
  X: 'void',
  C: 'signed char',
  D: 'char',
  E: 'unsigned char',
  F: 'short',
  G: 'unsigned short',
  H: 'int',
  I: 'unsigned int',
  J: 'long',
  K: 'unsigned long',
  M: 'float',
  N: 'double',
  O: 'long double',
  _J: '__int64',
  _K: 'unsigned __int64',
  _L: '__int128',
  _M: 'unsigned __int128',
  _N: 'bool',
  _Q: 'char8_t',
  _S: 'char16_t',
  _U: 'char32_t',
  _W: 'wchar_t',
  _P: 'auto',
  _T: 'decltype(auto)',
  $$T: 'std::nullptr_t',
});

export const TAGS = codes({ T: 'union', U: 'struct', V: 'class', W4: 'enum' });

/** The sign of each pointer or reference, and its own qualifiers. */
export const POINTERS = codes<[string, string[]]>({
  P: ['*', []],
  Q: ['*', ['const']],
  R: ['*', ['volatile']],
  S: ['*', ['const', 'volatile']],
  A: ['&', []],
  $$Q: ['&&', []],
});

export const QUALIFIERS = codes<string[]>({ A: [], B: ['const'], C: ['volatile'], D: ['const', 'volatile'] });
/** The name of a class follows these. */
export const MEMBER_QUALIFIERS = codes<string[]>({ Q: [], R: ['const'], S: ['volatile'], T: ['const', 'volatile'] });
export const REFERENCE_QUALIFIERS = codes({ G: '&', H: '&&' });

export const CONVENTIONS = codes({
  A: '__cdecl',
  B: '__cdecl',
  C: '__pascal',
  D: '__pascal',
  E: '__thiscall',
  F: '__thiscall',
  G: '__stdcall',
  H: '__stdcall',
  I: '__fastcall',
  J: '__fastcall',
  M: '__clrcall',
  N: '__clrcall',
  Q: '__vectorcall',
  w: '__regcall',
});

export const ACCESS = ['private: ', 'protected: ', 'public: '];

export const OPERATORS = codes({
  2: ' new',
  3: ' delete',
  4: '=',
  5: '>>',
  6: '<<',
  7: '!',
  8: '==',
  9: '!=',
  A: '[]',
  C: '->',
  D: '*',
  E: '++',
  F: '--',
  G: '-',
  H: '+',
  I: '&',
  J: '->*',
  K: '/',
  L: '%',
  M: '<',
  N: '<=',
  O: '>',
  P: '>=',
  Q: ',',
  R: '()',
  S: '~',
  T: '^',
  U: '|',
  V: '&&',
  W: '||',
  X: '*=',
  Y: '+=',
  Z: '-=',
  _0: '/=',
  _1: '%=',
  _2: '>>=',
  _3: '<<=',
  _4: '&=',
  _5: '|=',
  _6: '^=',
  _U: ' new[]',
  _V: ' delete[]',
  __L: ' co_await',
  __M: '<=>',
});

/** What the compiler makes for a class. */
export const GENERATED = codes({
  _7: 'vftable',
  _8: 'vbtable',
  _9: 'vcall',
  _B: 'local static guard',
  _D: 'vbase dtor',
  _E: 'vector deleting dtor',
  _F: 'default ctor closure',
  _G: 'scalar deleting dtor',
  _H: 'vector ctor iterator',
  _I: 'vector dtor iterator',
  _J: 'vector vbase ctor iterator',
  _K: 'virtual displacement map',
  _L: 'eh vector ctor iterator',
  _M: 'eh vector dtor iterator',
  _N: 'eh vector vbase ctor iterator',
  _O: 'copy ctor closure',
  _S: 'local vftable',
  _T: 'local vftable ctor closure',
  _R2: 'RTTI Base Class Array',
  _R3: 'RTTI Class Hierarchy Descriptor',
  _R4: 'RTTI Complete Object Locator',
  __J: 'local static thread guard',
});

/** How many offsets a pointer to a member has as a template argument, and whether a function comes before them. */
export const MEMBER_POINTERS = codes<[number, boolean]>({
  F: [2, false],
  G: [3, false],
  H: [1, true],
  I: [2, true],
  J: [3, true],
});
