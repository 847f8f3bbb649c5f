// The TypeScript programs of examples/, set up as their own first lines say. They are judged by Python's sqlite3, by
// PNG files made and read with zlib, by a closed form, and by tr.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { deflateSync, gzipSync, inflateSync } from 'node:zlib';
import { findLibrary } from 'ferrule';
import { bundleProgram } from './support/host.js';
import { skipUnless, skipWithoutTool } from './support/native.js';

const elsewhere =
  (process.platform !== 'linux' || process.env.TEST_HOST_NODE !== undefined) && "they need a Linux machine's own tools";
const skipWithoutHeader = (name) => elsewhere || skipUnless(existsSync(`/usr/include/${name}`), name);
const SKIPS = {
  sqlite: skipWithoutHeader('sqlite3.h') || skipWithoutTool('python3'),
  resize: skipWithoutHeader('png.h'),
  eigen: elsewhere || skipUnless(findLibrary('lapack'), 'LAPACK'),
  host: elsewhere,
};
const programs = Object.keys(SKIPS).filter((name) => !SKIPS[name]);

const folder = resolve(mkdtempSync('build/examples-'));
const at = (name) => join(folder, name);
const node = (args, input = '') =>
  spawnSync(process.execPath, args, { cwd: folder, input, encoding: 'utf8', timeout: 60_000 });

function succeeds(args, input = '') {
  const result = node(args, input);
  assert.equal(result.status, 0, result.stderr + result.stdout);
  return result;
}

function fails(args, message) {
  const { status, stderr } = node(args);
  assert.equal(status, 1);
  assert.match(stderr, message);
}

function chunk(name, data) {
  const body = Buffer.concat([Buffer.from(name), data]);
  const bytes = Buffer.alloc(body.length + 8);
  bytes.writeUInt32BE(data.length);
  body.copy(bytes, 4);
  // A gzip stream ends with the same checksum, and then the length.
  const zipped = gzipSync(body);
  bytes.writeUInt32BE(zipped.readUInt32LE(zipped.length - 8), body.length + 4);
  return bytes;
}

/** A PNG of rows of 8-bit RGBA. */
function encode(rows) {
  const head = Buffer.of(0, 0, 0, rows[0].length / 4, 0, 0, 0, rows.length, 8, 6, 0, 0, 0);
  const data = deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])));
  const chunks = [chunk('IHDR', head), chunk('IDAT', data), chunk('IEND', Buffer.alloc(0))];
  return Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), ...chunks]);
}

function paeth(left, up, corner) {
  const distance = (value) => Math.abs(left + up - corner - value);
  return [left, up, corner].sort((a, b) => distance(a) - distance(b))[0];
}

/** The rows of a small PNG of 8-bit RGBA. */
function decode(file) {
  assert.deepEqual([file[24], file[25]], [8, 6]);
  const start = file.indexOf('IDAT');
  const data = inflateSync(file.subarray(start + 4, start + 4 + file.readUInt32BE(start - 4)));
  const stride = file.readUInt32BE(16) * 4 + 1;
  const rows = [];
  for (let y = 0; y < file.readUInt32BE(20); y++) {
    const [filter, ...row] = data.subarray(y * stride, (y + 1) * stride);
    for (const x of row.keys()) {
      const [left = 0, up = 0, corner = 0] = [row[x - 4], rows[y - 1]?.[x], rows[y - 1]?.[x - 4]];
      row[x] = (row[x] + [0, left, up, (left + up) >> 1, paeth(left, up, corner)][filter]) & 255;
    }
    rows.push(row);
  }
  return rows;
}

after(() => rmSync(folder, { recursive: true }));

