import { absolute, attempt, BadFile, paths, realPath } from './files.js';
import { folderPlace } from './places.js';
import type { Place, Platform, SharedLibrary } from './platform.js';

export interface Criteria {
  /** The leading components of the version; none if any version will do. */
  version: readonly string[];
  folders: readonly string[];
  symbols: readonly string[];
}

export interface Rejection {
  path: string;
  /** The linker script that led to it. */
  via: string | undefined;
  /** `unusable` is the search's own finding about a file that is there; `refused` comes of trying to load it. */
  cause: 'absent' | 'version' | 'symbols' | 'unusable' | 'refused';
  /** Completes a sentence whose subject is the file. */
  predicate: string;
}

export interface Found {
  /** Absolute. */
  path: string;
  library: SharedLibrary;
}

const DEEPEST_REDIRECTION = 32;

/** One search. It reads files and runs none of them, and keeps what it passed over for the error message. */
export class Search {
  readonly platform: Platform;
  readonly criteria: Criteria;
  readonly rejections: Rejection[] = [];
  /** The real paths of the scripts being followed, outermost first. */
  readonly #following: string[] = [];
  /** The scripts that led nowhere, by real path, each with the last thing that went wrong. */
  readonly #exhausted = new Map<string, Rejection>();

  constructor(platform: Platform, criteria: Criteria) {
    this.platform = platform;
    this.criteria = criteria;
  }

  *places(first?: string): Iterable<Place> {
    const { naming } = this.platform;
    if (first !== undefined) yield folderPlace(naming, first);
    for (const folder of this.criteria.folders) yield folderPlace(naming, absolute(folder), 'paths');
    yield* this.platform.places();
  }

  /** The first library that fits. `script` is the file that gave the name, if the user did not. */
  find(name: string, script?: string): Found | undefined {
    const { naming } = this.platform;
    const home = script === undefined ? undefined : paths.dirname(realPath(script));
    if (naming.isPath(name)) {
      const path = home === undefined || paths.isAbsolute(name) ? name : home + paths.sep + name;
      return this.#consider(absolute(path), script);
    }
    const files = naming.fileNames(name);
    for (const place of this.places(home)) {
      for (const file of files) {
        for (const candidate of place.candidates(file)) {
          const found = this.#consider(candidate, script);
          if (found !== undefined) return found;
        }
      }
    }
    return undefined;
  }

  reject(path: string, via: string | undefined, cause: Rejection['cause'], predicate: string): undefined {
    this.rejections.push({ path, via, cause, predicate });
  }

  #consider(given: string, via: string | undefined): Found | undefined {
    const path = this.platform.naming.fileAt?.(given) ?? given;
    const { version, symbols } = this.criteria;
    const file = attempt(() => this.platform.inspect(path, { ownName: version.length > 0, symbols }));
    if (file instanceof BadFile) {
      if (file.fault === 'absent') return this.reject(path, via, 'absent', file.message);
      const versions = this.#versionsOf(path, undefined);
      if (versions.length === 0 || this.#accepts(versions)) return this.reject(path, via, 'unusable', file.message);
      return this.#rejectVersion(path, via, versions);
    }
    if (file.kind === 'redirection') return this.#follow(path, via, file.targets);
    if (version.length > 0) {
      const versions = this.#versionsOf(path, file.ownName);
      if (!this.#accepts(versions)) return this.#rejectVersion(path, via, versions);
    }
    if (file.lacks.length === 0) return { path, library: file };
    const lacks = file.lacks.map((symbol) => `'${symbol}'`).join(', ');
    return this.reject(path, via, 'symbols', `lacks symbol${file.lacks.length > 1 ? 's' : ''} ${lacks}`);
  }

  #versionsOf(path: string, ownName: string | undefined): string[][] {
    return [realPath(path), path, ownName ?? '']
      .map((name) => this.platform.naming.versionIn(paths.basename(name)))
      .filter((version) => version.length > 0);
  }

  #accepts(versions: readonly string[][]): boolean {
    return versions.some((version) => this.criteria.version.every((component, i) => component === version[i]));
  }

  #rejectVersion(path: string, via: string | undefined, versions: readonly string[][]): undefined {
    const has = versions[0] === undefined ? 'no version' : `version ${versions[0].join('.')}`;
    return this.reject(path, via, 'version', `has ${has}, not ${this.criteria.version.join('.')}`);
  }

  // A script stands for its first library. The rest are that library's companions, not other versions of it (libm.so
  // lists libmvec.so.1), so they come into question only for symbols that the first lacks.
  #follow(script: string, via: string | undefined, targets: readonly string[]): Found | undefined {
    const refuse = (why: string): undefined => this.reject(script, via, 'unusable', `is a linker script ${why}`);
    const identity = realPath(script);
    const known = this.#exhausted.get(identity);
    if (known !== undefined) return this.reject(known.path, known.via, known.cause, known.predicate);
    if (this.#following.includes(identity)) return refuse('that leads back to itself');
    if (this.#following.length === DEEPEST_REDIRECTION) return refuse(`nested more than ${DEEPEST_REDIRECTION} deep`);
    if (targets.length === 0) return refuse('that names no shared library');
    this.#following.push(identity);
    let found: Found | undefined;
    for (const target of targets) {
      const before = this.rejections.length;
      found = this.find(target, script);
      if (found !== undefined) break;
      const causes = this.rejections.slice(before).map(({ cause }) => cause);
      if (causes.includes('symbols')) continue;
      const missing = causes.every((cause) => cause === 'absent');
      if (missing && target === targets[0]) refuse(`for ${target}, which was not found`);
      break;
    }
    this.#following.pop();
    if (found === undefined) this.#exhausted.set(identity, this.rejections.at(-1) as Rejection);
    return found;
  }
}
