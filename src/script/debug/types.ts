/** The public face of the debugger, which `createDebugger(program, options)` makes for a program compiled with `debug`. */
import type { ScriptError, ScriptFrame } from '../error.js';
import type { Instance, InstanceOptions } from '../types.js';

/**
 * Where to break: a line of the first source, or text as gdb takes it: `'12'`, `'game.c:12'`, `'main'`, `'game.c:main'`.
 * A file may be named by the end of its path. A line with no code stands for the next that has some.
 */
export type DebugLocation = number | string;

/**
 * How to go on from a stop. Nothing means `continue`.
 * - `step`: to the next line, in whichever function of the program. `next`: the same, but over calls.
 * - `until`: as `next`, but not back to an earlier line of the frame, so it leaves a loop.
 * - `finish`: until the frame returns. For the outermost frame that is `continue`.
 *
 * The last three count from the innermost frame, unless another is given. To end the program, throw.
 */
export type DebugAction =
  | 'continue'
  | 'step'
  | 'next'
  | 'until'
  | 'finish'
  | { readonly action: 'next' | 'until' | 'finish'; readonly frame: DebugFrame };

/**
 * @example
 * createDebugger(program, { onStop: (stop) => (stop.frame.name === 'main' ? 'next' : 'finish') });
 */
export interface DebuggerOptions {
  /** Runs while the program waits, and its time does not count toward the limit. What it throws ends the call. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a callback that only looks returns nothing.
  readonly onStop: (stop: DebugStop) => DebugAction | undefined | void;
  /** Asked about once a millisecond while the program runs. If it says yes, the program stops at its next statement. */
  readonly interrupt?: (() => boolean) | undefined;
}

export interface BreakpointOptions {
  /** A C expression. While it is zero, nothing is hit. */
  readonly condition?: string | undefined;
  /** Whether it is removed when it has stopped the program. */
  readonly once?: boolean | undefined;
  /** How many hits to pass over. */
  readonly ignore?: number | undefined;
}

export interface WatchpointOptions extends BreakpointOptions {
  /** By default `write`, which stops when the value changes. `access` stops at any read or write. */
  readonly on?: 'write' | 'read' | 'access' | undefined;
}

interface Trigger {
  /** Breakpoints and watchpoints are numbered together, from 1. */
  readonly id: number;
  readonly once: boolean;
  /** With those that were ignored. It starts again for each instance. */
  readonly hits: number;
  enabled: boolean;
  /** To assign one that does not compile throws. */
  condition: string | undefined;
  ignore: number;
  /**
   * Deletes it for good. To set it aside, clear `enabled`.
   * @example
   * session.break('main').remove();
   */
  remove(): void;
}

export interface Breakpoint extends Trigger {
  readonly kind: 'breakpoint';
  /** There are several if, say, two files have a static function of that name. */
  readonly places: readonly CodePlace[];
}

export interface Watchpoint extends Trigger {
  readonly kind: 'watchpoint';
  readonly expression: string;
  readonly on: 'write' | 'read' | 'access';
}

/** A place in the source, with its code. */
export interface CodePlace extends ScriptFrame {
  /** The offset of the code in the WebAssembly module, as V8's traces and the source map count. */
  readonly position: number;
}

export interface WatchHit {
  readonly watchpoint: Watchpoint;
  /** `ended`: the frame of its locals is gone, and it has been removed. */
  readonly event: 'read' | 'write' | 'ended';
  /** Only if the value has changed. Either is `undefined` if it could not be read, as through a null pointer. */
  readonly previous: DebugValue | undefined;
  readonly value: DebugValue | undefined;
  readonly changed: boolean;
}

/** Why the program waits, and where. Its frames can be used until `onStop` returns. */
export interface DebugStop {
  /** After `error`, the call fails with that error, whatever the action. */
  readonly reason: 'breakpoint' | 'watchpoint' | 'step' | 'finish' | 'interrupt' | 'error';
  /** The calls of the program's own functions, the innermost first. The C library has no frames. */
  readonly frames: readonly DebugFrame[];
  /** The innermost. */
  readonly frame: DebugFrame;
  readonly breakpoints: readonly Breakpoint[];
  readonly watches: readonly WatchHit[];
  /** After `finish`, unless the function is `void`. */
  readonly returned: DebugValue | undefined;
  /** A failed check, a trap, an abort or a limit. */
  readonly error: ScriptError | undefined;
  /** What a condition threw. Its breakpoint or watchpoint then counts as hit. */
  readonly conditionError: Error | undefined;
}

export interface EvaluateOptions {
  /** Gives the values of names that begin with `$`, such as `$1`. */
  readonly variables?: ((name: string) => DebugValue | undefined) | undefined;
}

