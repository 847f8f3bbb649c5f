import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load, registry, t, type } from 'ferrule';
import { refusal } from './refusal.js';

const types = registry(
  '@S = {x: int}; @Int = int; @F = float; @Byte = uint8; @Open; @Fn = (int) -> int; @Four = [4:int]',
);
const printed = (text) => String(type(text, types));

describe('text is read, and printed in one form', () => {
  const forms = [
    ['int8', 'sint8'],
    ['uchar', 'uint8'],
    ['short', 'sint16'],
    ['ushort', 'uint16'],
    ['int', 'sint32'],
    ['uint', 'uint32'],
    ['int64', 'sint64'],
    ['int128', 'sint128'],
    ['float32', 'float'],
    ['float64', 'double'],
    ['v[8:float]', 'm256'],
    ['v[4:double]', 'm256d'],
    ['v[16:float]', 'm512'],
    ['v[8:double]', 'm512d'],
    ['v[8:int64]', 'm512i'],
    ['string', '*char'],
    ['((( char )))', 'char'],
    ['[ 010 : char ]', '[10:char]'],
    ['{a:char!, b:long!^4}', '!{a:char,b:long ^4}'],
    ['((char^2)^4)', '(char ^4)'],
    ['*mut @S', '*@S'],
    ['*mut (char)', '*mut char'],
    ['*mut *char', '**char'],
    ['e:char{A, B = -3, C}', 'e:char{A=0,B=-3,C=-2}'],
    ['(*char, ...) -> void', '(*char;)->void'],
    ['(...) -> void', '(;)->void'],
    ['*((char) -> char)', '*(char)->char'],
    ['(*(@S)) -> float64', '(*@S)->double'],
    ['([4:char], [?:[2:long]], @Four) -> void', '(*char,*[2:long],*sint32)->void'],
    ['\uFEFF{ a: char, # one\r\n  b: char # two\r}\r\n', '{a:char,b:char}'],
  ];
  for (const [text, expected] of forms) test(JSON.stringify(text), () => assert.equal(printed(text), expected));

  const kept = `wchar_t char8_t char16_t char32_t ptrdiff_t wstring utf16 strings *wchar_t **char c[longdouble] e:bool {} <>
    [0:char] ^16:!2:{a:long} !<char,long> {(char):3} {(e:char)} {k:e:char:2} {@Int:3} (n:size_t,out:*double)->bool
    (*char;long)->void (*char;)->void (char)->(char)->char {cb:(char)->void} ((e:char))->void *@Open`;
  const spaced = `*const char; *const *const @S; *mut char; **mut char; *(char ^4); !1:{char}; !2:{a:long !}; (@S ^16);
    {a:char,b:long:3 ! ^2}; {char !,(e:char) ^4}; {(long ^4):3}; <...{a:char},...@S>; {...(char):3}; *(@Open ^8);
    ((char)->(char ^2) ^16); {f:(char)->char ^16}; {^16:{char} ^32}; {mut:char}`;
  for (const text of [...kept.split(/\s+/), ...spaced.split(/;\s+/)]) {
    test(text, () => assert.equal(printed(text), text));
  }
});

describe('rules', () => {
  test('a word before a colon is a name', () => {
    const members = (text) => type(text).members.map((member) => [member.name, member.type.kind]);
    assert.deepEqual(members('{e:int}'), [['e', 'integer']]);
    assert.deepEqual(members('{k:e:int}'), [['k', 'enum']]);
    assert.deepEqual(members('{int:float}'), [['int', 'float']]);
    assert.equal(type('(e:int)->void').parameters[0].name, 'e');
    assert.equal(type('(e:int)').kind, 'enum');
  });

  test('arrows nest to the right', () => {
    const { parameters, result } = type('(char)->(long)->bool');
    assert.deepEqual([parameters[0].type, result.parameters[0].type, result.result], [t.char, t.long, t.bool]);
  });

  test('types after a semicolon are the variadic arguments of one call', () => {
    const shape = ({ parameters, fixedCount, variadic }) => [parameters.length, fixedCount, variadic];
    assert.deepEqual(shape(type('(int,*char;long)->int')), [3, 2, true]);
    assert.deepEqual(shape(type('(*char;)->int')), [1, 1, true]);
    assert.deepEqual(shape(type('(*char)->int')), [1, 1, false]);
  });

  test('a call signature is a function, with no star before it', () => {
    refusal(() => load('c').func('abs', '*(int)->int'), 'INVALID_TYPE', /leading \*/);
    refusal(() => load('c').func('abs', 'int'), 'INVALID_TYPE', /Expected a function type/);
  });
});

const refused = (reason, cases) => {
  for (const [text, message] of cases) test(text, () => refusal(() => type(text, types), reason, message));
};

