/** `ferrule call`: one call, with its arguments from the command line. */
import { Command, type ParseOptionsResult } from 'commander';
import { toFloat } from './numbers.js';
import { examples } from './output.js';

const HELP = `
A struct or an array is written in JSON, and a null pointer as null. An array or object that is passed by
pointer is printed again after the call. Put -- before the arguments if one that is no number starts with a dash.
${examples(
  "ferrule call m 'double pow(double, double)' 2 10",
  "ferrule call m pow '(double, double) -> double' 2 10",
  "ferrule call m frexp '(double, *int) -> double' 8 '[0]'",
  "ferrule call c div '(int, int) -> @Div' 7 2 --types '@Div = {quot: int, rem: int}'",
)}`;

/** Commander would take `-0x10` and `-inf` for options. They get past it behind a NUL, which no argument can hold. */
class CallCommand extends Command {
  override parseOptions(args: string[]): ParseOptionsResult {
    const { operands, unknown } = super.parseOptions(
      args.map((text) => (text[0] === '-' && toFloat(text) !== undefined ? `\0${text}` : text)),
    );
    const reveal = (text: string): string => text.replace('\0', '');
    return { operands: operands.map(reveal), unknown: unknown.map(reveal) };
  }
}

export function addCall(program: Command): void {
  const command = new CallCommand('call')
    .description('call one function and print its result')
    .argument('<library>', 'a short name or a path')
    .argument('<function>', "a C prototype; or a name, and then its type, such as '(int) -> int'")
    .argument('[arguments...]')
    .option('--types <definitions>', 'named types, in either notation')
    .option('--errno', 'print errno too')
    .option('--json', 'print JSON')
    .addHelpText('after', HELP)
    .action(async (library: string, target: string, words: string[], options) =>
      (await import('./call-action.js')).call(library, target, words, options),
    );
  program.addCommand(command);
}
