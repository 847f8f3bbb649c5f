/**
 * The types of the functions that the compiler knows without a declaration. Each is a letter for the result and one
 * for each parameter, then `.` if it is variadic. A `*` makes a pointer to what precedes it.
 *
 *   v void    b bool    c char    k const char    n const void    a va_list    z size_t    j intmax_t
 *   i int     l long    q long long, and in capitals the unsigned ones      2 4 8 6  uint16_t to unsigned __int128
 *   f float   d double  e long double    T the type that the name or first argument chooses    C complex T
 */
import { complexOf, decayed, functionOf, integerOfSize, pointerTo, qualified } from '../basic-types.js';
import { type Callable, CONST, type FloatingName, type Type, VOLATILE } from '../types.js';
import type { Parser } from './state.js';

type Table = Readonly<Record<string, string>>;

/** Functions of the C library, which `__builtin_` may precede. */
export const LIBRARY: Table = {
  v: 'abort',
  vi: 'exit _exit _Exit',
  'vv*': 'free',
  'v*z': 'malloc',
  'v*zz': 'calloc aligned_alloc',
  'v*v*z': 'realloc',
  'v*v*n*z': 'memcpy memmove mempcpy',
  'v*v*iz': 'memset',
  'v*n*iz': 'memchr',
  'in*n*z': 'memcmp bcmp',
  'vv*z': 'bzero',
  'vn*v*z': 'bcopy',
  'zk*': 'strlen',
  'zk*z': 'strnlen',
  'zk*k*': 'strspn strcspn',
  'c*k*': 'strdup',
  'c*k*z': 'strndup',
  'c*c*k*': 'strcpy stpcpy strcat',
  'c*c*k*z': 'strncpy stpncpy strncat __strcpy_chk __stpcpy_chk __strcat_chk',
  'c*k*i': 'strchr strrchr index rindex',
  'c*k*k*': 'strstr strpbrk',
  'ik*k*': 'strcmp strcasecmp',
  'ik*k*z': 'strncmp strncasecmp',
  ii: 'abs putchar tolower toupper isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit',
  ll: 'labs',
  qq: 'llabs',
  jj: 'imaxabs',
  'ik*': 'puts',
  'ik*v*': 'fputs',
  'iiv*': 'fputc putc',
  'zn*zzv*': 'fwrite',
  'ik*.': 'printf scanf',
  'iv*k*.': 'fprintf fscanf',
  'ic*k*.': 'sprintf',
  'ik*k*.': 'sscanf',
  'ic*zk*.': 'snprintf',
  'ik*a': 'vprintf vscanf',
  'iv*k*a': 'vfprintf vfscanf',
  'ic*k*a': 'vsprintf',
  'ik*k*a': 'vsscanf',
  'ic*zk*a': 'vsnprintf',
  'v*v*n*zz': '__memcpy_chk __memmove_chk __mempcpy_chk',
  'v*v*izz': '__memset_chk',
  'c*c*k*zz': '__strncpy_chk __stpncpy_chk __strncat_chk',
  'iik*.': '__printf_chk',
  'iv*ik*.': '__fprintf_chk',
  'ic*izk*.': '__sprintf_chk',
  'ic*zizk*.': '__snprintf_chk',
  'iik*a': '__vprintf_chk',
  'iv*ik*a': '__vfprintf_chk',
  'ic*izk*a': '__vsprintf_chk',
  'ic*zizk*a': '__vsnprintf_chk',
};

/** Each has a form for every floating type: `sin`, `sinf`, `sinl`, `sinf128`. */
export const MATHEMATICS: Table = {
  TT:
    'acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp10 exp2 expm1 fabs floor lgamma log log10 ' +
    'log1p log2 logb nearbyint rint round roundeven sin sinh sqrt tan tanh tgamma trunc',
  TTT: 'atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder',
  TTTT: 'fma',
  TTe: 'nexttoward',
  TTi: 'ldexp scalbn powi',
  TTl: 'scalbln',
  'TTi*': 'frexp',
  'TTT*': 'modf',
  'TTTi*': 'remquo',
  'vTT*T*': 'sincos',
  iT: 'ilogb',
  lT: 'lrint lround',
  qT: 'llrint llround',
  TC: 'cabs carg cimag creal',
  CC: 'cacos cacosh casin casinh catan catanh ccos ccosh cexp clog conj cproj csin csinh csqrt ctan ctanh',
  CCC: 'cpow',
};

