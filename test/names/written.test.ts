// Declarations as headers have them, against libraries from each compiler and in each file format.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { mangle } from '../../src/lang/cpp/mangle/index.js';
import { spell } from '../../src/lang/cpp/print.js';
import { Resolver } from '../../src/lang/cpp/resolve.js';
import { build, COMPILERS } from './compilers.js';

const BINARY = '+ - * / % ^ & | < > += -= *= /= %= ^= &= |= << >> <<= >>= == != <= >= && || , ->* = [] ()'.split(' ');
const OPERATORS = [
  ...BINARY.map((mark) => `int operator${mark}(int)`),
  ...'+ - * & ~ ! ++ --'.split(' ').map((mark) => `int operator ${mark}()`),
  'int operator++(int)',
  'geo::Number *operator->()',
  'operator bool() const',
  'operator const char *() const',
  'operator std::string() const',
  'static void *operator new(size_t)',
  'static void *operator new[](size_t)',
  'static void operator delete(void *)',
  'static void operator delete[](void *)',
];

const SOURCE = `
struct Point {};
API int plain(::Point) BODY
API int global_count = 1;
extern "C" API int c_add(int, int) BODY
namespace geo {
  struct Point {};
  enum class Color { red, green };
  API int place(Point) BODY
  API long place(::Point) BODY
  API double area(double) BODY
  API double area(double, double) BODY
  API int only(const char *, size_t, int64_t) BODY
  API int log(const char *, va_list) BODY
  API std::string title(int) BODY
  API int count(const std::vector<std::string> &) BODY
  API void each(void (*)(int, void *), int[3]) BODY
  API int (*chooser(int))(char) BODY
  API double scale = 1;
  API extern const char *const label = "";
  API int table[4] = {1};
  API int operator""_m(unsigned long long) BODY
  inline int doubled(int x) { return 2 * x; }
#ifndef _WIN32
  __attribute__((visibility("hidden")))
#endif
  int secret(int) BODY
  inline namespace v2 { API int versioned(Point) BODY struct Token {}; }
  API int spend(Token) BODY
  struct v3 { API v3(); API int length(); };
  v3::v3() {}
  int v3::length() BODY
#ifndef _WIN32
  [[gnu::abi_tag("new")]]
#endif
  API int tagged(int) BODY
  class Shape {
   public:
    struct Options {};
    API Shape(); API explicit Shape(const Options &); API Shape(const Shape &); API Shape(Shape &&);
    API virtual ~Shape();
    API virtual double area() const;
    API int get(); API int get() const;
    API int take() &; API int take() &&;
    API std::string name() const;
    API static int made(); API static int total;
  };
  Shape::Shape() {} Shape::Shape(const Options &) {} Shape::Shape(const Shape &) {} Shape::Shape(Shape &&) {}
  Shape::~Shape() {}
  double Shape::area() const BODY
  int Shape::get() BODY int Shape::get() const BODY int Shape::take() & BODY int Shape::take() && BODY
  std::string Shape::name() const BODY
  int Shape::made() BODY int Shape::total;
  API bool operator==(const Shape &, const Shape &) BODY
  API int operator-(const Shape &) BODY
  struct ABC1 { API ABC1(); }; ABC1::ABC1() {}
  class Number { public: ${OPERATORS.map((text) => `API ${text};`).join(' ')} };
  ${OPERATORS.map((text) => `${text.replace('static ', '').replace('operator', 'Number::operator')} BODY`).join('\n')}
  template <class T> T max(T, T) BODY
  template API int max(int, int); template API double max(double, double);
  template <int N, bool B> int fixed() BODY
  template API int fixed<-3, true>();
  template <Color C> int paint() BODY
  template API int paint<Color::green>();
  template <class T> struct Same { typedef T type; };
  template <class T> typename Same<T>::type same(T) BODY
  template API long same(long);
  template <class T, int N = 4> class Box { public: Box(const Box &); T at(int) const; };
  template <class T, int N> Box<T, N>::Box(const Box &) {}
  template <class T, int N> T Box<T, N>::at(int) const BODY
  template class API Box<float>;
  template <class T> bool operator<(Box<T>, T) BODY
  template API bool operator< <float>(Box<float>, float);
}`;

