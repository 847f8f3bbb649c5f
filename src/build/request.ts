/** Checks the options of a build, and reads its sources. */
import { readFileSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cacheFolder } from '../support/cache.js';
import { checkOptions, describe, isText, type OptionKinds, wrong } from '../support/describe.js';
import { failure } from '../support/errors.js';
import { splitWords } from '../support/process.js';
import { didYouMean } from '../support/suggest.js';
import { isFile, takeValues, withAbsolutePaths } from './flags.js';
import type { Language } from './language.js';
import { LANGUAGES } from './languages/index.js';
import { digest } from './observe.js';
import type { BuildOptions } from './types.js';

export interface SourceFile {
  readonly language: Language;
  /** `undefined` for text. */
  readonly path: string | undefined;
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly hash: string;
  readonly flags: readonly string[];
}

/** The options once they are checked. Every path is absolute. */
export interface Request {
  readonly sources: readonly SourceFile[];
  readonly name: string;
  readonly version: string | undefined;
  readonly folder: string;
  readonly includePaths: readonly string[];
  readonly defines: readonly string[];
  readonly linkFlags: readonly string[];
  readonly c: Language;
  flagsOf(language: Language): string[];
}

const LATER = 'checked later';
const later = (names: string): OptionKinds => Object.fromEntries(names.split(' ').map((name) => [name, LATER]));

export const INLINE_OPTIONS: OptionKinds = {
  ...later('flags includePaths defines libraries libraryPaths linkFlags use'),
  buildFolder: 'string',
  clean: 'boolean',
  verbose: 'boolean',
};
const BUILD_OPTIONS: OptionKinds = {
  ...INLINE_OPTIONS,
  ...later('sources languageFlags languages'),
  name: 'string',
  version: 'string',
  output: 'string',
};

function listOf<T>(place: string, given: readonly T[] | undefined): readonly T[] {
  if (given !== undefined && !Array.isArray(given)) throw wrong(place, 'an array', given);
  return given ?? [];
}

function wordsOf(place: string, given: readonly string[] | undefined): readonly string[] {
  for (const item of listOf(place, given)) if (!isText(item)) throw wrong(place, 'strings that are not empty', item);
  return given ?? [];
}

function entriesOf<T>(place: string, given: Readonly<Record<string, T>> | undefined): [string, T][] {
  if (given !== undefined && describe(given) !== 'an object') throw wrong(place, 'an object', given);
  return Object.entries(given ?? {});
}

function checkFileName(place: string, name: unknown): string {
  if (!isText(name) || /[/\\]|^\.\.?$/.test(name)) throw wrong(place, 'a name with no folder in it', name);
  return name;
}

function checkLanguage(row: Language): Language {
  if (!isText(row?.name)) throw wrong('languages', 'rows that each have a name', row);
  const place = `The language ${row.name}`;
  for (const field of ['extensions', 'tools'] as const) {
    if (wordsOf(`${place}: ${field}`, row[field]).length === 0) throw wrong(`${place}: ${field}`, 'a list', row[field]);
  }
  for (const commands of [row.compile, row.shared ?? []]) {
    if (!Array.isArray(commands) || !commands.every((command) => Array.isArray(command) && command.length > 0))
      throw wrong(place, 'commands that are each a list of arguments', commands);
    for (const command of commands) wordsOf(`${place}: a command`, command.flat());
  }
  return row;
}

function languageNamed(rows: readonly Language[], name: unknown): Language {
  if (typeof name !== 'string') throw wrong('language', "a name such as 'c'", name);
  const row = rows.find((each) =>
    [each.name, ...(each.aliases ?? [])].some((n) => n.toLowerCase() === name.toLowerCase()),
  );
  if (row) return row;
  const names = rows.map((each) => each.name);
  throw failure('UNSUPPORTED', `There is no language '${name}'.${didYouMean(name, names)} Known: ${names.join(', ')}`);
}

function languageOfFile(rows: readonly Language[], path: string): Language {
  const claiming = (name: string): Language | undefined =>
    rows.find((row) => row.extensions.some((extension) => name.endsWith(extension)));
  const row = claiming(path) ?? claiming(path.toLowerCase());
  if (row) return row;
  const known = rows.flatMap((each) => each.extensions).join(' ');
  throw failure(
    'UNSUPPORTED',
    `Cannot tell the language of ${path}. State it, or use one of these extensions: ${known}`,
  );
}

function readSource(path: string): Uint8Array {
  if (!isFile(path)) throw failure('FILE_NOT_FOUND', `There is no file ${path}`);
  try {
    return readFileSync(path);
  } catch (error) {
    throw failure('FILE_NOT_FOUND', `Cannot read ${path}: ${(error as Error).message}`);
  }
}

function sourceOf(rows: readonly Language[], given: unknown, index: number): SourceFile {
  const place = `sources[${index}]`;
  const source = (typeof given === 'string' || given instanceof URL ? { path: given } : given) as {
    path?: unknown;
    code?: string;
    name?: string;
    language?: string;
    flags?: string[];
  };
  if (describe(source) !== 'an object') throw wrong(place, 'a path, { path } or { language, code }', given);
  const own: OptionKinds = source.code === undefined ? { path: LATER } : { code: 'string', name: 'string' };
  checkOptions(place, source, { ...own, language: 'string', flags: LATER });
  const flags = withAbsolutePaths(wordsOf(`${place}.flags`, source.flags));
  if (source.code !== undefined) {
    const language = languageNamed(rows, source.language);
    const stated = checkFileName(`${place}.name`, source.name ?? `inline${index || ''}`);
    const name = extname(stated) ? stated : stated + language.extensions[0];
    const bytes = Buffer.from(source.code);
    return { language, path: undefined, name, bytes, hash: digest(bytes), flags };
  }
  const stated =
    source.path instanceof URL && source.path.protocol === 'file:' ? fileURLToPath(source.path) : source.path;
  if (!isText(stated)) throw wrong(place, 'a path or a file: URL', stated);
  const path = resolve(stated);
  const bytes = readSource(path);
  const language = source.language === undefined ? languageOfFile(rows, path) : languageNamed(rows, source.language);
  return { language, path, name: basename(path), bytes, hash: digest(bytes), flags };
}

