/** Builds C text and binds its functions. Their declarations are cached too, so a hit parses no C. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bindings } from '../bindings/bindings.js';
import { FORMAT } from '../bindings/format.js';
import type { BoundLibrary } from '../bindings/index.js';
import { checkOptions, describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { runBuild } from './build.js';
import type { Exports } from './exports.js';
import { INLINE_OPTIONS } from './request.js';
import { type Entry, Store } from './store.js';
import type { InlineOptions } from './types.js';

/** Raise it when the same C would be given other declarations. */
const EXPORTS_VERSION = 1;

export async function bindInline(code: unknown, options: InlineOptions | undefined): Promise<object> {
  if (typeof code !== 'string') throw typeError('WRONG_TYPE', `inline: expected C source, got ${describe(code)}`);
  checkOptions('inline', options, INLINE_OPTIONS);
  // With `-fvisibility=hidden` in `CFLAGS` there would be nothing to bind.
  const sources = [{ language: 'c', code, flags: ['-fvisibility=default'] }];
  const { request, units, result } = await runBuild({ ...options, sources });
  // Each compilation has a folder of its own, which so stands for the text, the headers and the flags.
  const key = ['exports', EXPORTS_VERSION, FORMAT, (units[0] as Entry).work];
  const entry = await new Store(request.folder, false).get(key, new Map(), async (work) => {
    const { exportsOf } = await import('./exports.js');
    const file = join(work, 'exports.json');
    writeFileSync(file, JSON.stringify(exportsOf(code, request)));
    return { products: [file], inputs: [], rivals: [] };
  });
  const { targets, definitions, functions, skipped }: Exports = JSON.parse(readFileSync(entry.products[0][0], 'utf8'));

  const bindings = new Bindings({ format: FORMAT, targets, library: result.path, definitions });
  const library = bindings.library<BoundLibrary>();
  const bound: Record<string, unknown> = Object.create(null);
  for (const { name, reason } of skipped) {
    bound[name] = () => {
      throw failure('UNSUPPORTED', `${name} cannot be called: ${reason}`);
    };
  }
  for (const { name, symbol, type, options } of functions) {
    const func = bindings.func(name, type, { ...options, symbol });
    if (library.has(name)) bound[name] = func;
  }
  if ('then' in bound)
    throw failure('UNSUPPORTED', "inline: a promise would call the function named 'then'. Rename it");
  return bound;
}
