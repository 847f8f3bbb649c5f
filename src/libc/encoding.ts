/** What every encoding offers. Both directions are strict, and neither knows of terminators. */
import { Fault } from '../memory/fault.js';

export interface Encoding {
  /** The C type of a code unit, which is also the size of the terminator. */
  readonly unit: 'char' | 'char16_t' | 'char32_t' | 'wchar_t';
  encode(text: string): Buffer;
  decode(bytes: Buffer): string;
}

export function unrepresentable(text: string, index: number, encoding: string): Fault {
  const point = (text.codePointAt(index) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return new Fault('INVALID_STRING', `${encoding} cannot represent U+${point}, at index ${index} of the string`);
}

export function malformed(offset: number, encoding: string): Fault {
  return new Fault('INVALID_STRING', `the bytes at offset ${offset} are not valid ${encoding}`);
}
