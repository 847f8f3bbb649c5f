/** Tagha's instructions. Each is a byte, and then its operands with no padding. */

/**
 * The operands of each, as assembly has them, in the order of the opcodes.
 *
 *   d s  a register      m  a register and an offset      n k q  a number of 1, 2 or 8 bytes      j  a label
 *   v    a variable      f  a function                    c      a function, counted from 1
 *
 * The bytes have the registers first, and then the number or the offset.
 */
export const FORMS = {
  halt: '',
  nop: '',
  alloc: 'n',
  redux: 'n',
  movi: 'dq',
  mov: 'ds',
  lra: 'dk',
  lea: 'dm',
  ldvar: 'dv',
  ldfn: 'df',
  ld1: 'dm',
  ld2: 'dm',
  ld4: 'dm',
  ld8: 'dm',
  ldu1: 'dm',
  ldu2: 'dm',
  ldu4: 'dm',
  st1: 'ms',
  st2: 'ms',
  st4: 'ms',
  st8: 'ms',
  add: 'ds',
  sub: 'ds',
  mul: 'ds',
  idiv: 'ds',
  mod: 'ds',
  neg: 'd',
  fadd: 'ds',
  fsub: 'ds',
  fmul: 'ds',
  fdiv: 'ds',
  fneg: 'd',
  and: 'ds',
  or: 'ds',
  xor: 'ds',
  sll: 'ds',
  srl: 'ds',
  sra: 'ds',
  not: 'd',
  ilt: 'ds',
  ile: 'ds',
  ult: 'ds',
  ule: 'ds',
  cmp: 'ds',
  flt: 'ds',
  fle: 'ds',
  setc: 'd',
  f32tof64: 'd',
  f64tof32: 'd',
  itof64: 'd',
  itof32: 'd',
  f64toi: 'd',
  f32toi: 'd',
  jmp: 'j',
  jz: 'j',
  jnz: 'j',
  pushlr: '',
  poplr: '',
  call: 'c',
  callr: 'd',
  ret: '',
  setvlen: 'k',
  setelen: 'n',
  vmov: 'ds',
  vadd: 'ds',
  vsub: 'ds',
  vmul: 'ds',
  vdiv: 'ds',
  vmod: 'ds',
  vneg: 'd',
  vfadd: 'ds',
  vfsub: 'ds',
  vfmul: 'ds',
  vfdiv: 'ds',
  vfneg: 'd',
  vand: 'ds',
  vor: 'ds',
  vxor: 'ds',
  vsll: 'ds',
  vsrl: 'ds',
  vsra: 'ds',
  vnot: 'd',
  vcmp: 'ds',
  vilt: 'ds',
  vile: 'ds',
  vult: 'ds',
  vule: 'ds',
  vflt: 'ds',
  vfle: 'ds',
  restore: '',
  leave: 'n',
  remit: 'n',
  enter: 'n',
} as const;

export type Mnemonic = keyof typeof FORMS;

export const MNEMONICS = Object.keys(FORMS) as Mnemonic[];

const NUMBER_SIZES: Readonly<Record<string, number>> = { n: 1, k: 2, v: 2, f: 2, c: 2, m: 2, j: 4, q: 8 };

interface Shape {
  readonly registers: number;
  readonly numberSize: number;
  /** With the opcode. */
  readonly size: number;
}

export const SHAPES: readonly Shape[] = Object.values(FORMS).map((form) => {
  const registers = form.replace(/[^dsm]/g, '').length;
  const numberSize = [...form].reduce((sum, kind) => sum + (NUMBER_SIZES[kind] ?? 0), 0);
  return { registers, numberSize, size: 1 + registers + numberSize };
});
