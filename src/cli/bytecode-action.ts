/** What `ferrule run` and `ferrule compile` do with LMNT and Tagha. */
import { parse, resolve } from 'node:path';
import { disassembleLmnt, loadLmnt } from '../bytecode/lmnt/index.js';
import { floatText } from '../bytecode/lmnt/listing.js';
import { assembleTagha, disassembleTagha, loadTagha, type TaghaModule } from '../bytecode/tagha/index.js';
import { failure, rangeError, typeError } from '../support/errors.js';
import { toBytes } from './amounts.js';
import type { Format } from './bytecode-format.js';
import { FLOAT, INTEGER, toFloat, toInteger } from './numbers.js';
import { json, printable } from './output.js';
import { writeWhole } from './write.js';

type Flags = Partial<Record<'function' | 'steps' | 'memory' | 'output', string> & Record<'json' | 'listing', boolean>>;

/** Commander gives each `--no-` flag the value `true` unless it is there. */
function checkFlags(files: readonly string[], flags: object, known: readonly string[]): string {
  const path = files[0] as string;
  if (files.length > 1)
    throw failure('UNSUPPORTED', `${path} is bytecode, which is used alone. Put any arguments after --`);
  const [stray] = Object.keys(flags).filter((flag) => ![...known, 'warnings', 'workingFolder'].includes(flag));
  if (stray === undefined) return path;
  throw failure(
    'UNSUPPORTED',
    `--${stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} does not apply to ${path}`,
  );
}

function stepsOf({ steps }: Flags): number | undefined {
  if (steps === undefined) return undefined;
  const count = toFloat(steps) ?? 0;
  if (count >= 1) return count;
  throw rangeError('OUT_OF_RANGE', `--steps takes a count such as 1000, 1e12 or inf, and got '${steps}'`);
}

function runLmnt(path: string, words: readonly string[], flags: Flags): void {
  const memory = flags.memory === undefined ? undefined : toBytes('--memory', flags.memory);
  const archive = loadLmnt(path, { limits: { memory, steps: stepsOf(flags) } });
  const names = [...archive.functions.values()].filter(({ kind }) => kind === 'code').map(({ name }) => name);
  const name = flags.function ?? (names.includes('main') ? 'main' : names.length === 1 ? names[0] : undefined);
  if (name === undefined) {
    const some = printable(names.slice(0, 20).join(', ')) + (names.length > 20 ? ', ...' : '');
    throw failure(
      'ARGUMENT_COUNT',
      names.length > 0 ? `Choose one with --function: ${some}` : `${path} has no function`,
    );
  }
  const call = archive.func(name);
  const { args = 0, defaults = [] } = archive.functions.get(name) ?? {};
  const given = words.map((word, index) => {
    const value = toFloat(word);
    if (value === undefined) throw typeError('WRONG_TYPE', `Argument ${index + 1}: expected a number, got '${word}'`);
    return value;
  });
  const values = [...given, ...defaults.slice(given.length)];
  if (values.length < args)
    throw failure('ARGUMENT_COUNT', `${name} takes ${args} arguments, got ${words.length}. Put them after --`);
  const results = Array.from(call(values), floatText);
  console.log(flags.json ? json({ results: results.map(Number) }) : results.join(' '));
}

/** An integer is itself, another number is a double's bits, and anything else is a pointer to its text. */
function cellFor(module: TaghaModule, word: string): bigint {
  if (INTEGER.test(word)) return toInteger(word);
  return FLOAT.test(word) ? (new BigInt64Array(Float64Array.of(Number(word)).buffer)[0] as bigint) : module.alloc(word);
}

export function runBytecode(format: Format, files: readonly string[], words: readonly string[], flags: Flags): void {
  const path = checkFlags(files, flags, ['function', 'steps', 'json', ...(format === 'lmnt' ? ['memory'] : [])]);
  if (format === 'lmnt') {
    runLmnt(path, words, flags);
    return;
  }
  const module = loadTagha(format === 'tasm' ? assembleTagha({ path }) : path, { limits: { steps: stepsOf(flags) } });
  const result = module.call(flags.function ?? 'main', ...words.map((word) => cellFor(module, word)));
  if (flags.json) console.log(json({ result }));
  else if (flags.function !== undefined) console.log(String(result));
  if (flags.function === undefined) process.exitCode = Number(result & 255n);
}

export function compileBytecode(format: Format, files: readonly string[], flags: Flags): void {
  const path = checkFlags(files, flags, ['output', 'listing', 'json']);
  if (format !== 'tasm' && !flags.listing)
    throw failure('UNSUPPORTED', `${path} is compiled already. -S disassembles it`);
  const source = format === 'tasm' ? assembleTagha({ path }) : path;
  const contents = flags.listing ? (format === 'lmnt' ? disassembleLmnt : disassembleTagha)(source) : source;
  const output = flags.output ?? (flags.listing ? undefined : `${parse(path).name}.tbc`);
  if (output !== undefined && resolve(output) === resolve(path))
    throw failure('FILE_NOT_WRITTEN', `Cannot write ${output}: it is a source`);
  if (output !== undefined) writeWhole(new Map([[output, contents]]));
  if (flags.json) console.log(json({ ...(output === undefined ? { text: contents } : { output }), diagnostics: [] }));
  else if (output === undefined) process.stdout.write(contents);
}
