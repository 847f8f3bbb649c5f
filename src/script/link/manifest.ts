/** Writes down what linking and placement decided. */
import type { Emitted } from '../emit/model.js';
import type { DataEntry, FunctionEntry, Manifest } from '../format/manifest.js';
import type { Definition, Linked } from '../ir/model.js';
import { placeText } from './errors.js';
import type { Program } from './index.js';
import type { Layout } from './placement.js';

type Listed = Omit<Manifest, 'library' | 'units' | 'checks' | 'interface'>;

/** `optimized` is what is left of the program. The entries of `earlier` stay unless there are new ones. */
export function listSymbols(
  program: Program,
  optimized: Linked,
  layout: Layout,
  emitted: Emitted,
  earlier?: Manifest,
): Listed {
  const functions: FunctionEntry[] = [];
  const data: DataEntry[] = [];
  for (const definition of optimized.definitions.values()) {
    const { symbol, name } = definition;
    const origin = originOf(definition, program);
    if (definition.kind === 'function') {
      if (program.exports.has(symbol)) functions.push({ symbol, name, origin, signature: definition.signature });
    } else if (name !== '' || !definition.isConstant) {
      data.push({ symbol, name, origin, address: layout.pointers.get(symbol) as number, size: definition.size });
    }
  }
  const imports = emitted.imports.map((entry) => {
    return { ...entry, place: entry.module === 'natives' ? placeText(program.imports.get(entry.symbol)?.site) : '' };
  });
  return {
    dataEnd: layout.dataEnd,
    tableSize: Math.max(layout.tableSize, earlier?.tableSize ?? 0),
    functions: merge(earlier?.functions, functions),
    data: merge(earlier?.data, data),
    slots: [...new Map([...(earlier?.slots ?? []), ...layout.slots])],
    imports,
    destructors: program.destructors,
    declarations: merge(earlier?.declarations, program.declarations),
    lines: emitted.lines,
    fuel: emitted.fuel,
    eager: emitted.eager,
  };
}

function originOf({ symbol, linkage, site }: Definition, { fromLibrary }: Program): FunctionEntry['origin'] {
  if (linkage === 'internal') return fromLibrary.has(symbol) ? 'library' : 'static';
  // What has no site is the linker's own.
  return fromLibrary.has(symbol) || !site ? 'library' : 'program';
}

function merge<T extends { readonly symbol: string }>(
  earlier: readonly T[] | undefined,
  later: readonly T[],
): readonly T[] {
  return earlier ? [...new Map([...earlier, ...later].map((entry) => [entry.symbol, entry])).values()] : later;
}
