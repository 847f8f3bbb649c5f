/** Which declarations are wanted. */
import { siteOf, type Token } from '../c/token.js';
import { failure } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Settings } from './options.js';

type Pattern = string | RegExp;

function matches(pattern: Pattern, name: string): boolean {
  if (typeof pattern !== 'string') return name.search(pattern) >= 0;
  if (!pattern.includes('*')) return pattern === name;
  const [first, ...others] = pattern.split('*') as [string, ...string[]];
  const last = others.pop() as string;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of others) at = at < 0 || !name.includes(part, at) ? -1 : name.indexOf(part, at) + part.length;
  return at >= 0 && at <= name.length - last.length && name.endsWith(last);
}

/** A tag answers to its bare name too, so that `SDL_*` takes `struct SDL_Rect`. */
function matchesName(pattern: Pattern, name: string): boolean {
  return matches(pattern, name) || (name.includes(' ') && matches(pattern, name.slice(name.indexOf(' ') + 1)));
}

export class Selection {
  readonly #own: ReadonlySet<string>;
  readonly #only: readonly Pattern[] | undefined;
  readonly #exclude: readonly Pattern[];
  readonly #unmatched: Set<Pattern>;
  readonly #seen: string[] = [];

  constructor(own: ReadonlySet<string>, { only, exclude }: Settings) {
    this.#own = own;
    this.#only = only;
    this.#exclude = exclude;
    this.#unmatched = new Set(only);
  }

  isOwn(token: Token): boolean {
    return this.#own.has(siteOf(token).source.path);
  }

  excludes(name: string): boolean {
    return this.#exclude.length > 0 && this.#exclude.some((pattern) => matchesName(pattern, name));
  }

  wants(name: string, token: Token): boolean {
    if (this.#only === undefined) return this.isOwn(token) && !this.excludes(name);
    this.#seen.push(name);
    // The compiler's own macros are nobody's interface, unless one is asked for by name.
    const builtin = siteOf(token).source.origin === 'builtin';
    const matching = this.#only.filter((pattern) => (builtin ? pattern === name : matchesName(pattern, name)));
    for (const pattern of matching) this.#unmatched.delete(pattern);
    return matching.length > 0 && !this.excludes(name);
  }

  /** Refuses a pattern of `only` that nothing matched. */
  finish(): void {
    for (const pattern of this.#unmatched) {
      const advice = didYouMean(String(pattern), this.#seen);
      throw failure('SYMBOL_NOT_FOUND', `only: the headers declare nothing called ${pattern}.${advice}`);
    }
  }
}
