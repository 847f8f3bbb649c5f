import { abridge } from '../../../support/describe.js';
import { type FerruleError, failure } from '../../../support/errors.js';

export const cannotMangle = (what: string): FerruleError => failure('UNSUPPORTED', `Cannot mangle ${what}`);

/** A template's argument or an array's length. */
export function integerOf(text: string): bigint {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  throw cannotMangle(`the expression '${abridge(text)}'. Write its value`);
}
