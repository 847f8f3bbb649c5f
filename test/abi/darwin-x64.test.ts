/** Where System V is silent, macOS follows clang. Nothing is run: clang's own declaration shows the registers it chose. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { planCall } from '../../src/abi/conventions.js';
import { parseType } from '../../src/signature/registry.js';
import { targetNamed } from '../../src/types/target.js';
import { Declarations } from '../differential/c-types.js';
import { partsOf, roughSize } from '../differential/model.js';
import { textOf } from '../differential/notation.js';
import { Random } from '../differential/random.js';
import { TypeMaker } from '../differential/random-types.js';
import { hostOutput } from '../support/host.js';
import { SEED, skipWithoutTool } from '../support/native.js';

const COUNT = Number(process.env.TEST_SIGNATURES ?? 1000);
const MACHINE = { target: targetNamed('darwin-x64'), vectorSize: 16 };
const FLAGS = ['--target=x86_64-apple-macos11', '-w', '-ffreestanding', '-fms-extensions', '-S', '-emit-llvm'];
const PRELUDE = ['#include <stddef.h>', '#include <stdint.h>', '#define ssize_t ptrdiff_t'];

/** clang 14 has no `_Float16` for x86-64, and without AVX it aligns a wide vector to 16 bytes. */
function randomType(id) {
  const maker = new TypeMaker(new Random(SEED, id), false);
  for (;;) {
    const type = maker.value();
    const unfit = partsOf(type).some(
      (part) => (part.element ?? part).word === 'float16' || (part.kind === 'vector' && roughSize(part) > 16),
    );
    if (!unfit && roughSize(type) <= 16 && /struct|union|vector/.test(type.kind)) return type;
  }
}

function ours({ location }) {
  if (location.in !== 'registers') return 'memory';
  return location.parts.map(({ register }) => ({ x: 'vector', s: 'x87' })[register[0]] ?? 'integer').join(' ');
}

/** Of a list of LLVM's types. */
function theirs(list) {
  if (/byval|sret/.test(list)) return 'memory';
  const bankOf = (item) =>
    /^(<.*>|float|double)( |$)/.test(item) ? 'vector' : item === 'x86_fp80' ? 'x87' : 'integer';
  const items = list.replace(/^\{ | \}$|^void$/g, '').replace('i128', 'i64, i64');
  return items.split(', ').filter(Boolean).map(bankOf).join(' ');
}

test(`${COUNT} small types travel on darwin-x64 as clang has them (seed ${SEED})`, {
  skip: skipWithoutTool('clang'),
}, () => {
  const types = Array.from({ length: COUNT }, (_, id) => randomType(id));
  const lines = types.flatMap((type, id) => {
    const declarations = new Declarations(`t${id}_`);
    const name = declarations.nameOf(type);
    return [
      ...declarations.lines,
      `void in${id}(${name}); ${name} out${id}(void); void *use${id}[] = { in${id}, out${id} };`,
    ];
  });
  const code = hostOutput('clang', [...FLAGS, '-x', 'c', '-', '-o', '-'], { input: [...PRELUDE, ...lines].join('\n') });
  const found = new Map(
    Array.from(code.matchAll(/^declare (.*) @(\w+)\((.*)\)/gm), ([, result, name, list]) => [name, list || result]),
  );
  const differences = types.flatMap((type, id) => {
    const text = textOf(type);
    const { result } = planCall(parseType(`() -> ${text}`), MACHINE);
    const argument = planCall(parseType(`(${text}) -> void`), MACHINE).parameters[0];
    const [actual, expected] = [
      [argument, result].map(ours),
      [`in${id}`, `out${id}`].map((name) => theirs(found.get(name))),
    ];
    return String(actual) === String(expected) ? [] : [`${text}: ${actual}, not ${expected}`];
  });
  assert.deepEqual(differences.slice(0, 20), []);
});
