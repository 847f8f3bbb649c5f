/**
 * How a trampoline starts and ends. rbp is its frame pointer, and the registers that it keeps for its caller are below.
 *
 * Windows unwinds by a description of the prologue (`UNWIND_INFO`, in Microsoft's "x64 exception handling"), which
 * follows the code. What the body does to rsp needs none, since the frame pointer is set by then.
 */
import { ARGUMENT_INTEGERS } from '../../abi/sysv.js';
import { POSITIONS, SHADOW_SPACE } from '../../abi/win64.js';
import { alignUp } from '../../types/layout.js';
import type { MachineCode } from '../frame.js';
import { type Assembler, at, isVector, type Memory, numberOf, type Register } from './assembler.js';
import { reserveStack } from './transfer.js';

/** The convention by which V8, Node-API and the kernel enter a trampoline, and by which it calls the kernel. */
export type Host = 'sysv' | 'win64';

export const argumentsOf = (host: Host): readonly Register[] => (host === 'win64' ? POSITIONS : ARGUMENT_INTEGERS);

/** A Win64 callee keeps these, and a System V one does not. */
export const STRING_REGISTERS = ['rsi', 'rdi'];
export const keptVectors = (): Register[] => Array.from({ length: 10 }, (_, index) => `xmm${index + 6}`);

const UNWIND = { push: 0, allocateLarge: 1, allocateSmall: 2, setFrame: 3, saveGeneral: 4, saveVector: 8 } as const;
/** For the return address of a call, and the rounding of a size: Windows grows a stack only one page at a time. */
const PROBE_MARGIN = 64;

/** Calls a function of the kernel, with its arguments in their registers. */
export function callKernel(code: Assembler, host: Host, address: bigint): void {
  code.loadConstant('rax', address);
  if (host === 'win64') code.arithmetic('sub', 'rsp', SHADOW_SPACE);
  code.call('rax');
  if (host === 'win64') code.arithmetic('add', 'rsp', SHADOW_SPACE);
}

export class Prologue {
  readonly #code: Assembler;
  readonly #onWindows: boolean;
  readonly #saved: readonly (readonly [Register, Memory])[];
  /** How far rbp is above the saved registers' start. */
  readonly #size: number;
  /** The unwind codes as bytes, last instruction first. */
  readonly #steps: number[] = [];

  /** Emits it. In `kept`, general registers come before vectors. */
  constructor(code: Assembler, host: Host, kept: readonly Register[]) {
    this.#code = code;
    this.#onWindows = host === 'win64';
    let size = 0;
    this.#saved = kept.map((register) => {
      size = isVector(register) ? alignUp(size, 16) + 16 : size + 8;
      return [register, at('rbp', -size)];
    });
    this.#size = alignUp(size, 16);
    code.push('rbp');
    if (this.#onWindows || kept.length > 1) {
      this.#saveAndDescribe();
    } else {
      code.move('rbp', 'rsp');
      // Twice, which keeps rsp aligned.
      for (const register of [...kept, ...kept]) code.push(register);
    }
  }

  #describe(operation: number, detail: number, operand?: number): void {
    this.#steps.unshift(this.#code.length, operation | (detail << 4), ...(operand === undefined ? [] : [operand, 0]));
  }

  #saveAndDescribe(): void {
    const code = this.#code;
    const size = this.#size;
    this.#describe(UNWIND.push, numberOf('rbp'));
    if (size > 0) code.arithmetic('sub', 'rsp', size);
    if (size > 128) this.#describe(UNWIND.allocateLarge, 0, size / 8);
    else if (size > 0) this.#describe(UNWIND.allocateSmall, size / 8 - 1);
    code.lea('rbp', at('rsp', size));
    this.#describe(UNWIND.setFrame, 0);
    for (const [register, place] of this.#saved) {
      this.#move(register, place, register);
      const [operation, unit] = isVector(register) ? [UNWIND.saveVector, 16] : [UNWIND.saveGeneral, 8];
      this.#describe(operation, numberOf(register), (size + place.offset) / unit);
    }
  }

  #move(register: Register, to: Register | Memory, from: Register | Memory): void {
    if (isVector(register)) this.#code.moveVector(to, from, 16);
    else this.#code.move(to, from);
  }

  reserve(size: number, align: number): void {
    reserveStack(this.#code, size, align, this.#onWindows ? PROBE_MARGIN : 0);
  }

  /** Emits the epilogue, and gives the whole trampoline. */
  finish(): MachineCode {
    const code = this.#code;
    for (const [register, place] of this.#saved) this.#move(register, register, place);
    code.leave();
    code.ret();
    if (!this.#onWindows) return code.finish();
    code.padTo(4);
    const steps = this.#steps;
    // The version, the prologue's length, the count of slots, and the frame register with its offset in 16s.
    const header = [1, steps[0] as number, steps.length / 2, numberOf('rbp') | this.#size];
    const bytes = Uint8Array.from([...code.finish(), ...header, ...steps, ...(steps.length % 4 ? [0, 0] : [])]);
    return Object.assign(bytes, { unwindAt: code.length });
  }
}
