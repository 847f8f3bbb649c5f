// `ferrule debug` at a real pseudo-terminal, which `script` provides.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { skipWithoutTool } from '../support/native.js';
import { COMMAND } from './run.js';

const skip = process.platform === 'linux' ? skipWithoutTool('script') : "it needs util-linux's script";
const PROMPT = '(ferrule) ';
const [UP, LEFT, CONTROL_C, CONTROL_D] = ['\x1b[A', '\x1b[D', '\x03', '\x04'];

function openTerminal(t) {
  const env = { ...process.env, TERM: 'xterm', SHELL: '/bin/sh', NODE: process.execPath, COMMAND };
  const line = 'stty cols 200; exec "$NODE" "$COMMAND" debug echo.c';
  const child = spawn('script', ['-qec', line, '/dev/null'], { cwd: 'test/cli/debugged', env });
  t.after(() => child.kill());
  let [screen, seen] = ['', 0];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  /** Types, and waits for each piece of text in turn. */
  async function type(keys, ...pieces) {
    child.stdin.write(keys);
    for (const piece of pieces) {
      const shown = () => stripVTControlCharacters(screen);
      while (!shown().includes(piece, seen)) {
        await once(child.stdout, 'data', { signal: AbortSignal.timeout(8_000) }).catch(() =>
          assert.fail(`${JSON.stringify(piece)} did not come after\n${shown()}`),
        );
      }
      seen = shown().indexOf(piece, seen) + piece.length;
    }
  }
  return { type, exit: once(child, 'exit') };
}

test('a session at a terminal', { skip }, async (t) => {
  const { type, exit } = openTerminal(t);
  await type('', PROMPT);

  // Editing, history, completion and pasting.
  await type('p 13', 'p 13');
  await type(`${LEFT}2`, '23');
  await type('\r', '$1 = 123', PROMPT);
  await type(`${UP}4\r`, '$2 = 1234', PROMPT);
  await type('whatis tur', 'tur');
  await type('\t', 'ns');
  await type('\r', 'type = volatile long', PROMPT);
  await type(`nonsense${CONTROL_C}`, 'Quit', PROMPT);
  await type('p 5\rp 6\r', '$3 = 5', '$4 = 6', PROMPT);

  // The program reads the terminal, and can be interrupted as it waits and as it runs.
  await type('b 23\r', 'Breakpoint 1 at', PROMPT);
  await type('run\r', 'say: ');
  await type('hellp\x7fo\r', 'Breakpoint 1, main', PROMPT);
  await type('x/s line\r', '"hello\\n"', PROMPT);
  await type('c\r', 'heard hello', 'say: ');
  await type(CONTROL_C, 'SIGINT', 'echo.c:12', PROMPT);
  await type('\r', 'Continuing.');
  await type('spin\r', 'spinning');
  await type(CONTROL_C, 'SIGINT', 'echo.c:15', PROMPT);
  await type('p turns > 0\r', '$5 = 1', PROMPT);

  await type('run\r', '(y or n) ');
  await type('n\r', 'Not confirmed.', PROMPT);
  await type(`${UP}\r`, '(y or n) ');
  await type('y\r', 'say: ');
  await type(CONTROL_D, 'exited normally', PROMPT);
  await type(CONTROL_D, 'quit');
  assert.deepEqual(await exit, [0, null]);
});
