/**
 * The interpreter. The validator has checked every operand, so only what is computed is checked here. No function takes
 * or returns a slot's value, since V8 would allocate it wherever it did not inline the call.
 */
import { at } from '../input.js';
import type { Def } from './archive.js';
import { greatest, least, nearest, raise, remainder } from './maths.js';
import { CONDITIONS, EQUAL, GREATER, LESS, NOT_EQUAL, UNORDERED } from './opcodes.js';
import { DONE, EXTCALL, FLAGS, FUEL, OUT_OF_STEPS, type State, stop, VIOLATION } from './state.js';

const FIRST_BRANCH = 57;
const FIRST_FLAG_BRANCH = 65;
const FIRST_CHOICE = 72;

/** If it `isIndirect`, `b` is the slot that has the index. */
function loadData(state: State, section: number, b: number, to: number, width: number, isIndirect: boolean): boolean {
  const { archive, slots, bits } = state;
  const { offset, count } = at(archive.sections, section);
  const index = isIndirect ? Math.floor(slots[b] as number) : b;
  if (!(index >= 0 && index + width <= count)) return false;
  for (let i = 0; i < width; i++) bits[to + i] = archive.data.getInt32(offset + 4 * (index + i), true);
  return true;
}

function moveIndexed({ slots, bits }: State, def: Def, a: number, b: number, c: number, isIndirect: boolean): boolean {
  const from = Math.floor(slots[a] as number) + b;
  const to = isIndirect ? Math.floor(slots[c] as number) : c;
  if (!(from >= 0 && from < def.end && to >= def.first && to < def.end)) return false;
  bits[to | 0] = bits[from | 0] as number;
  return true;
}

/** With zero, if `b` is negative. */
function compare({ slots, cells }: State, a: number, b: number): void {
  const x = slots[a] as number;
  const y = b < 0 ? 0 : (slots[b] as number);
  cells[FLAGS] = x === y ? EQUAL : x < y ? LESS : x > y ? GREATER : UNORDERED;
}

function holds({ cells }: State, condition: number): boolean {
  return (((cells[FLAGS] as number) & (CONDITIONS[condition] as number)) !== 0) !== (condition === NOT_EQUAL);
}

