/** Puts new definitions of functions in the place of old ones, among the objects that a program was linked from. */

import { didYouMean } from '../../support/suggest.js';
import type { Definition } from '../ir/model.js';
import { checkAgreement, type Part } from './declarations.js';
import { linkError } from './errors.js';
import { sameSignature } from './reconcile.js';
import { rename } from './rewrite.js';

/** What the front end calls text that has no name. */
const UNNAMED = '<text>';

export interface Replaced {
  readonly parts: Part[];
  /** The symbols of the constants that were defined anew, and so cannot stay where they are. */
  readonly moved: Set<string>;
}

/**
 * The new text may be one function, or the whole of an edited file. What it defines is matched by name with what is
 * there, statics too. A variable that is matched keeps its place, and so its value.
 */
export function replaceIn(kept: readonly Part[], fresh: readonly Part[]): Replaced {
  let parts = [...kept];
  const moved = new Set<string>();
  for (const part of fresh) {
    const renamed = matchStatics(parts, part);
    checkPurpose(parts, renamed);
    const byName = new Map(renamed.definitions.map((definition) => [definition.symbol, definition]));
    parts = parts.map((old) => {
      const gone = old.definitions.filter(({ symbol }) => byName.has(symbol));
      for (const definition of gone) {
        const { symbol } = definition;
        checkAgreement(renamed.declarations.get(symbol), old.declarations.get(symbol));
        checkFit(byName.get(symbol) as Definition, definition);
        if (definition.kind === 'data' && definition.isConstant) moved.add(symbol);
      }
      return gone.length === 0
        ? old
        : { ...old, definitions: old.definitions.filter(({ symbol }) => !byName.has(symbol)) };
    });
    parts.push(renamed);
  }
  return { parts, moved };
}

/** Text that replaces nothing most likely has a misspelt name. */
function checkPurpose(parts: readonly Part[], { definitions }: Part): void {
  const old = parts.flatMap((part) => part.definitions);
  const symbols = new Set(old.map(({ symbol }) => symbol));
  const first = definitions.find(({ kind }) => kind === 'function');
  if (!first || definitions.some(({ symbol }) => symbols.has(symbol))) return;
  const names = old.filter(({ kind }) => kind === 'function').map(({ name }) => name);
  throw linkError(
    'SYMBOL_NOT_FOUND',
    first.site,
    `there is no function '${first.name}' to replace.${didYouMean(first.name, names)}`,
  );
}

function checkFit(next: Definition, old: Definition): void {
  if (next.kind === 'function' && old.kind === 'function' && sameSignature(next.signature, old.signature)) return;
  if (next.kind === 'data' && old.kind === 'data' && next.isConstant === old.isConstant) {
    if (old.isConstant || (next.size === old.size && next.align <= old.align)) return;
  }
  const reason = old.kind === 'data' ? 'it holds a value' : 'other code calls it';
  const message = `the type of '${next.name}' cannot change while ${reason}`;
  throw linkError('REDEFINED', next.site, message, [[old.site, 'it was defined here']]);
}

/** The function that a static local is in. */
function ownerOf(definition: Definition): string {
  return definition.kind === 'data' ? (definition.site?.within ?? '') : '';
}

/** A part's statics by `function.name.count`, where the count tells apart those of one function that share a name. */
function staticsOf(part: Part): Map<string, Definition> {
  const statics = new Map<string, Definition>();
  const counts = new Map<string, number>();
  for (const definition of part.definitions) {
    if (definition.linkage !== 'internal' || definition.name === '') continue;
    const key = `${ownerOf(definition)}.${definition.name}`;
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    statics.set(`${key}.${count}`, definition);
  }
  return statics;
}

/** The units that new text belongs to: those of its name, or else those that have its functions. It may be none. */
function homesOf(parts: readonly Part[], part: Part): Set<string> {
  const own = new Set(part.definitions.filter(({ linkage }) => linkage === 'external').map(({ symbol }) => symbol));
  const named = part.file === UNNAMED ? [] : parts.filter(({ file }) => file === part.file);
  const homes =
    named.length > 0 ? named : parts.filter(({ definitions }) => definitions.some(({ symbol }) => own.has(symbol)));
  return new Set(homes.map(({ home }) => home));
}

/** Gives what the new part defines, or uses without defining, the symbols of the old statics that have its names. */
function matchStatics(parts: readonly Part[], part: Part): Part {
  const externals = new Set(parts.flatMap(({ definitions }) => definitions.map(({ symbol }) => symbol)));
  const homes = homesOf(parts, part);
  const tables = parts
    .filter(({ home }) => homes.size === 0 || homes.has(home))
    .map((old) => ({ home: old.home, statics: staticsOf(old) }));
  const names = new Map<string, string>();
  const match = (key: string, { symbol, site }: Pick<Definition, 'symbol' | 'site'>) => {
    const owners = tables.filter(({ statics }) => statics.has(key));
    const found = owners.map(({ statics }) => statics.get(key) as Definition);
    // Each unit that includes a header has its own copy of the statics there.
    if (found.length > 1 && site?.file === part.file) throw ambiguous(site, found);
    if (found.length !== 1) return;
    names.set(symbol, (found[0] as Definition).symbol);
    homes.add(owners[0]?.home as string);
  };
  for (const [key, definition] of staticsOf(part)) match(key, definition);
  for (const external of [...part.definitions.filter(({ linkage }) => linkage !== 'internal'), ...part.references]) {
    if (!externals.has(external.symbol)) match(`.${external.symbol}.0`, external);
  }
  const nameOf = (symbol: string) => names.get(symbol) ?? symbol;
  const renamed = <T extends { symbol: string }>(entry: T): T => ({ ...entry, symbol: nameOf(entry.symbol) });
  return {
    file: part.file,
    home: [...homes][0] ?? part.home,
    definitions: part.definitions.map((definition) => ({
      ...rename(definition, nameOf),
      linkage: names.has(definition.symbol) ? 'internal' : definition.linkage,
    })),
    references: part.references.filter(({ symbol }) => !names.has(symbol)),
    constructors: part.constructors.map(renamed),
    destructors: part.destructors.map(renamed),
    declarations: new Map([...part.declarations].filter(([symbol]) => !names.has(symbol))),
  };
}

function ambiguous(site: Definition['site'], found: readonly Definition[]): Error {
  const message = `several files have a static '${found[0]?.name}'. Give the new text the name of the file that is meant`;
  return linkError(
    'REDEFINED',
    site,
    message,
    found.map((old) => [old.site, 'one is here']),
  );
}
