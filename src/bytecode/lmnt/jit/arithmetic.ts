/** The instructions that compute slots from slots, four at a time where that gives what lane after lane would. */
import type { Code } from '../../../wasm/code.js';
import { power } from '../maths.js';
import { type LmntOpcode, OPERANDS, widthOf } from '../opcodes.js';
import { LANES, SIMD, type Slots } from './slots.js';

/** The module imports these first, in this order. They are the interpreter's own. */
export const MATHS: Readonly<Record<string, (x: number, y: number) => number>> = {
  SIN: Math.sin,
  COS: Math.cos,
  TAN: Math.tan,
  ASIN: Math.asin,
  ACOS: Math.acos,
  ATAN: Math.atan,
  ATAN2: Math.atan2,
  POW: power,
  LN: Math.log,
  LOG2: Math.log2,
  LOG10: Math.log10,
};

const IMPORTS = Object.keys(MATHS);
const BINARIES = { ADD: 'add', SUB: 'sub', MUL: 'mul', DIV: 'div' } as const;
const UNARIES = { SQRT: 'sqrt', ABS: 'abs', FLOOR: 'floor', ROUND: 'nearest', CEIL: 'ceil', TRUNC: 'trunc' } as const;

const isIn = <T extends object>(table: T, key: PropertyKey): key is keyof T => key in table;

/** Pushes the result. `x` and `y` push the operands. */
function apply(code: Code, stem: string, width: number, x: () => void, y: () => void): void {
  const binary = (name: 'add' | 'sub' | 'mul' | 'div') =>
    width === 4 ? code.opcode(SIMD[name]) : code.binary(`f32.${name}`);
  const unary = (name: (typeof UNARIES)[keyof typeof UNARIES]) =>
    width === 4 ? code.opcode(SIMD[name]) : code.unary(`f32.${name}`);
  x();
  if (isIn(UNARIES, stem)) unary(UNARIES[stem]);
  else if (isIn(BINARIES, stem)) {
    y();
    binary(BINARIES[stem]);
  } else if (stem === 'REM') {
    x();
    y();
    binary('div');
    unary('floor');
    y();
    binary('mul');
    binary('sub');
  } else if (stem === 'MIN' || stem === 'MAX') {
    // Only the vector forms have LMNT's rule for NaNs and zeros, and they need no branch.
    if (width === 1) code.opcode(SIMD.splat);
    y();
    if (width === 1) code.opcode(SIMD.splat);
    code.opcode(stem === 'MIN' ? SIMD.least : SIMD.greatest);
    if (width === 1) code.opcode(SIMD.extract).bytes.byte(0);
  } else if (stem !== 'ASSIGN') {
    if (MATHS[stem]?.length === 2) y();
    code.call(IMPORTS.indexOf(stem));
  }
}

export function emitArithmetic(code: Code, slots: Slots, name: LmntOpcode, a: number, b: number, c: number): void {
  const [widthA, widthB, width] = [...OPERANDS[name]].map(widthOf) as [number, number, number];
  const stem = name in MATHS ? name : name.slice(0, widthB > 0 || name.startsWith('ASSIGN') ? -2 : -1);
  const seesEarlierLane = (slot: number, own: number) =>
    own === 4 ? c > slot && c < slot + 4 : own === 1 && slot >= c && slot < c + 3;
  const isWhole = width === 4 && stem !== 'POW' && !seesEarlierLane(a, widthA) && !seesEarlierLane(b, widthB);
  const step = isWhole ? 4 : 1;
  for (const lane of LANES.slice(0, width / step)) {
    const push = (slot: number, own: number) => () => {
      slots.get(own === 4 ? slot + lane : slot, Math.min(own, step));
      if (own < step) code.opcode(SIMD.splat);
    };
    apply(code, stem, step, push(a, widthA), push(b, widthB));
    slots.set(c + lane, step);
  }
}
