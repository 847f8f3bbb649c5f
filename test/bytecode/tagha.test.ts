import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { assembleTagha, disassembleTagha, loadTagha, TaghaError } from 'ferrule/tagha';
import { temporaryFolder } from '../support/native.js';
import { mutated, onlyOurs, randomIntegers, vectorsOf } from './support.js';

const { bytes, list, path } = vectorsOf('tagha');
const SAMPLES = ['calls.tbc', 'lib.tbc', 'scalar.tbc', 'vector.tbc'];

const from = (text, options) => loadTagha(assembleTagha(text.replaceAll('|', '\n')), options);

function open(source, link, limits) {
  const natives = {
    host_sub: (a, b) => BigInt.asUintN(64, a - b),
    host_throw(code) {
      if (BigInt.asIntN(32, code) !== 0n) throw new TaghaError(Number(BigInt.asIntN(32, code)));
      return 7;
    },
    host_strlen: (text) => Buffer.byteLength(module.string(text)),
  };
  const module = loadTagha(source, { natives, limits });
  if (link) module.link(loadTagha(path(link)));
  return module;
}

function check(label, module, { function: name, args, expected, error, nan }) {
  const action = () => module.call(name, ...args.map(BigInt));
  if (error !== undefined)
    return assert.throws(action, typeof error === 'number' ? { number: error } : { reason: error }, label);
  const { buffer } = BigUint64Array.of(action());
  if (nan) assert.ok(Number.isNaN(new (nan === 'f32' ? Float32Array : Float64Array)(buffer)[0]), label);
  else assert.equal(new BigUint64Array(buffer)[0], BigInt(expected), label);
}

/** The same module, with so much more code that it is not compiled. */
const enlarged = (name) => assembleTagha(`${disassembleTagha(path(name))}\nfiller {\n${'nop\n'.repeat(20_000)}}`);

for (const engine of ['compiled', 'interpreted']) {
  test(`every call agrees with the reference, or is safe where that is not: ${engine}`, () => {
    const safe = {
      'extern_own_global#0': { expected: '0x4d', error: undefined },
      'load_table_start#0': { error: 'BadPtr' },
    };
    const vectors = list('execute');
    const large = new Map();
    assert.equal(vectors.length, 661);
    for (const { name, file, link, ...vector } of vectors) {
      if (engine === 'interpreted' && !large.has(file)) large.set(file, open(enlarged(file), link));
      check(name, large.get(file) ?? open(bytes(file), link), { ...vector, ...safe[name] });
    }
  });
}

test('every module is accepted or refused as the reference does', () => {
  for (const { name, file, loads, flags } of list('load')) {
    if (loads) assert.equal(loadTagha(path(file)).flags, flags, name);
    else assert.throws(() => loadTagha(path(file)), { code: 'ERR_FERRULE_BAD_MODULE' }, name);
  }
});

test('sequences agree with the reference, but errors do not stick and cells do not leak', () => {
  const safe = {
    'error is sticky': { 1: { expected: '0x2a', error: undefined } },
    'cells leak': { 1: { expected: '0x2', error: undefined } },
    'caller outlives an extern fault': { 1: { bytes: '29000000' } },
  };
  for (const { name, file, link, steps } of list('sequences')) {
    const module = open(bytes(file), link);
    for (const [index, recorded] of steps.entries()) {
      const step = { ...recorded, ...safe[name]?.[index] };
      if (step.variable)
        assert.equal(Buffer.from(module.variables.get(step.variable).bytes).toString('hex', 0, 4), step.bytes, name);
      else check(name, module, step);
    }
  }
});

test("each sample's listing assembles to the sample", () => {
  // This one's heap is smaller than assembly can state, so only its tables come back.
  const comparable = (name, module) =>
    name === 'vector.tbc' ? module.subarray(24, new DataView(module.buffer).getUint32(40, true)) : module;
  for (const name of SAMPLES) {
    assert.deepEqual(
      comparable(name, assembleTagha(disassembleTagha(path(name)))),
      comparable(name, bytes(name)),
      name,
    );
  }
});

test('a native can call back, and its caller keeps its registers, its link and its flag', () => {
  const module = from(
    `$native apply|twice {|mov r0, r1|add r0, r1|ilt r0, r0|ret|}
    inner {|alloc 3|ldfn r1, twice|movi r2, 21|cmp r1, r1|call apply|setc r1|add r0, r1|mov r3, r0|remit 3|}
    main {|pushlr|call inner|neg r0|restore|}`,
    { natives: { apply: (handle, value) => module.call(handle, value) } },
  );
  assert.equal(module.run(), -43);
  assert.equal(module.call(module.functions.get('twice').handle, -1), 2n ** 64n - 2n);
});

test('modules link both ways, and can follow pointers into each other', () => {
  const parity = (own, other, base) =>
    from(`$extern ${other}|$global calls, 8, 0|${own} {|alloc 2|ldvar r0, calls|ld8 r1, [r0]|lea r1, [r1+1]|st8 [r0], r1
      movi r0, 0|cmp r0, r3|movi r0, ${base}|jnz .done|lea r1, [r3-1]|call ${other}|.done|mov r2, r0|remit 2|}
      peek {|ld8 r0, [r1]|ret|}`);
  const [even, odd] = [parity('even', 'odd', 1), parity('odd', 'even', 0)];
  const { address } = odd.variables.get('calls');
  assert.deepEqual(even.missing, ['odd']);
  assert.throws(() => even.call('peek', address), { reason: 'BadPtr' });
  even.link(odd);
  odd.link(even);
  assert.deepEqual([even.call('even', 10), even.call('odd', 10), even.call('peek', address)], [1n, 0n, 11n]);
});

