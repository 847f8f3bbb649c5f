/** Keeps the names in archives and patches inside their folder. */
import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

const LONGEST_PATH = 4096;
const MOST_STEPS = 256;
/** Windows takes these for a stream or a device, or drops the last character. */
const SPECIAL_ON_WINDOWS = /:|[. ]$|^(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\.|$)/i;

/** A name from outside, fit for a message: no control character reaches the terminal. */
export function quoted(name: string): string {
  return JSON.stringify(name.length > 200 ? `${name.slice(0, 200)}...` : name);
}

export function partsOf(path: string): string[] {
  return path.split('/').filter((part) => part !== '' && part !== '.');
}

/** What is wrong with the target of a link, whatever the folder holds. The rules are the same on every system. */
export function faultOfTarget(path: string): string | undefined {
  if (path.length > LONGEST_PATH) return `is longer than ${LONGEST_PATH} characters`;
  if (path.startsWith('/')) return 'is an absolute path';
  if (/^[a-z]:/i.test(path)) return 'has a drive letter';
  if (path.includes('\\')) return 'has a backslash';
  if (path.includes('\0')) return 'has a NUL character';
  const special = (part: string) => part !== '..' && SPECIAL_ON_WINDOWS.test(part);
  return process.platform === 'win32' && partsOf(path).some(special) ? 'is no file name on Windows' : undefined;
}

export function faultOfName(path: string): string | undefined {
  return faultOfTarget(path) ?? (partsOf(path).includes('..') ? 'has ".." in it' : undefined);
}

function linkAt(path: string): string | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/**
 * Follows a path from `root` as the system would, or gives undefined if any step is outside, or there is no end.
 * The text alone cannot tell, since `link/..` is not `.`, and `realpath` fails on what does not exist yet.
 */
export function resolveInside(root: string, path: string): string | undefined {
  const reached: string[] = [];
  const ahead = partsOf(path).reverse();
  for (let steps = 0; ahead.length > 0; steps++) {
    if (steps === MOST_STEPS) return undefined;
    const part = ahead.pop() as string;
    if (part === '..') {
      if (reached.pop() === undefined) return undefined;
      continue;
    }
    const link = linkAt(join(root, ...reached, part));
    const target = process.platform === 'win32' ? link?.replaceAll('\\', '/') : link;
    if (target === undefined) reached.push(part);
    else if (faultOfTarget(target)) return undefined;
    else ahead.push(...partsOf(target).reverse());
  }
  return join(root, ...reached);
}
