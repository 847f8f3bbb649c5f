/** Gives records to a function's objects on the stack, for as long as they live. */
import { LOADS } from '../../../wasm/operators.js';
import type { Block, Call, Get, Instruction, Procedure, Site, Value } from '../../ir/model.js';
import { mapOperands, mapValues, type Step } from '../../ir/walk.js';
import { NO_ARGUMENTS } from '../../lower/calls.js';
import { binary, i32, i64, moved } from '../../lower/values.js';
import { callOf, Rewriter } from '../values/rewriter.js';
import { calleeOf, type Reach, type Reaches, split } from './escapes.js';
import { ENDED_BY_SCOPE, HELPERS, MARKERS, NO_ARGUMENTS_RECORD, TABLES } from './model.js';
import { loadFrom } from './table.js';

/** Gives the number by which the host will know where an object comes from. */
type NoteOrigin = (name: string | undefined, site: Site | undefined) => number;

class Lifetimes {
  readonly #r: Rewriter;
  readonly #reaches: Reaches;
  readonly #note: NoteOrigin;
  /** By the slot: its pointer, and its place among the function's records. */
  readonly #objects = new Map<number, { readonly pointer: Get; readonly place: number }>();
  /** How many records the callers have. There is none if the function makes no record. */
  readonly #depth: Get | undefined;

  constructor(original: Procedure, reaches: Reaches, note: NoteOrigin) {
    const r = new Rewriter(original);
    this.#r = r;
    this.#reaches = reaches;
    this.#note = note;
    for (const [place, slot] of reaches.study(original).entries())
      this.#objects.set(slot, { pointer: r.register('i64'), place });
    const reserves = original.blocks.some(({ instructions }) => instructions.some(({ op }) => op === 'reserve'));
    this.#depth = reserves || this.#objects.size > 0 ? r.register('i32') : undefined;
  }

  rewrite(): Procedure {
    const procedure = this.#r.rewrite(
      (step) => this.#visit(step),
      (block) => this.#leave(block),
    );
    if (this.#depth === undefined) return procedure;
    const { site, slots, blocks } = procedure;
    const instructions: Instruction[] = [
      { op: 'set', register: this.#depth.register, value: loadFrom('i32.load', TABLES.depth), site },
    ];
    for (const [slot, { pointer }] of this.#objects) {
      const { size = 0, name, site: declared } = slots[slot] ?? {};
      const start: Value = { op: 'slot', type: 'i64', slot, offset: 0 };
      instructions.push(callOf(HELPERS.begin, [start, i64(size), i32(this.#note(name, declared))], site, pointer));
    }
    blocks.unshift({ instructions, exit: { op: 'jump', target: blocks[0] as Block, site } });
    return procedure;
  }

  #isWithin(value: Value, reach: Reach): boolean {
    const [base, offset] = split(value);
    return base.op === 'slot' && offset >= 0 && offset + reach <= (this.#r.procedure.slots[base.slot]?.size ?? 0);
  }

  /** What is sure to be good still goes by the slot. */
  #identified(value: Value, reach: Reach): Value {
    if (this.#isWithin(value, reach)) return value;
    if (value.op === 'slot')
      return moved(this.#objects.get(value.slot)?.pointer ?? { ...value, offset: 0 }, value.offset);
    const inner = value.op === 'load' ? value.offset + LOADS[value.operator].size : Number.POSITIVE_INFINITY;
    return mapOperands(value, (operand) => this.#identified(operand, inner));
  }

  #changed<T extends Step>(step: T): T {
    if (this.#objects.size === 0) return step;
    const reaches = this.#reaches.of(step);
    let next = 0;
    return mapValues(step, (value) => this.#identified(value, reaches[next++] as Reach));
  }

  #visit(original: Instruction): void {
    const r = this.#r;
    const step = this.#changed(original);
    if (step.op === 'call') this.#call(step);
    else if (step.op === 'reserve') {
      const size = r.snapshot(step.size);
      const pointer: Get = { op: 'get', type: 'i64', register: step.register };
      r.add({ ...step, size });
      r.add(callOf(HELPERS.begin, [pointer, size, i32(this.#note(step.name, step.site))], step.site, pointer));
    } else {
      if (step.op === 'release') r.call(HELPERS.release, step.mark, i32(ENDED_BY_SCOPE));
      r.add(step);
    }
  }

  #call(call: Call): void {
    const [callee, first] = [calleeOf(call), call.operands[0] as Value];
    if (callee === MARKERS.ended) {
      const object = first.op === 'slot' ? this.#objects.get(first.slot) : undefined;
      if (object === undefined) return;
      const place = binary('add', this.#depth as Get, object.place);
      this.#r.add(callOf(HELPERS.renew, [object.pointer, place], call.site, object.pointer));
    } else if (callee !== MARKERS.moved) this.#r.add(withIdentifiedList(call));
    else if (!this.#isWithin(call.operands[1] as Value, 0)) {
      const operands = call.operands.map((operand) => this.#identified(operand, Number.POSITIVE_INFINITY));
      this.#r.add({ ...call, operands });
    }
  }

  #leave(block: Block): void {
    const r = this.#r;
    const exit = this.#changed(block.exit);
    block.exit = exit;
    if (exit.op === 'return' && this.#depth !== undefined) {
      block.exit = { ...exit, value: exit.value && r.snapshot(exit.value) };
      r.call(HELPERS.leave, this.#depth);
    } else if (exit.op === 'setjmp') {
      // A `longjmp` comes back here, past the returns of the functions that it leaves.
      const { site, target } = exit;
      const top = r.register('i64');
      const landing: Block = {
        instructions: [{ op: 'mark', register: top.register, site }, callOf(HELPERS.release, [top, i32(0)], site)],
        exit: { op: 'jump', target, site },
      };
      r.procedure.blocks.push(landing);
      block.exit = { ...exit, target: landing };
    }
  }
}

function withIdentifiedList(call: Call): Call {
  const last = call.operands.at(-1);
  if (last?.op !== 'constant' || last.value !== NO_ARGUMENTS.value || !call.signature.isVariadic) return call;
  return { ...call, operands: call.operands.with(-1, binary('add', last, NO_ARGUMENTS_RECORD * 2 ** 32)) };
}

export function withLifetimes(procedure: Procedure, reaches: Reaches, note: NoteOrigin): Procedure {
  return new Lifetimes(procedure, reaches, note).rewrite();
}