test('the heap is given out, taken back and joined up; a pointer can be linked', () => {
  const module = from('$global text, 8, 0|$global small, 4, 0|first {|ldvar r0, text|ld8 r0, [r0]|ldu1 r0, [r0]|ret|}');
  const blocks = [1000, 1000, 1000].map((size) => module.alloc(size));
  assert.throws(() => module.alloc(3000), { code: 'ERR_FERRULE_OUT_OF_MEMORY' });
  module.view(blocks[1], 1000).fill(1);
  for (const index of [0, 2, 1]) module.free(blocks[index]);
  assert.throws(() => module.free(blocks[1]), { code: 'ERR_FERRULE_NOT_OWNED' });
  assert.deepEqual(module.view(module.alloc(3400), 3400), new Uint8Array(3400));
  module.linkPointer('text', module.alloc('Ada'));
  assert.equal(module.call('first'), 65n);
  assert.throws(() => module.linkPointer('small', 1n), { code: 'ERR_FERRULE_OUT_OF_BOUNDS' });
});

test("the reference's holes are errors with a place, and the module goes on working", () => {
  for (const [body, reason] of [
    ['.top|jmp .top', 'StepLimit'],
    ['call f', 'StepLimit'],
    ['pushlr|call f', 'OpStackOF'],
    ['poplr', 'OpStackOF'],
    ['mov r1, r0', 'OpStackOF'],
    ['setvlen 2|vnot r0', 'OpStackOF'],
    ['call again', 'OpStackOF'],
    ['movi r0, 0|idiv r0, r0', 'DivideByZero'],
    ['movi r0, 0|setvlen 1|vmod r0, r0', 'DivideByZero'],
    ['lra r0, 0|ld8 r0, [r0+1]', 'BadPtr'],
    ['lra r0, 0|callr r0', 'BadFunc'],
    ['ldfn r0, f|lea r0, [r0+9]|callr r0', 'BadFunc'],
  ]) {
    const options = { limits: { steps: 10_000 }, natives: { again: () => module.call('f') } };
    const module = from(`$native again|g {|movi r0, 7|ret|}|f {|${body}|}`, options);
    assert.throws(() => module.call('f'), { reason, message: /^f\b/ }, body);
    assert.equal(module.call('g'), 7n);
  }
});

test('mutated modules and mutated text give only our errors', () => {
  const random = randomIntegers(3);
  let loaded = 0;
  for (let trial = 0; trial < 1200; trial++) {
    const sample = bytes(SAMPLES[trial % 4]);
    const copy = mutated(sample, random, new DataView(sample.buffer).getUint32(40, true));
    const module = onlyOurs(() => open(copy, undefined, { steps: 2000 }));
    if (module === undefined) continue;
    loaded++;
    for (const name of module.functions.keys()) onlyOurs(() => module.call(name, random(9), -1, 3, 4, random(2)));
    if (trial % 5 === 0) onlyOurs(() => assembleTagha(disassembleTagha(copy)));
  }
  assert.ok(loaded > 200, `only ${loaded} were valid`);
  const text = new TextEncoder().encode(disassembleTagha(path('calls.tbc')));
  for (let trial = 0; trial < 300; trial++)
    onlyOurs(() => assembleTagha(new TextDecoder().decode(mutated(text, random))));
});

test('assembly is read as users save it, with every form of data', () => {
  const text = `/* Données */ $global a, "x\\n\\x41\\0é"\r\n$global b \`\\n\`\r\n$global c, 15, byte -1, half 010, long 0b11, word 0xfffffffffffffffe ; all\r
main:\r\n{\r\n .start: ldvar r0 c\r\n ld2 r0, [r0 + 1]\r\n setelen half\r\n ret }\r\n`;
  const file = join(temporaryFolder(), 'with space.tasm');
  for (const contents of [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text, 'latin1'),
  ]) {
    writeFileSync(file, contents);
    const module = loadTagha(assembleTagha({ path: file }));
    const data = [...module.variables.values()].map((variable) => Buffer.from(variable.bytes).toString('hex'));
    assert.deepEqual(data, ['780a4100c3a90000', '5c6e0000', 'ff080003000000feffffffffffffff00']);
    assert.equal(module.run(), 8);
  }
});

test('a mistake in assembly is named with its place', () => {
  for (const [text, message] of [
    ['f {|  mvo r0, r1|}', /^<text>:2:3: There is no instruction mvo\. Did you mean 'mov'/],
    ['f {|mov r0, r256|}', /2:9: Expected a register/],
    ['f {|alloc 256|}', /2:7: Expected a number from 0 to 255/],
    ['f {|movi r0, 1.5|}', /A float is written as its bits/],
    ['f {|jmp .end|}', /2:5: There is no label \.end/],
    ['f {|call g|}', /There is no function g/],
    ['f {|ret', /1:3: This \{ is not closed/],
    ['$native f|f {}', /2:1: f is defined twice/],
    ['$global g, 4, byte 1', /The items take 1 bytes, not 4/],
    ['$global g, "abc', /1:12: This " is not closed/],
    ['$opstack_size 60000000', /larger than the limit/],
  ]) {
    assert.throws(() => from(text), { message, code: /^ERR_FERRULE_/ });
  }
});

test('an unknown name has the code that it has elsewhere, and a path may be a URL', () => {
  const url = pathToFileURL(join(temporaryFolder(), 'a b'));
  writeFileSync(url, 'f {\n ret\n}');
  writeFileSync(url, assembleTagha({ path: url }));
  assert.throws(() => loadTagha(url).call('g'), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND', reason: 'BadFunc' });
});
