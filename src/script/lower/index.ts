/** Lowering: a unit's typed trees become the intermediate form. It starts from what other files can see. */
import { qualifiersOf } from '../../c/basic-types.js';
import { errorAt } from '../../c/diagnostics.js';
import type { Unit } from '../../c/parse/index.js';
import type { Routine, Variable } from '../../c/symbols.js';
import { siteOf, type Token } from '../../c/token.js';
import type { Initializer, StringLiteral } from '../../c/tree.js';
import { CONST, type Type, VOLATILE } from '../../c/types.js';
import type { UnitNotes } from '../debug/notes.js';
import type { Data, Definition, ObjectFile, Reference } from '../ir/model.js';
import { MOST_MEMORY } from '../machine.js';
import { contentsOf } from './data.js';
import type { MakeHooks } from './hooks.js';
import { alignmentOf } from './locals.js';
import { lowerAlias, lowerFunction } from './procedures.js';
import { alignment, signatureOf, size } from './shapes.js';
import { bytesOf, type Entry, Symbols, siteAt } from './symbols.js';

export { signatureOf };

/** The checks that need C's types. */
export interface Checker {
  readonly makeHooks: MakeHooks;
  /** A function to run before all others, given those that the unit defines. */
  starter(symbols: Symbols, definitions: readonly Definition[]): Definition | undefined;
}

interface LowerOptions {
  /** Keeps the unit's private symbols apart from those of others. */
  readonly id: string | number;
  /** Whether to lower the main file's static functions even if nothing there uses them. */
  readonly keepsStatics?: boolean;
  /** To lower only this and what it needs, for running while the unit is read. It is the first definition. */
  readonly macro?: Routine;
  readonly checker?: Checker | undefined;
  /** For a debug build. */
  readonly notes?: UnitNotes | undefined;
}

export function lower(unit: Pick<Unit, 'declared'>, options: LowerOptions): ObjectFile {
  const { id, macro, checker, keepsStatics, notes } = options;
  const entities = unit.declared.filter((own) => 'linkage' in own);
  const byName = new Map(entities.map((entity) => [entity.label ?? entity.name.text, entity]));
  const symbols = new Symbols(`${id}`, (name) => byName.get(name));
  symbols.makeHooks = checker?.makeHooks;
  notes?.attach(symbols);
  const root = (entity: Variable | Routine) => {
    const entry = symbols.own(entity);
    symbols.need(entry, entity.name, '');
    return entry.symbol;
  };
  if (macro) root(macro);
  const own = macro ? [] : entities.filter((entity) => !isCompileTime(entity));
  for (const entity of own) if (isExported(entity) || (keepsStatics && isInMainFile(entity))) root(entity);
  for (const entity of notes === undefined ? [] : own) if (isWorthDebugging(entity)) root(entity);
  const hooks = (kind: 'constructorPriority' | 'destructorPriority') =>
    own.flatMap((entity) => {
      const priority = entity.kind === 'function' && entity.definition !== undefined ? entity[kind] : undefined;
      return priority === undefined ? [] : [{ symbol: root(entity), priority }];
    });
  const [constructors, destructors] = [hooks('constructorPriority'), hooks('destructorPriority')];

  const definitions: Definition[] = [];
  const references = new Map<string, Reference>();
  const undefinedEntries: Entry[] = [];
  const defineNeeded = () => {
    for (let i = definitions.length + undefinedEntries.length; i < symbols.needed.length; i++) {
      const entry = symbols.needed[i] as Entry;
      if (!macro) refuseCompileTime(entry);
      const definition = define(symbols, entry);
      if (definition === undefined) undefinedEntries.push(entry);
      else definitions.push(definition);
    }
  };
  defineNeeded();
  const starter = checker?.starter(symbols, definitions);
  if (starter !== undefined) {
    defineNeeded();
    definitions.push(starter);
    constructors.push({ symbol: starter.symbol, priority: -1 });
  }
  // `__builtin_memcpy` and `memcpy` are two entities with one symbol.
  for (const entry of undefinedEntries.reverse()) references.set(entry.symbol, referenceTo(entry));
  for (const { symbol } of definitions) references.delete(symbol);
  return { definitions, references: [...references.values()].reverse(), constructors, destructors };
}

function isCompileTime(entity: Variable | Routine): boolean {
  return entity.kind === 'function' && entity.isCompileTime === true;
}

function refuseCompileTime({ origin, firstUse }: Entry): void {
  if (origin.kind !== 'function' || !origin.isCompileTime) return;
  const message = `'${origin.name.text}' exists only while compiling, and this code is part of the program`;
  throw errorAt(firstUse?.token ?? origin.name, message);
}

