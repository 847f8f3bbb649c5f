/** Builds a function again, with steps added between its own. */
import type { ValueType } from '../../../wasm/operators.js';
import type { Block, Call, Exit, Get, Instruction, Procedure, Site, Value } from '../../ir/model.js';
import { copyBlocks } from '../../optimize/blocks.js';

export function callOf(symbol: string, operands: readonly Value[], site: Site | undefined, result?: Get): Call {
  const signature = { parameters: operands.map(({ type }) => type), result: result?.type };
  const callee = { op: 'symbol', type: 'i64', symbol, offset: 0 } as const;
  return { op: 'call', callee, signature, operands, register: result?.register, site };
}

export class Rewriter {
  readonly procedure: Procedure;
  /** That of the step in hand. */
  site: Site | undefined = undefined;
  #block!: Block;

  constructor(original: Procedure) {
    this.procedure = { ...original, registers: [...original.registers], blocks: copyBlocks(original.blocks) };
  }

  /** `visit` must add the instruction itself. `leave` may add to the end of a block. */
  rewrite(
    visit: (step: Instruction, next: Instruction | undefined) => void,
    leave?: (block: Block) => void,
  ): Procedure {
    for (const block of [...this.procedure.blocks]) {
      const { instructions } = block;
      block.instructions = [];
      this.#block = block;
      instructions.forEach((step, i) => {
        this.site = step.site;
        visit(step, instructions[i + 1]);
      });
      this.site = this.#block.exit.site;
      leave?.(this.#block);
    }
    return this.procedure;
  }

  add(instruction: Instruction): void {
    this.#block.instructions.push(instruction);
  }

  register(type: ValueType): Get {
    return { op: 'get', type, register: this.procedure.registers.push(type) - 1 };
  }

  /** The value as it is now. */
  snapshot(value: Value): Value {
    if (value.op === 'constant' || value.op === 'symbol' || value.op === 'slot') return value;
    const held = this.register(value.type);
    this.add({ op: 'set', register: held.register, value, site: this.site });
    return held;
  }

  pin(value: Value): Value {
    return value.op === 'get' ? value : this.snapshot(value);
  }

  call(symbol: string, ...operands: Value[]): void {
    this.add(callOf(symbol, operands, this.site));
  }

  callIf(condition: Value, symbol: string, ...operands: Value[]): void {
    if (condition.op === 'constant') {
      if (condition.value !== 0) this.call(symbol, ...operands);
      return;
    }
    this.#branchTo(condition, callOf(symbol, operands, this.site), true);
  }

  /** For a call that surely throws. */
  failIf(condition: Value, symbol: string, ...operands: Value[]): void {
    this.#branchTo(condition, callOf(symbol, operands, this.site), false);
  }

  #branchTo(condition: Value, call: Call, returns: boolean): void {
    const { site } = this;
    const after: Block = { instructions: [], exit: this.#block.exit };
    const exit: Exit = returns ? { op: 'jump', target: after, site } : { op: 'trap', reason: 'unreachable', site };
    const inside: Block = { instructions: [call], exit };
    this.#block.exit = { op: 'branch', condition, consequent: inside, otherwise: after, site };
    this.procedure.blocks.push(inside, after);
    this.#block = after;
  }
}
