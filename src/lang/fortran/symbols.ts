/** From names in the source to symbols. */
import type { Library } from '../../call/library.js';
import { exportsAt } from '../../call/search/exports.js';
import { attempt, BadFile } from '../../call/search/files.js';
import { abridge } from '../../support/describe.js';
import { failure } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';

const IN_MODULE = /^__(\w+?)_MOD_([a-z][\w$]*)$/;

export type Wanted = 'procedure' | 'variable' | 'common block';

function sourceName(symbol: string): string {
  const [, module, name] = IN_MODULE.exec(symbol) ?? [];
  return module === undefined ? symbol.replace(/__?$/, '').toLowerCase() : `${module}::${name}`;
}

const unqualified = (name: string): string => name.slice(name.lastIndexOf(':') + 1);

export class Symbols {
  readonly #library: Library;
  #exports: Map<string, { kind: string; size: number }> | undefined;

  constructor(library: Library) {
    this.#library = library;
  }

  /** Empty where there is no file to read. */
  get #table(): Map<string, { kind: string; size: number }> {
    const { path } = this.#library;
    if (this.#exports === undefined) {
      const found = path === null ? [] : attempt(() => exportsAt(path));
      this.#exports = new Map(found instanceof BadFile ? [] : found.map((each) => [each.name, each]));
    }
    return this.#exports;
  }

  /** In bytes, or 0 where the library does not say. */
  sizeOf(symbol: string): number {
    return this.#table.get(symbol)?.size ?? 0;
  }

  /** `name` may be `module::name`. A `label` is the symbol exactly. */
  find(wanted: Wanted, name: string, label?: string): string {
    const symbol = label === undefined ? this.#search(wanted, name) : this.#first([label]);
    if (symbol === undefined) throw this.#miss(wanted, name, label);
    const kind = this.#table.get(symbol)?.kind;
    if (kind !== (wanted === 'procedure' ? 'variable' : 'function')) return symbol;
    throw failure('SYMBOL_NOT_FOUND', `'${name}' is not a ${wanted}: the symbol ${symbol} is a ${kind}`);
  }

  #first(candidates: readonly string[]): string | undefined {
    return candidates.find(
      (symbol) => symbol !== '' && !symbol.includes('\0') && this.#library.symbol(symbol) !== null,
    );
  }

  #search(wanted: Wanted, name: string): string | undefined {
    const lower = name.toLowerCase();
    if (lower.includes('::')) return this.#first([`__${lower.replace('::', '_MOD_')}`]);
    const table = this.#table;
    const spellings = [`${lower}_`, name, lower, `${lower}__`, name.toUpperCase(), lower.replace(/__?$/, '')];
    // The loader also finds what the library depends on, where `time` or `gamma` is C's function.
    const own = spellings.find((symbol) => table.has(symbol));
    if (own !== undefined) return own;
    const fits = (symbol: string): boolean =>
      unqualified(sourceName(symbol)) === lower && !(wanted === 'common block' && IN_MODULE.test(symbol));
    const matches = [...table.keys()].filter(fits);
    if (matches.length <= 1) return matches[0] ?? this.#first(table.size === 0 ? spellings : [`${lower}_`]);
    const names = matches.map((symbol) => `'${IN_MODULE.test(symbol) ? sourceName(symbol) : symbol}'`).sort();
    throw failure('SYMBOL_NOT_FOUND', `'${name}' could be ${names.join(' or ')}. Say which`);
  }

  #miss(wanted: Wanted, name: string, label: string | undefined): Error {
    const unwanted = wanted === 'procedure' ? 'variable' : 'function';
    const symbols = [...this.#table].flatMap(([symbol, { kind }]) => (kind === unwanted ? [] : symbol));
    const names = symbols.map(sourceName);
    const bare = unqualified(name.toLowerCase());
    const elsewhere = names.find((other) => unqualified(other) === bare);
    const near =
      elsewhere === undefined ? didYouMean(bare, names.map(unqualified), 4) : ` Did you mean '${elsewhere}'?`;
    const [what, hint] =
      label === undefined
        ? [`${wanted} '${abridge(name)}'`, near]
        : [`symbol '${abridge(label)}' for ${name}`, didYouMean(label, symbols, 4)];
    const advice = ' What a module keeps private has no symbol, and neither has a parameter or a generic name.';
    return failure(
      'SYMBOL_NOT_FOUND',
      `There is no ${what} in ${this.#library.path ?? 'the process'}.${hint || advice}`,
    );
  }
}
