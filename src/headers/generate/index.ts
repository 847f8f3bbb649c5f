/** From the options of `generate` to those of the module. */
import { basename } from 'node:path';
import { describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { checkTexts, type ParseOptions, type Settings } from '../options.js';
import type { Language, ModuleOptions } from './module.js';

export interface GenerateOptions extends ParseOptions {
  /**
   * Short names or paths; a relative path starts at the module. By default they are those that `pkgConfig` gives, and
   * without any the symbols are looked for in the process.
   */
  readonly library?: string | readonly string[] | undefined;
  /** Folders in which to look for the library first. */
  readonly paths?: readonly string[] | undefined;
  /** `dts` is the declaration file that goes with `js`. By default, `ts`. */
  readonly language?: Language | undefined;
}

export const GENERATE_OPTIONS = { library: 'checked later', paths: 'checked later', language: 'string' } as const;

export function moduleOptions(settings: Settings, { library, paths, language = 'ts' }: GenerateOptions): ModuleOptions {
  if (!['ts', 'js', 'dts'].includes(language)) {
    throw typeError('WRONG_TYPE', `generate: language: expected 'ts', 'js' or 'dts', got ${describe(language)}`);
  }
  const libraries =
    checkTexts('generate: library', typeof library === 'string' ? [library] : library) ?? settings.libraries;
  const names = settings.inputs.map((input) =>
    'path' in input ? basename(input.path) : 'header' in input ? input.header : 'text',
  );
  return {
    language,
    title: names.join(', '),
    libraries: libraries.length > 0 ? libraries : [null],
    paths: [...(checkTexts('generate: paths', paths) ?? []), ...settings.libraryPaths],
  };
}
