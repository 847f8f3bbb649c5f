/** What users give to `build`, and get from it. */
import type { FileUrl } from '../support/file-url.js';
import type { Language } from './language.js';

type Words = readonly string[] | undefined;

/** A file, whose extension tells its language unless that is stated, or text. */
export type BuildSource =
  | string
  | FileUrl
  | { readonly path: string | FileUrl; readonly language?: string | undefined; readonly flags?: Words }
  | {
      readonly code: string;
      readonly language: string;
      /** The name of the file that the text is compiled as, for a language in which that matters. */
      readonly name?: string | undefined;
      readonly flags?: Words;
    };

/** A library to compile and link against, such as a result of `provision`. */
export interface Dependency {
  readonly cflags: readonly string[];
  readonly libs: readonly string[];
  readonly dynamicLibs?: Words;
}

export interface InlineOptions {
  /** For every compiler. Each item is one argument. */
  readonly flags?: Words;
  readonly includePaths?: Words;
  /** As by `-D`. `true` is 1, and `false` leaves the name undefined. */
  readonly defines?: Readonly<Record<string, string | number | bigint | boolean>> | undefined;
  /** Short names, as for `-l`, or paths. */
  readonly libraries?: Words;
  /** Folders in which to look for libraries, when linking and when loading. */
  readonly libraryPaths?: Words;
  /** For the linker, as a C compiler takes them. */
  readonly linkFlags?: Words;
  readonly use?: readonly Dependency[] | undefined;
  /** Where objects and libraries are kept. By default, in Ferrule's cache folder. */
  readonly buildFolder?: string | undefined;
  /** Compiles everything again, whatever is kept. */
  readonly clean?: boolean | undefined;
  /** Prints each command, and what it says, to standard error. */
  readonly verbose?: boolean | undefined;
}

export interface BuildOptions extends InlineOptions {
  readonly sources: readonly BuildSource[];
  /** `foo` makes `libfoo.so`. By default it comes from `output`, or from the first source. */
  readonly name?: string | undefined;
  /** Such as `1.2.3`. It goes into the file's name, and its first number into the soname. */
  readonly version?: string | undefined;
  /** A file to copy the library to, or a folder to copy it into. */
  readonly output?: string | undefined;
  /** By the name of a language. They come after `flags`, and before a file's own. */
  readonly languageFlags?: Readonly<Record<string, readonly string[]>> | undefined;
  /** More languages. They are preferred to the built-in ones. */
  readonly languages?: readonly Language[] | undefined;
}

export interface BuildResult {
  /** The library, in the build folder. A changed build has a new path, so one process can load both. */
  readonly path: string;
  /** The copy that the option `output` asked for. */
  readonly output: string | undefined;
  /** Whether no tool had to run. */
  readonly cached: boolean;
  /** The commands that ran. */
  readonly commands: readonly (readonly string[])[];
  /** What they printed. */
  readonly warnings: string;
}
