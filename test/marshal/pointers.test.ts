import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { alloc, func, load, Pointer, pointer, registry, t } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { skipOn } from '../support/platform.js';
import { coldAndHot, heat } from '../support/tiers.js';

const types = registry(`
  @Node = { value: int, next: *@Node };
  @Twin = { value: int, next: *@Node };
  @Span = { length: int, data: *uint8, name: *char };
  @Packet = { length: int, data: [?:short] };
  @File; @Socket;
`);
const path = compileLibrary(`
  #include <stdint.h>
  typedef struct Node { int value; struct Node *next; } Node;
  typedef struct { int length; uint8_t *data; const char *name; } Span;
  typedef struct { int length; short data[]; } Packet;
  void *same(void *p) { return p; }
  int is_same(void *a, void *b) { return a == b; }
  void increment(int *numbers, int count) { while (count--) numbers[count]++; }
  int visit(Node *node, int most) { int n = 0; for (; node && n < most; node = node->next) node->value += ++n; return n; }
  void reverse_two(Node *a) { Node *b = a->next, *c = b->next; a->next = c, c->next = b, b->next = 0; }
  void fill(Span *span) { for (int i = 0; i < span->length; i++) span->data[i] = i; span->name = "filled"; }
  void negate(Packet *p) { for (int i = 0; i < p->length; i++) p->data[i] = -p->data[i]; }
  static int triple(int x) { return x * 3; }
  int (*get_triple(void))(int) { return triple; }
  int apply(int (*f)(int), int x) { return f ? f(x) : -1; }
  int *kept;
  void keep(int *p) { kept = p; }
  long sum_firsts(int *a, int n, int *b, int *c, int *d, int *e, int *f, double x, int *g, int *h) {
    return *a + n + *b + *c + *d + *e + *f + x + *g + *h;
  }
`);
const lib = load(path, { types });

test('a buffer is passed without a copy, at its own offset', () => {
  coldAndHot(
    () => lib.func('increment', '(*int, int) -> void'),
    [new Int32Array(4), 0],
    (increment) => {
      const memory = new Int32Array(6);
      increment(memory.subarray(1), 2);
      increment(memory.buffer, 1);
      increment(new DataView(memory.buffer, 12), 1);
      increment(Buffer.from(memory.buffer, 16), 1);
      assert.deepEqual([...memory], [1, 1, 1, 1, 1, 0]);
      for (const other of [
        Int32Array.of(5),
        new Int32Array(new SharedArrayBuffer(4)).fill(5),
        runInNewContext('Int32Array.of(5)'),
      ]) {
        increment(other, 1);
        assert.equal(other[0], 6);
      }
      refuses(() => increment(new Float32Array(4), 1), 'TypeError', 'WRONG_TYPE', /an Int32Array.* got a Float32Array/);
      refuses(() => increment(new Uint8Array(3), 1), 'RangeError', 'OUT_OF_BOUNDS', /has 3 bytes/);
      for (const value of [5, 5n, undefined, 'text', {}, Object.create(Int32Array.prototype), new Proxy(memory, {})]) {
        refuses(() => increment(value, 1), 'TypeError', 'WRONG_TYPE', /^increment: argument 1: /);
      }
    },
  );
});

test('a hot call takes more buffers than there are registers', () => {
  const [a, b, c, d, e, f, g, h] = Array.from({ length: 8 }, (_, i) => Int32Array.of(10 ** i));
  const args = [a, 2, b, c, d, e, f, 3, g, h];
  const sum = heat(
    lib.func('sum_firsts', '(*int, int, *int, *int, *int, *int, *int, double, *int, *int) -> long'),
    ...args,
  );
  assert.equal(sum(...args), 11_111_116n);
});

test('a detached or shrunken buffer is refused, and an empty one is not null', () => {
  coldAndHot(
    () => lib.func('same', '(*void) -> *void'),
    [new Uint8Array(100)],
    (same) => {
      const buffer = new ArrayBuffer(100);
      const views = [buffer, new Uint8Array(buffer), new DataView(buffer)];
      structuredClone(buffer, { transfer: [buffer] });
      const resizable = new ArrayBuffer(100, { maxByteLength: 200 });
      views.push(new Uint8Array(resizable, 50, 50));
      resizable.resize(10);
      for (const view of views) refuses(() => same(view), 'TypeError', 'DETACHED_BUFFER', /^same: argument 1: /);
      assert.notEqual(same(new Uint8Array(0)), null);
      assert.equal(same(new Uint8Array(resizable)).view().length, 10);
    },
  );
});

