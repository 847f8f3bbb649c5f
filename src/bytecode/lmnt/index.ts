/** `ferrule/lmnt`: archives of functions on floats. */

import { checkOptions, describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import type { FileUrl } from '../../support/file-url.js';
import { bytesOf, MOST_BYTES, stepsFrom, tooLarge } from '../input.js';
import { readArchive } from './archive.js';
import { Context } from './context.js';
import { LmntError } from './error.js';
import { listArchive } from './listing.js';
import type { LmntArchive, LmntLoader, LmntOptions, LmntSource } from './types.js';
import { writeArchive } from './writer.js';

export { LmntError, type LmntReason, type LmntValidation } from './error.js';
export type { LmntOpcode } from './opcodes.js';
export type * from './types.js';

const MEMORY = 16 << 20;
const LEAST_MEMORY = 64;

/**
 * Takes an archive in pieces, as from a stream.
 *
 * @example
 * const archive = createLmntLoader({ limits: { memory: 4096 } }).append(head).append(tail).finish();
 */
export function createLmntLoader(options?: LmntOptions): LmntLoader {
  checkOptions('loadLmnt', options, { extcalls: 'checked later', engine: 'string', limits: 'checked later' });
  checkOptions('limits', options?.limits, { memory: 'number', steps: 'number' });
  const { engine = 'jit', extcalls = {}, limits: { memory = MEMORY, steps: given } = {} } = options ?? {};
  if (engine !== 'jit' && engine !== 'interpreter') {
    throw typeError('WRONG_TYPE', `loadLmnt: the engine is 'jit' or 'interpreter', got ${describe(engine)}`);
  }
  if (typeof extcalls !== 'object' || extcalls === null) {
    throw typeError('WRONG_TYPE', `loadLmnt: expected an object of extcalls, got ${describe(extcalls)}`);
  }
  if (!(memory >= LEAST_MEMORY)) throw new LmntError('MEMORY_SIZE', `limits.memory must be at least ${LEAST_MEMORY}`);
  const steps = stepsFrom(given);
  const chunks: Uint8Array[] = [];
  let size = 0;
  const loader: LmntLoader = {
    append(chunk) {
      if (!(chunk instanceof Uint8Array))
        throw typeError('WRONG_TYPE', `append: expected bytes, got ${describe(chunk)}`);
      if (size + chunk.length >= memory)
        throw new LmntError('MEMORY_SIZE', `The archive fills limits.memory, ${memory} bytes`);
      if (size + chunk.length > MOST_BYTES) throw tooLarge('The archive');
      size += chunk.length;
      chunks.push(new Uint8Array(chunk));
      return loader;
    },
    finish: () =>
      new Context(readArchive(Buffer.concat(chunks), Math.floor((memory - size) / 4)), { engine, extcalls }, steps),
  };
  return loader;
}

/**
 * Loads and validates an archive, from its bytes or its path, and binds its extcalls.
 *
 * @example
 * loadLmnt(bytes, { engine: 'jit' }).call('AddThreeNumbers', [1, 2, 3]); // Float32Array [6]
 */
export function loadLmnt(source: Uint8Array | ArrayBuffer | string | FileUrl, options?: LmntOptions): LmntArchive {
  return createLmntLoader(options).append(bytesOf('loadLmnt', source)).finish();
}

/**
 * Makes an archive, and validates it.
 *
 * @example
 * writeLmnt({ functions: [{ name: 'double', args: 1, results: 1, code: [['MULSS', 'arg0', 2, 'out0']] }] });
 */
export function writeLmnt(source: LmntSource): Uint8Array {
  return writeArchive(source);
}

/**
 * The constants, data and instructions of a valid archive, as text.
 *
 * @example
 * console.log(disassembleLmnt('shapes.lmnt'));
 */
export function disassembleLmnt(source: Uint8Array | ArrayBuffer | string | FileUrl): string {
  return listArchive(readArchive(bytesOf('disassembleLmnt', source), 0xffff));
}
