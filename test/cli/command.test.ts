import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { temporaryFolder } from '../support/native.js';
import { onlyOn } from '../support/platform.js';
import { argumentsOf, assertFails, COMMAND, output } from './run.js';

for (const verb of ['call', 'bind', 'build', 'explain', 'symbols']) {
  test(`${verb} --help has examples that work`, () => {
    assert.match(output('--help'), new RegExp(`^ {2}${verb} `, 'm'));
    const examples = output(verb, '--help').match(/(?<=^ {2})ferrule .*/gm);
    assert.ok(examples.length > 0);
    for (const example of examples) assert.notEqual(output(...argumentsOf(example.replace(/ -o \S+/, ''))), '');
  });
}

test('--version is that of the package', () => {
  assert.equal(output('--version'), `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
});

test('a wrong verb, option or count fails with a message', () => {
  assertFails([], /Usage: ferrule/);
  assertFails(['explian'], /Did you mean explain/);
  assertFails(['explain', 'int', '--jsno'], /Did you mean --json/);
  assertFails(['symbols'], /missing required argument/);
  assertFails(['explain', '(int)', '->', 'int'], /error/);
});

test('a reader that stops early is no failure', async () => {
  const child = spawn(process.execPath, [COMMAND, 'symbols', 'c'], { stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.destroy();
  assert.deepEqual(await once(child, 'exit'), [0, null]);
});

test('with no kernel, the command says so, and prints no stack', () => {
  const folder = temporaryFolder();
  cpSync('dist', join(folder, 'dist'), { recursive: true, filter: (path) => !/^dist.(kernel|types)$/.test(path) });
  cpSync('package.json', join(folder, 'package.json'));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  const command = [join(folder, 'dist/cli.cjs'), 'call', 'c', 'rand', '()->int'];
  const { status, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  assert.equal(status, 1);
  assert.match(stderr, /^ferrule: Ferrule has no kernel/);
  assert.doesNotMatch(stderr, /^\s+at /m);
});

test('a cache that is damaged, or cannot be written, changes nothing', {
  skip: onlyOn('node', 'bytecode is kept only on Node'),
}, () => {
  const folder = temporaryFolder();
  const explain = (cache) => {
    const options = { env: { ...process.env, FERRULE_CACHE: cache }, encoding: 'utf8' };
    const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, 'explain', '{a: int}'], options);
    return { status, stdout, stderr };
  };
  const first = explain(folder);
  const file = join(folder, 'command', readdirSync(join(folder, 'command'))[0]);
  const { ino } = statSync(file);
  assert.deepEqual([first.status, explain(folder), statSync(file).ino], [0, first, ino]);
  const damaged = readFileSync(file).fill(7, 5000, 9000);
  writeFileSync(file, damaged);
  assert.deepEqual([explain(folder), explain(join(file, 'below a file'))], [first, first]);
  assert.notDeepEqual(readFileSync(file), damaged);
});

describe('docs/cli.md', () => {
  const blocks = readFileSync('docs/cli.md', 'utf8').match(/(?<=```console\n)[^`]+/g);
  for (const session of blocks.flatMap((block) => block.split(/^\$ /m).slice(1))) {
    const [line, ...shown] = session.split('\n');
    // An ellipsis stands for anything.
    const literals = shown.join('\n').split('…');
    const pattern = literals.map((text) => text.replace(/[^\w\s]/g, '\\$&')).join('[^]*?');
    test(line, () => assert.match(output(...argumentsOf(line)), new RegExp(`^${pattern}$`)));
  }
});
