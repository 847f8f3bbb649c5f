/** Checks what a user gives as source and as options for compiling it. */
import { checkOptions, describe } from '../support/describe.js';
import { rangeError, typeError } from '../support/errors.js';
import { checksOf } from './checks/options.js';
import type { BuildOptions, SourceInput } from './compile.js';
import { limitsFrom } from './instance/limits.js';
import type { CompileOptions, ScriptLimits } from './types.js';

const COMPILE_OPTIONS = {
  includePaths: 'checked later',
  defines: 'checked later',
  undefines: 'checked later',
  readFile: 'function',
  optimize: 'number',
  overrides: 'checked later',
  checks: 'checked later',
  debug: 'boolean',
  macroLimits: 'checked later',
  engine: 'string',
} as const;

function inputOf(caller: string, given: unknown): SourceInput {
  if (typeof given === 'string') return { text: given };
  const { path, code, name } = (given ?? {}) as Record<string, unknown>;
  if (path !== undefined && code === undefined && name === undefined) {
    if (typeof path === 'string') return { path };
    if (path instanceof URL) return { path: process.getBuiltinModule('node:url').fileURLToPath(path) };
  }
  if (typeof code === 'string' && path === undefined && (name === undefined || typeof name === 'string')) {
    return { text: code, name };
  }
  throw typeError('WRONG_TYPE', `${caller}: expected C text, { path } or { code, name }, got ${describe(given)}`);
}

export function inputsOf(caller: string, given: unknown): SourceInput[] {
  const inputs = Array.from(Array.isArray(given) ? given : [given], (each) => inputOf(caller, each));
  if (inputs.length === 0) throw typeError('WRONG_TYPE', `${caller}: expected at least one source`);
  return inputs;
}

function stringsOf(caller: string, name: string, given: unknown): string[] | undefined {
  if (given === undefined) return undefined;
  if (Array.isArray(given) && [...given].every((each) => typeof each === 'string')) return [...given];
  throw typeError('WRONG_TYPE', `${caller}: option '${name}' must be an array of strings, got ${describe(given)}`);
}

function definesOf(caller: string, given: unknown): Record<string, string> | undefined {
  if (given === undefined) return undefined;
  if (typeof given !== 'object' || given === null || Array.isArray(given) || given instanceof Map) {
    throw typeError('WRONG_TYPE', `${caller}: option 'defines' must be an object, got ${describe(given)}`);
  }
  const entries = Object.entries(given).flatMap(([name, value]) => {
    if (typeof value === 'string' || typeof value === 'bigint' || Number.isFinite(value))
      return [[name, String(value)]];
    if (typeof value === 'boolean') return value ? [[name, '1']] : [];
    throw typeError(
      'WRONG_TYPE',
      `${caller}: the macro ${name} must be text, a number or a boolean, got ${describe(value)}`,
    );
  });
  return Object.fromEntries(entries);
}

function checkedReader(caller: string, read: NonNullable<CompileOptions['readFile']>): BuildOptions['readFile'] {
  return (path) => {
    const contents: unknown = read(path) ?? undefined;
    if (contents === undefined || typeof contents === 'string' || contents instanceof Uint8Array) return contents;
    throw typeError('WRONG_TYPE', `${caller}: readFile must give text, bytes or undefined, got ${describe(contents)}`);
  };
}

function macroLimitsOf(given: ScriptLimits | undefined): ScriptLimits | undefined {
  if (given === undefined) return undefined;
  limitsFrom(given, 'macroLimits');
  return { ...given };
}

/** What is not given is as in `base`. */
export function buildOptionsOf(
  caller: string,
  given: CompileOptions | undefined,
  base: BuildOptions = {},
): BuildOptions {
  checkOptions(caller, given, COMPILE_OPTIONS);
  const { includePaths, defines, undefines, readFile, optimize, overrides, engine } = given ?? {};
  if (engine !== undefined && engine !== 'wasm') {
    const engines = caller === 'compile' ? "'wasm' or 'native'" : "'wasm'";
    throw rangeError('OUT_OF_RANGE', `${caller}: option 'engine' must be ${engines}, got ${describe(engine)}`);
  }
  if (optimize !== undefined && ![0, 1, 2].includes(optimize)) {
    throw rangeError('OUT_OF_RANGE', `${caller}: option 'optimize' must be 0, 1 or 2, got ${optimize}`);
  }
  const removed = stringsOf(caller, 'undefines', undefines) ?? base.undefines;
  const switchedOff = Object.entries(defines ?? {}).flatMap(([name, value]) => (value === false ? [name] : []));
  return {
    includePaths: stringsOf(caller, 'includePaths', includePaths) ?? base.includePaths,
    defines: definesOf(caller, defines) ?? base.defines,
    undefines: switchedOff.length > 0 ? [...(removed ?? []), ...switchedOff] : removed,
    readFile: readFile === undefined ? base.readFile : checkedReader(caller, readFile),
    optimize: optimize ?? base.optimize,
    macroLimits: macroLimitsOf(given?.macroLimits) ?? base.macroLimits,
    natives: stringsOf(caller, 'overrides', overrides) ?? base.natives,
    debug: given?.debug ?? base.debug,
    checks: given?.checks === undefined ? base.checks : checksOf(caller, given.checks),
  };
}
