/** The interpreter. The validator has checked every operand, so only what is computed is checked here. */
import { at } from '../input.js';
import type { Def } from './archive.js';
import { greatest, least, nearest, power, remainder } from './maths.js';
import { CONDITIONS, EQUAL, GREATER, LESS, NOT_EQUAL, UNORDERED } from './opcodes.js';
import { DONE, EXTCALL, FLAGS, FUEL, OUT_OF_STEPS, type State, stop, VIOLATION } from './state.js';

const FIRST_BRANCH = 57;
const FIRST_FLAG_BRANCH = 65;
const FIRST_CHOICE = 72;

/** A function of its own, so that V8 sees one kind of array in it. */
function float(slots: Float32Array, slot: number): number {
  return slots[slot] as number;
}

function word(words: Int32Array, slot: number): number {
  return words[slot] as number;
}

function loadData({ archive, bits }: State, section: number, index: number, to: number, width: number): boolean {
  const { offset, count } = at(archive.sections, section);
  if (!(index >= 0 && index + width <= count)) return false;
  for (let i = 0; i < width; i++) bits[to + i] = archive.data.getInt32(offset + 4 * (index + i), true);
  return true;
}

function moveIndexed({ bits }: State, { first, end }: Def, from: number, to: number): boolean {
  if (!(from >= 0 && from < end && to >= first && to < end)) return false;
  bits[to] = word(bits, from);
  return true;
}

function compare(x: number, y: number): number {
  return x === y ? EQUAL : x < y ? LESS : x > y ? GREATER : UNORDERED;
}

function holds({ cells }: State, condition: number): boolean {
  return ((word(cells, FLAGS) & (CONDITIONS[condition] as number)) !== 0) !== (condition === NOT_EQUAL);
}

function isTaken(state: State, op: number, a: number): boolean {
  if (op >= FIRST_FLAG_BRANCH) return holds(state, op - FIRST_FLAG_BRANCH);
  if (op === FIRST_BRANCH) return true;
  const value = float(state.slots, a);
  switch (op) {
    case 58: // BRANCHZ
      return value === 0;
    case 59: // BRANCHNZ
      return value < 0 || value > 0;
    case 60: // BRANCHPOS
      return word(state.bits, a) >= 0;
    case 61: // BRANCHNEG
      return word(state.bits, a) < 0;
    default:
      return Number.isNaN(value);
  }
}

