/** What users say about C++ functions and classes, beyond their declarations. */

export interface CppFuncOptions {
  /** Catch C++ exceptions. The default is `true`, unless the declaration says `noexcept`. */
  readonly throws?: boolean;
  /** The result is a pointer to an object from `new`, which is deleted on disposal or collection. */
  readonly owned?: boolean;
  /** Gives `undefined` if the library lacks the function. A method that it lacks is left out. */
  readonly optional?: boolean;
  /** The result becomes `{ value, errno }`. */
  readonly errno?: boolean;
  /** It never calls back. */
  readonly leaf?: boolean;
  /** It waits for threads that call back. */
  readonly joins?: boolean;
}

export interface MemberOptions extends CppFuncOptions {
  readonly declaration: string;
  /** Its name in JavaScript. The default is its name in C++, such as `area` or `operator+`. */
  readonly as?: string;
  /** A virtual method's index in the vtable, counted from where the object's vtable pointer points. */
  readonly slot?: number;
}

/** One declaration, as it stands in the class. */
export type MemberDescription = string | MemberOptions;

/** The name of a class of the same library, which may be described later. Any base but the first needs its offset. */
export type BaseDescription = BaseClass | { readonly name: BaseClass; readonly offset: number };

/** Given as the class itself, its members are known to the compiler too. */
type BaseClass = string | { readonly '~class': unknown };

export interface ClassDescription {
  /** `sizeof`, or a function that gives it. Without one, objects can only come from C++, by pointer or reference. */
  readonly size?: number | (() => number | bigint);
  /** `alignof`. The default is 16, as from `new`. */
  readonly align?: number | (() => number | bigint);
  readonly bases?: readonly BaseDescription[];
  readonly constructors?: readonly MemberDescription[];
  /** Such as `'virtual ~Shape()'`, or `false` if it does nothing. The default is the one that the library exports. */
  readonly destructor?: MemberDescription | false;
  /** Methods, static methods, and static data members such as `'static int count'`. */
  readonly methods?: readonly MemberDescription[];
  /** The offset of each data member, by its declaration: `{ 'double width': 8 }`. */
  readonly fields?: Readonly<Record<string, number>>;
  /** Every virtual function that the class declares, the destructor too, in the header's order. They become methods. */
  readonly virtuals?: readonly MemberDescription[];
  /** Says that it is trivially copyable, and gives all its data members in order: `['double x', 'double y']`. */
  readonly members?: readonly string[];
}
