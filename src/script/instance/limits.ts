/** The bounds on an instance. */
import { checkOptions } from '../../support/describe.js';
import { rangeError } from '../../support/errors.js';
import { MOST_MEMORY } from '../machine.js';
import type { ScriptLimits } from '../types.js';

export type Limits = { readonly [Name in keyof ScriptLimits]-?: number };

const MEMORY = 256 << 20;
const STACK = 1 << 20;
const TIME = 10_000;

function checkSize(name: string, size: number): number {
  if (Number.isInteger(size) && size > 0 && size <= MOST_MEMORY) return size;
  throw rangeError('OUT_OF_RANGE', `${name} must be a number of bytes from 1 to ${MOST_MEMORY}, got ${size}`);
}

export function limitsFrom(given: ScriptLimits | undefined, option = 'limits'): Limits {
  checkOptions(option, given, { memory: 'number', stack: 'number', time: 'number' });
  const { memory: wanted = MEMORY, time = TIME } = given ?? {};
  const memory = checkSize(`${option}.memory`, wanted === Number.POSITIVE_INFINITY ? MOST_MEMORY : wanted);
  const stack = checkSize(`${option}.stack`, given?.stack ?? Math.min(STACK, Math.ceil(memory / 4)));
  if (time > 0) return { memory, stack, time };
  throw rangeError(
    'OUT_OF_RANGE',
    `${option}.time must be a positive number of milliseconds, or Infinity, got ${time}`,
  );
}
