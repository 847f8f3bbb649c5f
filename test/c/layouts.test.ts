import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Random } from '../differential/random.js';
import { SEED } from '../support/native.js';
import { COMPILERS, checkLayouts, needs } from './declarations-judge.js';

const WRITTEN = `
#define A(...) __attribute__((__VA_ARGS__))
struct plain { char a; double b; short c[3]; long double d; void *e; long f; __int128 g; _Bool h; };
struct A(packed) before { char a; int b; };
struct after { char a; int b; } A(__packed__);
A(packed) struct ignored { char a; int b; };
typedef struct { char a; int b; } not_packed A(packed);
typedef struct { char a; int b; } A(packed) is_packed;
struct one_member { char a; int b A(packed), c; char d; A(packed) int e, f; };
struct raised { char a; int b A(aligned(16)); char c; A(aligned(8)) char d, e; };
struct not_lowered { char a; int b A(aligned(1)); };
struct lowered { char a; int b A(packed, aligned(2)); };
struct strictest { char a; int b A(aligned(32), aligned(8)); };
struct bare { char a; } A(aligned);
struct twice { char a; } A(aligned(32), aligned(8));
struct A(aligned(8)) both_ends { char a; } A(aligned(4));
typedef int loose A(aligned(1));
typedef int tight A(aligned(16));
typedef tight still_tight;
typedef tight loose_again A(aligned(2));
typedef int last_wins A(aligned(16), aligned(8));
typedef A(aligned(16)) int prefix_wins A(aligned(8));
typedef A(aligned(16)) int *aligned_pointer;
typedef loose loose_array[3];
typedef char aligned_array[3] A(aligned(8));
struct uses { char a; loose b; char c; tight d; loose_array e; aligned_array f; };
struct in_declarator { char a; int *A(aligned(2)) b; char c; int (A(aligned(16)) d); char e; int A(aligned(32)) *f; };
struct with_alignas { char a; _Alignas(16) char b; _Alignas(double) char c; _Alignas(0) int d; _Alignas(4) _Alignas(8) char e; };
typedef float v4 A(vector_size(16));
typedef short A(vector_size(8)) v4s;
typedef double v4d A(vector_size(32));
typedef float v4u A(vector_size(16), may_alias, aligned(1));
struct vectors { char a; v4 b; char c; v4u d; v4s e; int f[2] A(vector_size(8)); };
typedef int byte A(mode(QI));
typedef unsigned word A(__mode__(__word__));
typedef int wide A(mode(TI));
typedef float as_double A(mode(DF));
typedef _Complex float as_complex A(mode(DC));
typedef int as_vector A(mode(V4SI));
enum small { SMALL = 255 } A(packed);
enum A(packed) negative { NEGATIVE = -129 };
enum big { BIG = 0x100000000 };
enum mixed { LOW = -1, HIGH = 0x80000000 };
enum moded { MODED } A(mode(HI));
struct bits { unsigned a : 3, : 0, b : 30; char c : 2; long long d : 40; _Bool e : 1; enum small f : 8; short : 3; };
struct only_padding { int : 3; };
struct anonymous { char a; union { int b; struct { char c; double d; unsigned e : 4; }; }; char f; };
struct anonymous_attributes { char a; A(aligned(16)) struct { char b; }; _Alignas(8) struct { char c; }; struct { int d; } A(packed); };
struct by_name { char a; struct plain_inner { int z; }; char b; };
struct flexible { char a; long long b[]; };
struct zero { char a; int b[0]; char c; };
struct empty {};
struct holds_empty { struct empty a, b[4]; char c;; };
struct pair { int a, b; };
struct atomics { char a; _Atomic struct pair b; char c; _Atomic(struct { char x[3]; }) d; _Atomic _Complex float e; };
struct atomic_array { char a; _Atomic struct pair b[2]; };
struct complexes { char a; _Complex float b; char c; _Complex long double d; _Complex char e; _Complex f; };
struct floats { char a; _Float16 b; _Float32 c; _Float64 d; _Float128 e; _Float32x f; _Float64x g; };
struct list { char a; __builtin_va_list b; };
struct [[gnu::packed]] standard { char a; int b; };
struct standard_members { char a; [[gnu::aligned(8)]] char b; char c [[gnu::aligned(16)]] [2]; int d [[gnu::packed]]; };
struct standard_after { char a; int b; } [[gnu::packed]];
#pragma pack(push, 2)
struct two { char a; int b; long long c A(aligned(8)); };
#pragma pack(push, outer, 1)
#pragma pack(push)
#pragma pack(4)
struct four { char a; double b; };
#pragma pack(pop, outer)
struct two_again { char a; double b; };
#pragma pack(3)
struct still_two { char a; double b; };
#pragma pack(pop)
#pragma pack(pop)
struct natural { char a; double b; };
struct at_the_end { char a; double b;
#pragma pack(1)
};
#pragma pack()
struct undone {
_Pragma("pack(push, 1)") char a; double b; _Pragma("pack(pop)")
#pragma GCC diagnostic push
};
`;

