import type { Definitions, Unprefixed } from './definitions.js';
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
  define<Text extends string>(text: Text): Registry<Defined & Definitions<Text>>;
  /**
   * Names one type, and returns this same registry. Only the result is typed with the new name.
   * @example
   * const types = registry().define('Point', t.struct({ x: t.int, y: t.int }));
   */
  define<Name extends string, T extends TypeLike>(name: Name, type: T): Registry<Defined & Definition<Name, T>>;
  /**
   * The type of that name, written with or without its `@`. Throws if there is none.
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
type Found<Name, Defined> = [Defined] extends [infer Names] ? Type<Lookup<Unprefixed<Name>, Names>> : never;

type Definition<Name extends string, T> =
  IsLiteral<Name> extends true ? { [K in Name as Unprefixed<K>]: T extends string ? T : [ShapeOf<T>] } : unknown;

export interface CreateRegistry {
  /**
   * A set of named types. Definitions can come in any order and refer to each other.
   * @example
   * const types = registry('@Node = { value: int, next: *@Node }; @Handle;');
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <Text extends string = ''>(text?: Text): Registry<Definitions<Text>>;
}

export interface ParseType {
  /**
   * Parses signature text, with the names of a registry if one is given.
   * @example
   * type('{ x: char, y: double }').size; // 16
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike, Defined = unknown>(text: T, registry?: Registry<Defined>): Type<ShapeOf<T, Defined>>;
}
