/** What `ferrule run` and `ferrule compile` share: their files, their flags, and how they report on source. */
import { readFileSync } from 'node:fs';
import type { Diagnostic } from '../c/review/diagnostic.js';
import { decodeSource, readBytes } from '../c/source.js';
import { splitDefine } from '../headers/pkg-config.js';
import { checksOfFlag } from '../script/checks/options.js';
import type { BuildOptions, SourceInput } from '../script/compile.js';
import { rangeError } from '../support/errors.js';
import type { SourceFlags } from './compile.js';
import { report } from './output.js';

const STANDARD_INPUT = '<stdin>';

export function inputsOf(files: readonly string[]): SourceInput[] {
  return files.map((path) =>
    path === '-' ? { text: decodeSource(readFileSync(0), STANDARD_INPUT), name: STANDARD_INPUT } : { path },
  );
}

export function buildOptionsOf(
  files: readonly string[],
  { include, define = [], optimize = '2', check }: SourceFlags,
): BuildOptions {
  // Flags are often copied from a line for gcc.
  if (!/^[0-3s]$/.test(optimize)) throw rangeError('OUT_OF_RANGE', `-O takes 0, 1 or 2, and got '${optimize}'`);
  return {
    includePaths: include,
    defines: Object.fromEntries(define.map(splitDefine)),
    optimize: optimize === '0' ? 0 : optimize === '1' || optimize === 's' ? 1 : 2,
    checks: check === undefined ? undefined : checksOfFlag(check),
    // What is piped in is the user's own, and may include what a file may.
    readFile: files.includes('-') ? readBytes : undefined,
  };
}

export function reportDiagnostics(diagnostics: readonly Diagnostic[], { warnings }: SourceFlags): void {
  const shown = diagnostics.filter(({ severity }) => warnings || severity === 'error');
  if (shown.length > 0) report(shown.map(({ text }) => text).join('\n'));
}