/** Where names are looked up: in a frame, or among the globals. */
export interface DebugScope {
  /**
   * Evaluates C, which may assign, call the program's functions and use its macros. As in gdb, `*p@3` is the array of
   * three that starts at `*p`. Nothing stops in a function that it calls.
   * @example
   * frame.evaluate('list->next->count += 1').value;
   */
  evaluate(expression: string, options?: EvaluateOptions): DebugValue;
  /**
   * The type of an expression, which is not evaluated, or of a type name, as gdb's `whatis` gives it. With `expand`,
   * as `ptype` does.
   * @example
   * frame.typeOf('*list', { expand: true });
   */
  typeOf(text: string, options?: EvaluateOptions & { readonly expand?: boolean | undefined }): string;
  /**
   * Stops just after the expression's value is changed or read, or after the call of the library that did so. If it
   * names a local, it ends with that frame.
   * @example
   * frame.watch('total', { condition: 'total > 100' });
   */
  watch(expression: string, options?: WatchpointOptions): Watchpoint;
}

export interface DebugVariable {
  readonly name: string;
  readonly value: DebugValue;
  /** Whether an inner variable has the same name. */
  readonly shadowed: boolean;
}

/** A call in progress. */
export interface DebugFrame extends CodePlace, DebugScope {
  /** 0 for the innermost. */
  readonly index: number;
  /** The same number at every stop, for as long as this call lasts, and another for any other call. */
  readonly id: number;
  /** The lowest address of its part of the script's stack. */
  readonly stackPointer: bigint;
  /**
   * The function's parameters, in order.
   * @example
   * for (const { name, value } of frame.arguments()) console.log(`${name} = ${value}`);
   */
  arguments(): DebugVariable[];
  /**
   * Those in scope, static ones too, from the innermost block outward.
   * @example
   * const visible = frame.locals().filter(({ shadowed }) => !shadowed);
   */
  locals(): DebugVariable[];
}

/** A value as it was when it was evaluated. */
export interface DebugValue {
  /** As C spells it. */
  readonly type: string;
  readonly kind:
    | 'void'
    | 'integer'
    | 'enum'
    | 'float'
    | 'complex'
    | 'pointer'
    | 'array'
    | 'struct'
    | 'union'
    | 'function';
  readonly size: number;
  /** Where it is, if it is an object or a function. */
  readonly address: bigint | undefined;
  /**
   * A number, or a `bigint` for a pointer and an integer of 64 bits or more; a boolean for `bool`; an array or an
   * object of those for the rest.
   */
  readonly value: unknown;
  /**
   * Members, or elements named by their indices.
   * @example
   * frame.evaluate('point').children().map(({ name }) => name); // ['x', 'y']
   */
  children(): { readonly name: string; readonly value: DebugValue }[];
  /**
   * As gdb shows it among locals, or with one of the letters of its `print/x`. With `top`, a pointer has its type before
   * it, as `print` gives it.
   * @example
   * value.format({ letter: 'x' }); // '{x = 0x1, y = 0xff}'
   */
  format(options?: { readonly letter?: string | undefined; readonly top?: boolean | undefined }): string;
  /** `format()`. */
  toString(): string;
}

/** Its own scope is that of the globals, in the latest instance. With no instance, there are types and constants. */
export interface Debugger<Functions = unknown> extends DebugScope {
  /** Those that have not been removed, in order. */
  readonly breakpoints: readonly (Breakpoint | Watchpoint)[];
  /** The program's sources and its own headers, the first source first. */
  readonly files: readonly string[];
  /**
   * Makes an instance that stops for this debugger. Any earlier one no longer does.
   * @example
   * session.instantiate({ stdout: true }).run();
   */
  instantiate(options?: InstanceOptions): Instance<Functions>;
  /**
   * @example
   * session.break('game.c:12', { condition: 'lives == 0', once: true });
   */
  break(location: DebugLocation, options?: BreakpointOptions): Breakpoint;
  /**
   * Where a breakpoint would be.
   * @example
   * session.placesOf('main')[0]?.line;
   */
  placesOf(location: DebugLocation): CodePlace[];
  /**
   * The source of the code at a position.
   * @example
   * session.placeAt(frame.position)?.line;
   */
  placeAt(position: number): CodePlace | undefined;
  /**
   * The lines of a file, as it was compiled.
   * @example
   * session.source(frame.file)[frame.line - 1];
   */
  source(file: string): readonly string[];
  /**
   * A function's intermediate form among its lines. It is for people to read, and its form may change.
   * @example
   * console.log(session.listing('main'));
   */
  listing(name: string): string;
  /**
   * A copy of some of the instance's memory.
   * @example
   * session.read(frame.stackPointer, 16);
   */
  read(address: bigint | number, size: number): Uint8Array;
  /**
   * @example
   * session.write(address, Uint8Array.of(0));
   */
  write(address: bigint | number, bytes: Uint8Array): void;
  /**
   * The global or the function at an address.
   * @example
   * session.symbolAt(address); // 'table+8'
   */
  symbolAt(address: bigint | number): string | undefined;
}
