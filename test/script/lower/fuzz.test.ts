// Whatever the front end accepts becomes valid code, or is refused at its place. FUZZ_CASES sets how many are tried.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { placeOf } from '../../../src/c/diagnostics.js';
import { parse } from '../../../src/c/parse/index.js';
import { ATOMICS, INTRINSICS } from '../../../src/c/parse/signatures.js';
import { preprocess } from '../../../src/c/preprocess/index.js';
import { verifyProcedure } from '../../../src/script/ir/verify.js';
import { lower } from '../../../src/script/lower/index.js';
import { SCRIPT_TARGET as target } from '../../../src/script/machine.js';
import { PRELUDE, VALID, WARNED } from '../../c/bodies-cases.js';
import { Random } from '../../differential/random.js';
import { SEED } from '../../support/native.js';

const CASES = Number(process.env.FUZZ_CASES ?? 1500);

const DECLARATIONS = `${PRELUDE} typedef char v8 __attribute__((vector_size(8))); typedef double d2 __attribute__((vector_size(16)));
  struct B { _Bool b : 1; long l : 40; __int128 w : 90; enum E e : 2; _Complex float z; v4 v; } bits, made(void); struct {} none;`;
const TYPES =
  `int, _Bool, unsigned char, short, unsigned, long, __int128, unsigned __int128, float, double, _Float128, enum E,
  _Complex float, _Complex char, _Complex long, v4, v8, f4, d2, struct S, union U, char *, void, __typeof__(int (*)[n])`.split(
    /,\s*/,
  );
const LEAVES =
  `n 1 0 -1 2.5 1.5f 2i 3.0i i d z v w s p a vp "ab" one &&end any() nothing() make() bits.b bits.l bits.w bits.e bits.z
  made().w made().v made().z none vla *vla &vla list __func__`.split(/\s+/);
const OPERATORS = '+ - * / % & | ^ << >> == != < >= && || = += *= /= <<= , ?:'.split(' ');
const PREFIXES = ['-', '~', '!', '*', '&', '++', '__real__', '__imag__', 'sizeof'];
const BUILTINS = [
  ...Object.values(ATOMICS).join(' ').split(' '),
  ...`${Object.values(INTRINSICS).join(' ')} add_overflow mul_overflow_p isnan signbit isless complex shuffle shufflevector fabs cimagf
    conj copysign sqrtf128 va_start va_copy va_end`
    .split(/\s+/)
    .map((name) => `__builtin_${name}`),
  ...['alloca', 'setjmp', '__wasm_i32_clz', '__wasm_f64_min', '__wasm_copy'],
];

function expression(random, depth) {
  const inner = () => `(${expression(random, random.between(0, depth - 1))})`;
  const variable = () => `x${random.pick([...TYPES.keys()].filter((i) => TYPES[i] !== 'void'))}`;
  if (depth === 0) return random.chance(0.5) ? random.pick(LEAVES) : `${random.chance(0.2) ? '&' : ''}${variable()}`;
  const list = (count) => Array.from({ length: count }, inner).join(', ');
  return random.weighted(
    [6, () => `${inner()} ${random.pick(OPERATORS)} ${inner()}`],
    [2, () => `${random.pick(PREFIXES)} ${inner()}`],
    [2, () => `(${random.pick(TYPES)})${inner()}`],
    [1, () => `(${random.pick(TYPES)}){ ${list(random.between(0, 2))} }`],
    [1, () => `${inner()} ? ${inner()} : ${inner()}`],
    [1, () => `${inner()}${random.pick(['--', '[n]', '[1]', '.m', '(1)'])}`],
    [1, () => `({ if (n) goto end; ${inner()}; })`],
    [1, () => `__builtin_va_arg(list, ${random.pick(TYPES)})`],
    [
      1,
      () =>
        `({ __asm__("${random.pick(['', 'x'])}" : "${random.pick(['=r', '+r', '=m'])}"${inner()} : "0"${inner()}); })`,
    ],
    [6, () => `${random.pick(BUILTINS)}(${list(random.between(1, 3))})`],
  );
}

/** Whether the front end accepts it. */
function isLowered(text) {
  let unit;
  try {
    unit = parse(preprocess([{ text, name: 'test.c' }], { target, systemPaths: [] }).tokens, { target });
  } catch (error) {
    if (placeOf(error) === undefined) throw error;
    return false;
  }
  try {
    for (const definition of lower(unit, { id: 'u' }).definitions) {
      if (definition.kind === 'function') verifyProcedure(definition);
    }
  } catch (error) {
    if (placeOf(error) === undefined) assert.fail(`${text.split('\n').at(-1)}\n${error.stack}`);
  }
  return true;
}

test("the front end's own examples are lowered", () => {
  for (const body of [...VALID, ...WARNED]) assert.ok(isLowered(`${PRELUDE}\nint f(int n, ...) { ${body} }`), body);
});

test('so are expressions that mix all the types', () => {
  const locals = TYPES.map((type, i) => (type === 'void' ? '' : `${type} x${i};`)).join(' ');
  let accepted = 0;
  for (let index = 0; index < CASES; index++) {
    const random = new Random(SEED, index);
    const value = expression(random, random.between(1, 2));
    const use = random.pick([`${value};`, `any((${value}));`, `if (${value}) any();`]);
    const start = `${DECLARATIONS} void f(int n, ...) { ${locals} int vla[n][n]; __builtin_va_list list;`;
    if (isLowered(`${start}\n${use} end:; }`)) accepted++;
  }
  assert.ok(accepted > CASES / 10, `only ${accepted} were accepted`);
});
