/** Brings a file or folder into a folder of ours. It gets its name there only when it is whole and checked. */
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { failure, isCodedError, typeError } from '../../support/errors.js';
import { type Limits, limitOf } from '../archive/limits.js';
import { decoded, placeOf, shown } from './address.js';
import { copyFolder } from './folder.js';
import { type Body, get } from './http.js';

/** How far a download has come. It starts again from 0 at a retry. */
export interface Progress {
  /** The name of the file. */
  readonly name: string;
  readonly received: number;
  /** Absent if the server does not say. */
  readonly total?: number;
}

interface DownloadOptions {
  /** An https, http or file URL. */
  readonly url?: string;
  /** A local file or folder. */
  readonly path?: string;
  /** Required for the network, and checked for a local file if it is given. */
  readonly sha256?: string;
  /** The folder to put it in. */
  readonly into: string;
  /** Folders to leave out of a folder's copy. */
  readonly except?: readonly string[];
  readonly limits?: Limits;
  readonly offline?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export type Downloaded =
  | { readonly kind: 'file'; readonly path: string; readonly sha256: string }
  | { readonly kind: 'folder'; readonly path: string };

/** The last part of a URL, as a name that is safe on any system. */
function fileNameOf(url: URL): string {
  const last = decoded(url.pathname.slice(url.pathname.lastIndexOf('/') + 1));
  return (
    last
      .replace(/[\p{Cc}/\\:*?"<>|]/gu, '_')
      .slice(-80)
      .replace(/[. ]+$/, '') || 'download'
  );
}

function writing<T>(into: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw failure('FILE_NOT_WRITTEN', `Cannot write in ${into}: ${(error as Error).message}`);
  }
}

/** Gives the digest of what it wrote. */
async function save(body: Omit<Body, 'url'>, path: string, source: string, options: DownloadOptions): Promise<string> {
  const most = limitOf(options.limits, 'downloadBytes');
  const checkSize = (size: number) => {
    if (size > most) throw failure('LIMIT', `${source} is larger than ${most} bytes (limits.downloadBytes)`);
  };
  checkSize(body.size ?? 0);
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  const file = writing(options.into, () => fs.openSync(path, 'w'));
  let received = 0;
  const report = () => options.onProgress?.({ name: basename(path), received, total: body.size });
  try {
    report();
    for await (const chunk of body.chunks) {
      received += chunk.length;
      checkSize(received);
      hash.update(chunk);
      writing(options.into, () => fs.writeFileSync(file, chunk));
      report();
    }
  } finally {
    fs.closeSync(file);
  }
  const [actual, expected] = [hash.digest('hex'), options.sha256?.toLowerCase()];
  if (expected === undefined || actual === expected) return actual;
  const digests = `\n  expected ${expected}\n  received ${actual} (${received} bytes)`;
  throw failure('DIGEST_MISMATCH', `${source} has the wrong SHA-256, or was cut short:${digests}`);
}

async function* contentOf(path: string): AsyncGenerator<Uint8Array> {
  yield* fs.createReadStream(path);
}

/** A file is copied too, so that what is unpacked is what was checked. Gives no digest for a folder. */
async function copy(source: string, path: string, options: DownloadOptions): Promise<string | undefined> {
  try {
    const status = fs.statSync(source);
    if (status.isFile()) {
      const digest = await save({ size: status.size, chunks: contentOf(source) }, path, source, options);
      fs.chmodSync(path, (status.mode & 0o755) | 0o600);
      return digest;
    }
    if (!status.isDirectory()) throw new Error('it is neither a file nor a folder');
    if (options.sha256 !== undefined) throw typeError('WRONG_TYPE', `${source} is a folder, which has no SHA-256`);
    // The folder that we copy to may be inside the one that we copy.
    const except = [options.into, dirname(path), ...(options.except ?? [])].map((each) => fs.realpathSync(each));
    await copyFolder(fs.realpathSync(source), path, except);
    return undefined;
  } catch (error) {
    throw isCodedError(error) ? error : failure('FILE_NOT_FOUND', `Cannot copy ${source}: ${(error as Error).message}`);
  }
}

function sourceOf({ url, path, sha256 }: DownloadOptions): URL | string {
  if ((url === undefined) === (path === undefined))
    throw typeError('WRONG_TYPE', 'A source needs either a url or a path');
  if (sha256 !== undefined && !/^[\da-f]{64}$/i.test(sha256))
    throw typeError('WRONG_TYPE', `sha256 must be 64 hexadecimal digits, but is ${JSON.stringify(sha256)}`);
  const source = path ?? placeOf(url as string);
  if (typeof source === 'string') return resolve(source);
  if (sha256 !== undefined) return source;
  throw typeError('WRONG_TYPE', `A download needs a sha256, and ${shown(source)} has none`);
}

export async function download(options: DownloadOptions): Promise<Downloaded> {
  const { into, limits, offline } = options;
  const source = sourceOf(options);
  const name = typeof source === 'string' ? basename(source) : fileNameOf(source);
  const path = resolve(into, name);
  writing(into, () => fs.mkdirSync(into, { recursive: true }));
  const work = writing(into, () => fs.mkdtempSync(join(into, '.partial-')));
  const partial = join(work, name);
  try {
    const sha256 = await (typeof source === 'string'
      ? copy(source, partial, options)
      : get({ url: source, verified: true, limits, offline }, (body) => save(body, partial, shown(source), options)));
    writing(into, () => fs.renameSync(partial, path));
    return sha256 === undefined ? { kind: 'folder', path } : { kind: 'file', path, sha256 };
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
}
