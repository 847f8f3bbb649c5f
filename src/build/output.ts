/** Copies a library to where the user wants it. */
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { failure } from '../support/errors.js';
import { isFile } from './flags.js';
import { sonameOf } from './link.js';
import { Checker, statusOf } from './observe.js';
import { type Request, SHARED_LIBRARY } from './request.js';
import type { Entry } from './store.js';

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

/** By its name or its first bytes, which are those of ELF, Mach-O or PE. An empty file has nothing to lose. */
function mayBeLibrary(path: string): boolean {
  if (SHARED_LIBRARY.test(path)) return true;
  const start = Buffer.alloc(4);
  const file = fs.openSync(path, 'r');
  try {
    return fs.readSync(file, start) === 0 || /^(7f454c46|cffaedfe|cafebabe|4d5a..00)/.test(start.toString('hex'));
  } finally {
    fs.closeSync(file);
  }
}

function checkReplaceable(place: string, request: Request, { inputs }: Entry): void {
  const isPlace = (path: string | undefined): boolean => !!path && isFile(path) && fs.realpathSync(path) === place;
  if (request.sources.some(({ path }) => isPlace(path))) throw new Error('it is one of the sources');
  if (inputs.some(([path]) => isPlace(path))) throw new Error('the build reads it');
  if (!mayBeLibrary(place)) throw new Error('it is not a library. Remove it first, or name another output');
}

export function copyOut(request: Request, entry: Entry, output: string): string {
  const [[library, , hash]] = entry.products;
  const intoFolder = /[/\\]$/.test(output) || statusOf(output)?.isDirectory();
  const path = intoFolder ? resolve(output, basename(library)) : resolve(output);
  try {
    const old = statusOf(path);
    if (old && !old.isFile()) throw new Error('it is not a plain file');
    // Through a link, so that the link stays one, unless it is the soname's link to another version.
    const target = old ? fs.realpathSync(path) : path;
    const place = intoFolder && basename(target).startsWith(`${basename(path)}.`) ? path : target;
    if (old) checkReplaceable(place, request, entry);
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
