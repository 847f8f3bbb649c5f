/** `ferrule build`: a shared library from source files. */
import type { Command } from 'commander';
import { more } from './flags.js';
import { examples } from './output.js';

const HELP = `
It prints the library's path. Put -- before a file whose name starts with a dash.
${examples("ferrule build --code 'int add(int a, int b) { return a + b; }' -o libadd.so")}`;

export function addBuild(program: Command): void {
  program
    .command('build')
    .description('build a shared library from source, in one language or several')
    .argument('[sources...]', 'files, whose extensions tell their languages')
    .option('-o, --output <path>', 'copy the library to this file, or into this folder')
    .option('--code <text>', 'source text, in C unless --language says otherwise', more)
    .option('-x, --language <name>', 'the language of every source')
    .option('--name <name>', "the library's name")
    .option('--version <version>', "the library's version, such as 1.2.3")
    .option('-I, --include <folder>', 'look for headers and modules here', more)
    .option('-D, --define <name[=value]>', 'define a macro', more)
    .option('-l, --library <library>', 'link with a short name or a path', more)
    .option('-L, --library-path <folder>', 'look for libraries here, when linking and loading', more)
    .option('--flag <flag>', 'one argument for every compiler', more)
    .option('--flag-for <language=flag>', 'one argument for a language, or with file=flag for a file', more)
    .option('--link-flag <flag>', 'one argument for the linker', more)
    .option('--languages <file>', 'a JSON file with a list of more languages')
    .option('--build-folder <folder>', 'keep objects here and not in the cache folder')
    .option('--clean', 'compile everything again')
    .option('-v, --verbose', 'print each command')
    .option('--json', 'print the path, the commands that ran and their warnings')
    .addHelpText('after', HELP)
    .action(async (sources: string[], options) => (await import('./build-action.js')).build(sources, options));
}
