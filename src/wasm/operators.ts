/** WebAssembly's scalar operators, by their mnemonics. An opcode above 0xff is a prefix byte and then a number. */

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64';

interface Arithmetic {
  readonly opcode: number;
  /** Both operands of a binary operator have this type. */
  readonly operand: ValueType;
  readonly result: ValueType;
}

interface Access {
  readonly opcode: number;
  /** Of the value that is loaded or stored. */
  readonly type: ValueType;
  /** How many bytes of memory it touches. */
  readonly size: number;
}

/** A `trunc` to an integer traps on what does not fit. A `trunc_sat` does not. */
export const UNARY = {
  'i32.eqz': { opcode: 0x45, operand: 'i32', result: 'i32' },
  'i64.eqz': { opcode: 0x50, operand: 'i64', result: 'i32' },
  'i32.clz': { opcode: 0x67, operand: 'i32', result: 'i32' },
  'i32.ctz': { opcode: 0x68, operand: 'i32', result: 'i32' },
  'i32.popcnt': { opcode: 0x69, operand: 'i32', result: 'i32' },
  'i64.clz': { opcode: 0x79, operand: 'i64', result: 'i64' },
  'i64.ctz': { opcode: 0x7a, operand: 'i64', result: 'i64' },
  'i64.popcnt': { opcode: 0x7b, operand: 'i64', result: 'i64' },
  'f32.abs': { opcode: 0x8b, operand: 'f32', result: 'f32' },
  'f32.neg': { opcode: 0x8c, operand: 'f32', result: 'f32' },
  'f32.ceil': { opcode: 0x8d, operand: 'f32', result: 'f32' },
  'f32.floor': { opcode: 0x8e, operand: 'f32', result: 'f32' },
  'f32.trunc': { opcode: 0x8f, operand: 'f32', result: 'f32' },
  'f32.nearest': { opcode: 0x90, operand: 'f32', result: 'f32' },
  'f32.sqrt': { opcode: 0x91, operand: 'f32', result: 'f32' },
  'f64.abs': { opcode: 0x99, operand: 'f64', result: 'f64' },
  'f64.neg': { opcode: 0x9a, operand: 'f64', result: 'f64' },
  'f64.ceil': { opcode: 0x9b, operand: 'f64', result: 'f64' },
  'f64.floor': { opcode: 0x9c, operand: 'f64', result: 'f64' },
  'f64.trunc': { opcode: 0x9d, operand: 'f64', result: 'f64' },
  'f64.nearest': { opcode: 0x9e, operand: 'f64', result: 'f64' },
  'f64.sqrt': { opcode: 0x9f, operand: 'f64', result: 'f64' },
  'i32.wrap_i64': { opcode: 0xa7, operand: 'i64', result: 'i32' },
  'i32.trunc_f32_s': { opcode: 0xa8, operand: 'f32', result: 'i32' },
  'i32.trunc_f32_u': { opcode: 0xa9, operand: 'f32', result: 'i32' },
  'i32.trunc_f64_s': { opcode: 0xaa, operand: 'f64', result: 'i32' },
  'i32.trunc_f64_u': { opcode: 0xab, operand: 'f64', result: 'i32' },
  'i64.extend_i32_s': { opcode: 0xac, operand: 'i32', result: 'i64' },
  'i64.extend_i32_u': { opcode: 0xad, operand: 'i32', result: 'i64' },
  'i64.trunc_f32_s': { opcode: 0xae, operand: 'f32', result: 'i64' },
  'i64.trunc_f32_u': { opcode: 0xaf, operand: 'f32', result: 'i64' },
  'i64.trunc_f64_s': { opcode: 0xb0, operand: 'f64', result: 'i64' },
  'i64.trunc_f64_u': { opcode: 0xb1, operand: 'f64', result: 'i64' },
  'f32.convert_i32_s': { opcode: 0xb2, operand: 'i32', result: 'f32' },
  'f32.convert_i32_u': { opcode: 0xb3, operand: 'i32', result: 'f32' },
  'f32.convert_i64_s': { opcode: 0xb4, operand: 'i64', result: 'f32' },
  'f32.convert_i64_u': { opcode: 0xb5, operand: 'i64', result: 'f32' },
  'f32.demote_f64': { opcode: 0xb6, operand: 'f64', result: 'f32' },
  'f64.convert_i32_s': { opcode: 0xb7, operand: 'i32', result: 'f64' },
  'f64.convert_i32_u': { opcode: 0xb8, operand: 'i32', result: 'f64' },
  'f64.convert_i64_s': { opcode: 0xb9, operand: 'i64', result: 'f64' },
  'f64.convert_i64_u': { opcode: 0xba, operand: 'i64', result: 'f64' },
  'f64.promote_f32': { opcode: 0xbb, operand: 'f32', result: 'f64' },
  'i32.reinterpret_f32': { opcode: 0xbc, operand: 'f32', result: 'i32' },
  'i64.reinterpret_f64': { opcode: 0xbd, operand: 'f64', result: 'i64' },
  'f32.reinterpret_i32': { opcode: 0xbe, operand: 'i32', result: 'f32' },
  'f64.reinterpret_i64': { opcode: 0xbf, operand: 'i64', result: 'f64' },
  'i32.extend8_s': { opcode: 0xc0, operand: 'i32', result: 'i32' },
  'i32.extend16_s': { opcode: 0xc1, operand: 'i32', result: 'i32' },
  'i64.extend8_s': { opcode: 0xc2, operand: 'i64', result: 'i64' },
  'i64.extend16_s': { opcode: 0xc3, operand: 'i64', result: 'i64' },
  'i64.extend32_s': { opcode: 0xc4, operand: 'i64', result: 'i64' },
  'i32.trunc_sat_f32_s': { opcode: 0xfc00, operand: 'f32', result: 'i32' },
  'i32.trunc_sat_f32_u': { opcode: 0xfc01, operand: 'f32', result: 'i32' },
  'i32.trunc_sat_f64_s': { opcode: 0xfc02, operand: 'f64', result: 'i32' },
  'i32.trunc_sat_f64_u': { opcode: 0xfc03, operand: 'f64', result: 'i32' },
  'i64.trunc_sat_f32_s': { opcode: 0xfc04, operand: 'f32', result: 'i64' },
  'i64.trunc_sat_f32_u': { opcode: 0xfc05, operand: 'f32', result: 'i64' },
  'i64.trunc_sat_f64_s': { opcode: 0xfc06, operand: 'f64', result: 'i64' },
  'i64.trunc_sat_f64_u': { opcode: 0xfc07, operand: 'f64', result: 'i64' },
} as const satisfies Record<string, Arithmetic>;

