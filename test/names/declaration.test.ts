import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseDeclaration, parseType } from '../../src/lang/cpp/declaration.js';
import { mangle } from '../../src/lang/cpp/mangle/index.js';
import { spell } from '../../src/lang/cpp/print.js';
import { Resolver } from '../../src/lang/cpp/resolve.js';
import { isCodedError } from '../../src/support/errors.js';
import { SEED } from '../support/native.js';
import { build, COMPILERS, randomFrom } from './compilers.js';

/** What is pasted in the class `n::A`, how it prints, and the traits that it has. */
const PASTED = [
  [
    '\uFEFF/** Doc. */\r\nvirtual int f(int a, // first\r\n long b = 1 << 3) const = 0;',
    'int n::A::f(int a, long b) const',
    'virtual pure',
  ],
  ['A(const A &) = delete;', 'n::A::A(const A &)', 'deleted'],
  ['explicit(false) A(int x) : x_(x), y_{x} { init(); }', 'n::A::A(int x)', 'inline'],
  ['~A() override = default;', 'n::A::~A()', 'virtual inline'],
  ['explicit operator unsigned long *() const &&', 'n::A::operator unsigned long *() const &&', ''],
  ['static constexpr long long unsigned most{3};', 'const unsigned long long n::A::most', 'static inline'],
  ['static void (*handler)(int) = nullptr;', 'void (*n::A::handler)(int)', 'static'],
  ['int (max)(int, int) throw()', 'int n::A::max(int, int) noexcept', ''],
  ['__attribute__((pure)) auto f(int v[], void g()) noexcept(false) -> A *', 'A *n::A::f(int *v, void (*g)())', ''],
  ['DEPRECATED("no") LIB_API const Text &WINAPI f() const LOCKS(mutex_);', 'const Text &n::A::f() const', ''],
  ['LIB_API DWORD WINAPI f(HANDLE h)', 'DWORD n::A::f(HANDLE h)', ''],
  ['BOOL RUN(int)', 'BOOL n::A::RUN(int)', ''],
  [
    'void f(std::map<int, std::vector<int>> m = std::map<int, V>(), bool b = 1 < 2, ...)',
    'void n::A::f(std::map<int, std::vector<int>> m, bool b, ...)',
    '',
  ],
  ["void f(Row<'a', 010, 1'000u>, int (A::*)() const)", 'void n::A::f(Row<97, 8, 1000>, int (A::*)() const)', ''],
  ['auto operator<=>(const A &) const -> Order', 'Order n::A::operator<=>(const A &) const', ''],
  ['int größe(std::function<int(A &)> f)', 'int n::A::größe(std::function<int (A &)> f)', ''],
];

test('declarations parse as headers have them', () => {
  for (const [text, printed, traits] of PASTED) {
    const declaration = parseDeclaration(text, { within: 'n::A' });
    assert.equal(spell(declaration), printed);
    assert.equal(
      Object.keys(declaration)
        .filter((key) => declaration[key] === true)
        .join(' '),
      traits,
      text,
    );
  }
});

test('an error points at its place', () => {
  for (const [marked, message] of [
    ['int f(int a ^b)', "Expected ',' or ')', got 'b'"],
    ['int f(int, ^)', 'Expected a type'],
    ['int f(^long char)', "'long char' is not a type"],
    ['int f(int &^*)', 'no pointer to a reference'],
    ['int f(^void, int)', 'cannot be void'],
    ['int f() ^/* open', 'not closed'],
    ['int f(); ^int g();', 'Expected the end'],
    ['void f(V<int^)', "Expected ',' or '>'"],
    ['int f() = ^1', "Expected 0, 'default' or 'delete'"],
    ['int ^__vectorcall f()', 'not supported'],
  ]) {
    const place = `at column ${marked.indexOf('^') + 1}:`;
    assert.throws(
      () => parseDeclaration(marked.replace('^', '')),
      (error) => error.message.includes(message) && error.message.includes(place),
      marked,
    );
  }
});

test('what nests too deeply or grows too large is refused', () => {
  const limit = { code: 'ERR_FERRULE_LIMIT' };
  for (const piece of ['*', '(*', '[1]', '(int']) assert.throws(() => parseType(`int${piece.repeat(2000)}`), limit);
  for (const piece of ['V<', 'a::', 'operator a::']) assert.throws(() => parseType(`b::${piece.repeat(2000)}`), limit);
  assert.throws(() => parseType(' '.repeat(1 << 20)), limit);
  assert.throws(() => mangle(`void f(${'std::vector<'.repeat(30)}int${'>'.repeat(30)})`), limit);
  const chain = (length, make) => Object.fromEntries(Array.from({ length }, (_, n) => [`T${n}`, make(`T${n + 1}`)]));
  assert.throws(() => mangle('void f(T0)', { types: chain(40, (next) => `P<${next}, ${next}>`) }), limit);
  assert.throws(() => mangle('void f(T0)', { types: chain(5000, (next) => next) }), limit);
});

test('mutated declarations get only our errors', { skip: COMPILERS.gcc.skip }, () => {
  const source =
    'namespace n { struct A { A(int); int f(int, long) const; }; A::A(int) {} int A::f(int, long) const BODY }';
  const resolver = new Resolver(build(COMPILERS.gcc, source));
  const seeds = [
    ...PASTED.map(([text]) => text),
    'template <class T, int N> T f<int, 3>(T (&)[N], std::string)',
    'n::A::f',
  ];
  const split = (text) => text.match(/\w+|::|\s+|./gs);
  const pieces = [...seeds.flatMap(split), 'constructor', '__proto__', 'decltype', '"', '\0', '\uD800', '[abi:x]'];
  const types = { Text: 'Text *', V: '3', Order: 'void()', HANDLE: 'int &', Row: 'Order' };
  const below = randomFrom(SEED);
  let parsed = 0;
  for (let round = 0; round < Number(process.env.TEST_COUNT ?? 1500); round++) {
    const tokens = split(seeds[below(seeds.length)]);
    for (let edits = 1 + below(2); edits > 0; edits--) {
      tokens.splice(below(tokens.length), below(3), ...(below(3) ? [pieces[below(pieces.length)]] : []));
    }
    const text = tokens.join('');
    for (const use of [
      () => spell(parseDeclaration(text)) && parsed++,
      () => mangle(text, { types }),
      () => mangle(text, { types, abi: 'msvc' }),
      () => resolver.resolve(text, { types, within: 'n::A' }),
    ]) {
      try {
        use();
      } catch (error) {
        assert.ok(isCodedError(error), `${JSON.stringify(text)}: ${error.stack}`);
      }
    }
  }
  assert.ok(parsed > 100);
});
