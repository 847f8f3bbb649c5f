/** The bytes of a file, decompressed piece by piece as they are asked for. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { failure } from '../../support/errors.js';
import { libraries } from './libraries.js';

export type Compression = 'gzip' | 'bzip2' | 'xz' | 'none';

const CHUNK = 1 << 16;

function readChunk(file: number): Buffer {
  const chunk = Buffer.allocUnsafe(CHUNK);
  return chunk.subarray(0, readSync(file, chunk));
}

async function* plain(file: number): AsyncGenerator<Uint8Array> {
  for (let chunk = readChunk(file); chunk.length > 0; chunk = readChunk(file)) {
    yield chunk;
    await setImmediate();
  }
}

async function* gzip(file: number): AsyncGenerator<Uint8Array> {
  const { pipeline, Readable } = process.getBuiltinModule('node:stream');
  const source = Readable.from(plain(file), { highWaterMark: 1 });
  const closed = new Promise((resolve) => source.once('close', resolve));
  try {
    // A failure of either stream comes out of the last.
    yield* pipeline(source, process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: CHUNK }), () => {});
  } finally {
    source.destroy();
    await closed;
  }
}

/** A file may hold several streams, as pbzip2 writes them. A block decodes to 46 MB at most. */
async function* bzip2(file: number): AsyncGenerator<Uint8Array> {
  const decoder = libraries().bzip2;
  const { size } = fstatSync(file);
  const bits = decoder.bits(() => {
    const chunk = readChunk(file);
    if (chunk.length === 0) throw new Error('unexpected end of file');
    return chunk;
  });
  let [output, length] = [new Uint8Array(CHUNK), 0];
  const put = (byte: number) => {
    if (length === output.length) output = Buffer.concat([output], length * 2);
    output[length++] = byte;
  };
  while (bits.bytesRead < size) {
    const work = new Int32Array(100_000 * decoder.header(bits));
    for (let sum: number | null = 0; sum !== null; length = 0) {
      sum = decoder.decompress(bits, put, work, work.length, sum);
      yield Buffer.from(output.subarray(0, length));
      await setImmediate();
    }
  }
}

async function* xz(file: number): AsyncGenerator<Uint8Array> {
  const pull = (controller: ReadableStreamDefaultController<Uint8Array>) => {
    const chunk = readChunk(file);
    if (chunk.length === 0) controller.close();
    else controller.enqueue(chunk);
  };
  const reader = new (libraries().XzReadableStream)(new ReadableStream({ pull }, { highWaterMark: 0 })).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      yield next.value;
      await setImmediate();
    }
  } catch (error) {
    const code = /error code (\d+)/.exec(String(error))?.[1];
    throw code ? xzFault(Number(code)) : error;
  } finally {
    // The decoder serves one stream at a time, so one that is left open would hold up the next.
    await reader.cancel().catch(() => {});
  }
}

/** The decoder gives only a number, from `enum xz_ret` of XZ Embedded. */
function xzFault(code: number): Error {
  if (code === 2 || code === 6) return failure('UNSUPPORTED', 'its xz filter or kind of checksum is not supported');
  if (code === 3 || code === 4) return failure('LIMIT', 'its xz dictionary is too large');
  return new Error(code === 8 ? 'unexpected end of file' : 'the xz data is not valid');
}

export async function* decompressed(path: string, compression: Compression): AsyncGenerator<Uint8Array> {
  const file = openSync(path, 'r');
  try {
    yield* { gzip, bzip2, xz, none: plain }[compression](file);
  } finally {
    closeSync(file);
  }
}
