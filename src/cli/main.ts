/** The `ferrule` command. Each verb has a file of its own. */
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { isCodedError } from '../support/errors.js';
import { addBind } from './bind.js';
import { addBuild } from './build.js';
import { addCall } from './call.js';
import { addCompile, withBareCheck } from './compile.js';
import { addDebug, withLongOptions } from './debug.js';
import { addExplain } from './explain.js';
import { addProvision } from './provision.js';
import { addRun } from './run.js';
import { addSymbols } from './symbols.js';

// This file is bundled into dist/chunks/.
const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('ferrule').description('Use native libraries with no glue code.').version(version);
// After the verb, `-V` is the verb's business.
program.enablePositionalOptions();
for (const add of [addCall, addBind, addBuild, addProvision, addRun, addDebug, addCompile, addExplain, addSymbols])
  add(program);

// A reader that has had enough, such as `head`, is no failure. Opening the stream takes milliseconds.
program.hook('preAction', (_, verb) => {
  // A program's streams are its own: Node would make them stop blocking.
  if (verb.opts().output !== undefined || verb.name().startsWith('run')) return;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));
});

program.parseAsync(withLongOptions(withBareCheck(process.argv))).catch((error: unknown) => {
  console.error(`ferrule: ${isCodedError(error) ? error.message : error}`);
  process.exitCode = 1;
});
