/** The operations in which LMNT differs from JavaScript. Their callers round each result to a float. */

export function remainder(x: number, y: number): number {
  return x - Math.fround(Math.floor(Math.fround(x / y)) * y);
}

/** As in C, where these are 1 and not NaN. */
export function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Number.POSITIVE_INFINITY) ? 1 : base ** exponent;
}

/** With a NaN, or two zeros, these give the first, as `Math.min` and `Math.max` would not. */
export function least(x: number, y: number): number {
  if (y < x) return y;
  return x;
}

export function greatest(x: number, y: number): number {
  if (x < y) return y;
  return x;
}

/** Ties go to the even neighbour, and the sign is kept. */
export function nearest(x: number): number {
  const up = Math.round(x);
  return up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}
