import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, test } from 'node:test';
import { alloc, errno, registry } from 'ferrule';
import { loadCpp, NativeException } from 'ferrule/cpp';
import { temporaryFolder } from '../support/native.js';
import { heat } from '../support/tiers.js';
import { BUILDS, describeClasses, GCC, SHAPE_VIRTUALS, TYPES } from './fixture.js';

const refuses = (action, code, message) => assert.throws(action, { code: `ERR_FERRULE_${code}`, message });
const TEXTS = ['', 'a\0b', 'é€😀', ...[14, 15, 16, 22, 23, 24, 31, 32, 5000].map((length) => 'x'.repeat(length))];

const folder = temporaryFolder();
let copies = 0;

/** A copy has its own count of objects, which the collection of another test's leftovers cannot change. */
function copyOf(build) {
  const path = join(folder, `${copies++}-${basename(build.path())}`);
  copyFileSync(build.path(), path);
  return path;
}

function open(build, path = copyOf(build)) {
  const lib = loadCpp(path, { types: registry(TYPES) });
  return { lib, ...describeClasses(lib, SHAPE_VIRTUALS) };
}

for (const build of BUILDS) {
  describe(`built by ${build.name}`, { skip: build.skip }, () => {
    test('functions take plain types, references and callbacks', () => {
      const { lib } = open(build);
      assert.equal(lib.func('int geo::add(int, int) noexcept')(2, 3), 5);
      assert.equal(lib.func('double geo::add(double, double)')(2, 3), 5.5);
      assert.equal(lib.func('real geo::convert(real, Unit = Unit::foot)')(8), 2);
      assert.equal(lib.func('size_t geo::cells(const Size &)')({ w: 2, h: 3 }), 6);
      const size = { w: 1, h: 2 };
      lib.func('void geo::grow(geo::Size &, const int &)')(size, 10);
      assert.deepEqual(size, { w: 11, h: 12 });
      const bump = lib.func('void geo::bump(int &n)');
      const n = alloc('int', 4);
      bump(n);
      assert.equal(n.value, 5);
      refuses(() => bump(null), 'NULL_POINTER', 'geo::bump: argument 1 (n): a reference cannot be null');
      assert.equal(lib.func('const int &geo::larger(const int &, const int &)')(3, 9), 9);
      lib.func('int &geo::level_ref()')().value = 8;
      assert.equal(lib.variable('int geo::level').value, 8);
      assert.equal(
        lib.func('int geo::apply(int (*)(int), int)')((k) => k * 2, 21),
        42,
      );
      assert.deepEqual(lib.func('int geo::fail(int code = 2)', { errno: true })(), { value: -1, errno: 2 });
      assert.equal(errno(), 2);
    });

    test('strings keep every byte, in each form', async () => {
      const { lib } = open(build);
      const greet = lib.func('std::string geo::greet(const std::string &)');
      const shout = lib.func('std::string geo::shout(std::string)');
      const steal = lib.func('std::string geo::steal(std::string &&)');
      const same = lib.func('const std::string &geo::same(const std::string &)');
      const append = lib.func('void geo::append(std::string &, std::string_view)');
      const tail = lib.func('std::string_view geo::tail(std::string_view, size_t)');
      const motto = lib.variable('std::string geo::motto');
      for (const text of TEXTS) {
        assert.equal(greet(text), `hello ${text}`);
        assert.equal(shout(text), text + '!'.repeat(40));
        assert.deepEqual([steal(text), same(text), tail(`ab${text}`, 2), tail(text, 0)], [text, text, text, text]);
        const out = { value: text };
        append(out, text);
        assert.equal(out.value, text + text);
        motto.value = text;
        assert.equal(motto.value, text);
      }
      assert.equal(greet(Buffer.from('bytes')), 'hello bytes');
      assert.deepEqual(await Promise.all(TEXTS.map((text) => same.async(text))), TEXTS);
      assert.equal(await shout.async('a'), `a${'!'.repeat(40)}`);
      const fill = lib.func('bool geo::fill(std::string *out = nullptr)');
      const out = { value: '' };
      assert.deepEqual([fill(), fill(out), out.value], [false, true, 'x'.repeat(100)]);
      assert.equal(lib.func(`std::string geo::many(${Array(9).fill('int')})`)(1, 2, 3, 4, 5, 6, 7, 8, 9), '45');
      refuses(() => greet(1), 'WRONG_TYPE', /^geo::greet: argument 1: expected a string/);
      refuses(() => greet('\ud800'), 'INVALID_STRING', /unpaired surrogate/);
      refuses(() => append('a', 'b'), 'WRONG_TYPE', /argument 1: expected an object such as \{ value/);
      refuses(() => tail('a', 'b'), 'WRONG_TYPE', /^geo::tail: argument 2/);
    });

    test('constructors are chosen by their arguments, and each object is destroyed once', () => {
      const { Tag, alive } = open(build);
      const before = alive();
      const tags = [new Tag(), new Tag(5), new Tag(0.25), new Tag('abc'), new Tag('abc', 1), Tag.parse('12')];
      tags.push(new Tag(tags[1]));
      assert.deepEqual(
        tags.map((tag) => tag.get()),
        [0, 5, 25, 13, 4, 12, 5],
      );
      assert.deepEqual([Tag.last, tags[2].id, alive() - before], [5, 25, 7]);
      refuses(() => new Tag(true), 'WRONG_TYPE', /no overload takes \(true\). There are:\n {2}geo::Tag::Tag\(\)\n/);
      assert.throws(() => new Tag(-1), { name: 'NativeException', message: 'negative' });
      refuses(() => tags[0].plus('1'), 'WRONG_TYPE', /^geo::Tag::plus: argument 1 \(n\)/);
      refuses(() => tags[0].plus(1, 2), 'ARGUMENT_COUNT', /expected 0 to 1 arguments, got 2/);
      refuses(() => Object.assign(tags[0], { id: 1 }), 'WRONG_TYPE', /it is const/);
      const borrowed = tags[0].set(3);
      borrowed[Symbol.dispose]();
      assert.equal(borrowed.plus(), 4);
      for (const tag of [...tags, ...tags]) tag[Symbol.dispose]();
      assert.equal(alive(), before);
      for (const use of [() => tags[0].get(), () => tags[0].id, () => borrowed.get(), () => new Tag(tags[0])]) {
        refuses(use, 'USE_AFTER_FREE', /disposed of/);
      }
    });

    test('a class goes by value as a copy, which is destroyed also when the call throws', async () => {
      const { lib, Tag, Vec, made, alive } = open(build);
      const consume = lib.func('int geo::consume(geo::Tag, int)');
      const tag = new Tag(5);
      const [constructions, before] = [made(), alive()];
      assert.deepEqual([consume(tag, 2), await consume.async(tag, 3), tag.get()], [7, 8, 5]);
      assert.throws(() => consume(tag, -1), NativeException);
      await assert.rejects(consume.async(tag, -1), NativeException);
      refuses(() => consume(tag, 'x'), 'WRONG_TYPE', /argument 2/);
      assert.deepEqual([made() - constructions, alive()], [5, before]);
      const results = [tag.next(), await tag.next.async(tag), await Tag.async(6)];
      assert.deepEqual(
        results.map((each) => each.get()),
        [6, 6, 6],
      );
      for (const each of [...results, tag]) each[Symbol.dispose]();
      assert.equal(alive(), before - 1);
      const sum = new Vec({ x: 1, y: 2 }).plus({ x: 10, y: 20 });
      assert.ok(sum instanceof Vec);
      assert.deepEqual([sum.x, sum.y, sum.dot(sum), sum.dot({ x: 1, y: 0 })], [11, 22, 605, 11]);
    });

    test('virtual calls run the override, through either base', () => {
      const { lib, Square, Shape, Labelled } = open(build);
      const square = new Square(3);
      assert.ok(square instanceof Shape && square instanceof Labelled && !({} instanceof Labelled));
      assert.deepEqual([square.area(), square.sides(), square.twice_sides()], [9, 4, 8]);
      assert.deepEqual([square.scaled(0.5), square.scaled(2, 1)], [4.5, 19]);
      assert.match(square.name(), /^a square/);
      square.text = 'a red and rather large';
      square.side = 2;
      assert.equal(lib.func('double geo::area_of(const Shape &)')(square), 4);
      const labelOf = lib.func('std::string geo::label_of(const Labelled *)');
      assert.deepEqual(
        [labelOf(square), square.label(), labelOf(null)],
        [...Array(2).fill(`${square.text} square`), 'none'],
      );
      const labelled = lib.func('Labelled &geo::as_labelled(Square &)')(square);
      assert.equal(Square.at(labelled).side, 2);
      square.corner.x = 7;
      assert.deepEqual([square.origin().x, square.neighbour], [7, null]);
      square.neighbour = square;
      assert.equal(square.neighbour.sides(), 4);
      refuses(() => Shape.prototype.area.call(labelled), 'WRONG_TYPE', /the object: expected a geo::Shape/);
      refuses(() => new Shape(), 'WRONG_TYPE', /is abstract/);
      square[Symbol.dispose]();
      refuses(() => labelled.label(), 'USE_AFTER_FREE', /borrowed/);
    });

    test('an owned result is deleted as `delete` would', () => {
      const { lib, alive } = open(build);
      lib.class('geo::Plain');
      const freed = lib.variable('int geo::freed');
      const before = [alive(), freed.value];
      const triangle = lib.func('Shape *geo::make_triangle()', { owned: true })();
      const plain = lib.func('Plain *geo::make_plain()', { owned: true })();
      assert.deepEqual(
        [triangle.area(), triangle.sides(), triangle.name(), alive()],
        [6, 3, 'triangle', before[0] + 3],
      );
      triangle[Symbol.dispose]();
      plain[Symbol.dispose]();
      assert.deepEqual([alive(), freed.value], [before[0], before[1] + 1]);
      assert.equal(lib.func('Shape *geo::no_shape()', { owned: true })(), null);
    });
  });
}

describe('with any compiler', { skip: GCC.skip }, () => {
  const triangleWith = (description, more = {}) =>
    loadCpp(GCC.path(), { classes: { 'geo::Shape': description, ...more } }).func('Shape *geo::make_triangle()')();

  test('a slot is found, stated or refused', () => {
    const area = 'virtual double area() const = 0';
    const unknown = triangleWith({ methods: [area, 'std::string name() const'] });
    assert.equal(unknown.name(), 'triangle');
    refuses(() => unknown.area(), 'SYMBOL_NOT_FOUND', /^geo::Shape::area: .* which slot/);
    assert.equal(triangleWith({ methods: [{ declaration: area, slot: 2 }] }).area(), 6);
    const derived = { 'geo::Square': { bases: ['geo::Shape'], methods: ['double area() const override'] } };
    assert.equal(triangleWith({ methods: [area] }, derived).area(), 6);
    refuses(() => triangleWith({ virtuals: SHAPE_VIRTUALS.slice(1) }).area(), 'INVALID_TYPE', /is in slot \d, not \d/);
    // Only ELF says how long a vtable is.
    if (process.platform !== 'linux') return;
    refuses(() => triangleWith({ virtuals: SHAPE_VIRTUALS.slice(0, 3) }).area(), 'INVALID_TYPE', /has 7 slots/);
  });

  test('default arguments that are literals are filled in', () => {
    const { lib } = open(GCC);
    const defaults = lib.func(String.raw`std::string geo::defaults(int = -0x10, double = 2.5e1f, bool = true,
      const char * = "a\tb", char = '\n', size_t = static_cast<size_t>(-1), const std::string & = "é", int * = 0)`);
    assert.equal(defaults(), '-16 25.000000 yes a\tb\n18446744073709551615é!');
    assert.match(defaults(undefined, 1, false), /^-16 1.000000 no /);
    refuses(() => lib.func('int geo::fail(int = LIMIT)')(), 'ARGUMENT_COUNT', /expected 1 argument/);
  });

  test('an instance of a template is a class, and JavaScript can extend it', () => {
    const description = { size: 4, destructor: false, constructors: ['Box(int)'], methods: ['int get() const'] };
    class Mine extends loadCpp(GCC.path()).class('geo::Box<int>', description) {}
    assert.equal(new Mine(4).get(), 4);
  });

  test('overloads that a value cannot tell apart are refused, until one has its own name', () => {
    const tagWith = (...constructors) =>
      loadCpp(GCC.path()).class('geo::Tag', { size: 64, align: 64, constructors, methods: ['int get() const'] });
    const Tied = tagWith('Tag()', 'Tag(int = 1)');
    refuses(() => new Tied(), 'WRONG_TYPE', /suits several overloads/);
    const Named = tagWith('Tag(int)', { declaration: 'Tag(double)', as: 'fromDouble' });
    assert.deepEqual([new Named(2).get(), Named.fromDouble(2).get()], [2, 200]);
  });

  test('what would crash or leak is refused', () => {
    const lib = loadCpp(GCC.path());
    refuses(() => lib.func('int geo::Tag::get() const'), 'INVALID_TYPE', /is a member of a class/);
    refuses(() => lib.func('Tag &geo::Tag::set(int)'), 'INVALID_TYPE', /is a member of a class/);
    refuses(() => lib.func('int geo::consume(Tag, int)')({}, 1), 'UNKNOWN_TYPE', /'geo::Tag' is unknown/);
    refuses(() => lib.func('int geo::add(long, long)'), 'SYMBOL_NOT_FOUND', /add\(double, double\)/);
    assert.equal(lib.func('int geo::absent()', { optional: true }), undefined);
    refuses(() => lib.class('geo::Tag', { method: [] }), 'WRONG_TYPE', /Did you mean 'methods'/);
    refuses(() => lib.class('geo::Tag', { size: 0 }), 'OUT_OF_RANGE', /'size'/);
    refuses(() => lib.class('geo::Tag', { bases: ['A', 'B'] }), 'INVALID_TYPE', /not the first/);
    refuses(() => new (lib.class('geo::Tag', { constructors: ['Tag()'] }))(), 'INVALID_TYPE', /'size'/);
    const Box = lib.class('geo::Box<int>', { size: 4, constructors: ['Box(int)'] });
    refuses(() => new Box(1), 'SYMBOL_NOT_FOUND', /destructor: false/);
    refuses(() => lib.class('geo::Tag', {}), 'REDEFINED', /already/);
  });

  test('disposal and closing wait for an asynchronous call', async () => {
    const path = copyOf(GCC);
    const [{ lib, Tag }, { lib: other, alive }] = [open(GCC, path), open(GCC, path)];
    const tag = new Tag(9);
    const before = alive();
    const waiting = tag.wait.async(tag);
    tag[Symbol.dispose]();
    lib.close();
    const during = alive();
    other.func('void geo::open_gate(int)')(1);
    assert.deepEqual([during, await waiting, alive()], [before, 9, before - 1]);
    refuses(() => new Tag(1), 'LIBRARY_CLOSED', /is closed/);
  });

  test('functions and methods of scalars reach the fast path', () => {
    const { lib, Tag, Square } = open(GCC);
    const [tag, square] = [new Tag(1), new Square(2)];
    assert.equal(heat(lib.func('double geo::add(double, double)'), 1, 2)(3, 4), 7.5);
    const plus = heat((n) => tag.plus(n), 1);
    assert.equal(plus(5), 6);
    assert.equal(heat((by) => square.scaled(by), 0.5)(2), 8);
    tag[Symbol.dispose]();
    refuses(() => plus(1), 'USE_AFTER_FREE', /the object: it was disposed of/);
  });
});
