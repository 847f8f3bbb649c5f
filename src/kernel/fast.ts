/** Whether V8's fast API is in use, and functions made with it. */
import { AS_ELECTRON, type Entry, kernel } from './addon.js';
import { SHARED } from './layout.js';
import { sharedBytes, sharedView } from './shared.js';

/** The V8 versions that the tests cover, those of Node 20, 22, 24 and 26, and the size of a `v8::CTypeInfo` in each. */
const RECORD_SIZES: ReadonlyMap<string, number> = new Map([
  ['11.3', 3],
  ['12.4', 3],
  ['13.6', 3],
  ['14.6', 2],
]);

/** Those that run under Wine, where the tests for Windows do. */
const ON_WINDOWS = /^(?:11\.3|12\.4)\./;

/** The values of `v8::CTypeInfo::Type`. */
const TYPE_CODES = { void: 0, int32: 3, float32: 7, float64: 8, array: 10, receiver: 10, text: 11 } as const;

export type OperandKind = Exclude<keyof typeof TYPE_CODES, 'void' | 'receiver'>;

export interface FastEngine {
  readonly recordSize: number;
  /** Where a typed array object keeps the address of its data. */
  readonly dataField: number;
}

/** The engine, or the reason why the fast path is off. */
function detect(): FastEngine | string {
  const { v8, electron, bun, deno } = process.versions;
  if (electron ?? bun ?? deno) return 'this host is not Node';
  if (AS_ELECTRON) return 'FERRULE_EXTERNAL_BUFFERS is 0';
  if (process.platform === 'darwin') return 'it is not tested on macOS';
  // Asynchronous calls pin their buffers through V8 even with the fast path off.
  const found = kernel.findV8() === 1;
  if (process.env.FERRULE_FAST === '0') return 'FERRULE_FAST is 0';
  const recordSize = RECORD_SIZES.get(v8.split('.', 2).join('.'));
  if (recordSize === undefined) return `it is not tested on V8 ${v8}`;
  if (process.platform === 'win32' && !(process.arch === 'x64' && ON_WINDOWS.test(v8))) {
    return `it is not tested on V8 ${v8} for ${process.arch} Windows`;
  }
  if (!found) return "this build of Node does not export V8's fast API";
  // Two samples must agree. A build that compresses or encodes pointers gives no match at all.
  const compressed = Reflect.get(process.config.variables, 'v8_enable_pointer_compression');
  const dataField = compressed ? -1 : kernel.findDataField(sharedBytes);
  if (dataField < 0 || dataField !== kernel.findDataField(new Float64Array(sharedBytes.buffer, 8, 1))) {
    return 'this build of V8 lays out typed arrays in an unknown way';
  }
  return { recordSize, dataField };
}

const detected = detect();

export const fastEngine: FastEngine | undefined = typeof detected === 'string' ? undefined : detected;

/** A function that runs `code` when its caller is optimised, and does nothing until then. */
export function fastEntry(engine: FastEngine, code: bigint, operands: readonly OperandKind[]): Entry {
  const kinds = ['void', 'receiver', ...operands] as const;
  const records = new Uint8Array(kinds.length * engine.recordSize);
  for (const [index, kind] of kinds.entries()) records[index * engine.recordSize] = TYPE_CODES[kind];
  return kernel.fastEntry(code, records, engine.recordSize);
}

export interface FastPath {
  /** Whether optimised code calls C directly. */
  readonly enabled: boolean;
  /** Why not, when it does not. */
  readonly reason: string | undefined;
  /** How many synchronous calls this thread has made through Node-API instead. */
  readonly portableCalls: number;
}

/**
 * Tells whether calls take the fast path. A call site takes it once V8 has optimised it, and from then on it leaves
 * `portableCalls` as it is.
 *
 * @example
 * const before = fastPath().portableCalls;
 * work();
 * console.log(fastPath().portableCalls - before, 'calls missed the fast path');
 */
export function fastPath(): FastPath {
  return {
    enabled: fastEngine !== undefined,
    reason: typeof detected === 'string' ? detected : undefined,
    portableCalls: Number(sharedView.getBigUint64(SHARED.portableCalls, true)),
  };
}
