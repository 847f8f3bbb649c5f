import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load, registry } from 'ferrule';
import { createLmntLoader, disassembleLmnt, LmntError, loadLmnt, writeLmnt } from 'ferrule/lmnt';
import { OPERANDS } from '../../src/bytecode/lmnt/opcodes.js';
import { LIBC, LIBM } from '../support/platform.js';
import { mutated, onlyOurs, randomIntegers, vectorsOf } from './support.js';

const ENGINES = ['interpreter', 'jit'];
const { bytes, list, path } = vectorsOf('lmnt');
const NANS = { NaN: 0x7fc00000, '-NaN': 0xffc00000 };

const bitsOf = (value) => new Int32Array(Float32Array.of(value).buffer)[0];
const floats = (texts = []) =>
  new Float32Array(Int32Array.from(texts, (text) => NANS[text] ?? bitsOf(Number(text))).buffer);
const one = (code, more, options) =>
  loadLmnt(writeLmnt({ functions: [{ name: 'f', args: 1, results: 1, code }, ...(more ?? [])] }), options);

function open(source, engine, limits) {
  let [retries, requests] = [0, 0];
  const extcalls = {
    host: [
      { args: 2, results: 2, call: (a, b) => [a + b, a * b] },
      { args: 1, results: 1, call: (a) => -a },
    ],
    fail() {
      throw new LmntError('NOT_FOUND');
    },
    retry() {
      if (++retries % 2 === 1) throw new LmntError('INTERRUPTED');
      return retries;
    },
    req() {
      if (++requests === 1) archive.interrupt();
      return requests;
    },
  };
  const archive = loadLmnt(source, { extcalls, engine, limits: { memory: 65536, ...limits } });
  return archive;
}

function check(label, action, { expected, error, approx }) {
  if (error) return assert.throws(action, { reason: error }, label);
  const [actual, wanted] = [[...action()], [...floats(expected)]];
  const isNear = (value, i) =>
    Object.is(value, wanted[i]) || (approx && Math.abs(bitsOf(value) - bitsOf(wanted[i])) <= 2);
  assert.ok(actual.length === wanted.length && actual.every(isNear), `${label}: ${actual}, not ${wanted}`);
}

/** An index is floored, and then must be in range. With 2 added, these name the constants 0, 0 and 1. */
const SAFE = {
  'INDEXRIS_negative#0': { expected: ['0'] },
  'INDEXRIS_negative#1': { expected: ['0'] },
  'INDEXRIS_negative#3': { expected: ['1'] },
};

for (const engine of ENGINES) {
  describe(engine, () => {
    test('every call agrees with the reference, or is safe where that is not', () => {
      const vectors = list('execute');
      assert.equal(vectors.length, 737);
      for (const vector of vectors) {
        const outcome = vector.quirk ? (SAFE[vector.name] ?? { error: 'ACCESS_VIOLATION' }) : vector;
        check(vector.name, () => open(bytes(vector.file), engine).call(vector.function, floats(vector.args)), outcome);
      }
    });

    test('every archive is accepted or refused as the reference does', () => {
      const safe = { section_overrun_accepted: 'DATA_SIZE', indexris_overrun_accepted: 'ACCESS_VIOLATION' };
      for (const vector of list('validate')) {
        const validation = vector.quirk ? (safe[vector.name] ?? 'OK') : vector.validation;
        const reason = !vector.quirk ? vector.result : validation === 'OK' ? 'OK' : 'INVALID_ARCHIVE';
        const action = () => open(path(vector.file), engine, { memory: vector.memory });
        if (reason === 'OK') assert.doesNotThrow(action, vector.name);
        else assert.throws(action, { reason, validation: validation === 'OK' ? undefined : validation }, vector.name);
      }
    });

    test('sequences agree with the reference', () => {
      for (const { name, file, steps } of list('sequences').filter(({ quirk }) => !quirk)) {
        const archive = open(bytes(file), engine);
        for (const step of steps) {
          const actions = {
            execute: () => archive.call(step.function, floats(step.args)),
            executeWithEmptyOutput: () => archive.call(step.function, [], new Float32Array(0)),
            resume: () => archive.resume(step.function),
            defaultArgs: () => archive.functions.get(step.function).defaults,
          };
          if (step.op === 'defaultArgs' && step.error) assert.equal(actions.defaultArgs(), undefined);
          else check(`${name}: ${step.op}`, actions[step.op], step);
        }
      }
    });

    test('an interrupt is consumed, and what was done is not done again', () => {
      const data = open(bytes('data.lmnt'), engine);
      data.interrupt();
      assert.throws(() => data.call('AddThreeNumbers', [1, 2, 3]), { code: 'ERR_FERRULE_INTERRUPTED' });
      data.setArguments('AddThreeNumbers', [30], 2);
      assert.deepEqual(data.resume('AddThreeNumbers'), Float32Array.of(33));
      const calls = open(bytes('extcall.lmnt'), engine);
      assert.throws(() => calls.call('call_req'), { reason: 'INTERRUPTED' });
      assert.deepEqual(calls.resume('call_req'), Float32Array.of(101));
    });

    test('the step limit stops a loop, which can be resumed', () => {
      const code = [
        ['ASSIGNSS', 0, 'out0'],
        'top',
        ['ADDSS', 'out0', 1, 'out0'],
        ['CMP', 'out0', 'arg0'],
        ['BRANCHCNE', 'top'],
      ];
      const archive = one(code, [], { engine, limits: { steps: 300 } });
      assert.throws(() => archive.call('f', [-1]), { code: 'ERR_FERRULE_STEP_LIMIT', message: /Instruction 1 of f/ });
      assert.throws(() => archive.call('f', [150]), { reason: 'STEP_LIMIT' });
      assert.deepEqual(archive.resume('f'), Float32Array.of(150));
      assert.deepEqual(archive.batch('f', Float32Array.of(90, 95, 99)), Float32Array.of(90, 95, 99));
    });

    test('a batch may be larger than the window, and fills the array that it is given', () => {
      const rows = Float32Array.from({ length: 30_000 }, (_, i) => i);
      const output = new Float32Array(10_000);
      assert.equal(open(bytes('data.lmnt'), engine).batch('AddThreeNumbers', rows, output), output);
      assert.deepEqual(
        output,
        Float32Array.from(output, (_, row) => 9 * row + 3),
      );
    });

    test('bound functions are extcalls, and cannot come back in', () => {
      const types = registry('@Div = { quot: int, rem: int };');
      const extcalls = {
        cbrt: load(LIBM).func('cbrt', '(double) -> double'),
        div: load(LIBC, { types }).func('div', '(int, int) -> @Div'),
        again: () => archive.call('f'),
        wrong: () => 'text',
      };
      const externs = Object.keys(extcalls).map((name) => ({
        name,
        kind: 'extern',
        args: name === 'div' ? 2 : 1,
        results: name === 'div' ? 2 : 1,
      }));
      const archive = one([['EXTCALL', 'cbrt', 'arg0']], externs, { engine, extcalls });
      assert.deepEqual(archive.call('f', [27]), Float32Array.of(3));
      assert.deepEqual(archive.call('div', [7, 2]), Float32Array.of(3, 1));
      assert.throws(() => archive.call('again', [0]), { reason: 'STACK_IN_USE' });
      assert.throws(() => archive.call('wrong', [0]), {
        code: 'ERR_FERRULE_WRONG_TYPE',
        message: /wrong must return a number/,
      });
    });
  });
}

