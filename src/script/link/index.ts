import type { Declaration, Manifest } from '../format/manifest.js';
import type { Linked, ObjectFile, Procedure, Signature } from '../ir/model.js';
import type { Library } from '../library/archive.js';
import type { Part } from './declarations.js';
import { linkError } from './errors.js';
import { Linker } from './linker.js';
import { reconcileCalls } from './reconcile.js';
import { resolveSymbols } from './symbols.js';

export interface LinkOptions {
  readonly library: Library;
  /** Functions that come from the host even if the library has them. */
  readonly natives?: readonly string[] | undefined;
  /** Whether it will only be run from `main`, so that the optimiser may do as it likes with all the rest. */
  readonly isSealed?: boolean | undefined;
  /** What a live instance has, to be imported and not defined again. */
  readonly earlier?: Pick<Manifest, 'functions' | 'data' | 'declarations' | 'destructors'> | undefined;
  /** To be linked and exported if there is a definition, whether or not anything uses it. */
  readonly keep?: readonly string[] | undefined;
  /** Constructors that have run. */
  readonly constructed?: ReadonlySet<string> | undefined;
}

export interface Program extends Linked {
  /** Those of `definitions` that are the library's. */
  readonly fromLibrary: Set<string>;
  /** What `__finalize` calls, in order. */
  readonly destructors: readonly string[];
  /** Of what the units define. */
  readonly declarations: readonly Declaration[];
}

/** The host calls these, and counts on what they do. */
const RESERVED = ['__initialize', '__finalize', '__flush', '__start'];
const ALWAYS_EXPORTED = ['malloc', 'free', '__initialize', '__finalize', '__flush'];
const PROCEDURE: Signature = { parameters: [], result: undefined };

export function link(parts: readonly Part[], options: LinkOptions): Program {
  const { earlier, isSealed, keep = [], constructed } = options;
  const symbols = resolveSymbols(parts, earlier?.declarations ?? []);
  const own = [...symbols.definitions.values()]
    .filter(({ linkage }) => linkage !== 'internal')
    .map(({ symbol }) => symbol);
  const constructors = inOrder(parts.flatMap((part) => part.constructors)).filter(
    (symbol) => !constructed?.has(symbol),
  );
  const destructors = [
    ...inOrder(parts.flatMap((part) => part.destructors)).reverse(),
    ...(earlier?.destructors ?? []),
  ];
  for (const symbol of RESERVED) {
    const taken = symbols.definitions.get(symbol) ?? symbols.references.get(symbol);
    if (taken) throw linkError('REDEFINED', taken.site, `the name '${symbol}' is reserved`);
  }
  symbols.definitions.set('__initialize', callerOf('__initialize', constructors));
  symbols.definitions.set('__finalize', callerOf('__finalize', destructors));
  const linker = new Linker(symbols, options);
  const hasMain = linker.programHas('main') && symbols.declarations.get('main')?.kind !== 'data';
  const wanted = [...ALWAYS_EXPORTED, ...(hasMain ? ['__start'] : []), ...(isSealed ? [] : [...own, ...destructors])];
  for (const symbol of wanted) linker.use(symbol);
  for (const symbol of keep) linker.keep(symbol);
  const { definitions, imports, fromLibrary } = linker.finish();
  reconcileCalls(definitions, imports);
  const exports = new Set([...wanted, ...keep].filter((symbol) => definitions.has(symbol)));
  // Code that comes later may read and write any variable, so the optimiser must not draw conclusions about one.
  for (const data of isSealed ? [] : definitions.values())
    if (data.kind === 'data' && !data.isConstant) exports.add(data.symbol);
  const declarations = own.flatMap((symbol) => symbols.declarations.get(symbol) ?? []);
  return { definitions, imports, exports, fromLibrary, destructors, declarations };
}

function inOrder(list: ObjectFile['constructors']): string[] {
  return [...new Set(list.toSorted((a, b) => a.priority - b.priority).map(({ symbol }) => symbol))];
}

function callerOf(symbol: string, callees: readonly string[]): Procedure {
  const site = undefined;
  const instructions = callees.map((callee) => ({
    op: 'call' as const,
    callee: { op: 'symbol', type: 'i64', symbol: callee, offset: 0 } as const,
    signature: PROCEDURE,
    operands: [],
    register: undefined,
    site,
  }));
  const blocks: Procedure['blocks'] = [{ instructions, exit: { op: 'return', value: undefined, site } }];
  const named = { symbol, name: symbol, linkage: 'external', site } as const;
  return { kind: 'function', ...named, signature: PROCEDURE, registers: [], slots: [], blocks, inline: 'allowed' };
}
