/** The types of variadic arguments: stated with `typed`, or else told from the value. */
import { asTypedArray } from '../memory/buffers.js';
import { mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { toType } from '../signature/registry.js';
import type { CType } from '../types/model.js';
import { PRIMITIVES, VOID_POINTER } from '../types/primitives.js';
import { requireComplete } from '../types/validate.js';
import { codeOf } from './code-pointers.js';

export class Typed {
  readonly type: CType;
  readonly value: unknown;

  constructor(type: CType, value: unknown) {
    this.type = type;
    this.value = value;
  }

  get [Symbol.toStringTag](): string {
    return 'typed() value, which only an open variadic tail takes';
  }
}

export function typed(given: unknown, value: unknown): Typed {
  const type = toType(given);
  requireComplete(type, 'an argument');
  return new Typed(type, value);
}

export function typeOfArgument(value: unknown): CType {
  if (typeof value === 'string') return PRIMITIVES.string;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? PRIMITIVES.int64 : PRIMITIVES.double;
  if (typeof value === 'bigint') return value < 0n ? PRIMITIVES.int64 : PRIMITIVES.uint64;
  if (value instanceof Typed) return value.type;
  const isPointer = value === null || pointerIn(value) !== undefined;
  if (isPointer || codeOf(value) !== undefined || asTypedArray(value) !== undefined) return VOID_POINTER;
  throw mismatch('a string, number, bigint, Pointer, buffer, null or typed(type, value)', value);
}
