import { type CppHandle, type CppLibrary, loadCpp } from 'ferrule/cpp';
import { type Degraded, type Integer, plain, same, typeOf } from './assert.js';
import { alloc, type InValue, type OutValue, type PointerOf, registry } from './ferrule.js';

type Text = string | Uint8Array;

const types = registry('@geo::Point = { x: double, y: double }; @geo::Color = e:int { Red, Green };');
const lib = loadCpp('geo', { types });
const func = lib.func;

typeOf(plain(func('int geo::add(int, int)'))).is<(a: Integer, b: Integer) => number>();
typeOf(plain(func('std::string geo::greet(const std::string &)'))).is<(a: Text) => string>();
typeOf(plain(func('const std::string& f(std::string_view a, std::string&& b);'))).is<(a: Text, b: Text) => string>();
typeOf(plain(func('std::string *f(std::string &out)'))).is<(a: { value: string }) => string | null>();
typeOf(plain(func('extern "C" bool f(bool) noexcept'))).is<(a: boolean) => boolean>();
typeOf(plain(func(String('int f()')))).is<Degraded>();
typeOf(plain(func('[[nodiscard]] static unsigned long long a::b::f(void)'))).is<() => bigint>();
typeOf(plain(func('std::size_t f(std::int64_t, double const &) // a note'))).is<(a: Integer, b: number) => number>();
typeOf(plain(func('auto f() noexcept -> const char *'))).is<() => string | null>();
typeOf(plain(func('double geo::twice<double>(double)'))).is<(a: number) => number>();
typeOf(plain(func('template <> long geo::Box<std::pair<int, int>>::size()'))).is<() => bigint>();
typeOf(plain(func('geo::add(int, int)'))).is<(a: Integer, b: Integer) => unknown>();
typeOf(func('int f()', { errno: true })()).is<{ value: number; errno: number }>();
typeOf(func('int f()').async()).is<Promise<number>>();
// @ts-expect-error it may be missing
func('int f()', { optional: true })();

const padded = func('std::string pad(std::string text, int width = 8, const char *fill = ", (")');
same<Parameters<typeof padded>, [Text, Integer?, InValue<'const char *'>?]>();
// @ts-expect-error too few
padded();
// @ts-expect-error a number is no string
padded(1);

// A registry's names are found from the function's own namespace outwards.
const sum = func('Point geo::operator+(const Point &, geo::Point)');
typeOf(sum({ x: 1 }, { y: 2 })).is<{ x: number; y: number }>();
typeOf(func('bool geo::operator<(Color, Color)')('Red', 1)).is<boolean>();
// @ts-expect-error no such member
sum({ z: 1 }, {});

const bump = func('int &bump(int &)');
typeOf(bump(alloc('int'))).is<PointerOf<'int'>>();
// @ts-expect-error a reference is never null
bump(null);
// @ts-expect-error nor a value
bump(1);
func('void each(int (*visit)(double), const float values[])')((value) => Math.round(value), new Float32Array(1));

typeOf(lib.variable('int geo::count')).is<PointerOf<'int'>>();
typeOf(lib.variable('extern double geo::table[4];')).is<PointerOf<'double[4]'>>();
typeOf(lib.variable('std::string geo::title')).is<{ value: string }>();

// What the compiler cannot know.
typeOf(plain(func('geo::area'))).is<Degraded>();
typeOf(plain(func('template <class T> T twice<int>(T)'))).is<Degraded>();
typeOf(plain(func('int f(int'))).is<Degraded>();
typeOf(func('geo::Mode f()')()).is<unknown>();
typeOf(func('std::vector<int> f()')()).is<unknown>();
typeOf(func('int (*f())(int)')()).is<unknown>();
typeOf(lib.variable('geo::count')).is<unknown>();
const bare: CppLibrary = lib;
typeOf(bare.func('size_t f()')()).is<unknown>();

const Shape = lib.class('geo::Shape', {
  virtuals: ['virtual ~Shape()', 'virtual double area() const = 0', 'virtual Shape *clone() const'],
  methods: ['std::string name() const', 'static int count', 'static Shape &unit()', 'int id()'],
});
const Circle = lib.class('geo::Circle', {
  size: 32,
  bases: [Shape],
  constructors: ['Circle()', 'explicit Circle(double radius, const std::string &name = "")'],
  methods: [
    'Circle &scale(double)',
    'bool operator==(const Circle &) const',
    'double operator()(int) const',
    'bool contains(const Shape *) const',
    'long id()',
    'int get(int)',
    'long get(double)',
    'std::string get(const std::string &)',
    'bool get()',
    { declaration: 'Point centre() const', as: 'middle', errno: true },
    { declaration: 'void spin()', optional: true },
  ],
  fields: { 'double radius': 8, 'const int sides': 16 },
});
type Shape = InstanceType<typeof Shape>;
type Circle = InstanceType<typeof Circle>;

