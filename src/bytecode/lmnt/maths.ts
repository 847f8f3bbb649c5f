/** The operations in which LMNT differs from JavaScript. But for `power`, they go from slots `a` and `b` to slot `c`. */

export function remainder(s: Float32Array, a: number, b: number, c: number): void {
  const x = s[a] as number;
  const y = s[b] as number;
  s[c] = x - Math.fround(Math.floor(Math.fround(x / y)) * y);
}

/** As in C, where these are 1 and not NaN. */
export function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Number.POSITIVE_INFINITY) ? 1 : base ** exponent;
}

export function raise(s: Float32Array, a: number, b: number, c: number): void {
  s[c] = power(s[a] as number, s[b] as number);
}

/** With a NaN, or two zeros, these give the first. */
export function least(s: Float32Array, a: number, b: number, c: number): void {
  s[c] = s[(s[b] as number) < (s[a] as number) ? b : a] as number;
}

export function greatest(s: Float32Array, a: number, b: number, c: number): void {
  s[c] = s[(s[a] as number) < (s[b] as number) ? b : a] as number;
}

/** Ties go to the even neighbour, and the sign is kept. */
export function nearest(s: Float32Array, a: number, c: number): void {
  const x = s[a] as number;
  const up = Math.round(x);
  s[c] = up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}
