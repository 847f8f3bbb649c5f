/** What a format's conversions ask of their values, beyond having the right type. Everything here throws `Fault`s. */
import { kernel } from '../kernel/addon.js';
import { Block } from '../memory/block.js';
import { asTypedArray, fitsType, isTypedArray } from '../memory/buffers.js';
import { Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { addressOf, Pointer } from '../memory/pointer.js';
import { readText } from '../memory/strings.js';
import { pointsCompatibly } from '../types/compatible.js';
import { type CType, nativeOf, type PointerType } from '../types/model.js';
import type { Conversion } from './format.js';

/** The most bytes that a locale takes for one Unicode character. */
export const LONGEST_CHARACTER = 4;

/** Whether an argument of the type `given` travels as one of `wanted` does, after C's promotions. */
export function passesAs(given: CType, wanted: CType): boolean {
  const type = nativeOf(given);
  if (wanted.kind === 'pointer') {
    if (type.kind === 'function') return wanted.to.kind === 'void';
    if (type.kind === 'array') return pointsCompatibly(type, wanted.to);
    return type.kind === 'pointer' && pointsCompatibly(type.to, wanted.to);
  }
  if (wanted.kind === 'float') return type.kind === 'float' && (type.size === 4 ? 8 : type.size) === wanted.size;
  return /integer|enum|bool/.test(type.kind) && Math.max(type.size, 4) === Math.max(wanted.size, 4);
}

/** A character may be a string, and a negative number prints unsigned as its bits do. Others are left to the codec. */
export function asUnsigned(value: unknown, { type, letter }: Conversion): unknown {
  if (typeof value === 'string') {
    const single = type.size === 1 ? /^\p{ASCII}$/u : /^.$/su;
    return /c/i.test(letter) && single.test(value) ? value.codePointAt(0) : value;
  }
  const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (!isInteger || (value as number) >= 0 || (value as number) < -(2 ** (type.size * 8 - 1))) return value;
  return type.size === 8 ? BigInt.asUintN(64, BigInt(value as number)) : Number(value) + 2 ** (type.size * 8);
}

function locate(value: unknown): [address: number, block: Block] | undefined {
  const pointer = pointerIn(value);
  pointer?.block.check();
  if (pointer !== undefined) return [addressOf(pointer), pointer.block];
  const array = asTypedArray(value);
  const block = array && Block.of(array);
  return block && [block.start, block];
}

/** Refuses memory of known size that ends before its text does, if C may read `limit` units. */
export function checkEnded(value: unknown, unit: number, limit = Number.POSITIVE_INFINITY): void {
  const [address = 0, block] = locate(value) ?? [];
  if (!block?.bounded) return;
  const room = Math.floor((block.end - address) / unit);
  if (room >= limit || (room > 0 && kernel.measure(address, unit, room) < room)) return;
  throw new Fault('OUT_OF_BOUNDS', `the text has no NUL in its ${room * unit} bytes, so C would read past them`);
}

export function textOf(value: unknown, unit: number): string | undefined {
  if (typeof value === 'string') return value;
  checkEnded(value, unit);
  const place = locate(value);
  return place && readText(...place, unit);
}

/** The most bytes in a row of `input` that a `%s` or `%[` could match, or more than that. */
function longestMatch(input: string, { text, letter }: Conversion): number {
  const set = letter === '[' ? text.slice(text.indexOf('[') + 1, -1) : '^ \t\n\v\f\r';
  // Libraries differ on what a dash means, unless it makes a plain range.
  const plain = /^(?:0-9|[aA]-[fz]|A-[FZ]|[^-\x80-\uffff])*$/.test(set);
  const runs = plain ? (input.match(new RegExp(`[${set.replace(/[\\\]]/g, '\\$&')}]+`, 'g')) ?? []) : [input];
  return (runs as string[]).reduce((most, run) => Math.max(most, Buffer.byteLength(run)), 0);
}

/** The most units that C writes for a conversion. `encodes` if it turns wide characters into bytes. */
function mostWritten(conversion: Conversion, input: () => string | undefined, encodes: boolean): number {
  const { letter, limit } = conversion;
  if (!'cCsS['.includes(letter)) return 1;
  const isString = letter !== 'c' && letter !== 'C';
  const count = limit ?? (isString ? Number.POSITIVE_INFINITY : 1);
  // glibc ends a string that it has encoded with two NULs.
  const end = isString ? (encodes ? 2 : 1) : 0;
  if (!encodes && Number.isFinite(count)) return count + end;
  const scanned = input();
  const each = encodes && (scanned === undefined || /\P{ASCII}/u.test(scanned)) ? LONGEST_CHARACTER : 1;
  const matched = isString && scanned !== undefined ? longestMatch(scanned, conversion) : Number.POSITIVE_INFINITY;
  return Math.min(count * each, matched) + end;
}

function pointsElsewhere(value: unknown, wanted: CType): boolean {
  const pointer = pointerIn(value);
  if (pointer !== undefined) return !pointsCompatibly(pointer.pointee.type, wanted);
  return isTypedArray(value) && !fitsType(value, wanted);
}

/** The call whose place is checked. */
export interface Writer {
  /** The type that the place is passed as, which `typed` may have stated. */
  readonly passed: CType;
  readonly isWide: boolean;
  /** The text that is scanned, if the function is given one. */
  input(): string | undefined;
}

/** Refuses a place that C could overrun. */
export function checkRoom(value: unknown, conversion: Conversion, { passed, isWide, input }: Writer): void {
  const { type, letter, limit, text } = conversion;
  const { size } = (type as PointerType).to;
  if (value === null || typeof value === 'string') throw mismatch('a Pointer, buffer or array to write to', value);
  const [address = 0, block] = locate(value) ?? [];
  if (address === 0 && value instanceof Pointer) throw new Fault('NULL_POINTER', 'C would write to a null Pointer');
  if (!Array.isArray(value) && !block?.bounded) return;
  const room = block ? block.end - address : (value as unknown[]).length * size;
  const encodes = isWide && size === 1;
  const need = mostWritten(conversion, input, encodes) * size;
  if (need <= room) return;
  // The wrong type is the cause of the wrong size.
  if (passed.kind === 'pointer' && pointsElsewhere(value, passed.to))
    throw mismatch(`a Pointer to ${passed.to}, a fitting buffer or an array`, value);
  const width = Math.floor(encodes ? (room - 2) / LONGEST_CHARACTER : room / size - 1);
  const advice =
    /[s[]/i.test(letter) && limit === undefined && width > 0
      ? `. Give it a width, as in ${text.replace(/%(\d+\$)?/, (start) => start + width)}`
      : '';
  const amount = Number.isFinite(need) ? need : 'any number of';
  throw new Fault('OUT_OF_BOUNDS', `C may write ${amount} bytes, and there is room for ${room}${advice}`);
}
