/// <reference lib="esnext.disposable" preserve="true" />
/**
 * The types of described C++ classes. `Classes` is a table from each name to its description, as it was written.
 * A member's types are worked out only when something looks at it, which lets classes refer to each other.
 */
import type { ParseCpp, Split, Squeezed } from './cpp-syntax.js';
import type { Argument, Arguments, Field, Returned } from './cpp-values.js';
import type { Before, Has } from './cut.js';
import type { Fuel16, Fuel64 } from './fuel.js';
import type { Result } from './functions.js';
import type { HasPointer, Pointer } from './pointer.js';
import type { Word } from './scan.js';
import type { Opaque } from './shape.js';

/**
 * An object of the C++ class of that name, or of one derived from it. Bare `CppHandle` takes any of them.
 * @example
 * const measure = (shape: CppHandle<'geo::Shape'>) => area(shape);
 */
export interface CppHandle<in Name extends string = never> {
  /** For the compiler only. */
  readonly '~classes': (name: Name) => void;
}

/** An object of a described class. It is inferred: to name one, write `InstanceType<typeof Shape>`. */
export type CppObject<Name extends string, Classes, Defined> = CppHandle<NamesOf<Name, Classes>> &
  Properties<MembersOf<Name, Classes>, false, Classes, Defined> &
  HasPointer<Pointer<Pointee<Name, Classes>>> & {
    /** Runs the destructor of an object that JavaScript owns. */
    [Symbol.dispose](): void;
  };

/** A described class. It is inferred, never written. */
export type CppClass<Name extends string, Classes, Defined> = Constructors<
  Exclude<Makers<Name, Classes>, Renaming>,
  Name,
  Classes,
  Defined
> &
  Factories<Extract<Makers<Name, Classes>, Renaming>, Name, Classes, Defined> &
  Properties<MembersOf<Name, Classes>, true, Classes, Defined> & {
    /** For the compiler only. */
    readonly '~class': [Name, Classes];
    readonly prototype: CppObject<Name, Classes, Defined>;
    /**
     * Borrows the object at a pointer, or takes an object of a base class for one of this class.
     * @example
     * Circle.at(shape).radius();
     */
    at(object: Pointer | CppHandle): CppObject<Name, Classes, Defined>;
  };

/** A C++ function that JavaScript can call. */
export interface CppFunction<in Args extends unknown[] = never, out Value = unknown> {
  (...args: Args): Value;
  /**
   * Makes the call on another thread.
   * @example
   * await add.async(1, 2); // 3
   */
  async(...args: Args): Promise<Value>;
}

/** A method of a C++ class. */
export interface CppMethod<in Name extends string, in Args extends unknown[], out Value> {
  (...args: Args): Value;
  /**
   * Makes the call on another thread.
   * @example
   * await shape.area.async(shape);
   */
  async(object: CppHandle<Name>, ...args: Args): Promise<Value>;
}

type Described<Name, Classes> = Name extends keyof Classes ? Classes[Name] : unknown;

// The opaque type has no one name, so that an object of a derived class is assignable to its base.
type Pointee<Name, Classes> =
  Described<Name, Classes> extends { readonly members: unknown }
    ? { [M in Parsed<Listed<Described<Name, Classes>, 'members'>, Name> as KnownName<M> & string]: unknown }
    : Opaque;

type Listed<Description, Key extends string> = Description extends { readonly [K in Key]: readonly (infer Each)[] }
  ? Each
  : never;

/** A name is sought from the derived class's namespace outwards. If it is not found, it may be any that was tried. */
type BaseName<Base, Derived, Classes> = Base extends string
  ? string extends Base
    ? never
    : Split<Derived> extends [infer Scopes, unknown]
      ? Enclosed<Squeezed<Base>, Scopes, Exclude<keyof Classes, Derived>>
      : never
  : Base extends { readonly '~class': [infer Name, unknown] }
    ? Name
    : Base extends { readonly name: infer Name }
      ? BaseName<Name, Derived, Classes>
      : never;

type Enclosed<Name extends string, Scopes, Known, Tried = never> = Scopes extends [
  infer Scope extends string,
  ...infer Outer,
]
  ? `${Scope}${Name}` extends Known
    ? `${Scope}${Name}`
    : Enclosed<Name, Outer, Known, Tried | `${Scope}${Name}`>
  : Tried;

