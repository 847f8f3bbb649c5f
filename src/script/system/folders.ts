/**
 * The folders that a script was granted, and the only way from its paths to the host's.
 *
 * A script has a tree of its own, in which only those folders exist. We walk each path through it a name at a time, and
 * follow symbolic links ourselves. So the host's system never sees `..`, nor a link but as the last name.
 */
import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, posix, resolve, sep } from 'node:path';
import { checkOptions, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { attempt, refuse } from './errno.js';
import type { ScriptFolder, SystemOptions } from './options.js';

const MOST_LINKS = 40;
const ON_WINDOWS = process.platform === 'win32';
const IGNORES_CASE = ON_WINDOWS || process.platform === 'darwin';

/** Devices, streams of a file, and other spellings of a name. */
const SPECIAL_ON_WINDOWS = /:|[. ]$|^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d\xb9\xb2\xb3]) *(\.|$)/i;

type Names = readonly string[];

interface Grant {
  /** Where the script sees it. */
  readonly names: Names;
  /** With no link in it. */
  readonly real: string;
  /** As the host wrote it, made absolute. */
  readonly given: string;
  readonly writable: boolean;
}

interface Place {
  readonly names: Names;
  /** The host's path. Nothing need be there. */
  readonly real: string;
}

export class Folders {
  readonly #grants: readonly Grant[];
  working: Names;

  constructor(folders: SystemOptions['folders'] = []) {
    if (!Array.isArray(folders)) {
      throw typeError('WRONG_TYPE', `option 'folders' must be an array, got ${describe(folders)}`);
    }
    const grants = Array.from(folders, grantOf);
    this.working = grants[0]?.names ?? [];
    this.#grants = grants.sort((a, b) => b.names.length - a.names.length);
  }

  /** `follow` says whether a link that is the last name is followed. */
  find(path: string, follow: boolean): Place {
    if (path === '') refuse('ENOENT');
    // The working folder may have been moved, and a link put in its place, so it is walked too.
    const ahead = [...(isRooted(path) ? [] : this.working), ...split(path)].reverse();
    let names: string[] = [];
    let links = 0;
    for (let name = ahead.pop(); name !== undefined; name = ahead.pop()) {
      if (name === '..') names.pop();
      if (name === '..' || name === '.' || name === '') continue;
      names.push(name);
      const real = this.#realPath(names);
      if (real === undefined || (!follow && ahead.length === 0)) continue;
      const status = attempt(() => lstatSync(real, { throwIfNoEntry: false }));
      if (!status) {
        if (ahead.some((next) => next !== '') && !this.#leadsToGrant(names)) refuse('ENOENT');
      } else if (status.isSymbolicLink()) {
        if (++links > MOST_LINKS) refuse('ELOOP');
        const target = attempt(() => readlinkSync(real));
        names.pop();
        if (isAbsolute(target)) names = [];
        ahead.push(...(isAbsolute(target) ? this.#namesOfHostPath(target) : split(target)).reverse());
      } else if (ahead.length > 0 && !status.isDirectory()) refuse('ENOTDIR');
    }
    return { names, real: this.#realPath(names) ?? refuse('EACCES') };
  }

  /** Of the granted folders that it is in, the innermost decides. */
  isWritable({ real }: Place): boolean {
    const around = this.#grants.filter((grant) => contains(grant.real, real));
    const depth = Math.max(...around.map((grant) => grant.real.length));
    return around.some((grant) => grant.real.length === depth && grant.writable);
  }

  writable(path: string, follow: boolean): Place {
    const place = this.find(path, follow);
    return this.isWritable(place) ? place : refuse('EROFS');
  }

  /** What may be removed, renamed or replaced. That is never a granted folder, nor one that holds one. */
  movable(path: string): Place {
    const last = split(path).findLast((name) => name !== '');
    if (last === '.' || last === '..') refuse('EINVAL');
    const place = this.writable(path, false);
    return this.#grants.some((grant) => contains(place.real, grant.real)) ? refuse('EBUSY') : place;
  }

  #realPath(names: Names): string | undefined {
    const grant = this.#grants.find((candidate) => startsWith(names, candidate.names));
    if (!grant) return undefined;
    const inside = names.slice(grant.names.length);
    if (ON_WINDOWS && inside.some((name) => SPECIAL_ON_WINDOWS.test(name))) refuse('EACCES');
    return join(grant.real, inside.join(sep));
  }

  #leadsToGrant(names: Names): boolean {
    return this.#grants.some((grant) => startsWith(grant.names, names));
  }

  #namesOfHostPath(path: string): string[] {
    for (const { names, real, given } of this.#grants) {
      const root = [real, given].find((folder) => contains(folder, path));
      if (root !== undefined) return [...names, ...split(path).slice(namesIn(root).length + (ON_WINDOWS ? 0 : 1))];
    }
    return refuse('EACCES');
  }
}

/** The path as a script would write it. */
export function pathOf(names: Names): string {
  return ON_WINDOWS && names[0]?.endsWith(':') ? `${names[0]}/${names.slice(1).join('/')}` : `/${names.join('/')}`;
}

function grantOf(folder: string | ScriptFolder): Grant {
  const options = typeof folder === 'string' ? { path: folder } : (folder ?? null);
  checkOptions('folders', options, { path: 'string', writable: 'boolean', as: 'string' });
  const { path, writable = false, as } = options;
  if (!path) throw typeError('WRONG_TYPE', `folders: expected the path of a folder, got ${describe(path)}`);
  if (as !== undefined && !as.startsWith('/')) {
    throw typeError('WRONG_TYPE', `folders: 'as' must start with '/', got ${describe(as)}`);
  }
  const given = resolve(path);
  return { names: namesIn(as === undefined ? given : posix.normalize(as)), real: realFolder(given), given, writable };
}

function realFolder(path: string): string {
  let reason = 'it is not a folder';
  try {
    if (statSync(path).isDirectory()) return realpathSync.native(path);
  } catch (error) {
    reason = (error as Error).message;
  }
  throw failure('FILE_NOT_FOUND', `cannot grant the folder ${path}: ${reason}`);
}

function split(path: string): string[] {
  return path.split(ON_WINDOWS ? /[\\/]/ : '/');
}

function namesIn(path: string): string[] {
  return split(path).filter((name) => name !== '');
}

function isRooted(path: string): boolean {
  return ON_WINDOWS ? /^([a-z]:)?[\\/]/i.test(path) : path.startsWith('/');
}

function startsWith(names: Names, start: Names): boolean {
  return start.length <= names.length && start.every((name, index) => name === names[index]);
}

/** Whether the host's `path` is `folder` or in it. */
function contains(folder: string, path: string): boolean {
  const spell = (text: string) => namesIn(IGNORES_CASE ? text.normalize().toLowerCase() : text);
  return startsWith(spell(path), spell(folder));
}
