/** Encodings by name. Unicode's, Latin-1 and ASCII are built in, and the C library supplies the rest. */
import { decodeText, encodeText } from '../memory/strings.js';
import { HOST } from '../types/target.js';
import { toText } from './arguments.js';
import { type Encoding, malformed, unrepresentable } from './encoding.js';
import { openEncoding } from './iconv.js';

function checkWellFormed(text: string, name: string): void {
  if (!text.isWellFormed()) throw unrepresentable(text, text.search(/\p{Surrogate}/u), name);
}

const UTF8: Encoding = {
  unit: 'char',
  encode(text) {
    checkWellFormed(text, 'UTF-8');
    return Buffer.from(text);
  },
  decode(bytes) {
    const text = bytes.toString();
    // A replacement character marks a fault, unless the bytes spell one.
    let [index, offset] = [0, 0];
    for (let next = text.indexOf('\ufffd'); next >= 0; next = text.indexOf('\ufffd', next + 1)) {
      offset += Buffer.byteLength(text.slice(index, next));
      index = next;
      if (bytes.toString('hex', offset, offset + 3) !== 'efbfbd') throw malformed(offset, 'UTF-8');
    }
    return text;
  },
};

/** An encoding whose bytes are the first code points. */
function singleByte(name: string, beyond: RegExp): Encoding {
  return {
    unit: 'char',
    encode(text) {
      if (beyond.test(text)) throw unrepresentable(text, text.search(beyond), name);
      return Buffer.from(text, 'latin1');
    },
    decode(bytes) {
      const text = bytes.toString('latin1');
      if (beyond.test(text)) throw malformed(text.search(beyond), name);
      return text;
    },
  };
}

function utf16(bigEndian: boolean): Encoding {
  return {
    unit: 'char16_t',
    encode(text) {
      checkWellFormed(text, 'UTF-16');
      const bytes = Buffer.from(text, 'utf16le');
      return bigEndian ? bytes.swap16() : bytes;
    },
    decode(bytes) {
      if (bytes.length % 2 !== 0) throw malformed(bytes.length - 1, 'UTF-16');
      const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
      if (!text.isWellFormed()) throw malformed(2 * text.search(/\p{Surrogate}/u), 'UTF-16');
      return text;
    },
  };
}

function utf32(bigEndian: boolean): Encoding {
  return {
    unit: 'char32_t',
    encode(text) {
      checkWellFormed(text, 'UTF-32');
      const room = Buffer.allocUnsafe(4 * text.length);
      const bytes = room.subarray(0, encodeText(text, 4, room, 0));
      return bigEndian ? bytes.swap32() : bytes;
    },
    decode(given) {
      if (given.length % 4 !== 0) throw malformed(given.length - (given.length % 4), 'UTF-32');
      const bytes = bigEndian ? Buffer.from(given).swap32() : given;
      for (let offset = 0; offset < bytes.length; offset += 4) {
        const point = bytes.readUInt32LE(offset);
        if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) throw malformed(offset, 'UTF-32');
      }
      return decodeText(bytes, 4);
    },
  };
}

const LATIN1 = singleByte('Latin-1', /[\u0100-\uffff]/);
const ASCII = singleByte('ASCII', /[\u0080-\uffff]/);

/** By name in lower case, without `-` and `_`. With no byte order stated it is the machine's, and there is no mark. */
const BUILT_IN: ReadonlyMap<string, Encoding> = new Map([
  ['utf8', UTF8],
  ['latin1', LATIN1],
  ['iso88591', LATIN1],
  ['ascii', ASCII],
  ['usascii', ASCII],
  ['utf16', utf16(false)],
  ['utf16le', utf16(false)],
  ['utf16be', utf16(true)],
  ['utf32', utf32(false)],
  ['utf32le', utf32(false)],
  ['utf32be', utf32(true)],
  ['wchart', { ...(HOST.wcharSize === 2 ? utf16(false) : utf32(false)), unit: 'wchar_t' }],
]);

const opened = new Map<string, Encoding>();

export function encodingNamed(given: unknown): Encoding {
  const name = toText(given, 'encoding');
  const key = name.toLowerCase();
  let encoding = BUILT_IN.get(key.replace(/[-_]/g, '')) ?? opened.get(key);
  if (encoding === undefined) {
    encoding = openEncoding(name);
    opened.set(key, encoding);
  }
  return encoding;
}
