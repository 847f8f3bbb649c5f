/**
 * Packs registers into locals, by a linear scan of the stretches in which they are live. V8 limits the locals, copies
 * them all at each join, and in its baseline tier gives each a place on the stack.
 */
import type { Code } from '../../wasm/code.js';
import type { ValueType } from '../../wasm/operators.js';
import type { Value } from '../ir/model.js';
import { registerSetBy, type Step, visitStep } from '../ir/walk.js';
import type { Shape } from './shape.js';

const NEVER = 2 ** 31 - 1;

/** A register may be followed across this many edges, and more while the function's allowance lasts. */
const EDGES_PER_REGISTER = 64;
const EDGES_PER_STEP = 32;

const at = (numbers: ArrayLike<number>, index: number) => numbers[index] as number;

/** The first and last moment at which each register matters. A step reads at an even moment, and writes at the next. */
class Lifetimes {
  readonly firsts: Int32Array;
  readonly lasts: Int32Array;
  /** The moment at which each block starts, and the last one ends. */
  private readonly starts: Int32Array;
  /** For each register, the blocks that set it, and those that read it before they do. */
  private readonly setters: (number[] | undefined)[];
  private readonly readers: (number[] | undefined)[];
  private readonly shape: Shape;

  constructor(shape: Shape) {
    const count = shape.registers.length;
    this.shape = shape;
    this.firsts = new Int32Array(count).fill(NEVER);
    this.lasts = new Int32Array(count).fill(-1);
    this.starts = new Int32Array(shape.blocks.length + 1);
    this.setters = new Array(count);
    this.readers = new Array(count);
    this.scan();
    this.spread();
  }

  cover(register: number, moment: number): void {
    if (moment < at(this.firsts, register)) this.firsts[register] = moment;
    if (moment > at(this.lasts, register)) this.lasts[register] = moment;
  }

  private scan(): void {
    let place = 0;
    let moment = 0;
    const note = (lists: (number[] | undefined)[], register: number) => {
      const list = lists[register];
      if (list === undefined) lists[register] = [place];
      else if (list[list.length - 1] !== place) list.push(place);
    };
    const read = (node: Value) => {
      if (node.op !== 'get') return;
      this.cover(node.register, moment);
      if (this.setters[node.register]?.at(-1) !== place) note(this.readers, node.register);
    };
    const visit = (step: Step) => {
      visitStep(step, read);
      const register = registerSetBy(step);
      if (register !== undefined) {
        this.cover(register, moment + 1);
        note(this.setters, register);
      }
      moment += 2;
    };
    for (const block of this.shape.blocks) {
      for (const instruction of block.instructions) visit(instruction);
      visit(block.exit);
      this.starts[++place] = moment;
    }
  }

  /** Follows each register back from its readers to its setters. One that takes too long keeps its local throughout. */
  private spread(): void {
    const { blocks, predecessors, landings } = this.shape;
    const setIn = new Int32Array(blocks.length).fill(-1);
    const liveIn = setIn.slice();
    let allowance = (at(this.starts, blocks.length) / 2) * EDGES_PER_STEP;
    this.readers.forEach((pending, register) => {
      if (pending === undefined) return;
      allowance = Math.max(allowance, 0) + EDGES_PER_REGISTER;
      for (const block of this.setters[register] ?? []) setIn[block] = register;
      for (const block of pending) liveIn[block] = register;
      while (pending.length > 0) {
        const block = pending.pop() as number;
        const sources = predecessors[block] ?? [];
        allowance -= sources.length;
        // Any call may lead back to the entry of a function that has a `setjmp`.
        if (allowance < 0 || (block === 0 && landings !== undefined)) {
          this.cover(register, 0);
          this.cover(register, NEVER);
          return;
        }
        this.cover(register, at(this.starts, block));
        for (const from of sources) {
          this.cover(register, at(this.starts, from + 1) - 1);
          if (setIn[from] === register || liveIn[from] === register) continue;
          liveIn[from] = register;
          pending.push(from);
        }
      }
    });
  }
}

/** The local of each register that is used. One that may be read before it is set gets a fresh local, which is zero. */
export function assignLocals(shape: Shape, parameterCount: number, code: Code): Int32Array {
  const { registers } = shape;
  const lifetimes = new Lifetimes(shape);
  for (let register = 0; register < parameterCount; register++) lifetimes.cover(register, 0);
  const { firsts, lasts } = lifetimes;
  const used = [...registers.keys()].filter((register) => at(lasts, register) >= 0);
  const byLast = used.toSorted((a, b) => at(lasts, a) - at(lasts, b));
  const locals = new Int32Array(registers.length);
  const free: Record<ValueType, number[]> = { i32: [], i64: [], f32: [], f64: [] };
  let ended = 0;
  for (const register of used.sort((a, b) => at(firsts, a) - at(firsts, b))) {
    for (; at(lasts, at(byLast, ended)) < at(firsts, register); ended++) {
      const over = at(byLast, ended);
      free[registers[over] as ValueType].push(at(locals, over));
    }
    const type = registers[register] as ValueType;
    locals[register] = register < parameterCount ? register : (free[type].pop() ?? code.addLocal(type));
  }
  return locals;
}
