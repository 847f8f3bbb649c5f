/** The interpreter. It hands over to compiled code wherever that can start, and does what that leaves. */
import { load, store } from './access.js';
import { CONDITION, DEPTH, LINK, OSP, OUTER_DEPTH, STEPS, UNIT_ID } from './compiled.js';
import { fault, isFault } from './error.js';
import { WIDTH } from './image.js';
import { add, isLess, multiply, SIGN, subtract } from './integers.js';
import type { Machine, Routine } from './machine.js';
import { computeScalar } from './scalars.js';
import { computeVector, FIRST_VECTOR } from './vectors.js';

/** Runs a routine on a machine's stacks, until it returns or halts. */
export function interpret(machine: Machine, routine: Routine): void {
  try {
    loop(machine, routine);
  } catch (error) {
    throw isFault(error) ? error.at(routine.unit.placeOf(machine.pc)) : error;
  }
}

/** V8 goes over to optimised code only at a call, so compiled code comes back after this many steps. */
const SLICE = 1 << 20;

/** V8 makes a jump table only of literal cases. */
function loop(machine: Machine, { unit, start }: Routine): void {
  const { memory, depth: outerDepth } = machine;
  const { cells, reals, words, links, state, floor, top } = memory;
  const { routines } = unit;
  const { code } = unit.image;
  const compiled = machine.compiledFor(unit);
  let { osp, depth, condition } = machine;
  // A negative link leads back to whoever started this run.
  let link = -1;
  for (let pc = start; pc >= 0; ) {
    if (compiled?.entries[pc / WIDTH]) {
      const slice = Math.floor(Math.min(machine.steps, SLICE));
      state[OSP] = 8 * osp;
      state[DEPTH] = depth;
      state[LINK] = link;
      state[CONDITION] = condition ? 1 : 0;
      state[STEPS] = slice;
      state[OUTER_DEPTH] = outerDepth;
      state[UNIT_ID] = unit.memory.id;
      pc = compiled.run(pc, 8 * top);
      osp = (state[OSP] as number) >> 3;
      depth = state[DEPTH] as number;
      link = state[LINK] as number;
      condition = state[CONDITION] === 1;
      machine.steps -= slice - (state[STEPS] as number);
      if (pc < 0) break;
    }
    const head = code[pc] as number;
    const number = code[pc + 1] as number;
    const op = head & 0xff;
    const d = osp + ((head >> 8) & 0xff);
    const s = osp + ((head >> 16) & 0xff);
    machine.pc = pc;
    if (--machine.steps < 0) throw fault('StepLimit', `it has taken more than ${machine.mostSteps} steps`);
    if (osp + (code[pc + 2] as number) > top) throw fault('OpStackOF', 'a register is above the top of the stack');
    pc += WIDTH;
    switch (op) {
      case 1: // nop
        break;
      case 4: // movi
        words[2 * d] = number;
        words[2 * d + 1] = code[pc - 1] as number;
        break;
      case 5: // mov
        words[2 * d] = words[2 * s] as number;
        words[2 * d + 1] = words[2 * s + 1] as number;
        break;
      case 6: // lra
        words[2 * d] = 8 * (osp + number);
        words[2 * d + 1] = memory.id;
        break;
      case 7: // lea
        add(words, d, s, number, number >> 31);
        break;
      case 8: // ldvar
        words[2 * d] = number;
        words[2 * d + 1] = unit.memory.id;
        break;
      case 9: // ldfn
        words[2 * d] = number;
        words[2 * d + 1] = -unit.memory.id;
        break;
      case 10: // ld1
      case 11: // ld2
      case 12: // ld4
      case 13: // ld8
      case 14: // ldu1
      case 15: // ldu2
      case 16: // ldu4
        load(machine, unit, op, d, s, number);
        break;
      case 17: // st1
      case 18: // st2
      case 19: // st4
      case 20: // st8
        store(machine, unit, op, d, s, number);
        break;
      case 21: // add
        add(words, d, d, words[2 * s] as number, words[2 * s + 1] as number);
        break;
      case 22: // sub
        subtract(words, d, s);
        break;
      case 23: // mul
        multiply(cells, d, s);
        break;
      case 32: // and
        for (let i = 0; i < 2; i++) words[2 * d + i] = (words[2 * d + i] as number) & (words[2 * s + i] as number);
        break;
      case 33: // or
        for (let i = 0; i < 2; i++) words[2 * d + i] = (words[2 * d + i] as number) | (words[2 * s + i] as number);
        break;
      case 34: // xor
        for (let i = 0; i < 2; i++) words[2 * d + i] = (words[2 * d + i] as number) ^ (words[2 * s + i] as number);
        break;
      case 27: // fadd
        reals[d] = (reals[d] as number) + (reals[s] as number);
        break;
      case 28: // fsub
        reals[d] = (reals[d] as number) - (reals[s] as number);
        break;
      case 29: // fmul
        reals[d] = (reals[d] as number) * (reals[s] as number);
        break;
      case 30: // fdiv
        reals[d] = (reals[d] as number) / (reals[s] as number);
        break;
      case 39: // ilt
        condition = isLess(words, d, s, 0);
        break;
      case 40: // ile
        condition = !isLess(words, s, d, 0);
        break;
      case 41: // ult
        condition = isLess(words, d, s, SIGN);
        break;
      case 42: // ule
        condition = !isLess(words, s, d, SIGN);
        break;
      case 43: // cmp
        condition = words[2 * d] === words[2 * s] && words[2 * d + 1] === words[2 * s + 1];
        break;
      case 44: // flt
        condition = (reals[d] as number) < (reals[s] as number);
        break;
      case 45: // fle
        condition = (reals[d] as number) <= (reals[s] as number);
        break;
      case 46: // setc
        words[2 * d] = condition ? 1 : 0;
        words[2 * d + 1] = 0;
        break;
      case 53: // jmp
        pc = number;
        break;
      case 54: // jz
        if (!condition) pc = number;
        break;
      case 55: // jnz
        if (condition) pc = number;
        break;
      case 56: // pushlr
      case 92: // enter
      case 2: // alloc
        if (op !== 2) {
          if (depth === links.length) throw fault('OpStackOF', `the call stack is full, at ${depth} entries`);
          links[depth++] = link;
        }
        if (osp - number < floor) throw fault('OpStackOF', `the stack is full, at ${top - floor} cells`);
        osp -= number;
        break;
      case 3: // redux
        osp = Math.min(osp + number, top);
        break;
      case 57: // poplr
      case 89: // restore
      case 90: // leave
        if (depth === outerDepth) throw fault('OpStackOF', 'the call stack is empty');
        link = links[--depth] as number;
        if (op === 57) break;
        osp = Math.min(osp + number, top);
        pc = link;
        break;
      case 60: // ret
      case 91: // remit
        osp = Math.min(osp + number, top);
        pc = link;
        break;
      case 0: // halt
        pc = -1;
        break;
      case 58: // call
      case 59: // callr
        {
          const callee =
            op === 58
              ? (routines[number] as Routine)
              : unit.routineAt(words[2 * d] as number, words[2 * d + 1] as number);
          if (callee.unit === unit && callee.kind === 'code') {
            link = pc;
            pc = callee.start;
            break;
          }
          machine.publish(osp, depth, condition);
          machine.callOut(callee);
          osp = machine.osp;
          condition = machine.condition;
          break;
        }
      case 61: // setvlen
        machine.lanes = number;
        break;
      case 62: // setelen
        machine.laneSize = number;
        break;
      default:
        if (op < FIRST_VECTOR) computeScalar(memory, op, d, s);
        else {
          machine.steps -= machine.lanes;
          condition = computeVector(machine, op, d, s) ?? condition;
        }
    }
  }
  machine.publish(osp, outerDepth, condition);
}
