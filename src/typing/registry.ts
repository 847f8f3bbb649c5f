import type { Definitions, Extended, NoNames, Unprefixed } from './definitions.js';
import type { Lookup, ShapeOf } from './link.js';
import type { IsLiteral } from './scan.js';
import type { Type, TypeLike } from './type.js';

/**
 * A set of named types. Bare `Registry` takes any of them, and knows no names; the parameter is inferred.
 * @example
 * for (const [name, type] of types) console.log(name, type.size);
 */
export interface Registry<out Defined = unknown> extends Iterable<[name: string, type: Type]> {
  /** For the compiler only. */
  readonly '~defined'?: [Defined];
  /**
   * Adds definitions, and returns this same registry. Only the result is typed with the new names.
   * @example
   * const types = registry('@Size = uint32;').define('@Box = { width: @Size, height: @Size };');
   */
  define<Text extends string>(text: Text): Grown<Defined, Definitions<Text>>;
  /**
   * Names one type, and returns this same registry. Only the result is typed with the new name.
   * @example
   * const types = registry().define('Point', t.struct({ x: t.int, y: t.int }));
   */
  define<Name extends string, T extends TypeLike>(name: Name, type: T): Grown<Defined, Definition<Name, T>>;
  /**
   * The type of that name, written as `Name`, `@Name` or `struct Name`. Throws if there is none.
   * @example
   * alloc(types.get('Point'));
   */
  get<Name extends string>(name: Name): Found<Name, Defined>;
  /**
   * Whether the name is declared or defined.
   * @example
   * types.has('Point'); // true
   */
  has(name: string): boolean;
  /**
   * A copy that can be extended on its own.
   * @example
   * const extended = types.clone().define('@Line = [2:@Point];');
   */
  clone(): Registry<Defined>;
  /**
   * Registry text that parses back to these types.
   * @example
   * registry(types.toString());
   */
  toString(): string;
}

// The `infer` keeps `Registry` covariant, as it does `Pointer`.
type Found<Name, Defined> = [Defined] extends [infer Names] ? Type<Lookup<Name, Names>> : never;

type Grown<Defined, Added> = [Defined] extends [infer Names] ? Registry<Extended<Names> & Extended<Added>> : never;

type Definition<Name extends string, T> =
  IsLiteral<Name> extends true ? { [K in Name as Unprefixed<K>]: T extends string ? T : [ShapeOf<T>] } : unknown;

export interface CreateRegistry {
  /**
   * A set of named types, from C declarations or from definitions, which can come in any order.
   * @example
   * const types = registry('@Node = { value: int, next: *@Node }; @Handle;');
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <Text extends string = ''>(text?: Text): Registry<Definitions<Text>>;
}

export interface ParseType {
  /**
   * Parses signature text or a C type name, with the names of a registry if one is given.
   * @example
   * type('{ x: char, y: double }').size; // 16
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike, Defined = NoNames>(text: T, registry?: Registry<Defined>): Type<ShapeOf<T, Defined>>;
}