test('a buffer that a later argument detaches is refused', () => {
  const increment = lib.func('increment', '(*int, { n: int }) -> void');
  const numbers = new Int32Array(100);
  const count = {
    get n() {
      if (numbers.length > 0) structuredClone(numbers.buffer, { transfer: [numbers.buffer] });
      return 100;
    },
  };
  refuses(() => heat(increment, new Int32Array(100), { n: 1 })(numbers, count), 'TypeError', 'DETACHED_BUFFER');
});

test('a small typed array stays where a hot call saw it', () => {
  const program = `${COLLECT}
    const lib = load(${JSON.stringify(path)});
    const keep = lib.func('keep', '(*int) -> void');
    const large = new Int32Array(100);
    const call = (array) => keep(array);
    for (let i = 0; i < 500000; i++) call(large);
    const small = Int32Array.of(1);
    call(small);
    await collect();
    small[0] = 2;
    console.log(lib.variable('kept', '*int').value.value);`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '2');
});

test('a pointer keeps all 64 bits', () => {
  coldAndHot(
    () => lib.func('same', '(*void) -> *void'),
    [pointer(1n)],
    (same) => {
      for (const address of [1n, 2n ** 31n, 2n ** 32n, 2n ** 53n + 1n, 2n ** 63n, 2n ** 64n - 1n]) {
        assert.equal(same(pointer(address)).address, address);
      }
      assert.equal(same(null), null);
      assert.equal(same(pointer(0n)), null);
    },
  );
  assert.equal(pointer(-1).address, 2n ** 64n - 1n);
});

test('a Pointer must be to a compatible type, and live', () => {
  coldAndHot(
    () => lib.func('same', '(*@Node) -> *@Node'),
    [alloc(types.get('Node'))],
    (same) => {
      const node = alloc(types.get('Node'));
      const lookalike = alloc('{ value: int, next: *void }');
      for (const fits of [node, node.cast(t.void), node.value, lookalike, alloc(t.array(types.get('Node'), 2))]) {
        assert.ok(same(fits) instanceof Pointer);
      }
      refuses(
        () => same(alloc(types.get('Twin'))),
        'TypeError',
        'WRONG_TYPE',
        /a Pointer to @Node.* got a Pointer<@Twin>/,
      );
      refuses(() => same(alloc(t.int)), 'TypeError', 'WRONG_TYPE');
      node.free();
      refuses(() => same(node), 'TypeError', 'USE_AFTER_FREE', /^same: argument 1: the memory was freed/);
    },
  );
});

test('an opaque type takes only its own handles', () => {
  const file = lib.func('same', '(*void) -> *@File')(pointer(0x1000n));
  const use = lib.func('same', '(*@Socket) -> *void');
  for (const value of [file, {}, [], Buffer.alloc(8)]) refuses(() => use(value), 'TypeError', 'WRONG_TYPE');
  refuses(() => file.value, 'TypeError', 'WRONG_TYPE', /@File is incomplete/);
});

test('a result that points into an argument shares its bounds and its life', () => {
  const numbers = alloc('[4:int]', [1, 2, 3, 4]);
  const array = Int32Array.of(1, 2, 3, 4);
  for (const argument of [numbers, array]) {
    coldAndHot(
      () => lib.func('same', '(*int) -> *int'),
      [argument],
      (same) => {
        assert.equal(same(argument).at(3).value, 4);
        refuses(() => same(argument).at(4).value, 'RangeError', 'OUT_OF_BOUNDS');
      },
    );
  }
  const result = lib.func('same', '(*int) -> *int')(numbers);
  numbers.free();
  refuses(() => result.value, 'TypeError', 'USE_AFTER_FREE');
});

test('a result that points to the copy of an object outlasts the call', () => {
  const same = lib.func('same', '(*@Node) -> *@Node');
  const results = Array.from({ length: 2000 }, (_, value) => same({ value, next: { value: -value - 1 } }));
  for (const [value, { value: node }] of results.entries())
    assert.deepEqual([node.value, node.next.value.value], [value, -value - 1]);
});

