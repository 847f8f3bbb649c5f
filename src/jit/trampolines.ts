/** Generates trampolines for this machine and installs them. Equal code is installed once. */
import type { Machine, Plan } from '../abi/plan.js';
import { type Entry, kernel } from '../kernel/addon.js';
import { type FastEngine, fastEntry } from '../kernel/fast.js';
import { sharedAddress } from '../kernel/shared.js';
import { failure } from '../support/errors.js';
import { HOST } from '../types/target.js';
import { arm64Backend } from './arm64/backend.js';
import {
  type Backend,
  type Catcher,
  type FixedCallee,
  frameOf,
  type MachineCode,
  type Operand,
  STUB_SIZE,
  type ThreadAddresses,
} from './frame.js';
import { x64Backend } from './x64/backend.js';
import type { Host } from './x64/prologue.js';

const BACKENDS: Readonly<Record<string, () => Backend>> = {
  x64: () => x64Backend(HOST.convention as Host),
  arm64: arm64Backend,
};

export const backend: Backend = (BACKENDS[HOST.arch] as () => Backend)();

export const THIS_MACHINE: Machine = { target: HOST, vectorSize: kernel.vectorSize() };

const thread: ThreadAddresses = {
  shared: sharedAddress,
  errno: kernel.errnoAddress(),
  otherErrno: kernel.otherErrnoAddress(),
  lastError: kernel.lastErrorAddress(),
};
const installed = new Map<string, bigint>();
/** V8 never collects a function made from a template, so none is made twice. */
const entries = new Map<string, Entry>();

function install(code: MachineCode): bigint {
  const key = Buffer.from(code.buffer).toString('latin1');
  const address = installed.get(key) ?? kernel.install(code, code.unwindAt ?? 0);
  if (address === 0n) throw failure('OUT_OF_MEMORY', 'The system refused executable memory, which every call needs');
  installed.set(key, address);
  return address;
}

function catcherIf(throws: boolean | undefined): Catcher | undefined {
  const code = throws && kernel.catcher();
  return code ? { code, caught: kernel.caughtAddress() } : undefined;
}

function entryFor(key: string, make: () => Entry): Entry {
  const entry = entries.get(key) ?? make();
  entries.set(key, entry);
  return entry;
}

/** The address of a `void (void *frame)` that makes the call. It serves every function with this plan. */
export function frameTrampoline(plan: Plan, throws?: boolean): bigint {
  return install(backend.forward(plan, { kind: 'frame' }, catcherIf(throws)));
}

/**
 * Calls `callee`, or the address in the shared frame, through Node-API. It takes the typed arrays and strings that
 * `objects` lists, and returns `false` if it could not use them and called nothing.
 */
export function portableTrampoline(
  plan: Plan,
  callee: FixedCallee | undefined,
  objects: readonly Operand[],
  throws?: boolean,
): Entry {
  const code = install(backend.forward(plan, { kind: 'portable', callee, thread }, catcherIf(throws)));
  const { slots } = frameOf(plan);
  const marked = objects.map(({ parameter, kind }) => (slots[parameter] as number) ^ (kind === 'text' ? -1 : 0));
  return entryFor(`portable ${code} ${marked}`, () => kernel.portableEntry(code, Int32Array.from(marked)));
}

/** The same through V8's fast API. The shared status tells whether it ran. */
export function fastTrampoline(
  engine: FastEngine,
  plan: Plan,
  callee: FixedCallee | undefined,
  operands: readonly Operand[],
  throws?: boolean,
): Entry {
  const { dataField } = engine;
  const latin1Copier = kernel.latin1Copier();
  const code = install(
    backend.forward(plan, { kind: 'fast', callee, thread, operands, dataField, latin1Copier }, catcherIf(throws)),
  );
  const kinds = operands.map(({ kind }) => kind);
  return entryFor(`fast ${code} ${kinds}`, () => fastEntry(engine, code, kinds));
}

/** The address of the code that takes a call from C with this plan, and hands its frame to the kernel. */
export function reverseTrampoline(plan: Plan, tail: boolean): bigint {
  return install(backend.reverse(plan, kernel.callbackDispatcher(), tail));
}

/** For each callback slot, the address that C calls. */
export function installStubs(slots: readonly number[]): bigint[] {
  const first = install(backend.stubs(slots));
  return slots.map((_, index) => first + BigInt(index * STUB_SIZE));
}
