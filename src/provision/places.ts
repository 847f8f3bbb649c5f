/**
 * Where installs live, and the plain names by which build tools see them.
 *
 * Autoconf, make and pkg-config break on a path with a space or a quote. If the cache has one, the tools are given a
 * link to it, in a folder that only this user can write to. Results and run paths have the real name.
 */
import { fs, namesIn, paths, realPath } from '../call/search/files.js';
import { cacheFolder } from '../support/cache.js';
import { failure } from '../support/errors.js';
import { fingerprint } from './plan.js';

export interface Places {
  /** Holds the package's records, logs and prefixes. */
  readonly home: string;
  /** The same folder, as tools see it. */
  readonly plainHome: string;
  /** Where to build. Tools resolve links in their working folder, so this is truly a plain path. */
  readonly work: string;
  /** The link to `root()`, if one is needed. */
  readonly link: string | undefined;
}

const WINDOWS = process.platform === 'win32';

export const root = (): string => paths.join(cacheFolder(), 'provision');

export const homeOf = (name: string): string => paths.join(root(), name);

export const isPlain = (path: string): boolean => (WINDOWS ? /^[\w:\\/.~+-]+$/ : /^[\w/.+-]+$/).test(path);

/** Makes the folder, and says whether it is this user's alone. */
function claim(folder: string): boolean {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const status = fs.lstatSync(folder);
    return status.isDirectory() && (WINDOWS || (status.uid === process.getuid?.() && (status.mode & 0o022) === 0));
  } catch {
    return false;
  }
}

/** Makes the link, or makes it again after a restart has emptied the temporary folder. False if it cannot be trusted. */
export function ensureLink(link: string): boolean {
  if (!claim(paths.dirname(link))) return false;
  try {
    if (!fs.existsSync(link)) fs.symlinkSync(root(), link, 'junction');
  } catch {
    // Another process may have made it first.
  }
  return realPath(link) === realPath(root());
}

/** Removes the links to caches that are gone, and what was being built for them. */
function removeDeadLinks(folder: string): void {
  for (const name of namesIn(folder).filter((each) => /^[\da-f]{16}$/.test(each))) {
    const link = paths.join(folder, name);
    if (fs.existsSync(link)) continue;
    for (const path of [`${link}.work`, link]) fs.rmSync(path, { force: true, recursive: true });
  }
}

function plainLink(): string {
  const os = process.getBuiltinModule('node:os');
  // The user's own folder is best: the link lasts there, and no one else can take its name.
  const own = process.env.XDG_CACHE_HOME || paths.join(os.homedir(), '.cache');
  const folders = WINDOWS ? [os.tmpdir()] : [own, os.tmpdir(), '/tmp', '/var/tmp'];
  for (const folder of folders.map(realPath).filter(isPlain)) {
    const link = paths.join(folder, `ferrule-${process.getuid?.() ?? 'links'}`, fingerprint(root()));
    if (!ensureLink(link)) continue;
    removeDeadLinks(paths.dirname(link));
    return link;
  }
  throw failure(
    'PROVISION_FAILED',
    `Build tools cannot use the path ${root()}, and no temporary folder can stand in for it. Set FERRULE_CACHE to a path with no spaces or quotes`,
  );
}

export function placesFor(name: string): Places {
  const home = homeOf(name);
  if (isPlain(home) && isPlain(realPath(home))) {
    return { home, plainHome: home, work: paths.join(home, 'work'), link: undefined };
  }
  const link = plainLink();
  return { home, plainHome: paths.join(link, name), work: paths.join(`${link}.work`, name), link };
}

/** A flag or path as the user should see it. */
export function toReal(text: string, link: string | undefined): string {
  return link === undefined ? text : text.split(link).join(root());
}

/** A flag or path as build tools should see it. */
export function toPlain(text: string, link: string | undefined): string {
  return link === undefined ? text : text.split(root()).join(link);
}
