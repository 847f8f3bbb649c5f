/** The linker: joins units, and takes from the C library what they use. */
import { failure } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Declaration, Manifest } from '../format/manifest.js';
import type { Definition, Linked, ObjectFile, Procedure, Reference, Signature } from '../ir/model.js';
import type { Library, Member } from '../library/archive.js';
import type { Part } from './declarations.js';
import { linkError } from './errors.js';
import { nearSignature, reconcileCalls, sameSignature } from './reconcile.js';
import { rename, symbolsIn } from './rewrite.js';
import { resolveSymbols, type Symbols } from './symbols.js';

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

/**
 * A program that defines one of these replaces it for the library too. Otherwise the library keeps to its own, as a
 * shared one does, so a program's `read` or `index` does it no harm.
 */
const INTERPOSED = new Set([
  'malloc',
  'calloc',
  'realloc',
  'free',
  'aligned_alloc',
  'posix_memalign',
  'malloc_usable_size',
]);

const ALWAYS_EXPORTED = ['malloc', 'free', '__initialize', '__finalize', '__flush'];
const PROCEDURE: Signature = { parameters: [], result: undefined };

/** The symbol of the library's definition where the program has taken its name. */
export const SHADOWED = '@libc';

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
  for (const made of [callerOf('__initialize', constructors), callerOf('__finalize', destructors)]) {
    const taken = symbols.definitions.get(made.symbol);
    if (taken) throw linkError('REDEFINED', taken.site, `the name '${made.symbol}' is reserved`);
    symbols.definitions.set(made.symbol, made);
  }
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

/** Follows uses from symbol to symbol. */
class Linker {
  private readonly symbols: Symbols;
  private readonly library: Library;
  private readonly natives: ReadonlySet<string>;
  /** The program's own symbols in a live instance. */
  private readonly earlier = new Map<string, Reference>();

  private readonly definitions = new Map<string, Definition>();
  private readonly imports = new Map<string, Reference>();
  private readonly fromLibrary = new Set<string>();
  private readonly seen = new Set<string>();
  private readonly pending: string[] = [];
  private readonly libraryReferences = new Map<string, Reference>();
  /** The library's weak references wait until something else is taken from the unit that defines their symbol. */
  private readonly waiting = new Map<number, string[]>();
  private readonly unitsUsed = new Set<number>();
  /** The definitions that may use a symbol that nothing defines. */
  private readonly withWeakUses: string[] = [];

  constructor(symbols: Symbols, { library, natives, earlier }: LinkOptions) {
    this.symbols = symbols;
    this.library = library;
    this.natives = new Set(natives);
    for (const entry of [...(earlier?.functions ?? []), ...(earlier?.data ?? [])]) {
      const { symbol } = entry;
      const signature = 'signature' in entry ? entry.signature : undefined;
      if (entry.origin !== 'library') this.earlier.set(symbol, { symbol, signature, isWeak: false, site: undefined });
    }
  }

  programHas(symbol: string): boolean {
    return this.symbols.definitions.has(symbol) || this.earlier.has(symbol);
  }

  use(symbol: string): void {
    if (!this.seen.has(symbol)) this.pending.push(symbol);
    this.seen.add(symbol);
  }

  keep(symbol: string): void {
    if (this.symbols.definitions.has(symbol) || this.memberFor(symbol)) this.use(symbol);
  }

  finish(): Pick<Program, 'definitions' | 'imports' | 'fromLibrary'> {
    const { definitions, imports, fromLibrary } = this;
    for (const symbol of this.pending) this.resolve(symbol);
    const orNull = (symbol: string) => (definitions.has(symbol) || imports.has(symbol) ? symbol : undefined);
    for (const symbol of this.withWeakUses)
      definitions.set(symbol, rename(definitions.get(symbol) as Definition, orNull));
    return { definitions, imports, fromLibrary };
  }

  private resolve(symbol: string): void {
    const own = this.symbols.definitions.get(symbol);
    const member = own ? undefined : this.memberFor(symbol);
    if (own) this.takeOwn(own);
    else if (member) this.takeMember(symbol, member);
    else this.leaveOpen(symbol);
  }

