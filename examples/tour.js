// Calls the system's libm, libc and zlib, then shows that a hot call takes the fast path. Run it with `npm start`.
import { alloc, fastPath, findLibrary, load, registry, t } from 'ferrule';

const libm = load('m');
const pow = libm.func('pow', '(double, double) -> double');
console.log('libm  pow(2, 10) =', pow(2, 10));

const exponent = alloc(t.int);
const fraction = libm.func('frexp', '(double, *int) -> double')(48, exponent);
console.log(`libm  frexp(48) = ${fraction} * 2^${exponent.value}`);

const types = registry('@Div = { quot: int, rem: int };');
const { div, snprintf } = load('c', { types }).bind({
  div: '(int, int) -> @Div',
  snprintf: '(*char, size_t, *char;) -> int',
});
console.log('libc  div(7, 2) =', div(7, 2));

const line = alloc('[64:char]');
snprintf(line, 64, '%s has %d legs and weighs %.1f g', 'a bee', 6, 0.1);
console.log('libc  snprintf:', line.string());

// Windows has no zlib of its own, and a small Linux may have none.
const ZLIB = ['z', 'zlib'];
const original = Buffer.from('All work and no glue code. '.repeat(1000));

function tryZlib() {
  const { compressBound, compress, uncompress, crc32 } = load(ZLIB).bind({
    compressBound: '(ulong) -> ulong',
    compress: '(*uint8, *ulong, *const uint8, ulong) -> int',
    uncompress: '(*uint8, *ulong, *const uint8, ulong) -> int',
    crc32: '(ulong, *const uint8, uint) -> ulong',
  });
  const packed = Buffer.alloc(Number(compressBound(original.length)));
  const packedSize = alloc(t.ulong, packed.length);
  const restored = Buffer.alloc(original.length);
  const failed =
    compress(packed, packedSize, original, original.length) ||
    uncompress(restored, [restored.length], packed, packedSize.value);
  if (failed || !restored.equals(original)) throw new Error(`The round trip through zlib failed with code ${failed}`);
  console.log(`zlib  ${original.length} bytes -> ${packedSize.value} -> ${restored.length}, unchanged`);
  return crc32;
}

const crc32 = findLibrary(ZLIB) && tryZlib();
if (!crc32) console.log('zlib  is not installed');

/** Runs a loop until V8 has optimised it, and reports on the last round. */
function heat(name, loop) {
  const calls = 10_000;
  for (let round = 1; ; round++) {
    const missedBefore = fastPath().portableCalls;
    const start = performance.now();
    loop(calls);
    const time = (((performance.now() - start) * 1e6) / calls).toFixed(1);
    const fast = calls - (fastPath().portableCalls - missedBefore);
    if (fastPath().enabled ? round < 100 || (round < 2000 && fast < calls) : round < 10) continue;
    console.log(`  ${name.padEnd(9)}${time.padStart(6)} ns a call, ${fast} of ${calls} on the fast path`);
    return;
  }
}

const { enabled, reason } = fastPath();
console.log(`\nThe fast path is ${enabled ? 'on' : `off: ${reason}`}. With the work that each function does:`);
heat('pow', (calls) => {
  for (let i = 0; i < calls; i++) pow(1.5, i & 7);
});
heat('div', (calls) => {
  for (let i = 0; i < calls; i++) div(i, 7);
});
heat('snprintf', (calls) => {
  for (let i = 0; i < calls; i++) snprintf(line, 64, '%d', i);
});
if (crc32) {
  heat('crc32', (calls) => {
    for (let i = 0; i < calls; i++) crc32(0, original, 8);
  });
}
