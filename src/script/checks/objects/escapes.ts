/** Finds the slots that need no record: those that are only used at fixed places within them, by callees too. */
import { LOADS, STORES } from '../../../wasm/operators.js';
import type { Call, Definition, Procedure, Value } from '../../ir/model.js';
import { mapOperands, registerSetBy, type Step, valuesOf, visitSteps } from '../../ir/walk.js';
import { isBlockFunction } from '../../optimize/calls.js';
import { touchesOnlyMarks } from '../values/model.js';
import { MARKERS } from './model.js';

/** How many bytes are used from a pointer on. It is infinite if the pointer may be kept, or moved by any amount. */
export type Reach = number;

const ANY: Reach = Number.POSITIVE_INFINITY;

export const calleeOf = (step: Step): string | undefined =>
  step.op === 'call' && step.callee.op === 'symbol' ? step.callee.symbol : undefined;

const countOf = (size: Value | undefined): Reach =>
  size?.op === 'constant' && size.value >= 0 ? Number(size.value) : ANY;

/** An address as something and a constant. */
export function split(address: Value): [base: Value, offset: number] {
  let [base, offset] = [address, 0];
  while (base.op === 'binary' && base.operator === 'i64.add' && base.right.op === 'constant') {
    if (Math.abs(Number(base.right.value)) >= 2 ** 31) break;
    offset += Number(base.right.value);
    base = base.left;
  }
  return base.op === 'slot' || base.op === 'symbol' ? [{ ...base, offset: 0 }, offset + base.offset] : [base, offset];
}

export class Reaches {
  readonly #definitions: ReadonlyMap<string, Definition>;
  /** For each parameter of the functions that have been studied. */
  readonly #parameters = new Map<string, readonly Reach[]>();

  constructor(definitions: ReadonlyMap<string, Definition>) {
    this.#definitions = definitions;
  }

  /** For each of `valuesOf(step)`. */
  of(step: Step): readonly Reach[] {
    if (step.op === 'store') return [step.offset + STORES[step.operator].size, ANY];
    if (step.op === 'copy') return [countOf(step.size), countOf(step.size), ANY];
    if (step.op === 'fill') return [countOf(step.size), ANY, ANY];
    const known = step.op === 'call' ? this.#ofOperands(step) : [];
    return valuesOf(step).map((_, i) => known[i - 1] ?? ANY);
  }

  #ofOperands(call: Call): readonly Reach[] {
    const symbol = calleeOf(call) ?? '';
    if (symbol === MARKERS.ended || symbol === MARKERS.moved || touchesOnlyMarks(symbol)) return [0, 0];
    const callee = this.#definitions.get(symbol);
    if (callee?.kind !== 'function' || !isBlockFunction(callee)) return this.#parameters.get(symbol) ?? [];
    const count = countOf(call.operands[2]);
    return [call.register === undefined ? count : ANY, symbol === 'memset' ? ANY : count];
  }

  /** Tells `note` how far each use of a slot or a register goes. */
  #visit({ blocks }: Procedure, note: (base: Value, end: Reach) => void): void {
    const use = (value: Value, reach: Reach): Value => {
      const [base, offset] = split(value);
      if (base.op === 'slot' || base.op === 'get') note(base, offset < 0 ? ANY : offset + reach);
      else if (base.op === 'load') use(base.address, base.offset + LOADS[base.operator].size);
      else if (!isAlignmentTest(base)) mapOperands(base, (operand) => use(operand, ANY));
      return value;
    };
    visitSteps(blocks, (step) => {
      if (calleeOf(step) === '__system_check_alignment') return;
      const reaches = this.of(step);
      for (const [i, value] of valuesOf(step).entries()) use(value, reaches[i] as Reach);
    });
  }

  /** Gives the slots that need records. Callees should be studied first. */
  study(procedure: Procedure): number[] {
    const parameters = procedure.signature.parameters.map((): Reach => 0);
    const escaping = new Set<number>();
    this.#visit(procedure, (base, end) => {
      if (base.op === 'slot' && end > (procedure.slots[base.slot]?.size ?? 0)) escaping.add(base.slot);
      if (base.op === 'get' && end > (parameters[base.register] ?? ANY)) parameters[base.register] = end;
    });
    visitSteps(procedure.blocks, (step) => {
      const register = registerSetBy(step) ?? ANY;
      if (register < parameters.length) parameters[register] = ANY;
    });
    this.#parameters.set(procedure.symbol, parameters);
    return [...escaping];
  }
}

/** The low half of a register has no identity to lose. */
function isAlignmentTest(value: Value): boolean {
  return value.op === 'unary' && value.operator === 'i32.wrap_i64' && split(value.operand)[0].op === 'get';
}
