/** `ferrule call`: one call, with its arguments from the command line. */
import { inspect } from 'node:util';
import { Command, type ParseOptionsResult } from 'commander';
import type { Bound } from '../call/bind.js';
import { createRegistry } from '../signature/registry.js';
import type { CType } from '../types/model.js';
import { toFloat } from './numbers.js';
import { examples, json, makeOutputBlocking } from './output.js';

interface Options {
  readonly json?: boolean;
  readonly errno?: boolean;
  readonly types?: string;
}

const HELP = `
A struct or an array is written in JSON, and a null pointer as null. An array or object that is passed by
pointer is printed again after the call. Put -- before the arguments if one that is no number starts with a dash.
${examples(
  "ferrule call m 'double pow(double, double)' 2 10",
  "ferrule call m pow '(double, double) -> double' 2 10",
  "ferrule call m frexp '(double, *int) -> double' 8 '[0]'",
  "ferrule call c div '(int, int) -> @Div' 7 2 --types '@Div = {quot: int, rem: int}'",
)}`;

const show = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'bigint'
    ? String(value)
    : inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: 120 });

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

function isCopiedBack(type: CType, argument: unknown): boolean {
  const writable = type.kind === 'pointer' && !type.const && type.readsAs !== 'strings';
  return writable && typeof argument === 'object' && argument !== null;
}

async function call(library: string, target: string, words: string[], options: Options): Promise<void> {
  // The other verbs work without a kernel, so it is loaded only here.
  const { load } = await import('../call/library.js');
  const { parseArguments } = await import('./arguments.js');
  const types = options.types === undefined ? undefined : createRegistry(options.types);
  // No symbol has a space or a bracket, and every prototype has.
  const isPrototype = /[\s(]/.test(target) || words.length === 0;
  const lib = load(library, types && { types });
  const bound = (
    isPrototype ? lib.func(target, { errno: true }) : lib.func(target, words[0], { errno: true })
  ) as Bound;
  const { parameters, args } = parseArguments(bound, isPrototype ? words : words.slice(1));
  makeOutputBlocking();
  const { value, errno } = bound(...args) as { value: unknown; errno: number };
  // C buffers its own output, which must come before the result.
  load(null).func('fflush', '(*void) -> int')?.(null);
  const changed = parameters.flatMap(({ name, type }, index) =>
    isCopiedBack(type, args[index]) ? [[name ?? `argument ${index + 1}`, args[index]] as const] : [],
  );
  if (options.json) {
    console.log(json({ result: value ?? null, out: Object.fromEntries(changed), errno }));
    return;
  }
  if (value !== undefined) console.log(show(value));
  for (const [label, argument] of changed) console.log(`${label}: ${show(argument)}`);
  if (options.errno) console.log(`errno: ${errno}`);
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
    .action(call);
  program.addCommand(command);
}
