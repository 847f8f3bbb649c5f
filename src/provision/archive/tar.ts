/** Reads tar: V7, ustar, pax, and GNU's long names. */
import type { Header } from 'tar/header';
import type { Pax } from 'tar/pax';
import { failure } from '../../support/errors.js';
import { libraries } from './libraries.js';
import { quoted } from './paths.js';
import { type Chunks, type Tree, unsafe } from './tree.js';

const BLOCK = 512;
const LARGEST_EXTENSION = 1 << 20;
const EXTENSIONS = /^(ExtendedHeader|OldExtendedHeader|GlobalExtendedHeader|NextFileHasLong|OldGnuLongPath)/;

class Input {
  readonly #source: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array(0);

  constructor(chunks: Chunks) {
    this.#source = chunks[Symbol.asyncIterator]();
  }

  /** Up to `most` bytes, and none only at the end. */
  async some(most: number): Promise<Uint8Array> {
    while (this.#held.length === 0) {
      const next = await this.#source.next();
      if (next.done) break;
      this.#held = next.value;
    }
    const piece = this.#held.subarray(0, most);
    this.#held = this.#held.subarray(piece.length);
    return piece;
  }

  async *stream(size: number): AsyncGenerator<Uint8Array> {
    for (let left = size; left > 0; ) {
      const piece = await this.some(left);
      if (piece.length === 0) throw new Error('unexpected end of file');
      left -= piece.length;
      yield piece;
    }
  }

  async read(size: number): Promise<Buffer> {
    const pieces = [];
    for await (const piece of this.stream(size)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  async close(): Promise<void> {
    await this.#source.return?.();
  }
}

const paddingOf = (size: number) => (BLOCK - (size % BLOCK)) % BLOCK;

export function isTarHeader(block: Buffer): boolean {
  try {
    return new (libraries().Header)(block).cksumValid;
  } catch {
    return false;
  }
}

/** What an extension header says of the next entry, added to what earlier ones said. */
function extend(earlier: Partial<Pax>, type: string, text: string): Partial<Pax> {
  if (type === 'GlobalExtendedHeader') return earlier;
  if (type === 'NextFileHasLongLinkpath') return { ...earlier, linkpath: text.split('\0', 1)[0] };
  if (!type.endsWith('ExtendedHeader')) return { ...earlier, path: text.split('\0', 1)[0] };
  if (/^\d+ GNU\.sparse\./m.test(text)) throw failure('UNSUPPORTED', 'it has a sparse file');
  const said = Object.entries(libraries().Pax.parse(text)).filter(([, value]) => value !== undefined);
  return { ...earlier, ...Object.fromEntries(said) };
}

async function readEntry(input: Input, header: Header, extension: Partial<Pax>, tree: Tree): Promise<void> {
  const name = String(extension.path ?? header.path ?? '');
  const target = String(extension.linkpath ?? header.linkpath ?? '');
  const entry = { name, mode: header.mode, time: extension.mtime ?? header.mtime };
  const isFile = /^(File|OldFile|ContiguousFile)$/.test(header.type);
  if (header.type === 'Directory' || (isFile && name.endsWith('/'))) tree.folder(entry);
  else if (header.type === 'SymbolicLink') tree.symbolicLink(entry, target);
  else if (header.type === 'Link') tree.hardLink(entry, target);
  else if (header.type === 'SparseFile') throw failure('UNSUPPORTED', `it has a sparse file, ${quoted(name)}`);
  else if (!isFile) throw unsafe(name, `is a device or other special file (${header.type})`);
  else {
    const size = sizeOf(extension.size ?? header.size);
    await tree.file(entry, size, input.stream(size));
    await input.read(paddingOf(size));
  }
}

function sizeOf(size: number | undefined): number {
  if (Number.isSafeInteger(size) && (size as number) >= 0) return size as number;
  throw new Error('an entry has no valid size');
}

function headerOf(block: Buffer, extension: Partial<Pax>): Header {
  const { Header } = libraries();
  const header = new Header(block);
  if (header.nullBlock) return header;
  if (!header.cksumValid) throw new Error('a tar header has a wrong checksum');
  // The library takes a name that ends in a slash for a folder, but the start of a long name may end so by chance.
  if (extension.path === undefined || header.type !== 'Directory') return header;
  return new Header(block, 0, { path: String(extension.path) });
}

export async function readTar(chunks: Chunks, tree: Tree): Promise<void> {
  const input = new Input(chunks);
  try {
    for (let extension: Partial<Pax> = {}; ; ) {
      const header = headerOf(await input.read(BLOCK), extension);
      if (header.nullBlock) break;
      if (EXTENSIONS.test(header.type)) {
        const size = sizeOf(header.size);
        if (size > LARGEST_EXTENSION) throw failure('LIMIT', `it has a header of more than ${LARGEST_EXTENSION} bytes`);
        tree.count(BLOCK + size, 0);
        extension = extend(
          extension,
          header.type,
          (await input.read(size + paddingOf(size))).toString('utf8', 0, size),
        );
      } else {
        await readEntry(input, header, extension, tree);
        extension = {};
      }
    }
    await readPadding(input, tree);
  } finally {
    await input.close();
  }
}

/** The checksum of the compression comes last. A second block that is not empty shows that a header was wiped. */
async function readPadding(input: Input, tree: Tree): Promise<void> {
  if ((await input.some(BLOCK)).some((byte) => byte !== 0)) throw new Error('a tar header is blank');
  for (let total = 0, size = 1; size > 0; total += size) {
    size = (await input.some(Infinity)).length;
    tree.expect(total - LARGEST_EXTENSION, 0);
  }
}
