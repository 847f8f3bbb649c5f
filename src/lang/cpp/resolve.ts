/**
 * Finds the symbol that a C++ declaration stands for. Mangling the declaration would not do: it does not say which ABI
 * tags, inline namespaces and default arguments the compiler saw. So it is compared with what the library exports.
 */
import { failure } from '../../support/errors.js';
import { parseDeclaration, parseName, parseType } from './declaration.js';
import { spell, spellName, spellType } from './print.js';
import { type Bindings, Expander, type Setting, statedArguments, type Typedefs } from './resolve/expand.js';
import { type Library, readLibrary } from './resolve/library.js';
import { Matcher, NEVER } from './resolve/match.js';
import { listed, miss, shortly } from './resolve/miss.js';
import type { Runtime } from './resolve/standard.js';
import { type Entry, isMsvc, variantOf } from './resolve/table.js';
import {
  type CppType,
  contains,
  type Declaration,
  decayed,
  type FunctionDeclaration,
  isUnstated,
  lastOf,
  type QualifiedName,
  type TemplateArgument,
  unqualified,
} from './syntax.js';

export type { Runtime, Typedefs };

interface ResolveOptions {
  /** The class or namespace that a declaration given as text stands in. */
  readonly within?: string | QualifiedName | undefined;
  readonly types?: Typedefs | undefined;
  /** The result, or a variable's type, for a declaration that has none. */
  readonly result?: string | CppType | undefined;
}

/**
 * The declaration has the library's names and types, with the parameter names and defaults that were written. Where the
 * symbol has no result type, that is the written one with its typedefs expanded, and may be an unqualified name.
 */
export interface Resolution extends Entry {
  /** Whose `std::string` it takes and returns. It means nothing for a declaration that has none. */
  readonly runtime: Runtime;
}

interface Match extends Entry {
  readonly cost: number;
  readonly matcher: Matcher;
}

const valueType = ({ kind, type }: Entry['declaration']): CppType => (kind === 'variable' ? type : type.result);

/** Itanium has a template's result as it was declared, so `typename T::type` names no type that can be compared. */
function isDependent(result: CppType, { name }: Declaration): boolean {
  const given = (lastOf(name).arguments ?? []).map(spellType);
  return contains(result, (part) => {
    if (part.kind !== 'named') return part.kind === 'value' ? !/^-?\d+$/.test(part.value) : isUnstated(part);
    const owner = part.name.slice(0, -1);
    return (
      owner.some((step) => step.arguments) || given.includes(spellName(owner)) || /_t$/.test(templateOf(part.name))
    );
  });
}

const templateOf = (name: QualifiedName): string => (lastOf(name).arguments ? lastOf(name).name : '');

function cheapest<T>(all: readonly T[], cost: (one: T) => number): T[] {
  const costs = all.map(cost);
  const least = costs.reduce((a, b) => Math.min(a, b), NEVER);
  return all.filter((_, index) => costs[index] === least && least < NEVER);
}

export class Resolver {
  readonly path: string;
  readonly #library: Library;

  constructor(path: string) {
    this.path = path;
    this.#library = readLibrary(path);
  }

  get abi(): Library['abi'] {
    return this.#library.abi;
  }

  get runtime(): Runtime {
    return this.#library.runtime;
  }

  /** How many symbols have been demangled so far. */
  get demangled(): number {
    return this.#library.table.demangled;
  }

