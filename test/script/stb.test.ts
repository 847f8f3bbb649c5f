// Real code, unedited, from Debian's libstb-dev, must give the bytes that a native build gives.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { skipUnless } from '../support/native.js';
import { buildNative, execute, NO_JUDGE, runScript } from './compare.js';

const HEADERS = '/usr/include/stb';
const FONT = '/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf';
const IMAGES = resolve('test/script/fixtures/images');

async function agreed(name, { input = '', args = [], level = '-O2' } = {}) {
  const source = resolve(`test/script/fixtures/stb-${name}.c`);
  const native = await execute(await buildNative([source], ['-I', HEADERS]), args, { input });
  const script = await runScript([level, '-I', HEADERS, '--read', IMAGES, source, '--', ...args], { input });
  assert.deepEqual([native.status, script.status, script.stderr], [0, 0, '']);
  assert.ok(script.stdout === native.stdout, `the output differs at ${level}`);
  return script.stdout;
}

describe('stb', { skip: NO_JUDGE || skipUnless(existsSync(HEADERS), 'libstb-dev') }, () => {
  for (const level of ['-O0', '-O2']) {
    test(`stb_image decodes PNG and JPEG at ${level}`, async () => {
      const args = ['alpha.png', 'palette.png', 'baseline.jpg', 'progressive.jpg'].map((name) => join(IMAGES, name));
      const output = await agreed('image', { args, level });
      assert.equal(output.length, 4 * '67 x 45 x 3\n'.length + 67 * 45 * (4 + 3 + 3 + 3));
    });
  }

  test('stb_sprintf formats numbers', async () => {
    assert.match(await agreed('sprintf'), /^1,234,567\|left {2}\|\+2\.50\|0xff\|101\|2\.5 M\n/);
  });

  test('stb_truetype draws glyphs', { skip: skipUnless(existsSync(FONT), 'fonts-dejavu-core') }, async () => {
    assert.match(
      await agreed('truetype', { input: readFileSync(FONT) }),
      /^U\+0041 advances \d+, kerned by -\d+\n[\da-f\n]*ff/,
    );
  });
});
