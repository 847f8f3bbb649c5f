/**
 * The cache. Each key has a folder, with `entry` and a subfolder for each time that it was made. A subfolder has a
 * name that is never used again, is written by one process only, and counts once `entry` is renamed into place to
 * point at it. So a kill leaves nothing that counts, and a path that was handed out never changes its content.
 */
import * as fs from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { failure } from '../support/errors.js';
import { withLock } from '../support/lock.js';
import {
  type AbsenceRecord,
  Checker,
  digest,
  type FileRecord,
  mayHaveChangedSince,
  recordFile,
  settledStamp,
  stampOf,
  statusOf,
  TICK_MS,
} from './observe.js';

const FORMAT = 2;
const FINISHED = '.finished';
export const MOST_ATTEMPTS = 5;

interface Made {
  /** The main product first. */
  readonly products: readonly string[];
  /** The files that were read. */
  readonly inputs: readonly string[];
  /** Paths at which a new file would change the outcome. */
  readonly rivals: readonly string[];
  /** The environment variables that were read. */
  readonly variables?: readonly string[];
}

export interface Entry {
  readonly work: string;
  readonly products: readonly [FileRecord, ...FileRecord[]];
  readonly inputs: readonly FileRecord[];
  readonly absent: readonly AbsenceRecord[];
  readonly variables: readonly (readonly [name: string, hash: string])[];
}

type Make = (work: string) => Promise<Made>;

export function keepsChanging(what: string): Error {
  return failure('BUILD_FAILED', `${what} changed during each of ${MOST_ATTEMPTS} attempts to build`);
}

/** The first line is the hash of the rest. */
function readEntry(home: string): Entry | undefined {
  try {
    const text = fs.readFileSync(join(home, 'entry'), 'utf8');
    const body = text.slice(text.indexOf('\n') + 1);
    return text.startsWith(digest(body)) ? JSON.parse(body) : undefined;
  } catch {
    return undefined;
  }
}

function writeEntry(home: string, entry: Entry): void {
  const body = JSON.stringify({ format: FORMAT, ...entry });
  const partial = join(entry.work, '.entry');
  fs.writeFileSync(join(entry.work, FINISHED), '');
  fs.writeFileSync(partial, `${digest(body)}\n${body}`);
  fs.renameSync(partial, join(home, 'entry'));
}

const hashOfVariable = (name: string): string => digest(JSON.stringify([process.env[name]]));

function isCurrent({ products, inputs, absent, variables }: Entry, checker: Checker): boolean {
  if (variables.some(([name, hash]) => hashOfVariable(name) !== hash)) return false;
  return [...products, ...inputs].every((file) => checker.holds(file)) && absent.every((each) => checker.lacks(each));
}

function discard(folder: string): void {
  try {
    fs.rmSync(folder, { recursive: true, force: true });
  } catch {
    // The compiler of a killed build may still be writing there. A later build will try again.
  }
}

function removeUnfinished(home: string): void {
  for (const name of fs.readdirSync(home)) {
    if (name.startsWith('made-') && !fs.existsSync(join(home, name, FINISHED))) discard(join(home, name));
  }
}

/** Sorts paths into the files that are there, and for the others the first part that is missing. */
function survey(paths: readonly string[]): { present: string[]; absent: AbsenceRecord[] } {
  const folders = new Map<string, { stamp: string; names: Set<string> }>();
  const known = new Map<string, boolean>();
  const exists = (path: string): boolean => {
    let found = known.get(path);
    if (found !== undefined) return found;
    const parent = dirname(path);
    found = parent === path;
    if (!found && exists(parent)) {
      const folder = folders.get(parent) ?? { stamp: settledStamp(parent), names: new Set() };
      folders.set(parent, folder);
      found = fs.existsSync(path);
      // The target of a broken link can appear with no change to this folder.
      if (!found && folder.names.add(basename(path)) && isLink(path)) folder.stamp = '';
    }
    known.set(path, found);
    return found;
  };
  const present = paths.filter((path) => exists(path) && statusOf(path)?.isFile());
  const lacking = [...folders].filter(([, { names }]) => names.size > 0);
  return { present, absent: lacking.map(([folder, { stamp, names }]) => [folder, stamp, [...names]]) };
}

