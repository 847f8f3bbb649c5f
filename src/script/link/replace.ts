/** Puts new definitions of functions in the place of old ones, among the objects that a program was linked from. */

import { didYouMean } from '../../support/suggest.js';
import type { Data, Definition } from '../ir/model.js';
import { checkAgreement, type Part } from './declarations.js';
import { linkError } from './errors.js';
import { sameSignature } from './reconcile.js';
import { contentsOf, isConstant, matchStatics } from './statics.js';

interface Replaced {
  readonly parts: Part[];
  /** The symbols of the constants that have changed, and so cannot stay where they are. */
  readonly moved: Set<string>;
}

/**
 * The new text may be one function, or the whole of an edited file. What it defines is matched by name with what is
 * there, statics too. A variable that is matched keeps its place, and so its value.
 */
export function replaceIn(kept: readonly Part[], fresh: readonly Part[]): Replaced {
  let parts = [...kept];
  const changed = new Set<string>();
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
        if (isConstant(definition) && contentsOf(definition) !== contentsOf(byName.get(symbol) as Data))
          changed.add(symbol);
      }
      return gone.length === 0
        ? old
        : { ...old, definitions: old.definitions.filter(({ symbol }) => !byName.has(symbol)) };
    });
    parts.push(renamed);
  }
  return { parts, moved: withHolders(changed, parts) };
}

/** A constant that points to one that moves has changed too. */
function withHolders(moved: Set<string>, parts: readonly Part[]): Set<string> {
  const holders = new Map<string, string[]>();
  for (const { symbol, relocations } of parts.flatMap(({ definitions }) => definitions.filter(isConstant))) {
    for (const { symbol: target } of relocations) {
      if (!holders.has(target)) holders.set(target, []);
      holders.get(target)?.push(symbol);
    }
  }
  for (const symbol of moved) for (const holder of holders.get(symbol) ?? []) moved.add(holder);
  return moved;
}

/** Text that replaces nothing most likely has a misspelt name. */
function checkPurpose(parts: readonly Part[], { definitions }: Part): void {
  const old = parts.flatMap((part) => part.definitions);
  const symbols = new Set(old.map(({ symbol }) => symbol));
  const first = definitions.find(({ kind }) => kind === 'function');
  if (!first || definitions.some(({ symbol, name }) => name !== '' && symbols.has(symbol))) return;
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
