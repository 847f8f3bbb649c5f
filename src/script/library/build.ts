/** Compiles the C library with our own compiler. Only the build runs this. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeAt } from '../../c/diagnostics.js';
import { parse } from '../../c/parse/index.js';
import { preprocess } from '../../c/preprocess/index.js';
import { LIBRARY } from '../../c/preprocess/search.js';
import { failure } from '../../support/errors.js';
import type { Definition, ObjectFile, Signature } from '../ir/model.js';
import { verifyProcedure } from '../ir/verify.js';
import { reconcileCalls } from '../link/reconcile.js';
import { symbolsIn } from '../link/rewrite.js';
import { lower, signatureOf } from '../lower/index.js';
import { SCRIPT_TARGET as target } from '../machine.js';
import { optimize } from '../optimize/index.js';
import { isHostSymbol, type Member, writeArchive } from './archive.js';

const FROM_THE_PROGRAM = ['main', '__finalize'];

/** By their paths from the folder, with `/`, in an order that is the same on every host. */
function filesIn(folder: string): Map<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => name.replaceAll('\\', '/'));
  const sources = names.filter((name) => /\.\w+$/.test(name)).sort();
  return new Map(sources.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

export function buildLibrary(root: string, warn: (text: string) => void): Uint8Array {
  const headers = filesIn(join(root, 'include'));
  const sources = filesIn(join(root, 'src'));
  // A trace then says `<libc>/src/stdio.c`, wherever this was built.
  const libraryHeader = (name: string) => (name.startsWith('src/') ? sources.get(name.slice(4)) : headers.get(name));
  const options = {
    target,
    systemPaths: [],
    includePaths: [`${LIBRARY}/src`],
    libraryHeader,
    readFile: () => undefined,
  };
  const host: Record<string, Signature> = {};
  const objects = [...sources.keys()]
    .filter((name) => name.endsWith('.c'))
    .map((name, index) => {
      const preprocessed = preprocess([{ path: `${LIBRARY}/src/${name}` }], options);
      const unit = parse(preprocessed.tokens, { target });
      for (const { at, message } of [...preprocessed.warnings, ...unit.warnings]) warn(describeAt(at, message));
      for (const entity of unit.declared) {
        if ('linkage' in entity && entity.kind === 'function' && isHostSymbol(entity.name.text))
          host[entity.name.text] = signatureOf(entity.type);
      }
      return lower(unit, { id: `c${index}` });
    });
  const chosen = choose(objects);
  for (const { symbol, isWeak, site } of objects.flatMap(({ references }) => references)) {
    if (isWeak || chosen.has(symbol) || symbol in host || FROM_THE_PROGRAM.includes(symbol)) continue;
    throw failure('SYMBOL_NOT_FOUND', `${site?.file}:${site?.line}: nothing defines '${symbol}'`);
  }
  const units = objects.map((object) => membersOf(object, chosen));
  return writeArchive(headers, units, host);
}

/** The definition that stands for each symbol. */
function choose(objects: readonly ObjectFile[]): Map<string, Definition> {
  const chosen = new Map<string, Definition>();
  for (const { definitions, constructors, destructors } of objects) {
    const special = constructors[0] ?? destructors[0];
    if (special)
      throw failure('UNSUPPORTED', `${special.symbol}: the C library cannot have constructors or destructors`);
    for (const definition of definitions) {
      const other = chosen.get(definition.symbol);
      if (other?.linkage === 'external' && definition.linkage === 'external') {
        throw failure('REDEFINED', `${definition.symbol} is in both ${other.site?.file} and ${definition.site?.file}`);
      }
      if (!other || definition.linkage === 'external') chosen.set(definition.symbol, definition);
    }
  }
  return chosen;
}

/** Each unit is optimised by itself, so that a program may override what another unit defines. */
function membersOf(object: ObjectFile, chosen: ReadonlyMap<string, Definition>): Member[] {
  const own = object.definitions.filter((definition) => chosen.get(definition.symbol) === definition);
  const imports = new Map(object.references.map((reference) => [reference.symbol, reference]));
  for (const definition of object.definitions) {
    const { symbol } = definition;
    const signature = definition.kind === 'function' ? definition.signature : undefined;
    if (chosen.get(symbol) !== definition) imports.set(symbol, { symbol, signature, isWeak: false, site: undefined });
  }
  const definitions = new Map(own.map((definition) => [definition.symbol, definition]));
  reconcileCalls(definitions, imports);
  const exports = new Set(own.filter(({ linkage }) => linkage !== 'internal').map(({ symbol }) => symbol));
  return [...optimize({ definitions, imports, exports }, 2).definitions.values()].map((definition) => {
    if (definition.kind === 'function') verifyProcedure(definition);
    const uses = [...symbolsIn(definition)];
    return { definition, uses, weakUses: uses.filter((symbol) => imports.get(symbol)?.isWeak) };
  });
}
