/**
 * Builds and compiles generated JavaScript. Whatever comes from a user reaches it as a constant or as a quoted
 * string, never as code. `FERRULE_PRINT=1` prints each piece to standard error.
 */
const PRINT = process.env.FERRULE_PRINT === '1';

let compiled = 0;

export const quote = (text: string): string => JSON.stringify(text);

export class Source {
  readonly #constants = new Map<unknown, string>();
  #locals = 0;

  /** The name by which the code reaches `value`. V8 treats it as a constant. */
  constant(value: unknown, hint: string): string {
    const name = this.#constants.get(value) ?? `${hint}_${this.#constants.size}`;
    this.#constants.set(value, name);
    return name;
  }

  local(hint: string): string {
    return `${hint}${this.#locals++}`;
  }

  /** Runs `lines` as a function body, and returns what it returns. */
  compile<T>(title: string, lines: readonly string[]): T {
    // V8 shares type feedback between equal sources, which keeps call sites off the fast path. So each has a number.
    const url = `ferrule:${title.replace(/\W+/g, '_').slice(0, 64)}#${++compiled}`;
    const body = `'use strict';\n${lines.join('\n')}\n//# sourceURL=${url}`;
    if (PRINT) console.error(`${body}\n`);
    return new Function(...this.#constants.values(), body)(...this.#constants.keys());
  }
}

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