/** `Classes` with one more, and with all that its bases know of. It is computed so that declaration files spell it out. */
export type WithClass<Classes, Name extends string, Description> = Name extends unknown
  ? Classes & Record<Squeezed<Name>, Description> & All<Tables<Listed<Description, 'bases'>>>
  : never;

type Tables<Base> = Base extends { readonly '~class': [unknown, infer Classes] }
  ? Classes
  : Base extends { readonly name: infer Class extends object }
    ? Tables<Class>
    : never;

type All<Each> = (Each extends unknown ? (each: Each) => void : never) extends (all: infer Joined) => void
  ? Joined
  : never;

/** A member. If its declaration could not be read, its name is `string`. */
interface Member {
  name: string;
  owner: string;
  static: boolean;
  parsed: unknown;
  options: unknown;
  text: string;
}

type Parsed<Description, Owner> = Description extends string
  ? Named<ParseCpp<Description>, Description, unknown, Owner>
  : Description extends { readonly declaration: infer Text }
    ? Named<ParseCpp<Text>, Text, Description, Owner>
    : never;

type Named<Declaration, Text, Options, Owner> = Declaration extends { name: infer Name; static: infer Static }
  ? Split<Name> extends [unknown, infer Last]
    ? Last extends `~${string}`
      ? never
      : {
          name: Renamed<Options, Own<Last>>;
          owner: Owner;
          static: Static;
          parsed: Declaration;
          options: Options;
          text: Text;
        }
    : never
  : { name: Renamed<Options, string>; owner: Owner; static: boolean; parsed: unknown; options: Options; text: Text };

/** A member goes by its name without template arguments. A conversion whose spelling is not known has none here. */
type Own<Name> = Name extends 'operator '
  ? never
  : Name extends `operator${infer Rest}`
    ? Word<Rest> extends ['', unknown]
      ? Name
      : Before<Name, '<'>
    : Before<Name, '<'>;

type Renamed<Options, Name> = Options extends { readonly as: infer Other extends string } ? Other : Name;

type OwnMembers<Name, Classes> = Name extends keyof Classes
  ? Parsed<
      | Listed<Classes[Name], 'methods'>
      | Listed<Classes[Name], 'virtuals'>
      | Listed<Classes[Name], 'members'>
      | (Classes[Name] extends { readonly fields: infer Fields } ? keyof Fields : never),
      Name
    >
  : never;

type BasesOf<Name, Classes> = Name extends keyof Classes
  ? BaseName<Listed<Classes[Name], 'bases'>, Name, Classes>
  : never;

type KnownName<M> = M extends { name: infer Name } ? (string extends Name ? never : Name) : never;

/** `[names, members]` of a class and its bases. As in C++, a member hides those of its name in the bases. */
type Lineage<Level, Classes, Names = never, Members = never, Fuel = Fuel64> = [Level] extends [never]
  ? [Names, Members]
  : Fuel extends `.${infer Left}`
    ? Lineage<
        Exclude<BasesOf<Level, Classes>, Names>,
        Classes,
        Names | Level,
        Members | Exclude<OwnMembers<Level, Classes>, { name: KnownName<Members> }>,
        Left
      >
    : [Names, Members];

type NamesOf<Name, Classes> = Lineage<Name, Classes> extends [infer Names extends string, unknown] ? Names : never;

type MembersOf<Name, Classes> = Lineage<Name, Classes> extends [unknown, infer Members] ? Members : never;

/** Names are sought in the class, then in its bases, then outwards. */
type Inside<Owner, Classes, Defined> = [
  Split<`${Owner & string}::`> extends [[infer Own, ...infer Outer], unknown]
    ? [Own, `${Exclude<NamesOf<Owner, Classes>, Owner> & keyof Classes}::`, ...Outer]
    : [],
  Classes,
  Defined,
];

type Constant = { parsed: { type: [unknown, `${string}c` | `${string}[`] } };
type Callable = { parsed: { list: unknown } };

type Key<M, Static> = M extends Member ? (Static extends M['static'] ? M['name'] : never) : never;

// Overloads have one key, under which `M` is the union of them.
type Properties<Members, Static, Classes, Defined> = {
  readonly [M in Extract<Members, Callable | Constant> as Key<M, Static>]: Property<M, Members, Classes, Defined>;
} & {
  [M in Exclude<Members, Callable | Constant> as Key<M, Static>]: Property<M, Members, Classes, Defined>;
};

type Property<M, Members, Classes, Defined> = [M] extends [Callable]
  ? All<Overload<M, M | Unreadable<Members, KnownName<M>>, Classes, Defined>> | Missing<M>
  : M extends { parsed: { type: infer Type }; owner: infer Owner }
    ? Field<Type, Inside<Owner, Classes, Defined>> | Missing<M>
    : unknown;

