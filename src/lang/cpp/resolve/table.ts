/** A library's exported names. They are searched as text, and only those that pass are demangled and parsed. */
import { isCodedError } from '../../../support/errors.js';
import { parseDeclaration } from '../declaration.js';
import { OPERATORS } from '../declaration-words.js';
import { demangle } from '../demangle/index.js';
import { spellName } from '../print.js';
import {
  builtin,
  type Declaration,
  type FunctionDeclaration,
  lastOf,
  type QualifiedName,
  type VariableDeclaration,
} from '../syntax.js';
import { Expander } from './expand.js';
import { isStandardInline, looksInline, type System } from './standard.js';

export interface Entry {
  readonly symbol: string;
  /** A result or a variable's type that the symbol does not have is `auto`. */
  readonly declaration: FunctionDeclaration | VariableDeclaration;
}

/** Itanium writes these members of `std` as two letters. */
const ABBREVIATED = /^(std|allocator|basic_(string|[io]+stream))$/;

/** Tables, thunks, guards and what is local to a function. */
const SPECIAL = /^(_Z[TGZ]|\?\?_[^0-6UV_])/;

export const sourceName = (name: string): string => `${Buffer.byteLength(name)}${name}`;

export const isMsvc = (symbol: string): boolean => symbol.startsWith('?');

export class SymbolTable {
  readonly #system: System;
  /** One name to a line, since searching one long string is many times faster than searching each name. */
  readonly #text: string;
  readonly #entries = new Map<string, Entry | undefined>();
  readonly #inline = new Map<string, boolean>();

  constructor(symbols: readonly string[], system: System) {
    this.#system = system;
    this.#text = `\n${[...new Set(symbols)].filter((symbol) => !symbol.includes('\n')).join('\n')}\n`;
  }

  /** How many symbols have been demangled. */
  get demangled(): number {
    return this.#entries.size;
  }

  has(symbol: string): boolean {
    return this.mentions(`\n${symbol}\n`);
  }

  mentions(text: string): boolean {
    return this.#text.includes(text);
  }

  containing(needle: string): string[] {
    const text = this.#text;
    const found: string[] = [];
    for (let at = text.indexOf(needle); at >= 0 && at < text.length - 1; ) {
      const end = text.indexOf('\n', at + 1);
      found.push(text.slice(text.lastIndexOf('\n', at) + 1, end));
      at = text.indexOf(needle, end);
    }
    return found;
  }

  /** What looks like a version is not one if it has a constructor, a destructor or a const method. */
  readonly isInline = (name: string): boolean => {
    if (!looksInline(name)) return false;
    if (isStandardInline(name)) return true;
    let inline = this.#inline.get(name);
    if (inline === undefined) {
      inline = !this.inside(name).some((symbol) => {
        const declaration = /^\?|^_ZNK|[CD][12]E/.test(symbol) ? this.entry(symbol)?.declaration : undefined;
        if (declaration?.name.at(-2)?.name !== name) return false;
        return declaration.access || declaration.kind.endsWith('structor') || symbol.startsWith('_ZNK');
      });
      this.#inline.set(name, inline);
    }
    return inline;
  };

  /** The symbols that may belong to a class or namespace with this last name. */
  inside(scope: string): string[] {
    const itanium = this.containing(ABBREVIATED.test(scope) ? '\n_Z' : sourceName(scope));
    const short = ABBREVIATED.test(scope) && itanium.filter((symbol) => /^_ZN?[VK]*[RO]?S[tabsiod]/.test(symbol));
    return [...(short || itanium), ...this.containing(`${scope}@`).filter(isMsvc)];
  }

  /** The symbols that may have the last name of `wanted`. */
  named(wanted: Declaration, anyScope = false): string[] {
    const { name } = lastOf(wanted.name);
    const scope = anyScope ? undefined : wanted.name.at(-2)?.name;
    const owner = wanted.kind === 'constructor' || name.startsWith('~') ? name.replace('~', '') : undefined;
    if (owner !== undefined) return this.inside(owner).filter((symbol) => /[CD]\d|CI\d|^\?\?(\$\?)?[01]/.test(symbol));
    const codes = name === 'operator' ? ['cv', 'B'] : OPERATORS.get(name);
    const identifier = name.replace(/^operator"" /, '');
    const itanium = codes ? codes.toSpliced(1, 1) : [sourceName(identifier)];
    const code = codes ? `?${codes[1]}` : `${identifier === name ? '' : '?__K'}${identifier}@`;
    const found = [...itanium, `\n?${code}`, `\n??$${code}`].flatMap((needle) => this.containing(needle));
    if (scope === undefined || ABBREVIATED.test(scope)) return found;
    return found.filter((symbol) => symbol.includes(scope));
  }

  /** Only a class with virtual bases has Itanium's table of vtables. */
  hasVirtualBases(name: QualifiedName): boolean {
    const tables = this.containing('\n_ZTT').filter((symbol) => symbol.includes(lastOf(name).name));
    const bare = (text = ''): string => text.replace(/^VTT for |\[abi:\w+\]|\s/g, '');
    return tables.some((symbol) => bare(demangle(symbol)) === bare(spellName(name)));
  }

  /** Those of `symbols` that are functions or variables of C++. */
  entries(symbols: readonly string[]): Entry[] {
    return [...new Set(symbols)].flatMap((symbol) => this.entry(symbol) ?? []);
  }

  entry(symbol: string): Entry | undefined {
    if (!this.#entries.has(symbol)) this.#entries.set(symbol, this.#read(symbol));
    return this.#entries.get(symbol);
  }

  #read(symbol: string): Entry | undefined {
    const text = SPECIAL.test(symbol) ? undefined : demangle(symbol);
    if (text === undefined) return undefined;
    try {
      let declaration = parseDeclaration(text);
      // Demanglers shorten these, and only these.
      if (/std::(string|[io]+stream|nullptr_t)\b/.test(text)) {
        declaration = new Expander({ system: this.#system, scope: [] }).declaration(declaration);
      }
      if (declaration.kind !== 'name') return { symbol, declaration };
      return { symbol, declaration: { ...declaration, kind: 'variable', type: builtin('auto') } };
    } catch (error) {
      // No declaration can name a lambda, or what is in an anonymous namespace.
      if (isCodedError(error)) return undefined;
      throw error;
    }
  }
}

/**
 * Which of Itanium's constructors or destructors this is: `C1` and `D1` are for a whole object, `C2` and `D2` for a base,
 * and `D0` deletes. A class's name may look like one, but only a real one can change without changing the meaning.
 */
export function variantOf({ symbol, declaration }: Entry): string | undefined {
  if (isMsvc(symbol) || !declaration.kind.endsWith('structor')) return undefined;
  const text = demangle(symbol);
  for (const { 0: code, index } of symbol.matchAll(/CI?[1-5]|D[0-5]/g)) {
    const digit = index + code.length - 1;
    const other = `${symbol.slice(0, digit)}${code.endsWith('1') ? 2 : 1}${symbol.slice(digit + 1)}`;
    if (demangle(other) === text) return code.replace('I', '');
  }
  return undefined;
}
