/** `FERRULE_DEBUG=1`: guard bytes, and a list of what has not been released. With it off, nothing here runs. */

import { kernel } from '../kernel/addon.js';
import { failure } from '../support/errors.js';
import { OWN_FILE } from '../support/location.js';
import { copyMemory, memoryAt } from './address-space.js';
import { readAddress } from './area.js';

export const DEBUG = process.env.FERRULE_DEBUG === '1';

export const GUARD_SIZE = 64;
const GUARD_BYTE = 0xfd;

const FRAMES_SHOWN = 6;

/** Frames name a file by its URL or by its path. In an application's bundle, ours cannot be told from the user's. */
function ownFolder(): string[] {
  const folder = /^(.*[/\\]dist[/\\])chunks[/\\](?:chunk-\w+\.js|command\.cjs)$/.exec(OWN_FILE)?.[1];
  return folder === undefined ? [] : [folder, process.getBuiltinModule('node:url').pathToFileURL(folder).href];
}

/** The user's frames of the JavaScript stack. */
export function callSite(): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 30;
  const lines = (new Error().stack ?? '').split('\n').slice(1);
  Error.stackTraceLimit = limit;
  const own = ownFolder();
  return lines
    .filter(
      (line) => !own.some((folder) => line.includes(folder)) && !/\(?node:|\((?:native|ext):|<anonymous>\)$/.test(line),
    )
    .slice(0, FRAMES_SHOWN)
    .join('\n');
}

/** Not from the Buffer pool, where the copy could land among the very bytes that are being watched. */
function bytesAt(address: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(size);
  copyMemory(kernel.addressOf(bytes), address, size);
  return bytes;
}

/** Remembers the bytes on either side of some memory. */
export class Guard {
  readonly start: number;
  readonly end: number;
  /** The user's own memory, which is watched but never repaired. */
  spare: { holds(address: number): boolean } | undefined;
  readonly #what: string;
  readonly #before: Buffer;
  readonly #after: Buffer;

  constructor(what: string, start: number, end: number, before: number, after: number) {
    this.start = start;
    this.end = end;
    this.#what = what;
    this.#before = bytesAt(start - before, before);
    this.#after = bytesAt(end, after);
  }

  /** Describes a write to those bytes, if there was one, and undoes it so that the process can go on. */
  inspect(): string | undefined {
    const under = this.#compare(this.start - this.#before.length, this.#before).indexOf(true);
    const over = this.#compare(this.end, this.#after).lastIndexOf(true) + 1;
    const memory = `${this.#what} of ${this.end - this.start} bytes`;
    const reach = (count: number): string => `${count} byte${count === 1 ? '' : 's'}`;
    if (over > 0) return `${reach(over)}${over === this.#after.length ? ' or more' : ''} past the end of ${memory}`;
    return under < 0 ? undefined : `${reach(this.#before.length - under)} before the start of ${memory}`;
  }

  /** Which of the bytes at `address` differ from `expected`. */
  #compare(address: number, expected: Buffer): boolean[] {
    const found = bytesAt(address, expected.length);
    if (found.equals(expected)) return [];
    const memory = memoryAt(address);
    for (const [index, byte] of expected.entries()) {
      if (!this.spare?.holds(address + index)) memory.setUint8(address + index - memory.origin, byte);
    }
    return Array.from(found, (byte, index) => byte !== expected[index]);
  }
}

export function fillGuard(address: number, size: number): void {
  const memory = memoryAt(address);
  memory.copyIn(address - memory.origin, Buffer.alloc(size, GUARD_BYTE));
}

/**
 * glibc's malloc keeps a chunk's size in the word before it. All but that word's first byte never change, so they
 * serve as a guard, and the size tells how much slack follows. Under any other allocator there is neither.
 */
export function heapMargins(start: number, size: number): [before: number, after: number] {
  if (process.platform !== 'linux' || start % 16 !== 0 || start % 4096 === 0) return [0, 0];
  const memory = memoryAt(start - 8);
  const chunk = readAddress(memory, start - 8 - memory.origin);
  const mapped = chunk % 4 >= 2;
  const slack = chunk - (chunk % 8) - (mapped ? 16 : 8) - size;
  return slack >= 0 && slack < (mapped ? 4096 : 48) ? [7, Math.min(slack, GUARD_SIZE)] : [0, 0];
}

interface Holding {
  readonly what: string;
  readonly site: string;
  readonly guard: Guard | undefined;
}

const holdings = new Map<object, Holding>();
let listening = false;

function listLeaks(): void {
  const counts = new Map<string, number>();
  for (const { what, site } of holdings.values())
    counts.set(`${what}, made\n${site}`, (counts.get(`${what}, made\n${site}`) ?? 0) + 1);
  if (counts.size === 0) return;
  const lines = Array.from(counts, ([text, count]) => `  ${count} x ${text}\n`);
  process.getBuiltinModule('node:fs').writeSync(2, `ferrule: not released at exit:\n${lines.join('')}`);
}

/** After the user's own listeners, which may still free things. */
function listLast(): void {
  process.off('exit', listLeaks).on('exit', listLeaks);
}

/** Lists `what` at exit, unless `untrack` is given the same key first. */
export function track(key: object, what: string, guard?: Guard): void {
  if (!listening) {
    listLast();
    process.on(
      'newListener',
      (event, listener) => event === 'exit' && listener !== listLeaks && queueMicrotask(listLast),
    );
  }
  listening = true;
  holdings.set(key, { what, site: callSite(), guard });
}

export function untrack(key: object): void {
  const { guard, site } = holdings.get(key) ?? {};
  holdings.delete(key);
  const damage = guard?.inspect();
  if (damage !== undefined) throw failure('MEMORY_CORRUPTED', `Something wrote ${damage}, which was made\n${site}`);
}

const MOST_CHECKED = 100;

/** The guards of the allocations with these keys, or while there are few, of all: C may have kept a pointer. */
export function allocationGuards(keys: readonly (object | undefined)[]): Guard[] {
  const chosen = holdings.size <= MOST_CHECKED ? [...holdings.values()] : keys.map((key) => key && holdings.get(key));
  return chosen.flatMap((holding) => holding?.guard ?? []);
}