/** The members that could not be read, and may be overloads of that name. */
type Unreadable<Members, Name> = Members extends Member
  ? string extends Members['name']
    ? string extends Members['text']
      ? Members
      : Members['text'] extends Has<Name & string>
        ? Members
        : never
    : never
  : never;

type Option<Options, Name extends string> = Options extends { readonly [K in Name]: infer Value } ? Value : false;

/** `undefined` if the library may lack every overload. */
type Missing<M> = false extends (
  M extends Member
    ? true extends Option<M['options'], 'optional'>
      ? true
      : false
    : never
)
  ? never
  : undefined;

type ArgumentsOf<M, Classes, Defined> = M extends { parsed: { list: infer List }; owner: infer Owner }
  ? Arguments<List, Inside<Owner, Classes, Defined>>
  : unknown[];

type Overload<M, Rivals, Classes, Defined> = M extends Member
  ? ArgumentsOf<M, Classes, Defined> extends infer Args extends unknown[]
    ? M['static'] extends true
      ? CppFunction<Args, Results<Rivals, Args, Classes, Defined>>
      : CppMethod<M['owner'], Args, Results<Rivals, Args, Classes, Defined>>
    : never
  : never;

/** The call chooses an overload by its values, so it may give the result of any that could take them. */
type Results<Rival, Args, Classes, Defined> = Rival extends Member
  ? Overlap<Args, ArgumentsOf<Rival, Classes, Defined>> extends true
    ? Rival['parsed'] extends { result: infer Type }
      ? Result<Returned<Type, Inside<Rival['owner'], Classes, Defined>>, Option<Rival['options'], 'errno'>, false>
      : unknown
    : never
  : never;

type Overlap<A, B, Fuel = Fuel16> = [[], []] extends [A, B]
  ? true
  : [A, B] extends [[], unknown] | [unknown, []]
    ? false
    : [A, B, Fuel] extends [[(infer X)?, ...infer RestA], [(infer Y)?, ...infer RestB], `.${infer Left}`]
      ? [Kind<X> & Kind<Y>] extends [never]
        ? false
        : Overlap<RestA, RestB, Left>
      : true;

type Kind<Value> = unknown extends Value
  ? string
  : Value extends number | bigint
    ? 'number'
    : Value extends string
      ? 'string'
      : Value extends boolean
        ? 'boolean'
        : 'object';

type Makers<Name, Classes> = Parsed<Listed<Described<Name, Classes>, 'constructors'>, Name>;

type Renaming = { options: { readonly as: string } };

/** A constructor with a name of its own is a static method. */
type Factories<Members, Name extends string, Classes, Defined> = {
  readonly [M in Members as KnownName<M> & string]: All<Factory<M, Name, Classes, Defined>>;
};

type Factory<M, Name extends string, Classes, Defined> = M extends unknown
  ? ArgumentsOf<M, Classes, Defined> extends infer Args extends unknown[]
    ? CppFunction<Args, CppObject<Name, Classes, Defined>>
    : never
  : never;

type Constructors<M, Name extends string, Classes, Defined> = [M] extends [never]
  ? [Listed<Described<Name, Classes>, 'members'>] extends [never]
    ? abstract new () => CppObject<Name, Classes, Defined>
    : Constructor<[members?: Aggregate<Name, Classes, Defined> | CppHandle<Name>], Name, Classes, Defined>
  : All<M extends unknown ? Constructor<ArgumentsOf<M, Classes, Defined>, Name, Classes, Defined> : never>;

type Constructor<List, Name extends string, Classes, Defined> = List extends infer Args extends unknown[]
  ? {
      new (...args: Args): CppObject<Name, Classes, Defined>;
      /** Constructs on another thread. */
      async(...args: Args): Promise<CppObject<Name, Classes, Defined>>;
    }
  : never;

/** The plain object that can stand for one of a trivially copyable class; `never` for any other class. */
export type Aggregate<Name, Classes, Defined> =
  Parsed<Listed<Described<Name, Classes>, 'members'>, Name> extends infer Members extends Member
    ? [Members] extends [never]
      ? never
      : {
          [M in Members as M['name']]?: M['parsed'] extends { type: infer Type }
            ? Argument<Type, Inside<Name, Classes, Defined>>
            : unknown;
        } & { readonly '~classes'?: never }
    : never;
