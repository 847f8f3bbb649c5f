/** What users write: the recipe, and the options of a run. */
import type { FileUrl } from '../support/file-url.js';
import type { Limits } from './archive/limits.js';

export type InstallType = 'system' | 'source';

export type Stage = 'probe' | 'fetch' | 'verify' | 'extract' | 'patch' | 'build' | 'test' | 'gather';

/** A program and its arguments. No shell sees it. `%{prefix}` and the other placeholders are filled in. */
export type Command = readonly string[];

/** A way to find the package on the system. Every check that it states must pass. */
export interface Probe {
  /** A package that `pkg-config` knows. It gives the flags and the version. */
  readonly pkgConfig?: string;
  /** A name or path, as for `load`. */
  readonly library?: string;
  /** What the library must export. */
  readonly symbols?: readonly string[];
  /** Folders in which to look for the library first. */
  readonly paths?: readonly string[];
  /** A C program that must compile and link. With `match` and no `command` it is run too. */
  readonly compile?: string;
  readonly cflags?: readonly string[];
  readonly libs?: readonly string[];
  /** A tool that must run and succeed. */
  readonly command?: Command;
  /** A regular expression that the output must match. Its first group is the version. */
  readonly match?: string;
  /** Bounds such as `>=1.2 <2`. */
  readonly version?: string;
}

/** Where the source is, and how to build it. Give one of `url`, `path` and `listing`. */
export interface RecipeSource {
  readonly url?: string;
  /** An archive or a folder. */
  readonly path?: string;
  /** A page of links, or a folder, from which the newest match of `pattern` is taken. */
  readonly listing?: string;
  /** A regular expression for the file's whole name. Its first group is the version. */
  readonly pattern?: string;
  /** A download needs one. For a listing, give one for each file name that you trust. */
  readonly sha256?: string | Readonly<Record<string, string>>;
  /** By default, what the installed `.pc` file or the archive's name says. For a listing, bounds. */
  readonly version?: string;
  /** With `false`, an archive's single top folder is kept. */
  readonly strip?: boolean;
  readonly limits?: Limits;
  /** Files of unified differences, applied in order as by `patch -p1`. */
  readonly patches?: readonly string[];
  /** The folder inside the source where the build starts. */
  readonly folder?: string;
  /** A build system, or commands that build and install into `%{prefix}`. */
  readonly build: 'autoconf' | 'cmake' | 'make' | readonly Command[];
  /** More arguments for `configure`, `cmake` or `make`. */
  readonly options?: readonly string[];
  /** Variables for the commands from the build stage on. */
  readonly env?: Readonly<Record<string, string>>;
  /** `true` runs the build system's own tests. */
  readonly test?: boolean | readonly Command[];
  /** The installed `.pc` file that gives the flags, where there are several. */
  readonly pkgConfig?: string;
}

/** What a hook is told. Each path is there from the stage that makes it. */
export interface HookContext {
  readonly stage: Stage;
  readonly name: string;
  readonly version: string | undefined;
  /** The downloaded or local archive. */
  readonly archive: string | undefined;
  readonly source: string | undefined;
  readonly prefix: string | undefined;
  /**
   * Runs a command as the recipe's own are run, and gives its standard output.
   * @example
   * const hooks = { beforeBuild: ({ run }: HookContext) => run(['autoreconf', '-i']) };
   */
  run(command: Command): Promise<string>;
}

export type Hook = ((context: HookContext) => unknown) | readonly Command[];

export type Hooks = { readonly [Name in `${'before' | 'after'}${Capitalize<Stage>}`]?: Hook };

/** Another way to use the package. Its flags follow those of `pkgConfig`, or else those of the package. */
export interface Alternative {
  readonly pkgConfig?: string;
  readonly cflags?: readonly string[];
  readonly libs?: readonly string[];
}

/**
 * How to find a library or tool on the system, and how to build it if it is not there.
 *
 * @example
 * const recipe: Recipe = { name: 'zlib', system: { pkgConfig: 'zlib', version: '>=1.2' } };
 */
export interface Recipe {
  /** The version of this format. */
  readonly format?: 1;
  readonly name: string;
  readonly description?: string;
  /** What a build from source needs: recipes, or the paths of their files. */
  readonly needs?: readonly (Recipe | string | FileUrl)[];
  /** Of several, the first that passes. */
  readonly system?: Probe | readonly Probe[];
  readonly source?: RecipeSource;
  readonly alternatives?: Readonly<Record<string, Alternative>>;
  readonly hooks?: Hooks;
}

export interface Progress {
  readonly name: string;
  /** `wait` is for another process that is installing the same package. */
  readonly stage: Stage | 'wait';
  /** The command that is running, or the file that is being fetched. */
  readonly detail: string | undefined;
  /** The bytes fetched so far, and of how many if the server says. */
  readonly received?: number | undefined;
  readonly total?: number | undefined;
}

export interface ProvisionOptions {
  /** Allows only this kind of install. `FERRULE_INSTALL_TYPE` overrides it. */
  readonly installType?: InstallType | undefined;
  /** Forbids the network, as `FERRULE_OFFLINE=1` does. */
  readonly offline?: boolean | undefined;
  /** Probes or builds again although there is a record. What the recipe needs is not built again. */
  readonly force?: boolean | undefined;
  /** Copies the log to standard error. */
  readonly verbose?: boolean | undefined;
  /** Takes the place of the line of progress on a terminal. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}
