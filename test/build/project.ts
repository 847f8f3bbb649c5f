// A folder of sources, a build folder of its own, and compilers that can be watched.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { load } from 'ferrule';
import { build } from 'ferrule/build';
import { CC, temporaryFolder } from '../support/native.js';

export const answer = ({ path }, name = 'answer') => load(path).func(name, '() -> int')();
export const compiled = ({ commands }) => commands.filter((command) => command.includes('-c')).length;

export function project(files = {}, subfolder = '') {
  const root = join(temporaryFolder(), subfolder);
  const at = (name) => join(root, name);
  const write = (name, content, options = {}) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content, options);
    return at(name);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const buildFolder = at('cache');
  return {
    at,
    write,
    buildFolder,
    build: (names, options = {}) =>
      build({ sources: names.map((name) => (typeof name === 'string' ? at(name) : name)), buildFolder, ...options }),
    /** A C compiler that counts its runs, and runs the shell text `after` when the real one has ended. */
    compiler: (after = '') =>
      write('watched-cc', `#!/bin/sh\ncd "$(dirname "$0")"\necho >> runs\n${CC} "$@" || exit\n${after}\n`, {
        mode: 0o755,
      }),
    runs: () => (existsSync(at('runs')) ? readFileSync(at('runs')).length : 0),
    /** Starts `ferrule build --json` in the folder, in a process group of its own. */
    start(args, env = {}) {
      const command = [resolve('dist/cli.cjs'), 'build', '--json', '--build-folder', buildFolder, ...args];
      const child = spawn(process.execPath, command, { cwd: root, env: { ...process.env, ...env }, detached: true });
      const text = async (stream) => (await stream.setEncoding('utf8').toArray()).join('');
      const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
      const done = ended.then(([stdout, stderr, [status]]) => ({
        ...(status === 0 && JSON.parse(stdout)),
        status,
        stderr,
      }));
      return Object.assign(done, { pid: child.pid });
    },
  };
}

export async function withVariable(name, value, work) {
  const old = process.env[name];
  process.env[name] = value;
  try {
    return await work();
  } finally {
    if (old === undefined) delete process.env[name];
    else process.env[name] = old;
  }
}
