/** Follows uses from symbol to symbol, and finds each in the program, in the library or outside. */
import { failure } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Definition, Reference } from '../ir/model.js';
import { isHostSymbol, type Library, type Member } from '../library/archive.js';
import { linkError } from './errors.js';
import type { LinkOptions, Program } from './index.js';
import { nearSignature, sameSignature } from './reconcile.js';
import { rename, symbolsIn } from './rewrite.js';
import type { Symbols } from './symbols.js';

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

/** The symbol of the library's definition where the program has taken its name. */
export const SHADOWED = '@libc';

export class Linker {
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
    if (!original) return false;
    if (INTERPOSED.has(symbol)) {
      if (!reference.signature) throw this.undefinedVariable(reference);
      return false;
    }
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

  private takeMember(symbol: string, { definition, uses, weakUses }: Member): void {
    const isRenamed = symbol !== definition.symbol || uses.some((used) => this.inLibrary(used) !== used);
    this.definitions.set(symbol, isRenamed ? rename(definition, this.inLibrary) : definition);
    this.fromLibrary.add(symbol);
    for (const used of uses) weakUses.includes(used) ? this.useWeakly(used) : this.use(this.inLibrary(used));
    if (weakUses.length > 0) this.withWeakUses.push(symbol);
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
    const signature = this.library.hostSignature(symbol);
    const given = signature && { symbol, signature, isWeak: false, site: undefined };
    const reference = this.earlier.get(symbol) ?? given ?? this.symbols.references.get(symbol);
    if (!reference)
      throw failure('SYMBOL_NOT_FOUND', `the C library needs '${symbol}', which the program does not define`);
    if (!given && isHostSymbol(symbol))
      throw linkError('SYMBOL_NOT_FOUND', reference.site, `the name '${symbol}' is reserved, and nothing has it`);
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
