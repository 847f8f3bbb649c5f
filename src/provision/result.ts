/** What a run gives. */
import { describe } from '../support/describe.js';
import { failure, rangeError, typeError } from '../support/errors.js';
import type { InstallType } from './recipe.js';
import { compareVersions, isVersion, parseBounds } from './version.js';

/** One way to compile and link against a package. `build` and `bindHeader` take it in `use`. */
export interface Configuration {
  readonly cflags: readonly string[];
  readonly libs: readonly string[];
  readonly cflagsStatic: readonly string[];
  /** With the path of each static library that was found, so that the linker cannot prefer the dynamic one. */
  readonly libsStatic: readonly string[];
  /** Paths, the main library first. */
  readonly dynamicLibs: readonly string[];
  readonly staticLibs: readonly string[];
}

/** A library or tool that is ready to use. */
export interface Provisioned extends Configuration {
  readonly name: string;
  readonly installType: InstallType;
  /** `null` if nothing stated it. */
  readonly version: string | null;
  /** The private folder of an install from source. */
  readonly prefix: string | null;
  /** The folders that hold its programs. */
  readonly binDirs: readonly string[];
  /** Those that the recipe names, and one for each `.pc` file that was installed. */
  readonly alternatives: Readonly<Record<string, Configuration>>;
  /**
   * One of `alternatives`, or an error that lists them.
   * @example
   * load(png.alternative('libpng16').dynamicLibs);
   */
  alternative(name: string): Configuration;
  /**
   * Whether the version is within bounds such as `>=1.2 <2`. An unknown version is not.
   * @example
   * if (!zlib.satisfies('>=1.2.9')) throw new Error('zlib is too old');
   */
  satisfies(bounds: string): boolean;
  /**
   * -1 if the installed version is older than this one, and 1 if it is newer.
   * @example
   * const isOld = zlib.compareVersion('1.3') < 0;
   */
  compareVersion(version: string): -1 | 0 | 1;
}

export type Facts = Omit<Provisioned, 'alternative' | 'satisfies' | 'compareVersion'>;

export function resultOf(facts: Facts): Provisioned {
  const { name, version, alternatives } = facts;
  return {
    ...facts,
    alternative(wanted) {
      if (Object.hasOwn(alternatives, wanted)) return alternatives[wanted] as Configuration;
      const known = Object.keys(alternatives).join(', ') || 'none';
      throw rangeError('OUT_OF_RANGE', `${name} has no alternative '${wanted}'. It has ${known}`);
    },
    satisfies(bounds) {
      const accepts = parseBounds('satisfies', bounds);
      return version !== null && accepts(version);
    },
    compareVersion(other) {
      if (!isVersion(other))
        throw typeError('WRONG_TYPE', `compareVersion: expected a version, got ${describe(other)}`);
      if (version === null) throw failure('UNSUPPORTED', `The version of ${name} is not known`);
      return compareVersions(version, other);
    },
  };
}
