/** Finds the blocks of the heap that nothing can reach. A pointer says whose it is, so no number is taken for one. */
import type { ScriptFrame } from '../error.js';
import { ORIGIN } from '../machine.js';
import type { Leak } from './error.js';
import { type Finding, isInLibrary } from './report.js';
import { counted } from './wording.js';

export interface Extent {
  /** A pointer. */
  readonly start: number;
  readonly size: number;
}

const POINTER_SIZE = 8;

/** What these allocate is the library's own. A program cannot free it, or need not: a stream may be left open. */
export const KEEPS_FOR_ITSELF = /\/src\/(?:stdlib\/(?:environment|exit|sort)|stdio\/open|threads|time\/strftime)\.c$/;

/**
 * Takes out of `blocks`, which are by their identities, all that `roots` lead to. Only what a packed struct holds is at
 * an odd place, so that slower search is made only if the first leaves something.
 */
export function removeReachable(memory: DataView, blocks: Map<number, Extent>, roots: readonly Extent[]): void {
  const reached = [...roots];
  for (const step of [POINTER_SIZE, 1]) {
    for (let index = 0; index < reached.length && blocks.size > 0; index++) {
      const { start, size } = reached[index] as Extent;
      const last = Math.min(start - ORIGIN + size, memory.byteLength) - POINTER_SIZE;
      for (let at = Math.max(start - ORIGIN, 0); at <= last; at += step) {
        const identity = memory.getInt32(at + 4, true);
        const block = identity === 0 ? undefined : blocks.get(identity);
        if (block === undefined || (memory.getUint32(at, true) - block.start) >>> 0 > block.size) continue;
        blocks.delete(identity);
        reached.push(block);
      }
    }
  }
}

export function isLibrarys(made: readonly ScriptFrame[]): boolean {
  const own = made.findIndex((frame) => !isInLibrary(frame));
  return (own < 0 ? made : made.slice(0, own)).some(({ file }) => KEEPS_FOR_ITSELF.test(file));
}

/** `undefined` if there are none. */
export function leaksAmong(lost: Iterable<{ size: number; made: readonly ScriptFrame[] }>): Finding | undefined {
  const byPlace = new Map<string, Leak>();
  for (const { size, made } of lost) {
    const place = made.map(({ file, line, column }) => `${file}:${line}:${column}`).join();
    const { blocks = 0, bytes = 0 } = byPlace.get(place) ?? {};
    byPlace.set(place, { blocks: blocks + 1, bytes: bytes + size, made });
  }
  const leaks = [...byPlace.values()].sort((a, b) => b.bytes - a.bytes);
  if (leaks.length === 0) return undefined;
  const total = (key: 'blocks' | 'bytes') => leaks.reduce((sum, leak) => sum + leak[key], 0);
  const amount = `${counted(total('bytes'), 'byte')} in ${counted(total('blocks'), 'block')}`;
  return { kind: 'leak', message: `${amount} that nothing has freed, and no global leads to`, leaks };
}
