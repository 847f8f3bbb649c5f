/** Open variadic calls: each argument of the tail gets a type from its value, and each list of types its own shape. */
import { codeOf } from '../marshal/code-pointers.js';
import { asTypedArray } from '../memory/buffers.js';
import { mismatch } from '../memory/fault.js';
import { LiveView } from '../memory/live-view.js';
import { Pointer } from '../memory/pointer.js';
import { toType } from '../signature/registry.js';
import { makeType } from '../types/construct.js';
import type { CType } from '../types/model.js';
import { PRIMITIVES, VOID_POINTER } from '../types/primitives.js';
import { requireComplete, settle } from '../types/validate.js';
import { Shape } from './shape.js';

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
  const isPointer = value === null || value instanceof Pointer || value instanceof LiveView;
  if (isPointer || codeOf(value) !== undefined || asTypedArray(value) !== undefined) return VOID_POINTER;
  throw mismatch('a string, number, bigint, Pointer, buffer, null or typed(type, value)', value);
}

const REMEMBERED_SHAPES = 1024;

interface Branch {
  shape?: Shape;
  next?: WeakMap<CType, Branch>;
}

/** The shapes that one open variadic function has been called with. */
export class Tails {
  readonly #fixed: Shape;
  #root: Branch;
  #count = 0;

  constructor(fixed: Shape) {
    this.#fixed = fixed;
    this.#root = { shape: fixed };
  }

  shapeFor(tail: readonly CType[]): Shape {
    if (this.#count > REMEMBERED_SHAPES) [this.#root, this.#count] = [{}, 0];
    let branch = this.#root;
    for (const type of tail) {
      branch.next ??= new WeakMap();
      let next = branch.next.get(type);
      if (next === undefined) {
        next = {};
        branch.next.set(type, next);
        this.#count++;
      }
      branch = next;
    }
    branch.shape ??= this.#make(tail);
    return branch.shape;
  }

  #make(tail: readonly CType[]): Shape {
    const { type, abi } = this.#fixed;
    const parameters = [...type.parameters, ...tail.map((argument) => ({ name: undefined, type: argument }))];
    const { fixedCount, result } = type;
    return new Shape(settle(makeType({ kind: 'function', parameters, fixedCount, variadic: true, result })), abi);
  }
}