/** What follows `__builtin_` in those that are no library's, and whose types are fixed. */
export const INTRINSICS: Table = {
  v: 'trap unreachable cpu_init unwind_init ia32_pause ia32_lfence ia32_mfence ia32_sfence',
  i: 'va_arg_pack va_arg_pack_len',
  lll: 'expect',
  llld: 'expect_with_probability',
  'v*z': 'alloca',
  'v*zz': 'alloca_with_align',
  'v*I': 'frame_address return_address',
  'v*v*': 'extract_return_addr frob_return_addr',
  'v*n*z.': 'assume_aligned',
  'vn*.': 'prefetch',
  'vv*': 'clear_padding',
  'vv*v*': '__clear_cache',
  'iv*': 'setjmp',
  'vv*i': 'longjmp',
  'ik*': 'cpu_is cpu_supports',
  'zn*i': 'object_size dynamic_object_size',
  22: 'bswap16',
  44: 'bswap32',
  88: 'bswap64',
  66: 'bswap128',
  iI: 'clz ctz popcount parity',
  iL: 'clzl ctzl popcountl parityl',
  iQ: 'clzll ctzll popcountll parityll',
  ii: 'ffs clrsb',
  il: 'ffsl clrsbl',
  iq: 'ffsll clrsbll',
  if: 'isnanf isinff finitef signbitf',
  id: 'finite',
  ie: 'isnanl isinfl finitel signbitl',
  'biii*': 'sadd_overflow ssub_overflow smul_overflow',
  'blll*': 'saddl_overflow ssubl_overflow smull_overflow',
  'bqqq*': 'saddll_overflow ssubll_overflow smulll_overflow',
  'bIII*': 'uadd_overflow usub_overflow umul_overflow',
  'bLLL*': 'uaddl_overflow usubl_overflow umull_overflow',
  'bQQQ*': 'uaddll_overflow usubll_overflow umulll_overflow',
  Q: 'ia32_rdtsc',
};

/** By their whole names. `P` is any pointer, and the first argument points to a `T`. */
export const ATOMICS: Table = {
  TPi: '__atomic_load_n',
  vPTi: '__atomic_store_n',
  TPTi:
    '__atomic_exchange_n __atomic_add_fetch __atomic_sub_fetch __atomic_and_fetch __atomic_xor_fetch ' +
    '__atomic_or_fetch __atomic_nand_fetch __atomic_fetch_add __atomic_fetch_sub __atomic_fetch_and ' +
    '__atomic_fetch_xor __atomic_fetch_or __atomic_fetch_nand',
  vPPi: '__atomic_load __atomic_store',
  vPPPi: '__atomic_exchange',
  bPPTbii: '__atomic_compare_exchange_n',
  bPPPbii: '__atomic_compare_exchange',
  bPi: '__atomic_test_and_set',
  vPi: '__atomic_clear',
  vi: '__atomic_thread_fence __atomic_signal_fence',
  bzP: '__atomic_always_lock_free __atomic_is_lock_free',
  'TPT.':
    '__sync_fetch_and_add __sync_fetch_and_sub __sync_fetch_and_or __sync_fetch_and_and __sync_fetch_and_xor ' +
    '__sync_fetch_and_nand __sync_add_and_fetch __sync_sub_and_fetch __sync_or_and_fetch __sync_and_and_fetch ' +
    '__sync_xor_and_fetch __sync_nand_and_fetch __sync_lock_test_and_set',
  'bPTT.': '__sync_bool_compare_and_swap',
  'TPTT.': '__sync_val_compare_and_swap',
  'vP.': '__sync_lock_release',
  v: '__sync_synchronize',
};

const indices = new WeakMap<Table, ReadonlyMap<string, string>>();

export function signatureIn(table: Table, name: string): string | undefined {
  let index = indices.get(table);
  if (index === undefined) {
    const entries = Object.entries(table);
    index = new Map(entries.flatMap(([signature, names]) => names.split(' ').map((each) => [each, signature])));
    indices.set(table, index);
  }
  return index.get(name);
}

/** The type that the end of a mathematical function's name chooses. */
export function floatingNamed(suffix: string): FloatingName | undefined {
  if (/^f(?:16|32|64|128|32x|64x)$/.test(suffix)) return `_Float${suffix.slice(1)}` as FloatingName;
  if (/^d(?:32|64|128)$/.test(suffix)) return `_Decimal${suffix.slice(1)}` as FloatingName;
  if (suffix === '') return 'double';
  return suffix === 'f' ? 'float' : suffix === 'l' ? 'long double' : suffix === 'q' ? '_Float128' : undefined;
}

export function vaListType(p: Parser): Type {
  const typedef = p.lookup('__builtin_va_list');
  return typedef?.kind === 'typedef' ? typedef.type : p.types.voidPointer;
}

export function typeOfSignature(p: Parser, signature: string, chosen: Type = p.types.void): Callable {
  const { types } = p;
  const letters: Record<string, Type | undefined> = {
    v: types.void,
    b: types.bool,
    c: types.char,
    k: qualified(types.char, CONST),
    n: qualified(types.void, CONST),
    a: decayed(vaListType(p)),
    z: types.size,
    j: integerOfSize(types, 8, true),
    i: types.int,
    l: types.long,
    q: types.longLong,
    I: types.unsignedInt,
    L: types.unsignedLong,
    Q: types.unsignedLongLong,
    2: types.unsignedShort,
    4: types.unsignedInt,
    8: p.target.os === 'linux' ? types.unsignedLong : types.unsignedLongLong,
    6: types.unsignedInt128,
    f: types.float,
    d: types.double,
    e: types.longDouble,
    T: chosen,
    C: chosen.kind === 'floating' ? complexOf(chosen) : undefined,
    P: pointerTo(qualified(types.void, CONST | VOLATILE)),
  };
  const [result, ...rest] = (signature.match(/\w\*?/g) ?? []).map((code) => {
    const type = letters[code.charAt(0)] as Type;
    return code.length > 1 ? pointerTo(type) : type;
  });
  const parameters = rest.map((type) => ({ name: undefined, type, declared: type }));
  return functionOf(result as Type, parameters, signature.endsWith('.'));
}