/** What is pasted, in which scope, and the same in full for the mangler. */
const CASES = [
  ['int plain(Point p);', '', 'int plain(struct Point)'],
  ['extern int global_count;', '', 'int global_count'],
  ['extern "C" int c_add(int, int);', '', 'extern "C" int c_add(int, int)'],
  ['int c_add(int a, int b);', '', 'extern "C" int c_add(int, int)'],
  ['int place(Point)', 'geo', 'int geo::place(struct geo::Point)'],
  ['long place(::Point)', 'geo', 'long geo::place(struct Point)'],
  ['GEO_API double area(const double r /* radius */) noexcept; // round', 'geo', 'double geo::area(double)'],
  ['[[nodiscard]] auto geo::area(real w, real h = f<1, 2>(3, 4)) -> real', '', 'double geo::area(double, double)'],
  ['int only(char const *, std::size_t, int64_t)', 'geo', 'int geo::only(const char *, size_t, int64_t)'],
  ['int log(const char *, va_list)', 'geo', 'int geo::log(const char *, va_list)'],
  ['GEO_API std::string title(int = 0)', 'geo', 'std::string geo::title(int)'],
  ['int count(const vector<string>& all)', 'geo', 'int geo::count(const std::vector<std::string> &)'],
  ['void each(Visitor v, int *three)', 'geo', 'void geo::each(void (*)(int, void *), int[3])'],
  ['int (*chooser(int which))(char)', 'geo', 'int (*geo::chooser(int))(char)'],
  ['extern double scale;', 'geo', 'double geo::scale'],
  ['extern const char *const label;', 'geo', 'const char *const geo::label'],
  ['extern int table[4];', 'geo', 'int geo::table[4]'],
  ['int operator""_m(unsigned long long)', 'geo', 'int geo::operator""_m(unsigned long long)'],
  ['int versioned(Point)', 'geo', 'int geo::v2::versioned(struct geo::Point)'],
  ['int spend(Token)', 'geo', 'int geo::spend(struct geo::v2::Token)'],
  ['int tagged(int)', 'geo', '[[gnu::abi_tag("new")]] int geo::tagged(int)'],
  ['Shape();', 'geo::Shape', 'geo::Shape::Shape()'],
  ['explicit Shape(const Options &o = {});', 'geo::Shape', 'geo::Shape::Shape(const struct Shape::Options &)'],
  ['GEO_API Shape(const Shape &)', 'geo::Shape', 'geo::Shape::Shape(const geo::Shape &)'],
  ['Shape::Shape(Shape &&other) noexcept', 'geo', 'geo::Shape::Shape(geo::Shape &&)'],
  ['virtual ~Shape();', 'geo::Shape', 'virtual geo::Shape::~Shape()'],
  ['double area() const override;', 'geo::Shape', 'virtual double geo::Shape::area() const'],
  ['int get(void)', 'geo::Shape', 'public: int geo::Shape::get()'],
  ['int get() const GEO_NOEXCEPT;', 'geo::Shape', 'int geo::Shape::get() const'],
  ['int take() &', 'geo::Shape', 'int geo::Shape::take() &'],
  ['int take() &&', 'geo::Shape', 'int geo::Shape::take() &&'],
  ['std::string name() const', 'geo::Shape', 'std::string geo::Shape::name() const'],
  ['static int made()', 'geo::Shape', 'static int geo::Shape::made()'],
  ['static int total;', 'geo::Shape', 'static int geo::Shape::total'],
  [
    'friend bool operator==(const Shape &, const Shape &)',
    'geo::Shape',
    'bool geo::operator==(const geo::Shape &, const geo::Shape &)',
  ],
  ['int operator-(const Shape &)', 'geo', 'int geo::operator-(const geo::Shape &)'],
  ['ABC1()', 'geo::ABC1', 'geo::ABC1::ABC1()'],
  ['int max<int>(int, int)', 'geo', 'template <class T> T geo::max<int>(T, T)'],
  ['template double max(double, double);', 'geo', 'template <class T> T geo::max<double>(T, T)'],
  ['template <typename T> T max<double>(T a, T b)', 'geo', 'template <class T> T geo::max<double>(T, T)'],
  ['int fixed<-0x3, true>()', 'geo', 'template <int N, bool B> int geo::fixed<-3, true>()'],
  ['int paint<Color::green>()', 'geo', 'template <geo::Color C> int geo::paint<(geo::Color)1>()'],
  ['Box(const Box &)', 'geo::Box<float>', 'geo::Box<float, 4>::Box(const geo::Box<float, 4> &)'],
  ['template <class T> T Box<T>::at(int) const', 'geo', 'float geo::Box<float, 4>::at(int) const'],
  [
    'bool operator< <float>(Box<float>, float)',
    'geo',
    'template <class T> bool geo::operator< <float>(geo::Box<T, 4>, T)',
  ],
  ...OPERATORS.map((text) => [text, 'geo::Number', `public: ${text.replace('operator', 'geo::Number::operator')}`]),
];

