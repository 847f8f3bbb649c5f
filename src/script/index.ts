/** `ferrule/script`: C as an embedded, sandboxed scripting language. */

import type { Diagnostic } from '../c/review/diagnostic.js';
import { readBytes } from '../c/source.js';
import { describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { type FileUrl, fromFileUrl } from '../support/file-url.js';
import { checkProgram, listProgram, preprocessedText } from './compile.js';
import { openDebugger } from './debug/index.js';
import type { Debugger, DebuggerOptions } from './debug/types.js';
import type { NativeInstance, NativeInstanceOptions, NativeProgram } from './native/types.js';
import { buildProgram, openProgram } from './program.js';
import { buildOptionsOf, inputsOf } from './sources.js';
import type { CompileOptions, NativeCompileOptions, Program, ScriptFunctions, ScriptSource } from './types.js';

export {
  CheckError,
  type CheckedObject,
  type CheckKind,
  type CheckLocation,
  type CheckReport,
  type Leak,
  type StackUse,
} from './checks/error.js';
export type { CheckName, CheckOptions } from './checks/options.js';
export { CompileError } from './compile-error.js';
export type {
  Breakpoint,
  BreakpointOptions,
  CodePlace,
  DebugAction,
  DebugFrame,
  DebugLocation,
  DebugScope,
  DebugStop,
  DebugValue,
  DebugVariable,
  EvaluateOptions,
  WatchHit,
  Watchpoint,
  WatchpointOptions,
} from './debug/types.js';
export { ScriptError, type ScriptFrame } from './error.js';
export type { ScriptFolder, ScriptInput, ScriptOutput } from './system/options.js';
export type {
  Instance,
  InstanceOptions,
  Natives,
  ScriptAddress,
  ScriptCallback,
  ScriptFunction,
  ScriptLimits,
  ScriptSymbols,
} from './types.js';
export type {
  CompileOptions,
  Debugger,
  DebuggerOptions,
  Diagnostic,
  NativeCompileOptions,
  NativeInstance,
  NativeInstanceOptions,
  NativeProgram,
  Program,
  ScriptFunctions,
  ScriptSource,
};

/**
 * Compiles C text. The types of its functions are read from the text.
 * @example
 * compile('int add(int a, int b) { return a + b; }').instantiate().call('add', 1, 2); // 3
 */
export function compile<Code extends string>(code: Code, options?: CompileOptions): Program<ScriptFunctions<Code>>;
/**
 * Compiles and links one source or several, with the types of functions that you state.
 * @example
 * const program = compile<{ add(a: number, b: number): number }>([{ path: 'add.c' }, { path: 'carry.c' }]);
 */
export function compile<Functions = unknown>(
  source: ScriptSource | readonly ScriptSource[],
  options?: CompileOptions,
): Program<Functions>;
/**
 * Builds the same source with the system's compiler, to run with no sandbox.
 * @example
 * (await compile({ path: 'game.c' }, { engine: 'native' })).instantiate().run();
 */
export function compile(
  source: ScriptSource | readonly ScriptSource[],
  options: NativeCompileOptions,
): Promise<NativeProgram>;
export function compile(source: unknown, options?: CompileOptions | NativeCompileOptions): unknown {
  if (options?.engine === 'native') return compileNatively(source, options);
  return buildProgram(inputsOf('compile', source), buildOptionsOf('compile', options));
}

async function compileNatively(source: unknown, { engine, ...options }: NativeCompileOptions): Promise<NativeProgram> {
  const [inputs, checked] = [inputsOf('compile', source), buildOptionsOf('compile', options)];
  const refused = (['readFile', 'undefines', 'overrides', 'macroLimits', 'debug', 'checks'] as const).find(
    (name) => (options as CompileOptions)[name],
  );
  if (refused) throw failure('UNSUPPORTED', `compile: the ${engine} engine does not take the option '${refused}'`);
  return (await import('./native/index.js')).compileNative(inputs, checked);
}

/**
 * Opens what `program.save()` or `ferrule compile` made, from its bytes or its path.
 * @example
 * loadModule('game.wasm').instantiate().run();
 */
export function loadModule<Functions = unknown>(
  module: Uint8Array | ArrayBuffer | string | FileUrl,
): Program<Functions>;
export function loadModule(given: unknown): unknown {
  const module = fromFileUrl(given);
  if (module instanceof Uint8Array) return openProgram(module);
  if (module instanceof ArrayBuffer) return openProgram(new Uint8Array(module));
  if (typeof module !== 'string') {
    throw typeError('WRONG_TYPE', `loadModule: expected bytes or a path, got ${describe(module)}`);
  }
  const bytes = readBytes(module);
  if (bytes === undefined) throw failure('FILE_NOT_FOUND', `loadModule: there is no file ${module}`);
  return openProgram(bytes, module);
}

/**
 * A debugger for a program that was compiled with `debug`. Its `instantiate` makes the instance that stops for it.
 * @example
 * const session = createDebugger(program, { onStop: ({ frame }) => console.log(`${frame.evaluate('total')}`) });
 * session.break('game.c:12');
 * session.instantiate().run();
 */
export function createDebugger<Functions>(program: Program<Functions>, options: DebuggerOptions): Debugger<Functions>;
export function createDebugger(program: unknown, options: DebuggerOptions): unknown {
  return openDebugger(program, options);
}

/**
 * The errors and warnings that compiling would give, with no code made.
 * @example
 * for (const { text } of check({ path: 'game.c' })) console.error(text);
 */
export function check(source: ScriptSource | readonly ScriptSource[], options?: CompileOptions): readonly Diagnostic[] {
  return checkProgram(inputsOf('check', source), buildOptionsOf('check', options));
}

/**
 * The text after preprocessing.
 * @example
 * preprocess('int size = SIZE;', { defines: { SIZE: 4 } });
 */
export function preprocess(source: ScriptSource | readonly ScriptSource[], options?: CompileOptions): string {
  return preprocessedText(inputsOf('preprocess', source), buildOptionsOf('preprocess', options));
}

/**
 * The optimised code among its lines of source. It is for people to read, and its form may change.
 * @example
 * console.log(listing('int twice(int n) { return n * 2; }'));
 */
export function listing(source: ScriptSource | readonly ScriptSource[], options?: CompileOptions): string {
  return listProgram(inputsOf('listing', source), buildOptionsOf('listing', options));
}
