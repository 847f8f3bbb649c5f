/** Puts new definitions of functions in the place of old ones, among the objects that a program was linked from. */

import type { Definition } from '../ir/model.js';
import { checkAgreement, type Part } from './declarations.js';
import { linkError } from './errors.js';
import { sameSignature } from './reconcile.js';
import { rename } from './rewrite.js';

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

/** Gives what the new part defines, or uses without defining, the symbols of the old statics that have its names. */
function matchStatics(parts: readonly Part[], part: Part): Part {
  const externals = new Set(parts.flatMap(({ definitions }) => definitions.map(({ symbol }) => symbol)));
  const tables = parts.map(staticsOf);
  const names = new Map<string, string>();
  const match = (key: string, { symbol, site }: Pick<Definition, 'symbol' | 'site'>) => {
    const all = tables.flatMap((statics) => statics.get(key) ?? []);
    const sameFile = all.filter((old) => old.site?.file === site?.file);
    const found = sameFile.length > 0 ? sameFile : all;
    if (found.length > 1) throw ambiguous(site, found);
    if (found[0]) names.set(symbol, found[0].symbol);
  };
  for (const [key, definition] of staticsOf(part)) match(key, definition);
  for (const external of [...part.definitions.filter(({ linkage }) => linkage !== 'internal'), ...part.references]) {
    if (!externals.has(external.symbol)) match(`.${external.symbol}.0`, external);
  }
  const nameOf = (symbol: string) => names.get(symbol) ?? symbol;
  const renamed = <T extends { symbol: string }>(entry: T): T => ({ ...entry, symbol: nameOf(entry.symbol) });
  return {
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
