/** The front end, as scripts use it: with the C library's headers, and none of the system's. */
import { isAbsolute, relative, sep } from 'node:path';
import type { Warning } from '../c/diagnostics.js';
import { parse, type Unit } from '../c/parse/index.js';
import { type Preprocessed, preprocess, printTokens } from '../c/preprocess/index.js';
import { readBytes } from '../c/source.js';
import type { Source } from '../c/token.js';
import { standardLibrary } from './library/index.js';
import { SCRIPT_TARGET as target } from './machine.js';

/** One translation unit. */
export type SourceInput = { readonly path: string } | { readonly text: string; readonly name?: string | undefined };

export interface SourceOptions {
  readonly includePaths?: readonly string[] | undefined;
  readonly defines?: Readonly<Record<string, string>> | undefined;
  readonly undefines?: readonly string[] | undefined;
  /**
   * In place of the file system. Without it, a file may include any other, as with any compiler. Text, which may be a
   * stranger's, can include only what is under `includePaths`.
   */
  readonly readFile?: ((path: string) => string | Uint8Array | undefined) | undefined;
}

export interface Translated {
  readonly unit: Unit;
  readonly sources: readonly Source[];
  readonly warnings: readonly Warning[];
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}

function preprocessInput(input: SourceInput, options: SourceOptions): Preprocessed {
  const { includePaths = [], defines, undefines } = options;
  const confined = (path: string) =>
    includePaths.some((folder) => isWithin(folder, path)) ? readBytes(path) : undefined;
  const readFile = options.readFile ?? ('text' in input ? confined : undefined);
  const libraryHeader = standardLibrary().header;
  return preprocess([input], { target, includePaths, defines, undefines, readFile, systemPaths: [], libraryHeader });
}

export function preprocessedText(inputs: readonly SourceInput[], options: SourceOptions): string {
  return inputs.map((input) => printTokens(preprocessInput(input, options).tokens)).join('');
}

export function translate(input: SourceInput, options: SourceOptions): Translated {
  const { tokens, sources, warnings } = preprocessInput(input, options);
  const unit = parse(tokens, { target });
  return { unit, sources, warnings: [...warnings, ...unit.warnings] };
}
