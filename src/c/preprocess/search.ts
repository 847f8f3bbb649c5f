/** Finding headers, as gcc does: beside the includer, in the user's folders, among our own, then in the system's. */
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, normalize, resolve } from 'node:path';
import type { Target } from '../../types/target.js';
import { isScript } from '../dialect.js';
import { decodeSource, readBytes } from '../source.js';
import type { Source } from '../token.js';
import { providedHeader } from './provided/index.js';
import { defaultSystemPaths, environmentPaths } from './system-paths.js';

export interface SearchOptions {
  readonly target: Target;
  /** As `-I` gives them. */
  readonly includePaths?: readonly string[] | undefined;
  /** In place of the target's default folders. */
  readonly systemPaths?: readonly string[] | undefined;
  /** A C library that is in no folder. It is searched after the compiler's own headers. */
  readonly libraryHeader?: ((name: string) => string | undefined) | undefined;
  /** In place of the file system. It gives `undefined` where there is no file. */
  readonly readFile?: ((path: string) => string | Uint8Array | undefined) | undefined;
}

/** What all the inclusions of a file share. */
export interface File {
  readonly path: string;
  readonly text: string;
  /** A macro that, while it is defined, leaves nothing of the file. */
  guard: string | undefined;
  first: Source | undefined;
  readings: number;
}

export interface Found {
  readonly file: File;
  readonly origin: Source['origin'];
  /** The index of the folder at which `#include_next` goes on. */
  readonly next: number;
}

interface Folder {
  readonly path: string;
  readonly origin: Source['origin'];
}

/** The folder that our own headers are said to be in. */
const PROVIDED = '<ferrule>';
/** The same for those of `libraryHeader`. */
export const LIBRARY = '<libc>';

export function fileOf(path: string, text: string): File {
  return { path, text, guard: undefined, first: undefined, readings: 0 };
}

export class Search {
  private readonly options: SearchOptions;
  private readonly folders: Folder[];
  private readonly files = new Map<string, File | undefined>();
  /** The files that are read only once, by their real paths. */
  private readonly once = new Map<string, File>();
  private readonly realPaths = new Map<string, string>();

  constructor(options: SearchOptions) {
    this.options = options;
    const { target, includePaths = [], systemPaths } = options;
    const system = new Set((systemPaths ?? defaultSystemPaths(target)).map((path) => resolve(path)));
    const user = [...includePaths, ...(systemPaths ? [] : environmentPaths('CPATH', target))];
    // A system folder keeps its place even if it is named with -I, or #include_next would go astray.
    const own = new Map(user.map((path) => [resolve(path), path]));
    this.folders = [
      ...[...own].filter(([full]) => !system.has(full)).map(([, path]) => ({ path, origin: 'user' as const })),
      { path: PROVIDED, origin: 'builtin' },
      ...(options.libraryHeader ? [{ path: LIBRARY, origin: 'system' as const }] : []),
      ...[...system].map((path) => ({ path, origin: 'system' as const })),
    ];
  }

  /** `beside` is the includer of a quoted name. `start` is the index of the first folder to try. */
  find(name: string, beside: Found | undefined, start: number, includer?: Found): Found | undefined {
    for (const path of this.candidates(name, beside, start, includer)) {
      const file = this.open(path.path);
      if (file) return { file, origin: path.origin, next: path.next };
    }
    // Windows ignores case, and MinGW's files are all in lower case.
    const lower = this.options.target.os === 'win32' ? name.toLowerCase() : name;
    return lower === name ? undefined : this.find(lower, beside, start, includer);
  }

  /** Every path that a name may stand for, in order. */
  *candidates(written: string, beside: Found | undefined, start: number, includer?: Found) {
    const name = written.replaceAll('\\', '/');
    if (isAbsolute(name)) {
      yield { path: normalize(name), origin: includer?.origin ?? 'user', next: 0 };
      return;
    }
    if (beside) yield { path: this.within(dirname(beside.file.path), name), origin: beside.origin, next: 0 };
    for (let index = start; index < this.folders.length; index++) {
      const { path, origin } = this.folders[index] as Folder;
      const inside = path.endsWith('Frameworks') ? inFramework(name) : name;
      yield { path: this.within(path, inside), origin, next: index + 1 };
    }
    const umbrella = includer && /^.*?\.framework\//.exec(includer.file.path)?.[0];
    if (umbrella) yield { path: join(umbrella, 'Frameworks', inFramework(name)), origin: includer.origin, next: 0 };
  }

  open(path: string): File | undefined {
    if (this.files.has(path)) return this.files.get(path);
    const content = path.startsWith(PROVIDED)
      ? providedHeader(path.slice(PROVIDED.length + 1), this.options.target)
      : this.bytesOf(path);
    const file = content === undefined ? undefined : fileOf(path, decodeSource(content, path));
    this.files.set(path, file);
    return file;
  }

  bytesOf(path: string): string | Uint8Array | undefined {
    if (path.startsWith(LIBRARY))
      return this.options.libraryHeader?.(path.slice(LIBRARY.length + 1).replaceAll('\\', '/'));
    return (this.options.readFile ?? readBytes)(path);
  }

  markOnce(file: File): void {
    this.once.set(this.realPath(file.path), file);
  }

  /** The file, under whichever of its names it was marked to be read only once. */
  markedOnce(file: File): File | undefined {
    return this.once.size > 0 ? this.once.get(this.realPath(file.path)) : undefined;
  }

  isFolder(path: string): boolean {
    try {
      return !this.options.readFile && statSync(path).isDirectory();
    } catch {
      return false;
    }
  }

  /** Why `find` found nothing. */
  describeMissing(name: string, beside: Found | undefined, start: number): string {
    const folder = [...this.candidates(name, beside, start)].find(({ path }) => this.isFolder(path));
    if (folder) return `${folder.path} is a folder, not a header`;
    if (isAbsolute(name)) return `cannot find the header ${name}`;
    if (name === 'ferrule/reflection.h') {
      return `${name} is for compile-time macros, which only a script that is compiled for the sandbox can have`;
    }
    const tried = [
      ...(beside ? [dirname(beside.file.path)] : []),
      ...this.folders.slice(start).map(({ path }) => path),
    ];
    const places = tried
      .filter((path) => path !== LIBRARY)
      .map((path) => (path === PROVIDED ? "Ferrule's own headers" : path))
      .join(', ');
    const hint = isScript(this.options.target)
      ? "A script has the standard C library, and none of the system's headers. Give other folders with -I"
      : "Install the library's development package (often named -dev or -devel), or give its folder with -I";
    return `cannot find the header ${name}. Looked in: ${places || 'no further folder'}. ${hint}`;
  }

  /** `..` leaves the folder that a symbolic link leads to, not the one that holds the link. */
  private within(folder: string, name: string): string {
    if (folder === PROVIDED || folder === LIBRARY) return `${folder}/${name}`;
    const linked = name.startsWith('..') && this.realPath(folder) !== resolve(folder);
    return join(linked ? this.realPath(folder) : folder, name);
  }

  private realPath(path: string): string {
    let real = this.realPaths.get(path);
    if (real !== undefined) return real;
    try {
      real = this.options.readFile ? resolve(path) : realpathSync.native(path);
    } catch {
      real = resolve(path);
    }
    this.realPaths.set(path, real);
    return real;
  }
}

/** On macOS, `<Name/header.h>` is in the bundle Name.framework. */
function inFramework(name: string): string {
  return name.replace('/', '.framework/Headers/');
}
