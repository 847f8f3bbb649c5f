/** Unpacks an archive, whole or not at all. */
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { about, failure, isCodedError } from '../../support/errors.js';
import { type Compression, decompressed } from './decompress.js';
import type { Limits } from './limits.js';
import { isTarHeader, readTar } from './tar.js';
import { Tree } from './tree.js';
import { readZip } from './zip.js';

interface ExtractOptions {
  readonly limits?: Limits;
  /** How many leading folders to leave out, each of which must stand alone. By default one, if there is such a one. */
  readonly strip?: number | boolean;
}

type Format = Compression | 'zip';

const SIGNATURES: [Format, string][] = [
  ['gzip', '1f8b'],
  ['bzip2', '425a68'],
  ['xz', 'fd377a585a00'],
  ['zip', '504b0304'],
  ['zip', '504b0506'],
];

function startOf(path: string): Buffer {
  try {
    const [start, file] = [Buffer.alloc(512), fs.openSync(path, 'r')];
    try {
      return start.subarray(0, fs.readSync(file, start));
    } finally {
      fs.closeSync(file);
    }
  } catch (error) {
    throw failure('FILE_NOT_FOUND', `Cannot read the archive ${path}: ${(error as Error).message}`);
  }
}

function formatOf(start: Buffer): Format | undefined {
  // A plain tar starts with a name, which may look like any signature.
  if (isTarHeader(start)) return 'none';
  return SIGNATURES.find(([, signature]) => start.toString('hex', 0, 8).startsWith(signature))?.[0];
}

/** Whether a file starts as something that `extract` reads. */
export function isArchive(path: string): boolean {
  return formatOf(startOf(path)) !== undefined;
}

function explain(archive: string, into: string, error: unknown): unknown {
  if (isCodedError(error)) return about(`Cannot unpack ${basename(archive)}`, error);
  const { message, syscall } = error as NodeJS.ErrnoException;
  if (syscall) return failure('FILE_NOT_WRITTEN', `Cannot unpack ${basename(archive)} into ${into}: ${message}`);
  return failure('BAD_ARCHIVE', `${basename(archive)} is truncated or corrupt: ${message}`);
}

/** `into` must be absent or empty. The work is done beside it, and renamed. */
export async function extract(archive: string, into: string, options: ExtractOptions = {}): Promise<void> {
  const start = startOf(archive);
  const format = formatOf(start);
  if (format === undefined) {
    const hint =
      start.length === 0 ? ': it is empty' : /^\s*</.test(start.toString()) ? ': it looks like a web page' : '';
    throw failure(
      'BAD_ARCHIVE',
      `${basename(archive)} is not a zip, or a tar that is plain or has gzip, bzip2 or xz${hint}`,
    );
  }
  let work: string | undefined;
  try {
    if (fs.existsSync(into) && fs.readdirSync(into).length > 0)
      throw failure('FILE_NOT_WRITTEN', `${into} is not empty`);
    fs.mkdirSync(dirname(resolve(into)), { recursive: true });
    work = fs.mkdtempSync(`${resolve(into)}.partial-`);
    const root = join(work, 'tree');
    fs.mkdirSync(root);
    const tree = new Tree(root, options.limits);
    await (format === 'zip' ? readZip(archive, tree) : readTar(decompressed(archive, format), tree));
    const result = tree.finish(options.strip ?? true);
    // Windows does not rename over an empty folder.
    if (fs.existsSync(into)) fs.rmdirSync(into);
    fs.renameSync(result, into);
  } catch (error) {
    throw explain(archive, into, error);
  } finally {
    if (work) fs.rmSync(work, { recursive: true, force: true });
  }
}
