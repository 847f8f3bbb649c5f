/** Numbers as they are typed on a command line. */

export const INTEGER = /^[+-]?(?:\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
export const FLOAT = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

export function toInteger(text: string): bigint {
  return BigInt(text.replace(/^[+-]/, '')) * (text.startsWith('-') ? -1n : 1n);
}

export function toFloat(text: string): number | undefined {
  if (INFINITY.test(text)) return text.startsWith('-') ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  if (/^nan$/i.test(text)) return Number.NaN;
  return FLOAT.test(text) ? Number(text) : INTEGER.test(text) ? Number(toInteger(text)) : undefined;
}
