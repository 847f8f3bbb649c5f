/** What an identifier can name. */
import type { Token } from './token.js';
import type { Expression, Initializer, Statement } from './tree.js';
import type { Callable, Enumerator, Tag, Type, Typedef } from './types.js';

/** One object for all the declarations of an entity. Later ones complete it. */
interface Entity {
  /** In its first declaration. */
  readonly name: Token;
  /** The first token of each declaration. */
  readonly starts: Token[];
  readonly linkage: 'external' | 'internal' | 'none';
  /** From an `asm` label or `#pragma redefine_extname`: the name that the loader finds it by. */
  label: string | undefined;
  /** From `deprecated`: the message, which may be empty. */
  deprecated: string | undefined;
  /** From `weak` or `#pragma weak`. */
  weak?: boolean;
  /** From `alias`: the linker's name for what this unit defines it to be. It has no definition of its own. */
  alias?: string | undefined;
}

export interface Variable extends Entity {
  readonly kind: 'variable';
  type: Type;
  readonly storage: 'static' | 'thread' | 'automatic' | 'register';
  /** Whether this unit defines it, even tentatively. */
  defined: boolean;
  /** From `aligned` or `_Alignas`. */
  align: number | undefined;
  initializer: Initializer | undefined;
  /** Whether it is `constexpr`, so that its value is a constant. */
  isConstexpr?: boolean;
  /** Whether `&` is applied to it, or to a member of it. */
  addressTaken?: boolean;
  /** For a parameter that is written as an array: that type, whose length is evaluated on entry. */
  declared?: Type;
  /** From `cleanup`: the call, with the variable's address, to make whenever its scope is left. */
  cleanup?: Expression;
}

/** From the `format` attribute, or from what C says of `printf` and its kin. */
export interface Format {
  /** Without underscores or a `gnu_` or `ms_` prefix: `printf`, `scanf`, `strftime`. */
  readonly style: string;
  /** The format's index among the parameters, from 0. */
  readonly parameter: number;
  /** Whether the variadic arguments are the format's. They are not if it takes a `va_list`. */
  readonly checksTail: boolean;
}

export interface Routine extends Entity {
  readonly kind: 'function';
  /** The composite of its declarations, with a parameter's name from the first that gives one. */
  type: Callable;
  inline: boolean;
  /** With a definition: whether that serves only this unit, and leaves the external one to another. */
  inlineOnly?: boolean;
  /** From `always_inline` and `noinline`. */
  inlining?: 'always' | 'never';
  /** From `constructor`. The lowest runs first. */
  constructorPriority?: number;
  /** From `destructor`. The lowest runs last. */
  destructorPriority?: number;
  /** A macro, or a function that can serve only macros. It is no part of the program. */
  isCompileTime?: boolean;
  noreturn: boolean;
  format: Format | undefined;
  definition: { readonly parameters: readonly Variable[]; readonly body: Statement } | undefined;
}

export type Ordinary = Variable | Routine | Typedef | Enumerator;

/** What a unit declares at file scope, each once, in the order of first mention. Tags may have no name. */
export type Declared = Variable | Routine | Typedef | Tag;
