/** Puts modules into an instance, and keeps track of what they define. */
import { toType } from '../../signature/registry.js';
import { abridge, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { isCompatible } from '../../types/compatible.js';
import { isType } from '../../types/construct.js';
import type { Compiled, Room } from '../compile.js';
import { damaged } from '../format/index.js';
import type { DataEntry, FunctionEntry } from '../format/manifest.js';
import { bindCode, type RawFunction, ScriptCode, type ScriptFunction } from '../interface/calls.js';
import { scriptCodeOf } from '../interface/code.js';
import type { Description } from '../interface/description.js';
import type { Directory, Entry, Kind } from '../interface/directory.js';
import { signatureFor, signatureKey } from '../interface/operands.js';
import type { ScriptPointer } from '../interface/pointer.js';
import { Space } from '../interface/space.js';
import type { System } from '../system/options.js';
import { callableType, Linkage } from './linkage.js';
import type { Machine } from './machine.js';
import type { Executable } from './modules.js';

/** A module, with the names of the instance as they are once it is in. */
export interface Loadable {
  readonly compiled: Compiled<Description>;
  readonly executable: Executable;
  readonly directory: Directory;
}

interface Symbols {
  readonly functions: ReadonlyMap<string, FunctionEntry>;
  readonly data: ReadonlyMap<string, DataEntry>;
  readonly slots: ReadonlyMap<string, number>;
}

const bySymbol = <T extends { symbol: string }>(list: readonly T[]) => new Map(list.map((it) => [it.symbol, it]));

export class Loader {
  readonly space: Space;
  readonly linkage: Linkage;
  readonly room: Room;
  latest: Loadable;
  readonly #machine: Machine;
  readonly #system: System;
  readonly #mayMiss: boolean;
  /** A line table lasts as long as something holds it, and the code of any of these may yet run. */
  readonly #executables: Executable[] = [];
  readonly #functions = new Map<string, ScriptFunction>();
  #symbols: Symbols | undefined;

  constructor(first: Loadable, machine: Machine, system: System, mayMiss: boolean) {
    this.latest = first;
    this.#machine = machine;
    this.#system = system;
    this.#mayMiss = mayMiss;
    this.space = new Space(machine, (given) => (isType(given) ? given : toType(given, this.latest.directory.registry)));
    this.linkage = new Linkage(this.space);
    this.room = { memory: (size) => machine.memory.takeForData(size), table: (count) => machine.table.extend(count) };
  }

  load(loadable: Loadable): void {
    const machine = this.#machine;
    machine.adopt(this.#instantiate(loadable));
    this.#executables.push(loadable.executable);
    for (const [path, text] of loadable.compiled.manifest.checks?.sources ?? []) machine.sources.set(path, text);
    machine.objects?.adopt(loadable.compiled.manifest.checks?.objects);
    machine.data = loadable.compiled.manifest.data;
    this.latest = loadable;
    this.#symbols = undefined;
    for (const name of this.#functions.keys()) this.#follow(name);
    this.linkage.fill((name) => this.find(name));
    machine.invoke('__initialize');
  }

  #instantiate({ compiled, executable, directory }: Loadable): WebAssembly.Instance {
    const machine = this.#machine;
    const { imports, functions } = compiled.manifest;
    const from = (module: string) => imports.filter((entry) => entry.module === module);
    const natives = this.linkage.importsFor(from('natives'), directory.entries('native'), this.#mayMiss);
    const earlier = Object.fromEntries(from('earlier').map(({ name, symbol }) => [name, machine.exports.get(symbol)]));
    const math = Object.fromEntries(from('math').map(({ name }) => [name, ownIn(Math, name)]));
    const system = Object.fromEntries(from('system').map(({ name }) => [name, ownIn(this.#system.imports, name)]));
    // What a module can import is exactly these, and nothing that objects inherit.
    const modules = { machine: machine.imports, system, math, natives, earlier };
    const offered = bare(Object.fromEntries(Object.entries(modules).map(([name, module]) => [name, bare(module)])));
    for (const { module, name, symbol } of imports) {
      if (typeof offered[module]?.[name] === 'function') continue;
      throw failure('SYMBOL_NOT_FOUND', `The script uses '${abridge(symbol)}', which this release of Ferrule lacks`);
    }
    let instance: WebAssembly.Instance;
    try {
      instance = new WebAssembly.Instance(
        executable.moduleFor(machine.isTimed || machine.tracker?.listener !== undefined),
        offered,
      );
    } catch (error) {
      const kinds = [WebAssembly.CompileError, WebAssembly.LinkError, WebAssembly.RuntimeError, TypeError];
      throw kinds.some((kind) => error instanceof kind) ? damaged('The module', (error as Error).message) : error;
    }
    const isThere = (symbol: string) => machine.exports.has(symbol) || typeof instance.exports[symbol] === 'function';
    const absent = functions.find(({ symbol }) => !isThere(symbol));
    if (absent !== undefined) throw damaged('The module', `it lacks the function ${abridge(absent.symbol)}`);
    return instance;
  }

  /** A function that the host holds goes on to the new code of its name, if that has the same type. */
  #follow(name: string): void {
    const code = scriptCodeOf(this.#functions.get(name)) as ScriptCode;
    const entry = this.latest.directory.entries('function').get(name);
    const signature = this.symbols.functions.get(name)?.signature;
    const isSame =
      signature !== undefined &&
      signatureKey(signature) === signatureKey(signatureFor(code.type)) &&
      entry?.isTyped &&
      isCompatible(callableType(entry, signature), code.type);
    if (isSame) code.raw = this.#machine.exports.get(name) as RawFunction;
    else this.#functions.delete(name);
  }

  get symbols(): Symbols {
    const { functions, data, slots } = this.latest.compiled.manifest;
    this.#symbols ??= { functions: bySymbol(functions), data: bySymbol(data), slots: new Map(slots) };
    return this.#symbols;
  }

  find(name: string): ScriptFunction | undefined {
    return this.#functions.get(name) ?? this.#bind(name);
  }

  #bind(name: string): ScriptFunction | undefined {
    const entry = this.latest.directory.entries('function').get(name);
    const signature = entry && this.symbols.functions.get(name)?.signature;
    if (signature === undefined) return undefined;
    const raw = this.#machine.exports.get(name) as RawFunction;
    const slot = this.symbols.slots.get(name) ?? 0;
    const bound = bindCode(new ScriptCode(name, callableType(entry, signature), this.space, slot, raw));
    this.#functions.set(name, bound);
    return bound;
  }

  func(name: string): ScriptFunction {
    return this.find(name) ?? this.#notFound('function', name);
  }

  variable(name: string): [Entry, ScriptPointer] {
    const entry = this.latest.directory.entries('variable').get(name);
    const data = entry && this.symbols.data.get(name);
    if (entry === undefined || data === undefined) return this.#notFound('variable', name);
    return [entry, this.space.pointerTo(entry.type, data.address, data.size)];
  }

  #notFound(kind: Kind, name: string): never {
    if (typeof name !== 'string') throw typeError('WRONG_TYPE', `Expected a ${kind}'s name, got ${describe(name)}`);
    const { directory, compiled } = this.latest;
    const other = kind === 'function' ? 'variable' : 'function';
    const isStatic = compiled.manifest.data.some((entry) => entry.name === name && entry.origin === 'static');
    const advice = directory.entries(other).has(name)
      ? ` It is a ${other}.`
      : isStatic
        ? ' It is static.'
        : didYouMean(name, directory.entries(kind).keys()) || ' Only what is not static can be reached.';
    throw failure('SYMBOL_NOT_FOUND', `The script defines no ${kind} called '${abridge(name)}'.${advice}`);
  }
}

function ownIn(object: object, name: string): unknown {
  return Object.hasOwn(object, name) ? Reflect.get(object, name) : undefined;
}

function bare<T extends object>(object: T): T {
  return Object.assign(Object.create(null), object);
}
