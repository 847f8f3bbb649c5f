/** `ferrule run`: a C program, with no compiler, or bytecode. */
import { type Command, Option } from 'commander';
import { formatOf } from './bytecode-format.js';
import { addSourceFlags } from './compile.js';
import { more } from './flags.js';
import { examples } from './output.js';

const HELP = `
The program has the standard streams and the working folder, and nothing else unless it is granted.
The command ends with the program's status.
${examples('ferrule run hello.c', 'ferrule run hello.c --time 2s --memory 64M --env NAME=Ada -- one two')}`;

/** Those that `debug` has too. */
export function addSandboxFlags(verb: Command): Command {
  return verb
    .option('--folder <folder>', 'let it read and write here too', more)
    .option('--read <folder>', 'let it read here', more)
    .option('--no-working-folder', 'do not grant the working folder')
    .option('--env <name[=value]>', "give it a variable; with no value, this process's", more)
    .option('--time <duration>', 'stop it after so long, as in 500ms or 2s')
    .option('--memory <size>', 'limit its memory, as in 64M')
    .option('--stack <size>', 'the size of its stack, by default 8M');
}

/** Commander drops the `--`, and adds what follows it to the files. */
export function programArguments(words: readonly string[]): [files: string[], args: string[]] {
  const split = process.argv.indexOf('--', 2);
  const args = split < 0 ? [] : process.argv.slice(split + 1);
  return [words.slice(0, words.length - args.length), args];
}

export function addRun(program: Command): void {
  const verb = program
    .command('run')
    .description('run a C program, a saved module, LMNT or Tagha, in a sandbox')
    .usage('[options] <files...> [-- arguments...]')
    .argument('<files...>', 'the C files of one program, or a module; - is standard input');
  addSandboxFlags(addSourceFlags(verb))
    .option('-l, --library <library>', 'link with it, for the native engine; -lm is never needed', more)
    .option('--function <name>', 'in LMNT or Tagha, the function to call')
    .option('--steps <count>', 'in LMNT or Tagha, stop after so many instructions; by default 1e9')
    .option('--json', 'say how it ended as JSON, on the last line of standard error')
    .addOption(
      new Option('--engine <name>', "native uses the system's compiler, and no sandbox").choices(['wasm', 'native']),
    )
    .addHelpText('after', HELP)
    .action(async (words: string[], flags) => {
      const [files, args] = programArguments(words);
      const format = files[0] === undefined ? undefined : formatOf(files[0]);
      if (format) (await import('./bytecode-action.js')).runBytecode(format, files, args, flags);
      else await (await import('./run-action.js')).run(files, args, flags);
    });
  program.command('runjob', { hidden: true }).action(async () => (await import('./execute.js')).executeInWorker());
}
