/** What users may say about a header, and the checks on it. */

import { statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Input } from '../c/preprocess/index.js';
import { checkOptions, isText, type OptionKinds, wrong } from '../support/describe.js';
import type { FileUrl } from '../support/file-url.js';
import { askPkgConfig, parseFlags } from './pkg-config.js';

/** A file, a name as in `#include <...>`, or C text. Several are read in order, as one. */
export type Header = string | FileUrl | { readonly code: string };

/** A type, in signature text or in C, or the function that releases a pointer, or both. */
export type ValueOverride = string | { readonly type?: string; readonly release?: string };

/** What a header cannot say about one of its names. */
export interface Override {
  /** Another type for a function, variable or typedef. */
  readonly type?: string;
  readonly result?: ValueOverride;
  /** By name, or by index from 0. Here `release` is for the pointer that C stores through the parameter. */
  readonly parameters?: Readonly<Record<string, ValueOverride>>;
  /** Other types for the members of a struct or union. */
  readonly members?: Readonly<Record<string, string>>;
  readonly errno?: boolean;
  readonly lastError?: boolean;
  readonly leaf?: boolean;
  readonly joins?: boolean;
  readonly throws?: boolean;
  /** With `false`, a format attribute is ignored. */
  readonly format?: false | 'printf' | 'scanf';
}

/** What `provision` gives, or anything else with a compiler's flags. */
export interface Dependency {
  readonly cflags: readonly string[];
  readonly libs: readonly string[];
  /** If there are any, they take the place of the libraries in `libs`. */
  readonly dynamicLibs?: readonly string[] | undefined;
}

export interface ParseOptions {
  /** Searched before the system's folders, as by `-I`. */
  readonly includePaths?: readonly string[] | undefined;
  /** In place of the folders that the target's headers are usually in. */
  readonly systemPaths?: readonly string[] | undefined;
  /** As by `-D`. `true` is 1, and `false` leaves the name undefined. */
  readonly defines?: Readonly<Record<string, string | number | bigint | boolean>> | undefined;
  readonly undefines?: readonly string[] | undefined;
  /** Packages whose flags `pkg-config` supplies. */
  readonly pkgConfig?: string | readonly string[] | undefined;
  /** Provisioned packages, whose folders, macros and libraries are used. */
  readonly use?: Dependency | readonly Dependency[] | undefined;
  /** Such as `linux-arm64`. By default, this platform. */
  readonly target?: string | undefined;
  /** Takes just these names, from whichever header declares them. In a string, `*` stands for anything. */
  readonly only?: readonly (string | RegExp)[] | undefined;
  readonly exclude?: readonly (string | RegExp)[] | undefined;
  /** By C name. */
  readonly overrides?: Readonly<Record<string, Override>> | undefined;
}

/** The options once they are checked, with what pkg-config adds. */
export interface Settings {
  readonly inputs: readonly Input[];
  readonly includePaths: readonly string[];
  readonly systemPaths: readonly string[] | undefined;
  readonly defines: Readonly<Record<string, string>>;
  readonly undefines: readonly string[];
  readonly target: string | undefined;
  readonly only: readonly (string | RegExp)[] | undefined;
  readonly exclude: readonly (string | RegExp)[];
  readonly overrides: ReadonlyMap<string, Override>;
  /** From `use` and pkg-config. */
  readonly libraries: readonly string[];
  readonly libraryPaths: readonly string[];
}

const LATER = 'checked later';
const PARSE_OPTIONS: OptionKinds = {
  includePaths: LATER,
  systemPaths: LATER,
  defines: LATER,
  undefines: LATER,
  pkgConfig: LATER,
  use: LATER,
  target: 'string',
  only: LATER,
  exclude: LATER,
  overrides: LATER,
};
const OVERRIDE: OptionKinds = {
  type: 'string',
  result: LATER,
  parameters: LATER,
  members: LATER,
  errno: 'boolean',
  lastError: 'boolean',
  leaf: 'boolean',
  joins: 'boolean',
  throws: 'boolean',
  format: LATER,
};

export function checkTexts(place: string, given: unknown): string[] | undefined {
  if (given === undefined) return undefined;
  if (!Array.isArray(given)) throw wrong(place, 'an array of strings', given);
  for (const item of given) if (!isText(item)) throw wrong(place, 'only strings that are not empty', item);
  return given;
}