describe('bad syntax', () => {
  refused('SYNTAX', [
    ['', /Expected a type, found the end/],
    ['{int,}', /Expected a type, found '}'/],
    ['(int,)->int', /Expected a type, found '\)'/],
    ['{int:3}', /written '\(int\):3'/],
    ['{char*}', /star goes before/],
    ['(char*)->int', /star goes before/],
    ['*int // no', /comment starts with #/],
    ['[0x10:int]', /decimal/],
    ['(int, int)', /needs a result/],
    ['()', /needs a result/],
    ['(int)- >int', /end of the type/],
    ['(int -> int', /Expected ',' or '\)'/],
    ['(int ...)->int', /Expected ',' or '\)'/],
    ['(int; ...)->int', /Expected a type/],
    ['(int, ..., int)->int', /Expected '\)'/],
    ['(int; int; int)->int', /found ';'/],
    ['{int>', /Expected ',' or '}'/],
    ['!int', /Expected '{' or '<'/],
    ['{a:int ^}', /Expected an alignment/],
    ['{a:int ^4 !}', /Expected ',' or '}'/],
    ['{...}', /Expected a type/],
    ['*int ^4', /end of the type/],
    ['(int ^4)->int', /Expected ',' or '\)'/],
    ['e:int{}', /name of an enum member/],
    ['@', /name after '@'/],
    ['@a::', /name after '::'/],
    ['*int\u200b', /the character U\+200B/],
  ]);
});

describe('types that C has not', () => {
  refused('INVALID_TYPE', [
    ['{void}', /void cannot be a member/],
    ['[2:void]', /void cannot be an array element/],
    ['(void)->int', /Write \(\)/],
    ['()->[2:int]', /cannot return the array/],
    ['e:float', /integer or bool/],
    ['e:uint8{A=255,B}', /B = 256 does not fit/],
    ['e:int{A,A}', /two members called 'A'/],
    ['c[int]', /float, double or longdouble/],
    ['c[float16]', /float, double or longdouble/],
    ['v[0:int]', /power of two/],
    ['v[2:*int]', /integers or floats/],
    ['v[2:longdouble]', /integers or floats/],
    ['{a:int:33}', /0 to 32 bits/],
    ['{a:bool:2}', /0 to 1 bits/],
    ['!3:{int}', /power of two/],
    ['^0:{int}', /power of two/],
    ['{a:int ^0}', /power of two/],
    ['(int ^3)', /power of two/],
    ['[2:(int ^8)]', /its size, 4, is no multiple of its alignment/],
    ['{(@Open ^8)}', /is incomplete/],
    ['{...int}', /An anonymous member is a bitfield, or a struct/],
    ['{...{int,int}}', /whose members have names/],
    ['{...a:@S}', /has no name/],
    ['{x:int,...@S}', /two members called 'x'/],
    ['<a:int,b:[?:int]>', /last member of a struct/],
    ['[2:[?:int]]', /cannot be an array element/],
    ['{a:int,<a:int,b:int>}', /two members called 'a'/],
  ]);
});

describe('names', () => {
  refused('UNKNOWN_TYPE', [
    ['doubel', /Did you mean 'double'/],
    ['Bool', /Did you mean 'bool'/],
    ['half', /'float16'/],
    ['m128', /'v\[4:float\]'/],
    ['*unsigned int', /'uint'/],
    ['{const char}', /'\*const char'/],
    ['*Int', /Did you mean '@Int'/],
    ['*@Opne', /Did you mean '@Open'/],
    ['constructor', /^Unknown type 'constructor'\.\n/],
  ]);

  test('without a registry, the error says how to give one', () => {
    refusal(() => type('*@S'), 'UNKNOWN_TYPE', /need a registry/);
  });

  test('names in the same text are suggested too', () => {
    refusal(() => registry('@A = {p: *Point}; @Point = {}'), 'UNKNOWN_TYPE', /Did you mean '@Point'/);
    refusal(() => registry('@A = {p: *@Piont}; @Point = {}'), 'UNKNOWN_TYPE', /Did you mean '@Point'/);
  });
});

describe('an error shows its place', () => {
  const shown = (run, reason) => refusal(run, reason).message.split('\n').slice(1);

  test('in one line', () => {
    assert.equal(
      refusal(() => type('(int, flaot) -> void'), 'UNKNOWN_TYPE').message,
      "Unknown type 'flaot'. Did you mean 'float'?\nat column 7:\n  (int, flaot) -> void\n        ^",
    );
  });

  test('after a BOM, comments and CRLF', () => {
    assert.deepEqual(
      shown(() => type('\uFEFF[2;'), 'SYNTAX'),
      ['at column 3:', '  [2;', '    ^'],
    );
    assert.deepEqual(
      shown(() => registry('\uFEFF# @B\r\n@A = int;\r\n\t@C = *@Bee;\r\n'), 'UNKNOWN_TYPE'),
      ['at line 3, column 8:', '   @C = *@Bee;', '         ^'],
    );
  });

  test('the end is right after the last token', () => {
    assert.deepEqual(
      shown(() => type('{a: int # open\n\n'), 'SYNTAX'),
      ['at line 1, column 8:', '  {a: int # open', '         ^'],
    );
  });

  const culprits = [
    ['{a:int, b:float:3, c:int}', 'b:float'],
    ['{a:int, b:v[3:int]}', 'v[3'],
    ['(int, x:@Open, int)->int', 'x:'],
    ['*{a:int, <a:int,b:int>, z:int}', '{a'],
  ];
  for (const [text, culprit] of culprits) {
    test(`${culprit} in ${text}`, () => {
      assert.equal(shown(() => type(text, types), 'INVALID_TYPE')[0], `at column ${text.indexOf(culprit) + 1}:`);
    });
  }
});

test('what is neither text nor a type is a TypeError', () => {
  for (const given of [undefined, 4, { kind: 'void' }]) refusal(() => type(given), 'WRONG_TYPE');
  refusal(() => type('int', {}), 'WRONG_TYPE', /expected a registry/);
});
