/** The front end, as scripts use it: with the C library's headers, and none of the system's. */
import { isAbsolute, relative, sep } from 'node:path';
import type { Unit } from '../c/parse/index.js';
import { type Preprocessed, type PreprocessOptions, preprocess, printTokens } from '../c/preprocess/index.js';
import { type Diagnostic, review } from '../c/review/index.js';
import { readBytes } from '../c/source.js';
import type { Source } from '../c/token.js';
import { CompileError } from './compile-error.js';
import { standardLibrary } from './library/index.js';
import { SCRIPT_TARGET as target } from './machine.js';
import { macrosFor } from './macros/index.js';
import type { ScriptLimits } from './types.js';

/** One translation unit. */
export type SourceInput = { readonly path: string } | { readonly text: string; readonly name?: string | undefined };

export interface SourceOptions {
  readonly debug?: boolean | undefined;
  readonly includePaths?: readonly string[] | undefined;
  readonly defines?: Readonly<Record<string, string>> | undefined;
  readonly undefines?: readonly string[] | undefined;
  readonly macroLimits?: ScriptLimits | undefined;
  /**
   * In place of the file system. Without it, a file may include any other, as with any compiler. Text, which may be a
   * stranger's, can include only what is under `includePaths`.
   */
  readonly readFile?: ((path: string) => string | Uint8Array | undefined) | undefined;
}

export interface Translated {
  readonly units: readonly Unit[];
  /** Of each unit. */
  readonly preprocessed: readonly Preprocessed[];
  /** The name of each unit's source. */
  readonly files: readonly string[];
  readonly sources: readonly Source[];
  readonly warnings: readonly Diagnostic[];
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}

function optionsFor(input: SourceInput, options: SourceOptions): PreprocessOptions {
  const { includePaths = [], defines, undefines } = options;
  const confined = (path: string) =>
    includePaths.some((folder) => isWithin(folder, path)) ? readBytes(path) : undefined;
  const readFile = options.readFile ?? ('text' in input ? confined : undefined);
  const libraryHeader = standardLibrary().header;
  return { target, includePaths, defines, undefines, readFile, systemPaths: [], libraryHeader };
}

export function preprocessedText(inputs: readonly SourceInput[], options: SourceOptions): string {
  return inputs.map((input) => printTokens(preprocess([input], optionsFor(input, options)).tokens)).join('');
}

/** It reads them all before it throws the errors of any. */
export function translate(inputs: readonly SourceInput[], options: SourceOptions): Translated {
  const reviewed = inputs.map((input) =>
    review([input], { ...optionsFor(input, options), keepsBlocks: options.debug }, (parser, file) =>
      macrosFor(parser, file, options.macroLimits),
    ),
  );
  const units = reviewed.flatMap(({ unit }) => unit ?? []);
  const diagnostics = reviewed.flatMap(({ diagnostics }) => diagnostics);
  if (units.length < inputs.length) throw new CompileError(diagnostics);
  const files = reviewed.map(({ preprocessed }) => preprocessed?.inputs[0]?.path as string);
  return {
    units,
    preprocessed: reviewed.flatMap(({ preprocessed }) => preprocessed ?? []),
    files,
    sources: reviewed.flatMap(({ preprocessed }) => preprocessed?.sources ?? []),
    warnings: diagnostics,
  };
}