const circle = new Circle(2);
typeOf(circle.scale(2).scale(3).area()).is<number>();
typeOf(circle.name()).is<string>();
typeOf(circle.id()).is<bigint>();
typeOf(circle['operator=='](new Circle())).is<boolean>();
typeOf(circle['operator()'](1)).is<number>();
typeOf(circle.middle().value).is<{ x: number; y: number }>();
typeOf(circle.area.async(circle)).is<Promise<number>>();
typeOf(Shape.unit()).is<Shape>();
typeOf(Shape.unit().clone()).is<Shape | null>();
typeOf(Shape.count).is<number>();
typeOf(Circle.at(Shape.unit())).is<Circle>();
typeOf(Circle.async(1, 'a')).is<Promise<Circle>>();
typeOf(circle.get('a')).is<string>();
typeOf(circle.get()).is<boolean>();
// Which of the two takes a number depends on its value.
typeOf(circle.get(1)).is<number | bigint>();
circle.radius = 3;
circle.contains(circle);
circle.contains(null);
circle.spin?.();
circle[Symbol.dispose]();
// @ts-expect-error it may be missing
circle.spin();
// @ts-expect-error a constant
circle.sides = 3;
// @ts-expect-error no such overload
circle.get(true);
// @ts-expect-error no such constructor
new Circle('a');
// @ts-expect-error it has none
new Shape();
// @ts-expect-error a static member
circle.unit();
// @ts-expect-error a base is not the derived class
circle['operator=='](Shape.unit());
// @ts-expect-error a reference is never null
circle['operator=='](null);

// `lib` knows neither class, so it goes by their names.
const Box = lib.class('geo::Box<unsigned int>', { constructors: ['Box()'], methods: ['Box &self()'] });
const measure = func('double geo::measure(const Shape &)');
measure(circle);
typeOf(new Box().self()).is<InstanceType<typeof Box>>();
// @ts-expect-error another class
measure(new Box());
// @ts-expect-error no class at all
measure({});
const made = func('geo::Shape *make()')();
typeOf(made).is<CppHandle<'geo::Shape'> | null>();
if (made) measure(Shape.at(made)) + measure(made);

// Classes that are described with the library know each other, in any order.
const xml = loadCpp('xml', {
  classes: {
    'xml::Element': { bases: ['xml::Node'], methods: ['const char *Name() const'] },
    'xml::Node': { methods: ['Element *First(const char *name = 0)', 'Document *Owner()'] },
    'xml::Document': { size: 800, bases: [{ name: 'xml::Node', offset: 0 }], constructors: ['Document()'] },
  },
});
const Document = xml.class('xml::Document');
typeOf(new Document().First()?.First('a')?.Owner()?.First()?.Name()).is<string | null | undefined>();
typeOf(xml.func('Document &xml::shared()')()).is<InstanceType<typeof Document>>();
xml.func('void xml::print(const Node *)')(new Document());
// @ts-expect-error a sibling
xml.func('void xml::print(const Element *)')(new Document());

// A circle of bases ends, and a member that is no literal may be any.
const Odd = lib.class('Odd', { bases: ['Odd'], constructors: ['Odd()'], methods: ['int f()', String(1)] });
typeOf(new Odd().f).is<unknown>();
const Vague = lib.class('Vague', { constructors: ['Vague()'], methods: ['int f()', 'decltype(g) f(int)', 'int h()'] });
typeOf(new Vague().f()).is<unknown>();
typeOf(new Vague().h()).is<number>();

// A trivially copyable class is also made from its members, and a base is found from the class's namespace.
const flat = loadCpp('geo', {
  types: registry('@geo::Base::Id = long; @Db;'),
  classes: {
    'geo::Vec': { members: ['double x', 'double y'], methods: ['double dot(Vec) const', 'explicit operator bool()'] },
    'geo::Other': { members: ['double x', 'double y'], methods: ['operator std::string() const', 'int as<int>()'] },
    'geo::Base': {},
    'geo::Leaf': { bases: ['Base'], constructors: ['Leaf()'], methods: ['Id id()'] },
  },
});
const [Vec, Other] = [flat.class('geo::Vec'), flat.class('geo::Other')];
typeOf(new Vec({ x: 1 }).dot({ y: 2 })).is<number>();
typeOf(new Vec()['operator bool']()).is<boolean>();
typeOf(new Other()['operator std::string']()).is<string>();
typeOf(new Other().as()).is<number>();
typeOf(new (flat.class('geo::Leaf'))().id()).is<bigint>();
typeOf(flat.func('enum Mode f(const Db &, void *)')(flat.func('const Db &f()')(), circle)).is<number>();
// @ts-expect-error the same members, but another class
new Vec().dot(new Other());
// @ts-expect-error
flat.func('void f(geo::Base *)')(new Vec());
// @ts-expect-error no such member
new Vec({ z: 1 });

const aliased = loadCpp('c', { types: registry('typedef const char letter; typedef int Visit(int);') });
typeOf(aliased.func('const letter *f()')()).is<string | null>();
typeOf(aliased.func('letter *f()')()).is<OutValue<'char *'>>();
typeOf(aliased.func('Visit &f()')()).is<unknown>();
typeOf(aliased.func('Visit *f()')()?.(1)).is<number | undefined>();