describe('the examples', { skip: elsewhere }, () => {
  before(() => {
    cpSync('examples', folder, { recursive: true });
    for (const name of programs) {
      const [, bind] = readFileSync(at(`${name}.ts`), 'utf8').match(/^\/\/ +npx ferrule (.+)$/m) ?? [];
      if (bind) succeeds([resolve('dist/cli.cjs'), ...bind.split(' ')]);
      bundleProgram(at(`${name}.ts`), at(`${name}.js`));
    }
  });

  test('type-check strictly, with no cast', () => {
    const files = programs.map((name) => `${name}.ts`);
    for (const file of files) {
      const code = readFileSync(at(file), 'utf8').replace(/^import .*|\/\/ .*|\/\*\*.*/gm, '');
      assert.doesNotMatch(code, /\b(as|any)\b|[\w)\]]!/, file);
    }
    const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, target: 'esnext', module: 'nodenext' };
    const project = { compilerOptions: { ...compilerOptions, types: ['node'] }, files };
    writeFileSync(at('tsconfig.json'), JSON.stringify(project));
    succeeds([resolve('node_modules/typescript/bin/tsc'), '-p', '.']);
  });

  test('sqlite.ts writes blobs that Python reads, and reads one that it wrote', { skip: SKIPS.sqlite }, () => {
    const python = (code) =>
      execFileSync('python3', ['-c', `import sqlite3\nwith sqlite3.connect('files.db') as db: ${code}`], {
        cwd: folder,
        encoding: 'utf8',
      });
    const files = { bytes: Buffer.from([...Array(70_000).keys()]), empty: Buffer.of(), "é'); --": Buffer.of(0, 1, 0) };
    for (const [name, data] of Object.entries(files)) writeFileSync(at(name), data);
    succeeds(['sqlite.js', 'files.db', ...Object.keys(files)]);
    assert.equal(
      python("[print(n.encode().hex(), d.hex()) for n, d in db.execute('SELECT * FROM files ORDER BY name')]"),
      Object.entries(files)
        .map(([name, data]) => `${Buffer.from(name).toString('hex')} ${data.toString('hex')}\n`)
        .join(''),
    );

    python(`db.execute("INSERT INTO files VALUES ('added', x'ff00fe')")`);
    const line = ([name, data]) => `${createHash('sha256').update(data).digest('hex')} ${data.length} ${name}\n`;
    const all = Object.entries({ added: Buffer.of(255, 0, 254), ...files });
    assert.equal(succeeds(['sqlite.js', 'files.db']).stdout, all.map(line).join(''));
    fails(['sqlite.js', 'no/such/folder.db'], /SQLite: unable to open database file/);
  });

  test('resize.ts halves a picture', { skip: SKIPS.resize }, () => {
    // Each square of four pixels lies evenly around the pixel that it must become.
    const small = [0, 1, 2].map((y) => [0, 1, 2, 3].map((x) => [10 + x * 60, 20 + y * 90, 5 + x * y * 30, 255 - x]));
    const around = ([red, green, blue, alpha], step) => [red + step, green - step, blue + step, alpha];
    const large = small.flatMap((row) =>
      [1, 4].map((step) => row.flatMap((pixel) => [...around(pixel, step), ...around(pixel, -step)])),
    );
    writeFileSync(at('large.png'), encode(large));
    assert.equal(succeeds(['resize.js', 'large.png', 'small.png', '4']).stdout, '8x6 -> 4x3\n');
    assert.deepEqual(
      decode(readFileSync(at('small.png'))),
      small.map((row) => row.flat()),
    );
    fails(['resize.js', 'resize.ts', 'none.png', '4'], /Cannot read resize\.ts: Not a PNG file/);
  });

  test('eigen.ts finds the modes of a chain', { skip: SKIPS.eigen }, () => {
    const masses = 7;
    const modes = succeeds(['eigen.js', `${masses}`]).stdout.match(/.+/g);
    assert.equal(modes.length, masses);
    for (const [index, mode] of modes.entries()) {
      const [frequency, ...shape] = mode.match(/-?\d\.\d+/g).map(Number);
      const angle = ((index + 1) * Math.PI) / (masses + 1);
      const scale = Math.sign(shape[0]) * Math.sqrt(2 / (masses + 1));
      assert.ok(Math.abs(frequency - 2 * Math.sin(angle / 2)) < 1e-6, mode);
      assert.equal(shape.length, masses);
      for (const [mass, x] of shape.entries())
        assert.ok(Math.abs(x - scale * Math.sin((mass + 1) * angle)) < 1e-6, mode);
    }
  });

  test('host.ts runs a good plugin after those that it stops', () => {
    const plugin = (body) => `#include <stdlib.h>\n#include "plugin.h"\nvoid transform(const char *text) { ${body} }`;
    const bad = {
      'greedy.c': [plugin('char *all = calloc(32 << 20, 1); if (!all) abort(); emit(all);'), 'abort'],
      'loud.c': [plugin('for (;;) emit(text);'), 'too much output'],
      'wild.c': [plugin('emit((char *)0x7fff0000);'), "outside the script's memory"],
      'nosy.c': [`#include "${at('plugins/rot13.c')}"`, 'rot13.c'],
      'false.c': ['void emit(int); void transform(const char *text) { emit(1); }', 'emit takes a string'],
      'blank.c': ['int unused;', "no function called 'transform'"],
    };
    for (const [name, [code]] of Object.entries(bad)) writeFileSync(at(name), code);
    const input = 'Hello, wörld\n'.repeat(200);
    const { stdout, stderr } = succeeds(['host.js', ...Object.keys(bad), 'plugins/stuck.c', 'plugins/rot13.c'], input);
    assert.equal(stdout, execFileSync('tr', ['A-Za-z', 'N-ZA-Mn-za-m'], { input, encoding: 'utf8' }));
    for (const [name, [, reason]] of Object.entries(bad))
      assert.match(stderr, RegExp(`${name} is left out: .*${reason}`));
    assert.match(stderr, /stuck\.c is left out: .*out of time.*\n +at transform \(stuck\.c:5:/);
  });
});
