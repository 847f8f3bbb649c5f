import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { CheckError, compile } from 'ferrule/script';

function kindOf(action: () => unknown): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof CheckError) return error.report.kind;
    throw error;
  }
}

describe('arithmetic fails just where exact integers do not fit', () => {
  const OPERATORS = { add: '+', sub: '-', mul: '*', div: '/', rem: '%' };
  const exact = (name: string, a: bigint, b: bigint) =>
    name === 'add' ? a + b : name === 'sub' ? a - b : name === 'mul' ? a * b : a / b;

  for (const [type, width] of [
    ['int', 32],
    ['long', 64],
    ['__int128', 128],
  ] as const) {
    it(type, () => {
      const limit = 1n << BigInt(width - 1);
      const root = 1n << BigInt(width / 2 - 1);
      const sizes = [
        0n,
        1n,
        2n,
        3n,
        root,
        root * 2n - 1n,
        root * 2n,
        limit / 3n,
        limit / 3n + 1n,
        limit / 2n,
        limit - 1n,
      ];
      const numbers = [...sizes, ...sizes.slice(1).map((size) => -size), -limit];
      const constants = [-3n, -1n, 1n, 3n];
      const joined = (name: string) => `(${type})((unsigned __int128)${name}1 << 64 | ${name}0)`;
      const define = (name: string, operator: string, right: string) =>
        `void ${name}(unsigned long a0, unsigned long a1, unsigned long b0, unsigned long b1) { ${joined('a')} ${operator} ${right}; }`;
      const text = Object.entries(OPERATORS).flatMap(([name, operator]) => [
        define(name, operator, joined('b')),
        ...constants.map((value, i) => define(name + i, operator, `${value}`)),
      ]);
      using instance = compile({ code: text.join('\n') }, { checks: ['overflow', 'division'] }).instantiate();
      const halves = (value: bigint) => [BigInt.asUintN(64, value), BigInt.asUintN(64, value >> 64n)];
      const check = (name: string, suffix: string, a: bigint, b: bigint) => {
        const isByZero = b === 0n && (name === 'div' || name === 'rem');
        const result = isByZero ? 0n : exact(name, a, b);
        const wanted = isByZero ? 'division-by-zero' : result < -limit || result >= limit ? 'overflow' : undefined;
        const got = kindOf(() => instance.func(name + suffix)(...halves(a), ...halves(b)));
        assert.equal(got, wanted, `${name}${suffix}(${a}, ${b})`);
      };
      for (const name of Object.keys(OPERATORS)) {
        for (const a of numbers) {
          for (const b of numbers) check(name, '', a, b);
          for (const [i, b] of constants.entries()) check(name, `${i}`, a, b);
        }
      }
    });
  }

  it('a floating value must fit once its fraction is gone', () => {
    const text = `void to_int(double x) { (int)x; } void to_byte(double x) { (unsigned char)x; }
      void to_long(double x) { (long)x; } void to_bool(double x) { (_Bool)x; }`;
    using instance = compile({ code: text }, { checks: ['overflow'] }).instantiate();
    const table = {
      to_int: [
        [2 ** 31 - 0.5, -(2 ** 31) - 0.5],
        [2 ** 31, -(2 ** 31) - 1, Number.NaN],
      ],
      to_byte: [
        [-0.9, 255.9],
        [-1, 256],
      ],
      to_long: [
        [-(2 ** 63), 2 ** 63 - 1024],
        [2 ** 63, -(2 ** 63) - 2048, Number.POSITIVE_INFINITY],
      ],
      to_bool: [[1e300, Number.NaN], []],
    };
    for (const [name, [good, bad]] of Object.entries(table)) {
      const kinds = [...good, ...bad].map((value) => kindOf(() => instance.func(name)(value)));
      assert.deepEqual(kinds, [...good.map(() => undefined), ...bad.map(() => 'overflow')], name);
    }
  });
});

