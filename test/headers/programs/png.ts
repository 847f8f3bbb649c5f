import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { alloc } from 'ferrule';
import * as png from './png.js';

const pixels = Uint8Array.from({ length: 5 * 3 * 4 }, (_, i) => (i * 37) % 256);
using written = alloc(png.types.png_image, {
  version: png.PNG_IMAGE_VERSION,
  width: 5,
  height: 3,
  format: png.PNG_FORMAT_RGBA,
});
assert.equal(png.png_image_write_to_file(written, 'out.png', 0, pixels, 0, null), 1);

const file = readFileSync('out.png');
assert.deepEqual([file.toString('latin1', 1, 4), file.readUInt32BE(16), file.readUInt32BE(20)], ['PNG', 5, 3]);

using image = alloc(png.types.png_image, { version: png.PNG_IMAGE_VERSION });
assert.equal(png.png_image_begin_read_from_memory(image, file, file.length), 1);
image.value.format = png.PNG_FORMAT_RGBA;
const decoded = new Uint8Array(image.value.width * image.value.height * 4);
assert.equal(png.png_image_finish_read(image, null, decoded, 0, null), 1);
assert.deepEqual(decoded, pixels);
assert.equal(png.png_access_version_number(), png.PNG_LIBPNG_VER);
console.log('done');
