/** The words, operators and literals of C++ declarations. */
import { type BuiltinName, builtin, type ValueArgument } from './syntax.js';

const set = (words: string): ReadonlySet<string> => new Set(words.split(' '));

/** Each operator's code in Itanium names and in MSVC's, then Itanium's for its unary form, if it has both. */
export const OPERATORS: ReadonlyMap<string, readonly string[]> = new Map(
  `new nw 2,delete dl 3,new[] na _U,delete[] da _V,co_await aw __L,= aS 4,>> rs 5,<< ls 6,! nt 7,== eq 8,!= ne 9,
  [] ix A,-> pt C,* ml D de,++ pp E,-- mm F,- mi G ng,+ pl H ps,& an I ad,->* pm J,/ dv K,% rm L,< lt M,<= le N,> gt O,
  >= ge P,() cl R,~ co S,^ eo T,| or U,&& aa V,|| oo W,*= mL X,+= pL Y,-= mI Z,/= dV _0,%= rM _1,>>= rS _2,<<= lS _3,
  &= aN _4,|= oR _5,^= eO _6,<=> ss __M`
    .split(',')
    .concat(', cm Q')
    .map((row) => row.trim().split(' ') as [string, ...string[]])
    .map(([mark, ...codes]) => [`operator${/^\w/.test(mark) ? ' ' : ''}${mark}`, codes]),
);

/** What the name of a literal operator starts with. Its suffix follows. */
export const LITERAL_OPERATOR = 'operator"" ';

const PLAIN = `void bool char wchar_t char8_t char16_t char32_t _Float16 float double __float128 auto`;

export const TYPE_WORDS = set(`${PLAIN} signed unsigned short int long __int64 __int128 _Complex`);

export const CLASS_KEYS = set('class struct union enum');

export const RESTRICT = set('__restrict __restrict__ restrict');

export const SPECIFIERS = set(
  'static virtual inline __inline __inline__ __forceinline constexpr consteval constinit explicit extern friend ' +
    'mutable thread_local',
);

const RESERVED = set('const volatile operator template typename typedef using namespace noexcept throw decltype');

export const isKeyword = (word: string): boolean =>
  TYPE_WORDS.has(word) || CLASS_KEYS.has(word) || SPECIFIERS.has(word) || RESERVED.has(word);

/** Headers mark what they export with macros, such as `TINYXML2_LIB`, which by custom are in capitals. */
export const looksLikeMacro = (word: string): boolean => /^_*[A-Z][A-Z\d_]{2,}$/.test(word);

/** Of two words in capitals, as in `DWORD WINAPI`, such a one is the macro and the other the type. */
export const isSurelyMacro = (word: string): boolean =>
  looksLikeMacro(word) && /API|CALL|DECL|EXPORT|IMPORT|EXTERN|INLINE|_LIB$/.test(word);

const BUILTINS = new Map<string, BuiltinName>();
const keyOf = (words: readonly string[]): string => words.toSorted().join(' ');

function define(name: string, ...others: string[]): void {
  for (const spelling of [name, ...others]) BUILTINS.set(keyOf(spelling.split(' ')), name as BuiltinName);
}

for (const name of [...PLAIN.split(' '), 'signed char', 'unsigned char', 'long double', 'unsigned __int128'])
  define(name);
for (const real of ['float', 'double', 'long double']) define(`${real} _Complex`);
for (const size of ['short', 'long', 'long long']) {
  define(size, `${size} int`, `signed ${size}`, `signed ${size} int`);
  define(`unsigned ${size}`, `unsigned ${size} int`);
}
define('int', 'signed', 'signed int');
define('unsigned int', 'unsigned');
define('long long', '__int64', 'signed __int64');
define('unsigned long long', 'unsigned __int64');
define('__int128', 'signed __int128');

/** The type that `words` make, in whatever order. */
export const builtinOf = (words: readonly string[]): BuiltinName | undefined => BUILTINS.get(keyOf(words));

const ESCAPES: Readonly<Record<string, number>> = { 0: 0, t: 9, n: 10, r: 13, "'": 39, '\\': 92 };

/** The value of a literal that is an integer, a character or a truth value. */
export function literalValue(text: string): ValueArgument | undefined {
  if (text === 'true' || text === 'false') {
    return { kind: 'value', value: text === 'true' ? '1' : '0', type: builtin('bool') };
  }
  const character = /^'(?:\\(.)|(.))'$/.exec(text);
  const code = character?.[2]?.charCodeAt(0) ?? ESCAPES[character?.[1] ?? ''];
  if (code !== undefined) return { kind: 'value', value: String(code), type: builtin('char') };
  const integer = /^(-?)\s*(0x[\da-f]{1,32}|0b[01]{1,128}|0[0-7]{0,43}|[1-9]\d{0,39})(u?l{0,2}|l{1,2}u)$/.exec(
    text.toLowerCase().replace(/(?<=\w)'(?=\w)/g, ''),
  );
  if (integer === null) return undefined;
  const [, sign, digits = '', suffix = ''] = integer;
  const magnitude = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const words = [...suffix].map((letter) => (letter === 'u' ? 'unsigned' : 'long'));
  const type = builtin(builtinOf([...words, 'int']) as BuiltinName);
  return { kind: 'value', value: String(sign ? -magnitude : magnitude), type };
}
