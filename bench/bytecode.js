// Times LMNT's two engines beside the same arithmetic from gcc -O2, and Tagha beside Lua.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { load } from 'ferrule';
import { loadLmnt, writeLmnt } from 'ferrule/lmnt';
import { assembleTagha, loadTagha } from 'ferrule/tagha';

const FOLDER = fileURLToPath(new URL('../build/bench-bytecode', import.meta.url));
const ROWS = 4096;
const WIDTH = 8;

const verdict = (met, aim) => `(${met ? 'aim' : 'MISSED'}: ${aim})`;

const C_FORMS = {
  ADD: (x, y) => `${x} + ${y}`,
  SUB: (x, y) => `${x} - ${y}`,
  MUL: (x, y) => `${x} * ${y}`,
  MIN: (x, y) => `${y} < ${x} ? ${y} : ${x}`,
  MAX: (x, y) => `${x} < ${y} ? ${y} : ${x}`,
};

/** 200 instructions on two vectors and eight scalars, all of which reach the results. About half are on vectors. */
function arithmetic() {
  const code = [
    ['ASSIGNVV', 'arg0', 'local0'],
    ['ASSIGNVV', 'arg4', 'local4'],
    ...Array.from({ length: 8 }, (_, i) => ['MULSS', `arg${i}`, 0.5, `local${8 + i}`]),
  ];
  const names = ['ADD', 'MUL', 'SUB', 'MIN', 'MUL', 'ADD', 'MAX'];
  for (let step = 0; code.length < 194; step++) {
    const [name, scalar] = [names[step % 7], `local${8 + (step % 8)}`];
    // The arguments are near 1, so nothing overflows or dwindles.
    code.push([`${name}SS`, scalar, `arg${(step * 3 + 1) % 8}`, scalar]);
    code.push([`${name}VV`, `local${4 * (step % 2)}`, `arg${4 * ((step >> 1) % 2)}`, `local${4 * (step % 2)}`]);
  }
  code.push(['ADDVV', 'local0', 'local4', 'out0'], ['NOOP']);
  for (let i = 0; i < 4; i++) code.push(['ADDSS', `local${8 + i}`, `local${12 + i}`, `out${4 + i}`]);
  return code;
}

/** The same in C, with a variable for each slot. */
function inC(code) {
  const statements = code.flatMap(([name, ...operands]) =>
    Array.from({ length: name === 'NOOP' ? 0 : name.endsWith('VV') ? 4 : 1 }, (_, lane) => {
      const slots = operands.map((slot) =>
        typeof slot === 'number' ? `${slot}f` : slot.replace(/\d+/, (n) => Number(n) + lane),
      );
      return `${slots.at(-1)} = ${C_FORMS[name.slice(0, -2)]?.(...slots) ?? slots[0]};`;
    }),
  );
  const each = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join(' ');
  return `void evaluate(const float *in, float *out, int rows) {
  for (; rows > 0; rows--, in += ${WIDTH}, out += ${WIDTH}) {
    ${each(WIDTH, (i) => `float arg${i} = in[${i}], out${i};`)} ${each(16, (i) => `float local${i};`)}
    ${statements.join('\n    ')}
    ${each(WIDTH, (i) => `out[${i}] = out${i};`)}
  }
}\n`;
}

/** The least time of each job in nanoseconds, over turns that alternate between them. */
function race(turns, jobs) {
  const best = {};
  for (let turn = 0; turn < turns; turn++) {
    for (const [name, job] of Object.entries(jobs)) {
      const start = performance.now();
      job();
      best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) * 1e6);
    }
  }
  return best;
}

