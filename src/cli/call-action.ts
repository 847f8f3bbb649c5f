/** What `ferrule call` does. */
import { inspect } from 'node:util';
import type { Bound } from '../call/bind.js';
import { load } from '../call/library.js';
import { createRegistry } from '../signature/registry.js';
import type { CType } from '../types/model.js';
import { parseArguments } from './arguments.js';
import { json, makeOutputBlocking } from './output.js';

interface Options {
  readonly json?: boolean;
  readonly errno?: boolean;
  readonly types?: string;
}

const show = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'bigint'
    ? String(value)
    : inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: 120 });

function isCopiedBack(type: CType, argument: unknown): boolean {
  const writable = type.kind === 'pointer' && !type.const && type.readsAs !== 'strings';
  return writable && typeof argument === 'object' && argument !== null;
}

export function call(library: string, target: string, words: string[], options: Options): void {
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
