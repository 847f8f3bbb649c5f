/**
 * A few instructions between a trampoline and its callee, for what a C call cannot say. They end in a jump, so they
 * leave no frame to unwind, and to the core they are a function like any other.
 */
import type { Location, Part, Placement, Plan } from '../../../abi/plan.js';
import { kernel } from '../../../kernel/addon.js';
import { failure } from '../../../support/errors.js';
import { HOST } from '../../../types/target.js';

/** A function's address, or its index in the vtable of the object that it is called on. */
export type Destination = { readonly address: bigint } | { readonly slot: number };

/** What one AArch64 load can reach. */
export const MOST_SLOTS = 4096;

const X64_NUMBERS: Readonly<Record<string, number>> = { rcx: 1, rdx: 2, rsi: 6, rdi: 7 };

const registerOf = (location: Location): string | undefined =>
  location.in === 'registers' ? (location.parts[0] as Part).register : undefined;

/** `mov r11, [object]; jmp [r11 + 8 * slot]`. No convention passes anything in r11. */
function dispatchX64(object: Placement, slot: number): Buffer {
  const number = X64_NUMBERS[registerOf(object.location) as string] as number;
  const code = Buffer.from([0x4c, 0x8b, 0x18 | number, 0x41, 0xff, 0xa3, 0, 0, 0, 0]);
  code.writeInt32LE(slot * 8, 6);
  return code;
}

/** `ldr x8, [sp, offset]` or `mov x8, xN`. */
function loadX8({ location }: Placement): number {
  if (location.in === 'stack') return 0xf94003e8 | ((location.offset / 8) << 10);
  return 0xaa0003e8 | (Number(registerOf(location)?.slice(1)) << 16);
}

function jumpArm64(destination: Destination, result: Placement | undefined): Buffer {
  const [landingPad, branchToX16] = [0xd503245f, 0xd61f0200];
  // `ldr x16, [x0]; ldr x16, [x16, 8 * slot]`, or `ldr x16` of the two words after the branch.
  const jump =
    'slot' in destination
      ? [0xf9400010, 0xf9400210 | (destination.slot << 10), branchToX16]
      : [0x58000050, branchToX16, Number(destination.address & 0xffffffffn), Number(destination.address >> 32n)];
  return Buffer.from(Uint32Array.of(landingPad, ...(result ? [loadX8(result)] : []), ...jump).buffer);
}

const installed = new Map<string, bigint>();

function install(code: Buffer): bigint {
  const key = code.toString('latin1');
  const address = installed.get(key) ?? kernel.install(code);
  if (address === 0n) throw failure('OUT_OF_MEMORY', 'The system has no executable memory to give');
  installed.set(key, address);
  return address;
}

/** The address to call. `objectAt` is the index of `this`; with `lastInX8`, the last parameter is the result's address. */
export function entryFor(destination: Destination, plan: () => Plan, objectAt: number, lastInX8: boolean): bigint {
  if ('address' in destination && !lastInX8) return destination.address;
  const { parameters } = plan();
  if (HOST.arch === 'arm64') return install(jumpArm64(destination, lastInX8 ? parameters.at(-1) : undefined));
  return install(dispatchX64(parameters[objectAt] as Placement, (destination as { slot: number }).slot));
}
