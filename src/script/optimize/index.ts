/** What V8 does not do for us. */
import type { Linked } from '../ir/model.js';

export type Level = 0 | 1 | 2;

/** The same program, made faster. Its argument is left as it was. */
export function optimize(linked: Linked, _level: Level): Linked {
  return linked;
}
