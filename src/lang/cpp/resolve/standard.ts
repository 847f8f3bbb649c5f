/** What the standard headers say, which a declaration takes for granted. */
import type { Target } from '../../../types/target.js';
import type { QualifiedName } from '../syntax.js';

/** Whose standard library. `libstdc++-cow` is libstdc++ with the strings of `_GLIBCXX_USE_CXX11_ABI=0`. */
export type Runtime = 'libstdc++' | 'libstdc++-cow' | 'libc++' | 'msvc';

export type System = Pick<Target, 'os' | 'arch'>;

const set = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

/** The typedefs of the C library, which are in `std` too. */
export function cTypedef(name: string, { os, arch }: System): string | undefined {
  const word = os === 'win32' ? 'long long' : 'long';
  const sized = /^(u?)int(?:_least)?(8|16|32|64)_t$/.exec(name);
  if (sized !== null) {
    const sizes = { 8: 'char', 16: 'short', 32: 'int', 64: os === 'linux' ? 'long' : 'long long' };
    return `${sized[1] ? 'unsigned' : 'signed'} ${sizes[Number(sized[2]) as 8]}`;
  }
  if (/^(size|uintptr|uintmax)_t$/.test(name)) return `unsigned ${word}`;
  if (/^(ssize_t|ptrdiff_t|intptr_t|intmax_t|time_t|streamsize)$/.test(name)) return word;
  const bySystem = (linux: string, darwin: string, win32: string): string => ({ linux, darwin, win32 })[os];
  switch (name) {
    case 'nullptr_t':
      return 'decltype(nullptr)';
    case '__int128_t':
      return '__int128';
    case '__uint128_t':
      return 'unsigned __int128';
    case 'off_t':
      return bySystem('long', 'long long', 'long');
    case 'streamoff':
      return bySystem('long', 'long long', 'long long');
    case 'FILE':
      return `struct ::${bySystem('_IO_FILE', '__sFILE', '_iobuf')}`;
    case 'va_list':
      if (arch === 'x64' && os !== 'win32') return '::__va_list_tag[1]';
      return os === 'linux' ? '::std::__va_list' : 'char *';
    default:
      return undefined;
  }
}

const CHARACTERS = new Map(Object.entries({ w: 'wchar_t', u8: 'char8_t', u16: 'char16_t', u32: 'char32_t' }));
const TEXTUAL =
  /^(w|u8|u16|u32)?(string|string_view|ios|(?:i|o|io|[io]?string|[io]?f)stream|(?:stream|string|file)buf)$/;

/** `string` is `basic_string<char>`, and so on: the template and its argument. */
export function textTypedef(name: string): [template: string, character: string] | undefined {
  const match = TEXTUAL.exec(name);
  return match === null ? undefined : [`basic_${match[2]}`, CHARACTERS.get(match[1] ?? '') ?? 'char'];
}

const TRAITS = 'std::char_traits<$0>';
const ALLOCATOR = 'std::allocator<$0>';
const PAIRS = 'std::allocator<std::pair<const $0, $1>>';
const HASHED = ['std::hash<$0>', 'std::equal_to<$0>'];

/** By template, the default of each parameter, where `$0` is the first argument. */
const DEFAULTS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^basic_(string|[io]?stringstream|stringbuf)$/, ['', TRAITS, ALLOCATOR]],
  [/^basic_(string_view|ios|\w+stream|\w+buf)$/, ['', TRAITS]],
  [/^(vector|deque|list|forward_list)$/, ['', ALLOCATOR]],
  [/^(multi)?set$/, ['', 'std::less<$0>', ALLOCATOR]],
  [/^(multi)?map$/, ['', '', 'std::less<$0>', PAIRS]],
  [/^unordered_(multi)?set$/, ['', ...HASHED, ALLOCATOR]],
  [/^unordered_(multi)?map$/, ['', '', ...HASHED, PAIRS]],
  [/^unique_ptr$/, ['', 'std::default_delete<$0>']],
  [/^(stack|queue)$/, ['', 'std::deque<$0>']],
];

export const defaultArguments = (template: string): readonly string[] =>
  DEFAULTS.find(([pattern]) => pattern.test(template))?.[1] ?? [];

/** These have no defaults, so fewer arguments make another type. */
export const VARIADIC = set('tuple variant');

/** MSVC's names tell a struct from a class. */
export const STRUCTS = set('char_traits pair less greater hash equal_to default_delete nothrow_t atomic');

const IN_CXX11 = /^(list|basic_(string|[io]?stringstream|stringbuf|regex))$/;
const UNVERSIONED =
  /^(exception(_ptr)?|bad_(alloc|cast)|\w+_error|type_info|initializer_list|nothrow_t|align_val_t|byte)$/;

/** The inline namespace of `std` that holds `name`. */
export function inlineNamespace(name: string, runtime: Runtime): string | undefined {
  if (runtime === 'libc++') return UNVERSIONED.test(name) && name !== 'system_error' ? undefined : '__1';
  return runtime === 'libstdc++' && IN_CXX11.test(name) ? '__cxx11' : undefined;
}

export const isStandardInline = (name: string): boolean => /^(__(cxx|ndk)?\d+|__Cr|__fs|_V\d)$/.test(name);

/** No symbol says which namespaces are inline, so this goes by the names that versions have: `v2`, `lts_20230802`. */
export const looksInline = (name: string): boolean =>
  isStandardInline(name) || /^(_*v_?\d\w*|(?:abi|version|ver)_?\d\w*|\w+_v\d[\d_]*|lts_\d\w*|\w+_\d+_\d+)$/.test(name);

/** The part that names a member of `std`, whatever inline namespace it is in. */
export function standardIndex(name: QualifiedName): number | undefined {
  if (name.length < 2 || name[0]?.name !== 'std') return undefined;
  return name.length > 2 && isStandardInline(name[1]?.name ?? '') ? 2 : 1;
}
