// What a script can and cannot reach through its C library.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { compile } from 'ferrule/script';
import { refuses } from '../support/errors.js';
import { temporaryFolder } from '../support/native.js';

const [ENOENT, EACCES, EFAULT, EBUSY, EMFILE, EROFS, ENAMETOOLONG, ELOOP] = [-2, -13, -14, -16, -24, -30, -36, -40];
const [O_WRONLY, O_CREAT, O_TRUNC] = [1, 0o100, 0o1000];
const NO_LINKS = process.platform === 'win32' && 'symbolic links need a privilege on Windows';

const program = compile(fs.readFileSync('test/script/fixtures/system.c', 'utf8'));
const scratch = temporaryFolder();

function script(options = {}) {
  const instance = program.instantiate(options);
  return (name, ...values) => instance.call(name, ...values);
}

/** `granted` has `a` and `inner/b`. Beside it are `secret` and `granted-too/secret`. */
function tree() {
  const root = fs.mkdtempSync(join(scratch, 'a tree '));
  const granted = join(root, 'granted');
  for (const folder of ['granted/inner', 'granted-too']) fs.mkdirSync(join(root, folder), { recursive: true });
  for (const file of ['secret', 'granted-too/secret', 'granted/a', 'granted/inner/b']) {
    fs.writeFileSync(join(root, file), file.at(-1));
  }
  return { root, granted };
}

