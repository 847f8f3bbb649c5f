/** Symbols come from files that nobody has vetted, and a short one can stand for a name of any length. */

export const MAX_SYMBOL_LENGTH = 1 << 16;
const MAX_NAME_LENGTH = 1 << 20;
const MAX_DEPTH = 400;
/** In characters built, where each step counts for some too: a name may repeat a part that prints as nothing. */
const MAX_WORK = 1 << 25;
const STEP = 128;

/** Thrown for a symbol that is malformed or past a limit. One object serves, since its stack is never read. */
const REFUSED = new Error('The symbol cannot be demangled');

export function refuse(): never {
  throw REFUSED;
}

/** What `read` gives, or undefined if it refuses. */
export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error === REFUSED) return undefined;
    throw error;
  }
}

/** The depth and the work that one symbol may take. */
export class Budget {
  private depth = 0;
  private work = 0;

  spend(steps: number): void {
    this.work += steps * STEP;
    if (this.work > MAX_WORK) refuse();
  }

  nested<T>(step: () => T): T {
    this.spend(1);
    if (++this.depth > MAX_DEPTH) refuse();
    const result = step();
    this.depth--;
    return result;
  }

  charge(text: string): string {
    this.work += text.length;
    return text.length > MAX_NAME_LENGTH || this.work > MAX_WORK ? refuse() : text;
  }
}