function definesOf(defines: BuildOptions['defines']): string[] {
  return entriesOf('defines', defines).flatMap(([name, value]) => {
    if (!/^[A-Za-z_$][\w$]*(\([\w\s,.]*\))?$/.test(name)) throw wrong('defines', 'the name of a macro', name);
    if (!['string', 'number', 'bigint', 'boolean'].includes(typeof value) || /[\0\n]/.test(`${value}`))
      throw wrong(`defines.${name}`, 'one line of text, a number or a boolean', value);
    return value === false ? [] : [`${name}=${value === true ? 1 : value}`];
  });
}

export const SHARED_LIBRARY = /\.(so(\.\d+)*|dylib|dll)$/;

function linkFlagsOf(options: BuildOptions): string[] {
  const use = options.use ?? [];
  const isPath = (name: string): boolean => /[/\\]|\.(a|o|lib)$/.test(name) || SHARED_LIBRARY.test(name);
  const flags = withAbsolutePaths([
    ...splitWords(process.env.LDFLAGS ?? ''),
    ...wordsOf('libraryPaths', options.libraryPaths).map((folder) => `-L${resolve(folder)}`),
    ...wordsOf('libraries', options.libraries).map((name) => (isPath(name) ? resolve(name) : `-l${name}`)),
    ...use.flatMap(({ libs }) => wordsOf('use: libs', libs)),
    ...wordsOf('linkFlags', options.linkFlags),
  ]);
  if (process.platform === 'win32') return flags;
  // What the linker found must be found again by the loader.
  const shared = [
    ...flags.filter((flag) => flag.startsWith('/') && SHARED_LIBRARY.test(flag)),
    ...use.flatMap(({ dynamicLibs }) => wordsOf('use: dynamicLibs', dynamicLibs)),
  ];
  const folders = new Set([
    ...takeValues(flags, '-L').values,
    ...shared.filter((path) => path.includes('/')).map((path) => dirname(resolve(path))),
  ]);
  return [...flags, ...[...folders].flatMap((folder) => ['-Xlinker', '-rpath', '-Xlinker', folder])];
}

function nameOf({ name, output }: BuildOptions, first: SourceFile): string {
  if (name !== undefined) return checkFileName('name', name);
  const fromOutput = output && SHARED_LIBRARY.test(output) && basename(output).replace(SHARED_LIBRARY, '');
  return (fromOutput ? fromOutput.replace(/^lib/, '') : basename(first.name, extname(first.name))) || 'library';
}

export function requestOf(options: BuildOptions): Request {
  checkOptions('build', options ?? null, BUILD_OPTIONS);
  const rows = [...listOf('languages', options.languages).map(checkLanguage), ...LANGUAGES].map((row) => ({
    ...row,
    ...row.platforms?.[process.platform],
    platforms: {},
  }));
  const listed = listOf('sources', options.sources).map((source, index) => sourceOf(rows, source, index));
  const sources = listed.filter(
    ({ path }, index) => !path || listed.findIndex((other) => other.path === path) === index,
  );
  if (sources[0] === undefined) throw wrong('sources', 'at least one file or text', options.sources);
  const { version } = options;
  if (version !== undefined && !/^\d+(\.\d+){0,2}$/.test(version)) throw wrong('version', 'one like 1.2.3', version);
  for (const name of ['output', 'buildFolder'] as const) {
    if (options[name] !== undefined && !isText(options[name])) throw wrong(name, 'a path', options[name]);
  }
  for (const each of listOf('use', options.use)) {
    if (!each?.cflags || !each.libs) throw wrong('use', 'objects with cflags and libs', each);
  }

  const cflags = withAbsolutePaths((options.use ?? []).flatMap((each) => wordsOf('use: cflags', each.cflags)));
  const includes = takeValues(cflags, '-I');
  const macros = takeValues(includes.rest, '-D');
  const overall = wordsOf('flags', options.flags);
  const byLanguage = entriesOf('languageFlags', options.languageFlags).map(
    ([name, flags]) => [languageNamed(rows, name), wordsOf(`languageFlags.${name}`, flags)] as const,
  );
  const flagsOf = (language: Language): string[] => {
    const takesCflags = language.flagsVariable === 'CFLAGS' || language.flagsVariable === 'CXXFLAGS';
    return withAbsolutePaths([
      ...(takesCflags ? [...splitWords(process.env.CPPFLAGS ?? ''), ...macros.rest] : []),
      ...splitWords(process.env[language.flagsVariable ?? ''] ?? ''),
      ...overall,
      ...byLanguage.flatMap(([row, flags]) => (row === language ? flags : [])),
    ]);
  };
  return {
    sources,
    name: nameOf(options, sources[0]),
    version,
    folder: options.buildFolder === undefined ? resolve(cacheFolder(), 'build') : resolve(options.buildFolder),
    includePaths: [...wordsOf('includePaths', options.includePaths).map((path) => resolve(path)), ...includes.values],
    defines: [...macros.values, ...definesOf(options.defines)],
    linkFlags: linkFlagsOf(options),
    c: languageNamed(rows, 'c'),
    flagsOf,
  };
}
