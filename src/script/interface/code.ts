/** How a JavaScript function is known to be a script's. */
import type { ScriptCode, ScriptFunction } from './calls.js';

export const SCRIPT_CODE = Symbol('script code');

/** What is behind a value, if it is a script's function. */
export function scriptCodeOf(value: unknown): ScriptCode | undefined {
  return typeof value === 'function' ? (value as Partial<ScriptFunction>)[SCRIPT_CODE] : undefined;
}
