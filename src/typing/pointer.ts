/// <reference lib="esnext.disposable" preserve="true" />
import type { asPointer } from '../memory/as-pointer.js';
import type { AnyBuffer, Viewed } from './buffers.js';
import type { Offer } from './layout.js';
import type { ShapeOf } from './link.js';
import type { ByIndex, Opaque } from './shape.js';
import type { Type, TypeLike } from './type.js';
import type { In, PointerTo, View } from './values.js';

/** Marks a live view. It is optional so that a plain object can be assigned to a member of one. */
export type LiveView = { readonly '~live'?: true };

/** A live view of a C array. It has no `Array` methods: spread it, or `read()` its pointer, for a copy. */
export interface ArrayView<Element = unknown> extends Iterable<Element> {
  [index: number]: Element;
  readonly '~live'?: true;
  readonly length: number;
  /**
   * The characters up to the first NUL.
   * @example
   * alloc('{ name: [8:char] }', { name: 'Ada' }).value.name.string(); // 'Ada'
   */
  string(): string;
}

/**
 * An address and the type of what is there. `Value` is what `read()` gives, and bare `Pointer` takes any pointer.
 * `C` is the exact C type: it is inferred, never written.
 * @example
 * const norm = (point: Pointer<{ x: number; y: number }>) => Math.hypot(point.value.x, point.value.y);
 */
export interface Pointer<out Value = unknown, out C = unknown> {
  /** For the compiler only. */
  readonly '~pointee': Derived<Value, C, 'offer'>;
  /**
   * What is there now. A struct, union or array reads as a live view of the memory.
   * @example
   * alloc('{ x: int }').value.x = 3;
   */
  get value(): Derived<Value, C, 'view'>;
  set value(value: Derived<Value, C, 'in'>);
  /** The type pointed to. */
  readonly type: Derived<Value, C, 'type'>;
  readonly address: bigint;
  /** Whether this pointer releases the memory when it is freed, disposed of or collected. */
  readonly owned: boolean;
  /**
   * A plain copy of what is there.
   * @example
   * alloc('[2:int]', [1, 2]).read(); // [1, 2]
   */
  read(): Value;
  /**
   * Stores a value.
   * @example
   * alloc('{ x: int, y: int }').write({ x: 1, y: 2 });
   */
  write(value: Derived<Value, C, 'in'>): void;
  /**
   * A pointer to the element at `index`. On a pointer to an array, that is an element of the array.
   * @example
   * alloc('[2:int]', [5, 6]).at(1).value; // 6
   */
  at(index: number): Derived<Value, C, 'element'>;
  /**
   * A pointer to a member of a struct or union.
   * @example
   * alloc('{ x: int, y: int }').member('y').value = 2;
   */
  member<Name extends Derived<Value, C, 'names'>>(name: Name): MemberPointer<Value, C, Name>;
  /**
   * The same address as another type.
   * @example
   * alloc(t.float, 1).cast(t.uint32).value; // 0x3f800000
   */
  cast<T extends TypeLike>(type: T): PointerTo<ShapeOf<T>>;
  /**
   * The text at this address: up to the first NUL, or `length` code units.
   * @example
   * alloc('[8:char]', 'hello').string(4); // 'hell'
   */
  string(length?: number): string;
  /**
   * A typed array on the same memory, for `count` elements. It is a `Uint8Array` unless they are numbers.
   * @example
   * alloc('[4:float]').view().fill(0.5);
   */
  view(count?: number): Derived<Value, C, 'typedArray'>;
  /**
   * Gives up ownership, for memory that C will release.
   * @example
   * listAppend(list, node.take());
   */
  take(): Pointer<Value, C>;
  /**
   * Releases owned memory now. Any later use throws.
   * @example
   * alloc(t.int).free();
   */
  free(): void;
  /**
   * Releases owned memory at the end of a `using` block.
   * @example
   * using count = alloc(t.int);
   */
  [Symbol.dispose](): void;
}

