import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { registry, t, type } from 'ferrule';
import { refusal } from '../signature/refusal.js';
import { SEED, skipWithoutTool } from '../support/native.js';
import { CXX, symbolsOf } from './judges.js';

const types = registry(`
  @S = {x: int}; @Alias = @S; @Int = int; @E = e:int; @U = <x: int>; @Open; @Fn = (int) -> void;
  @geo::P = {x: int}; @geo::Q = {x: int}; @geo::in::P = {x: int}; @std::T = {x: int}; @std::in::T = {x: int};`);
const DECLARATIONS = `
  struct S {int x;}; typedef S Alias; typedef int Int; enum E : int {}; union U {int x;}; struct Open;
  typedef void (*Fn)(int);
  namespace geo { struct P {int x;}; struct Q {int x;}; namespace in { struct P {int x;}; } }
  namespace std { struct T {int x;}; namespace in { struct T {int x;}; } }
  typedef float v4f __attribute__((vector_size(16))); typedef int64_t v2l __attribute__((vector_size(16)));
  typedef S WideS __attribute__((aligned(16))); typedef long LooseLong __attribute__((aligned(4)));
  template <class T> using Is = T;`;

/** Checks functions, each a name, a signature, and the same parameters in C++. */
function assertMangling(functions) {
  const definitions = functions.map(([name, , parameters]) => {
    const parts = name.split('::');
    const definition = `void ${parts.pop()}(${parameters}) {}`;
    return parts.length > 0 ? `namespace ${parts.join('::')} { ${definition} }` : definition;
  });
  const symbols = symbolsOf(DECLARATIONS + definitions.join('\n'));
  assert.equal(symbols.length, functions.length);
  for (const [index, [name, text]] of functions.entries()) {
    assert.equal(type(text, types).mangledName(name), symbols[index], `${name} ${text}`);
  }
}

test("a typedef's alignment and mut are no part of a name", { skip: skipWithoutTool(CXX) }, () => {
  assertMangling([
    ['f', '(*(@S ^16), @S, (long ^4), *mut char, *char) -> void', 'WideS *, S, LooseLong, char *, char *'],
  ]);
});

const LEAVES = Object.entries({
  ...Object.fromEntries(
    'bool char short int long float double size_t ssize_t ptrdiff_t wchar_t char8_t char16_t char32_t'
      .split(' ')
      .map((name) => [name, name]),
  ),
  ...Object.fromEntries('int8 uint8 uint16 uint32 int64 uint64'.split(' ').map((name) => [name, `${name}_t`])),
  ...Object.fromEntries(
    'S Alias Int E U Fn geo::P geo::Q geo::in::P std::T std::in::T'.split(' ').map((name) => [`@${name}`, `::${name}`]),
  ),
  ulong: 'unsigned long',
  longlong: 'long long',
  ulonglong: 'unsigned long long',
  int128: '__int128',
  uint128: 'unsigned __int128',
  longdouble: 'long double',
  'c[float]': 'float _Complex',
  'c[longdouble]': 'long double _Complex',
  'v[4:float]': 'v4f',
  'v[2:int64]': 'v2l',
  '*void': 'void *',
  '*const void': 'const void *',
  '*@Open': 'Open *',
  wstring: 'wchar_t *',
  strings: 'char **',
});

function parametersOf(item, maxLength) {
  return fc.tuple(fc.array(item, { maxLength, size: 'max' }), fc.boolean()).map(([items, variadic]) => {
    const all = variadic ? [...items, ['...', '...']] : items;
    return [0, 1].map((side) => all.map((pair) => pair[side]).join());
  });
}

/** A type as a signature and in C++. */
function anyType(depth) {
  const leaf = fc.constantFrom(...LEAVES);
  if (depth === 0) return leaf;
  const inner = anyType(depth - 1);
  // A star before a function adds nothing.
  const data = inner.filter(([text]) => !/^(\(|@Fn)/.test(text));
  return fc.oneof(
    leaf,
    data.map(([text, cpp]) => [`*${text}`, `Is<${cpp}> *`]),
    data.map(([text, cpp]) => [`*const ${text}`, `const Is<${cpp}> *`]),
    inner.map(([text, cpp]) => [`*[2:[3:${text}]]`, `Is<Is<${cpp}>[2][3]> *`]),
    inner.map(([text, cpp]) => [`*const [2:${text}]`, `const Is<Is<${cpp}>[2]> *`]),
    fc
      .tuple(parametersOf(inner, 3), inner)
      .map(([list, to]) => [`(${list[0]})->${to[0]}`, `Is<${to[1]}(${list[1]})> *`]),
  );
}

describe('names are those that the C++ compiler gives', { skip: skipWithoutTool(CXX) }, () => {
  const cases = [
    ['long and char are themselves, and a repeat is S_', 'f', '(long,*char,*char)->void', 'long, char *, char *'],
    ['a repeated pointer to a scoped type', 'f', '(*@geo::P,*@geo::P)->void', 'geo::P *, geo::P *'],
    ['a scoped function', 'geo::f', '(int,*double)->void', 'int, double *'],
    ['no parameters', 'f', '()->int', ''],
    ['an enum', 'f', '(@E,@E)->void', 'E, E'],
    ['arrays', 'f', '([4:int],*[4:int],*[?:int],*[0:int])->void', 'int[4], int (*)[4], int (*)[], int (*)[0]'],
    ['functions, with or without a star', 'f', '((int)->void,*(int)->void,**@Fn)->void', 'Fn, Fn, Fn *'],
    ['the types of one variadic call are left out', 'f', '(*char;int)->void', 'char *, ...'],
    ['a name is measured in bytes', 'größe', '()->void', ''],
    ['float16', 'f', '(float16,float16,*float16,*float16)->void', '_Float16, _Float16, _Float16 *, _Float16 *'],
  ];
  for (const [title, ...mangled] of cases) test(title, () => assertMangling([mangled]));

  test('400 generated signatures', () => {
    const scope = fc.constantFrom('', 'geo::', 'geo::in::', 'std::', 'std::in::', 'other::geo::');
    const samples = fc.sample(fc.tuple(scope, parametersOf(anyType(3), 12)), { seed: SEED, numRuns: 400 });
    assertMangling(samples.map(([prefix, [text, cpp]], index) => [`${prefix}f${index}`, `(${text})->void`, cpp]));
  });
});

test('a custom type is mangled as its base', () => {
  const pair = t.pointer(t.custom('[2:int]', {}), { const: true });
  assert.equal(t.fn([pair], t.void).mangledName('f'), type('(*const [2:int])->void').mangledName('f'));
});

test('a struct or enum needs a name', () => {
  for (const text of ['({int})->void', '((e:int))->void']) {
    refusal(() => type(text).mangledName('f'), 'INVALID_TYPE', /Name it in a registry/);
  }
});

test('a function needs a name', () => {
  for (const name of [undefined, '', 'a::', '1st', 'operator+']) {
    refusal(() => type('()->void').mangledName(name), 'WRONG_TYPE');
  }
});

test('a type without end is refused, and one that doubles at each level stays short', () => {
  for (const text of ['@F = (@F)->void', '@F = (@P)->void; @P = *@P']) {
    refusal(() => registry(text).get('F').mangledName('f'), 'LIMIT');
  }
  const levels = Array.from({ length: 60 }, (_, i) => `@F${i} = (@F${i + 1}, @F${i + 1})->void;`);
  assert.ok(
    registry(`${levels.join('')} @F60 = int`)
      .get('F0')
      .mangledName('f').length < 1000,
  );
});
