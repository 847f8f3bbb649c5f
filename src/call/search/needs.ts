// The words for a dependency that is at fault, on every system.
import { type BadFile, realPath } from './files.js';

export interface Dependency {
  name: string;
  neededBy: string;
  /** The file of that name that is at fault, if there is one. */
  bad: { path: string; error: BadFile } | undefined;
}

/** A predicate, as in `BadFile`. `cure` says where else a missing file could be put. */
export function needs(root: string, { name, neededBy, bad }: Dependency, cure: string): string {
  const chain = neededBy === root ? `needs ${name}` : `depends on ${realPath(neededBy)}, which needs ${name}`;
  if (bad !== undefined) return `${chain}, but ${bad.path} ${bad.error.message}`;
  return `${chain}, which was not found. Install it, or put ${cure}`;
}
