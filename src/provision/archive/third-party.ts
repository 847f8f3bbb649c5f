/** The entry of dist/fetch.cjs. Import only its types; `libraries()` loads it. */
import { applyPatch, parsePatch } from 'diff';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
// The package's own stream decodes all that it is given at once, which would defeat the limit on size.
// @ts-expect-error: it has no types
import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
// @ts-expect-error: it has no types
import bzip2Blocks from 'unbzip2-stream/lib/bzip2.js';
import { XzReadableStream } from 'xz-decompress';
import { getFileNameLowLevel, openPromise as openZip } from 'yauzl';

type Bits = ((count: number) => number) & { bytesRead: number };

interface Bzip2 {
  bits(next: () => Uint8Array): Bits;
  /** Gives the size of a block, in units of 100,000 bytes. */
  header(bits: Bits): number;
  /** Decodes one block. Gives the checksum so far, or null at the end of a stream. */
  decompress(bits: Bits, put: (byte: number) => void, work: Int32Array, size: number, sum: number): number | null;
}

export const bzip2: Bzip2 = { ...bzip2Blocks, bits: bitIterator };
export {
  applyPatch,
  getFileNameLowLevel,
  Header,
  HttpProxyAgent,
  HttpsProxyAgent,
  openZip,
  Pax,
  parsePatch,
  XzReadableStream,
};
