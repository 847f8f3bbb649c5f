/** From flags to a configuration: the files that they stand for, their static forms and their alternatives. */
import { fs, paths, realPath } from '../call/search/files.js';
import { findLibrary } from '../call/search/index.js';
import { askPkgConfig, parseFlags } from '../headers/pkg-config.js';
import type { Environment } from '../support/process.js';
import { fillCommand, type Values } from './placeholders.js';
import type { Alternative } from './recipe.js';
import type { Configuration } from './result.js';

export type FlagSet = Omit<Configuration, 'dynamicLibs' | 'staticLibs'>;

/** Parts of the C library, which cannot be linked statically into a program that uses it dynamically. */
const C_LIBRARY = ['c', 'm', 'dl', 'rt', 'pthread', 'util', 'resolv'];

export const unique = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];

export function plainFlags(cflags: readonly string[], libs: readonly string[]): FlagSet {
  return { cflags, libs, cflagsStatic: cflags, libsStatic: libs };
}

export function mapFlags(make: (kind: keyof FlagSet) => readonly string[]): FlagSet {
  return {
    cflags: make('cflags'),
    libs: make('libs'),
    cflagsStatic: make('cflagsStatic'),
    libsStatic: make('libsStatic'),
  };
}

export function joinFlags(...sets: readonly FlagSet[]): FlagSet {
  return mapFlags((kind) => sets.flatMap((set) => set[kind]));
}

export function packageFlags(name: string, env: Environment): FlagSet {
  const ask = (...options: string[]): string[] => askPkgConfig(options, [name], env);
  return {
    cflags: ask('--cflags'),
    libs: ask('--libs'),
    cflagsStatic: ask('--static', '--cflags'),
    libsStatic: ask('--static', '--libs'),
  };
}

export function packageVersion(name: string, env: Environment): string | undefined {
  return askPkgConfig(['--modversion'], [name], env)[0];
}

/** The flags that make a program look for libraries in this folder. `-Wl,` would split it at a comma. */
export function runPathFlags(folder: string): string[] {
  if (process.platform === 'win32') return [];
  return folder.includes(',') ? ['-Xlinker', '-rpath', '-Xlinker', folder] : [`-Wl,-rpath,${folder}`];
}

/** `folders` are searched too. A static library in a `-L` folder hides a dynamic one elsewhere, as for the linker. */
export function configurationOf(flags: FlagSet, folders: readonly string[] = []): Configuration {
  const { libraries, libraryPaths } = parseFlags(flags.libs);
  const searched = unique([...libraryPaths, ...parseFlags(flags.libsStatic).libraryPaths, ...folders]);
  const archiveIn = (places: readonly string[], name: string): string | undefined =>
    places.map((folder) => paths.join(folder, `lib${name}.a`)).find((path) => fs.existsSync(path));
  const dynamicLibs = libraries.flatMap((name) => {
    const found = findLibrary(name, { paths: searched });
    const isNear = found !== null && searched.map(realPath).includes(realPath(paths.dirname(found)));
    return found === null || (!isNear && archiveIn(searched, name)) ? [] : [found];
  });
  const beside = [...searched, ...dynamicLibs.map((path) => paths.dirname(path))];
  const libsStatic = flags.libsStatic.map((word) => {
    const name = /^-l(.+)/.exec(word)?.[1];
    return (name && !C_LIBRARY.includes(name) && archiveIn(beside, name)) || word;
  });
  const staticLibs = unique(libsStatic.filter((word) => /^[^-].*\.(?:a|lib)$/.test(word)));
  return { ...flags, libsStatic, dynamicLibs: unique(dynamicLibs), staticLibs };
}

export function alternativeFlags(
  { pkgConfig, cflags = [], libs = [] }: Alternative,
  base: FlagSet,
  env: Environment,
  values: Values,
): FlagSet {
  const own = plainFlags(fillCommand(cflags, values), fillCommand(libs, values));
  return joinFlags(pkgConfig === undefined ? base : packageFlags(pkgConfig, env), own);
}
