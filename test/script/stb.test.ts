// Real code, unedited, from Debian's libstb-dev, must give the bytes that a native build gives.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, test } from 'node:test';
import { skipUnless } from '../support/native.js';
import { buildNative, execute, NO_JUDGE, runScript } from './compare.js';

const HEADERS = '/usr/include/stb';
const FONT = '/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf';

async function agreed(name, input, level = '-O2') {
  const source = resolve(`test/script/fixtures/stb-${name}.c`);
  const native = await execute(await buildNative([source], ['-I', HEADERS]), [], { input });
  const script = await runScript([level, '-I', HEADERS, source], { input });
  assert.equal(script.stderr, '');
  assert.equal(script.status, native.status);
  assert.ok(script.stdout === native.stdout, `the output differs at ${level}`);
  return script.stdout;
}

const image = (name) => readFileSync(`test/script/fixtures/images/${name}`);

describe('stb', { skip: NO_JUDGE || skipUnless(existsSync(HEADERS), 'libstb-dev') }, () => {
  for (const [name, channels, level] of [
    ['alpha.png', 4, '-O2'],
    ['palette.png', 3, '-O0'],
    ['baseline.jpg', 3, '-O2'],
    ['progressive.jpg', 3, '-O1'],
  ]) {
    test(`stb_image decodes ${name} at ${level}`, async () => {
      const output = await agreed('image', image(name), level);
      const heading = `67 x 45 x ${channels}\n`;
      assert.equal(output.slice(0, heading.length), heading);
      assert.equal(output.length, heading.length + 67 * 45 * channels);
    });
  }

  test('stb_sprintf formats numbers', async () => {
    assert.match(await agreed('sprintf'), /^1,234,567\|left {2}\|\+2\.50\|0xff\|101\|2\.5 M\n/);
  });

  test('stb_truetype draws glyphs', { skip: skipUnless(existsSync(FONT), 'fonts-dejavu-core') }, async () => {
    assert.match(await agreed('truetype', readFileSync(FONT)), /^U\+0041 advances \d+, kerned by -\d+\n[\da-f\n]*ff/);
  });
});