describe('unset bytes', () => {
  it('are tracked as a model says, through stores, fills and moves of the very byte that fills them', () => {
    const text = `#include <stdlib.h>
      #include <string.h>
      static unsigned char *bytes;
      void renew(void) { free(bytes); bytes = malloc(2000); }
      void fill(int at, int size) { memset(bytes + at, 0xCD, size); }
      void store(int at, int size) { while (size--) bytes[at++] = 0xCD; }
      void move(int at, int size, int from) { memmove(bytes + at, bytes + from, size); }
      void copy(int at, int size, int from) { while (size--) bytes[at++] = bytes[from++]; }
      int sum(int at, int size) { int all = 0; while (size--) all += bytes[at++]; return all; }`;
    using instance = compile({ code: text }, { checks: ['uninitialized'] }).instantiate();
    const functions = Object.fromEntries(
      ['renew', 'fill', 'store', 'move', 'copy', 'sum'].map((name) => [name, instance.func(name)]),
    );
    let seed = 1;
    const below = (limit: number) => {
      seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
      return (seed >>> 8) % limit;
    };
    for (let round = 0; round < 40; round++) {
      const isSet = new Uint8Array(2000);
      functions.renew();
      for (let step = 0; step < 8; step++) {
        const name = ['fill', 'store', 'move', 'copy'][below(4)];
        const size = below(below(2) ? 70 : 900);
        const at = below(1000);
        // A loop that copies upward onto itself is no move.
        const from = name === 'copy' ? at + 1 + below(99) : below(1000);
        if (name === 'fill' || name === 'store') {
          functions[name](at, size);
          isSet.fill(1, at, at + size);
        } else {
          functions[name](at, size, from);
          isSet.copyWithin(at, from, from + size);
        }
      }
      for (let start = 0, end = 1; start < 2000; start = end++) {
        while (end < 2000 && isSet[end] === isSet[start]) end++;
        if (isSet[start]) assert.equal(functions.sum(start, end - start), 0xcd * (end - start));
        else
          for (const at of [start, end - 1])
            assert.equal(
              kindOf(() => functions.sum(at, 1)),
              'uninitialized',
              `${round}: ${at}`,
            );
      }
    }
  });

  it('may be copied, and a program may store the filler itself', () => {
    const text = `#include <stdio.h>
      #include <stdlib.h>
      #include <string.h>
      struct mixed { char tag; long number; union { char small; double large; } u; unsigned bit : 1, rest : 9; };
      typedef struct { double x, y; } Point;
      static int by_tag(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }
      static void dirty(void) { char room[512]; __asm__("" : : "r"(room)); }
      static double first(Point p) { return *(double *)&p; }
      static Point same(Point p, int which) { Point q = p; return which ? p : q; }
      void *(*volatile mover)(void *, const void *, size_t) = memmove;
      int main(int n, char **v) {
        struct mixed list[3], *heap = malloc(sizeof list);
        for (int i = 0; i < 3; i++) list[i].tag = 3 - i, list[i].bit = 1, list[i].u.small = 0;
        qsort(list, 3, sizeof *list, by_tag);
        for (size_t i = 0; i < sizeof list; i++) ((char *)heap)[i] = ((char *)list)[i];
        heap[0] = heap[2];
        heap[1].number = list[1].number;
        int never, filler;
        (void)never;
        unsigned char bits[2], line[4];
        bits[0] |= 1, bits[0] &= 1;
        sscanf("cdcdcdcd", "%x", &filler);
        fread(line, 1, 4, stdin);
        mover(line + 1, line, 3);
        Point odd;
        memset(&odd, 0xCD, sizeof odd);
        dirty();
        Point *kept = malloc(sizeof *kept);
        *kept = same(odd, n);
        int isRight = heap->tag == 3 && heap->bit && filler == (int)0xCDCDCDCD && line[3] == 0xCD && first(*kept) == kept->y;
        free(heap), free(kept);
        return !isRight;
      }`;
    for (const optimize of [0, 2] as const) {
      const program = compile({ code: text }, { checks: true, optimize });
      assert.equal(program.instantiate({ stdin: new Uint8Array(4).fill(0xcd) }).run(), 0);
    }
  });
});

it('poison fills fresh memory with 0xCD, and freed memory with 0xDD', () => {
  const text = `#include <stdlib.h>
    int on_stack(int i) { unsigned char room[9]; return room[i]; }
    int fresh(void) { return ((unsigned char *)malloc(40))[39]; }
    int freed(void) { unsigned char *p = calloc(64, 1); free(p); return p[32]; }
    int left(void) { unsigned char *p = calloc(64, 1); malloc(64); realloc(p, 9000); return p[32]; }`;
  using instance = compile({ code: text }, { checks: ['poison'] }).instantiate();
  const [onStack, fresh, freed, left] = ['on_stack', 'fresh', 'freed', 'left'].map((name) => instance.func(name));
  assert.deepEqual([onStack(8), fresh(), freed(), left()], [0xcd, 0xcd, 0xdd, 0xdd]);
});

it('a block may take another type by a store, a copy or a union', () => {
  const text = `#include <stdlib.h>
    #include <string.h>
    struct base { int id; }; struct derived { struct base base; float weight; };
    union either { int whole; float real; };
    int main(void) {
      void *p = malloc(8);
      float zero = 0;
      ((struct derived *)p)->base.id = 0;
      int sum = ((struct base *)p)->id + *(unsigned *)p + *(char *)p + ((union either *)p)->real;
      memcpy(p, &zero, 4);
      sum += *(float *)p;
      *(short *)p = 0;
      sum += *(short *)p;
      free(p);
      p = calloc(1, 8);
      sum += *(double *)p;
      free(p);
      return sum;
    }`;
  assert.equal(
    compile({ code: text }, { checks: { types: true } })
      .instantiate()
      .run(),
    0,
  );
});
