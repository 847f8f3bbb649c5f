// Random declarations are compiled, and both the resolver and the manglers must give the compiler's symbols.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exportsAt } from '../../src/call/search/exports.js';
import { parseDeclaration } from '../../src/lang/cpp/declaration.js';
import { mangle } from '../../src/lang/cpp/mangle/index.js';
import { spell } from '../../src/lang/cpp/print.js';
import { Resolver } from '../../src/lang/cpp/resolve.js';
import { SEED } from '../support/native.js';
import { build, COMPILERS, randomFrom } from './compilers.js';

const COUNT = Number(process.env.TEST_COUNT ?? 250);
const below = randomFrom(SEED);
const pick = (choices) => choices[below(choices.length)];

const TYPES = `
struct S {}; union U {}; enum E { e }; template <class T> class Box {};
namespace a { class C {}; namespace b { struct S { struct In {}; }; template <class T, int N> struct Row {}; } }
`;
const BUILTINS =
  'bool,char,signed char,unsigned char,short int,unsigned short,int,unsigned,long,long unsigned int,long long,float,double,long double,wchar_t,char16_t,size_t,int64_t,uint8_t'.split(
    ',',
  );
const CLASSES = ['struct ::S', 'union U', 'enum E', 'a::C', 'struct a::b::S', 'struct a::b::S::In', 'std::string'];
const qualifier = () => pick(['', '', '', 'const ', 'const ', 'volatile ', 'const volatile ']);

/** Each of these declares the declarator `inner`. */
function object(inner, depth, cv = qualifier()) {
  const deeper = depth - 1;
  switch (below(depth > 0 ? 12 : 2)) {
    case 0:
      return `${cv}${pick(BUILTINS)} ${inner}`;
    case 1:
    case 2:
      return `${pick(CLASSES)} ${cv}${inner}`;
    case 3:
      return `${cv}Box<${pick([object, value, array, callable])('', deeper)}> ${inner}`;
    case 4:
      return `${cv}struct a::b::Row<${object('', deeper)}, ${pick([0, 1, 10, 11, -3, 4096])}> ${inner}`;
    case 5:
      return `${cv}std::vector<${pick(['int', 'a::C *', 'std::string'])}> ${inner}`;
    case 6:
      return callable(`(*${cv}${inner})`, deeper);
    case 7:
      return array(`(*${cv}${inner})`, deeper);
    case 8:
      return below(2)
        ? object(`a::C::*${cv}${inner}`, deeper)
        : callable(`(a::C::*${cv}${inner})`, deeper, pick(['', 'const', '&']));
    default:
      return object(`*${cv}${inner}`, deeper);
  }
}

const array = (inner, depth) => object(`${inner}[${pick([1, 3, 16])}]${pick(['', '', '[2]'])}`, depth);
const value = (inner, depth) => (below(3) ? object(inner, depth, '') : object(pick(['&', '&&']) + inner, depth));

function parameters(depth, most) {
  const list = [];
  for (let count = below(most); count > 0; count--) {
    list.push(list.length > 0 && below(4) === 0 ? pick(list) : pick([object, value, value, value, array])('', depth));
  }
  return [...list, ...(below(10) ? [] : ['...'])].join(', ');
}

function callable(inner, depth, after = '', most = 3) {
  const head = `${inner}(${parameters(depth, most)}) ${after} ${below(6) ? '' : 'noexcept'}`;
  return below(3) ? value(head, depth) : `void ${head}`;
}

const CASES = Array.from({ length: COUNT }, (_, index) => {
  const name = `f${index}_`;
  const isMethod = below(2) === 0;
  const word = isMethod ? pick(['', '', 'static ', 'virtual ']) : '';
  const after = isMethod && word !== 'static ' ? pick(['', 'const', 'volatile', '&', 'const &&']) : '';
  const text = callable('@', 2, after, pick([3, 5, 15]));
  if (!isMethod) {
    const scope = pick(['', 'a', 'a::b', 'z']);
    const code = `API ${text.replace('@', name)} BODY`;
    return {
      name,
      code: scope ? `namespace ${scope} { ${code} }` : code,
      text: text.replace('@', `${scope}::${name}`.replace(/^::/, '')),
    };
  }
  const access = pick(['public', 'protected', 'private']);
  const whole = text.replace('@', `a::K${index}::${name}`);
  const code = `namespace a { class K${index} { ${access}: API ${word}${text.replace('@', name)}; }; } ${whole} BODY`;
  return { name, code, text: `${access}: ${word}${whole}` };
});

test('what is printed parses to the same declaration', () => {
  for (const { text } of CASES) {
    const printed = spell(parseDeclaration(text));
    assert.equal(spell(parseDeclaration(printed)), printed);
    assert.equal(mangle(printed), mangle(text));
  }
});

for (const name of ['gcc', 'libcxx', 'macho', 'msvc']) {
  const compiler = COMPILERS[name];
  test(`random declarations have the symbols that ${name} gives them`, { skip: compiler.skip }, () => {
    const path = build(compiler, TYPES + CASES.map(({ code }) => code).join('\n'));
    const symbols = exportsAt(path).map((found) => found.name);
    const resolver = new Resolver(path);
    for (const { name, text } of CASES) {
      const symbol = symbols.find((one) => one.includes(name));
      assert.equal(mangle(text, compiler.options), symbol, `${text}\n${mangle(text, compiler.options)}\n${symbol}`);
      assert.equal(resolver.resolve(text).symbol, symbol, text);
    }
  });
}