/** Sign branches look only at constants, since the sign of a computed NaN is the processor's choice. */
function randomFunction(random) {
  const names = Object.keys(OPERANDS);
  const slots = [
    ...['arg', 'out'].flatMap((group) => [0, 1, 2, 3].map((n) => group + n)),
    ...Array.from({ length: 12 }, (_, n) => `local${n}`),
  ];
  const length = 1 + random(40);
  const code = Array.from({ length }, (_, pc) => {
    const name = names[random(names.length)];
    const operands = {
      r: () => (/POS|NEG/.test(name) || random(5) === 0 ? [0, -0, 0.5, -2.5, 1, 3, 12][random(7)] : slots[random(20)]),
      w: () => slots[random(20)],
      R: () => slots[random(17)],
      W: () => slots[random(17)],
      b: () => slots[random(17)],
      f: () => random(9) - 4,
      s: () => 0,
      i: () => random(3),
      x: () => 'mix',
      t: () => `L${random(4) === 0 && pc > 0 ? random(pc) : pc + 1 + random(length - pc)}`,
    };
    return [`L${pc}`, [name, ...[...OPERANDS[name]].flatMap((kind) => (kind === '-' ? [] : operands[kind]()))]];
  });
  return { name: 'f', args: 4, results: 4, locals: 12, code: [...code.flat(), `L${length}`] };
}

test('random programs agree between the engines, in their results and in all that they leave', () => {
  const random = randomIntegers(1);
  const peek = { name: 'peek', results: 20, code: [] };
  const flags = {
    name: 'flags',
    results: 1,
    code: [
      ['ASSIGNCLE', 1, 2, 'out0'],
      ['ASSIGNCGE', 'out0', 3, 'out0'],
    ],
  };
  let completed = 0;
  for (let trial = 0; trial < 600; trial++) {
    const functions = [randomFunction(random), peek, flags, { name: 'mix', kind: 'extern', args: 2, results: 2 }];
    const archive = writeLmnt({ functions, sections: [[1, 2, 3, 4, 5, 6, 7, 8]] });
    const rows = Float32Array.from({ length: 12 }, () => [Number.NaN, Infinity, -0][random(30)] ?? random(41) / 4 - 3);
    const [interpreted, compiled] = ENGINES.map((engine) => {
      const loaded = loadLmnt(archive, { engine, extcalls: { mix: (a, b) => [a - b, b] }, limits: { steps: 100 } });
      const actions = [
        () => loaded.call('f', rows.subarray(0, 4)),
        () => loaded.resume('f'),
        () => loaded.batch('f', rows),
      ];
      const outcomes = actions.map((action) => {
        try {
          return [[...action()], [...loaded.call('peek')]];
        } catch (error) {
          assert.ok(error instanceof LmntError, error.stack);
          return error.reason === 'STEP_LIMIT' ? error.message : [error.message, [...loaded.call('peek')]];
        }
      });
      return [...outcomes, [...loaded.call('peek')], [...loaded.call('flags')]];
    });
    assert.deepEqual(compiled, interpreted, disassembleLmnt(archive));
    if (Array.isArray(compiled[0][0])) completed++;
  }
  assert.ok(completed > 200, `only ${completed} ran to their end`);
});