const types = { real: 'double', 'geo::Visitor': 'void (*)(int, void *)', 'geo::Color::green': '1' };

for (const [name, compiler] of Object.entries(COMPILERS)) {
  describe(name, { skip: compiler.skip }, () => {
    let made;
    const resolver = () => (made ??= new Resolver(build(compiler, SOURCE)));
    const resolve = (text, options = {}) => resolver().resolve(text, { types, ...options });
    const misses = (text, message) =>
      assert.throws(() => resolve(text), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND', message });
    const conflicts = (text, message) =>
      assert.throws(() => resolve(text), { code: 'ERR_FERRULE_INVALID_TYPE', message });

    test('pasted declarations resolve to the symbols that their full forms mangle to', () => {
      for (const [text, within, full] of CASES) {
        const { symbol } = resolve(text, { within });
        if (name === 'cow' && full.includes('string')) assert.match(symbol, /Ss|5titleEi|4nameEv/);
        else assert.equal(symbol, mangle(full, compiler.options), text);
      }
    });

    test("strings come back as the library's own", () => {
      const { declaration, runtime } = resolve('std::string geo::title(int id = 7)');
      const namespace = { 'libstdc++': 'std::__cxx11', 'libc++': 'std::__1' }[compiler.runtime] ?? 'std';
      assert.equal(runtime, compiler.runtime);
      assert.equal(spell(declaration.type.result.name).split('::basic_string<char, ')[0], namespace);
      assert.deepEqual(declaration.type.parameters, [
        { type: { kind: 'builtin', name: 'int' }, name: 'id', default: '7' },
      ]);
    });

    test('a bare name needs one overload and a result', () => {
      assert.match(
        spell(resolve('geo::only', { result: 'int' }).declaration),
        /^int geo::only\(const char \*, unsigned long/,
      );
      assert.equal(spell(resolve('geo::scale', { result: 'real' }).declaration), 'double geo::scale');
      assert.equal(spell(resolve('geo::max<int>').declaration), 'int geo::max<int>(int, int)');
      misses('geo::area', /is ambiguous.*\n.*area\(double\)\n.*area\(double, double\)/);
      misses('template <class T> T geo::max(T, T)', /is ambiguous/);
      if (name !== 'msvc') conflicts('geo::only', /does not have its result type/);
    });

    test('a result that the symbol has must agree', () => {
      conflicts('long geo::max<int>(int, int)', /returns int, not long/);
      assert.equal(spell(resolve('long geo::same(long)').declaration), 'long geo::same<long>(long)');
      if (compiler.runtime === 'libstdc++') conflicts('int geo::title(int)', /std::string/);
      if (name !== 'msvc') return;
      conflicts('float geo::area(double)', /returns double, not float/);
      conflicts('float geo::scale', /is double, not float/);
      conflicts('static int geo::Shape::get()', /is not static/);
      assert.equal(resolve('int geo::Shape::made()').declaration.static, true);
    });

    test('a miss says what there is, and why', () => {
      misses(
        'double geo::area(float)',
        /It has:\n.*geo::area\(double\)\n.*geo::area\(double, double\)\n[\s\S]*typedef/,
      );
      misses('double geo::Shape::area()', /geo::Shape::area\(\) const/);
      misses('int geo::tilte(int)', /Did you mean 'title'/);
      misses('double area(double)', /in other scopes:[\s\S]*geo::area/);
      misses('int geo::length()', /geo::v3::length/);
      misses('int geo::doubled(int)', /may be an inline function/);
      misses('inline int geo::doubled(int x) { return 2 * x; }', /It is inline/);
      misses('int geo::secret(int)', name === 'msvc' ? /dllexport/ : /hidden visibility/);
      misses('long geo::max<long>(long, long)', /max<int>[\s\S]*not instantiated/);
      misses('int geo::count(const std::vector<std::string, Pool> &)', /It has:/);
      const other = compiler.runtime === 'libstdc++' ? '__1' : '__cxx11';
      misses(`int geo::count(const std::vector<std::${other}::string> &)`, /other std::string ABI/);
      assert.equal(resolver().find('int geo::secret(int)'), undefined);
    });

    test('members lists each constructor and destructor once', () => {
      const names = resolver()
        .members('geo::Shape')
        .map(({ declaration }) => declaration.name.at(-1).name);
      assert.equal(names.sort().join(' '), 'Shape Shape Shape Shape area get get made name take take total ~Shape');
    });
  });
}
