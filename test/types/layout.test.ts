import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { alloc, load, registry, t, type } from 'ferrule';
import { refusal } from '../signature/refusal.js';
import { compileLibrary } from '../support/native.js';
import { assertLayout, complaintsAbout } from './judges.js';

const vector = (element, bytes) => `${element} __attribute__((vector_size(${bytes})))`;

describe("every primitive has the C compiler's size, alignment and sign", () => {
  const primitives = {
    'sint8 int8': 'int8_t',
    'uint8 uchar char8_t': 'unsigned char',
    'sint16 int16 short': 'short',
    'uint16 ushort': 'unsigned short',
    'sint32 int32 int': 'int',
    'uint32 uint': 'unsigned',
    'sint64 int64 longlong': 'long long',
    'uint64 ulonglong': 'unsigned long long',
    'sint128 int128': '__int128',
    uint128: 'unsigned __int128',
    ulong: 'unsigned long',
    ...Object.fromEntries(
      'bool char long size_t ssize_t ptrdiff_t wchar_t char16_t char32_t'.split(' ').map((k) => [k, k]),
    ),
    float16: '_Float16',
    'float float32': 'float',
    'double float64': 'double',
    longdouble: 'long double',
    m256: vector('float', 32),
    m256d: vector('double', 32),
    m512: vector('float', 64),
    m512d: vector('double', 64),
    m512i: vector('long long', 64),
    'string wstring utf16 strings': 'void *',
  };
  for (const [keywords, c] of Object.entries(primitives)) {
    const skip = c === '_Float16' && complaintsAbout('_Float16 x;') !== '' && 'the C compiler has no _Float16';
    test(keywords, { skip }, () => {
      for (const keyword of keywords.split(' ')) {
        const primitive = type(keyword);
        assert.equal(primitive, t[keyword]);
        const sign = primitive.kind === 'integer' ? [`((T)-1 < 0) == ${primitive.signed}`] : [];
        assertLayout(primitive, `typedef ${c} T;`, sign);
      }
    });
  }

  test('none is left out', () => {
    const all = Object.keys(t).filter((name) => typeof t[name] === 'object');
    assert.deepEqual(
      all.sort(),
      ['void', 'va_list', ...Object.keys(primitives).flatMap((names) => names.split(' '))].sort(),
    );
  });
});

describe("types have the C compiler's layout", () => {
  const examples = [
    ['**char', 'char **T'],
    ['[4:*char]', 'char *T[4]'],
    ['*[4:char]', 'char (*T)[4]'],
    ['[2:[3:short]]', 'short T[2][3]'],
    ['{char,double}', 'struct {char a; double b;} T'],
    ['<int,[5:char]>', 'union {int i; char s[5];} T'],
    ['!{char,uint32}', 'struct __attribute__((packed)) {char a; uint32_t b;} T'],
    ['!<int,[5:char]>', 'union __attribute__((packed)) {int i; char s[5];} T'],
    ['^16:{a:char}', 'struct __attribute__((aligned(16))) {char a;} T'],
    ['^2:{a:long}', 'struct __attribute__((aligned(2))) {long a;} T'],
    ['^4:!{a:char,b:long}', 'struct __attribute__((packed, aligned(4))) {char a; long b;} T'],
    ['{a:uint:3,b:uint:5}', 'struct {unsigned a:3, b:5;} T'],
    ['{a:char,(long):3,b:char}', 'struct {char a; long :3; char b;} T'],
    ['{len:int,d:[?:double]}', 'struct {int len; double d[];} T'],
    ['{a:char,<b:int,c:double>,d:char}', 'struct {char a; union {int b; double c;}; char d;} T'],
    ['[0:int]', 'int T[0]'],
    ['{}', 'struct {} T'],
    ['<>', 'union {} T'],
    ['e:uint8', 'enum __attribute__((packed)) {A = 255} T'],
    ['c[float]', 'float _Complex T'],
    ['c[double]', 'double _Complex T'],
    ['c[longdouble]', 'long double _Complex T'],
    ['v[2:double]', `${vector('double', 16)} T`],
    ['(int)->(int)->int', 'int (*(*T)(int))(int)'],
    ['{a:char,cb:(int)->void}', 'struct {char a; void (*cb)(int);} T'],
  ];
  for (const [text, c] of examples) test(text, () => assertLayout(type(text), `typedef ${c};`));
});

