/** LMNT's instructions. Each is an opcode and the operands a, b and c, of 16 bits each. */

/**
 * The kinds of each one's operands, in the order of the opcodes.
 *
 *   r w  a slot that is read, or written      R W  four slots      s  a data section      i  a number      -  ignored
 *   b    the slots of an extcall's arguments, and then its results
 *
 * These take the next operand too, as their high half:   f  a float's bits     t  a branch's target     x  an extern
 */
export const OPERANDS = {
  NOOP: '---',
  RETURN: '---',
  ASSIGNSS: 'r-w',
  ASSIGNVV: 'R-W',
  ASSIGNSV: 'r-W',
  ASSIGNIBS: 'f-w',
  ASSIGNIBV: 'f-W',
  DLOADIIS: 'siw',
  DLOADIIV: 'siW',
  DLOADIRS: 'srw',
  DLOADIRV: 'srW',
  DSECLEN: 's-w',
  ADDSS: 'rrw',
  ADDVV: 'RRW',
  SUBSS: 'rrw',
  SUBVV: 'RRW',
  MULSS: 'rrw',
  MULVV: 'RRW',
  DIVSS: 'rrw',
  DIVVV: 'RRW',
  REMSS: 'rrw',
  REMVV: 'RRW',
  SIN: 'r-w',
  COS: 'r-w',
  TAN: 'r-w',
  ASIN: 'r-w',
  ACOS: 'r-w',
  ATAN: 'r-w',
  ATAN2: 'rrw',
  SINCOS: 'rww',
  POWSS: 'rrw',
  POWVV: 'RRW',
  POWVS: 'RrW',
  SQRTS: 'r-w',
  SQRTV: 'R-W',
  LN: 'r-w',
  LOG2: 'r-w',
  LOG10: 'r-w',
  ABSS: 'r-w',
  ABSV: 'R-W',
  SUMV: 'R-w',
  MINSS: 'rrw',
  MINVV: 'RRW',
  MAXSS: 'rrw',
  MAXVV: 'RRW',
  MINVS: 'RrW',
  MAXVS: 'RrW',
  FLOORS: 'r-w',
  FLOORV: 'R-W',
  ROUNDS: 'r-w',
  ROUNDV: 'R-W',
  CEILS: 'r-w',
  CEILV: 'R-W',
  TRUNCS: 'r-w',
  TRUNCV: 'R-W',
  INDEXRIS: 'riw',
  INDEXRIR: 'rir',
  BRANCH: '-t-',
  BRANCHZ: 'rt-',
  BRANCHNZ: 'rt-',
  BRANCHPOS: 'rt-',
  BRANCHNEG: 'rt-',
  BRANCHUN: 'rt-',
  CMP: 'rr-',
  CMPZ: 'r--',
  BRANCHCEQ: '-t-',
  BRANCHCNE: '-t-',
  BRANCHCLT: '-t-',
  BRANCHCLE: '-t-',
  BRANCHCGT: '-t-',
  BRANCHCGE: '-t-',
  BRANCHCUN: '-t-',
  ASSIGNCEQ: 'rrw',
  ASSIGNCNE: 'rrw',
  ASSIGNCLT: 'rrw',
  ASSIGNCLE: 'rrw',
  ASSIGNCGT: 'rrw',
  ASSIGNCGE: 'rrw',
  ASSIGNCUN: 'rrw',
  EXTCALL: 'x-b',
} as const;

/** The name of one of LMNT's 80 instructions. */
export type LmntOpcode = keyof typeof OPERANDS;

export const NAMES = Object.keys(OPERANDS) as LmntOpcode[];
export const KINDS: readonly string[] = Object.values(OPERANDS);

/** A comparison leaves exactly one. */
export const EQUAL = 1;
export const LESS = 2;
export const GREATER = 4;
export const UNORDERED = 0x80;

/** The flags that satisfy EQ, NE, LT, LE, GT, GE and UN. NE is stated as EQ, and then negated. */
export const CONDITIONS = [EQUAL, EQUAL, LESS, LESS | EQUAL, GREATER, GREATER | EQUAL, UNORDERED];
export const NOT_EQUAL = 1;

/** The operand at `index`, with the next as its high half. */
export function wide(code: Uint16Array, index: number): number {
  return (code[index] as number) + (code[index + 1] as number) * 0x10000;
}

export function widthOf(kind: string | undefined): number {
  return kind === 'R' || kind === 'W' ? 4 : kind === 'r' || kind === 'w' ? 1 : 0;
}
