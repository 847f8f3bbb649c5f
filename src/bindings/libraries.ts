/** The libraries behind a set of bindings. They are loaded when a symbol is first needed. */
import { Library, load } from '../call/library.js';
import { describe } from '../support/describe.js';
import { failure, isCodedError, typeError } from '../support/errors.js';

type Choice = string | Library | null;

function checkChoices(caller: string, given: unknown): Choice[] {
  const choices: unknown[] = Array.isArray(given) && given.length > 0 ? [...given] : [given];
  for (const choice of choices) {
    if (choice === null || choice instanceof Library || (typeof choice === 'string' && choice !== '')) continue;
    throw typeError('WRONG_TYPE', `${caller}: expected a library, or its name or path, got ${describe(choice)}`);
  }
  return choices as Choice[];
}

export class Libraries {
  #choices: Choice[];
  readonly #paths: readonly string[] | undefined;
  #used = false;

  constructor(given: unknown, paths: readonly string[] | undefined) {
    this.#choices = checkChoices('library', given);
    this.#paths = paths;
  }

  use(given: unknown): void {
    const choices = checkChoices('library.use', given);
    if (this.#used) throw failure('REDEFINED', 'library.use: a symbol is bound already. Call it before any other use');
    this.#choices = choices;
  }

  /** The first that has the symbol. If none has, the error is that of one which failed to load, as it may be the one. */
  holding(symbol: string): Library | undefined {
    let unloadable: unknown;
    for (const [index, choice] of this.#choices.entries()) {
      try {
        const library = choice instanceof Library ? choice : load(choice, this.#paths && { paths: this.#paths });
        this.#choices[index] = library;
        if (library.symbol(symbol) !== null) return library;
      } catch (error) {
        if (!isCodedError(error)) throw error;
        unloadable ??= error;
      }
    }
    if (unloadable !== undefined) throw unloadable;
    return undefined;
  }

  /** Where to bind the symbol. If no library has it, the first will say so. */
  choose(symbol: string): Library {
    const holder = this.holding(symbol);
    this.#used ||= holder !== undefined;
    return holder ?? (this.#choices[0] as Library);
  }
}
