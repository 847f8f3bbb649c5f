/** Reads zip, by its central directory. */
import { isUtf8 } from 'node:buffer';
import { constants } from 'node:fs';
import type { Entry, ZipFile } from 'yauzl';
import { failure } from '../../support/errors.js';
import { libraries } from './libraries.js';
import { quoted } from './paths.js';
import { type Tree, unsafe } from './tree.js';

const LONGEST_TARGET = 4096;
const [UNIX, DARWIN] = [3, 19];
const [STORED, DEFLATED] = [0, 8];

/** Many archivers write UTF-8 without saying so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString();
  return libraries().getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true);
}

/** The library checks the size, and leaves the checksum to us. */
async function* contentOf(zip: ZipFile, entry: Entry, name: string): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw failure('UNSUPPORTED', `the entry ${quoted(name)} is encrypted`);
  if (![STORED, DEFLATED].includes(entry.compressionMethod))
    throw failure(
      'UNSUPPORTED',
      `the entry ${quoted(name)} is compressed by method ${entry.compressionMethod}, not deflate`,
    );
  const { crc32 } = process.getBuiltinModule('node:zlib');
  let sum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    sum = crc32(chunk, sum);
    yield chunk;
  }
  if (sum !== entry.crc32) throw new Error(`the entry ${quoted(name)} has a wrong checksum`);
}

async function readEntry(zip: ZipFile, stored: Entry, tree: Tree): Promise<void> {
  const name = nameOf(stored);
  const mode = [UNIX, DARWIN].includes(stored.versionMadeBy >> 8) ? stored.externalFileAttributes >>> 16 : 0;
  const entry = { name, mode: mode || undefined, time: stored.getLastModDate() };
  const type = mode & constants.S_IFMT;
  if (name.endsWith('/') || type === constants.S_IFDIR) tree.folder(entry);
  else if (type === 0 || type === constants.S_IFREG)
    await tree.file(entry, stored.uncompressedSize, contentOf(zip, stored, name));
  else if (type !== constants.S_IFLNK) throw unsafe(name, 'is a device or other special file');
  else if (stored.uncompressedSize > LONGEST_TARGET) throw unsafe(name, 'links to a path that is too long');
  else {
    const pieces = [];
    for await (const piece of contentOf(zip, stored, name)) pieces.push(piece);
    tree.symbolicLink(entry, Buffer.concat(pieces).toString());
  }
}

export async function readZip(path: string, tree: Tree): Promise<void> {
  const zip = await libraries().openZip(path, { lazyEntries: true, autoClose: false, decodeStrings: false });
  try {
    // The directory gives every size, so too large an archive is refused before anything is written.
    tree.expect(0, zip.entryCount);
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) entries.push(entry);
    tree.expect(
      entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0),
      0,
    );
    for (const entry of entries) await readEntry(zip, entry, tree);
  } finally {
    zip.close();
  }
}