function isTaken(state: State, op: number, a: number): boolean {
  if (op >= FIRST_FLAG_BRANCH) return holds(state, op - FIRST_FLAG_BRANCH);
  if (op === FIRST_BRANCH) return true;
  const value = state.slots[a] as number;
  switch (op) {
    case 58: // BRANCHZ
      return value === 0;
    case 59: // BRANCHNZ
      return value < 0 || value > 0;
    case 60: // BRANCHPOS
      return (state.bits[a] as number) >= 0;
    case 61: // BRANCHNEG
      return (state.bits[a] as number) < 0;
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
        bits[c] = bits[a] as number;
        break;
      case 3: // ASSIGNVV
        for (let i = 0; i < 4; i++) bits[c + i] = bits[a + i] as number;
        break;
      case 4: // ASSIGNSV
        for (let i = 0; i < 4; i++) bits[c + i] = bits[a] as number;
        break;
      case 5: // ASSIGNIBS
        bits[c] = a | (b << 16);
        break;
      case 6: // ASSIGNIBV
        for (let i = 0; i < 4; i++) bits[c + i] = a | (b << 16);
        break;
      case 7: // DLOADIIS
        loadData(state, a, b, c, 1, false);
        break;
      case 8: // DLOADIIV
        loadData(state, a, b, c, 4, false);
        break;
      case 9: // DLOADIRS
      case 10: // DLOADIRV
        if (!loadData(state, a, b, c, op === 9 ? 1 : 4, true)) return stop(VIOLATION, pc - 1);
        break;
      case 11: // DSECLEN
        s[c] = at(state.archive.sections, a).count;
        break;
      case 12: // ADDSS
        s[c] = (s[a] as number) + (s[b] as number);
        break;
      case 13: // ADDVV
        for (let i = 0; i < 4; i++) s[c + i] = (s[a + i] as number) + (s[b + i] as number);
        break;
      case 14: // SUBSS
        s[c] = (s[a] as number) - (s[b] as number);
        break;
      case 15: // SUBVV
        for (let i = 0; i < 4; i++) s[c + i] = (s[a + i] as number) - (s[b + i] as number);
        break;
      case 16: // MULSS
        s[c] = (s[a] as number) * (s[b] as number);
        break;
      case 17: // MULVV
        for (let i = 0; i < 4; i++) s[c + i] = (s[a + i] as number) * (s[b + i] as number);
        break;
      case 18: // DIVSS
        s[c] = (s[a] as number) / (s[b] as number);
        break;
      case 19: // DIVVV
        for (let i = 0; i < 4; i++) s[c + i] = (s[a + i] as number) / (s[b + i] as number);
        break;
      case 20: // REMSS
        remainder(s, a, b, c);
        break;
      case 21: // REMVV
        for (let i = 0; i < 4; i++) remainder(s, a + i, b + i, c + i);
        break;
      case 30: // POWSS
        raise(s, a, b, c);
        break;
      case 31: // POWVV
        for (let i = 0; i < 4; i++) raise(s, a + i, b + i, c + i);
        break;
      case 32: // POWVS
        for (let i = 0; i < 4; i++) raise(s, a + i, b, c + i);
        break;
      case 41: // MINSS
        least(s, a, b, c);
        break;
      case 42: // MINVV
        for (let i = 0; i < 4; i++) least(s, a + i, b + i, c + i);
        break;
      case 45: // MINVS
        for (let i = 0; i < 4; i++) least(s, a + i, b, c + i);
        break;
      case 43: // MAXSS
        greatest(s, a, b, c);
        break;
      case 44: // MAXVV
        for (let i = 0; i < 4; i++) greatest(s, a + i, b + i, c + i);
        break;
      case 46: // MAXVS
        for (let i = 0; i < 4; i++) greatest(s, a + i, b, c + i);
        break;
      case 22: // SIN
        s[c] = Math.sin(s[a] as number);
        break;
      case 23: // COS
        s[c] = Math.cos(s[a] as number);
        break;
      case 24: // TAN
        s[c] = Math.tan(s[a] as number);
        break;
      case 25: // ASIN
        s[c] = Math.asin(s[a] as number);
        break;
      case 26: // ACOS
        s[c] = Math.acos(s[a] as number);
        break;
      case 27: // ATAN
        s[c] = Math.atan(s[a] as number);
        break;
      case 35: // LN
        s[c] = Math.log(s[a] as number);
        break;
      case 36: // LOG2
        s[c] = Math.log2(s[a] as number);
        break;
      case 37: // LOG10
        s[c] = Math.log10(s[a] as number);
        break;
      case 28: // ATAN2
        s[c] = Math.atan2(s[a] as number, s[b] as number);
        break;
      case 29: // SINCOS
        s[b] = Math.sin(s[a] as number);
        s[c] = Math.cos(s[a] as number);
        break;
      case 33: // SQRTS
        s[c] = Math.sqrt(s[a] as number);
        break;
      case 34: // SQRTV
        for (let i = 0; i < 4; i++) s[c + i] = Math.sqrt(s[a + i] as number);
        break;
      case 47: // FLOORS
        s[c] = Math.floor(s[a] as number);
        break;
      case 48: // FLOORV
        for (let i = 0; i < 4; i++) s[c + i] = Math.floor(s[a + i] as number);
        break;
      case 49: // ROUNDS
        nearest(s, a, c);
        break;
      case 50: // ROUNDV
        for (let i = 0; i < 4; i++) nearest(s, a + i, c + i);
        break;
      case 51: // CEILS
        s[c] = Math.ceil(s[a] as number);
        break;
      case 52: // CEILV
        for (let i = 0; i < 4; i++) s[c + i] = Math.ceil(s[a + i] as number);
        break;
      case 53: // TRUNCS
        s[c] = Math.trunc(s[a] as number);
        break;
      case 54: // TRUNCV
        for (let i = 0; i < 4; i++) s[c + i] = Math.trunc(s[a + i] as number);
        break;
      case 38: // ABSS
        bits[c] = (bits[a] as number) & 0x7fffffff;
        break;
      case 39: // ABSV
        for (let i = 0; i < 4; i++) bits[c + i] = (bits[a + i] as number) & 0x7fffffff;
        break;
      case 40: // SUMV
        s[c] =
          Math.fround(Math.fround((s[a] as number) + (s[a + 1] as number)) + (s[a + 2] as number)) +
          (s[a + 3] as number);
        break;
      case 55: // INDEXRIS
      case 56: // INDEXRIR
        if (!moveIndexed(state, def, a, b, c, op === 56)) return stop(VIOLATION, pc - 1);
        break;
      case 63: // CMP
      case 64: // CMPZ
        compare(state, a, op === 63 ? b : -1);
        break;
      case 79: // EXTCALL
        return stop(EXTCALL, pc - 1);
      default:
        if (op >= FIRST_CHOICE) bits[c] = bits[holds(state, op - FIRST_CHOICE) ? a : b] as number;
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
