/** Character constants and string literals (C11 6.4.4.4 and 6.4.5). The execution character set is Unicode. */
import { isUtf8 } from 'node:buffer';
import type { Target } from '../types/target.js';
import { arrayOf, type BasicTypes } from './basic-types.js';
import { errorAt } from './diagnostics.js';
import type { Token } from './token.js';
import type { IntegerNode, StringLiteral, StringNode } from './tree.js';
import type { Integer } from './types.js';

export interface LiteralContext {
  readonly target: Target;
  readonly types: BasicTypes;
  warn(at: Token, message: string): void;
}

const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]*)|(u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8})|(.))/suy;
const SIMPLE_ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };

function prefixOf({ text, kind }: Token): string {
  return text.slice(0, text.indexOf(kind === 'string' ? '"' : "'"));
}

function elementFor(types: BasicTypes, prefix: string): Integer {
  return prefix === 'L' ? types.wchar : prefix === 'u' ? types.char16 : prefix === 'U' ? types.char32 : types.char;
}

function encode(point: number, size: number, units: number[]): void {
  if (point < 0x80 || size === 4 || (size === 2 && point < 0x10000)) units.push(point);
  else if (size === 2) units.push(0xd7c0 + (point >> 10), 0xdc00 + (point & 0x3ff));
  else {
    const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    units.push(((0xff80 >> following) & 0xff) | (point >> (6 * following)));
    for (let i = following - 1; i >= 0; i--) units.push(0x80 | ((point >> (6 * i)) & 0x3f));
  }
}

function universalCharacter(token: Token, name: string): number {
  if (name.length < (name[0] === 'u' ? 5 : 9)) throw errorAt(token, `'\\${name}' has too few digits`);
  const point = Number.parseInt(name.slice(1), 16);
  const basic = point < 0xa0 && !'$@`'.includes(String.fromCharCode(point));
  if (basic || point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) {
    throw errorAt(token, `'\\${name}' is not a valid universal character`);
  }
  return point;
}

/** Adds what stands between a token's quotes to `units`, each of which has `size` bytes. */
function decode(context: LiteralContext, token: Token, size: number, units: number[]): void {
  const { text } = token;
  for (let at = prefixOf(token).length + 1; at < text.length - 1; ) {
    const point = text.codePointAt(at) as number;
    if (point !== 0x5c) {
      encode(point, size, units);
      at += point > 0xffff ? 2 : 1;
      continue;
    }
    ESCAPE.lastIndex = at;
    const [whole, octal, hex, universal, other] = ESCAPE.exec(text) as RegExpExecArray;
    at += whole.length;
    if (universal !== undefined) encode(universalCharacter(token, universal), size, units);
    else if (other !== undefined) {
      const simple = SIMPLE_ESCAPES[other];
      if (simple === undefined && !'\\\'"?([{%'.includes(other)) context.warn(token, `'${whole}' is no known escape`);
      encode(simple ?? (other.codePointAt(0) as number), size, units);
    } else {
      if (hex === '') throw errorAt(token, "'\\x' needs a hexadecimal digit after it");
      const value = hex === undefined ? Number.parseInt(octal as string, 8) : Number.parseInt(hex.slice(-12), 16);
      if (value >= 256 ** size) context.warn(token, `'${whole.slice(0, 60)}' is out of range`);
      units.push(value % 256 ** size);
    }
  }
}

export function characterOf(context: LiteralContext, token: Token): IntegerNode {
  const { types } = context;
  const prefix = prefixOf(token);
  const element = prefix === 'u8' ? types.unsignedChar : elementFor(types, prefix);
  const units: number[] = [];
  decode(context, token, element.size, units);
  if (units.length === 0) throw errorAt(token, 'A character constant cannot be empty');
  if (units.length > 1 && prefix === 'u8') throw errorAt(token, 'A u8 character constant must be one byte');
  if (units.length > (prefix === '' ? 4 : 1)) context.warn(token, 'This character constant is too long for its type');
  else if (units.length > 1) context.warn(token, 'This character constant has more than one character');

  let value = units[units.length - 1] as number;
  if (prefix === '' && units.length > 1) value = units.reduce((packed, unit) => (packed << 8) | unit, 0);
  else if (element.signed) value = (value << (32 - 8 * element.size)) >> (32 - 8 * element.size);
  const type = prefix === '' ? types.int : element;
  return { kind: 'integer', type, token, value: BigInt(value), enumerator: undefined };
}

/** Adjacent literals, joined. One prefix among them applies to all. */
export function stringOf(context: LiteralContext, tokens: readonly Token[]): StringNode {
  let prefix = '';
  for (const token of tokens) {
    const own = prefixOf(token);
    if (own !== '' && prefix !== '' && own !== prefix) {
      throw errorAt(token, `A string with the prefix '${own}' cannot be joined to one with '${prefix}'`);
    }
    prefix ||= own;
  }
  const element = elementFor(context.types, prefix);
  const decoded: number[] = [];
  for (const token of tokens) decode(context, token, element.size, decoded);
  const Units = element.size === 1 ? Uint8Array : element.size === 2 ? Uint16Array : Uint32Array;
  return stringNode(tokens[0] as Token, { element, units: new Units(decoded) });
}

export function stringNode(token: Token, literal: StringLiteral): StringNode {
  return { kind: 'string', type: arrayOf(literal.element, literal.units.length + 1), token, literal };
}

/** `undefined` if its units are not valid UTF-8, UTF-16 or UTF-32. */
export function textOf({ units }: StringLiteral): string | undefined {
  if (units instanceof Uint8Array) return isUtf8(units) ? Buffer.from(units).toString() : undefined;
  let text = '';
  for (const unit of units) {
    if (units instanceof Uint32Array && (unit > 0x10ffff || (unit >= 0xd800 && unit < 0xe000))) return undefined;
    text += String.fromCodePoint(unit);
  }
  return text.isWellFormed() ? text : undefined;
}
