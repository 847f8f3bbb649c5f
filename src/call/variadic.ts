/** Open variadic calls: each list of argument types gets its own shape. */
import { makeType } from '../types/construct.js';
import type { CType } from '../types/model.js';
import { settle } from '../types/validate.js';
import { Shape } from './shape.js';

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
