// One library, for each compiler and standard library to build.

import { runOnHost } from '../support/host.js';
import { compileLibrary, skipUnless, skipWithoutTool } from '../support/native.js';

const SOURCE = `
#include <atomic>
#include <cerrno>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace geo {
std::atomic<int> made, destroyed, gate;
int constructions() { return made; }
int destructions() { return destroyed; }
void open_gate(int open) { gate = open; }
struct Counted {
  Counted() { made++; }
  Counted(const Counted &) { made++; }
  ~Counted() { destroyed++; }
};

typedef double real;
enum class Unit { metre, foot = 3 };
struct Size { int w, h; };
int level = 7;
std::string motto = "measure twice";

int add(int a, int b) noexcept { return a + b; }
double add(double a, double b) { return a + b + 0.5; }
real convert(real length, Unit unit) { return unit == Unit::foot ? length * 0.25 : length; }
size_t cells(const Size &size) { return size.w * size.h; }
void grow(Size &size, const int &by) { size.w += by; size.h += by; }
void bump(int &n) { n++; }
int &level_ref() { return level; }
const int &larger(const int &a, const int &b) { return a > b ? a : b; }
int apply(int (*f)(int), int n) { return f(n); }
int fail(int code) { errno = code; return -1; }
std::string defaults(int a, double b, bool c, const char *d, char e, size_t f, const std::string &g, int *h) {
  return std::to_string(a) + " " + std::to_string(b) + (c ? " yes " : " no ") + d + e + std::to_string(f) + g + (h ? "" : "!");
}

std::string greet(const std::string &name) { return "hello " + name; }
std::string shout(std::string text) { text += std::string(40, '!'); return text; }
std::string steal(std::string &&text) { return std::move(text); }
const std::string &same(const std::string &text) { return text; }
void append(std::string &to, std::string_view more) { to += more; }
bool fill(std::string *out) { if (out) *out = std::string(100, 'x'); return out; }
std::string_view tail(std::string_view text, size_t from) { return text.substr(from); }
std::string refuse(std::string why, const std::string &) { throw std::invalid_argument(why); }
std::string many(int a, int b, int c, int d, int e, int f, int g, int h, int i) { return std::to_string(a + b + c + d + e + f + g + h + i); }

struct Vec {
  double x, y;
  double dot(Vec other) const;
  Vec operator+(const Vec &other) const;
};
double Vec::dot(Vec other) const { return x * other.x + y * other.y; }
Vec Vec::operator+(const Vec &other) const { return {x + other.x, y + other.y}; }

// It points into itself, so a copy of its bytes is no copy of it.
class alignas(64) Tag {
public:
  Tag *self;
  int id;
  Counted counted;
  static int last;
  Tag();
  Tag(int id);
  Tag(double id);
  Tag(const std::string &text, int extra);
  Tag(const Tag &other);
  ~Tag();
  int get() const;
  int plus(int n) const;
  Tag next() const;
  Tag &set(int id);
  int wait() const;
  static Tag parse(const char *text);
};
int Tag::last;
Tag::Tag() : Tag(0) {}
Tag::Tag(int id) : self(this), id(last = id) { if (id < 0) throw std::range_error("negative"); }
Tag::Tag(double id) : Tag(int(id * 100)) {}
Tag::Tag(const std::string &text, int extra) : Tag(int(text.size()) + extra) {}
Tag::Tag(const Tag &other) : Tag(other.get()) {}
Tag::~Tag() { id = -2; }
int Tag::get() const { return self == this && size_t(this) % 64 == 0 ? id : -1; }
int Tag::plus(int n) const { return id + n; }
Tag Tag::next() const { return Tag(id + 1); }
Tag &Tag::set(int to) { id = to; return *this; }
int Tag::wait() const { while (!gate) {} return id; }
Tag Tag::parse(const char *text) { return Tag(std::stoi(text)); }
int consume(Tag tag, int n) { if (n < 0) throw n; return tag.set(tag.get() + n).get(); }
size_t tag_size() { return sizeof(Tag); }

class Shape {
public:
  virtual ~Shape();
  virtual double area() const = 0;
  virtual int sides() const { return 0; }
  virtual std::string name() const;
  virtual double scaled(double by) const;
  virtual double scaled(int by, int more) const;
  int twice_sides() const;
  Counted counted;
};
Shape::~Shape() {}
std::string Shape::name() const { return "shape"; }
double Shape::scaled(double by) const { return area() * by; }
double Shape::scaled(int by, int more) const { return area() * by + more; }
int Shape::twice_sides() const { return 2 * sides(); }

class Labelled {
public:
  virtual ~Labelled();
  virtual std::string label() const;
  std::string text = "plain";
};
Labelled::~Labelled() {}
std::string Labelled::label() const { return text; }

class Square : public Shape, public Labelled {
public:
  double side;
  Vec corner{1, 2};
  Shape *neighbour = nullptr;
  Square(double side);
  ~Square();
  double area() const override;
  int sides() const override { return 4; }
  std::string name() const override;
  std::string label() const override;
  const Vec &origin() const;
};
Square::Square(double side) : side(side) {}
Square::~Square() {}
double Square::area() const { return side * side; }
std::string Square::name() const { return "a square, with a name that is too long to be short"; }
std::string Square::label() const { return text + " square"; }
const Vec &Square::origin() const { return corner; }

int freed;
namespace {
struct Triangle : Shape {
  Counted second;
  double area() const override { return 6; }
  int sides() const override { return 3; }
  std::string name() const override { return "triangle"; }
  static void operator delete(void *memory) { freed++; ::operator delete(memory); }
};
}
Shape *make_triangle() { return new Triangle; }
Shape *no_shape() { return nullptr; }
Labelled &as_labelled(Square &square) { return square; }
double area_of(const Shape &shape) { return shape.area(); }
std::string label_of(const Labelled *thing) { return thing ? thing->label() : "none"; }
size_t layout(int which) {
  Square s(1);
  const void *places[] = {&s + 1, static_cast<Labelled *>(&s), &s.side, &s.corner, &s.neighbour};
  return (const char *)places[which] - (const char *)&s;
}

struct Plain { Counted counted; ~Plain(); };
Plain::~Plain() {}
Plain *make_plain() { return new Plain; }
template <class T> struct Box { T value; Box(T value); T get() const; };
template <class T> Box<T>::Box(T value) : value(value) {}
template <class T> T Box<T>::get() const { return value; }
template struct Box<int>;
}
`;

