/** Encodes the x86-64 instructions that trampolines use. Operands are in Intel's order: destination first. */

const GENERAL = ['rax', 'rcx', 'rdx', 'rbx', 'rsp', 'rbp', 'rsi', 'rdi'].concat(
  [8, 9, 10, 11, 12, 13, 14, 15].map((number) => `r${number}`),
);

/** A general register by its 64-bit name, or `xmm0` to `xmm15`, or the `ymm` and `zmm` forms of the first eight. */
export type Register = string;

export interface Memory {
  readonly base: Register;
  readonly offset: number;
}

export type Operand = Register | Memory;

export const at = (base: Register, offset = 0): Memory => ({ base, offset });

export const isVector = (register: Register): boolean => register.startsWith('mm', 1);

export function numberOf(register: Register): number {
  const number = isVector(register) ? Number(register.slice(3)) : GENERAL.indexOf(register);
  if (number < 0 || number > (/^[yz]/.test(register) ? 7 : 15))
    throw new Error(`The assembler has no register ${register}`);
  return number;
}

const fitsByte = (value: number): boolean => value >= -128 && value < 128;

const CONDITIONS = { zero: 4, notZero: 5 } as const;
const ARITHMETIC = { add: 0, or: 1, and: 4, sub: 5, xor: 6, cmp: 7 } as const;

export class Label {
  position: number | undefined;
  /** The ends of the jumps that wait for it. */
  readonly uses: number[] = [];
}

export class Assembler {
  readonly #bytes: number[] = [];

  get length(): number {
    return this.#bytes.length;
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }

