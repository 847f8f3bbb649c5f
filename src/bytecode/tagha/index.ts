/** `ferrule/tagha`: modules for a register machine with 64-bit cells. */

import { decodeSource } from '../../c/source.js';
import { checkOptions, describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { type FileUrl, fromFileUrl } from '../../support/file-url.js';
import { bytesOf, stepsFrom } from '../input.js';
import { assemble } from './assembler.js';
import { readImage } from './image.js';
import { listImage } from './listing.js';
import { LoadedModule } from './module.js';
import type { TaghaModule, TaghaOptions } from './types.js';

export { TaghaError, type TaghaReason } from './error.js';
export type * from './types.js';

/**
 * Loads and verifies a module, from its bytes or its path.
 *
 * @example
 * loadTagha(bytes, { natives }).call('add', 1n, 2n); // 3n
 */
export function loadTagha(source: Uint8Array | ArrayBuffer | string | FileUrl, options?: TaghaOptions): TaghaModule {
  checkOptions('loadTagha', options, { natives: 'checked later', limits: 'checked later' });
  checkOptions('limits', options?.limits, { steps: 'number' });
  const steps = stepsFrom(options?.limits?.steps);
  const module = new LoadedModule(readImage(new Uint8Array(bytesOf('loadTagha', source))), steps);
  if (options?.natives !== undefined) module.link(options.natives);
  return module;
}

/**
 * Makes a module from assembly: the text itself, or `{ path }`.
 *
 * @example
 * const bytes = assembleTagha('add {\n  mov r0, r1\n  add r0, r2\n  ret\n}');
 */
export function assembleTagha(source: string | { readonly path: string | FileUrl }): Uint8Array {
  if (typeof source === 'string') return assemble(decodeSource(source, '<text>'), '<text>');
  const path = fromFileUrl(source?.path);
  if (typeof path !== 'string') {
    throw typeError('WRONG_TYPE', `assembleTagha: expected text or { path }, got ${describe(source)}`);
  }
  return assemble(decodeSource(bytesOf('assembleTagha', path), path), path);
}

/**
 * A valid module as assembly.
 *
 * @example
 * console.log(disassembleTagha('game.tbc'));
 */
export function disassembleTagha(source: Uint8Array | ArrayBuffer | string | FileUrl): string {
  return listImage(readImage(bytesOf('disassembleTagha', source)));
}
