/** The public types of `ferrule/tagha`. */

/** 64 bits, signed or not. What comes out is always an unsigned bigint. */
export type TaghaCell = bigint | number | boolean;

/**
 * It is given the cells from r1 on, as unsigned bigints: as many as its `length`, or as `args` says. What it returns, or
 * else zero, goes to r0.
 */
export type TaghaNative =
  ((...args: never) => unknown) | { readonly args: number; readonly call: (...args: never) => unknown };

export interface TaghaOptions {
  /** By name. One that the module lacks is ignored. */
  readonly natives?: Readonly<Record<string, TaghaNative>> | undefined;
  /** `steps` is how many instructions a call from the host may take. The default is a billion. */
  readonly limits?: { readonly steps?: number | undefined } | undefined;
}

export interface TaghaFunction {
  readonly kind: 'code' | 'native' | 'extern';
  /** What `ldfn` gives, and `callr` and `call` take. */
  readonly handle: bigint;
}

export interface TaghaVariable {
  readonly address: bigint;
  /** The variable itself, not a copy. */
  readonly bytes: Uint8Array;
}

/** A loaded module, with a memory of its own. */
export interface TaghaModule {
  /** The header's, which mean nothing to the machine. */
  readonly flags: number;
  /** Of several with one name, the first. */
  readonly functions: ReadonlyMap<string, TaghaFunction>;
  readonly variables: ReadonlyMap<string, TaghaVariable>;
  /** The natives and externs that are not linked. To call one is an error. */
  readonly missing: readonly string[];
  /**
   * Calls `main` with these cells, and gives the low half of its result, signed.
   *
   * @example
   * process.exitCode = module.run();
   */
  run(args?: readonly TaghaCell[]): number;
  /**
   * Calls a function by its name or its handle.
   *
   * @example
   * module.call('add', 1n, 2n); // 3n
   */
  call(func: string | bigint, ...args: TaghaCell[]): bigint;
  /**
   * Supplies natives from an object, or externs from another module. What is linked already stays so.
   *
   * @example
   * module.link(library);
   */
  link(from: Readonly<Record<string, TaghaNative>> | TaghaModule): void;
  /**
   * Stores an address, or a `Pointer`'s, in a variable. The code can follow only its own, but can pass any to a native.
   *
   * @example
   * module.linkPointer('greeting', module.alloc('Hello'));
   */
  linkPointer(name: string, pointer: bigint | { readonly address: bigint }): void;
  /**
   * Takes memory from the module's heap: so many zeros, a copy of bytes, or UTF-8 text with a NUL.
   *
   * @example
   * module.call('count', module.alloc('some text'));
   */
  alloc(contents: number | Uint8Array | string): bigint;
  /**
   * Gives back what `alloc` gave.
   *
   * @example
   * module.free(address);
   */
  free(address: bigint): void;
  /**
   * The bytes at an address, not a copy.
   *
   * @example
   * const natives = { clear: (address: bigint, size: bigint) => void module.view(address, Number(size)).fill(0) };
   */
  view(address: bigint, size: number): Uint8Array;
  /**
   * The UTF-8 text at an address.
   *
   * @example
   * const natives = { puts: (text: bigint) => console.log(module.string(text)) };
   */
  string(address: bigint): string;
}
