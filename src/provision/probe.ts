/** Looks for the package on the system. */
import { fs, paths, realPath } from '../call/search/files.js';
import { exportsOf, findLibrary, openLibrary } from '../call/search/index.js';
import { askPkgConfig } from '../headers/pkg-config.js';
import { failure, isCodedError } from '../support/errors.js';
import { findTool, showCommand } from '../support/process.js';
import {
  alternativeFlags,
  configurationOf,
  type FlagSet,
  joinFlags,
  packageFlags,
  packageVersion,
  plainFlags,
  unique,
} from './configuration.js';
import type { Job } from './job.js';
import { fillCommand } from './placeholders.js';
import { fingerprint, stampOf } from './plan.js';
import type { Command, Probe } from './recipe.js';
import type { InstallRecord } from './record.js';
import type { Facts } from './result.js';
import { parseBounds, versionIn } from './version.js';

const PKG_CONFIG_VARIABLES = ['PKG_CONFIG_PATH', 'PKG_CONFIG_LIBDIR', 'PKG_CONFIG_SYSROOT_DIR'];

function miss(reason: string): never {
  throw failure('LIBRARY_NOT_FOUND', reason);
}

async function outputOf(job: Job, command: Command, title = showCommand(command)): Promise<string> {
  const { problem, output } = await job.attempt(command);
  const complaint = /.*(?:error|undefined).*/i.exec(output)?.[0];
  return problem === undefined ? output : miss(`${title} ${problem}${complaint ? `: ${complaint}` : ''}`);
}

async function compileTest(job: Job, code: string, { cflags, libs }: FlagSet): Promise<string> {
  const [file, program] = [paths.join(job.folder, 'probe.c'), paths.join(job.folder, 'probe.exe')];
  fs.writeFileSync(file, `${code}\n`);
  const compiler = fillCommand(['%{cc}'], job.values);
  await outputOf(job, [...compiler, ...cflags, file, '-o', program, ...libs], 'the compile test');
  return program;
}

function versionFrom(output: string, match: string | undefined): string | undefined {
  if (match === undefined) return versionIn(output);
  const found = new RegExp(match, 'm').exec(output) ?? miss(`the output does not match /${match}/`);
  return found[1] ?? versionIn(output);
}

function checkSymbols(libraries: readonly string[], symbols: readonly string[]): void {
  if (symbols.every((symbol) => libraries.length > 0 && findLibrary(libraries, { symbols: [symbol] }))) return;
  const exported = new Set(libraries.flatMap((path) => exportsOf(path).map(({ name }) => name)));
  const lacking = symbols.filter((symbol) => !exported.has(symbol));
  miss(`${libraries.join(', ') || 'the package, which has no dynamic library,'} lacks ${lacking.join(', ')}`);
}

/** The `.pc` file, and the folder of libraries that pkg-config leaves out of the flags if it is the system's. */
function packagePlaces(name: string): { files: string[]; folders: string[] } {
  const variable = (which: string): string => askPkgConfig([`--variable=${which}`], [name]).join(' ');
  return { files: [paths.join(variable('pcfiledir'), `${name}.pc`)], folders: [variable('libdir')].filter(Boolean) };
}

/** A failed check throws. */
async function tryProbe(job: Job, probe: Probe): Promise<InstallRecord> {
  const { pkgConfig, library, symbols = [], compile, command, match } = probe;
  const { name, alternatives = {} } = job.plan.recipe;
  let version = pkgConfig && packageVersion(pkgConfig, job.env);
  const { files, folders } = pkgConfig ? packagePlaces(pkgConfig) : { files: [], folders: [] };
  folders.unshift(...(probe.paths ?? []));
  let flags = plainFlags(fillCommand(probe.cflags ?? [], job.values), fillCommand(probe.libs ?? [], job.values));
  if (pkgConfig) flags = joinFlags(packageFlags(pkgConfig, job.env), flags);
  const found = library && openLibrary(library, { symbols, paths: folders }, () => true).path;
  if (found && !pkgConfig && !probe.libs) {
    // By its path, since `-l` needs a link that only the development package has.
    const archive = found.replace(/\.(?:so[.\d]*|dylib)$/, '.a');
    flags = { ...flags, libs: [found], libsStatic: [fs.existsSync(archive) ? archive : found] };
  }
  const base = configurationOf(flags, folders);
  const dynamicLibs = unique([...(found ? [found] : []), ...base.dynamicLibs]);
  if (!found) checkSymbols(dynamicLibs, symbols);
  const program = compile && (await compileTest(job, compile, flags));
  const binDirs: string[] = [];
  if (command) {
    const [given = '', ...args] = fillCommand(command, job.values);
    const wanted = /[/\\]/.test(given) ? paths.resolve(job.plan.folder, given) : given;
    const tool = findTool(wanted) ?? miss(`the program ${wanted} was not found`);
    const printed = versionFrom(await outputOf(job, [tool, ...args]), match);
    version = match ? (printed ?? version) : (version ?? printed);
    binDirs.push(paths.dirname(tool));
    files.push(tool);
  } else if (program && match) {
    version = versionFrom(await outputOf(job, [program], 'the compiled test'), match) ?? version;
  }
  version ??= found && /\.so\.([\d.]+)$|\.([\d.]+)\.dylib$/.exec(realPath(found))?.slice(1).find(Boolean);
  if (probe.version && !(version && parseBounds('version', probe.version)(version))) {
    miss(`the version is ${version ?? 'not known'}, and must be ${probe.version}`);
  }
  const others = Object.entries(alternatives).map(([key, alternative]) => [
    key,
    configurationOf(alternativeFlags(alternative, flags, job.env, job.values), folders),
  ]);
  const facts: Facts = {
    ...{ name, installType: 'system', version: version ?? null, prefix: null },
    ...{ ...base, dynamicLibs, binDirs, alternatives: Object.fromEntries(others) },
  };
  const watched = [...files, ...dynamicLibs, ...base.staticLibs];
  return {
    format: 1,
    id: fingerprint(JSON.stringify(facts)),
    facts,
    needs: [],
    contents: {},
    stamps: Object.fromEntries(watched.map((path) => [path, stampOf(path)])),
    environment: Object.fromEntries(pkgConfig ? PKG_CONFIG_VARIABLES.map((key) => [key, process.env[key] ?? '']) : []),
  };
}

/** The record from the first probe that passes, or else why each failed. */
export function probeSystem(job: Job): Promise<InstallRecord | string[]> {
  return job.stage('probe', async () => {
    const reasons: string[] = [];
    for (const probe of job.plan.recipe.system ?? []) {
      try {
        return await tryProbe(job, probe);
      } catch (error) {
        if (!isCodedError(error)) throw error;
        reasons.push(error.message);
        job.write(`${error.message}\n`);
      }
    }
    return reasons;
  });
}
