// This one is run too, by test/cpp/types.test.ts: the compiler checks each claim against the type, and that against the value.
import { alloc, type Pointer, registry } from 'ferrule';
import { loadCpp } from 'ferrule/cpp';

type Kind<Value> = Value extends number
  ? 'number'
  : Value extends bigint
    ? 'bigint'
    : Value extends string
      ? 'string'
      : Value extends boolean
        ? 'boolean'
        : Value extends null
          ? 'null'
          : Value extends Pointer
            ? 'pointer'
            : Value extends { readonly '~classes': unknown; [Symbol.dispose](): void }
              ? 'instance'
              : Value extends object
                ? 'object'
                : never;

export function claimsAbout(path: string): [value: unknown, kind: string][] {
  const claims: [unknown, string][] = [];
  const claim = <Value>(value: Value, kind: NoInfer<Kind<Value>>) => claims.push([value, kind]);
  const lib = loadCpp(path, {
    types: registry(
      '@Letter = char; @geo::real = double; @geo::Size = { w: int, h: int }; @geo::Unit = e:int { metre, foot = 3 };',
    ),
    classes: {
      'geo::Vec': { members: ['double x', 'double y'], methods: ['Vec operator+(const Vec &) const'] },
      'geo::Shape': { destructor: 'virtual ~Shape()', methods: [{ declaration: 'double area() const', slot: 2 }] },
      'geo::Box<int>': { size: 4, destructor: false, constructors: ['Box(int)'], methods: ['int get() const'] },
    },
  });
  claim(lib.func('real geo::convert(real, Unit)')(4, 'foot'), 'number');
  claim(lib.func('size_t geo::cells(const Size &)')({ w: 2, h: 3 }), 'number');
  claim(lib.func('unsigned long long geo::tag_size()')(), 'bigint');
  claim(lib.func('int &geo::level_ref()')(), 'pointer');
  claim(lib.func('const int &geo::larger(const int &, const int &)')(1, 2), 'number');
  claim(lib.func('int geo::apply(int (*f)(int), int n = 2)')(Math.abs), 'number');
  claim(lib.func('int geo::fail(int)', { errno: true })(2).errno, 'number');
  claim(lib.func('const std::string &geo::same(const std::string &)')('a'), 'string');
  claim(lib.func('std::string_view geo::tail(std::string_view, std::size_t)')('ab', 1), 'string');
  claim(lib.func('bool geo::fill(std::string *)')({ value: '' }), 'boolean');
  claim(lib.func('Shape *geo::no_shape()')(), 'null');
  claim(lib.func('Shape *geo::make_triangle()', { owned: true })(), 'instance');
  claim(lib.variable('int geo::level'), 'pointer');
  claim(lib.func('const Letter *geo::level_ref()')(), 'string');
  claim(lib.variable('std::string geo::motto').value, 'string');
  lib.func('void geo::bump(int &)')(alloc('int'));

  const sum = new (lib.class('geo::Vec'))({ x: 1 })['operator+']({ y: 2 });
  claim(sum, 'instance');
  claim(sum.y, 'number');
  claim(new (lib.class('geo::Box<int>'))(1).get(), 'number');

  const layout = lib.func('size_t geo::layout(int)');
  const Square = lib.class('geo::Square', {
    size: layout(0),
    bases: ['Shape'],
    constructors: ['explicit Square(double side = 1.5)'],
    methods: ['const Vec &origin() const', { declaration: 'virtual std::string name() const', as: 'title' }],
    fields: { 'Vec corner': layout(3), 'Shape *neighbour': layout(4) },
  });
  const square = new Square();
  claim(square.area(), 'number');
  claim(square.title(), 'string');
  claim(square.origin(), 'instance');
  claim(square.corner.x, 'number');
  claim(square.neighbour, 'null');
  square.neighbour = square;
  claim(square.neighbour, 'instance');
  claim(lib.func('double geo::area_of(const Shape &)')(square), 'number');

  const Tag = lib.class('geo::Tag', {
    size: lib.func('size_t geo::tag_size()'),
    align: 64,
    constructors: ['Tag(int)', 'Tag(const std::string &, int = 10)', { declaration: 'Tag(double)', as: 'scaled' }],
    methods: ['Tag next() const', 'static Tag parse(const char *)', 'static int last'],
  });
  claim(Tag.parse('1').next(), 'instance');
  claim(Tag.at(new Tag('a')), 'instance');
  claim(Tag.scaled(1), 'instance');
  claim(Tag.last, 'number');
  // @ts-expect-error a claim can be false
  void (() => claim(Tag.last, 'bigint'));
  return claims;
}