function benchmarkLmnt(rounds) {
  const code = arithmetic();
  writeFileSync(`${FOLDER}/evaluate.c`, inC(code));
  execFileSync('gcc', [
    '-O2',
    '-ffp-contract=off',
    '-shared',
    '-fPIC',
    `${FOLDER}/evaluate.c`,
    '-o',
    `${FOLDER}/evaluate.so`,
  ]);
  const evaluate = load(`${FOLDER}/evaluate.so`).func('evaluate', '(*float, *float, int) -> void');
  const bytes = writeLmnt({ functions: [{ name: 'f', args: WIDTH, results: WIDTH, code }] });
  const rows = Float32Array.from({ length: ROWS * WIDTH }, (_, i) => 0.75 + ((i * 37) % 101) / 200);
  const row = rows.subarray(0, WIDTH);
  const outputs = {};
  const jobs = {};
  for (const name of ['interpreter', 'jit', 'gcc']) {
    const [all, one] = [new Float32Array(ROWS * WIDTH), new Float32Array(32)];
    const archive = name === 'gcc' ? undefined : loadLmnt(bytes, { engine: name });
    const call = archive?.func('f') ?? ((args, output) => evaluate(args, output, 1));
    outputs[name] = [all, one];
    jobs[`${name} batch`] = archive ? () => archive.batch('f', rows, all) : () => evaluate(rows, all, ROWS);
    // A source of its own keeps V8's feedback apart.
    jobs[`${name} call`] = new Function(
      'call',
      'row',
      'one',
      `return () => { for (let ${name} = 0; ${name} < ${ROWS}; ${name}++) call(row, one); };`,
    )(call, row, one);
  }
  const ns = race(40 * rounds, jobs);
  if (new Set(Object.values(outputs).map(String)).size > 1) throw new Error("LMNT's results differ from gcc's");
  console.log(
    `\nLMNT, ${code.length} instructions. Nanoseconds for one row; gcc's function is called through Ferrule.`,
  );
  for (const way of ['batch', 'call']) {
    const [interpreter, jit, gcc] = Object.keys(outputs).map((name) => ns[`${name} ${way}`] / ROWS);
    console.log(`  ${way}: interpreter ${interpreter.toFixed(0)}, JIT ${jit.toFixed(1)}, gcc ${gcc.toFixed(1)}; \
${(interpreter / jit).toFixed(1)}x the interpreter ${verdict(interpreter >= 10 * jit, 'at least 10x')}; \
${(jit / gcc).toFixed(2)}x gcc's time ${verdict(jit <= 2 * gcc, 'at most 2x')}`);
  }
}

const FIB = `fib {
  enter 3
  movi r0, 2
  ilt r4, r0
  jz .recurse
  mov r3, r4
  leave 3
.recurse
  lea r1, [r4-1]
  call fib
  mov r2, r0
  lea r1, [r4-2]
  call fib
  add r0, r2
  mov r3, r0
  leave 3
}`;

const LUA = `local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
local start = os.clock()
assert(fib(30) == 832040)
print(os.clock() - start)`;

function benchmarkTagha(rounds) {
  const module = loadTagha(assembleTagha(FIB));
  const fib = () => {
    if (module.call('fib', 30) !== 832040n) throw new Error("Tagha's fib(30) is wrong");
  };
  const first = race(1, { fib }).fib / 1e6;
  let [tagha, lua] = [first, Infinity];
  for (let turn = 0; turn < 3 * rounds; turn++) {
    tagha = Math.min(tagha, race(1, { fib }).fib / 1e6);
    lua = Math.min(lua, 1000 * Number(execFileSync('lua5.4', ['-e', LUA], { encoding: 'utf8' })));
  }
  console.log(`Tagha's fib(30): ${tagha.toFixed(0)} ms, and ${first.toFixed(0)} at first; Lua 5.4 ${lua.toFixed(0)} ms; \
${(tagha / lua).toFixed(2)}x ${verdict(tagha <= 3 * lua, 'at most 3x')}`);
}

export function benchmarkBytecode(rounds) {
  mkdirSync(FOLDER, { recursive: true });
  for (const [tool, benchmark] of [
    ['gcc', benchmarkLmnt],
    ['lua5.4', benchmarkTagha],
  ]) {
    if (spawnSync(tool, ['-v']).error) console.log(`Skipping a benchmark of bytecode, which needs ${tool}.`);
    else benchmark(rounds);
  }
}
