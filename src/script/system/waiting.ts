/** Waiting, within the time limit. */
import { attempt, codeOf } from './errno.js';
import type { SystemHost } from './options.js';

const FIRST_PAUSE_MS = 0.05;
const LONGEST_PAUSE_MS = 10;

let neverSet: Int32Array | undefined;

export function sleep(host: SystemHost, milliseconds: number): void {
  neverSet ??= new Int32Array(new SharedArrayBuffer(4));
  const end = now() + milliseconds;
  for (let rest = milliseconds; rest > 0; rest = end - now()) {
    Atomics.wait(neverSet, 0, 0, Math.min(rest, host.patience?.() ?? rest, host.timeLeft()));
  }
}

/** Repeats a read or a write of a descriptor that does not block, until it is ready. */
export function whenReady(host: SystemHost, transfer: () => number): number {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    const count = attempt(() => {
      try {
        return transfer();
      } catch (error) {
        const code = codeOf(error);
        if (code === 'EAGAIN' || code === 'EINTR') return undefined;
        // That is how a pipe ends on Windows.
        if (code === 'EOF') return 0;
        throw error;
      }
    });
    if (count !== undefined) return count;
    sleep(host, pause);
  }
}

function now(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}
