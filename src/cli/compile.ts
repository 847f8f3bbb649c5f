/** `ferrule compile`: C as a saved module. */
import { type Command, Option } from 'commander';
import { formatOf } from './bytecode-format.js';
import { more } from './flags.js';
import { examples } from './output.js';

export interface SourceFlags {
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly optimize?: string;
  readonly check?: string;
  /** Commander's name for `-w`. */
  readonly warnings: boolean;
}

/** `--check` takes a list only after `=`, where Commander would take the next word, which is a file. */
export function withBareCheck(argv: readonly string[]): readonly string[] {
  if (!['run', 'compile', 'debug'].includes(argv[2] ?? '')) return argv;
  const end = argv.indexOf('--');
  return argv.map((word, index) => (word === '--check' && (end < 0 || index < end) ? '--check=' : word));
}

/** Those that `run` has too. */
export function addSourceFlags(verb: Command): Command {
  return verb
    .option('-I, --include <folder>', 'look for headers here', more)
    .option('-D, --define <name[=value]>', 'define a macro', more)
    .option('-O, --optimize <level>', '0, 1 or 2 (the default)')
    .option('--check [=checks]', 'stop at memory errors and undefined behaviour; =bounds,heap or =-leaks chooses')
    .option('-w, --no-warnings', 'print no warnings');
}

export function addCompile(program: Command): void {
  const verb = program
    .command('compile')
    .description('compile C to a WebAssembly module, which run and ferrule/script can load')
    .argument('<files...>', 'the C files of one program, or Tagha assembly; - is standard input')
    .option('-o, --output <file>', "write here; a module is by default named after the first file, with '.wasm'");
  addSourceFlags(verb)
    .option('-g, --debug', 'make a debug build, which carries a source map')
    .addOption(new Option('-E, --preprocess', 'print the text after preprocessing').conflicts('listing'))
    .option('-S, --listing', 'print the optimised code, among its lines of source; or disassemble bytecode')
    .addOption(
      new Option('--syntax-only', 'report errors and warnings, and write nothing').conflicts([
        'output',
        'preprocess',
        'listing',
      ]),
    )
    .option('--json', 'print the errors and warnings as JSON')
    .addHelpText('after', examples('ferrule compile hello.c -o hello.wasm', 'ferrule compile --syntax-only hello.c'))
    .action(async (files: string[], flags) => {
      const format = formatOf(files[0] as string);
      if (format) (await import('./bytecode-action.js')).compileBytecode(format, files, flags);
      else (await import('./compile-action.js')).compileFiles(files, flags);
    });
}