function checkPatterns(place: string, given: unknown): (string | RegExp)[] | undefined {
  checkTexts(place, Array.isArray(given) ? given.filter((item) => !(item instanceof RegExp)) : given);
  return given as (string | RegExp)[] | undefined;
}

function entriesOf(place: string, given: unknown): [string, unknown][] {
  if (given === undefined) return [];
  if (Object.prototype.toString.call(given) !== '[object Object]') throw wrong(place, 'an object', given);
  return Object.entries(given as object);
}

function checkOverride(place: string, given: unknown): Override {
  checkOptions(place, given ?? null, OVERRIDE);
  const { result, parameters, members, format } = given as Override;
  for (const [name, value] of [['result', result] as const, ...entriesOf(`${place}.parameters`, parameters)]) {
    if (typeof value !== 'string') checkOptions(`${place}: ${name}`, value, { type: 'string', release: 'string' });
  }
  for (const [name, type] of entriesOf(`${place}.members`, members)) {
    if (typeof type !== 'string') throw wrong(`${place}: ${name}`, 'a type', type);
  }
  if (![undefined, false, 'printf', 'scanf'].includes(format)) throw wrong(place, "'printf', 'scanf' or false", format);
  return given as Override;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function inputOf(caller: string, header: unknown): Input {
  if (header instanceof URL && header.protocol === 'file:') return { path: fileURLToPath(header) };
  if (isText(header))
    return isAbsolute(header) || /^\.\.?[/\\]/.test(header) || isFile(header) ? { path: header } : { header };
  const code = (header as { code?: unknown } | null | undefined)?.code;
  if (typeof code === 'string') return { text: code };
  throw wrong(caller, "a header's name or path, a file: URL, or { code }", header);
}

function flagsOf(place: string, given: unknown): string[] {
  const { cflags, libs, dynamicLibs } = (given ?? {}) as Partial<Dependency>;
  if (cflags === undefined || libs === undefined) throw wrong(place, "an object with 'cflags' and 'libs'", given);
  for (const [name, list] of Object.entries({ cflags, libs, dynamicLibs })) checkTexts(`${place}.${name}`, list);
  return [...cflags, ...(dynamicLibs?.length ? dynamicLibs.map((path) => `-l:${path}`) : libs)];
}

/** `others` are the caller's own options. */
export function settingsOf(
  caller: string,
  header: unknown,
  given: ParseOptions | undefined,
  others: OptionKinds = {},
): Settings {
  checkOptions(caller, given, { ...PARSE_OPTIONS, ...others });
  const options = given ?? {};
  const inputs = (Array.isArray(header) && header.length > 0 ? header : [header]).map((one) => inputOf(caller, one));
  const { pkgConfig, use = [] } = options;
  const packages = checkTexts(`${caller}: pkgConfig`, typeof pkgConfig === 'string' ? [pkgConfig] : pkgConfig) ?? [];
  const flags = parseFlags([
    ...[use].flat().flatMap((each) => flagsOf(`${caller}: use`, each)),
    ...askPkgConfig(['--cflags', '--libs'], packages),
  ]);
  const undefines = [...(checkTexts(`${caller}: undefines`, options.undefines) ?? [])];
  const defines = new Map(flags.defines);
  for (const [name, value] of entriesOf(`${caller}: defines`, options.defines)) {
    if (value === false) undefines.push(name);
    else if (['string', 'number', 'bigint', 'boolean'].includes(typeof value))
      defines.set(name, value === true ? '1' : `${value}`);
    else throw wrong(`${caller}: defines.${name}`, 'a string, a number or a boolean', value);
  }
  const overrides = entriesOf(`${caller}: overrides`, options.overrides);
  return {
    inputs,
    includePaths: [...(checkTexts(`${caller}: includePaths`, options.includePaths) ?? []), ...flags.includePaths],
    systemPaths: checkTexts(`${caller}: systemPaths`, options.systemPaths),
    defines: Object.fromEntries(defines),
    undefines,
    target: options.target,
    only: checkPatterns(`${caller}: only`, options.only),
    exclude: checkPatterns(`${caller}: exclude`, options.exclude) ?? [],
    overrides: new Map(
      overrides.map(([name, override]) => [name, checkOverride(`The override for ${name}`, override)]),
    ),
    libraries: flags.libraries,
    libraryPaths: flags.libraryPaths,
  };
}
