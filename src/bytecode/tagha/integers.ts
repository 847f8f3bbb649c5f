/** The commonest arithmetic, on the two halves of cells `d` and `s`. V8 would allocate a bigint for most of it. */

export const SIGN = 1 << 31;

export function add(words: Int32Array, d: number, s: number, low: number, high: number): void {
  const sum = ((words[2 * s] as number) + low) | 0;
  words[2 * d + 1] = (words[2 * s + 1] as number) + high + (sum >>> 0 < low >>> 0 ? 1 : 0);
  words[2 * d] = sum;
}

export function subtract(words: Int32Array, d: number, s: number): void {
  const x = words[2 * d] as number;
  const y = words[2 * s] as number;
  words[2 * d + 1] = (words[2 * d + 1] as number) - (words[2 * s + 1] as number) - (x >>> 0 < y >>> 0 ? 1 : 0);
  words[2 * d] = x - y;
}

export function multiply(cells: BigInt64Array, d: number, s: number): void {
  cells[d] = BigInt.asIntN(64, (cells[d] as bigint) * (cells[s] as bigint));
}

/** `flip` is `SIGN` to compare them as unsigned, and else 0. */
export function isLess(words: Int32Array, d: number, s: number, flip: number): boolean {
  const x = (words[2 * d + 1] as number) ^ flip;
  const y = (words[2 * s + 1] as number) ^ flip;
  return x === y ? (words[2 * d] as number) >>> 0 < (words[2 * s] as number) >>> 0 : x < y;
}
