/** `ferrule bind`: a typed module from a header. */
import type { Command } from 'commander';
import { more } from './flags.js';
import { examples } from './output.js';

const HELP = `
The output's extension chooses the language. A .js or .mjs file gets a declaration file beside it.
${examples('ferrule bind math.h --library m -o math.ts', "ferrule bind time.h --only 'struct tm' --json")}`;

export function addBind(program: Command): void {
  program
    .command('bind')
    .description('write a typed module that binds a C header')
    .argument('<headers...>', 'paths, or names as in #include <...>')
    .option('-l, --library <library>', 'a short name or a path; by default, the process', more)
    .option('-L, --library-path <folder>', 'look for the library here first', more)
    .option('-o, --output <file>', 'write here and not to standard output')
    .option('-I, --include <folder>', 'look for headers here first', more)
    .option('--system <folder>', "look here in place of the target's own folders", more)
    .option('-D, --define <name[=value]>', 'define a macro', more)
    .option('-U, --undefine <name>', 'undefine a macro', more)
    .option('--pkg-config <package>', 'take flags and libraries from pkg-config', more)
    .option('--target <name>', 'the platform, such as linux-arm64')
    .option('--only <name>', 'take just this name, from any header; * stands for anything', more)
    .option('--exclude <name>', 'leave this name out', more)
    .option('--overrides <file>', 'a JSON file that says what the header cannot')
    .option('--json', 'print the declarations, with layouts')
    .addHelpText('after', HELP)
    // The other verbs have no use for the C front end.
    .action(async (headers: string[], options) => (await import('./bind-action.js')).bind(headers, options));
}
