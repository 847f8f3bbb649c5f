import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sizeOf } from '../../src/c/layout.js';
import { HOST } from '../../src/types/target.js';
import { Random } from '../differential/random.js';
import { SEED } from '../support/native.js';
import { DUMP, gccOutput, skip, unitOf } from './bodies-judge.js';
import { bitsOfInitializer, hexOf } from './constant-bytes.js';

const PRELUDE = `struct P { short x, y; }; union U { char c; int i; struct P p; }; struct E {};
struct B { unsigned a : 3; int : 2; int b : 7; int : 0; long c : 40; _Bool d : 1; };
struct N { char tag; struct { int a; union { char b; long c; }; }; struct P ps[2]; char s[4]; };
struct F { int n; short tail[]; }; struct T { char n; char text[]; };
typedef int v4 __attribute__((vector_size(16))); typedef char Text[]; const struct P origin = { 8, 9 };`;

const WRITTEN = String.raw`int $ = 1.9
int $ = { 3, }
int $ = {{ 3 }, 4 }
float $ = 1
_Complex float $ = { 1 + 2i }
void *$ = (char *)8 + 1
int $[] = { 1, 2, 3, }
int $[] = {}
int $[4] = { 1 }
int $[2] = { 1, 2, 3, { 4 } }
int $[] = { [5] = 1, 2, [1] = 3, 4 }
int $[] = { [1 ... 3] = 7, 8, [2] = 1 }
int $[] = { [2] 5 }
int $[] = (int[]){ 1, 2 }
int $[][2] = { 1, 2, 3 }
int $[][2] = { { 1 }, 2, 3, [0][1] = 4, 5 }
char $[3][4] = { [0 ... 2][1 ... 2] = 1, [1] = { 2 } }
char $[3][4] = { [0 ... 1] = { [1 ... 2] = 1, 2 }, 3 }
char $[] = "abc"
Text $ = "abc"
char $[] = { "abc" }
char $[] = ("abc")
char $[3] = "abc"
char $[2] = "abc"
unsigned char $[8] = "a\xff"
char $[][3] = { "a", "bcd", { "e" }, 'f' }
char $[2][4] = { "abc", [0][1] = 'x', [1][3] = 1, [1] = "d" }
int $[] = L"é😀"
unsigned short $[] = u"😀"
struct P $ = { .y = 1, .x = 2, 3 }
struct P $ = { y: 1 }
struct P $ = (struct P){ 1, 2 }
struct P $ = origin
struct P $[] = { origin, (struct P){ .y = 1 }, 2 }
struct P $[] = { [0 ... 2] = 1, 2, 3 }
struct P $[] = { [0 ... 2].x = 1, [1 ... 3].y = 2 }
struct P $[2] = { { 1, 2 }, [0] = { .y = 3 } }
union U $ = { 1, 2 }
union U $ = { .i = -1, .c = 1 }
union U $ = { .i = -1, .p.y = 1, .p.x = 2 }
union U $ = (union U)258
union U $[] = { 1, 2, [3].p = 3, 4, 5 }
union U $[3] = { [0 ... 2].p.x = 1, [1].p.y = 2, [2].c = 3 }
struct B $ = { 9, -1, -2, 2 }
struct B $ = { .c = 1, 1, .a = 5, { 3 } }
struct N $ = { 1, 2, 3, 4, 5, 6, 7, "ab" }
struct N $ = { .c = -1, .b = 2, 3, .a = 4 }
struct N $ = { .ps[1].y = 1, 'a', 'b', .ps = { 2 } }
struct N $ = { 1, { 2, { .c = 3 } }, {}, { "abcd" } }
struct { struct E e; int a; } $ = { {}, 1 }
struct { struct E e; int a; } $ = { 1, 2 }
struct { int none[0]; int a; } $ = { 1, 2 }
struct __attribute__((packed)) { char a : 3; int b : 30; } $ = { 1, -2 }
struct F $ = { 1, { 2, 3, 4 } }
struct F $ = { 1, 2, 3 }
struct F $ = { .tail[3] = 1 }
struct T $ = { 1, "abc" }
v4 $ = { 1, 2 }
v4 $[] = { (v4){ 1, 2, 3, 4 }, { 5 }, 6, 7 }`.split('\n');

