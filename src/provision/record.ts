/**
 * The record of an install. It is written last and by one rename, so an install exists just when its record does.
 * A prefix is never changed or reused once a record names it.
 */
import { fs, namesIn, paths } from '../call/search/files.js';
import { ensureLink, homeOf, type Places } from './places.js';
import { type Plan, stampOf } from './plan.js';
import type { InstallType } from './recipe.js';
import type { Facts } from './result.js';

export interface InstallRecord {
  readonly format: 1;
  /** The name of the prefix, or for the system a fingerprint of the facts. */
  readonly id: string;
  readonly facts: Facts;
  /** The ids of the installs that it was built against. */
  readonly needs: readonly string[];
  /** The names in each folder of the prefix. */
  readonly contents: Readonly<Record<string, readonly string[]>>;
  /** Of the system's files, which an upgrade changes. */
  readonly stamps: Readonly<Record<string, string>>;
  /** The variables that steered a probe. */
  readonly environment: Readonly<Record<string, string>>;
  /** The plain name that may be baked into it: see places.ts. */
  readonly link?: string | undefined;
  /** The prefixes that it replaced, which programs may still be using. */
  readonly earlier?: readonly string[];
}

/** A record, with those of all that it was built against. */
export interface Install {
  readonly record: InstallRecord;
  readonly needs: readonly Install[];
}

const LEFTOVER = /^[\da-f]{12}$|\.partial$/;

function fileOf({ recipe, key }: Plan, type: InstallType): string {
  return paths.join(homeOf(recipe.name), `${key}.${process.platform}-${process.arch}.${type}.json`);
}

/** Anything unreadable is no record, and the package is installed again. */
function read(plan: Plan, type: InstallType): InstallRecord | undefined {
  try {
    const record = JSON.parse(fs.readFileSync(fileOf(plan, type), 'utf8')) as InstallRecord;
    const { format, facts, needs, contents, stamps, environment } = record;
    return format === 1 && facts && Array.isArray(needs) && contents && stamps && environment ? record : undefined;
  } catch {
    return undefined;
  }
}

function isIntact({ facts, contents, stamps, environment, link }: InstallRecord): boolean {
  const hasAll = ([folder, names]: [string, readonly string[]]): boolean => {
    const present = new Set(namesIn(paths.join(facts.prefix as string, folder)));
    return names.every((name) => present.has(name));
  };
  return (
    Object.entries(environment).every(([name, value]) => (process.env[name] ?? '') === value) &&
    Object.entries(stamps).every(([path, stamp]) => stampOf(path) === stamp) &&
    Object.entries(contents).every(hasAll) &&
    (link === undefined || ensureLink(link))
  );
}

/** The install, if it is whole and was built against what `needs` gives. */
export function installOf(plan: Plan, type: InstallType, needs: () => (Install | undefined)[]): Install | undefined {
  const record = read(plan, type);
  if (record === undefined || !isIntact(record)) return undefined;
  const current = type === 'system' ? [] : needs();
  const ids = current.map((need) => need?.record.id ?? 'absent');
  return ids.join() === record.needs.join() ? { record, needs: current as Install[] } : undefined;
}

export function publish(plan: Plan, record: InstallRecord): void {
  const type = record.facts.installType;
  const old = type === 'source' ? read(plan, type) : undefined;
  const earlier = old ? [...(old.earlier ?? []), old.id] : [];
  const file = fileOf(plan, type);
  const partial = `${file}.partial`;
  fs.writeFileSync(partial, `${JSON.stringify({ ...record, earlier })}\n`, { flush: true });
  fs.renameSync(partial, file);
}

/** For when the probes fail: a record that still looked whole would be preferred to a build from source. */
export function forgetSystem(plan: Plan): void {
  fs.rmSync(fileOf(plan, 'system'), { force: true });
}

/** A killed run's compiler may still be writing there. Then the next run tries again. */
function discard(path: string): void {
  try {
    fs.rmSync(path, { recursive: true, force: true, maxRetries: 2 });
  } catch {}
}

/** Under the package's lock, removes what killed runs left. Records are searched as text, so any format protects its prefixes. */
export function sweep({ home, work }: Places): void {
  const names = namesIn(home);
  const records = names.filter((name) => name.endsWith('.json'));
  const text = records.map((name) => fs.readFileSync(paths.join(home, name), 'utf8')).join();
  for (const name of names) if (LEFTOVER.test(name) && !text.includes(name)) discard(paths.join(home, name));
  discard(work);
}

/** Manuals can be thousands of files, and no program misses them. */
export function contentsOf(prefix: string, folder = '.'): Record<string, string[]> {
  const entries = fs.readdirSync(paths.join(prefix, folder), { withFileTypes: true });
  const contents = { [folder]: entries.map(({ name }) => name) };
  for (const entry of entries.filter((each) => each.isDirectory())) {
    const inner = paths.posix.join(folder, entry.name);
    if (!/^(?:share\/)?(?:man|doc|info)$/.test(inner)) Object.assign(contents, contentsOf(prefix, inner));
  }
  return contents;
}
