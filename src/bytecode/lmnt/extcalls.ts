/** Binds externs to the host's functions. */
import { describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { quoted } from '../input.js';
import type { Def } from './archive.js';
import { LmntError } from './error.js';
import type { LmntOptions } from './types.js';

/** Takes its arguments from the slots at `base`, and puts its results after them. */
export type Extcall = (slots: Float32Array, base: number) => void;

/** JavaScript cannot pass many more. */
const MOST_ARGUMENTS = 4096;

function find({ name, args, results }: Def, extcalls: NonNullable<LmntOptions['extcalls']>): unknown {
  for (const offer of Object.hasOwn(extcalls, name) ? [extcalls[name]].flat() : []) {
    if (typeof offer === 'function') return offer;
    if (typeof offer?.call !== 'function') {
      throw typeError('WRONG_TYPE', `extcalls: expected a function for ${quoted(name)}, got ${describe(offer)}`);
    }
    if (offer.args === args && offer.results === results) return offer.call;
  }
  return undefined;
}

export function bindExtcall(def: Def, extcalls: NonNullable<LmntOptions['extcalls']>): Extcall {
  const { name, args, results } = def;
  const target = args > MOST_ARGUMENTS ? undefined : (find(def, extcalls) as (...args: number[]) => unknown);
  if (target === undefined) {
    const wanted = `${quoted(name)}, with ${args} arguments and ${results} results`;
    throw new LmntError('MISSING_EXTCALL', `No extcall serves ${wanted}.${didYouMean(name, Object.keys(extcalls))}`);
  }
  const refuse = (value: unknown) =>
    typeError(
      'WRONG_TYPE',
      `The extcall ${quoted(name)} must return ${results === 1 ? 'a number' : `${results} numbers`}, got ${describe(value)}`,
    );
  const isNumeric = (value: unknown) =>
    typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint';
  const values: number[] = [];
  return (slots, base) => {
    for (let index = 0; index < args; index++) values[index] = slots[base + index] as number;
    const value = Reflect.apply(target, undefined, values);
    if (results === 1 && isNumeric(value)) slots[base + args] = Number(value);
    else if (results > 0) {
      const list = typeof value === 'object' && value !== null ? Object.values(value) : [];
      if (list.length !== results || !list.every(isNumeric)) throw refuse(value);
      slots.set(list.map(Number), base + args);
    }
  };
}
