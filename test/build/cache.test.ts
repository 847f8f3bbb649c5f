import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { WINDOWS } from '../support/platform.js';
import { answer, compiled, project, withVariable } from './project.js';

const skip = WINDOWS && 'the watched compiler is a shell script';
const returning = (value, name = 'answer') => `int ${name}(void) { return ${value}; }\n`;
const WITH_HEADER = `#include "value.h"\n${returning('VALUE')}`;

test('a hit starts no compiler, and another compiler is a miss', { skip }, async () => {
  const p = project({ 'a.c': returning(1) });
  await withVariable('CC', p.compiler(), async () => {
    const first = await p.build(['a.c']);
    p.write('a.c', returning(1));
    const second = await p.build(['a.c']);
    assert.deepEqual([first.cached, second.cached, second.path, p.runs()], [false, true, first.path, 2]);
    p.compiler('# a later version');
    assert.equal(compiled(await p.build(['a.c'])), 1);
    assert.equal((await p.build(['a.c'], { clean: true })).commands.length, 2);
  });
});

test('one edit compiles one file, and both libraries can be loaded', async () => {
  const p = project({ 'a.c': WITH_HEADER, 'b.c': returning(5, 'other'), 'value.h': '#define VALUE 1' });
  const first = await p.build(['a.c', 'b.c']);
  assert.equal(answer(first), 1);
  const { atime, mtime } = statSync(p.at('value.h'));
  utimesSync(p.write('value.h', '#define VALUE 2'), atime, mtime);
  const second = await p.build(['a.c', 'b.c']);
  assert.deepEqual([compiled(second), answer(second), answer(first)], [1, 2, 1]);
  p.write('b.c', returning(6, 'other'));
  const third = await p.build(['a.c', 'b.c']);
  assert.deepEqual([compiled(third), answer(third, 'other')], [1, 6]);
});

test('a header that appears earlier on the path is used', async () => {
  const probe = '#if __has_include(<extra.h>)\n#define EXTRA 10\n#else\n#define EXTRA 0\n#endif\n';
  const p = project({
    'src/a.c': `#include "sub/value.h"\n#include <errno.h>\n${probe}${returning('VALUE + EXTRA + 100 * EPERM')}`,
    'late/sub/value.h': '#define VALUE 1',
  });
  const value = async () => answer(await p.build(['src/a.c'], { includePaths: [p.at('early'), p.at('late')] }));
  assert.equal(await value(), 101);
  for (const [name, text, expected] of [
    ['early/sub/value.h', '#define VALUE 2', 102],
    ['src/sub/value.h', '#define VALUE 3', 103],
    ['late/errno.h', '#define EPERM 2', 203],
    ['late/extra.h', '', 213],
  ]) {
    p.write(name, text);
    assert.equal(await value(), expected, name);
  }
});

test('the environment is part of the key', async () => {
  const p = project({ 'a.c': WITH_HEADER, '1/value.h': '#define VALUE 1', '2/value.h': '#define VALUE 2' });
  for (const n of [1, 2]) assert.equal(answer(await withVariable('CPATH', p.at(`${n}`), () => p.build(['a.c']))), n);
});

for (const edited of ['a.c', 'value.h']) {
  test(`an edit to ${edited} during the build is not lost`, { skip }, async () => {
    const p = project({ 'a.c': WITH_HEADER, 'value.h': '#define VALUE 1' });
    p.write('next', edited === 'a.c' ? returning(2) : '#define VALUE 2');
    await withVariable('CC', p.compiler(`if [ -f next ]; then cat next > ${edited}; rm next; fi`), async () => {
      assert.equal(answer(await p.build(['a.c'])), 2);
      p.write('a.c', WITH_HEADER);
      p.write('value.h', '#define VALUE 1');
      assert.equal(answer(await p.build(['a.c'])), 1);
    });
  });
}

test('a damaged or half-deleted entry is made again', async () => {
  const p = project({ 'a.c': returning(7) });
  const each = (pattern, harm) => () => {
    const names = readdirSync(p.buildFolder, { recursive: true }).filter((name) => pattern.test(name));
    assert.ok(names.length > 0);
    for (const name of names) harm(join(p.buildFolder, name));
  };
  let result = await p.build(['a.c']);
  for (const damage of [
    () => writeFileSync(result.path, Buffer.alloc(statSync(result.path).size)),
    () => rmSync(dirname(result.path), { recursive: true }),
    each(/entry$/, (path) => truncateSync(path, 60)),
    each(/unit\.o$|liba\./, (path) => truncateSync(path, 100)),
  ]) {
    damage();
    result = await p.build(['a.c']);
    assert.equal(result.cached, false);
  }
  assert.equal(answer(result), 7);
});

test('two processes at once compile once, and get the same library', { skip }, async () => {
  const p = project({ 'a.c': returning(3) });
  const env = { CC: p.compiler('sleep 0.2') };
  const [one, other] = await Promise.all([1, 2].map(() => p.start(['a.c', '-o', 'out.so'], env)));
  assert.deepEqual([one.status, other.status, one.path, p.runs()], [0, 0, other.path, 2]);
  assert.equal(answer({ path: p.at('out.so') }), 3);
});

for (const [stage, product] of Object.entries({ compiling: 'unit.o', linking: 'libout.*' })) {
  test(`a kill while ${stage} leaves nothing that is used`, { skip }, async () => {
    const p = project({ 'a.c': returning(4), trap: '' });
    const hang = `for f in cache/*/*/${product}; do if [ -f "$f" -a -f trap ]; then echo part > "$f"; rm trap; sleep 20; fi; done`;
    const env = { CC: p.compiler(hang) };
    const victim = p.start(['a.c', '-o', 'out.so'], env);
    for (let waits = 0; existsSync(p.at('trap')); await delay(10)) assert.ok(waits++ < 3000);
    process.kill(-victim.pid, 'SIGKILL');
    await victim;
    assert.equal(existsSync(p.at('out.so')), false);
    assert.equal(answer(await p.start(['a.c', '-o', 'out.so'], env)), 4);
  });
}