  #emit(...bytes: number[]): void {
    this.#bytes.push(...bytes);
  }

  #int32(value: number): void {
    this.#emit(value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, value >>> 24);
  }

  /** ModRM, with SIB and displacement. EVEX scales a one-byte displacement, so there it is `long`. */
  #modrm(reg: number, operand: Operand, long = false): void {
    if (typeof operand === 'string') {
      this.#emit(0xc0 | ((reg & 7) << 3) | (numberOf(operand) & 7));
      return;
    }
    const base = numberOf(operand.base) & 7;
    const mode = operand.offset === 0 && base !== 5 ? 0 : fitsByte(operand.offset) && !long ? 1 : 2;
    this.#emit((mode << 6) | ((reg & 7) << 3) | base);
    if (base === 4) this.#emit(0x24);
    if (mode === 1) this.#emit(operand.offset & 0xff);
    if (mode === 2) this.#int32(operand.offset);
  }

  /** [prefix] [REX] opcode ModRM. `reg` is a register, or the digit that extends the opcode. */
  #instruction(opcode: readonly number[], reg: Register | number, operand: Operand, size = 4, prefix?: number): void {
    const number = typeof reg === 'number' ? reg : numberOf(reg);
    const base = numberOf(typeof operand === 'string' ? operand : operand.base);
    const rex = (size === 8 ? 8 : 0) | ((number >> 3) << 2) | (base >> 3);
    if (prefix !== undefined) this.#emit(prefix);
    if (rex !== 0) this.#emit(0x40 | rex);
    this.#emit(...opcode);
    this.#modrm(number, operand);
  }

  /** `mov`, of 4 or 8 bytes. */
  move(to: Operand, from: Operand, size: 4 | 8 = 8): void {
    if (typeof from === 'string') this.#instruction([0x89], from, to, size);
    else this.#instruction([0x8b], to as Register, from, size);
  }

  /** `movsx` or `movzx`, from 1 or 2 bytes to 32 bits. */
  loadExtended(to: Register, from: Memory, size: 1 | 2, signed: boolean): void {
    this.#instruction([0x0f, (signed ? 0xbe : 0xb6) + size - 1], to, from);
  }

  /** `mov` or `movabs` of a constant that is not negative. */
  loadConstant(to: Register, value: bigint | number): void {
    const number = numberOf(to);
    const bits = BigInt(value);
    const wide = bits >> 32n !== 0n;
    if (wide || number > 7) this.#emit((wide ? 0x48 : 0x40) | (number >> 3));
    this.#emit(0xb8 | (number & 7));
    this.#int32(Number(BigInt.asIntN(32, bits)));
    if (wide) this.#int32(Number(BigInt.asIntN(32, bits >> 32n)));
  }

  /** `mov` of a signed 32-bit constant to memory. */
  storeConstant(to: Memory, value: number, size: 4 | 8 = 4): void {
    this.#instruction([0xc7], 0, to, size);
    this.#int32(value);
  }

  lea(to: Register, from: Memory): void {
    this.#instruction([0x8d], to, from, 8);
  }

  /** A 64-bit operation with a register or a signed 32-bit constant. */
  arithmetic(operation: keyof typeof ARITHMETIC, to: Operand, from: Register | number): void {
    const digit = ARITHMETIC[operation];
    if (typeof from === 'string') {
      this.#instruction([(digit << 3) | 1], from, to, 8);
    } else if (fitsByte(from)) {
      this.#instruction([0x83], digit, to, 8);
      this.#emit(from & 0xff);
    } else {
      this.#instruction([0x81], digit, to, 8);
      this.#int32(from);
    }
  }

  shiftLeft(register: Register, bits: number): void {
    this.#instruction([0xc1], 4, register, 8);
    this.#emit(bits);
  }

  push(register: Register): void {
    this.#short(0x50, register);
  }

  pop(register: Register): void {
    this.#short(0x58, register);
  }

  #short(opcode: number, register: Register): void {
    const number = numberOf(register);
    if (number > 7) this.#emit(0x41);
    this.#emit(opcode | (number & 7));
  }

  call(target: Operand): void {
    this.#instruction([0xff], 2, target);
  }

  jump(target: Operand): void {
    this.#instruction([0xff], 4, target);
  }

  /** `int3` up to a multiple of `size` bytes. */
  padTo(size: number): void {
    while (this.#bytes.length % size !== 0) this.#emit(0xcc);
  }

  leave(): void {
    this.#emit(0xc9);
  }

  ret(): void {
    this.#emit(0xc3);
  }

  /** `rep movsb`: copies rcx bytes from rsi to rdi. */
  copyBytes(): void {
    this.#emit(0xf3, 0xa4);
  }

  jumpIf(condition: keyof typeof CONDITIONS, label: Label): void {
    this.#emit(0x0f, 0x80 | CONDITIONS[condition]);
    this.#int32(label.position === undefined ? 0 : label.position - this.#bytes.length - 4);
    if (label.position === undefined) label.uses.push(this.#bytes.length);
  }

  place(label: Label): void {
    label.position = this.#bytes.length;
    for (const end of label.uses) {
      for (let byte = 0; byte < 4; byte++) this.#bytes[end - 4 + byte] = ((label.position - end) >> (8 * byte)) & 0xff;
    }
  }

  /** `movss`, `movsd`, `movups` or `vmovups`, of 4, 8, 16, 32 or 64 bytes. One operand is memory. */
  moveVector(to: Operand, from: Operand, size: number): void {
    const [opcode, register, memory] = typeof to === 'string' ? [0x10, to, from] : [0x11, from as Register, to];
    if (size <= 16) {
      this.#instruction([0x0f, opcode], register, memory, 4, size === 4 ? 0xf3 : size === 8 ? 0xf2 : undefined);
      return;
    }
    const low = numberOf((memory as Memory).base) < 8;
    if (size === 64) this.#emit(0x62, low ? 0xf1 : 0xd1, 0x7c, 0x48, opcode);
    else this.#emit(...(low ? [0xc5, 0xfc] : [0xc4, 0xc1, 0x7c]), opcode);
    this.#modrm(numberOf(register), memory, size === 64);
  }

  /** `movaps` between registers. */
  copyVector(to: Register, from: Register): void {
    this.#instruction([0x0f, 0x28], to, from);
  }

  /** `movq` from a general register. */
  moveToVector(to: Register, from: Register): void {
    this.#instruction([0x0f, 0x6e], to, from, 8, 0x66);
  }

  /** `movq` to a general register. */
  moveFromVector(to: Register, from: Register): void {
    this.#instruction([0x0f, 0x7e], from, to, 8, 0x66);
  }

  /** `cvtss2sd`. */
  widenFloat(to: Register, from: Operand): void {
    this.#instruction([0x0f, 0x5a], to, from, 4, 0xf3);
  }

  /** `cvtsd2ss`. */
  narrowDouble(to: Register, from: Operand): void {
    this.#instruction([0x0f, 0x5a], to, from, 4, 0xf2);
  }

  /** `vzeroupper`, without which SSE code runs slowly after a YMM or ZMM register was used. */
  clearUpperVectors(): void {
    this.#emit(0xc5, 0xf8, 0x77);
  }

  /** `fld` of 80 bits. */
  pushLongDouble(from: Memory): void {
    this.#instruction([0xdb], 5, from);
  }

  /** `fstp` of 80 bits. */
  popLongDouble(to: Memory): void {
    this.#instruction([0xdb], 7, to);
  }
}
