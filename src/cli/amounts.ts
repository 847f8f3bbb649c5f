/** Sizes and durations as they are typed on a command line. */
import { rangeError } from '../support/errors.js';

const BYTES = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };
const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export function toBytes(flag: string, text: string): number {
  const [, digits, unit = ''] = /^(\d+(?:\.\d+)?)([kmg]?)(?:i?b)?$/.exec(text.toLowerCase()) ?? [];
  const bytes = Math.ceil(Number(digits) * BYTES[unit as keyof typeof BYTES]);
  if (bytes > 0) return bytes;
  throw rangeError('OUT_OF_RANGE', `${flag} takes a size such as 512K, 64M or 1G, and got '${text}'`);
}

/** The unit cannot be left out, since some tools mean seconds by that and others milliseconds. */
export function toMilliseconds(flag: string, text: string): number {
  const [, digits, unit] = /^(\d+(?:\.\d+)?)(ms|[smh])$/.exec(text) ?? [];
  const time = Number(digits) * MILLISECONDS[unit as keyof typeof MILLISECONDS];
  if (time > 0) return time;
  throw rangeError('OUT_OF_RANGE', `${flag} takes a time with its unit, such as 500ms, 2s or 5m, and got '${text}'`);
}
