/** `ferrule run --engine native`: the command's process becomes the program's. */
import type { BuildSource } from '../../build/types.js';
import { load } from '../../call/library.js';
import { failure } from '../../support/errors.js';
import { buildLibrary, type NativeOptions } from './build.js';
import { PROCESS_TEXT } from './glue.js';

/** It ends the process. */
export async function becomeProgram(
  sources: readonly BuildSource[],
  options: NativeOptions,
  words: readonly string[],
  warn: (text: string) => void,
): Promise<void> {
  const { path, warnings } = await buildLibrary(sources, PROCESS_TEXT, options);
  if (warnings) warn(warnings.trimEnd());
  const library = load(path);
  const main = library.symbol('main');
  if (main === null) throw failure('SYMBOL_NOT_FOUND', "The program has no function 'main'");
  library.func('ferrule_become', '(uint64, int, strings) -> void')?.(main, words.length, words);
}
