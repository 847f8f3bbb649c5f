/**
 * The compiler reports an error after 1,000 tail calls or 100 nested instantiations. So each recursive type here
 * carries a string of dots, drops one a turn, and gives up with `unknown` when none is left.
 */
export type Fuel16 = '................';
export type Fuel64 = `${Fuel16}${Fuel16}${Fuel16}${Fuel16}`;
export type Fuel256 = `${Fuel64}${Fuel64}${Fuel64}${Fuel64}`;
export type Fuel768 = `${Fuel256}${Fuel256}${Fuel256}`;

/** For long lists. At each `|` a loop calls itself outside tail position, which starts the compiler's count anew. */
export type Fuel4608 = `${Fuel768}|${Fuel768}|${Fuel768}|${Fuel768}|${Fuel768}|${Fuel768}`;
