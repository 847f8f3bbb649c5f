/** The C library's functions, each bound at its first call. */
import { type Library, load } from '../call/library.js';
import { keepingErrors } from '../kernel/errors.js';
import type { Pointer } from '../memory/pointer.js';
import { HOST } from '../types/target.js';

let library: Library | undefined;

/** The process, and not libc's file, so that a preloaded allocator is the one that is found. */
export function libc(): Library {
  library ??= load(null);
  return library;
}

export const WINDOWS = HOST.os === 'win32';
export const MACOS = HOST.os === 'darwin';

const sockets = (): Library => (WINDOWS ? load('ws2_32') : libc());
const interfaces = (): Library => (WINDOWS ? load('iphlpapi') : libc());
/** By its path, since the GNU library that a package manager installs has other symbols. */
const converter = (): Library => (MACOS ? load('/usr/lib/libiconv.2.dylib') : libc());

export interface Outcome<Value> {
  readonly value: Value;
  readonly errno: number;
}

/** These run inside conversions and finalisers, so they leave `errno()` and `lastError()` as the user's own call set them. */
export function lazily<Args extends unknown[], Result>(
  name: string,
  signature: string,
  options: { readonly errno?: true; readonly leaf?: true } = { leaf: true },
  home = libc,
): (...args: Args) => Result {
  let bound: ((...args: Args) => Result) | undefined;
  return (...args) => {
    bound ??= home().func(name, signature, options) as unknown as (...args: Args) => Result;
    const call = bound;
    return keepingErrors(() => call(...args));
  };
}

/** Not a leaf: a stream from `fopencookie` runs callbacks. */
function fallible<Args extends unknown[], Value>(
  name: string,
  signature: string,
  home = libc,
): (...args: Args) => Outcome<Value> {
  return lazily(name, signature, { errno: true }, home);
}

type Bytes = Pointer | Uint8Array;

const LEAF = { leaf: true } as const;
/** On Windows only the wide functions reach every path. */
const TEXT = WINDOWS ? 'utf16' : '*char';

export const c = {
  realloc: lazily<[Pointer, number], Pointer | null>('realloc', '(*void, size_t) -> *void'),
  memmove: lazily<[Bytes, Bytes, number], void>('memmove', '(*void, *void, size_t) -> void'),
  memset: lazily<[Pointer, number, number], void>('memset', '(*void, int, size_t) -> void'),
  memcmp: lazily<[Pointer, Pointer, number], number>('memcmp', '(*void, *void, size_t) -> int'),
  memchr: lazily<[Pointer, number, number], Pointer | null>('memchr', '(*void, int, size_t) -> *uint8'),

  strerror: lazily<[number], string>('strerror', '(int) -> *char'),
  strerrorname_np: lazily<[number], string | null>('strerrorname_np', '(int) -> *char'),

  fopen: fallible<[string, string], Pointer | null>(WINDOWS ? '_wfopen' : 'fopen', `(${TEXT}, ${TEXT}) -> *void`),
  fdopen: fallible<[number, string], Pointer | null>('fdopen', '(int, *char) -> *void'),
  freopen: fallible<[string | null, string, Pointer], Pointer | null>(
    WINDOWS ? '_wfreopen' : 'freopen',
    `(${TEXT}, ${TEXT}, *void) -> *void`,
  ),
  tmpfile: fallible<[], Pointer | null>('tmpfile', '() -> *void'),
  fclose: fallible<[Pointer], number>('fclose', '(*void) -> int'),
  fread: fallible<[Bytes, 1, number, Pointer], number>('fread', '(*void, size_t, size_t, *void) -> size_t'),
  fwrite: fallible<[Bytes, 1, number, Pointer], number>('fwrite', '(*void, size_t, size_t, *void) -> size_t'),
  fseeko: fallible<[Pointer, number, number], number>(WINDOWS ? '_fseeki64' : 'fseeko', '(*void, int64, int) -> int'),
  ftello: fallible<[Pointer], number>(WINDOWS ? '_ftelli64' : 'ftello', '(*void) -> ssize_t'),
  fflush: fallible<[Pointer], number>('fflush', '(*void) -> int'),
  fileno: fallible<[Pointer], number>(WINDOWS ? '_fileno' : 'fileno', '(*void) -> int'),
  fcntl: lazily<[number, number], number>('fcntl', '(int, int, ...) -> int'),
  feof: lazily<[Pointer], number>('feof', '(*void) -> int'),
  ferror: lazily<[Pointer], number>('ferror', '(*void) -> int'),
  clearerr: lazily<[Pointer], void>('clearerr', '(*void) -> void'),
  __acrt_iob_func: lazily<[number], Pointer>('__acrt_iob_func', '(uint) -> *void'),

  inet_pton: lazily<[number, string, Bytes], number>('inet_pton', '(int, *char, *void) -> int', LEAF, sockets),
  inet_ntop: lazily<[number, Bytes, Bytes, number], string>(
    'inet_ntop',
    '(int, *void, *void, size_t) -> *char',
    LEAF,
    sockets,
  ),
  if_nametoindex: lazily<[string], number>('if_nametoindex', '(*char) -> uint', LEAF, interfaces),
  if_indextoname: lazily<[number, Bytes], string | null>('if_indextoname', '(uint, *void) -> *char'),

  iconv_open: fallible<[string, string], Pointer>('iconv_open', '(*char, *char) -> *void', converter),
  iconv: fallible<[Pointer, Bytes[] | null, number[] | null, Bytes[] | null, number[] | null], number>(
    'iconv',
    '(*void, *const *void, *size_t, *const *void, *size_t) -> ssize_t',
    converter,
  ),
};
