/** One pass over a build: each unit to an object or archive, and those to a library, all through the cache. */
import { mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { failure } from '../support/errors.js';
import { filesEndingIn, prerequisites, rivalsOf, variablesIn } from './dependencies.js';
import { INCLUDE_OPTIONS, isFile, takeValues, withoutDependencyFlags, withResponses } from './flags.js';
import { mayRead } from './includes.js';
import type { Command, Language } from './language.js';
import { libraryFileName, linkedFiles, linkFlagsOf, SHARED_FLAGS, SYSTEM_LIBRARIES, wholeArchive } from './link.js';
import { digest } from './observe.js';
import type { Request, SourceFile } from './request.js';
import { inModuleOrder, stage } from './sources.js';
import type { Entry, Store } from './store.js';
import { expand, expandText, type Values } from './template.js';
import { type Log, Toolchain } from './toolchain.js';

interface Compiled {
  readonly language: Language;
  readonly entry: Entry;
}

const unique = <T>(items: readonly T[]): T[] => [...new Set(items)];
const hashesOf = ({ products }: Entry): string[] => products.map(([, , hash]) => hash);

/** Unlike `Promise.all`, it leaves no compiler running when it fails. */
async function allSettled<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

function checkMade(language: Language, output: string): string {
  if (isFile(output)) return output;
  throw failure('BUILD_FAILED', `The commands for ${language.name} succeeded, but did not make ${basename(output)}`);
}

/** The user's flags, after those of the row's defaults that they do not replace. */
function withDefaults({ defaultFlags = [] }: Language, flags: readonly string[]): string[] {
  const option = (flag: string): string | undefined => flag.split('=')[0];
  return [...defaultFlags.filter((each) => !flags.some((flag) => option(flag) === option(each))), ...flags];
}

/** The values of a command's placeholders such as `{*.o}`. */
function madeSoFar(command: Command, work: string): Values {
  const endings = command.flat().flatMap((word) => /\{\*(\.\w+)\}/.exec(word)?.[1] ?? []);
  return Object.fromEntries(endings.map((ending) => [`*${ending}`, filesEndingIn([work], [ending])]));
}

/** A compiler that starts from the first file would silently leave out one that nothing refers to. */
function checkAllRead(language: Language, paths: readonly string[], read: readonly string[]): void {
  const real = new Set(read.filter(isFile).map((path) => realpathSync(path)));
  const unread = paths.slice(1).find((path) => !real.has(realpathSync(path)));
  if (unread === undefined) return;
  const rule = `In ${language.name} the first source is the root, and must declare the others as its modules`;
  throw failure('BUILD_FAILED', `${basename(paths[0] as string)} does not use ${basename(unread)}. ${rule}`);
}

function objectsOf(units: readonly Compiled[]): string[] {
  const isLazy = ({ language }: Compiled): boolean => language.product === 'lazy-archive';
  return [...units.filter((unit) => !isLazy(unit)), ...units.filter(isLazy)].flatMap(({ language, entry }) =>
    language.product === 'archive' ? wholeArchive(entry.products[0][0]) : [entry.products[0][0]],
  );
}

/** The language, if any, that makes no objects and so must link the library itself. */
function hostOf(languages: readonly Language[]): Language | undefined {
  const [host, ...rivals] = languages.filter(({ compile, shared }) => compile.length === 0 && shared);
  const takesObjects = JSON.stringify(host?.shared ?? []).includes('{objects}');
  const refused = takesObjects ? rivals[0] : languages.find((language) => language !== host);
  if (host === undefined || refused === undefined) return host;
  throw failure('UNSUPPORTED', `Cannot mix ${host.name} with ${refused.name} in one library. Build one for each`);
}

export class Pass {
  readonly #request: Request;
  readonly #store: Store;
  readonly #log: Log;
  readonly #toolchains = new Map<Language, Toolchain>();

  constructor(request: Request, store: Store, log: Log) {
    this.#request = request;
    this.#store = store;
    this.#log = log;
  }

  #toolchain(language: Language): Toolchain {
    const toolchain = this.#toolchains.get(language) ?? new Toolchain(language, this.#request.c, this.#log);
    this.#toolchains.set(language, toolchain);
    return toolchain;
  }

  /** Compiles sources of one language together, to an object or archive, or with `shared` to the library itself. */
  #unit(
    sources: readonly SourceFile[],
    used: readonly Entry[],
    shared = false,
    others: readonly Compiled[] = [],
  ): Promise<Entry> {
    const request = this.#request;
    const { language } = sources[0] as SourceFile;
    const toolchain = this.#toolchain(language);
    const commands = (shared && language.shared) || language.compile;
    const given = [...request.flagsOf(language), ...sources.flatMap((source) => source.flags)];
    const flags = withDefaults(language, withoutDependencyFlags(given));
    const linkFlags = shared ? linkFlagsOf(request) : [];
    const files = new Map(sources.flatMap(({ path, hash }) => (path === undefined ? [] : [[path, hash] as const])));
    const sourceFolders = unique([...files.keys()].map((path) => dirname(path)));
    const included = takeValues(withResponses(flags), ...INCLUDE_OPTIONS).values;
    const searched = [...request.includePaths, ...included, ...toolchain.searched];
    const nearby = mayRead(language, sources, unique([...sourceFolders, ...searched]));
    const product = shared ? libraryFileName(request) : language.product?.endsWith('archive') ? 'libunit.a' : 'unit.o';
    // An object that does not depend on the library's name serves every library.
    const name = JSON.stringify([commands, language.files, language.setEnvironment]).includes('{name}')
      ? request.name
      : '';
    const key = [
      ...[toolchain.identity, product, name, flags, linkFlags, request.includePaths, request.defines, nearby],
      sources.map((source) => [source.path, source.name, source.hash]),
      used.map(hashesOf),
      others.map((other) => [this.#toolchain(other.language).identity, hashesOf(other.entry)]),
    ];

    return this.#store.get(key, files, async (work) => {
      const paths = stage(sources, work);
      const copies = new Map(sources.map((source, index) => [paths[index] as string, source.path ?? source.name]));
      const moved = paths.some((path) => !files.has(path));
      const [source = ''] = paths;
      const output = join(work, product);
      const dependencies = join(work, 'unit.deps');
      const values = {
        ...(await toolchain.values(work)),
        ...{ sources: paths, source, stem: basename(source, extname(source)), sourceFolders, output, work, name },
        ...{ flags, linkFlags, dependencies, defines: request.defines, modules: used.map((entry) => entry.work) },
        objects: [...objectsOf(others), ...(await this.#runtimes(unique(others.map((other) => other.language)), work))],
        stems: unique(paths.map((path) => basename(path, extname(path)))),
        // A copy must still find what lies beside its original.
        includePaths: unique([...(moved ? sourceFolders : []), ...request.includePaths]),
      };
      for (const [file, text] of Object.entries(language.files ?? {})) {
        const path = join(work, expandText(file, values));
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, expandText(text, values));
      }
      for (const command of commands)
        await toolchain.run(command, { ...values, ...madeSoFar(command, work) }, work, copies);

      const rules = isFile(dependencies) ? readFileSync(dependencies, 'utf8') : '';
      const reported = prerequisites(rules, work);
      if (reported.length > 0 && !JSON.stringify([commands, language.files]).includes('{sources}'))
        checkAllRead(language, paths, reported);
      const linked = linkedFiles([...flags, ...linkFlags]);
      // The modules that other units will read are products too.
      const beside =
        language.modules && !shared
          ? readdirSync(work)
              .sort()
              .map((file) => join(work, file))
          : [];
      const modules = beside.filter((path) => isFile(path) && ![output, dependencies, ...paths].includes(path));
      return {
        products: [checkMade(language, output), ...modules],
        inputs: [...reported, ...nearby, ...linked.inputs],
        variables: variablesIn(rules),
        rivals: [...rivalsOf(reported, [...sourceFolders, ...searched]), ...linked.rivals],
      };
    });
  }

  #compile(language: Language): Promise<Compiled>[] {
    const order = inModuleOrder(this.#request.sources.filter((source) => source.language === language));
    const entries = new Map<SourceFile, Promise<Entry>>();
    for (const [source, used] of language.unit === 'all' ? [] : order) {
      const ready = Promise.all(used.map((other) => entries.get(other) as Promise<Entry>));
      entries.set(
        source,
        ready.then((modules) => this.#unit([source], modules)),
      );
    }
    const units = language.unit === 'all' ? [this.#unit([...order.keys()], [])] : [...entries.values()];
    return units.map(async (entry) => ({ language, entry: await entry }));
  }

  async #initializer({ initialize = '' }: Language): Promise<Compiled> {
    const language = this.#request.c;
    const bytes = Buffer.from(initialize);
    const source = { language, path: undefined, name: 'initialize.c', bytes, hash: digest(bytes), flags: [] };
    return { language, entry: await this.#unit([source], []) };
  }

  async #runtimes(languages: readonly Language[], work: string): Promise<string[]> {
    const flags: string[] = [];
    for (const language of languages.filter(({ runtime }) => runtime))
      flags.push(...expand(language.runtime ?? [], await this.#toolchain(language).values(work)));
    return flags;
  }

  #link(languages: readonly Language[], driver: Language, units: readonly Compiled[]): Promise<Entry> {
    const request = this.#request;
    const linker = this.#toolchain(driver);
    // A flag such as -fopenmp or -fsanitize brings a runtime with it.
    const everyFlag = [
      ...languages.flatMap((language) => request.flagsOf(language)),
      ...request.sources.flatMap((source) => source.flags),
    ];
    const flags = [
      ...takeValues(languages.includes(driver) ? request.flagsOf(driver) : [], '-x').rest,
      ...unique(everyFlag.filter((flag) => /^(-fopenmp|-fsanitize=.*|--coverage)$/.test(flag))),
    ];
    // Libraries come after the objects that need them.
    const { values: named, rest: driverFlags } = takeValues(flags, '-l');
    const linkFlags = [...linkFlagsOf(request), ...named.map((name) => `-l${name}`)];
    const file = libraryFileName(request);
    const identities = unique([driver, ...languages]).map((language) => this.#toolchain(language).identity);
    const key = [identities, file, flags, linkFlags, units.map(({ entry }) => entry.products[0][2])];

    return this.#store.get(key, new Map(), async (work) => {
      const runtimes = await this.#runtimes(
        languages.filter((each) => each !== driver),
        work,
      );
      const output = join(work, file);
      const words = [
        ...SHARED_FLAGS,
        ...driverFlags,
        '-o',
        output,
        ...objectsOf(units),
        ...linkFlags,
        ...runtimes,
        ...SYSTEM_LIBRARIES,
      ];
      await linker.run(['{tool}', '{words}'], { ...(await linker.values(work)), work, words }, work);
      return { products: [checkMade(driver, output)], ...linkedFiles([...driverFlags, ...linkFlags]) };
    });
  }

  /** The library's entry, and those of its units. */
  async run(): Promise<{ library: Entry; units: Entry[] }> {
    const { sources, c } = this.#request;
    const languages = unique(sources.map(({ language }) => language));
    if (languages.length === 1 && languages[0]?.shared)
      return { library: await this.#unit([...inModuleOrder(sources).keys()], [], true), units: [] };
    const host = hostOf(languages);
    const drivers = languages.filter(({ linkRank }) => linkRank !== undefined);
    const driver = drivers.sort((a, b) => (b.linkRank ?? 0) - (a.linkRank ?? 0))[0] ?? c;
    // A missing compiler is reported before any other starts.
    for (const language of [...languages, driver]) this.#toolchain(language);
    const guests = languages.filter((language) => language !== host);
    const groups = await allSettled([
      ...guests.map(async (language) => allSettled(this.#compile(language))),
      allSettled(guests.filter(({ initialize }) => initialize).map((language) => this.#initializer(language))),
    ]);
    const units = groups.flat();
    const hosted = [...inModuleOrder(sources.filter(({ language }) => language === host)).keys()];
    const library = await (host ? this.#unit(hosted, [], true, units) : this.#link(languages, driver, units));
    return { library, units: units.map(({ entry }) => entry) };
  }
}
