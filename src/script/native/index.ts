/** `engine: 'native'`: the same source, built by the system's compiler and run with no sandbox. */
import { dirname, resolve } from 'node:path';
import type { BuildSource } from '../../build/types.js';
import type { Diagnostic } from '../../c/review/diagnostic.js';
import { review } from '../../c/review/index.js';
import { HOST } from '../../types/target.js';
import { CompileError } from '../compile-error.js';
import type { SourceInput } from '../translate.js';
import { buildLibrary, type NativeOptions } from './build.js';
import { forwarderText, RENAMED, runtimeText } from './glue.js';
import { Instance } from './instance.js';
import { type Read, survey } from './survey.js';
import type { NativeProgram } from './types.js';

export async function compileNative(inputs: readonly SourceInput[], given: NativeOptions): Promise<NativeProgram> {
  const options = { ...given, defines: { ...given.defines, ...RENAMED } };
  const { includePaths, defines } = options;
  const reviews = inputs.map((input) => review([input], { target: HOST, includePaths, defines }));
  const diagnostics: Diagnostic[] = reviews.flatMap((reviewed) => reviewed.diagnostics);
  if (reviews.some(({ unit }) => unit === undefined)) throw new CompileError(diagnostics);
  const surveyed = survey(reviews as Read[]);
  const sources = inputs.map((input, place) => {
    const forwarders = surveyed.natives.map(({ routine, unit }, index) =>
      unit === place ? forwarderText(routine, index) : '',
    );
    return sourceOf(input, reviews[place] as Read, forwarders.join(''));
  });
  const { path } = await buildLibrary(sources, runtimeText(surveyed.natives.length), options);
  const name = (reviews[0] as Read).preprocessed.inputs[0]?.path ?? '';
  return { warnings: diagnostics, instantiate: (settings) => new Instance(path, name, surveyed, settings) };
}

/** The forwarders need the unit's own types, so they are compiled as its end. */
function sourceOf(input: SourceInput, { preprocessed }: Read, forwarders: string): BuildSource {
  if ('path' in input && forwarders === '') return { path: input.path, language: 'c' };
  const { path, text } = preprocessed.inputs[0] as Read['preprocessed']['inputs'][0];
  const code = `#line 1 "${path.replace(/["\\]/g, '\\$&').replace(/[\r\n]/g, ' ')}"\n${text}\n\n${forwarders}`;
  return { code, language: 'c', flags: 'path' in input ? ['-iquote', dirname(resolve(path))] : [] };
}
