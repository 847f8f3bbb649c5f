/** What a header declares, as plain data. Every `type` and `result` is signature text. */

/** What all declarations have. */
export interface Described {
  /** The C name. That of a tag is like `struct tm`. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** Its comment, without the marks around it. */
  readonly doc?: string | undefined;
}

/** All that it takes to bind one function. */
export interface Binding {
  readonly name: string;
  readonly symbol: string;
  readonly type: string;
  readonly options: {
    readonly errno?: boolean | undefined;
    readonly lastError?: boolean | undefined;
    readonly leaf?: boolean | undefined;
    readonly joins?: boolean | undefined;
    readonly throws?: boolean | undefined;
    readonly abi?: string | undefined;
    readonly format?: { readonly style: 'printf' | 'scanf'; readonly parameter: number } | undefined;
  };
  /** What releases the `result`, or the pointer that C stores through the parameter with that index. */
  readonly release?: Readonly<Record<string, Binding>> | undefined;
}

export interface Callable extends Described {
  /** In C. */
  readonly declaration: string;
  readonly parameters: readonly { readonly name: string | undefined; readonly type: string }[];
  readonly variadic: boolean;
  readonly result: string;
  /** The message, which may be empty. */
  readonly deprecated?: string | undefined;
}

/** A function, or a macro that is another name for one. */
export interface FunctionDeclaration extends Callable, Binding {}

export type Value =
  /** A bigint if a function with that C type would return one. */
  | { readonly kind: 'integer'; readonly value: number | bigint }
  | { readonly kind: 'float'; readonly value: number }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'pointer'; readonly value: bigint; readonly to: string };

export interface Call {
  readonly kind: 'call';
  readonly function: Binding;
  /** Each is a constant, a call, one of the macro's arguments, or the `rest` of those from an index on. */
  readonly arguments: readonly (
    | Value
    | Call
    | { readonly kind: 'parameter'; readonly index: number }
    | { readonly kind: 'rest'; readonly index: number }
  )[];
}

/** A macro that forwards to a function. */
export interface MacroDeclaration extends Callable {
  readonly call: Call;
}

/** A macro or an enumerator. */
export type ConstantDeclaration = Described & Value;

export interface VariableDeclaration extends Described {
  readonly declaration: string;
  readonly symbol: string;
  readonly type: string;
}

export interface MemberLayout {
  readonly name: string;
  readonly type: string;
  /** In bytes, from the start of the outermost struct. */
  readonly offset: number;
  readonly size: number;
  /** For a bitfield: its first bit, counted from the low bit at `offset`, and its width. */
  readonly bitOffset?: number | undefined;
  readonly bitWidth?: number | undefined;
  readonly doc?: string | undefined;
}

export interface TypeDeclaration extends Described {
  /** Of what the name finally stands for. A pointer to a function is a `function`. */
  readonly kind: string;
  /** How other texts refer to it, such as `@tm`. */
  readonly type: string;
  /** Neither is there for `void` or an opaque type. */
  readonly size?: number | undefined;
  readonly align?: number | undefined;
  /** Those of an anonymous member stand in its place. A typedef of a tag leaves them to the tag. */
  readonly members?: readonly MemberLayout[] | undefined;
}

/** Something that a header declares and Ferrule cannot bind. */
export interface Skipped {
  readonly name: string;
  readonly kind: 'function' | 'variable' | 'type' | 'macro';
  readonly reason: string;
  readonly file: string;
  readonly line: number;
}

/** What `parseHeader` gives and `ferrule bind --json` prints. Each list is in the order of the source. */
export interface Declarations {
  /** The version of this structure. */
  readonly format: 1;
  readonly target: string;
  /** The target, then those on which the bindings would be the same. */
  readonly targets: readonly string[];
  /** The files whose declarations were taken. */
  readonly files: readonly string[];
  readonly functions: readonly FunctionDeclaration[];
  readonly macros: readonly MacroDeclaration[];
  readonly constants: readonly ConstantDeclaration[];
  readonly variables: readonly VariableDeclaration[];
  readonly types: readonly TypeDeclaration[];
  /** The text of each `@name`; `null` for an opaque type. */
  readonly definitions: Readonly<Record<string, string | null>>;
  readonly skipped: readonly Skipped[];
  /** From `#warning`, and about doubtful C. */
  readonly warnings: readonly string[];
}

/** A type before it is laid out, which a module has no need of. */
export interface NamedType extends Described {
  readonly type: string;
  /** The comment of each member, if the members are listed under this name. */
  readonly memberDocs: ReadonlyMap<string, string | undefined> | undefined;
}

export interface Collected extends Omit<Declarations, 'types'> {
  readonly types: readonly NamedType[];
}
