/** Chooses the definition that each of a program's symbols stands for. */

import type { Declaration } from '../format/manifest.js';
import type { Definition, Reference } from '../ir/model.js';
import { checkAgreement, type Part } from './declarations.js';
import { linkError, placeText } from './errors.js';

export interface Symbols {
  readonly definitions: Map<string, Definition>;
  /** What some unit uses without defining it. It is weak only if it is so in all of them. */
  readonly references: Map<string, Reference>;
  /** The definition's, or else the first that says enough. */
  readonly declarations: Map<string, Declaration>;
}

/** `earlier` is what a live instance defines already. */
export function resolveSymbols(parts: readonly Part[], earlier: readonly Declaration[]): Symbols {
  const definitions = new Map<string, Definition>();
  const declarations = new Map(earlier.map((declaration) => [declaration.symbol, declaration]));
  const existing = new Map(declarations);
  for (const part of parts) {
    for (const definition of part.definitions) {
      const { symbol } = definition;
      const old = existing.get(symbol);
      if (old && definition.linkage === 'external') throw definedTwice(definition, old.place, true);
      if (old || !prevails(definition, definitions.get(symbol))) continue;
      definitions.set(symbol, definition);
      const declaration = part.declarations.get(symbol);
      if (declaration) declarations.set(symbol, declaration);
    }
  }
  const references = new Map<string, Reference>();
  for (const part of parts) {
    for (const [symbol, declaration] of part.declarations) {
      const known = declarations.get(symbol);
      checkAgreement(declaration, known);
      if (!known?.shape && !definitions.has(symbol) && !existing.has(symbol)) declarations.set(symbol, declaration);
    }
    for (const reference of part.references) {
      const { symbol } = reference;
      const known = references.get(symbol);
      const isBest = !known || declarations.get(symbol) === part.declarations.get(symbol);
      references.set(symbol, { ...(isBest ? reference : known), isWeak: reference.isWeak && (known?.isWeak ?? true) });
    }
  }
  return { definitions, references, declarations };
}

function prevails(definition: Definition, other: Definition | undefined): boolean {
  if (!other) return true;
  if (other.linkage !== 'weak' && definition.linkage !== 'weak')
    throw definedTwice(definition, placeText(other.site), false);
  if (other.linkage !== definition.linkage) return other.linkage === 'weak';
  return definition.kind === 'data' && other.kind === 'data' && definition.size > other.size;
}

function definedTwice({ name, site, kind }: Definition, first: string, isLive: boolean): Error {
  const cure = kind === 'data' ? "make it 'extern' here, and define it in one" : "make it 'static'";
  let hint = '';
  if (isLive && kind === 'function') hint = '. To change a function of a live instance, replace it';
  else if (!isLive && placeText(site) === first) hint = `. Several files include this, so ${cure}`;
  return linkError('REDEFINED', site, `'${name}' is defined more than once${hint}`, [
    [first, 'the first definition is here'],
  ]);
}
