/** Values as gdb prints them, with its default limits. */
import type { Enum, Type } from '../../c/types.js';
import { registerType } from '../lower/shapes.js';
import { ORIGIN } from '../machine.js';
import { type Contents, decode, unsignedIn } from './bytes.js';
import { elementOf, lengthOf, membersOf } from './parts.js';
import { typeText } from './type-text.js';

/** What a value needs of its instance. */
export interface Surroundings {
  /** Without the identity that it has in a checked build. */
  plain(pointer: bigint): bigint;
  symbolAt(pointer: bigint): string | undefined;
  /** Up to `most` bytes, as far as memory goes. */
  peek(pointer: bigint, most: number): Uint8Array;
}

export const LETTERS = ['x', 'z', 'o', 't', 'd', 'u', 'c', 'a', 'f', 's'];

const MOST_ELEMENTS = 200;
/** A longer run is shown once, with a count, and costs this many elements. */
const LONGEST_RUN = 10;
const DEEPEST = 20;
/** Unions can have any number of members in few bytes. */
const MOST_PARTS = 20_000;

const ESCAPES: Record<number, string> = { 7: 'a', 8: 'b', 9: 't', 10: 'n', 11: 'v', 12: 'f', 13: 'r', 92: '\\' };

export function format(contents: Contents, around: Surroundings, letter: string | undefined, isTop: boolean): string {
  const { type } = contents;
  const text = new Printer(around, letter === 's' ? undefined : letter).value(contents, 0);
  if (!isTop || type.kind !== 'pointer' || letter !== undefined) return text;
  const spelt = typeText(type);
  return /^(?:const )?char \*$/.test(spelt) ? text : `(${spelt}) ${text}`;
}

function isCharacter(type: Type): boolean {
  return type.kind === 'integer' && type.size === 1 && type.name !== 'bool';
}

function escaped(byte: number, quote: string): string {
  const plain = String.fromCharCode(byte);
  if (plain === quote || byte in ESCAPES) return `\\${ESCAPES[byte] ?? plain}`;
  return byte >= 32 && byte < 127 ? plain : `\\${byte.toString(8).padStart(3, '0')}`;
}

function character(value: bigint): string {
  return `'${escaped(Number(BigInt.asUintN(8, value)), "'")}'`;
}

/** UTF-8 is shown as it is, where it is whole. */
function quoted(bytes: Uint8Array): string {
  const spelt = (run: string) => [...run].map((each) => escaped(each.charCodeAt(0), '"')).join('');
  const text = Buffer.from(bytes)
    .toString('latin1')
    .replace(/[\xc2-\xf4][\x80-\xbf]{1,3}|[\s\S]/g, (run) => {
      const decoded = Buffer.from(run, 'latin1').toString();
      return run.length > 1 && /^[^\p{C}\ufffd]$/u.test(decoded) ? decoded : spelt(run);
    });
  return `"${text}"`;
}

function stringOf(bytes: Uint8Array, isCut: boolean): string {
  const pieces: string[] = [];
  let [start, next, cost] = [0, 0, 0];
  const flush = () => start < next && pieces.push(quoted(bytes.subarray(start, next)));
  while (next < bytes.length && cost < MOST_ELEMENTS) {
    let run = 1;
    while (bytes[next + run] === bytes[next]) run++;
    if (run > LONGEST_RUN) {
      flush();
      pieces.push(`${character(BigInt(bytes[next] as number))} <repeats ${run} times>`);
      start = next + run;
    }
    next += run;
    cost += run;
  }
  flush();
  return (pieces.join(', ') || '""') + (isCut || next < bytes.length ? '...' : '');
}

