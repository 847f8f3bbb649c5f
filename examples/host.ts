// Passes standard input through plugins in C, which it does not trust. One that fails is reported and left out.
//
//   echo 'Hello, world' | npx tsx host.ts plugins/*.c
//
// A plugin includes plugins/plugin.h. It has limits of time, memory and output, and reaches no file.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { text } from 'node:stream/consumers';
import { compile } from 'ferrule/script';

interface Plugin {
  transform(text: string): void;
}

const LIMITS = { time: 500, memory: 16 << 20, stack: 256 << 10 };
const MOST_OUTPUT = 1 << 20;
const HEADER = readFileSync(new URL('plugins/plugin.h', import.meta.url), 'utf8');

function runPlugin(path: string, input: string): string {
  // With readFile, a plugin can include our header and the C library's, and nothing on the disk.
  const program = compile<Plugin>(
    { code: readFileSync(path, 'utf8'), name: basename(path) },
    { readFile: (file) => (basename(file) === 'plugin.h' ? HEADER : undefined) },
  );

  let output = '';
  // The arguments have the types that the plugin declared, which need not be our header's. A throw unwinds the plugin.
  function emit(piece: unknown): void {
    if (typeof piece !== 'string') throw new Error('emit takes a string');
    if (output.length + piece.length > MOST_OUTPUT) throw new Error('too much output');
    output += piece;
  }

  using instance = program.instantiate({ limits: LIMITS, natives: { emit } });
  instance.call('transform', input);
  return output;
}

let current = await text(process.stdin);
for (const path of process.argv.slice(2)) {
  try {
    current = runPlugin(path, current);
  } catch (error) {
    // Not only a ScriptError: a plugin may also fail to compile, to link, or to have the function that we call.
    console.error(`${basename(path)} is left out: ${error instanceof Error ? error.message : error}`);
  }
}
process.stdout.write(current);
