// What the search needs from an operating system and its object format. A port implements `Platform`.

/** One entry of a library's export table. */
export interface ExportedSymbol {
  name: string;
  kind: 'function' | 'variable' | 'thread-local' | 'forwarded' | 'other';
  /** In bytes; 0 where the library does not say. */
  size: number;
  /** The symbol's version, such as `GLIBC_2.14`. */
  version: string | undefined;
  /** For a forwarded symbol, the library that defines it and its name there, such as `NTDLL.RtlAllocateHeap`. */
  target?: string;
}

export interface Export extends ExportedSymbol {
  /** An old version, kept for programs already linked to it. A look-up by name does not find it. */
  retired: boolean;
}

/** How a platform spells the file names of libraries. */
export interface Naming {
  isPath(name: string): boolean;
  /** The file that a path stands for, where it may be a folder such as a framework. */
  fileAt?(path: string): string;
  /** The file names that `name` may stand for, best first. Each stands for its versions too. */
  fileNames(name: string): string[];
  /** Whether `candidate` is `file`, or `file` with more of a version. */
  isVersionOf(file: string, candidate: string): boolean;
  /** The components of the version in a file name; none if it has no version. */
  versionIn(file: string): string[];
  /** The short name that finds `file`, if it is named like a shared library. */
  shortName(file: string): string | undefined;
  /** The static library that a linker would take for a short name. */
  archiveName(name: string): string;
}

/** A folder, or an index of libraries. */
export interface Place {
  /** For messages. */
  readonly label: string;
  /** The absolute paths of `file` and its versions, best first. */
  candidates(file: string): Iterable<string>;
  /** Every file name here. Only a failed search asks. */
  names(): string[];
}

export interface SharedLibrary {
  kind: 'library';
  /** The name that the library gives itself. Read only if the query asks. */
  ownName: string | undefined;
  /** Those of the query's symbols that it does not export. */
  lacks: string[];
  /** It names folders of its own for its dependencies, which no package manager has then vouched for. */
  bringsDependencies: boolean;
}

/** A file that stands for other libraries, as a linker script does. */
export interface Redirection {
  kind: 'redirection';
  /** Names or paths, the main one first. Relative paths start at the file's own folder. */
  targets: string[];
}

export interface Query {
  ownName: boolean;
  symbols: readonly string[];
}

export interface Platform {
  readonly naming: Naming;
  /** Where the system keeps libraries, in order. Lazy, since most searches end at the first. */
  places(): Iterable<Place>;
  /** Throws a `BadFile` unless this process could load the file, or what it redirects to. */
  inspect(path: string, query: Query): SharedLibrary | Redirection;
  /** In any order. Throws a `BadFile`. */
  exports(path: string): Export[];
  /** Why the dependencies that a library brings would crash the loader, if they would. A predicate, as in `BadFile`. */
  hazard(path: string): string | undefined;
  /** The loader's own complaint about `path`, turned into such a predicate. */
  explain(path: string, complaint: string): string;
  /** The program and the libraries in this process. */
  loadedFiles(): string[];
}

/** What a port reads of `process`. */
export interface Host {
  readonly arch: string;
  readonly execPath: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** Those of `symbols` that are not exported. The table is read only if there is something to look for. */
export function lacking(symbols: readonly string[], table: () => Export[]): string[] {
  const present = new Set(symbols.length === 0 ? [] : table().flatMap(({ name, retired }) => (retired ? [] : name)));
  return symbols.filter((symbol) => !present.has(symbol));
}
