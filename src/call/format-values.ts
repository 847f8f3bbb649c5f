/** What a format's conversions ask of their values, beyond having the right type. Everything here throws `Fault`s. */
import { kernel } from '../kernel/addon.js';
import { Block } from '../memory/block.js';
import { asTypedArray } from '../memory/buffers.js';
import { Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { addressOf } from '../memory/pointer.js';
import { readText } from '../memory/strings.js';
import { pointsCompatibly } from '../types/compatible.js';
import { type CType, nativeOf, type PointerType } from '../types/model.js';
import type { Conversion } from './format.js';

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

/** Refuses a place that C could overrun. `input` is the text that is scanned, if the function is given one. */
export function checkRoom(value: unknown, conversion: Conversion, input: () => string | undefined): void {
  const { type, letter, limit, text } = conversion;
  const { size } = (type as PointerType).to;
  if (value === null || typeof value === 'string') throw mismatch('a Pointer, buffer or array to write to', value);
  const [address = 0, block] = locate(value) ?? [];
  if (!Array.isArray(value) && !block?.bounded) return;
  const room = block ? Math.floor((block.end - address) / size) : (value as unknown[]).length;
  let need = letter === 'c' || letter === 'C' ? (limit ?? 1) : 1;
  let advice = '';
  if (letter === 's' || letter === 'S' || letter === '[') {
    const scanned = limit === undefined ? input() : undefined;
    need += limit ?? (scanned === undefined ? Number.POSITIVE_INFINITY : longestMatch(scanned, conversion));
    if (limit === undefined && room > 1)
      advice = `. Give it a width, as in ${text.replace(/%(\d+\$)?/, (start) => start + (room - 1))}`;
  }
  if (need <= room) return;
  const amount = Number.isFinite(need) ? need * size : 'any number of';
  throw new Fault('OUT_OF_BOUNDS', `C may write ${amount} bytes, and there is room for ${room * size}${advice}`);
}
