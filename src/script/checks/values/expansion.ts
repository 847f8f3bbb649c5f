/**
 * After optimising, puts the work on a few marks in line. A call that returns, however rare, makes V8 keep a loop's
 * values on its stack. It is done in loops only, since it makes the code larger.
 */
import type { Block, Call, Instruction, Linked, Procedure, Value } from '../../ir/model.js';
import { binary, i32, i64, resized, select } from '../../lower/values.js';
import { CELLS, ORIGIN } from '../../machine.js';
import { loopsIn } from '../../optimize/loops.js';
import { MARKS, MARKS_BASE, touchesOnlyMarks } from './model.js';
import { Rewriter } from './rewriter.js';

/** So many marks fit in a word, wherever in its first byte they start. */
const MOST_IN_LINE = 56;

/** Some marks: the address of the word that has them, how far up it they are, and a mask for as many. */
interface Run {
  readonly address: Value;
  readonly shift: Value;
  readonly ones: bigint;
}

function loadAt(address: Value, type: 'i32' | 'i64'): Value {
  return { op: 'load', type, operator: `${type}.load`, address, offset: 0, isVolatile: false, site: undefined };
}

const low = (pointer: Value): Value => resized(pointer, 'i32', false);

function runAt(r: Rewriter, pointer: Value, count: number): Run {
  const bit = r.pin(binary('sub', low(pointer), ORIGIN));
  const base = loadAt({ op: 'symbol', type: 'i64', symbol: MARKS_BASE, offset: 0 }, 'i32');
  const address = r.pin(binary('add', base, binary('shr_u', bit, 3)));
  return { address, shift: resized(binary('and', bit, 7), 'i64', false), ones: (1n << BigInt(count)) - 1n };
}

function marksIn({ address, shift, ones }: Run): Value {
  return binary('and', binary('shr_u', loadAt(address, 'i64'), shift), ones);
}

function put(r: Rewriter, { address, shift, ones }: Run, marks: Value): void {
  const others = binary('and', loadAt(address, 'i64'), binary('xor', binary('shl', i64(ones), shift), -1));
  const value =
    marks.op === 'constant' && marks.value === 0n ? others : binary('or', others, binary('shl', marks, shift));
  r.add({ op: 'store', operator: 'i64.store', address, offset: 0, value, isVolatile: false, site: undefined });
}

/** As the functions of clib/src/checks/values.c. */
function expand(r: Rewriter, call: Call, symbol: string, count: number): void {
  const [first, second] = call.operands as [Value, Value];
  const pointer = r.pin(first);
  const run = runAt(r, pointer, count);
  const isUnset = binary('eq', marksIn(run), run.ones);
  if (symbol === MARKS.use) r.failIf(isUnset, symbol, pointer, second);
  else if (symbol === MARKS.set) put(r, run, i64(run.ones));
  else if (symbol === MARKS.clear) put(r, run, i64(0));
  else if (symbol === MARKS.copy) {
    const isStatic = binary('lt_u', low(pointer), loadAt(i32(ORIGIN + CELLS.stackLimit), 'i32'));
    put(r, run, select(isStatic, i64(0), marksIn(runAt(r, second, count))));
  } else if (call.register !== undefined)
    r.add({ op: 'set', register: call.register, value: isUnset, site: call.site });
}

/** How many marks a step works on, if it can be put in line. */
function countOf(step: Instruction): number | undefined {
  if (step.op !== 'call' || step.callee.op !== 'symbol') return undefined;
  const [{ symbol }, size] = [step.callee, step.operands.at(-1)];
  if (!touchesOnlyMarks(symbol) || symbol === MARKS.text || size?.op !== 'constant') return undefined;
  return size.value > 0 && size.value <= MOST_IN_LINE ? Number(size.value) : undefined;
}

function expanded(original: Procedure): Procedure {
  const hasAny = ({ instructions }: Block) => instructions.some(countOf);
  if (!original.blocks.some(hasAny)) return original;
  const r = new Rewriter(original);
  const { flow, around } = loopsIn(r.procedure);
  const inLoops = new Set(flow.blocks.flatMap((block, i) => (around[i] ? block.instructions : [])));
  return r.rewrite((step) => {
    const count = inLoops.has(step) ? countOf(step) : undefined;
    if (count === undefined || step.op !== 'call' || step.callee.op !== 'symbol') r.add(step);
    else expand(r, step, step.callee.symbol, count);
  });
}

export function expandMarks(linked: Linked): Linked {
  const definitions = new Map(linked.definitions);
  for (const [symbol, own] of definitions) if (own.kind === 'function') definitions.set(symbol, expanded(own));
  return { ...linked, definitions };
}
