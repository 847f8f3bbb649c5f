/** The names of a program, with their types. Each is parsed when it is first wanted. */
import { LazyTypes } from '../../bindings/lazy-types.js';
import { Registry } from '../../signature/registry.js';
import { about, failure } from '../../support/errors.js';
import type { CType } from '../../types/model.js';
import { HOST } from '../../types/target.js';
import { SCRIPT_TARGET } from '../machine.js';
import type { Described, Description } from './description.js';

export type Kind = 'function' | 'variable' | 'native';

/** A keyword whose size is the host's to choose, where it is no member's name. */
const KEYWORDS = /(?<![@\w]|::)(?:u?long|longdouble|wchar_t|wstring)\b(?!: | =)/g;

const ON_THIS_HOST: Readonly<Record<string, string>> = {
  longdouble: 'double',
  ...(HOST.longSize === SCRIPT_TARGET.longSize ? {} : { long: 'int64', ulong: 'uint64' }),
  ...(HOST.wcharSize === SCRIPT_TARGET.wcharSize ? {} : { wchar_t: 'char32_t', wstring: '*const char32_t' }),
};

/** Text that means on this host what the given text does in a script. */
function forHost(text: string): string {
  return text.replace(KEYWORDS, (word) => ON_THIS_HOST[word] ?? word);
}

export class Entry {
  readonly #described: Described;
  readonly #types: LazyTypes;
  #type: CType | undefined;

  constructor(described: Described, types: LazyTypes) {
    this.#described = described;
    this.#types = types;
  }

  get isConstant(): boolean {
    return this.#described.kind === 'constant';
  }

  get isTyped(): boolean {
    return this.#described.isTyped;
  }

  get type(): CType {
    const { symbol, text, isTyped } = this.#described;
    if (!isTyped) throw failure('UNSUPPORTED', `${symbol} cannot be used from JavaScript: ${text}`);
    try {
      this.#type ??= this.#types.parse(forHost(text));
      return this.#type;
    } catch (error) {
      throw about(symbol, error);
    }
  }
}

export class Directory {
  readonly #description: Description;
  readonly #entries: Record<Kind, Map<string, Entry>> = { function: new Map(), variable: new Map(), native: new Map() };
  readonly #lists = new Map<Kind, ReadonlyMap<string, CType>>();
  #registry: Registry | undefined;

  /** Later units take the names of earlier ones. */
  constructor(description: Description, earlier?: Directory) {
    this.#description = earlier === undefined ? description : [...earlier.#description, ...description];
    for (const kind of ['function', 'variable', 'native'] as const) {
      if (earlier !== undefined) this.#entries[kind] = new Map(earlier.#entries[kind]);
    }
    for (const { definitions, symbols } of description) {
      let byName: Map<string, string | null> | undefined;
      const types = new LazyTypes((name) => {
        byName ??= new Map(definitions);
        const text = byName.get(name);
        return text && forHost(text);
      });
      for (const described of symbols) {
        const entries = this.#entries[described.kind === 'constant' ? 'variable' : described.kind];
        entries.set(described.symbol, new Entry(described, types));
      }
    }
  }

  entries(kind: Kind): ReadonlyMap<string, Entry> {
    return this.#entries[kind];
  }

  list(kind: Kind): ReadonlyMap<string, CType> {
    let list = this.#lists.get(kind);
    if (list === undefined) {
      list = new Map([...this.#entries[kind]].flatMap(([name, entry]) => (entry.isTyped ? [[name, entry.type]] : [])));
      this.#lists.set(kind, list);
    }
    return list;
  }

  /** All the named types. Where units disagree, the first that defines a name has it. */
  get registry(): Registry {
    if (this.#registry !== undefined) return this.#registry;
    const merged = new Map<string, string | null>();
    for (const { definitions } of this.#description) {
      for (const [name, text] of definitions) merged.set(name, merged.get(name) ?? text);
    }
    const lines = Array.from(merged, ([name, text]) => (text === null ? `@${name};` : `@${name} = ${forHost(text)};`));
    const registry = new Registry();
    if (lines.length > 0) registry.define(lines.join('\n'));
    this.#registry = Object.freeze(registry) as Registry;
    return this.#registry;
  }
}
