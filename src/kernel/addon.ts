/** The kernel, the one C addon. Its source is in native/. */
import { loadKernel } from './loader.js';

export type Entry = (...operands: unknown[]) => unknown;

export interface Kernel {
  attach(shared: Uint8Array): void;
  /** Of the calling thread. */
  errnoAddress(): bigint;
  /** The same in msvcrt.dll, where the first is the UCRT's; `0n` except on Windows. */
  otherErrnoAddress(): bigint;
  /** Of the calling thread's 32-bit `GetLastError` value; `0n` except on Windows. */
  lastErrorAddress(): bigint;
  vectorSize(): number;
  /** The bytes left on this thread's stack. */
  stackRoom(): number;

  /** A handle, or the loader's message. `null` opens the process. */
  open(path: string | null, global: 0 | 1): bigint | string;
  /** `0n` if there is none. */
  symbol(handle: bigint, name: string, isVariable: 0 | 1): bigint;
  /** The address of the `void (handle)` that unloads a library. */
  closer(): bigint;

  /** Zeroed memory from the C heap, or 0. */
  allocate(size: number, align: number): number;
  /** Takes the alignment that `allocate` was given. */
  release(address: number, align: number): void;
  /** Tells the garbage collector how much native memory hangs on JavaScript objects. */
  reportPressure(change: number): void;
  /** `memmove`, with its three arguments in the mailbox. */
  copy(): void;
  addressOf(array: ArrayBufferView): number;
  exposeMemory(address: number, size: number): ArrayBuffer | undefined;
  detach(buffer: ArrayBuffer): void;

  readText(): string | undefined;
  measure(address: number, unit: number, limit: number): number;
  latin1Copier(): bigint;

  /**
   * The address of an executable copy, or `0n`. With `unwindAt`, a multiple of 4, the bytes before it are one function
   * and its `UNWIND_INFO` starts there. Only Windows reads that.
   */
  install(code: Uint8Array, unwindAt?: number): bigint;
  portableEntry(code: bigint, slots: Int32Array): Entry;

  /** Gives the functions that run a callback, and that settle the task whose id, errno and last error are in the mailbox. */
  openInbox(onCallback: () => void, onCompletion: () => void, onRest: () => void): void;
  /** Nothing arrives after `onRest` until this is called. */
  resume(): void;
  /** From now on, other threads get zero from callbacks at once. */
  closeInbox(): void;
  keepProcessAlive(yes: 0 | 1): void;

  /** The `void (slot, frame, frame size, result size)` that reverse trampolines call. */
  callbackDispatcher(): bigint;
  /** The address of new callback slots, which are `SLOT_SIZE` apart and last for ever. */
  newSlots(firstId: number, count: number): number;
  /** `strings` has a bit for each word of the frame that is a string to copy, when other threads do not wait. */
  arm(slot: number, trampoline: number, waits: 0 | 1, strings: number): void;
  /** Returns how many calls from other threads are still to be delivered. */
  disarm(slot: number): number;

  newPool(mostThreads: number): number;
  /** Its threads end once they have run what was submitted. */
  closePool(pool: number): void;
  /** Has the pool run a frame's trampoline, and keeps the arrays in place meanwhile. Returns 0 if no thread can start. */
  submit(pool: number, id: number, trampoline: number, frame: number, name: number, arrays: ArrayBufferView[]): 0 | 1;
  /** The same, but serves callbacks until the call ends, and leaves its errno as a synchronous call does. */
  join(pool: number, trampoline: number, frame: number): 0 | 1;

  /** See `Catcher`. It is `0n` where exceptions are not caught. */
  catcher(): bigint;
  caughtAddress(): bigint;
  /** Empties `SHARED.caught`. */
  takeException(): [typeName: string, message?: string] | undefined;

  /** Has a fatal signal during a call print that call's name. */
  reportCrashes(): void;

  findV8(): 0 | 1;
  fastEntry(code: bigint, types: Uint8Array, recordSize: number): Entry;
  openWindow(address: number, size: number): ArrayBuffer;
  findDataField(array: ArrayBufferView): number;
  /** Has callbacks enter this function, the inbox's, without Node-API. */
  prepareDirectCalls(onCallback: () => void): void;
}

export const kernel = loadKernel() as Kernel;

/** The switch that gives any host Electron's limits: no external buffers, and nothing of V8 beyond Node-API. */
export const AS_ELECTRON: boolean = process.env.FERRULE_EXTERNAL_BUFFERS === '0';

if (AS_ELECTRON) Object.assign(kernel, { exposeMemory: () => undefined, findV8: () => 0 });
