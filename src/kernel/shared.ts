/** The memory shared with native code. JavaScript allocates it, since some hosts refuse external buffers. */
import { kernel } from './addon.js';
import { SHARED } from './layout.js';

const buffer = new ArrayBuffer(SHARED.end);

export const sharedBytes = new Uint8Array(buffer);
export const sharedWords = new Int32Array(buffer);
export const sharedView = new DataView(buffer);
export const sharedAddress = kernel.addressOf(sharedBytes);

kernel.attach(sharedBytes);

/** Puts a whole number below 2^53 in one of the mailbox's slots. */
export function post(slot: 0 | 1 | 2 | 3, value: number): void {
  sharedWords[SHARED.mailbox / 4 + slot * 2] = value | 0;
  sharedWords[SHARED.mailbox / 4 + slot * 2 + 1] = value / 2 ** 32;
}