describe('layouts that are easy to get wrong', () => {
  const cases = [
    ['a wider bitfield shares the unit of a narrower one', '{a:uint8:4,b:uint32:4}', 'uint8_t a:4; uint32_t b:4;', 4],
    ['a bitfield shares a unit with a plain member', '{a:char,b:uint32:4}', 'char a; uint32_t b:4;', 4],
    ['a packed bitfield straddles bytes', '!{a:uint8:5,b:uint8:5,c:uint8:6}', 'uint8_t a:5, b:5, c:6;', 2, 1],
    ['a zero width realigns, and adds no alignment', '{a:char,z:int:0,b:char}', 'char a; int :0; char b;', 5],
    ['!4: is #pragma pack(4)', '!4:{a:char,b:longlong}', 'char a; long long b;', 12, 4],
  ];
  for (const [title, text, members, size, pack = ''] of cases) {
    test(title, () => {
      const source = `#pragma pack(${pack})\ntypedef struct {${members}} T;`;
      assert.equal(type(text).size, size);
      assertLayout(type(text), source);
      const library = load(compileLibrary(`#include <stdint.h>\n${source} T sample = {3, 13};`));
      using ours = alloc(text, { a: 3, b: 13 });
      const theirs = library.variable('sample', `[${size}:uint8]`);
      assert.deepEqual(ours.cast(`[${size}:uint8]`).read(), theirs.read());
    });
  }
});

const types = registry('@S = {x: int}; @Int = int; @F = float; @Byte = uint8; @Open; @Fn = (int) -> int;');
const C_TYPES = 'typedef struct {int x;} S; typedef int Int; typedef float F; typedef uint8_t Byte; struct Open;';

describe('what the C compiler refuses is refused', () => {
  const cases = [
    ['a negative length', '[-2:char]', 'char a[-2];', /Expected a length/, 'SYNTAX'],
    ['a vector of three', 'v[3:float]', `${vector('float', 12)} a;`, /power of two/],
    ['a float bitfield', '{a:float:3}', 'struct {float a:3;} a;', /integer, enum or bool/],
    ['a pointer bitfield', '{a:*int:3}', 'struct {int *a:3;} a;', /integer, enum or bool/],
    ['too wide a bitfield of an alias', '{a:@Byte:9}', 'struct {Byte a:9;} a;', /0 to 8 bits/],
    ['two members of one name', '{a:int,a:int}', 'struct {int a, a;} a;', /two members called 'a'/],
    ['a flexible array that is not last', '{n:int,a:[?:int],b:int}', 'struct {int n, a[], b;} a;', /last member/],
    ['an incomplete member', '{a:@Open}', 'struct {struct Open a;} a;', /incomplete/],
    ['an incomplete element', '[2:@Open]', 'struct Open a[2];', /incomplete/],
    ['an incomplete parameter', '(@Open)->void', 'void f(struct Open a) {}', /incomplete/],
    ['an incomplete result', '()->@Open', 'struct Open f(void) {}', /incomplete/],
  ];
  for (const [title, text, c, message, reason = 'INVALID_TYPE'] of cases) {
    test(title, () => {
      assert.match(complaintsAbout(C_TYPES + c), /error/);
      refusal(() => type(text, types), reason, message);
    });
  }
});

describe('what makes sense is accepted', () => {
  const cases = [
    ['a flexible array of a named struct', '{n:char,d:[?:@S]}', 'struct {char n; S d[];}'],
    ['an enum on an alias', 'e:@Int', 'enum {A}'],
    ['a vector of an alias', 'v[4:@F]', vector('F', 16)],
  ];
  for (const [title, text, c] of cases)
    test(title, () => assertLayout(type(text, types), `${C_TYPES} typedef ${c} T;`));

  test('a comment that holds ) among parameters', () => {
    assert.equal(String(type('(char, # :)\n long) -> void')), '(char,long)->void');
  });

  test('a comment that holds ; in a definition', () => {
    assert.equal(String(registry('@A = { # first; last\n a: char };')), '@A = {a:char};');
  });
});

describe('printing loses nothing', () => {
  test('a zero width', () => assert.equal(String(type('{a:char,z:long:0}')), '{a:char,z:long:0}'));
  test('the @ of an alias of a primitive', () => assert.equal(String(type('*@Int', types)), '*@Int'));
  test('the definition of a function alias', () => assert.match(String(types), /^@Fn = \(sint32\)->sint32;$/m));
});
