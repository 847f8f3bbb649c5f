/** Source files: reading them in the forms that editors save, and finding lines in them. */
import { failure } from '../support/errors.js';
import { MAX_FILE_BYTES } from './limits.js';
import type { Inclusion, Source } from './token.js';

// To import these would cost milliseconds.
const { isAscii, isUtf8 } = process.getBuiltinModule('node:buffer');
const { closeSync, constants, existsSync, fstatSync, openSync, readFileSync } = process.getBuiltinModule('node:fs');

/** From `#line`: the line that begins at `offset` has this number, in a file of this name. */
interface LineMark {
  readonly offset: number;
  readonly line: number;
  readonly file: string;
}

export class SourceFile implements Source {
  readonly path: string;
  readonly text: string;
  readonly origin: Source['origin'];
  readonly comments: number[] = [];
  readonly inclusion: Inclusion | undefined;
  readonly marks: LineMark[] = [];

  constructor(path: string, text: string, origin: Source['origin'], inclusion?: Inclusion) {
    this.path = path;
    this.text = text;
    this.origin = origin;
    this.inclusion = inclusion;
  }
}

/** `undefined` if there is no such file. A folder is none, as a search for a header must pass over it. */
export function readBytes(path: string): Uint8Array | undefined {
  if (!existsSync(path)) return undefined;
  let descriptor: number | undefined;
  try {
    // Opening a pipe that nothing writes to would otherwise wait for ever.
    descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    const status = fstatSync(descriptor);
    if (status.isDirectory()) return undefined;
    if (!status.isFile() && path !== '/dev/null') throw failure('SYNTAX', `${path} is a device or a pipe, not a file`);
    checkSize(status.size, path);
    return readFileSync(descriptor);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (code.startsWith('ERR_FERRULE_')) throw error;
    if (code === 'EISDIR') return undefined;
    throw failure('FILE_NOT_FOUND', `cannot read ${path}: ${/^\w+: ([^,]+)/.exec(message)?.[1] ?? message}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function checkSize(size: number, path: string): void {
  if (size > MAX_FILE_BYTES) throw failure('LIMIT', `${path} is larger than the limit of ${MAX_FILE_BYTES >> 20} MiB`);
}

/** The text of a file, with LF line ends and without a byte order mark or a final Ctrl-Z. */
export function decodeSource(content: string | Uint8Array, path: string): string {
  checkSize(content.length, path);
  let text = typeof content === 'string' ? content : decodeBytes(content);
  if (text === undefined || text.includes('\0')) throw failure('SYNTAX', `${path} is a binary file, not C source`);
  if (text.charCodeAt(0) === 0xfeff) text = text.slice(1);
  if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  let end = text.length;
  while (end > 0 && text[end - 1] === '\n') end--;
  if (text[end - 1] !== '\x1a') return text;
  while (text[end - 1] === '\x1a') end--;
  return text.slice(0, end);
}

function decodeBytes(content: Uint8Array): string | undefined {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const start = bytes.length >= 4 ? bytes.readUInt32BE(0) : 0;
  if (start === 0xfffe0000 || start === 0xfeff) return decodeUtf32(bytes, start === 0xfeff);
  const order = utf16Order(bytes);
  if (order) {
    if (bytes.length % 2 !== 0) return undefined;
    return (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  }
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes) ? bytes.toString('utf8') : decodeLegacy(bytes);
}

/** With no byte order mark, UTF-16 is evident from the zero half of each ASCII character. */
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const sample = bytes.subarray(0, 4096);
  if (sample.indexOf(0) < 0) return undefined;
  let even = 0;
  let odd = 0;
  for (let index = 0; index + 1 < sample.length; index += 2) {
    if (sample[index] === 0) even++;
    if (sample[index + 1] === 0) odd++;
  }
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) * 8 > Math.max(even, odd)) return undefined;
  return odd > even ? 'little' : 'big';
}

function decodeUtf32(bytes: Buffer, bigEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const characters: string[] = [];
  for (let index = 0; index < bytes.length; index += 4) {
    const code = bigEndian ? bytes.readUInt32BE(index) : bytes.readUInt32LE(index);
    if (code > 0x10ffff) return undefined;
    characters.push(String.fromCodePoint(code));
  }
  return characters.join('');
}

/** What Windows-1252 has at 0x80 to 0x9f, where Latin-1 has only control characters. */
const WINDOWS_1252 =
  '\u20ac\x81\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\x8d\u017d\x8f' +
  '\x90\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\x9d\u017e\u0178';

/** Line by line, since one Latin-1 comment in a UTF-8 file must not spoil the file's strings. */
function decodeLegacy(bytes: Buffer): string {
  let offset = 0;
  const lines = bytes.toString('latin1').split('\n');
  const decoded = lines.map((line) => {
    const start = offset;
    offset += line.length + 1;
    if (!/[\x80-\xff]/.test(line)) return line;
    const own = bytes.subarray(start, offset - 1);
    if (isUtf8(own)) return own.toString('utf8');
    return line.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  });
  return decoded.join('\n').replace(/^\xef\xbb\xbf/, '');
}

const lineStarts = new WeakMap<Source, number[]>();

/** The line that holds `offset`, counted from 1 whatever `#line` says, and the offset at which it starts. */
export function lineAt(source: Source, offset: number): { line: number; start: number } {
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = [0];
    const { text } = source;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
    lineStarts.set(source, starts);
  }
  const known = starts;
  const line = countWhile(known.length, (index) => (known[index] as number) <= offset);
  return { line, start: known[line - 1] ?? 0 };
}

/** The last `#line` before `offset`. */
export function markAt(source: Source, offset: number): LineMark | undefined {
  if (!(source instanceof SourceFile)) return undefined;
  const { marks } = source;
  return marks[countWhile(marks.length, (index) => (marks[index] as LineMark).offset <= offset) - 1];
}

/** A binary search for the first index at which `holds` is false. */
function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