const RULES = `
struct __attribute__((ms_struct)) microsoft { char a : 2; int b : 3; char c; };
struct __attribute__((gcc_struct)) gnu { char a : 2; int b : 3; char c; };
`;

const INTEGERS = { char: 8, 'unsigned char': 8, short: 16, int: 32, unsigned: 32, 'long long': 64, _Bool: 1 };

function randomDeclarations(random, count) {
  const types = [...Object.keys(INTEGERS), 'long', 'float', 'double', 'long double', 'void *', '_Complex float'];
  // An array cannot hold a type that is aligned beyond its size.
  const realigned = [];
  let members = 0;
  const aligned = () => `__attribute__((aligned(${2 ** random.between(0, 5)})))`;
  const attribute = () => random.weighted([8, () => ''], [1, aligned], [1, () => '__attribute__((packed))']);
  const bitfield = () => {
    const type = random.pick(Object.keys(INTEGERS));
    const named = random.chance(0.8);
    return `${type} ${named ? `m${members++}` : ''} : ${random.between(named ? 1 : 0, INTEGERS[type])} ${attribute()};`;
  };
  const member = (depth) =>
    random.weighted(
      [5, () => `${attribute()} ${random.pick([...types, ...realigned])} m${members++} ${attribute()};`],
      [2, () => `${random.pick(types.slice(0, 16))} m${members++}[${random.between(0, 3)}] ${attribute()};`],
      [4, bitfield],
      [0.5, () => `_Alignas(32) ${random.pick(types.slice(0, 13))} m${members++};`],
      [depth < 2 ? 1 : 0, () => `${record(random.pick(['struct', 'union']), '', depth + 1)};`],
    );
  const record = (keyword, name, depth) => {
    const body = Array.from({ length: random.between(1, 5) }, () => member(depth)).join(' ');
    return `${keyword} ${attribute()} ${name} { ${body} } ${attribute()}`;
  };
  const declare = (list, type, text) => {
    if (list.length < 40) list.push(type);
    return text;
  };
  const pack = () =>
    random.pick(['', 'pop', 'pop', 'push', `push, ${2 ** random.between(0, 4)}`, 2 ** random.between(0, 4)]);
  const lines = Array.from({ length: count }, (_, i) => {
    const keyword = random.pick(['struct', 'struct', 'union']);
    const value = () => BigInt.asIntN(random.between(2, 40), random.bits(40));
    const packed = random.pick(['', '__attribute__((packed))']);
    return random.weighted(
      [10, () => declare(types, `${keyword} S${i}`, `${record(keyword, `S${i}`, 0)};`)],
      [1, () => declare(realigned, `T${i}`, `typedef ${random.pick(types)} T${i} ${aligned()};`)],
      [1, () => declare(types, `enum E${i}`, `enum E${i} { A${i} = ${value()}, B${i} = ${value()} } ${packed};`)],
      [2, () => `#pragma pack(${pack()})`],
    );
  });
  return lines.join('\n');
}

for (const target of Object.keys(COMPILERS)) {
  test(`written declarations have gcc's layouts on ${target}`, needs(target), () => {
    assert.ok(checkLayouts(WRITTEN + (target.endsWith('x64') ? RULES : ''), target) > 250);
  });

  test(`random declarations have gcc's layouts on ${target}`, needs(target), () => {
    assert.ok(checkLayouts(randomDeclarations(new Random(SEED), 500), target) > 2000);
  });
}
