/** Writes output files so that a failure leaves the old ones as they were. */
import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { failure } from '../support/errors.js';

/** All are written beside their places first, and only then moved in. */
export function writeWhole(files: ReadonlyMap<string, string | Uint8Array>): void {
  const moves: [partial: string, place: string][] = [];
  let current = '';
  try {
    for (const [path, text] of files) {
      current = path;
      const old = statSync(path, { throwIfNoEntry: false });
      if (old !== undefined && !old.isFile()) throw new Error('it is not a plain file');
      // Through a link, so that the link stays one.
      const place = old === undefined ? path : realpathSync(path);
      const partial = `${place}.${process.pid}.partial`;
      mkdirSync(dirname(place), { recursive: true });
      moves.push([partial, place]);
      writeFileSync(partial, text);
      if (old !== undefined) chmodSync(partial, old.mode);
    }
    for (const [partial, place] of moves) renameSync(partial, place);
  } catch (error) {
    for (const [partial] of moves) rmSync(partial, { force: true });
    const { message } = error as Error;
    throw failure('FILE_NOT_WRITTEN', `Cannot write ${current}: ${/^\w+: ([^,]+)/.exec(message)?.[1] ?? message}`);
  }
}