export const BINARY = {
  'i32.eq': { opcode: 0x46, operand: 'i32', result: 'i32' },
  'i32.ne': { opcode: 0x47, operand: 'i32', result: 'i32' },
  'i32.lt_s': { opcode: 0x48, operand: 'i32', result: 'i32' },
  'i32.lt_u': { opcode: 0x49, operand: 'i32', result: 'i32' },
  'i32.gt_s': { opcode: 0x4a, operand: 'i32', result: 'i32' },
  'i32.gt_u': { opcode: 0x4b, operand: 'i32', result: 'i32' },
  'i32.le_s': { opcode: 0x4c, operand: 'i32', result: 'i32' },
  'i32.le_u': { opcode: 0x4d, operand: 'i32', result: 'i32' },
  'i32.ge_s': { opcode: 0x4e, operand: 'i32', result: 'i32' },
  'i32.ge_u': { opcode: 0x4f, operand: 'i32', result: 'i32' },
  'i64.eq': { opcode: 0x51, operand: 'i64', result: 'i32' },
  'i64.ne': { opcode: 0x52, operand: 'i64', result: 'i32' },
  'i64.lt_s': { opcode: 0x53, operand: 'i64', result: 'i32' },
  'i64.lt_u': { opcode: 0x54, operand: 'i64', result: 'i32' },
  'i64.gt_s': { opcode: 0x55, operand: 'i64', result: 'i32' },
  'i64.gt_u': { opcode: 0x56, operand: 'i64', result: 'i32' },
  'i64.le_s': { opcode: 0x57, operand: 'i64', result: 'i32' },
  'i64.le_u': { opcode: 0x58, operand: 'i64', result: 'i32' },
  'i64.ge_s': { opcode: 0x59, operand: 'i64', result: 'i32' },
  'i64.ge_u': { opcode: 0x5a, operand: 'i64', result: 'i32' },
  'f32.eq': { opcode: 0x5b, operand: 'f32', result: 'i32' },
  'f32.ne': { opcode: 0x5c, operand: 'f32', result: 'i32' },
  'f32.lt': { opcode: 0x5d, operand: 'f32', result: 'i32' },
  'f32.gt': { opcode: 0x5e, operand: 'f32', result: 'i32' },
  'f32.le': { opcode: 0x5f, operand: 'f32', result: 'i32' },
  'f32.ge': { opcode: 0x60, operand: 'f32', result: 'i32' },
  'f64.eq': { opcode: 0x61, operand: 'f64', result: 'i32' },
  'f64.ne': { opcode: 0x62, operand: 'f64', result: 'i32' },
  'f64.lt': { opcode: 0x63, operand: 'f64', result: 'i32' },
  'f64.gt': { opcode: 0x64, operand: 'f64', result: 'i32' },
  'f64.le': { opcode: 0x65, operand: 'f64', result: 'i32' },
  'f64.ge': { opcode: 0x66, operand: 'f64', result: 'i32' },
  'i32.add': { opcode: 0x6a, operand: 'i32', result: 'i32' },
  'i32.sub': { opcode: 0x6b, operand: 'i32', result: 'i32' },
  'i32.mul': { opcode: 0x6c, operand: 'i32', result: 'i32' },
  'i32.div_s': { opcode: 0x6d, operand: 'i32', result: 'i32' },
  'i32.div_u': { opcode: 0x6e, operand: 'i32', result: 'i32' },
  'i32.rem_s': { opcode: 0x6f, operand: 'i32', result: 'i32' },
  'i32.rem_u': { opcode: 0x70, operand: 'i32', result: 'i32' },
  'i32.and': { opcode: 0x71, operand: 'i32', result: 'i32' },
  'i32.or': { opcode: 0x72, operand: 'i32', result: 'i32' },
  'i32.xor': { opcode: 0x73, operand: 'i32', result: 'i32' },
  'i32.shl': { opcode: 0x74, operand: 'i32', result: 'i32' },
  'i32.shr_s': { opcode: 0x75, operand: 'i32', result: 'i32' },
  'i32.shr_u': { opcode: 0x76, operand: 'i32', result: 'i32' },
  'i32.rotl': { opcode: 0x77, operand: 'i32', result: 'i32' },
  'i32.rotr': { opcode: 0x78, operand: 'i32', result: 'i32' },
  'i64.add': { opcode: 0x7c, operand: 'i64', result: 'i64' },
  'i64.sub': { opcode: 0x7d, operand: 'i64', result: 'i64' },
  'i64.mul': { opcode: 0x7e, operand: 'i64', result: 'i64' },
  'i64.div_s': { opcode: 0x7f, operand: 'i64', result: 'i64' },
  'i64.div_u': { opcode: 0x80, operand: 'i64', result: 'i64' },
  'i64.rem_s': { opcode: 0x81, operand: 'i64', result: 'i64' },
  'i64.rem_u': { opcode: 0x82, operand: 'i64', result: 'i64' },
  'i64.and': { opcode: 0x83, operand: 'i64', result: 'i64' },
  'i64.or': { opcode: 0x84, operand: 'i64', result: 'i64' },
  'i64.xor': { opcode: 0x85, operand: 'i64', result: 'i64' },
  'i64.shl': { opcode: 0x86, operand: 'i64', result: 'i64' },
  'i64.shr_s': { opcode: 0x87, operand: 'i64', result: 'i64' },
  'i64.shr_u': { opcode: 0x88, operand: 'i64', result: 'i64' },
  'i64.rotl': { opcode: 0x89, operand: 'i64', result: 'i64' },
  'i64.rotr': { opcode: 0x8a, operand: 'i64', result: 'i64' },
  'f32.add': { opcode: 0x92, operand: 'f32', result: 'f32' },
  'f32.sub': { opcode: 0x93, operand: 'f32', result: 'f32' },
  'f32.mul': { opcode: 0x94, operand: 'f32', result: 'f32' },
  'f32.div': { opcode: 0x95, operand: 'f32', result: 'f32' },
  'f32.min': { opcode: 0x96, operand: 'f32', result: 'f32' },
  'f32.max': { opcode: 0x97, operand: 'f32', result: 'f32' },
  'f32.copysign': { opcode: 0x98, operand: 'f32', result: 'f32' },
  'f64.add': { opcode: 0xa0, operand: 'f64', result: 'f64' },
  'f64.sub': { opcode: 0xa1, operand: 'f64', result: 'f64' },
  'f64.mul': { opcode: 0xa2, operand: 'f64', result: 'f64' },
  'f64.div': { opcode: 0xa3, operand: 'f64', result: 'f64' },
  'f64.min': { opcode: 0xa4, operand: 'f64', result: 'f64' },
  'f64.max': { opcode: 0xa5, operand: 'f64', result: 'f64' },
  'f64.copysign': { opcode: 0xa6, operand: 'f64', result: 'f64' },
} as const satisfies Record<string, Arithmetic>;