const isCross = process.env.TEST_HOST_NODE !== undefined;
const GXX = process.env.CXX || 'g++';
const hasLibcxx = () =>
  runOnHost('clang++', ['-stdlib=libc++', '-E', '-x', 'c++', '-'], { input: '#include <version>' }).status === 0;

const build = (name, compiler, flags, skip) => ({
  name,
  skip,
  path: () => compileLibrary(SOURCE, ['-std=c++17', '-fvisibility-inlines-hidden', ...flags], compiler, 'c++'),
});

export const GCC = build('g++', GXX, [], skipWithoutTool(GXX));

export const BUILDS = isCross
  ? [GCC]
  : [
      GCC,
      build('g++ with the old strings', GXX, ['-D_GLIBCXX_USE_CXX11_ABI=0'], GCC.skip),
      build('clang++', 'clang++', [], skipWithoutTool('clang++')),
      build('clang++ with libc++', 'clang++', ['-stdlib=libc++'], skipUnless(hasLibcxx(), 'libc++')),
    ];

export const TYPES = '@geo::real = double; @geo::Size = { w: int, h: int }; @geo::Unit = e:int { metre, foot = 3 };';

export const SHAPE_VIRTUALS = [
  'virtual ~Shape();',
  'virtual double area() const = 0;',
  'virtual int sides() const { return 0; }',
  'virtual std::string name() const;',
  'virtual double scaled(double by) const;',
  'virtual double scaled(int by, int more) const;',
];

/** Describes the classes, the derived one before those that it names. It uses nothing from outside but `virtuals`. */
export function describeClasses(lib, virtuals) {
  const layout = lib.func('size_t geo::layout(int)');
  const Square = lib.class('geo::Square', {
    size: () => layout(0),
    bases: ['Shape', { name: 'geo::Labelled', offset: layout(1) }],
    constructors: ['explicit Square(double side = 1.5)'],
    methods: ['const Vec &origin() const'],
    fields: { 'double side': layout(2), 'Vec corner': layout(3), 'Shape *neighbour': layout(4) },
  });
  const Shape = lib.class('geo::Shape', { virtuals, methods: ['int twice_sides() const'] });
  const Labelled = lib.class('geo::Labelled', {
    methods: ['virtual std::string label() const'],
    fields: { 'std::string text': 8 },
  });
  const Vec = lib.class('geo::Vec', {
    members: ['double x', 'double y'],
    methods: ['double dot(Vec) const', { declaration: 'Vec operator+(const Vec &) const', as: 'plus' }],
  });
  const Tag = lib.class('geo::Tag', {
    size: lib.func('size_t geo::tag_size()'),
    align: 64,
    constructors: ['Tag()', 'Tag(double)', 'Tag(int id)', 'Tag(const std::string &, int = 10)', 'Tag(const Tag &)'],
    methods: [
      'int get() const',
      'int plus(int n = 1) const',
      'Tag next() const',
      'Tag &set(int id)',
      'int wait() const',
      'static Tag parse(const char *text)',
      'static int last',
    ],
    fields: { 'const int id': 8 },
  });
  const [made, destroyed] = [lib.func('int geo::constructions()'), lib.func('int geo::destructions()')];
  return { Square, Shape, Labelled, Vec, Tag, made, alive: () => made() - destroyed() };
}