test('an array is copied in and back, unless it is const or frozen', () => {
  const numbers = [1, 2, 3];
  lib.func('increment', '(*int, int) -> void')(numbers, 2);
  assert.deepEqual(numbers, [2, 3, 3]);
  lib.func('increment', '(*const int, int) -> void')(numbers, 2);
  lib.func('increment', '(*int, int) -> void')(Object.freeze(numbers), 2);
  assert.deepEqual(numbers, [2, 3, 3]);
  const rows = [
    [1, 2],
    [3, 4],
  ];
  const row = [5, 6];
  lib.func('increment', '(*[2:int], int) -> void')(rows, 3);
  lib.func('increment', '(*[2:int], int) -> void')(row, 2);
  assert.deepEqual(
    [rows, row],
    [
      [
        [2, 3],
        [4, 4],
      ],
      [6, 7],
    ],
  );
  refuses(() => lib.func('increment', '(*int, int) -> void')([1, 0.5], 2), 'RangeError', 'OUT_OF_RANGE', /at \[1\]/);
});

test('linked objects are copied once each, and changed in place', () => {
  const visit = lib.func('visit', '(*@Node, int) -> int');
  const second = { value: 20 };
  const first = { value: 10, next: second };
  second.next = first;
  assert.equal(visit(first, 3), 3);
  assert.deepEqual([first.value, second.value], [14, 22]);
  assert.ok(first.next === second && second.next === first);
  assert.equal(lib.func('is_same', '(*@Node, *@Node) -> int')(first, first), 1);

  const third = { value: 30, next: null };
  second.next = third;
  lib.func('reverse_two', '(*@Node) -> void')(first);
  assert.ok(first.next === third && third.next === second && second.next === null);
});

test('a chain of objects that is too long is refused', () => {
  let chain = null;
  for (let i = 0; i < 100_000; i++) chain = { value: i, next: chain };
  refuses(() => lib.func('visit', '(*@Node, int) -> int')(chain, 1), 'RangeError', 'LIMIT', /more than 500 deep/);
});

test('a buffer in a member is used in place, and stays the member', () => {
  const data = Buffer.alloc(3);
  const span = { length: 3, data };
  lib.func('fill', '(*@Span) -> void')(span);
  assert.ok(span.data === data);
  assert.deepEqual(span, { length: 3, data: Buffer.of(0, 1, 2), name: 'filled' });
});

test('an object with a flexible array is copied with all its elements', () => {
  const packet = { length: 3, data: [1, 2, 3] };
  lib.func('negate', '(*@Packet) -> void')(packet);
  assert.deepEqual(packet.data, [-1, -2, -3]);
});

test("libc fills an empty object's members", { skip: skipOn('win32', 'it has no gmtime_r') }, () => {
  const libc = load('c', {
    types: registry(`@tm = { sec: int, min: int, hour: int, mday: int, mon: int, year: int,
      wday: int, yday: int, isdst: int, gmtoff: long, zone: *char }`),
  });
  const time = {};
  const result = libc.func('gmtime_r', '(*const long, *@tm) -> *@tm')([86_400 * 365], time);
  assert.deepEqual([time.year, time.zone, result.read()], [71, 'GMT', time]);
});

test('a function pointer comes out callable, and goes in again', () => {
  const triple = lib.func('get_triple', '() -> (int) -> int')();
  assert.deepEqual([triple(2), String(triple.type)], [6, '(sint32)->sint32']);
  for (const sample of [triple, pointer(triple.address)]) {
    coldAndHot(
      () => lib.func('apply', '(*(int) -> int, int) -> int'),
      [sample, 1],
      (apply) => {
        const abs = load('c').func('abs', '(int) -> int');
        assert.deepEqual(
          [apply(triple, 2), apply(abs, -2), apply(pointer(abs.address), -4), apply(null, 2)],
          [6, 2, 4, -1],
        );
        refuses(
          () => apply(load('m').func('cos', '(double) -> double'), 1),
          'TypeError',
          'WRONG_TYPE',
          /got \(double\)->double/,
        );
        refuses(() => apply(alloc(t.int).cast(t.void), 1), 'TypeError', 'WRONG_TYPE', /points to data/);
      },
    );
  }
  assert.equal(alloc('{ f: (int) -> int }', { f: triple }).value.f(5), 15);
  assert.equal(lib.func('same', '(*void) -> (int) -> int')(null), null);
  assert.equal(func(triple.address, '(int) -> int')(3), 9);
});

test('a marker such as SIG_IGN passes for a function, but cannot be called', () => {
  const marker = lib.func('same', '(*void) -> (int) -> void')(pointer(1n));
  assert.equal(lib.func('same', '((int) -> void) -> *void')(marker).address, 1n);
  refuses(() => marker(1), 'TypeError', 'NULL_POINTER');
  refuses(() => func(0n, '() -> void'), 'TypeError', 'NULL_POINTER');
  refuses(() => func(alloc(t.int), '() -> void'), 'TypeError', 'WRONG_TYPE', /points to data/);
});