function compareWithGcc(declarations) {
  const text = [PRELUDE, ...declarations.map((each, i) => `${each.replace('$', `x${i}`)};`)].join('\n');
  const unit = unitOf(text);
  const variables = declarations.map((_, i) => unit.lookup(`x${i}`));
  const dumps = variables.map(({ initializer }, i) => `dump(&x${i}, ${initializer.extent || `sizeof x${i}`});`);
  const printed = gccOutput(`${text}\n${DUMP}\nint main(void) {\n${dumps.join('\n')}\n}`);
  const wrong = variables.flatMap(({ initializer, type }, i) => {
    const ours = hexOf(bitsOfInitializer(initializer), initializer.extent || sizeOf(type, HOST));
    return ours === printed[i] ? [] : [`${declarations[i]}: we have ${ours} and gcc ${printed[i]}`];
  });
  assert.deepEqual(wrong, []);
}

test('written initialisers give the bytes that gcc gives', { skip }, () => compareWithGcc(WRITTEN));

/** `{ declare(name), parts }`, where each part has a designator. */
function randomType(random, depth) {
  if (depth === 0) {
    const scalar = random.pick(['char', 'short', 'int', 'float']);
    return { declare: (name) => `${scalar} ${name}`, parts: [] };
  }
  const count = random.between(1, 3);
  if (random.chance(0.4)) {
    const element = randomType(random, depth - 1);
    const parts = Array.from({ length: count }, (_, i) => ({ designator: `[${i}]`, type: element }));
    return { declare: (name) => element.declare(`${name}[${count}]`), parts };
  }
  const members = Array.from({ length: count }, () =>
    random.chance(0.2)
      ? { declare: (name) => `int ${name} : 5`, parts: [] }
      : randomType(random, random.between(0, depth - 1)),
  );
  const body = `${random.pick(['struct', 'struct', 'union'])} { ${members.map((type, i) => `${type.declare(`m${i}`)};`).join(' ')} }`;
  return { declare: (name) => `${body} ${name}`, parts: members.map((type, i) => ({ designator: `.m${i}`, type })) };
}

/** Braces follow only a designator, since that tells which type they are for. */
function randomBraces(random, type) {
  const items = Array.from({ length: random.between(1, 5) }, () => {
    let designation = '';
    let part = type;
    while (part.parts.length > 0 && random.chance(0.6)) {
      const { designator, type: inner } = random.pick(part.parts);
      designation += designator;
      part = inner;
    }
    const braced = designation !== '' && part.parts.length > 0 && random.chance(0.5);
    return `${designation && `${designation} = `}${braced ? randomBraces(random, part) : random.between(1, 99)}`;
  });
  return `{ ${items.join(', ')} }`;
}

test('random designators, elisions and overrides give the bytes that gcc gives', { skip }, () => {
  const declarations = Array.from({ length: 1000 }, (_, i) => {
    const random = new Random(SEED, i);
    const type = randomType(random, random.between(1, 4));
    return `${type.declare('$')} = ${randomBraces(random, type)}`;
  });
  compareWithGcc(declarations);
});

test('the stores grow with the text, not with the object', () => {
  const unit = unitOf('int a[1 << 28] = { 1 }; char b[][1 << 20] = { [1 ... 1 << 20][2 ... 99999] = 7 };');
  assert.equal(unit.lookup('a').initializer.stores.length, 1);
  const { type, initializer } = unit.lookup('b');
  assert.equal(type.length, 2 ** 20 + 1);
  const repeats = [
    { count: 2 ** 20, stride: 2 ** 20 },
    { count: 99998, stride: 1 },
  ];
  assert.deepEqual(
    initializer.stores.map((store) => [store.offset, store.repeats]),
    [[2 ** 20 + 2, repeats]],
  );
});