  resolve(declaration: string | Declaration, options: ResolveOptions = {}): Resolution {
    const written = this.#written(declaration, options);
    const found = this.find(written, options);
    if (found !== undefined) return found;
    throw miss(this.path, this.#library, written, this.#wanted(written, options));
  }

  /** As `resolve`, but what is not exported gives `undefined`. */
  find(declaration: string | Declaration, options: ResolveOptions = {}): Resolution | undefined {
    const written = this.#written(declaration, options);
    const wanted = this.#wanted(written, options);
    const { table } = this.#library;
    const candidates = written.externC ? [] : table.entries(table.named(wanted));
    const match = this.#choose(written, wanted, candidates);
    if (match !== undefined) return this.#complete(written, match, options);
    // A global variable is not mangled, and a function may have been pasted out of an `extern "C"` block.
    const symbol = lastOf(wanted.name).name;
    const isOverloaded = candidates.some((entry) => spellName(entry.declaration.name) === symbol);
    const isPlain = written.externC || (spellName(wanted.name) === symbol && !isOverloaded);
    if (!isPlain || !table.has(symbol)) return undefined;
    if (written.kind === 'name' || isUnstated(valueType(written))) {
      throw failure('INVALID_TYPE', `${symbol} is a C symbol, which says nothing of its type. Declare it in full`);
    }
    return { symbol, declaration: this.expand(written, options), runtime: this.runtime };
  }

  /** A declaration with its types written out for this library, for what has no symbol, such as a pure virtual method. */
  expand<T extends Declaration>(declaration: T, options: ResolveOptions = {}): T {
    return this.#expander(options, { runtime: this.runtime }).declaration(declaration);
  }

  /** What the library exports of a class or namespace, without what is nested in it. */
  members(className: string | QualifiedName, options: ResolveOptions = {}): Entry[] {
    const { table } = this.#library;
    const name = this.#expander(options).scope(typeof className === 'string' ? parseName(className) : className);
    const all = table.entries(table.inside(lastOf(name).name));
    return cheapest(all, ({ declaration }) => {
      const scope = declaration.name.slice(0, -1);
      return new Matcher(scope, [], table.isInline).name(name, scope);
    }).filter((entry) => this.#variantCost(entry, all) === 0);
  }

  #expander({ types }: ResolveOptions, more: Partial<Setting> = {}): Expander {
    return new Expander({ system: this.#library.system, types, scope: [], ...more });
  }

  #written(declaration: string | Declaration, { within }: ResolveOptions): Declaration {
    return typeof declaration === 'object' && declaration?.name
      ? declaration
      : parseDeclaration(declaration as string, { within });
  }

  #wanted(written: Declaration, options: ResolveOptions, runtime?: Runtime, deduced?: Bindings): Declaration {
    const expander = this.#expander(options, { scope: written.name.slice(0, -1) });
    const stated = [...statedArguments(written)].map(([name, given]) => [name, expander.argument(given)] as const);
    const bindings = new Map([...(deduced ?? []), ...stated]);
    return this.#expander(options, { runtime, bindings, parameters: written.templateParameters }).declaration(written);
  }

  /** 0 for the constructor or destructor that a whole object takes: the one for a base, if there is no other. */
  #variantCost(entry: Entry, others: readonly Entry[]): number {
    const variant = variantOf(entry);
    if (variant === undefined || variant.endsWith('1')) return 0;
    if (!variant.endsWith('2')) return NEVER;
    const twin = (other: Entry): boolean =>
      other.symbol.length === entry.symbol.length &&
      spell(other.declaration) === spell(entry.declaration) &&
      variantOf(other)?.endsWith('1') === true;
    // With virtual bases, that one takes a hidden argument and leaves them alone.
    return others.some(twin) || this.#library.table.hasVirtualBases(entry.declaration.name.slice(0, -1)) ? NEVER : 0;
  }