function isLink(path: string): boolean {
  try {
    return fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** What is read is known only afterwards, so the work is done again if any of it may have changed meanwhile. */
async function makeEntry(home: string, make: Make, sources: readonly string[]): Promise<Entry> {
  const stateOf = ([path, , hash]: FileRecord): string => `${path} ${stampOf(statusOf(path))} ${hash}`;
  let before = new Set(sources.map(recordFile).map(stateOf));
  for (let attempt = 1; ; attempt++) {
    // A header that was saved just before the build must not look as if it were saved during it.
    await new Promise((wake) => setTimeout(wake, TICK_MS + 2));
    const work = fs.mkdtempSync(join(home, 'made-'));
    const start = Date.now();
    const made = await make(work).catch((error: unknown) => {
      discard(work);
      throw error;
    });
    // What other entries made is covered by the key.
    const outside = (path: string): boolean => !/[/\\][\da-f]{32}[/\\]made-\w{6}(?:[/\\]|$)/.test(path);
    const { present, absent } = survey(made.rivals.filter(outside));
    const read = new Set([...sources, ...made.inputs.filter(outside)]);
    const inputs = [...read].map(recordFile);
    const rivals = present.filter((path) => !read.has(path)).map((path): FileRecord => [path, '', '']);
    const changed = [...inputs, ...rivals].find((record) => {
      const status = statusOf(record[0]);
      return (!status || mayHaveChangedSince(status, start)) && !before.has(stateOf(record));
    });
    if (changed === undefined) {
      const [first, ...others] = made.products.map(recordFile);
      const variables = (made.variables ?? []).map((name) => [name, hashOfVariable(name)] as const);
      return { work, products: [first as FileRecord, ...others], inputs, absent, variables };
    }
    discard(work);
    if (attempt === MOST_ATTEMPTS) throw keepsChanging(changed[0]);
    before = new Set([...inputs, ...rivals].map(stateOf));
  }
}

let running = 0;
const waiting: (() => void)[] = [];

/** One job for each processor, over all the builds of this process. */
async function inTurn<T>(job: () => Promise<T>): Promise<T> {
  if (running < process.getBuiltinModule('node:os').availableParallelism()) running++;
  else await new Promise<void>((wake) => waiting.push(wake));
  try {
    return await job();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

/** The cache, for one pass over a build. */
export class Store {
  /** Whether anything was missing or out of date. */
  missed = false;
  readonly #folder: string;
  readonly #clean: boolean;
  readonly #checker = new Checker();
  #failure: { error: unknown } | undefined;

  constructor(folder: string, clean: boolean) {
    this.#folder = folder;
    this.#clean = clean;
  }

  /** `sources` are the files whose content is in the key, each with the hash that it has there. */
  async get(key: unknown, sources: ReadonlyMap<string, string>, make: Make): Promise<Entry> {
    const home = join(this.#folder, digest(JSON.stringify([FORMAT, process.platform, process.arch, key])));
    const current = (checker: Checker): Entry | undefined => {
      const entry = this.#clean ? undefined : readEntry(home);
      return entry?.work.startsWith(home + sep) && isCurrent(entry, checker) ? entry : undefined;
    };
    const hit = current(this.#checker);
    if (hit) return hit;
    this.missed = true;
    const locked = async (): Promise<Entry> => {
      const theirs = current(new Checker());
      if (theirs) return theirs;
      removeUnfinished(home);
      const entry = await makeEntry(home, make, [...sources.keys()]);
      // A source that was edited since it was hashed must not be filed under the old text. The next pass sees the edit.
      if (entry.inputs.every(([path, , hash]) => (sources.get(path) ?? hash) === hash)) writeEntry(home, entry);
      else fs.writeFileSync(join(entry.work, FINISHED), '');
      return entry;
    };
    return inTurn(async () => {
      if (this.#failure) throw this.#failure.error;
      try {
        return await withLock(join(home, 'lock'), locked);
      } catch (error) {
        const { syscall, message } = error as NodeJS.ErrnoException;
        this.#failure = {
          error: syscall ? failure('FILE_NOT_WRITTEN', `Cannot build in ${this.#folder}: ${message}`) : error,
        };
        throw this.#failure.error;
      }
    });
  }
}
