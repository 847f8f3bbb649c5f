/** `ferrule call`: one call, with its arguments from the command line. */
import { inspect } from 'node:util';
import type { Command } from 'commander';
import { createRegistry } from '../signature/registry.js';
import { PRIMITIVES } from '../types/primitives.js';
import { examples, json } from './output.js';
import { parseTailValue, parseValue } from './values.js';

interface Options {
  readonly json?: boolean;
  readonly errno?: boolean;
  readonly types?: string;
}

const HELP = `
A struct or an array is written in JSON, and a null pointer as null. An array or object that is passed by
pointer is printed again after the call. Put -- before the arguments if one that is no number starts with a dash.
${examples(
  "ferrule call m pow '(double, double) -> double' 2 10",
  "ferrule call m frexp '(double, *int) -> double' 8 '[0]'",
  "ferrule call c div '(int, int) -> @Div' 7 2 --types '@Div = {quot: int, rem: int}'",
)}`;

const show = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'bigint'
    ? String(value)
    : inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: 120 });

async function call(name: string, symbol: string, signature: string, texts: string[], options: Options): Promise<void> {
  // The other verbs work without a kernel, so it is loaded only here.
  const [{ load }, { typed }] = await Promise.all([import('../call/library.js'), import('../call/variadic.js')]);
  const types = options.types === undefined ? undefined : createRegistry(options.types);
  const bound = load(name, types && { types }).func(symbol, signature, { errno: true });
  const { parameters } = (bound as NonNullable<typeof bound>).type;
  const args = texts.map((text, index) => {
    const parameter = parameters[index];
    if (parameter !== undefined) return parseValue(text, parameter.type, `${symbol}: argument ${index + 1}`);
    const value = parseTailValue(text);
    return typeof value === 'number' ? typed(PRIMITIVES.double, value) : value;
  });
  const { value, errno } = (bound as NonNullable<typeof bound>)(...args) as { value: unknown; errno: number };
  // C buffers its own output, which must come before the result.
  load(null).func('fflush', '(*void) -> int')?.(null);
  const changed = parameters.flatMap(({ name, type }, index) =>
    type.kind === 'pointer' &&
    !type.const &&
    type.readsAs !== 'strings' &&
    typeof args[index] === 'object' &&
    args[index] !== null
      ? [[name ?? `argument ${index + 1}`, args[index]] as const]
      : [],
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
  program
    .command('call')
    .description('call one function and print its result')
    .argument('<library>', 'a short name or a path')
    .argument('<function>', "the function's name")
    .argument('<signature>', "its type, such as '(int) -> int'")
    .argument('[arguments...]')
    .option('--types <definitions>', 'named types for the signature')
    .option('--errno', 'print errno too')
    .option('--json', 'print JSON')
    .addHelpText('after', HELP)
    .action(call);
}
