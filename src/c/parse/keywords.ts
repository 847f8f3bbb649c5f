/** The reserved words, under all their spellings. */
import type { Target } from '../../types/target.js';
import { ATOMIC, CONST, RESTRICT, VOLATILE } from '../types.js';

export interface Keyword {
  /** Its standard spelling: `restrict` for `__restrict__`. */
  readonly word: string;
  /** `ignored` is for qualifiers that mean nothing on our targets. All up to `attribute` can begin a type name. */
  readonly role: 'type' | 'qualifier' | 'ignored' | 'attribute' | 'storage' | 'function' | 'alignment' | 'other';
  /** Older code, or code for another compiler, may declare it as a name. It is then no keyword in that scope. */
  readonly soft: boolean;
}

type Table = Partial<Record<Keyword['role'], string>>;

// Each entry is a word with any other spellings, between slashes. A `?` marks a spelling as soft.
const EVERYWHERE: Table = {
  type:
    'void char short int long float double signed/__signed/__signed__ unsigned _Bool/?bool struct union enum ' +
    '_Complex/__complex/__complex__ __int128/__int128__ __auto_type typeof/__typeof/__typeof__ ' +
    '?typeof_unqual/__typeof_unqual/__typeof_unqual__ ?_Float16/?__fp16 ?_Float32 ?_Float64 ?_Float128/?__float128 ' +
    '?_Float32x ?_Float64x ?__float80 ?__bf16 _Decimal32 _Decimal64 _Decimal128 ' +
    '?__int8/?_int8 ?__int16/?_int16 ?__int32/?_int32 ?__int64/?_int64',
  qualifier: 'const/__const/__const__ volatile/__volatile/__volatile__ restrict/__restrict/__restrict__ _Atomic',
  ignored:
    '?_Nullable ?_Nonnull ?_Null_unspecified ?_Nullable_result ?__unaligned ?__ptr64 ?__w64 ?__sptr ?__uptr ' +
    '__seg_fs __seg_gs',
  attribute:
    '__attribute__/__attribute ?__declspec ?__cdecl/?_cdecl ?__stdcall/?_stdcall ?__fastcall/?_fastcall ' +
    '?__thiscall ?__vectorcall',
  storage: 'typedef extern static auto register _Thread_local/__thread/?thread_local ?constexpr',
  function: 'inline/__inline/__inline__/?__forceinline _Noreturn',
  alignment: '_Alignas/?alignas',
  other:
    'if else while do for switch case default break continue return goto sizeof _Generic __label__ __extension__ ' +
    '_Alignof/__alignof/__alignof__/?alignof _Static_assert/?static_assert asm/__asm/__asm__ ' +
    '__real__/__real __imag__/__imag ?true ?false ?nullptr',
};

/** Outside Windows, a word with one underscore and a small letter is the program's to use. */
const WINDOWS_ONLY = /^_[a-z]/;

/** Making the table takes several times as long as parsing a prototype. */
const tables = new WeakMap<Target, ReadonlyMap<string, Keyword>>();

export function keywordsFor(target: Target): ReadonlyMap<string, Keyword> {
  const table = tables.get(target) ?? makeTable(target);
  tables.set(target, table);
  return table;
}

function makeTable(target: Target): Map<string, Keyword> {
  const keywords = new Map<string, Keyword>();
  for (const [role, entries] of Object.entries(EVERYWHERE) as [Keyword['role'], string][]) {
    for (const entry of entries.split(' ')) {
      let word: string | undefined;
      for (const marked of entry.split('/')) {
        const soft = marked[0] === '?';
        const spelling = soft ? marked.slice(1) : marked;
        word ??= spelling;
        if (!soft || target.os === 'win32' || !WINDOWS_ONLY.test(spelling))
          keywords.set(spelling, { word, role, soft });
      }
    }
  }
  return keywords;
}

export function qualifierBit(word: string): number {
  return word === 'const' ? CONST : word === 'volatile' ? VOLATILE : word === 'restrict' ? RESTRICT : ATOMIC;
}
