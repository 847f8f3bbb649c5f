/** `ferrule debug`: a C program under a debugger with gdb's habits. */
import { type Command, Option } from 'commander';
import { addSourceFlags } from './compile.js';
import type { Opening } from './debug/protocol.js';
import { examples } from './output.js';
import { addSandboxFlags, programArguments } from './run.js';

const HELP = `
The commands are gdb's: type help at the prompt. The program runs in the sandbox of ferrule run.
${examples('ferrule debug game.c --check -- one two', "ferrule debug game.c --batch -ex 'break 12' -ex run -ex bt")}`;

/** gdb takes long options with one dash, which Commander does not. */
export function withLongOptions(argv: readonly string[]): readonly string[] {
  if (argv[2] !== 'debug') return argv;
  const end = argv.indexOf('--');
  return argv.map((word, index) => (/^-(?:ex|batch)$/.test(word) && (end < 0 || index < end) ? `-${word}` : word));
}

export function addDebug(program: Command): void {
  const openings: Opening[] = [];
  const verb = program
    .command('debug')
    .description("debug a C program, with gdb's commands")
    .usage('[options] <files...> [-- arguments...]')
    .argument('<files...>', 'the C files of one program')
    .option('--ex <command>', 'start with this command; -ex is the same', (command) => openings.push({ command }))
    .option('-x, --command <file>', 'start with the commands in this file', (file) => openings.push({ file }))
    .option('--batch', 'end after those, with status 1 if the last failed')
    .addOption(new Option('-q, --quiet').hideHelp());
  addSandboxFlags(addSourceFlags(verb))
    .addHelpText('after', HELP)
    .action(async (words: string[], flags) => {
      await (await import('./debug/terminal.js')).debug(...programArguments(words), openings, flags);
    });
}
