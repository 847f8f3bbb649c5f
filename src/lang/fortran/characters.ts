/** Fortran's strings: a length, no terminator, and blanks to fill. Kind 1 is UTF-8 here, and kind 4 UTF-32. */
import { Fault, mismatch } from '../../memory/fault.js';
import { decodeText } from '../../memory/strings.js';

function encode(text: unknown, kind: number): Buffer {
  if (typeof text !== 'string') throw mismatch('a string', text);
  if (/\p{Surrogate}/u.test(text)) throw new Fault('INVALID_STRING', 'the string has an unpaired surrogate');
  if (kind === 1) return Buffer.from(text);
  return Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0) as number).buffer);
}

export const lengthOf = (text: unknown, kind: number): number => encode(text, kind).length / kind;

export function blank(bytes: Buffer, kind: number): Buffer {
  return bytes.length === 0 ? bytes : bytes.fill(kind === 1 ? ' ' : ' \0\0\0');
}

/** Fills all of `bytes`. */
export function writeCharacters(bytes: Buffer, kind: number, text: unknown): Buffer {
  const encoded = encode(text, kind);
  if (encoded.length > bytes.length) {
    const length = `${encoded.length / kind} ${kind === 1 ? 'bytes' : 'characters'}`;
    throw new Fault('OUT_OF_RANGE', `the string has ${length}, and the declared length is ${bytes.length / kind}`);
  }
  blank(bytes, kind).set(encoded);
  return bytes;
}

/** Without its trailing blanks. */
export function readCharacters(bytes: Buffer, kind: number): string {
  let end = bytes.length;
  while (end > 0 && bytes.readUIntLE(end - kind, kind) === 32) end -= kind;
  return decodeText(bytes.subarray(0, end), kind);
}
