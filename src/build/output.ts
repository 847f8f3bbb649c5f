/** Copies a library to where the user wants it. */
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { failure } from '../support/errors.js';
import { sonameOf } from './link.js';
import { Checker, type FileRecord, statusOf } from './observe.js';
import type { Request } from './request.js';

/** By renaming, so that no reader sees a part, and a process that has the old file loaded keeps it. */
function replace(path: string, write: (partial: string) => void): void {
  const partial = join(dirname(path), `.ferrule-${process.pid}-${Math.random().toString(36).slice(2)}.partial`);
  try {
    write(partial);
    fs.renameSync(partial, path);
  } finally {
    fs.rmSync(partial, { force: true });
  }
}

export function copyOut(request: Request, [library, , hash]: FileRecord, output: string): string {
  const intoFolder = /[/\\]$/.test(output) || statusOf(output)?.isDirectory();
  const path = intoFolder ? resolve(output, basename(library)) : resolve(output);
  try {
    const old = statusOf(path);
    if (old && !old.isFile()) throw new Error('it is not a plain file');
    // Through a link, so that the link stays one.
    const place = old ? fs.realpathSync(path) : path;
    if (request.sources.some((source) => source.path && fs.realpathSync(source.path) === place))
      throw new Error('it is one of the sources');
    fs.mkdirSync(dirname(place), { recursive: true });
    if (!new Checker().holds([place, '', hash])) replace(place, (partial) => fs.copyFileSync(library, partial));
    const soname = sonameOf(request);
    if (intoFolder && soname !== undefined && soname !== basename(path))
      replace(join(dirname(path), soname), (partial) => fs.symlinkSync(basename(path), partial));
    return path;
  } catch (error) {
    throw failure('FILE_NOT_WRITTEN', `Cannot write ${path}: ${(error as Error).message}`);
  }
}