/** As `%.9g` or `%.17g`. */
function real(value: number, size: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const digits = size === 4 ? 9 : 17;
  const [mantissa, power] = value.toExponential(digits - 1).split('e') as [string, string];
  const trimmed = (text: string) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);
  if (Number(power) >= -4 && Number(power) < digits) return trimmed(value.toFixed(digits - 1 - Number(power)));
  return `${trimmed(mantissa)}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

/** If the constants are all single bits, any other value is shown as a set of them. */
function enumerated({ tag: { enumerators } }: Enum, value: bigint): string {
  const exact = enumerators.find((own) => own.value === value);
  if (exact !== undefined) return exact.name.text;
  if (value <= 0n || enumerators.some((own) => own.value < 0n || (own.value & (own.value - 1n)) !== 0n))
    return `${value}`;
  const names: string[] = [];
  let rest = value;
  for (const own of enumerators) {
    if ((own.value & rest) !== 0n) names.push(own.name.text);
    rest &= ~own.value;
  }
  return `(${[...names, ...(rest === 0n ? [] : [`unknown: 0x${rest.toString(16)}`])].join(' | ')})`;
}

class Printer {
  private readonly around: Surroundings;
  private readonly letter: string | undefined;
  private parts = 0;

  constructor(around: Surroundings, letter: string | undefined) {
    this.around = around;
    this.letter = letter;
  }

  value(contents: Contents, depth: number): string {
    const { type, address = 0n } = contents;
    this.parts++;
    switch (type.kind) {
      case 'void':
        return 'void';
      case 'function':
        return `{${typeText(type)}} ${this.address(address)}`;
      case 'record':
      case 'array':
      case 'vector':
        if (depth >= DEEPEST || this.parts > MOST_PARTS) return '{...}';
        return type.kind === 'record' ? this.record(contents, depth) : this.array(contents, type.element, depth);
      default:
        return this.scalar(contents);
    }
  }

  private record(contents: Contents, depth: number): string {
    if (contents.type.kind === 'record' && contents.type.tag.body === undefined) return '<incomplete type>';
    const members = membersOf(contents).map(([name, part]) => `${name && `${name} = `}${this.value(part, depth + 1)}`);
    return `{${members.join(', ') || '<No data fields>'}}`;
  }

  private array(whole: Contents, element: Type, depth: number): string {
    const { bytes, address } = whole;
    const length = lengthOf(whole);
    if (length === 0) return address === undefined ? '{}' : this.pointer(address, element);
    if (isCharacter(element) && this.letter === undefined && whole.type.kind === 'array') {
      return stringOf(bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes, false);
    }
    const stride = bytes.length / length;
    const shown: string[] = [];
    let next = 0;
    for (let cost = 0; next < length && cost < MOST_ELEMENTS; ) {
      let end = (next + 1) * stride;
      while (end < bytes.length && bytes[end] === bytes[end - stride]) end++;
      const run = stride === 0 ? length : Math.floor(end / stride) - next;
      const text = this.value(elementOf(whole, next), depth + 1);
      shown.push(run > LONGEST_RUN ? `${text} <repeats ${run} times>` : text);
      next += run > LONGEST_RUN ? run : 1;
      cost += run > LONGEST_RUN ? LONGEST_RUN : 1;
    }
    return `{${shown.join(', ')}${next < length ? '...' : ''}}`;
  }

  private scalar({ type, bytes }: Contents): string {
    if (type.kind === 'floating' && registerType(type) === undefined)
      return `<bits 0x${unsignedIn(bytes).toString(16)}>`;
    const constant = decode(type, bytes);
    if (constant.kind === 'complex') {
      return `${real(constant.real.value, bytes.length / 2)} + ${real(constant.imaginary.value, bytes.length / 2)}i`;
    }
    const { value } = constant as { value: number | bigint };
    const { letter } = this;
    if (typeof value === 'number') {
      if (letter === undefined || letter === 'f' || !Number.isFinite(value)) return real(value, bytes.length);
      return this.lettered(BigInt(Math.trunc(value)), bytes.length, type);
    }
    if (letter !== undefined)
      return this.lettered(type.kind === 'pointer' ? this.around.plain(value) : value, bytes.length, type);
    if (type.kind === 'pointer') return this.pointer(value, type.to);
    if (type.kind === 'enum') return enumerated(type, value);
    if (type.kind === 'integer' && type.name === 'bool' && value < 2n) return String(value === 1n);
    return isCharacter(type) ? `${value} ${character(value)}` : `${value}`;
  }

  private lettered(value: bigint, size: number, type: Type): string {
    const unsigned = BigInt.asUintN(size * 8, value);
    switch (this.letter) {
      case 'x':
        return `0x${unsigned.toString(16)}`;
      case 'z':
        return `0x${unsigned.toString(16).padStart(size * 2, '0')}`;
      case 'o':
        return unsigned === 0n ? '0' : `0${unsigned.toString(8)}`;
      case 't':
        return unsigned.toString(2);
      case 'd':
        return `${BigInt.asIntN(size * 8, value)}`;
      case 'u':
        return `${unsigned}`;
      case 'c':
        return `${type.kind === 'integer' && !type.signed ? BigInt.asUintN(8, value) : BigInt.asIntN(8, value)} ${character(value)}`;
      case 'a':
        return this.address(unsigned);
      default:
        return `${value}`;
    }
  }

  private address(pointer: bigint): string {
    const symbol = this.around.symbolAt(pointer);
    return `0x${this.around.plain(pointer).toString(16)}${symbol === undefined ? '' : ` <${symbol}>`}`;
  }

  private pointer(pointer: bigint, to: Type): string {
    const plain = `0x${this.around.plain(pointer).toString(16)}`;
    const bytes = this.around.peek(pointer, MOST_ELEMENTS + 1);
    // A small number is the place of a function, which a pointer to data does not mean.
    const address = pointer >= ORIGIN || to.kind === 'function' ? this.address(pointer) : plain;
    if (!isCharacter(to) || plain === '0x0') return address;
    if (bytes.length === 0) return `${address} <error: Cannot access memory at address ${plain}>`;
    const end = bytes.indexOf(0);
    return `${address} ${stringOf(bytes.subarray(0, end < 0 ? MOST_ELEMENTS : end), end < 0)}`;
  }
}
