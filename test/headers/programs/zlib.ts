import assert from 'node:assert/strict';
import { deflateSync, inflateSync } from 'node:zlib';
import { alloc, pointer } from 'ferrule';
import * as z from './zlib.js';

const text = Buffer.from(Array.from({ length: 20_000 }, (_, i) => `line ${i % 977}\n`).join(''));
using stream = alloc(z.types.z_stream);

/** Feeds `input` in pieces through a small output buffer. */
function pump(input: Uint8Array, step: (last: boolean) => number): Buffer {
  const pieces: Buffer[] = [];
  const out = Buffer.alloc(512);
  let status: number = z.Z_OK;
  for (let at = 0; at < input.length; at += 1000) {
    const piece = input.subarray(at, at + 1000);
    stream.value.next_in = pointer(piece, 'uint8');
    stream.value.avail_in = piece.length;
    do {
      stream.value.next_out = pointer(out, 'uint8');
      stream.value.avail_out = out.length;
      status = step(at + 1000 >= input.length);
      pieces.push(Buffer.from(out.subarray(0, out.length - stream.value.avail_out)));
    } while (stream.value.avail_out === 0);
  }
  assert.equal(status, z.Z_STREAM_END);
  return Buffer.concat(pieces);
}

assert.equal(z.zlibVersion(), z.ZLIB_VERSION);
assert.equal(z.deflateInit(stream, z.Z_BEST_COMPRESSION), z.Z_OK);
const packed = pump(text, (last) => z.deflate(stream, last ? z.Z_FINISH : z.Z_NO_FLUSH));
assert.equal(stream.value.total_in, BigInt(text.length));
assert.equal(z.deflateEnd(stream), z.Z_OK);
assert.deepEqual(inflateSync(packed), text);

assert.equal(await z.inflateInit.async(stream), z.Z_OK);
assert.deepEqual(
  pump(deflateSync(text), () => z.inflate(stream, z.Z_NO_FLUSH)),
  text,
);
assert.equal(z.inflateEnd(stream), z.Z_OK);
// @ts-expect-error: a level is a number
assert.throws(() => z.deflateInit(stream, 'best'), TypeError);
console.log('done');