describe('streams', () => {
  test('input is text, bytes or pieces, and output is text or bytes', () => {
    const pieces = ['añb\n', Buffer.from('c')];
    for (const stdin of ['añb\nc', Buffer.from('añb\nc'), () => pieces.shift()]) {
      const lines = [];
      script({ stdin, stdout: (text) => lines.push(text) })('echo');
      assert.deepEqual(lines, ['añb\n', 'c']);
    }
    const chunks = [];
    const bytes = Buffer.from(Array.from({ length: 50_000 }, (_, index) => index * 7));
    script({ stdin: bytes, stdout: { write: (chunk) => chunks.push(chunk) } })('echo');
    assert.deepEqual(Buffer.concat(chunks), bytes);
  });

  test('a character that is written a byte at a time arrives whole', () => {
    const texts = [];
    script({ stdout: (text) => texts.push(text) })('bytewise', 'a€😀');
    assert.deepEqual(texts, ['a', '€', '😀']);
  });

  test('a call to an unbuffered stream is one write', () => {
    const texts = [];
    script({ stderr: (text) => texts.push(text) })('complain', 'x');
    assert.deepEqual(texts, ['<x>']);
  });

  test("the host's function may throw, or call the script, and nothing comes twice", () => {
    const texts = [];
    const call = script({
      stdout(text) {
        texts.push(text);
        if (text === 'outer\n') call('say', 'inner');
        if (text === 'bad\n') throw new Error('from the host');
      },
    });
    call('say', 'outer\n');
    assert.throws(() => call('say', 'bad\n'), /from the host/);
    call('say', 'after');
    assert.deepEqual(texts, ['outer\n', 'inner', 'bad\n', 'after']);
  });

  test('output is not lost when a script fails', () => {
    const reasons = [/Assertion `how > 0' failed/, /already freed/, /already freed/, /signal 15/, /trap/];
    for (const [how, reason] of reasons.entries()) {
      let output = '';
      const stdout = (text) => (output += text);
      assert.throws(() => script({ stdout })('fail_after_output', how), reason);
      assert.equal(output, 'so far');
    }
  });

  test('bad pointers and lengths are refused', () => {
    const call = script({ stdout: () => assert.fail('nothing is written') });
    for (const size of [2 ** 31, 2 ** 32 + 1, -1]) assert.equal(call('try_write', 0, size), EFAULT);
    for (const address of [1, -1, 2 ** 31]) {
      assert.equal(call('try_write', address, 1), EFAULT);
      assert.equal(call('try_path', address), EFAULT);
    }
    assert.equal(call('first_byte', 'a/'.repeat(3000)), ENAMETOOLONG);
  });

  test('bad options are named', () => {
    refuses(() => script({ stdin: 0 }), 'TypeError', 'WRONG_TYPE', /'stdin'/);
    refuses(() => script({ stdout: 'inherit' }), 'TypeError', 'WRONG_TYPE', /'stdout'/);
    refuses(() => script({ stdin: () => 5 })('echo'), 'TypeError', 'WRONG_TYPE', /stdin must return/);
    refuses(() => script({ env: { A: 1 } }), 'TypeError', 'WRONG_TYPE', /"A" must be a string/);
    refuses(() => script({ env: { 'A=B': '' } }), 'TypeError', 'INVALID_STRING', /"A=B"/);
    refuses(() => script({ folders: scratch }), 'TypeError', 'WRONG_TYPE', /must be an array/);
    refuses(() => script({ folders: [{ path: scratch, writeable: true }] }), 'TypeError', 'WRONG_TYPE', /writable/);
    refuses(() => script({ folders: [join(scratch, 'none')] }), 'FerruleError', 'FILE_NOT_FOUND', /none/);
  });
});

describe('folders and variables', () => {
  test('nothing is granted by default', () => {
    const call = script();
    assert.equal(call('first_byte', 'package.json'), EACCES);
    assert.equal(call('first_byte', join(tree().root, 'secret')), EACCES);
    assert.equal(call('try_list', '/'), EACCES);
    assert.equal(call('variable', 'PATH'), null);
    assert.equal(script({ env: { NAME: 'é=1' } })('variable', 'NAME'), 'é=1');
  });

  test('no path leads outside, or tells what is there', () => {
    const { root, granted } = tree();
    const call = script({ folders: [{ path: granted, writable: true }] });
    for (const path of ['a', './inner/../a', '../granted/a', join(granted, 'a')]) {
      assert.equal(call('first_byte', path), 0x61, path);
    }
    for (const path of [
      '..',
      '../secret',
      '../none',
      'inner/../../secret',
      '../granted-too/secret',
      join(root, 'secret'),
    ]) {
      for (const name of ['first_byte', 'try_stat', 'try_list', 'try_mkdir', 'try_chdir']) {
        assert.equal(call(name, path), EACCES, `${name} ${path}`);
      }
      assert.equal(call('leave', path, ''), EACCES);
      assert.ok(call('try_remove', path) < 0 && call('try_rename', 'a', path) < 0 && call('try_rename', path, 'c') < 0);
    }
    assert.equal(call('try_rename', granted, 'inner/moved'), EBUSY);
    assert.deepEqual(fs.readdirSync(root).sort(), ['granted', 'granted-too', 'secret']);
  });

  test('links are followed only inside', { skip: NO_LINKS }, () => {
    const { root, granted } = tree();
    const links = {
      near: 'inner/b',
      far: join(granted, 'a'),
      up: '..',
      out: join(root, 'secret'),
      new: '../new',
      loop: 'loop',
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(granted, name));
    fs.symlinkSync('..', join(granted, 'inner/parent'));
    for (const as of [undefined, '/data']) {
      const call = script({ folders: [{ path: granted, writable: true, as }] });
      const read = (path) => call('first_byte', path);
      assert.deepEqual(['near', 'far', 'inner/parent/a'].map(read), [0x62, 0x61, 0x61]);
      assert.deepEqual(['up/secret', 'out', 'inner/parent/../secret', 'loop'].map(read), [
        EACCES,
        EACCES,
        EACCES,
        ELOOP,
      ]);
      assert.deepEqual([call('leave', 'new', ''), call('try_chmod', 'out', 0)], [EACCES, EACCES]);
    }
    // A link that was harmless leads outside once it is moved, and takes the place of the working folder.
    const call = script({ folders: [{ path: granted, writable: true }] });
    assert.equal(call('try_chdir', 'inner'), 0);
    assert.equal(call('try_rename', join(granted, 'inner'), join(granted, 'old')), 0);
    assert.equal(call('try_rename', join(granted, 'old/parent'), join(granted, 'inner')), 0);
    assert.equal(call('first_byte', 'secret'), EACCES);
    assert.equal(call('try_remove', join(granted, 'out')), 0);
    assert.deepEqual(fs.readdirSync(root).sort(), ['granted', 'granted-too', 'secret']);
  });

  test('a read-only folder is not changed, even inside a writable one', () => {
    const { root, granted } = tree();
    for (const folders of [[granted], [granted, { path: root, writable: true }]]) {
      const call = script({ folders });
      for (const flags of [O_WRONLY, O_TRUNC]) assert.equal(call('try_open', 'a', flags), EROFS);
      assert.equal(call('try_open', 'new', O_CREAT), EROFS);
      assert.equal(call('try_open', 'new', 0), ENOENT);
      const changes = [
        ['try_remove', 'a'],
        ['try_mkdir', 'new'],
        ['try_rename', 'a', 'b'],
        ['try_chmod', 'a', 0],
      ];
      for (const change of changes) assert.equal(call(...change), EROFS);
    }
    const outer = script({ folders: [{ path: root, writable: true }, join(granted, 'inner')] });
    assert.equal(outer('try_rename', 'granted', 'free'), EBUSY);
    assert.deepEqual(fs.readdirSync(granted).sort(), ['a', 'inner']);
    assert.equal(fs.readFileSync(join(granted, 'a'), 'utf8'), 'a');
  });

  test('a folder may be seen under another path, and a file is written by the end of the call', () => {
    const { granted } = tree();
    const call = script({ folders: [{ path: granted, writable: true, as: '/data' }] });
    assert.equal(call('working'), '/data');
    assert.equal(call('first_byte', join(granted, 'a')), EACCES);
    assert.equal(call('leave', '/data/né', 'text'), 0);
    assert.equal(fs.readFileSync(join(granted, 'né'), 'utf8'), 'text');
  });

  test('there are 256 descriptors', () => {
    const call = script({ folders: [tree().granted] });
    for (let expected = 3; expected < 256; expected++) assert.equal(call('try_open', 'inner', 0), expected);
    assert.equal(call('try_open', 'a', 0), EMFILE);
    call('try_close', 9);
    assert.equal(call('try_open', 'inner', 0), 9);
  });
});

describe('limits', () => {
  const limits = { memory: 16 << 20 };

  test('small blocks merge into large ones, and the heap is used to its end', () => {
    const call = script({ limits });
    const small = call('fill', 24);
    assert.ok(small * 32 > 6 << 20, `${small} blocks`);
    assert.equal(call('fill', small * 31), 1);
    assert.ok(Math.abs(call('fill', 24) - small) < small / 100);
  });

  test('qsort needs no memory', () => {
    assert.equal(script({ limits })('sorts_with_a_full_heap'), 5000);
  });

  test('sleep ends at the time limit', () => {
    assert.throws(() => script({ limits: { time: 30 } })('nap', 1000), /time/);
  });

  for (const [name, body] of [
    ['input that never comes', 'getchar();'],
    ['output that nobody reads', 'for (;;) printf("%100000d", 0);'],
  ]) {
    test(`${name} ends at the time limit`, { skip: process.platform === 'win32' && 'pipes block there' }, async () => {
      const code = `import { compile } from 'ferrule/script';
        const program = compile(${JSON.stringify(`#include <stdio.h>\nvoid f(void) { ${body} }`)});
        try { program.instantiate({ stdin: true, stdout: true, limits: { time: 100 } }).call('f'); }
        catch (error) { process.exit(/time/.test(error.message) ? 7 : 1); }`;
      const child = spawn(process.execPath, ['--input-type=module', '-e', code], {
        timeout: 30_000,
        killSignal: 'SIGKILL',
      });
      assert.deepEqual(await once(child, 'exit'), [7, null]);
    });
  }
});