function isInMainFile(entity: Variable | Routine): boolean {
  const body = entity.kind === 'function' ? entity.definition?.body : undefined;
  return body !== undefined && siteOf(body.token).source.inclusion === undefined;
}

/** A debugger can read or call what is static, even if the program does not. */
function isWorthDebugging(entity: Variable | Routine): boolean {
  if (entity.kind === 'function') return isInMainFile(entity) && !entity.inline;
  return entity.defined && entity.alias === undefined && siteOf(entity.name).source.origin === 'user';
}

function isExported(entity: Variable | Routine): boolean {
  if (entity.linkage !== 'external') return false;
  if (entity.kind === 'variable') return entity.defined && entity.alias === undefined;
  return entity.alias !== undefined || (entity.definition !== undefined && !entity.inlineOnly);
}

function referenceTo({ symbol, origin, signature, firstUse }: Entry): Reference {
  const { token, within } = firstUse as NonNullable<Entry['firstUse']>;
  const isEntity = origin.kind === 'function' || origin.kind === 'variable';
  if (isEntity && origin.linkage === 'internal') {
    throw errorAt(token, `'${origin.name.text}' is static, and is used but never defined`);
  }
  const isDeclared = origin.kind === 'function' && (origin.type.prototyped || signature === undefined);
  return {
    symbol,
    signature: isDeclared ? signatureOf(origin.type) : signature,
    isWeak: isEntity && origin.weak === true,
    site: siteAt(token, within),
  };
}

function define(symbols: Symbols, entry: Entry): Definition | undefined {
  const { symbol, origin } = entry;
  switch (origin.kind) {
    case 'function':
      return defineFunction(symbols, symbol, origin);
    case 'variable':
      return defineVariable(symbols, entry, origin);
    case 'string':
      return defineString(symbol, origin.literal);
    case 'object': {
      const { type, initializer } = origin;
      const site = siteAt(initializer.token, '');
      const object = objectOf(symbols, initializer.token, type, initializer, '');
      return { kind: 'data', symbol, name: '', linkage: 'internal', site, align: alignment(type), ...object };
    }
    case 'helper':
      return undefined;
  }
}

function linkageOf(entity: Variable | Routine, givesWay: boolean): Definition['linkage'] {
  return entity.linkage !== 'external' ? 'internal' : givesWay || entity.weak ? 'weak' : 'external';
}

function defineFunction(symbols: Symbols, symbol: string, routine: Routine): Definition | undefined {
  const { definition, alias } = routine;
  if (definition === undefined && alias === undefined) return undefined;
  const name = routine.name.text;
  const code = definition === undefined ? lowerAlias(symbols, routine) : lowerFunction(symbols, routine);
  const site = siteAt(routine.starts.length > 1 ? (definition?.body.token ?? routine.name) : routine.name, name);
  return { kind: 'function', symbol, name, linkage: linkageOf(routine, routine.inlineOnly === true), site, ...code };
}

function defineVariable(symbols: Symbols, { symbol, within }: Entry, variable: Variable): Data | undefined {
  const { name, type, initializer } = variable;
  if (variable.alias !== undefined)
    throw errorAt(name, 'A script cannot have a weak alias of a variable', 'UNSUPPORTED');
  if (!variable.defined) return undefined;
  return {
    kind: 'data',
    symbol,
    name: name.text,
    linkage: linkageOf(variable, initializer === undefined),
    site: siteAt(variable.starts.length > 1 ? (initializer?.token ?? name) : name, within),
    align: alignmentOf(variable),
    ...objectOf(symbols, name, type, initializer, within),
  };
}

function objectOf(
  symbols: Symbols,
  token: Token,
  type: Type,
  initializer: Initializer | undefined,
  within: string,
): Pick<Data, 'size' | 'pieces' | 'relocations' | 'isConstant'> {
  const bytes = Math.max(size(type), initializer?.extent ?? 0);
  if (bytes >= MOST_MEMORY) {
    throw errorAt(token, `This takes ${bytes} bytes, and a script has ${MOST_MEMORY} at most`, 'LIMIT');
  }
  const contents = initializer ? contentsOf(symbols, initializer, bytes, within) : { pieces: [], relocations: [] };
  return { size: bytes, ...contents, isConstant: (qualifiersOf(type) & (CONST | VOLATILE)) === CONST };
}

function defineString(symbol: string, literal: StringLiteral): Data {
  const bytes = new Uint8Array(bytesOf(literal));
  const align = literal.element.size;
  return {
    kind: 'data',
    symbol,
    name: '',
    linkage: 'internal',
    site: undefined,
    size: bytes.length + align,
    align,
    pieces: bytes.length === 0 ? [] : [{ at: 0, bytes }],
    relocations: [],
    isConstant: true,
  };
}
