/**
 * Makes type objects. Nothing is checked here, because the parts may be names that are not defined yet: whoever
 * makes a type passes it to `settle` in validate.ts once they are.
 */
import { mangleItanium } from './itanium.js';
import { type Layout, naturalLayoutOf } from './layout.js';
import type * as Model from './model.js';
import { definitionOf, isRealigned, underlying } from './named.js';
import { printType } from './print.js';
import { HOST } from './target.js';

const self = (type: object): Model.CType => type as Model.CType;

const LAYOUT = Symbol('layout');

/** Calls ask for sizes all the time. The answer is kept on the definition, from which every name for it inherits. */
function hostLayout(type: object & { [LAYOUT]?: Layout }): Layout {
  if (type[LAYOUT] !== undefined) return type[LAYOUT];
  const value = naturalLayoutOf(self(type), HOST);
  Object.defineProperty(underlying(self(type)), LAYOUT, { value });
  return value;
}

class Type {
  declare readonly statedAlign: number | undefined;

  get name(): string | undefined {
    return undefined;
  }

  get size(): number {
    return hostLayout(this).size;
  }

  get align(): number {
    return this.statedAlign ?? hostLayout(this).align;
  }

  toString(): string {
    return printType(self(this));
  }

  toJSON(): string {
    return this.toString();
  }

  get [Symbol.toStringTag](): string {
    return 'Type';
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Type(${this})`;
  }
}

class Aggregate extends Type {
  get members(): readonly Model.Member[] {
    return hostLayout(this).members;
  }
}

class Callable extends Type {
  mangledName(name: string): string {
    return mangleItanium(name, self(this) as Model.FunctionType);
  }
}

type Own<T> = T extends unknown
  ? Omit<T, 'name' | 'size' | 'align' | 'statedAlign' | 'toString' | 'members' | 'mangledName'>
  : never;

/** The type object with these fields. */
export function makeType<Fields extends Own<Model.CType>>(
  fields: Fields,
): Extract<Model.CType, { kind: Fields['kind'] }> {
  const { kind } = fields;
  const blank =
    kind === 'function' ? new Callable() : kind === 'struct' || kind === 'union' ? new Aggregate() : new Type();
  return Object.assign(blank, fields) as never;
}

/** `type` as a typedef with `__attribute__((aligned))` makes it: more aligned or less, and of the same size. */
export function withAlignment<T extends Model.CType>(type: T, align: number): T {
  return Object.create(isRealigned(type) ? definitionOf(type) : type, {
    statedAlign: { value: align, enumerable: true },
  });
}

export function isType(value: unknown): value is Model.CType {
  return value instanceof Type;
}

function isPlainChar(type: Model.CType): boolean {
  return type.kind === 'integer' && type.keyword === 'char' && underlying(type) === type;
}

/** A pointer to plain `char` reads as a string; one to any other type, a name for `char` included, as a `Pointer`. */
export function pointerTo(to: Model.CType, isConst = false): Model.PointerType {
  return makeType({ kind: 'pointer', to, const: isConst, readsAs: isPlainChar(to) ? 'string' : 'pointer' });
}

/** `*mut T`, which reads as a `Pointer` whatever `T` is. */
export function mutablePointerTo(to: Model.CType): Model.PointerType {
  return makeType({ kind: 'pointer', to, const: false, readsAs: 'pointer' });
}
