// Only type-checked.
import { inline } from 'ferrule/build';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Result<F> = F extends (...args: never) => infer Value ? Value : never;

const read = await inline(`#include <stdint.h>
  struct point { int x, y; };
  static int table[] = { 1, 2 };
  /* int gone(void) { */
  static int hidden(void) { return '}'; } // it's { not
  int add(int a, int b) { if (a) { return a + b; } return hidden(); }
  const char *
  name(void) { return "\\"} // "; }
  int64_t wide(void) { return table[0]; }`);
const macros = await inline('#define int long\nint f(void) { return 1; }');
const stated = await inline<{ f(): bigint }>(String('long f(void) { return 1; }'));

export const checks: [
  Same<keyof typeof read, 'add' | 'name' | 'wide'>,
  Same<Result<typeof read.add>, number>,
  Same<Result<typeof read.name>, string | null>,
  Same<Result<typeof read.wide>, bigint>,
  Same<Result<typeof macros.f>, unknown>,
  Same<Result<typeof stated.f>, bigint>,
] = [true, true, true, true, true, true];

// @ts-expect-error: it takes numbers.
read.add('1', 2);