export const LOADS = {
  'i32.load': { opcode: 0x28, type: 'i32', size: 4 },
  'i64.load': { opcode: 0x29, type: 'i64', size: 8 },
  'f32.load': { opcode: 0x2a, type: 'f32', size: 4 },
  'f64.load': { opcode: 0x2b, type: 'f64', size: 8 },
  'i32.load8_s': { opcode: 0x2c, type: 'i32', size: 1 },
  'i32.load8_u': { opcode: 0x2d, type: 'i32', size: 1 },
  'i32.load16_s': { opcode: 0x2e, type: 'i32', size: 2 },
  'i32.load16_u': { opcode: 0x2f, type: 'i32', size: 2 },
  'i64.load8_s': { opcode: 0x30, type: 'i64', size: 1 },
  'i64.load8_u': { opcode: 0x31, type: 'i64', size: 1 },
  'i64.load16_s': { opcode: 0x32, type: 'i64', size: 2 },
  'i64.load16_u': { opcode: 0x33, type: 'i64', size: 2 },
  'i64.load32_s': { opcode: 0x34, type: 'i64', size: 4 },
  'i64.load32_u': { opcode: 0x35, type: 'i64', size: 4 },
} as const satisfies Record<string, Access>;

export const STORES = {
  'i32.store': { opcode: 0x36, type: 'i32', size: 4 },
  'i64.store': { opcode: 0x37, type: 'i64', size: 8 },
  'f32.store': { opcode: 0x38, type: 'f32', size: 4 },
  'f64.store': { opcode: 0x39, type: 'f64', size: 8 },
  'i32.store8': { opcode: 0x3a, type: 'i32', size: 1 },
  'i32.store16': { opcode: 0x3b, type: 'i32', size: 2 },
  'i64.store8': { opcode: 0x3c, type: 'i64', size: 1 },
  'i64.store16': { opcode: 0x3d, type: 'i64', size: 2 },
  'i64.store32': { opcode: 0x3e, type: 'i64', size: 4 },
} as const satisfies Record<string, Access>;

export type UnaryOperator = keyof typeof UNARY;
export type BinaryOperator = keyof typeof BINARY;
export type LoadOperator = keyof typeof LOADS;
export type StoreOperator = keyof typeof STORES;

export function isUnaryOperator(name: string): name is UnaryOperator {
  return Object.hasOwn(UNARY, name);
}

export function isBinaryOperator(name: string): name is BinaryOperator {
  return Object.hasOwn(BINARY, name);
}
