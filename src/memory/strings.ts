/** C strings in units of 1, 2 or 4 bytes: UTF-8, UTF-16 and UTF-32. */
import { kernel } from '../kernel/addon.js';
import { SHARED } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import { type CType, nativeOf } from '../types/model.js';
import { ADDRESS_LIMIT, LOWEST_ADDRESS, memoryAt } from './address-space.js';
import { joinAddress } from './area.js';
import { type Block, FOREIGN } from './block.js';
import { DEBUG } from './debug.js';
import { Fault } from './fault.js';

const CHARACTERS: ReadonlySet<string> = new Set(['char', 'wchar_t', 'char8_t', 'char16_t', 'char32_t']);
const MOST_UNITS = 2 ** 29 - 24;
const POINTS_AT_ONCE = 4096;

/** The size of a character type, or `undefined` for any other. `uint8` and `sint8` are numbers, not text. */
export function textUnitOf(type: CType): number | undefined {
  const native = nativeOf(type);
  return native.kind === 'integer' && CHARACTERS.has(native.keyword) ? native.size : undefined;
}

/** Refuses text that C would see cut short or changed. UTF-16 carries an unpaired surrogate as it is. */
export function checkText(text: string, unit: number): void {
  if (text.includes('\0')) {
    const advice = 'where C would end it. Pass bytes to include one';
    throw new Fault('INVALID_STRING', `the string has a NUL character at index ${text.indexOf('\0')}, ${advice}`);
  }
  if (unit !== 2 && !text.isWellFormed()) {
    const index = text.search(/\p{Surrogate}/u);
    throw new Fault('INVALID_STRING', `the string has an unpaired surrogate at index ${index}, which is no character`);
  }
}

/** Enough bytes for the text without its terminator. Only for long UTF-8 is it worth counting them. */
export function roomFor(text: string, unit: number): number {
  return unit > 1 ? text.length * unit : text.length <= 256 && !DEBUG ? text.length * 3 : Buffer.byteLength(text);
}

/** Writes the text without a terminator, and returns how many bytes it took. */
export function encodeText(text: string, unit: number, bytes: Buffer, at: number): number {
  if (unit < 4) return bytes.write(text, at, unit === 1 ? 'utf8' : 'utf16le');
  let end = at;
  for (let index = 0; index < text.length; index++) {
    const point = text.codePointAt(index) as number;
    if (point > 0xffff) index++;
    end = bytes.writeUInt32LE(point, end);
  }
  return end - at;
}

/** What is not valid UTF-8 or UTF-32 becomes U+FFFD. */
export function decodeText(bytes: Buffer, unit: number): string {
  if (unit < 4) return bytes.toString(unit === 1 ? 'utf8' : 'utf16le');
  let text = '';
  for (let start = 0; start < bytes.length; start += POINTS_AT_ONCE * 4) {
    const points: number[] = [];
    for (let at = start; at < Math.min(bytes.length, start + POINTS_AT_ONCE * 4); at += 4) {
      const point = bytes.readUInt32LE(at);
      points.push(point > 0x10ffff || (point >= 0xd800 && point < 0xe000) ? 0xfffd : point);
    }
    text += String.fromCodePoint(...points);
  }
  return text;
}

const tooLong = (): Fault => new Fault('LIMIT', 'the text is longer than a JavaScript string can be');

/** Exactly `count` units, NULs and all. */
export function readUnits(address: number, block: Block, unit: number, count: number): string {
  block.checkRange(address, count * unit);
  if (count > MOST_UNITS) throw tooLong();
  const memory = memoryAt(address);
  return decodeText(memory.copyOut(address - memory.origin, count * unit), unit);
}

/** The text up to the first NUL, the end of the block or `limit` units, whichever comes first. */
export function readText(address: number, block: Block, unit: number, limit = Number.POSITIVE_INFINITY): string {
  const most = Math.min(limit, Math.floor((block.end - address) / unit));
  if (!block.live || address < LOWEST_ADDRESS || address < block.start || most < 0) block.checkRange(address, unit);
  if (unit > 1 || limit !== Number.POSITIVE_INFINITY || block.bounded) {
    const count = kernel.measure(address, unit, most);
    if (unit > 1 || count === most) return count === 0 ? '' : readUnits(address, block, unit, count);
  }
  return readTerminated(address | 0, (address / 2 ** 32) | 0);
}

const { readText: readMailedText } = kernel;

/** UTF-8 text that is known to end in a NUL. */
function readTerminated(low: number, high: number): string {
  sharedWords[SHARED.mailbox / 4] = low;
  sharedWords[SHARED.mailbox / 4 + 1] = high;
  const text = readMailedText();
  if (text === undefined) throw tooLong();
  return text;
}

/** The same as `readText` of UTF-8 in foreign memory, in few enough steps for a hot call. */
export function readForeignText(low: number, high: number): string {
  const plausible = high > 0 ? high < ADDRESS_LIMIT / 2 ** 32 : high === 0 && low >>> 0 >= LOWEST_ADDRESS;
  return plausible ? readTerminated(low, high) : readText(joinAddress(low, high), FOREIGN, 1);
}
