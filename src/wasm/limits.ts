/** The most that V8 accepts, from Node 20 on. */
import { failure } from '../support/errors.js';

export const MOST = {
  parameters: 1000,
  /** Parameters included. */
  locals: 50_000,
  tableTargets: 65_519,
  bodyBytes: 7_654_321,
  functions: 1_000_000,
  imports: 100_000,
  exports: 100_000,
  dataSegments: 100_000,
  moduleBytes: 2 ** 30,
} as const;

/** Refuses what V8 would, as in "f has 1200 parameters". */
export function checkLimit(subject: string, count: number, things: string, most: number): void {
  if (count > most) throw failure('LIMIT', `${subject} has ${count} ${things}, and WebAssembly allows ${most}`);
}