  #choose(written: Declaration, wanted: Declaration, candidates: readonly Entry[]): Match | undefined {
    const matches = candidates.flatMap((entry): Match[] => {
      const scope = entry.declaration.name.slice(0, -1);
      const matcher = new Matcher(scope, wanted.templateParameters ?? [], this.#library.table.isInline);
      const cost = matcher.declaration(wanted, entry.declaration);
      return cost < NEVER ? [{ ...entry, cost, matcher }] : [];
    });
    const usable = matches.filter((match) => this.#variantCost(match, matches) === 0);
    // A bare name says nothing that could favour one overload.
    let best = cheapest(usable, ({ cost }) => (wanted.kind === 'name' ? 0 : cost));
    // A library with both of libstdc++'s ABIs keeps the old one for old programs.
    const meanings = new Set(best.map(({ declaration }) => spell(declaration).replace(/__cxx\d+::|_V2::/g, '')));
    if (wanted.kind !== 'name' || meanings.size === 1) {
      best = cheapest(best, ({ symbol }) => Number(!symbol.includes('cxx11')) + Number(!symbol.includes('3_V2')));
      best = cheapest(best, ({ declaration }) => declaration.name.length);
    }
    // Instances of a template may differ in their results alone.
    if (best.length > 1) best = cheapest(best, (match) => (this.#resultAgrees(wanted, match) ? 0 : 1));
    if (best.length < 2) return best[0];
    const advice = wanted.kind === 'name' ? 'Declare it with its parameters' : 'Name one in full';
    throw failure('SYMBOL_NOT_FOUND', `${shortly(written)} is ambiguous in ${this.path}. ${advice}:${listed(best)}`);
  }

  #resultAgrees(wanted: Declaration, { declaration, matcher, symbol }: Match): boolean {
    if (wanted.kind === 'name') return true;
    const [mine, its] = [valueType(wanted), valueType(declaration)];
    if (isUnstated(mine)) return true;
    // The tag shows that the type has a string or a list in it.
    if (isUnstated(its)) return !lastOf(declaration.name).tags?.includes('cxx11') || contains(mine, isNamed);
    if (!isMsvc(symbol) && isDependent(its, declaration)) return true;
    return matcher.type(unqualified(decayed(mine)), unqualified(decayed(its))) < NEVER;
  }

  /** `written`, with what it leaves out taken from the options. */
  #filled(written: Declaration, { declaration }: Entry, { result }: ResolveOptions): Entry['declaration'] {
    const given = typeof result === 'string' ? parseType(result) : result;
    const whole = written.kind === 'name' ? { ...declaration, name: written.name } : written;
    if (given === undefined || (written.kind !== 'name' && !isUnstated(valueType(written)))) return whole;
    return whole.kind === 'variable' ? { ...whole, type: given } : { ...whole, type: { ...whole.type, result: given } };
  }

  #complete(written: Declaration, match: Match, options: ResolveOptions): Resolution {
    const { symbol, declaration: actual } = match;
    const filled = this.#filled(written, match, options);
    if (!this.#resultAgrees(this.#wanted(filled, options), match)) {
      const its = isUnstated(valueType(actual))
        ? 'a type with std::string or std::list in it'
        : spellType(valueType(actual));
      const verb = actual.kind === 'variable' ? 'is' : 'returns';
      const mine = spellType(valueType(filled));
      throw failure('INVALID_TYPE', `In ${this.path}, ${spellName(actual.name)} ${verb} ${its}, not ${mine}`);
    }
    if (written.static && actual.access && !actual.static) {
      throw failure('INVALID_TYPE', `In ${this.path}, ${shortly(actual)} is not static`);
    }
    const runtime = this.#runtimeOf(symbol);
    const mine = this.#wanted(filled, options, runtime, match.matcher.bindings) as Entry['declaration'];
    const its = valueType(actual);
    const isUsable = !isUnstated(its) && (isMsvc(symbol) ? mine.type.kind !== 'array' : !isDependent(its, actual));
    const value = isUsable ? its : valueType(mine);
    if (isUnstated(value)) {
      const what = actual.kind === 'variable' ? 'type' : 'result type';
      throw failure('INVALID_TYPE', `The symbol of ${shortly(actual)} does not have its ${what}. Declare that too`);
    }
    const { templateParameters: _open, ...traits } = { ...mine, ...actual };
    if (actual.kind === 'variable')
      return { symbol, runtime, declaration: { ...traits, kind: 'variable', type: value } };
    const { type } = mine as FunctionDeclaration;
    const parameters = actual.type.parameters.map((parameter, index) => ({ ...type.parameters[index], ...parameter }));
    const whole = { ...type, ...actual.type, parameters, result: value };
    return { symbol, runtime, declaration: { ...traits, kind: actual.kind, type: whole } };
  }

  /** With libstdc++'s newer strings, a function that has one anywhere in its type has `cxx11` in its symbol. */
  #runtimeOf(symbol: string): Runtime {
    if (!this.runtime.startsWith('libstdc++')) return this.runtime;
    return symbol.includes('cxx11') ? 'libstdc++' : 'libstdc++-cow';
  }
}

const isNamed = (type: TemplateArgument): boolean => type.kind === 'named';
