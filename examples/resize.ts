// Resizes a PNG, which libpng reads and writes. On Debian it needs libpng-dev.
//
//   npx ferrule bind png.h --library png -o png.ts
//   npx tsx resize.ts photo.png small.png 320
//
// It uses the png_image functions, which return their errors. The older ones longjmp, which must not leave a call.
import { alloc } from 'ferrule';
import * as png from './png.js';

/** Rows of pixels of four bytes: red, green, blue and alpha. */
interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array;
}

type Span = [start: number, end: number];

// libpng keeps the address of a png_image between calls, so it is in memory from alloc and not a plain object.
function read(path: string): Picture {
  using image = alloc(png.types.png_image, { version: png.PNG_IMAGE_VERSION });
  const failure = () => new Error(`Cannot read ${path}: ${image.value.message.string()}`);
  try {
    if (!png.png_image_begin_read_from_file(image, path)) throw failure();
    image.value.format = png.PNG_FORMAT_RGBA;
    const { width, height } = image.value;
    const pixels = new Uint8Array(width * height * 4);
    if (!png.png_image_finish_read(image, null, pixels, 0, null)) throw failure();
    return { width, height, pixels };
  } finally {
    png.png_image_free(image);
  }
}

function write(path: string, { width, height, pixels }: Picture): void {
  using image = alloc(png.types.png_image, {
    version: png.PNG_IMAGE_VERSION,
    format: png.PNG_FORMAT_RGBA,
    width,
    height,
  });
  if (!png.png_image_write_to_file(image, path, 0, pixels, 0, null))
    throw new Error(`Cannot write ${path}: ${image.value.message.string()}`);
}

/** The mean of a box of pixels. Colours are weighted by alpha, so that clear pixels tint nothing. */
function mean({ width, pixels }: Picture, [left, right]: Span, [top, bottom]: Span): number[] {
  let [red, green, blue, alpha] = [0, 0, 0, 0];
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      const at = (y * width + x) * 4;
      const weight = pixels[at + 3];
      red += pixels[at] * weight;
      green += pixels[at + 1] * weight;
      blue += pixels[at + 2] * weight;
      alpha += weight;
    }
  }
  if (alpha === 0) return [0, 0, 0, 0];
  return [red / alpha, green / alpha, blue / alpha, alpha / ((right - left) * (bottom - top))].map(Math.round);
}

/** The old rows or columns that a new one covers. */
function span(index: number, from: number, to: number): Span {
  return [Math.floor((index * from) / to), Math.ceil(((index + 1) * from) / to)];
}

function resize(source: Picture, width: number): Picture {
  const height = Math.max(1, Math.round((source.height * width) / source.width));
  const pixels = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    const rows = span(y, source.height, height);
    for (let x = 0; x < width; x++) pixels.set(mean(source, span(x, source.width, width), rows), (y * width + x) * 4);
  }
  return { width, height, pixels };
}

const [input, output, width] = process.argv.slice(2);
if (!input || !output || !/^[1-9]\d*$/.test(width ?? '')) throw new Error('Usage: resize.ts INPUT OUTPUT WIDTH');

const before = read(input);
const after = resize(before, Number(width));
write(output, after);
console.log(`${before.width}x${before.height} -> ${after.width}x${after.height}`);
