/** Encodes the AArch64 instructions that trampolines use. A register comes before memory, and a destination first. */

/** `x0` to `x30`, `sp`, `xzr`, or `v0` to `v31`. An instruction's size says how much of it is meant. */
export type Register = string;

export interface Memory {
  readonly base: Register;
  readonly offset: number;
}

export const at = (base: Register, offset = 0): Memory => ({ base, offset });

export const shift = ({ base, offset }: Memory, by: number): Memory => at(base, offset + by);

export const isVector = (register: Register): boolean => register.startsWith('v');

/** Holds an offset that is too large for its instruction. */
const SCRATCH = 'x16';

/** Apple and Windows keep x18 for themselves, so it has no number here. */
function numberOf(register: Register): number {
  if (register === 'sp' || register === 'xzr') return 31;
  const number = /^[xv]\d+$/.test(register) && register !== 'x18' ? Number(register.slice(1)) : 32;
  if (number > (isVector(register) ? 31 : 30)) throw new Error(`The assembler has no register ${register}`);
  return number;
}

/** The field that takes an instruction this many instructions further. */
function distance(instructions: number): number {
  if (Math.abs(instructions) >= 1 << 18) throw new Error('The assembler cannot reach a label a megabyte away');
  return (instructions & 0x7ffff) << 5;
}

export class Label {
  position: number | undefined;
  /** The instructions that wait for it. */
  readonly uses: number[] = [];
}

export class Assembler {
  readonly #words: number[] = [];

  finish(): Uint8Array {
    return new Uint8Array(Uint32Array.from(this.#words).buffer);
  }

  /** Nearly every instruction has its registers at bits 0, 5 and 16. */
  #emit(bits: number, first = 'x0', second = 'x0', third = 'x0'): void {
    this.#words.push(bits | numberOf(first) | (numberOf(second) << 5) | (numberOf(third) << 16));
  }

  /** An offset is 12 bits that count in `size`, or 9 signed bits that count bytes, or else is in a register. */
  #access(operation: number, register: Register, { base, offset }: Memory, size: number): void {
    const width = size === 16 ? 1 << 23 : Math.log2(size) << 30;
    const bits = 0x38000000 | width | (isVector(register) ? 1 << 26 : 0) | (operation << 22);
    if (offset >= 0 && offset % size === 0 && offset < size << 12) {
      this.#emit(bits | (1 << 24) | ((offset / size) << 10), register, base);
    } else if (offset >= -256 && offset < 256) {
      this.#emit(bits | ((offset & 0x1ff) << 12), register, base);
    } else {
      this.loadConstant(SCRATCH, offset);
      this.#emit(bits | 0x206800, register, base, SCRATCH);
    }
  }

  /** `ldr` and its kin, of 1 to 16 bytes. With `signed`, 1 or 2 bytes are extended to 32 bits by their sign. */
  load(to: Register, from: Memory, size = 8, signed = false): void {
    this.#access(signed ? 3 : 1, to, from, size);
  }

  store(from: Register, to: Memory, size = 8): void {
    this.#access(0, from, to, size);
  }

  /** `movz`, and `movk` for each further 16 bits that are not zero. */
  loadConstant(to: Register, value: bigint | number): void {
    for (let piece = 0; piece < 4; piece++) {
      const bits = Number(BigInt.asUintN(16, BigInt(value) >> BigInt(16 * piece)));
      if (piece === 0 || bits !== 0) this.#emit((piece ? 0xf2800000 : 0xd2800000) | (piece << 21) | (bits << 5), to);
    }
  }

  /** `add` or `sub` of a constant, which has 12 bits to an instruction. Either register may be sp. */
  add(to: Register, from: Register, value: number): void {
    const bits = value < 0 ? 0xd1000000 : 0x91000000;
    const [high, low] = [Math.floor(Math.abs(value) / 4096), Math.abs(value) % 4096];
    if (high >= 4096) throw new Error(`The assembler cannot add ${value}`);
    if (high > 0) this.#emit(bits | (1 << 22) | (high << 10), to, from);
    if (low > 0 || high === 0) this.#emit(bits | (low << 10), to, high > 0 ? to : from);
  }

  /** `and` with the negative of a power of two. `to` may be sp. */
  alignDown(to: Register, from: Register, align: number): void {
    const zeros = Math.log2(align);
    this.#emit(0x92400000 | ((64 - zeros) << 16) | ((63 - zeros) << 10), to, from);
  }

  /** `mov` of a general register's low 32 bits, or `fmov` of a vector register's low 64. */
  moveNumber(to: Register, from: Register): void {
    if (isVector(to)) this.#emit(0x1e604000, to, from);
    else this.#emit(0x2a000000, to, 'xzr', from);
  }

  /** `fmov` of 64 bits to a general register. */
  moveFromVector(to: Register, from: Register): void {
    this.#emit(0x9e660000, to, from);
  }

  /** `fcvt` to a double from a float of 2 or 4 bytes, and back. */
  widenFloat(to: Register, from: Register, size = 4): void {
    this.#emit(size === 2 ? 0x1ee2c000 : 0x1e22c000, to, from);
  }

  narrowDouble(to: Register, from: Register, size = 4): void {
    this.#emit(size === 2 ? 0x1e63c000 : 0x1e624000, to, from);
  }

  /** `bti c`: where branch targets are enforced, a call may land here. Older processors pass over it. */
  landingPad(): void {
    this.#emit(0xd503245f);
  }

  /** Lowers sp by `size`, with a frame record at its foot, to which x29 then points. */
  enter(size: number): void {
    this.#emit(0xa9807800 | (((-size / 8) & 0x7f) << 15), 'x29', 'sp');
    this.add('x29', 'sp', 0);
  }

  /** Undoes `enter`, wherever sp is by now, and returns. */
  leave(size: number): void {
    this.add('sp', 'x29', 0);
    this.#emit(0xa8c07800 | ((size / 8) << 15), 'x29', 'sp');
    this.#emit(0xd65f0000, 'x0', 'x30');
  }

  /** `blr`. */
  call(target: Register): void {
    this.#emit(0xd63f0000, 'x0', target);
  }

  /** `br`. */
  jump(target: Register): void {
    this.#emit(0xd61f0000, 'x0', target);
  }

  #refer(bits: number, register: Register, label: Label): void {
    const here = this.#words.length;
    if (label.position === undefined) label.uses.push(here);
    this.#emit(bits | distance((label.position ?? here) - here), register);
  }

  /** `cbz` or `cbnz`. */
  jumpIf(register: Register, condition: 'zero' | 'notZero', label: Label): void {
    this.#refer(condition === 'zero' ? 0xb4000000 : 0xb5000000, register, label);
  }

  /** `ldr` of the 8 bytes at a label. */
  loadLiteral(to: Register, label: Label): void {
    this.#refer(0x58000000, to, label);
  }

  literal(value: number): void {
    this.#words.push(value % 2 ** 32, Math.floor(value / 2 ** 32));
  }

  place(label: Label): void {
    label.position = this.#words.length;
    for (const use of label.uses) this.#words[use] = (this.#words[use] as number) | distance(label.position - use);
  }
}
