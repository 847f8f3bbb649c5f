/** `ferrule/headers`: bindings from C headers, with no compiler. */
import type { LibraryChoice } from '../bindings/index.js';
import { type BoundHeader, bindDeclarations } from './bind.js';
import { collect } from './collect.js';
import type { Declarations } from './declarations.js';
import { GENERATE_OPTIONS, type GenerateOptions, moduleOptions } from './generate/index.js';
import { writeModule } from './generate/module.js';
import { withLayouts } from './layouts.js';
import { checkTexts, type Header, type ParseOptions, settingsOf } from './options.js';

export type {
  ConstantDeclaration,
  Declarations,
  FunctionDeclaration,
  MacroDeclaration,
  Skipped,
  TypeDeclaration,
  VariableDeclaration,
} from './declarations.js';
export type { Override } from './options.js';
export type { BoundHeader, GenerateOptions, Header, ParseOptions };

export interface BindHeaderOptions extends ParseOptions {
  /** By default it is what `pkgConfig` gives, and without that the symbols are looked for in the process. */
  readonly library?: LibraryChoice | undefined;
  /** Folders in which to look for the library first. */
  readonly paths?: readonly string[] | undefined;
}

/**
 * What a header declares, with layouts, as plain data. It loads no library.
 * @example
 * parseHeader('zlib.h').functions.map(({ name }) => name);
 */
export function parseHeader(header: Header | readonly Header[], options?: ParseOptions): Declarations {
  return withLayouts(collect(settingsOf('parseHeader', header, options)));
}

/**
 * Binds a header now. The compiler cannot know its names; a module from `generate` has full types.
 * @example
 * const { functions, constants } = bindHeader('zlib.h', { library: 'z' });
 */
export function bindHeader(header: Header | readonly Header[], options?: BindHeaderOptions): BoundHeader {
  const settings = settingsOf('bindHeader', header, options, { library: 'checked later', paths: 'checked later' });
  const fallback = settings.libraries.length > 0 ? settings.libraries : null;
  const paths = [...(checkTexts('bindHeader: paths', options?.paths) ?? []), ...settings.libraryPaths];
  return bindDeclarations(collect(settings), options?.library === undefined ? fallback : options.library, paths);
}

/**
 * The text of a module that binds a header, as `ferrule bind` writes it.
 * @example
 * writeFileSync('zlib.ts', generate('zlib.h', { library: 'z' }));
 */
export function generate(header: Header | readonly Header[], options?: GenerateOptions): string {
  const settings = settingsOf('generate', header, options, GENERATE_OPTIONS);
  const module = moduleOptions(settings, options ?? {});
  return writeModule(collect(settings), module);
}
