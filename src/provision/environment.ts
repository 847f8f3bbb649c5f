/** What a build is told: its prefix, and the flags, tools and folders of what it needs. */
import { fs, paths } from '../call/search/files.js';
import { parseFlags } from '../headers/pkg-config.js';
import { type Environment, showCommand } from '../support/process.js';
import { unique } from './configuration.js';
import type { Job } from './job.js';
import { isPlain, toPlain, toReal } from './places.js';
import type { Install } from './record.js';

/** These would send the install elsewhere, or tie it to an outer `make`. */
const DROPPED = ['DESTDIR', 'MAKEFLAGS', 'MFLAGS', 'MAKELEVEL', 'CMAKE_INSTALL_MODE'];

export const libraryFolders = (prefix: string): string[] => ['lib', 'lib64'].map((name) => paths.join(prefix, name));

export const packageFolders = (prefix: string): string[] =>
  ['lib', 'lib64', 'share'].map((name) => paths.join(prefix, name, 'pkgconfig'));

/** A variable with these items before those that it has. */
export function prepend(env: Environment, name: string, items: readonly string[], separator: string): Environment {
  if (items.length === 0) return env;
  // On Windows it is `Path`, and a second spelling would be passed over.
  const key = (process.platform === 'win32' && Object.keys(env).find((each) => each.toUpperCase() === name)) || name;
  return { ...env, [key]: [...items, env[key]].filter(Boolean).join(separator) };
}

/** Each once. Reversed, a depth-first walk puts a package before what it needs, as a linker wants. */
function everyNeed(needs: readonly Install[]): Install[] {
  const order = new Map<string, Install>();
  const visit = (install: Install): void => {
    if (order.has(install.record.id)) return;
    install.needs.toReversed().forEach(visit);
    order.set(install.record.id, install);
  };
  needs.toReversed().forEach(visit);
  return [...order.values()].reverse();
}

/** No quoting survives make and libtool both, so run paths that would need it reach the linker in a file. */
function runPathOptions(folders: readonly string[], prefix: string): string[] {
  if (process.platform === 'win32') return [];
  if (folders.every(isPlain)) return folders.map((folder) => `-Wl,-rpath,${folder}`);
  const file = paths.join(prefix, '.run-paths');
  fs.writeFileSync(file, folders.map((folder) => `-rpath ${folder.replace(/[\s'"\\]/g, '\\$&')}\n`).join(''));
  return [`-Wl,@${file}`];
}

/** The build is given the run paths of these prefixes in `LDFLAGS`, by their real names. */
function withoutRunPaths(libs: readonly string[], prefixes: readonly string[]): string[] {
  const kept: string[] = [];
  for (const word of libs) {
    const isPrivate = prefixes.some((prefix) => word.includes(prefix));
    if (isPrivate && `${kept.slice(-3)}` === '-Xlinker,-rpath,-Xlinker') kept.length -= 3;
    else if (!(isPrivate && word.startsWith('-Wl,-rpath,'))) kept.push(word);
  }
  return kept;
}

export function prepareBuild(job: Job, prefix: string, needs: readonly Install[]): void {
  const { link } = job.places;
  const plain = (words: readonly string[]): string[] => words.map((word) => toPlain(word, link));
  const all = everyNeed(needs).map(({ record }) => record.facts);
  const prefixes = plain(all.flatMap((facts) => facts.prefix ?? []));
  const cflags = plain(needs.flatMap(({ record }) => record.facts.cflags));
  const libs = withoutRunPaths(plain(needs.flatMap(({ record }) => record.facts.libs)), prefixes);
  const { libraryPaths } = parseFlags(libs);
  const privateFolders = [...libraryFolders(prefix), ...prefixes.flatMap(libraryFolders).filter(fs.existsSync)];
  // The loader splits a run path at colons, and expands dollars.
  const runPaths = privateFolders.map((folder) => (/[:$]/.test(toReal(folder, link)) ? folder : toReal(folder, link)));
  const ldflags = [...unique(libraryPaths).map((folder) => `-L${folder}`), ...runPathOptions(runPaths, prefix)];
  const lists = {
    // The system's tools are on PATH already, and to move their folder up would hide the user's own.
    PATH: plain(all.flatMap((facts) => facts.binDirs)).filter((folder) => !onPath(folder)),
    PKG_CONFIG_PATH: prefixes.flatMap(packageFolders),
    CMAKE_PREFIX_PATH: prefixes,
    ACLOCAL_PATH: prefixes.map((each) => paths.join(each, 'share', 'aclocal')).filter(fs.existsSync),
    // These three reach the compiler even through a makefile that sets its own flags.
    CPATH: parseFlags(cflags).includePaths,
    LIBRARY_PATH: libraryPaths,
    LD_RUN_PATH: runPaths,
  };
  const flags = { CPPFLAGS: cflags, LDFLAGS: ldflags, LIBS: libs, LDLIBS: libs };
  // CMake does not read CPPFLAGS. For the others, CFLAGS would replace the project's own.
  if (job.plan.recipe.source?.build === 'cmake') Object.assign(flags, { CFLAGS: cflags, CXXFLAGS: cflags });
  let env: Environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !DROPPED.includes(name)));
  for (const [name, items] of Object.entries(lists)) env = prepend(env, name, unique(items), paths.delimiter);
  for (const [name, words] of Object.entries(flags)) env = prepend(env, name, words.map(quoted), ' ');
  job.env = env;
  job.define({ prefix, cflags, libs, ldflags });
  for (const facts of all) job.define({ [`${facts.name}.prefix`]: toPlain(facts.prefix ?? '', link) || undefined });
}

const quoted = (word: string): string => showCommand([word]);

const onPath = (folder: string): boolean => (process.env.PATH ?? '').split(paths.delimiter).includes(folder);
