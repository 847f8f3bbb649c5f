/** What `ferrule compile` does. */
import { existsSync, statSync } from 'node:fs';
import { parse } from 'node:path';
import { placeOf } from '../c/diagnostics.js';
import { type Diagnostic, diagnosticOf } from '../c/review/index.js';
import { checkProgram, listProgram, preprocessedText } from '../script/compile.js';
import { CompileError } from '../script/compile-error.js';
import { buildProgram } from '../script/program.js';
import { failure, isCodedError } from '../support/errors.js';
import type { SourceFlags } from './compile.js';
import { json } from './output.js';
import { buildOptionsOf, inputsOf, reportDiagnostics } from './sources.js';
import { writeWhole } from './write.js';

interface Flags
  extends SourceFlags,
    Partial<Record<'preprocess' | 'listing' | 'syntaxOnly' | 'json' | 'debug', boolean>> {
  readonly output?: string;
}

interface Product {
  readonly contents?: string | Uint8Array;
  readonly diagnostics: readonly Diagnostic[];
}

export function compileFiles(files: readonly string[], flags: Flags): void {
  const output = outputOf(files, flags);
  const { contents, diagnostics } = produce(files, flags);
  if (diagnostics.some(({ severity }) => severity === 'error')) process.exitCode = 1;
  if (contents !== undefined && output !== undefined) writeWhole(new Map([[output, contents]]));
  if (!flags.json) {
    reportDiagnostics(diagnostics, flags);
    if (contents !== undefined && output === undefined) process.stdout.write(contents);
    return;
  }
  const shown = diagnostics.filter(({ severity }) => flags.warnings || severity === 'error');
  const made = contents === undefined ? {} : output === undefined ? { text: contents } : { output };
  console.log(json({ ...made, diagnostics: shown }));
}

/** `undefined` for standard output. */
function outputOf(files: readonly string[], { output, preprocess, listing, syntaxOnly }: Flags): string | undefined {
  const first = files[0] === '-' ? 'a' : parse(files[0] as string).name;
  const path = output ?? (preprocess || listing || syntaxOnly ? undefined : `${first}.wasm`);
  const identityOf = (file: string) => {
    const status = existsSync(file) && statSync(file, { bigint: true });
    return status && `${status.dev} ${status.ino}`;
  };
  const existing = path && identityOf(path);
  if (existing && files.some((file) => identityOf(file) === existing)) {
    throw failure('FILE_NOT_WRITTEN', `Cannot write ${path}: it is a source`);
  }
  return path;
}

function produce(files: readonly string[], flags: Flags): Product {
  const options = buildOptionsOf(files, flags);
  const inputs = inputsOf(files);
  try {
    if (flags.syntaxOnly) return { diagnostics: checkProgram(inputs, options) };
    if (flags.preprocess) return { contents: preprocessedText(inputs, options), diagnostics: [] };
    if (flags.listing) return { contents: listProgram(inputs, options), diagnostics: [] };
    const program = buildProgram(inputs, { ...options, debug: flags.debug });
    return { contents: program.save(), diagnostics: program.warnings };
  } catch (error) {
    if (error instanceof CompileError) return { diagnostics: error.diagnostics };
    // With -E, an error of the preprocessor comes alone.
    if (isCodedError(error) && placeOf(error)) return { diagnostics: [diagnosticOf(error)] };
    throw error;
  }
}
