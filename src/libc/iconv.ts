/** Encodings that the C library's `iconv` converts, to and from the UTF-16 of JavaScript's strings. */
import { Fault } from '../memory/fault.js';
import type { Pointer } from '../memory/pointer.js';
import { describe } from '../support/describe.js';
import { type Encoding, malformed, unrepresentable } from './encoding.js';
import { errnoError, errnoName } from './errno.js';
import { c, WINDOWS } from './functions.js';

/** To `iconv_open`, an empty name is the locale's encoding, and `//` starts options that lose text. */
const NAME = /^[a-z\d][\w.:-]{0,63}$/i;
/** glibc drops these without a word where an encoding lacks them. */
const TAG_CHARACTER = /[\u{e0000}-\u{e007f}]/u;

const unknown = (name: string): Fault =>
  new Fault('UNSUPPORTED', `the C library has no encoding named by ${describe(name)}. 'iconv -l' lists those it has`);

function open(to: string, from: string, name: string): Pointer {
  const { value, errno } = c.iconv_open(to, from);
  if (value.address !== BigInt.asUintN(64, -1n)) return value;
  throw errnoName(errno) === 'EINVAL' ? unknown(name) : errnoError(errno, 'iconv_open');
}

interface Conversion {
  readonly output: Buffer;
  /** The offset of the input that could not be converted. */
  readonly stop?: number;
  /** Whether something was replaced, as musl does where glibc stops. */
  readonly lossy?: boolean;
}

/** Starts over when the output is full, so that no shift state or count of replacements spans two calls. */
function convert(descriptor: Pointer, input: Buffer): Conversion {
  for (let size = 2 * input.length + 16; ; size *= 2) {
    const output = Buffer.allocUnsafe(size);
    const unread: [number] = [input.length];
    const room: [number] = [size];
    c.iconv(descriptor, null, null, null, null);
    const body = c.iconv(descriptor, [input], unread, [output], room);
    const last = body.value < 0 ? body : c.iconv(descriptor, null, null, [output.subarray(size - room[0])], room);
    if (last.value >= 0) return { output: output.subarray(0, size - room[0]), lossy: body.value > 0 };
    if (errnoName(last.errno) !== 'E2BIG') return { output, stop: input.length - unread[0] };
  }
}

/** Its descriptors stay open, for as long as the encoding is remembered. */
export function openEncoding(name: string): Encoding {
  if (WINDOWS) {
    const known = 'It has only UTF-8, UTF-16, UTF-32, Latin-1, ASCII and wchar_t';
    throw new Fault('UNSUPPORTED', `Windows has no iconv, and so no encoding named by ${describe(name)}. ${known}`);
  }
  if (!NAME.test(name)) throw unknown(name);
  const encoder = open(name, 'UTF-16LE', name);
  const decoder = open('UTF-16LE', name, name);

  function decode(bytes: Buffer): string {
    const { output, stop } = convert(decoder, bytes);
    if (stop !== undefined) throw malformed(stop, name);
    return output.toString('utf16le');
  }

  function encode(text: string): Buffer {
    const { output, stop, lossy } = convert(encoder, Buffer.from(text, 'utf16le'));
    if (stop !== undefined) throw unrepresentable(text, stop / 2, name);
    if (!lossy && !TAG_CHARACTER.test(text)) return output;
    const kept = decode(output);
    if (kept === text) return output;
    let index = 0;
    while (kept[index] === text[index]) index++;
    throw unrepresentable(text, index, name);
  }

  // The difference leaves out any byte order mark or escape sequence.
  const sizeOf = (text: string): number => convert(encoder, Buffer.from(text, 'utf16le')).output.length;
  const hasSpace = convert(encoder, Buffer.from(' ', 'utf16le')).stop === undefined;
  const size = hasSpace ? sizeOf('  ') - sizeOf(' ') : 1;
  return { unit: size === 4 ? 'char32_t' : size === 2 ? 'char16_t' : 'char', encode, decode };
}
