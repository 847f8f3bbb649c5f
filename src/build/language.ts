/**
 * A program and its arguments. It runs in a new, empty folder, and no shell sees it. These placeholders are filled in:
 *
 * - `{tool}`: the compiler. `{toolFolder}`: the folder that really holds it, past any links. `{cc}`: the C compiler.
 * - `{sources}`: the absolute paths of the unit's files. `{source}`: the first. `{stem}`: its name with no extension.
 * - `{stems}`: all such names. `{sourceFolders}`: the folders that the user keeps the files in.
 * - `{output}`: the file to make. `{work}`: the folder that the command runs in. `{name}`: the library's name.
 * - `{flags}`: the user's flags for the unit. `{includePaths}`; `{defines}`, each as `NAME` or `NAME=value`.
 * - `{dependencies}`: a file to which the compiler writes, in make's syntax, what it read.
 * - `{modules}`: the folders in which the units that this one uses were compiled.
 * - `{linkFlags}`, in `shared` only: the user's libraries and linker flags, as a C compiler takes them.
 * - `{objects}`, in `shared` only: the other languages' objects and runtimes, if `compile` is empty.
 * - `{*.o}`, or another ending: the files of that kind that earlier commands left in `{work}`.
 * - `{home}`, and `{NAME}` for each of the row's `queries`.
 *
 * An argument with a list in it is repeated for each item, so `-I{includePaths}` may become none or many. A nested
 * list, such as `['-I', '{includePaths}']`, is repeated as a whole.
 */
export type Command = readonly (string | readonly string[])[];

/**
 * How to compile one language, as plain data.
 *
 * @example
 * const objectiveC: Language = {
 *   name: 'objective-c', extensions: ['.m'], tools: ['clang'], install: 'Install clang.',
 *   compile: [['{tool}', '-c', '-fPIC', '{flags}', '{source}', '-o', '{output}']], runtime: ['-lobjc'],
 * };
 */
export interface Language {
  name: string;
  aliases?: readonly string[];
  /** With the dot. Case counts. Inline text gets the first. */
  extensions: readonly string[];
  /** The compilers to look for on `PATH`, best first. */
  tools: readonly string[];
  /** An environment variable that names the compiler instead, such as `CC`. */
  toolVariable?: string;
  /** An environment variable with flags that come before the user's, such as `CFLAGS`. */
  flagsVariable?: string;
  /** Flags such as `--edition=2021`, for a compiler that refuses an option twice. Each is left out if the user gives that option. */
  defaultFlags?: readonly string[];
  /** A sentence that says how to get the compiler. */
  install: string;
  /** What is compiled at once: each `file` (the default), or `all` files of the language, as a package or crate. */
  unit?: 'file' | 'all';
  /** The commands that make `{output}`, position-independent, from a unit. With none, `shared` always makes the library. */
  compile: readonly Command[];
  /** What `{output}` is. All of an `archive` is linked, and only what is needed of a `lazy-archive`. Default: `object`. */
  product?: 'object' | 'archive' | 'lazy-archive';
  /** The commands that make the library itself from all files. They are used when no other language is in it. */
  shared?: readonly Command[];
  /** The compiler links as a C compiler does, and adds its own runtime. Of several, the highest rank links. */
  linkRank?: number;
  /** Linker flags for the runtime, when another language's compiler links. They may have placeholders. */
  runtime?: Command;
  /** C source that is linked in, such as a constructor that starts the runtime. Not used with `shared`. */
  initialize?: string;
  /** Commands whose output, trimmed, is the placeholder of that name. They run only when something must be built. */
  queries?: Readonly<Record<string, Command>>;
  /** Compile copies of the sources in `{work}`, for a compiler that wants one folder or is particular about paths. */
  copySources?: boolean;
  /** The compiler accepts a UTF-8 byte order mark. Otherwise it is given a copy without. */
  readsByteOrderMark?: boolean;
  /** Files to write in `{work}` first, by name. A line with a list in it is repeated for each item. */
  files?: Readonly<Record<string, string>>;
  /**
   * Regular expressions, matched by line and in any case, whose groups capture the modules that a file provides and
   * uses. Files are compiled, or listed in `{sources}`, after those that they use.
   */
  modules?: { provides: string; uses: string };
  /** For a compiler that cannot say what it read: the endings of the files, beside the sources or on the include path, that it may. */
  reads?: readonly string[];
  /**
   * For such a compiler too: a regular expression, matched as those of `modules` are, whose groups capture the paths
   * that a file includes. They are followed from file to file, and `reads` applies to their folders as well.
   */
  includes?: string;
  /** The environment variables that change what the compiler makes. */
  environment?: readonly string[];
  /** Environment variables to set. Values may have placeholders. A search path such as `CPATH` is added to. */
  setEnvironment?: Readonly<Record<string, string>>;
  /** More files that tell which compiler `{tool}` is, such as a version manager's settings. They need not exist. */
  identity?: readonly string[];
  /** What differs on a platform, by its `process.platform`. */
  platforms?: Readonly<Record<string, Partial<Language>>>;
}