/**
 * An object that can be passed wherever its pointer can.
 * @example
 * class Database implements HasPointer<Pointer<Opaque<'sqlite3'>>> {
 *   constructor(readonly handle: Pointer<Opaque<'sqlite3'>>) {}
 *   get [asPointer]() { return this.handle; }
 * }
 */
export interface HasPointer<out P = Pointer> {
  readonly [asPointer]: P;
}

interface Facets<C> {
  offer: { to: Offer<C> };
  view: View<C>;
  in: In<C>;
  type: Type<C>;
  element: PointerTo<C extends { array: infer Element } ? Element : C>;
  names: unknown extends C ? string | number : keyof MembersOf<C>;
  typedArray: Viewed<C>;
}

// The `infer` hides the facets from the variance check. So two pointers compare by their parameters alone, which is
// quick, and lets an exact pointer be assigned to `Pointer<number>` or `Pointer`.
type Derived<Value, C, Facet extends keyof Facets<unknown>> =
  Known<Value, C> extends infer Shape ? Facets<Shape>[Facet] : never;

type MemberPointer<Value, C, Name> =
  Known<Value, C> extends infer Shape
    ? PointerTo<Name extends keyof MembersOf<Shape> ? MembersOf<Shape>[Name] : unknown>
    : never;

type MembersOf<C> = C extends { struct: infer Members } | { union: infer Members }
  ? Members
  : C extends { tuple: infer Members }
    ? ByIndex<Members>
    : unknown;

type Known<Value, C> = [Value, C] extends [infer Stated, infer Shape]
  ? unknown extends Shape
    ? Implied<Stated>
    : Shape
  : never;

/** As much of a shape as the annotation `Pointer<Value>` tells. */
type Implied<Value> = unknown extends Value
  ? unknown
  : [Value] extends [number]
    ? 'number'
    : [Value] extends [bigint]
      ? 'bigint'
      : [Value] extends [boolean]
        ? 'bool'
        : // biome-ignore lint/suspicious/noConfusingVoidType: this is `Pointer<void>`
          [Value] extends [void]
          ? 'void'
          : [Value] extends [Opaque]
            ? Value
            : [Value] extends [readonly unknown[]]
              ? number extends Value['length']
                ? { array: Implied<Value[number]> }
                : { tuple: { -readonly [I in keyof Value]: Implied<Value[I]> } }
              : IsRecord<Value> extends true
                ? { struct: { -readonly [K in keyof Value]-?: Implied<Value[K]> } }
                : { custom: null extends Value ? { pointer: unknown } : unknown; in: Value; out: Value };

// An object with methods is a user's own class, made by `t.custom`.
type IsRecord<Value> = [Value] extends [object]
  ? true extends { [K in keyof Value]: Value[K] extends (...args: never) => unknown ? true : false }[keyof Value]
    ? false
    : true
  : false;

/** Pointers come from `alloc`, `pointer` and C. This value is for `instanceof`. */
export interface PointerConstructor {
  readonly prototype: Pointer;
  /**
   * Whether a value is a pointer.
   * @example
   * alloc(t.int) instanceof Pointer; // true
   */
  [Symbol.hasInstance](value: unknown): value is Pointer;
}

export interface AllocOptions {
  /** How many elements to make room for, as in a flexible array. */
  readonly count?: number | undefined;
}

export interface Alloc {
  /**
   * Zeroed memory, owned by the pointer to it.
   * @example
   * using exponent = alloc(t.int);
   * using point = alloc('{ x: int, y: int }', { x: 1 });
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike>(type: T, initial?: NoInfer<In<ShapeOf<T>>>, options?: AllocOptions): PointerTo<ShapeOf<T>>;
}

export interface MakePointer {
  /**
   * A pointer to an address, or to the bytes of a buffer. It points to `void` unless a type is given.
   * @example
   * pointer(Int32Array.of(7), t.int).value; // 7
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike = 'void'>(address: bigint | number | AnyBuffer, type?: T): PointerTo<ShapeOf<T>>;
}