  private takeOwn(definition: Definition): void {
    this.checkInterposed(definition);
    this.definitions.set(definition.symbol, definition);
    const uses = [...symbolsIn(definition)];
    for (const symbol of uses) this.use(symbol);
    if (uses.some((symbol) => this.symbols.references.get(symbol)?.isWeak)) this.withWeakUses.push(definition.symbol);
  }

  private checkInterposed(definition: Definition): void {
    const original = INTERPOSED.has(definition.symbol) ? this.library.member(definition.symbol)?.definition : undefined;
    if (original?.kind !== 'function') return;
    if (definition.kind === 'function' && sameSignature(definition.signature, original.signature)) return;
    const message = `'${definition.name}' replaces the C library's, so it must have the type that <stdlib.h> gives it`;
    throw linkError('REDEFINED', definition.site, message);
  }

  private memberFor(symbol: string): Member | undefined {
    if (symbol.endsWith(SHADOWED)) return this.library.member(symbol.slice(0, -SHADOWED.length));
    return this.isTaken(symbol) ? undefined : this.library.member(symbol);
  }

  /** Whether the program means something of its own by the name, as it does by `void log(const char *)`. */
  private isTaken(symbol: string): boolean {
    if (this.programHas(symbol)) return true;
    const reference = this.symbols.references.get(symbol);
    const original = reference && this.library.member(symbol)?.definition;
    if (!original || INTERPOSED.has(symbol)) return false;
    if (original.kind === 'data' || !reference.signature) return (original.kind === 'data') !== !reference.signature;
    if (this.natives.has(symbol)) return true;
    return (
      Boolean(this.symbols.declarations.get(symbol)?.shape) && !nearSignature(reference.signature, original.signature)
    );
  }

  /** What the library means by a symbol. */
  private readonly inLibrary = (symbol: string): string =>
    this.library.unitOf(symbol) !== undefined && !INTERPOSED.has(symbol) && this.isTaken(symbol)
      ? symbol + SHADOWED
      : symbol;

  private takeMember(symbol: string, { definition, uses, references }: Member): void {
    const isRenamed = symbol !== definition.symbol || uses.some((used) => this.inLibrary(used) !== used);
    this.definitions.set(symbol, isRenamed ? rename(definition, this.inLibrary) : definition);
    this.fromLibrary.add(symbol);
    const weak = new Set<string>();
    for (const reference of references) {
      if (reference.isWeak) weak.add(reference.symbol);
      else this.libraryReferences.set(reference.symbol, reference);
    }
    for (const used of uses) weak.has(used) ? this.useWeakly(used) : this.use(this.inLibrary(used));
    if (weak.size > 0) this.withWeakUses.push(symbol);
    const unit = this.library.unitOf(definition.symbol) as number;
    this.unitsUsed.add(unit);
    for (const waiter of this.waiting.get(unit)?.splice(0) ?? []) this.use(waiter);
  }

  private useWeakly(symbol: string): void {
    const unit = this.library.unitOf(symbol);
    if (unit === undefined ? this.programHas(symbol) : this.unitsUsed.has(unit)) this.use(this.inLibrary(symbol));
    else if (unit !== undefined) this.waiting.set(unit, [...(this.waiting.get(unit) ?? []), this.inLibrary(symbol)]);
  }

  private leaveOpen(symbol: string): void {
    const reference =
      this.earlier.get(symbol) ?? this.libraryReferences.get(symbol) ?? this.symbols.references.get(symbol);
    if (!reference) throw failure('SYMBOL_NOT_FOUND', `the C library lacks '${symbol}'`);
    if (reference.isWeak && !this.natives.has(symbol)) return;
    if (!reference.signature && !this.earlier.has(symbol)) throw this.undefinedVariable(reference);
    this.imports.set(symbol, { ...reference, isWeak: false });
  }

  private undefinedVariable({ symbol, site }: Reference): Error {
    const data = [...this.symbols.definitions.values()].filter(({ kind }) => kind === 'data');
    const hidden = data.find(({ name, linkage }) => name === symbol && linkage === 'internal');
    const names = data.filter(({ linkage }) => linkage !== 'internal').map(({ name }) => name);
    const message = `the variable '${symbol}' is declared, but no file defines it`;
    const hint = hidden ? '' : didYouMean(symbol, names);
    return linkError(
      'SYMBOL_NOT_FOUND',
      site,
      hint ? `${message}.${hint}` : message,
      hidden && [[hidden.site, 'this one is static']],
    );
  }
}
