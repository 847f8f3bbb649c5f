import type { Data, Definition } from '../ir/model.js';
import type { Part } from './declarations.js';
import { linkError } from './errors.js';
import { rename } from './rewrite.js';

/** What the front end calls text that has no name. */
const UNNAMED = '<text>';

export function isConstant(definition: Definition): definition is Data {
  return definition.kind === 'data' && definition.isConstant;
}

export function contentsOf({ size, align, pieces, relocations }: Data): string {
  return JSON.stringify([
    size,
    align,
    relocations,
    pieces.map(({ at, bytes }) => [at, Buffer.from(bytes).toString('latin1')]),
  ]);
}

function isLiteral(definition: Definition): definition is Data {
  return isConstant(definition) && definition.name === '' && definition.relocations.length === 0;
}

/** The function that a static local is in. */
function ownerOf(definition: Definition): string {
  return definition.kind === 'data' ? (definition.site?.within ?? '') : '';
}

/** A part's statics by `function.name.count`, where the count tells apart those of one function that share a name. A literal goes by its contents. */
function staticsOf(part: Part): Map<string, Definition> {
  const statics = new Map<string, Definition>();
  const counts = new Map<string, number>();
  for (const definition of part.definitions) {
    if (definition.linkage !== 'internal' || (definition.name === '' && !isLiteral(definition))) continue;
    const key = isLiteral(definition) ? contentsOf(definition) : `${ownerOf(definition)}.${definition.name}`;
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
export function matchStatics(parts: readonly Part[], part: Part): Part {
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
    if (found.length > 1 && found[0]?.name !== '' && site?.file === part.file) throw ambiguous(site, found);
    if (found.length !== 1) return;
    names.set(symbol, (found[0] as Definition).symbol);
    if (found[0]?.name !== '') homes.add(owners[0]?.home as string);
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
