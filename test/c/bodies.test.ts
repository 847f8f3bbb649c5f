import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FAULTY, PRELUDE, VALID, WARNED } from './bodies-cases.js';
import { gccErrorLines, skip, unitOf } from './bodies-judge.js';

const asFunction = (body) => `int $(int n, ...) { ${body.replaceAll(' ⏎ ', '\n')} }`;
const check = (body) => unitOf(`${PRELUDE}\n#line 1\n${asFunction(body).replace('$', 'tested')}`);

function outcome(body) {
  try {
    return { warnings: check(body).warnings };
  } catch (error) {
    assert.match(String(error.code), /^ERR_FERRULE_/, `${body}: ${error.stack}`);
    const [, line, message] = /^input\.c:(\d+):\d+: (.*)/.exec(error.message);
    return { line: Number(line), message };
  }
}

test('faulty bodies are refused, and the message names the fault', () => {
  const wrong = FAULTY.map(([body, words]) => [body, words, outcome(body).message]);
  assert.deepEqual(
    wrong.filter(([, words, message]) => !message?.includes(words)),
    [],
  );
});

test('gcc refuses them on the same line', { skip }, () => {
  const lines = gccErrorLines(
    PRELUDE,
    FAULTY.map(([body]) => asFunction(body)),
  );
  const both = FAULTY.map(([body], i) => [body, outcome(body).line, lines[i]]);
  assert.deepEqual(
    both.filter(([, ours, theirs]) => ours !== theirs),
    [],
  );
});

test('odd bodies are accepted in silence', () => {
  const all = VALID.map((body) => [body, outcome(body)]);
  const complaints = all.map(([body, { message, warnings }]) => [body, message ?? warnings[0]?.message]);
  assert.deepEqual(
    complaints.filter(([, complaint]) => complaint !== undefined),
    [],
  );
});

test('doubtful bodies are accepted with a warning', () => {
  assert.deepEqual(
    WARNED.filter((body) => !outcome(body).warnings?.length),
    [],
  );
});

test('gcc accepts both kinds', { skip }, () => {
  const bodies = [...VALID, ...WARNED];
  const lines = gccErrorLines(PRELUDE, bodies.map(asFunction));
  assert.deepEqual(
    bodies.filter((_, i) => lines[i] !== undefined),
    [],
  );
});

/** A node as `(kind operands...)`. */
function show(node) {
  if (node.kind === 'variable' || node.kind === 'function' || node.kind === 'integer') {
    return String(node.value ?? node.token.text);
  }
  const parts = [
    'shared',
    'condition',
    'consequent',
    'otherwise',
    'callee',
    'operand',
    'left',
    'right',
    'stride',
    'value',
  ];
  const inner = [...parts.flatMap((part) => node[part] ?? []), ...(node.operands ?? [])].map(show);
  const place =
    node.kind === 'member' ? [`@${node.offset}${node.bits ? `.${node.bits.offset}:${node.bits.width}` : ''}`] : [];
  const name = node.kind === 'convert' ? `to ${node.type.name ?? node.type.kind}` : node.kind;
  return `(${[name, ...place, ...inner].join(' ')})`;
}

const bodyOf = (body) => check(body).lookup('tested').definition.body.body;

test('the tree spells out loads, conversions and offsets', () => {
  const cases = {
    'd = i': '(assign d (to double (load i)))',
    '2[a]': '(load (dereference (advance (decay a) (to long 2) 4)))',
    'p - p': '(distance (load p) (load p) 4)',
    'i *= d': '(update i (to int (arithmetic (to double (previous)) (load d))))',
    'p++': '(update p (advance (previous) (to long 1) 4))',
    '-sp->bits': '(negate (to int (load (member @4.0:3 (dereference (load sp))))))',
    'p && !d': '(logical (to bool (load p)) (to bool (not (to bool (load d)))))',
    'any(1.f, (char)1)': '(call (decay any) (to double (float)) (to int (to char 1)))',
    'i ?: d': '(conditional (load i) (to bool (previous)) (to double (previous)) (load d))',
    'v + 1': '(arithmetic (load v) (to vector 1))',
    '(int (*)[n])p + 1': '(advance (to pointer (load p)) (to long 1) (size))',
  };
  for (const [text, tree] of Object.entries(cases)) assert.equal(show(bodyOf(`${text};`)[0].expression), tree);
});

test('jumps know their targets', () => {
  const [loop, end] = bodyOf(
    'while (i) switch (1u) { case -1: break; case 1 ... 3: continue; default: goto end; } end:',
  );
  const selection = loop.body;
  const [last, leave, range, again, otherwise, jump] = selection.body.body;
  assert.deepEqual(
    selection.cases.map(({ low, high }) => [low, high]),
    [
      [1n, 3n],
      [0xffffffffn, 0xffffffffn],
    ],
  );
  assert.ok(selection.cases[0] === range && selection.cases[1] === last && selection.otherwise === otherwise);
  assert.ok(leave.target === selection && again.target === loop && jump.target === end);

  const [inner, outer] = bodyOf('{ __label__ x; goto x; x: ; } x: ;');
  assert.ok(inner.body[0].target === inner.body[1] && inner.body[1] !== outer);
});

test('an asm keeps its text and operands', () => {
  const [{ text, outputs, inputs, clobbers }] = bodyOf(
    'asm("add %1, " "%[sum]" : [sum] "+r"(i) : "r"(n), "m"(d) : "cc");',
  );
  const operands = [...outputs, ...inputs].map(({ name, constraint, expression }) => [
    name,
    constraint,
    show(expression),
  ]);
  assert.deepEqual([text, clobbers], ['add %1, %[sum]', ['cc']]);
  assert.deepEqual(operands, [
    ['sum', '+r', 'i'],
    [undefined, 'r', '(load n)'],
    [undefined, 'm', 'd'],
  ]);
});
