import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { compile, createDebugger } from 'ferrule/script';

export const fixture = (name) => resolve('test/script/debug', name);

/** The line that has this text. */
export function lineOf(text, mark) {
  const index = text.split('\n').findIndex((line) => line.includes(mark));
  if (index < 0) throw new Error(`no line has ${mark}`);
  return index + 1;
}

/** A debugger whose `onStop` may be set later, and which lists its stops as `reason function:line`. */
export function debugging(source, options = {}) {
  const input = typeof source === 'string' ? { code: source, name: 'main.c' } : source;
  const run = {
    stops: [],
    onStop: () => {},
    interrupt: () => false,
    program: compile(input, { debug: true, ...options }),
  };
  run.session = createDebugger(run.program, {
    onStop(stop) {
      run.stops.push(`${stop.reason} ${stop.frame.name}:${stop.frame.line}`);
      return run.onStop(stop);
    },
    interrupt: () => run.interrupt(),
  });
  return run;
}

/** What gdb prints for each command, in the program as gcc builds it. */
export function askGdb(path, commands) {
  const folder = mkdtempSync(join(tmpdir(), 'ferrule-gdb-'));
  try {
    execFileSync('gcc', ['-g3', '-O0', '-w', '-o', join(folder, 'program'), path]);
    const script = commands.flatMap((command) => ['-ex', 'echo \\n~~\\n', '-ex', command]);
    const text = execFileSync('gdb', ['-nx', '-batch', ...script, join(folder, 'program')], {
      encoding: 'utf8',
      stdio: 'pipe',
    });
    return text
      .split('\n~~\n')
      .slice(1)
      .map((answer) => answer.trim());
  } finally {
    rmSync(folder, { recursive: true });
  }
}