/** V8 makes a jump table only of literal cases. */
export function interpret(state: State, def: Def, start: number): number {
  const { slots: s, bits, fuel } = state;
  const { code } = def;
  const count = code.length >> 2;
  for (let pc = start; pc < count; ) {
    const op = code[4 * pc] as number;
    const a = code[4 * pc + 1] as number;
    const b = code[4 * pc + 2] as number;
    const c = code[4 * pc + 3] as number;
    pc++;
    switch (op) {
      case 0: // NOOP
        break;
      case 1: // RETURN
        return DONE;
      case 2: // ASSIGNSS
        bits[c] = word(bits, a);
        break;
      case 3: // ASSIGNVV
        for (let i = 0; i < 4; i++) bits[c + i] = word(bits, a + i);
        break;
      case 4: // ASSIGNSV
        for (let i = 0; i < 4; i++) bits[c + i] = word(bits, a);
        break;
      case 5: // ASSIGNIBS
        bits[c] = a | (b << 16);
        break;
      case 6: // ASSIGNIBV
        for (let i = 0; i < 4; i++) bits[c + i] = a | (b << 16);
        break;
      case 7: // DLOADIIS
        loadData(state, a, b, c, 1);
        break;
      case 8: // DLOADIIV
        loadData(state, a, b, c, 4);
        break;
      case 9: // DLOADIRS
      case 10: // DLOADIRV
        if (!loadData(state, a, Math.floor(float(s, b)), c, op === 9 ? 1 : 4)) return stop(VIOLATION, pc - 1);
        break;
      case 11: // DSECLEN
        s[c] = at(state.archive.sections, a).count;
        break;
      case 12: // ADDSS
        s[c] = float(s, a) + float(s, b);
        break;
      case 13: // ADDVV
        for (let i = 0; i < 4; i++) s[c + i] = float(s, a + i) + float(s, b + i);
        break;
      case 14: // SUBSS
        s[c] = float(s, a) - float(s, b);
        break;
      case 15: // SUBVV
        for (let i = 0; i < 4; i++) s[c + i] = float(s, a + i) - float(s, b + i);
        break;
      case 16: // MULSS
        s[c] = float(s, a) * float(s, b);
        break;
      case 17: // MULVV
        for (let i = 0; i < 4; i++) s[c + i] = float(s, a + i) * float(s, b + i);
        break;
      case 18: // DIVSS
        s[c] = float(s, a) / float(s, b);
        break;
      case 19: // DIVVV
        for (let i = 0; i < 4; i++) s[c + i] = float(s, a + i) / float(s, b + i);
        break;
      case 20: // REMSS
        s[c] = remainder(float(s, a), float(s, b));
        break;
      case 21: // REMVV
        for (let i = 0; i < 4; i++) s[c + i] = remainder(float(s, a + i), float(s, b + i));
        break;
      case 30: // POWSS
        s[c] = power(float(s, a), float(s, b));
        break;
      case 31: // POWVV
        for (let i = 0; i < 4; i++) s[c + i] = power(float(s, a + i), float(s, b + i));
        break;
      case 32: // POWVS
        for (let i = 0; i < 4; i++) s[c + i] = power(float(s, a + i), float(s, b));
        break;
      case 41: // MINSS
        s[c] = least(float(s, a), float(s, b));
        break;
      case 42: // MINVV
        for (let i = 0; i < 4; i++) s[c + i] = least(float(s, a + i), float(s, b + i));
        break;
      case 45: // MINVS
        for (let i = 0; i < 4; i++) s[c + i] = least(float(s, a + i), float(s, b));
        break;
      case 43: // MAXSS
        s[c] = greatest(float(s, a), float(s, b));
        break;
      case 44: // MAXVV
        for (let i = 0; i < 4; i++) s[c + i] = greatest(float(s, a + i), float(s, b + i));
        break;
      case 46: // MAXVS
        for (let i = 0; i < 4; i++) s[c + i] = greatest(float(s, a + i), float(s, b));
        break;
      case 22: // SIN
        s[c] = Math.sin(float(s, a));
        break;
      case 23: // COS
        s[c] = Math.cos(float(s, a));
        break;
      case 24: // TAN
        s[c] = Math.tan(float(s, a));
        break;
      case 25: // ASIN
        s[c] = Math.asin(float(s, a));
        break;
      case 26: // ACOS
        s[c] = Math.acos(float(s, a));
        break;
      case 27: // ATAN
        s[c] = Math.atan(float(s, a));
        break;
      case 35: // LN
        s[c] = Math.log(float(s, a));
        break;
      case 36: // LOG2
        s[c] = Math.log2(float(s, a));
        break;
      case 37: // LOG10
        s[c] = Math.log10(float(s, a));
        break;
      case 28: // ATAN2
        s[c] = Math.atan2(float(s, a), float(s, b));
        break;
      case 29: // SINCOS
        s[b] = Math.sin(float(s, a));
        s[c] = Math.cos(float(s, a));
        break;
      case 33: // SQRTS
        s[c] = Math.sqrt(float(s, a));
        break;
      case 34: // SQRTV
        for (let i = 0; i < 4; i++) s[c + i] = Math.sqrt(float(s, a + i));
        break;
      case 47: // FLOORS
        s[c] = Math.floor(float(s, a));
        break;
      case 48: // FLOORV
        for (let i = 0; i < 4; i++) s[c + i] = Math.floor(float(s, a + i));
        break;
      case 49: // ROUNDS
        s[c] = nearest(float(s, a));
        break;
      case 50: // ROUNDV
        for (let i = 0; i < 4; i++) s[c + i] = nearest(float(s, a + i));
        break;
      case 51: // CEILS
        s[c] = Math.ceil(float(s, a));
        break;
      case 52: // CEILV
        for (let i = 0; i < 4; i++) s[c + i] = Math.ceil(float(s, a + i));
        break;
      case 53: // TRUNCS
        s[c] = Math.trunc(float(s, a));
        break;
      case 54: // TRUNCV
        for (let i = 0; i < 4; i++) s[c + i] = Math.trunc(float(s, a + i));
        break;
      case 38: // ABSS
        bits[c] = word(bits, a) & 0x7fffffff;
        break;
      case 39: // ABSV
        for (let i = 0; i < 4; i++) bits[c + i] = word(bits, a + i) & 0x7fffffff;
        break;
      case 40: // SUMV
        s[c] = Math.fround(Math.fround(float(s, a) + float(s, a + 1)) + float(s, a + 2)) + float(s, a + 3);
        break;
      case 55: // INDEXRIS
      case 56: // INDEXRIR
        if (!moveIndexed(state, def, Math.floor(float(s, a)) + b, op === 55 ? c : Math.floor(float(s, c))))
          return stop(VIOLATION, pc - 1);
        break;
      case 63: // CMP
      case 64: // CMPZ
        state.cells[FLAGS] = compare(float(s, a), op === 63 ? float(s, b) : 0);
        break;
      case 79: // EXTCALL
        return stop(EXTCALL, pc - 1);
      default:
        if (op >= FIRST_CHOICE) bits[c] = word(bits, holds(state, op - FIRST_CHOICE) ? a : b);
        else if (isTaken(state, op, a)) {
          const target = b | (c << 16);
          if (target < pc) {
            fuel[FUEL] = (fuel[FUEL] as number) - (pc - target);
            if ((fuel[FUEL] as number) < 0) return stop(OUT_OF_STEPS, target);
          }
          pc = target;
        }
    }
  }
  return DONE;
}
