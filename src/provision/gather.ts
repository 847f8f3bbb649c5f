/** Works out, from what a build installed, how to use it. */
import { fs, namesIn, paths } from '../call/search/files.js';
import { failure } from '../support/errors.js';
import { findTool } from '../support/process.js';
import {
  alternativeFlags,
  configurationOf,
  type FlagSet,
  joinFlags,
  mapFlags,
  packageFlags,
  packageVersion,
  plainFlags,
  runPathFlags,
  unique,
} from './configuration.js';
import { libraryFolders, packageFolders, prepend } from './environment.js';
import type { Job } from './job.js';
import { toReal } from './places.js';
import type { RecipeSource } from './recipe.js';
import type { Install } from './record.js';
import type { Configuration, Facts } from './result.js';

const DYNAMIC = /^(.+?)(?:\.so(?:\.\d+)*|(?:\.\d+)*\.dylib|(?:-\d+)?\.dll)$/;
const STATIC = /^(.+?)(?<!\.dll)\.(?:a|lib)$/;

const stemOf = (name: string): string => name.toLowerCase().replace(/^lib/, '');

/** One file for each library, by its name without `lib`. The package's namesake comes first. */
function librariesIn(folders: readonly string[], pattern: RegExp, name: string): Map<string, string> {
  const found = new Map<string, string>();
  for (const folder of folders) {
    for (const file of namesIn(folder).sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
      const stem = pattern.exec(file)?.[1]?.replace(/^lib/, '');
      if (stem && !found.has(stem) && fs.existsSync(paths.join(folder, file)))
        found.set(stem, paths.join(folder, file));
    }
  }
  const isMain = ([stem]: [string, string]): number => Number(stemOf(stem) === stemOf(name));
  return new Map([...found].sort((a, b) => isMain(b) - isMain(a)));
}

/** For a package with no `.pc` file. */
function flagsFromFiles(prefix: string, libraries: readonly [stem: string, path: string][]): FlagSet {
  const include = paths.join(prefix, 'include');
  const folders = unique(libraries.map(([, path]) => `-L${paths.dirname(path)}`));
  const names = libraries.map(([stem, path]) =>
    /^lib.*(?<!\d\.dylib|\.so[.\d]+)$/.test(paths.basename(path)) ? `-l${stem}` : path,
  );
  return plainFlags(fs.existsSync(include) ? [`-I${include}`] : [], [...folders, ...unique(names)]);
}

function holdsFiles(folder: string): boolean {
  return namesIn(folder).some((name) => {
    const path = paths.join(folder, name);
    return fs.lstatSync(path).isDirectory() ? holdsFiles(path) : name !== '.run-paths';
  });
}

export function gather(job: Job, source: RecipeSource, plainPrefix: string, needs: readonly Install[]): Facts {
  const { name, alternatives = {} } = job.plan.recipe;
  const { link } = job.places;
  const prefix = toReal(plainPrefix, link);
  if (!holdsFiles(prefix)) {
    throw failure('PROVISION_FAILED', 'the build installed nothing. It must put its files in %{prefix}');
  }
  const folders = libraryFolders(prefix).filter(fs.existsSync);
  const bin = paths.join(prefix, 'bin');
  const dynamic = librariesIn(process.platform === 'win32' ? [bin, ...folders] : folders, DYNAMIC, name);
  const archives = librariesIn(folders, STATIC, name);

  // pkg-config leaves out the folders that these name, as the compiler would find them anyway.
  const { CPATH: _, LIBRARY_PATH: __, ...inherited } = job.env;
  const env = prepend(inherited, 'PKG_CONFIG_PATH', packageFolders(plainPrefix), paths.delimiter);
  const canAsk = findTool(env.PKG_CONFIG || 'pkg-config') !== undefined;
  const files = canAsk ? packageFolders(prefix).flatMap(namesIn) : [];
  const packages = files.filter((file) => file.endsWith('.pc')).map((file) => file.slice(0, -'.pc'.length));
  // Otherwise pkg-config would answer with the system's package of that name.
  if (source.pkgConfig && canAsk && !packages.includes(source.pkgConfig)) {
    const others = files.length > 0 ? `, only ${files.join(', ')}` : '';
    throw failure('PROVISION_FAILED', `the build installed no ${source.pkgConfig}.pc${others}`);
  }
  const main =
    source.pkgConfig ??
    packages.find((each) => stemOf(each) === stemOf(name)) ??
    (packages.length === 1 ? packages[0] : undefined);
  const flags = main ? packageFlags(main, env) : flagsFromFiles(prefix, [...dynamic, ...archives]);

  const runPaths = dynamic.size > 0 ? folders.flatMap(runPathFlags) : [];
  const isOwn = (path: string): boolean => path.startsWith(prefix + paths.sep);
  function complete(given: FlagSet): Configuration {
    const own = configurationOf(
      mapFlags((kind) => given[kind].map((word) => toReal(word, link))),
      folders,
    );
    const withRunPaths = { ...own, libs: [...own.libs, ...runPaths] };
    return {
      ...joinFlags(withRunPaths, ...needs.map(({ record }) => record.facts)),
      dynamicLibs: own.dynamicLibs.filter(isOwn),
      staticLibs: own.staticLibs.filter(isOwn),
    };
  }

  const others = packages.flatMap((each) => {
    try {
      return [[each, complete(packageFlags(each, env))]];
    } catch (error) {
      // An optional part may require what the system lacks.
      job.write(`${(error as Error).message}\n`);
      return [];
    }
  });
  for (const [key, alternative] of Object.entries(alternatives)) {
    others.push([key, complete(alternativeFlags(alternative, flags, env, job.values))]);
  }
  const configuration = complete(flags);
  const isStated = source.version !== undefined && source.listing === undefined;
  return {
    name,
    installType: 'source',
    version: (isStated || !main ? undefined : packageVersion(main, env)) ?? (job.values.version as string) ?? null,
    prefix,
    ...configuration,
    dynamicLibs: unique([...configuration.dynamicLibs, ...dynamic.values()]),
    staticLibs: unique([...configuration.staticLibs, ...archives.values()]),
    binDirs: [bin, paths.join(prefix, 'sbin')].filter((folder) => namesIn(folder).length > 0),
    alternatives: Object.fromEntries(others),
  };
}
