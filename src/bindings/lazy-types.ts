/** Named types that are parsed only when something uses them. */
import { Registry, toType } from '../signature/registry.js';
import type { CType } from '../types/model.js';

const NAMES = /(?<=@)\w+(?:::\w+)*/g;

/** The names that a signature text uses. */
export function namesIn(text: string): string[] {
  return text.match(NAMES) ?? [];
}

export class LazyTypes {
  readonly #registry = new Registry();
  readonly #definitionOf: (name: string) => string | null | undefined;

  /** `definitionOf` gives `null` for an opaque type, and `undefined` for an unknown one. */
  constructor(definitionOf: (name: string) => string | null | undefined) {
    this.#definitionOf = definitionOf;
  }

  static of(definitions: Readonly<Record<string, string | null>>): LazyTypes {
    return new LazyTypes((name) => (Object.hasOwn(definitions, name) ? definitions[name] : undefined));
  }

  parse(text: string): CType {
    const wanted = new Set(namesIn(text));
    let lines = '';
    for (const name of wanted) {
      const definition = this.#registry.has(name) ? undefined : this.#definitionOf(name);
      if (definition === undefined) continue;
      lines += definition === null ? `@${name};\n` : `@${name} = ${definition};\n`;
      for (const inner of namesIn(definition ?? '')) wanted.add(inner);
    }
    if (lines !== '') this.#registry.define(lines);
    return toType(text, this.#registry);
  }
}
