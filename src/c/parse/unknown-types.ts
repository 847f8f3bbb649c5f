/** What to say of a name that stands where a type should. */
import type { FerruleError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Parser } from './state.js';

const HEADERS: readonly (readonly [string, string])[] = [
  ['stddef.h', 'size_t|ptrdiff_t|wchar_t|max_align_t|nullptr_t'],
  ['stdint.h', 'u?int(_least|_fast)?(8|16|32|64)_t|u?int(ptr|max)_t'],
  ['stdarg.h', 'va_list'],
  ['stdio.h', 'FILE|fpos_t'],
  ['stdlib.h', 'l{0,2}div_t'],
  ['time.h', 'time_t|clock_t|clockid_t|timer_t'],
  ['signal.h', 'sig_atomic_t|sigset_t|siginfo_t'],
  ['setjmp.h', '(sig)?jmp_buf'],
  ['wchar.h', 'wint_t|mbstate_t'],
  ['uchar.h', 'char(8|16|32)_t'],
  ['locale.h', 'locale_t'],
  ['stdatomic.h', 'atomic_\\w+|memory_order'],
  ['pthread.h', 'pthread_(\\w+_)?t'],
  ['dirent.h', 'DIR'],
  ['sys/select.h', 'fd_set'],
  ['sys/socket.h', 'socklen_t|sa_family_t'],
  ['sys/types.h', '(ssize|off|pid|uid|gid|mode|dev|ino|caddr|u_int\\d+)_t|u_(char|short|int|long)'],
  ['windows.h', 'BOOL|BYTE|D?WORD|HANDLE|HRESULT|HWND|LP(VOID|C?W?STR)'],
];

const WORDS = ['void', 'char', 'short', 'int', 'long', 'float', 'double', 'signed', 'unsigned', 'bool', 'const'];

/** An undeclared name before another name, or a `*`, can only have been meant as a type. */
export function looksLikeUnknownType(parser: Parser): boolean {
  const { token } = parser;
  if (token.kind !== 'identifier' || parser.lookup(token.text) || parser.keyword()) return false;
  const following = parser.peek();
  if (following.kind !== 'identifier') return following.text === '*';
  const keyword = parser.keyword(following);
  return keyword?.role !== 'attribute' && keyword?.role !== 'other';
}

export function unknownType(parser: Parser): FerruleError {
  const { token } = parser;
  return parser.error(token, `Unknown type name '${token.text}'.${hint(parser, token.text)}`, 'UNKNOWN_TYPE');
}

function hint(parser: Parser, name: string): string {
  const tag = parser.tags.get(name);
  if (tag !== undefined) return ` Write '${tag.keyword} ${name}'.`;
  const header = HEADERS.find(([, names]) => new RegExp(`^(${names})$`).test(name))?.[0];
  if (header !== undefined) return ` Is '#include <${header}>' missing?`;
  if (/^(class|namespace|template|using)$/.test(name)) return ' This looks like C++, and only C can be read.';
  if (parser.isProbing) return '';
  const typedefs = parser.ordinary.names().filter((known) => parser.lookup(known)?.kind === 'typedef');
  const near = didYouMean(name, [...WORDS, 'struct', 'union', 'enum', 'typedef', 'static', 'extern', ...typedefs]);
  const beforeType = parser.keyword(parser.peek()) !== undefined || parser.grammar.atTypeName(1);
  return near || (beforeType ? ' If it is a macro, it has not been defined.' : '');
}
