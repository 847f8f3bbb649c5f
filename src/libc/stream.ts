/** The lifetime of a `FILE *`. It is an owned block, so it is closed once, and never under an asynchronous call. */
import { pointeeOf } from '../marshal/catalog.js';
import { Block, FOREIGN } from '../memory/block.js';
import { DEBUG, track } from '../memory/debug.js';
import { Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { free, handOver, own } from '../memory/ownership.js';
import { addressOf, Pointer } from '../memory/pointer.js';
import { makeType } from '../types/construct.js';
import { tagOf } from '../types/named.js';
import { VOID_POINTER } from '../types/primitives.js';
import { rehouse } from './arguments.js';
import { errnoError } from './errno.js';
import { c, libc, MACOS, WINDOWS } from './functions.js';

const FILE = pointeeOf(makeType({ kind: 'opaque', tag: 'FILE' }));
const TAGS: ReadonlySet<string | undefined> = new Set(['FILE', '_IO_FILE', '_iobuf', '__sFILE']);
const STANDARD = ['stdin', 'stdout', 'stderr'];
const CLOSED = new Fault('USE_AFTER_FREE', 'the file is closed');

/** The release function that `close` is running, and so can throw from. */
let awaited: (() => void) | undefined;
const paths = new WeakMap<() => void, string>();

function closer(stream: Pointer): () => void {
  return function release() {
    const throws = awaited === release;
    const { value, errno } = c.fclose(stream);
    if (value === 0) return;
    const error = errnoError(errno, 'fclose', paths.get(release));
    if (throws) throw error;
    process.emitWarning(error);
  };
}

/** Has a failure to close the stream name this path. */
export function rename({ block }: Pointer, path: string): void {
  if (block.release !== undefined) paths.set(block.release, path);
}

/** Takes on the duty of closing a stream. */
export function adopt(stream: Pointer, path?: string): Pointer {
  const release = closer(new Pointer(stream.low, stream.high, FILE, FOREIGN));
  if (path !== undefined) paths.set(release, path);
  if (DEBUG) track(release, path === undefined ? 'a File' : `the File '${path}'`);
  return new Pointer(stream.low, stream.high, FILE, own(Block.unbounded(), addressOf(stream), release));
}

const borrow = ({ low, high }: Pointer): Pointer => new Pointer(low, high, FILE, Block.unbounded());

/** A stream from C. One that has an owner already is shared with it, and is released in that owner's way. */
export function wrap(given: unknown, owned: boolean): Pointer {
  const pointer = pointerIn(given);
  if (given === null) throw new Fault('NULL_POINTER', 'the pointer is null');
  if (
    pointer === undefined ||
    pointer.block.bounded ||
    !(pointer.type.kind === 'void' || TAGS.has(tagOf(pointer.type)))
  ) {
    throw mismatch('a Pointer from C, to FILE or to void', given);
  }
  pointer.block.checkRange(addressOf(pointer), 1);
  if (pointer.owned) return new Pointer(pointer.low, pointer.high, FILE, pointer.block);
  if (!owned) return borrow(pointer);
  const stream = adopt(pointer);
  rehouse(pointer, stream.block);
  return stream;
}

/** What C's variable of this name holds now. The UCRT has a function in place of the three. */
export function standardStream(name: string): () => Pointer {
  let variable: Pointer | undefined;
  let stream: Pointer | undefined;
  return () => {
    if (!WINDOWS) variable ??= libc().variable(MACOS ? `__${name}p` : name, VOID_POINTER);
    const current = variable ? (variable.read() as Pointer | null) : c.__acrt_iob_func(STANDARD.indexOf(name));
    if (current === null) throw new Fault('NULL_POINTER', `C has set ${name} to null`);
    if (stream === undefined || addressOf(stream) !== addressOf(current)) stream = borrow(current);
    return stream;
  };
}

export function close({ block }: Pointer): void {
  const outer = awaited;
  awaited = block.release;
  try {
    free(block);
  } finally {
    awaited = outer;
    block.ending = CLOSED;
  }
}

/** Ends a stream that C has closed. */
export function abandon(stream: Pointer): void {
  if (stream.owned) handOver(stream.block);
  stream.block.finish(CLOSED);
}
