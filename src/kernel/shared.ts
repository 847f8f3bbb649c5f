/** The memory shared with native code. JavaScript allocates it, since some hosts refuse external buffers. */
import { failure } from '../support/errors.js';
import { kernel } from './addon.js';
import { SHARED } from './layout.js';

const buffer = new ArrayBuffer(SHARED.end);

export const sharedBytes = new Uint8Array(buffer);
export const sharedWords = new Int32Array(buffer);
export const sharedView = new DataView(buffer);
export const sharedAddress = kernel.addressOf(sharedBytes);

// Addresses are held as numbers, which would round one with a tag in its top byte.
if (sharedAddress >= 2 ** 48) {
  throw failure('UNSUPPORTED', "This process's allocator tags its addresses. Turn memory tagging off to use Ferrule");
}

kernel.attach(sharedBytes);

/** Puts a whole number below 2^53 in one of the mailbox's slots. */
export function post(slot: 0 | 1 | 2 | 3, value: number): void {
  sharedWords[SHARED.mailbox / 4 + slot * 2] = value | 0;
  sharedWords[SHARED.mailbox / 4 + slot * 2 + 1] = value / 2 ** 32;
}