test('a long function uses its locals again', () => {
  const code = [['ASSIGNSS', 'arg0', 'out0'], ...Array.from({ length: 8000 }, () => ['ADDSS', 'out0', 1, 'out0'])];
  assert.deepEqual(one(code).call('f', [5]), Float32Array.of(8005));
});

test('a function that is too long to compile, or for the writer, is interpreted', () => {
  const short = Buffer.from(
    writeLmnt({ functions: [{ name: 'f', args: 1, results: 1, code: [['ADDSS', 'out0', 'arg0', 'out0']] }] }),
  );
  const start = 28 + short.readUInt32LE(8) + short.readUInt32LE(12) + 4;
  const instruction = short.subarray(start, start + 8);
  const long = Buffer.concat([
    short.subarray(0, start),
    Buffer.alloc(8 * 70_000, instruction),
    short.subarray(start + 8),
  ]);
  long.writeUInt32LE(4 + 8 * 70_000, 16);
  long.writeUInt32LE(70_000, start - 4);
  assert.deepEqual(loadLmnt(long).batch('f', Float32Array.of(1, 2)), Float32Array.of(70_000, 210_000));
});

test('mutated archives give only our errors', () => {
  const random = randomIntegers(2);
  let loaded = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const copy = mutated(bytes(['data.lmnt', 'extcall.lmnt', 'ops.lmnt'][trial % 3]), random);
    const archive = onlyOurs(() => open(copy, ENGINES[trial % 2], { steps: 1000 }));
    onlyOurs(() => disassembleLmnt(copy));
    if (archive === undefined) continue;
    loaded++;
    const functions = [...archive.functions.values()];
    for (let call = 0; call < 6 && functions.length > 0; call++) {
      const { name, args } = functions[random(functions.length)];
      onlyOurs(() => archive.call(name, new Float32Array(args).fill(random(8))));
    }
  }
  assert.ok(loaded > 100, `only ${loaded} were valid`);
});

test('an archive loads in stages, within its budget', () => {
  const loader = createLmntLoader();
  for (const byte of bytes('data.lmnt')) loader.append(Uint8Array.of(byte));
  assert.deepEqual(loader.finish().func('AddThreeNumbers')([1, 2, 3]), Float32Array.of(6));
  const small = createLmntLoader({ limits: { memory: 100 } }).append(new Uint8Array(99));
  assert.throws(() => small.append(new Uint8Array(1)), { reason: 'MEMORY_SIZE' });
});

test('what is written is listed in the same words', () => {
  const code = ['top', ['MULVV', 'arg0', 'arg0', 'local0'], ['ASSIGNIBS', 0.1, 'out0'], ['BRANCHZ', 2, 'top']];
  assert.equal(
    disassembleLmnt(writeLmnt({ functions: [{ name: 'a b', args: 4, results: 1, defaults: [1, -0], code }] })),
    `constants: 2
section 0: 1, -0

code "a b": args 4, results 1, locals 4, defaults in section 0
L0:
     0  MULVV     arg0, arg0, local0
     1  ASSIGNIBS 0.1, out0
     2  BRANCHZ   const0, L0
`,
  );
});

test('a mistake is named with its place', () => {
  const archive = open(bytes('data.lmnt'));
  for (const [action, message] of [
    [() => one([['ADDS', 1, 2, 'out0']]), /instruction 0 of f: there is no opcode ADDS\. Did you mean 'ADDSS'/],
    [() => one([['NOOP'], ['ADDSS', 1, 'arg1', 'out0']]), /instruction 1 of f: expected a slot.*"arg1"/],
    [() => one([['BRANCH', 'nowhere']]), /expected a label/],
    [() => one([['ASSIGNSS', 1, 'const0']]), /instruction 0 of f, ASSIGNSS, writes to slot 0, a constant/],
    [() => one([], [{ name: 'g', kind: 'extern' }]), /No extcall serves g/],
    [() => archive.call('AddThreeNumber'), /Did you mean 'AddThreeNumbers'/],
    [() => archive.call('AddThreeNumbers', [1, '2']), /argument 2: expected a number/],
    [() => archive.batch('AddThreeNumbers', new Float32Array(4)), /4 values do not make rows of 3/],
    [() => loadLmnt('absent.lmnt'), /Cannot read absent\.lmnt/],
    [() => loadLmnt(bytes('data.lmnt'), { engine: 'fast' }), /'jit' or 'interpreter'/],
  ]) {
    assert.throws(action, { message, code: /^ERR_FERRULE_/ });
  }
});
