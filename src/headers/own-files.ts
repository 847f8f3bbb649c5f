/** Which of the files that a header includes belong to the same library. */
import { basename, dirname, resolve, sep } from 'node:path';
import type { Preprocessed } from '../c/preprocess/index.js';
import type { Inclusion, Source } from '../c/token.js';

/** The headers of C, POSIX and the usual C libraries, which sit in the same folder as many a library's. */
const PLATFORM_HEADER = new RegExp(
  `^(?:(?:sys|net|netinet|arpa|linux|gnu|mach|machine)/.*|${(
    'aio alloca ar assert byteswap complex conio cpio crtdefs ctype direct dirent dlfcn elf endian err errno execinfo ' +
      'excpt fcntl features fenv float fmtmsg fnmatch ftw getopt glob grp iconv ifaddrs intrin inttypes io iso646 langinfo ' +
      'libgen libintl limits link locale malloc math memory monetary mqueue netdb nl_types paths poll process pthread pwd ' +
      'regex sched search semaphore setjmp signal spawn std(?:arg|atomic|bool|def|int|io|lib|c-predef) string strings ' +
      'syslog tar tchar termios tgmath threads time uchar ucontext ulimit unistd utime utmpx wchar wctype wordexp ' +
      '_mingw\\w* corecrt\\w* vadefs Availability\\w* TargetConditionals'
  ).replaceAll(' ', '|')})\\.h$`,
);

/** Where a C library keeps the pieces of its headers, which no program includes itself. */
const PIECE = /^(?:bits|asm|asm-generic|psdk_inc|sec_api|secure|(?:sys\/)?_types|sys\/_pthread)\/|^_\w+\.h$/;

/** glibc's pieces that only prepare the ground for the others. */
const GROUNDWORK =
  /^bits\/(?:types|typesizes|wordsize|timesize|time64|floatn.*|long-double|libc-header-start|libm-simd.*|math-vector)\.h$/;

export function isPlatformHeader({ origin, path, inclusion }: Source): boolean {
  if (origin !== 'system') return origin === 'builtin';
  // A header that the user named has only its path, which ends in a name such as `sys/socket.h`.
  const below = /(?:^|[/\\])include[/\\](?:\w+-\w+-\w+[/\\])?(?!.*include[/\\])(.*)/.exec(path)?.[1];
  const name = inclusion?.name ?? below?.replaceAll(sep, '/');
  if (name !== undefined) return PLATFORM_HEADER.test(name);
  return PLATFORM_HEADER.test(basename(path)) || PLATFORM_HEADER.test(`${basename(dirname(path))}/${basename(path)}`);
}

function belongs(source: Source, { name, angled, source: parent }: Inclusion, root: Source): boolean {
  if (source.origin === 'builtin') return root.origin === 'builtin';
  // A header that goes on with `#include_next` to its namesake.
  if (parent.inclusion?.name === name || (parent === root && basename(parent.path) === name)) return true;
  if (source.origin === 'system') {
    if (GROUNDWORK.test(name)) return false;
    const fromPiece = PIECE.test(parent.inclusion?.name ?? '');
    if (PIECE.test(name) || (fromPiece && name.startsWith('linux/'))) return isPlatformHeader(root) || fromPiece;
    if (PLATFORM_HEADER.test(name)) return name.startsWith('sys/') && basename(name) === basename(root.path);
    if ((angled && isPlatformHeader(root)) || (root.origin === 'user' && parent.origin === 'user')) return false;
  }
  // What differs between platforms is often kept elsewhere, as glibconfig.h is.
  if (!angled || name.replace(/[-_]?conf(?:ig)?\.h$/, '.h') === basename(root.path)) return true;
  const home = dirname(resolve(root.path));
  const folder = dirname(resolve(source.path));
  if (folder === home || name.startsWith(`${basename(home)}/`)) return true;
  // Below a system folder are other libraries too, but `lzma/` is that of lzma.h.
  const shared = root.origin === 'system' && basename(home) === 'include';
  return folder.startsWith(home + sep) && (!shared || name.startsWith(`${basename(root.path, '.h')}/`));
}

/** The paths of the named headers, and of the headers of their libraries that they include. */
export function ownFiles({ inputs, sources, repeated }: Preprocessed): Set<string> {
  const byPath = new Map(sources.map((source) => [source.path, source]));
  const included = new Map<string, [Source, Inclusion][]>();
  for (const { path, inclusion } of [...sources, ...repeated]) {
    const source = byPath.get(path);
    if (inclusion === undefined || source === undefined) continue;
    const list = included.get(inclusion.source.path) ?? [];
    included.set(inclusion.source.path, list);
    list.push([source, inclusion]);
  }
  const own = new Set<string>();
  for (const root of inputs) {
    const found = new Set([root.path]);
    for (const path of found) {
      own.add(path);
      for (const [source, inclusion] of included.get(path) ?? []) {
        if (!found.has(source.path) && belongs(source, inclusion, root)) found.add(source.path);
      }
    }
  }
  return own;
}
