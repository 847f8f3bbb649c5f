/** An instance of a program. Its public face, with the documentation, is in ../types.ts. */
import type { Diagnostic } from '../../c/review/diagnostic.js';
import { toAddress } from '../../marshal/allocate.js';
import { FOREIGN } from '../../memory/block.js';
import { explain, mismatch } from '../../memory/fault.js';
import { pointerIn } from '../../memory/live-view.js';
import { checkText } from '../../memory/strings.js';
import type { Registry } from '../../signature/registry.js';
import { checkOptions, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { type CType, calleeOf } from '../../types/model.js';
import { PRIMITIVES } from '../../types/primitives.js';
import { requireComplete } from '../../types/validate.js';
import type { StackUse } from '../checks/error.js';
import { stackUseIn } from '../checks/stack-use.js';
import { addCode, type BuildOptions, replaceCode } from '../compile.js';
import { ScriptError } from '../error.js';
import type { Handler, ScriptFunction } from '../interface/calls.js';
import { scriptCodeOf } from '../interface/code.js';
import { describeUnits } from '../interface/description.js';
import { Directory } from '../interface/directory.js';
import { Native } from '../interface/natives.js';
import { identityOf } from '../interface/operands.js';
import { ScriptPointer } from '../interface/pointer.js';
import { buildOptionsOf, inputsOf } from '../sources.js';
import { SYSTEM_OPTIONS, type System } from '../system/options.js';
import type { CompileOptions, InstanceOptions } from '../types.js';
import { limitsFrom } from './limits.js';
import { type Offer, offerOf } from './linkage.js';
import { type Loadable, Loader } from './loader.js';
import { Machine } from './machine.js';
import type { Region } from './memory.js';
import { Executable } from './modules.js';
import { createServices } from './services.js';

export interface Blueprint extends Loadable {
  /** Those that it was compiled with. */
  readonly options: BuildOptions;
  /** `argv[0]`. */
  readonly name: string;
}

const INSTANCE_OPTIONS = {
  ...SYSTEM_OPTIONS,
  natives: 'checked later',
  limits: 'checked later',
  linkLater: 'boolean',
  asm: 'function',
} as const;

export class Instance {
  readonly #blueprint: Blueprint;
  readonly #machine: Machine;
  readonly #system: System;
  readonly #loader: Loader;

  /** `attach` lets a debugger in, before any code runs. */
  constructor(blueprint: Blueprint, given: InstanceOptions | undefined, attach?: (machine: Machine) => void) {
    checkOptions('instantiate', given, INSTANCE_OPTIONS);
    const options = given ?? {};
    this.#blueprint = blueprint;
    this.#machine = new Machine(blueprint.compiled.manifest, limitsFrom(options.limits));
    this.#machine.flushesEarly = Boolean(options.stdout);
    this.#system = createServices(this.#machine, options);
    this.#loader = new Loader(blueprint, this.#machine, this.#system, options.linkLater ?? false);
    try {
      attach?.(this.#machine);
      if (options.natives !== undefined) this.#loader.linkage.link(Instance.#offerOf('instantiate', options.natives));
      this.#loader.load(blueprint);
    } catch (error) {
      this.#system.close();
      throw error;
    }
  }

  get functions(): ReadonlyMap<string, CType> {
    return this.#loader.latest.directory.list('function');
  }

  get variables(): ReadonlyMap<string, CType> {
    return this.#loader.latest.directory.list('variable');
  }

  get natives(): ReadonlyMap<string, CType> {
    return this.#loader.latest.directory.list('native');
  }

  get types(): Registry {
    return this.#loader.latest.directory.registry;
  }

  get missing(): string[] {
    return this.#loader.linkage.missing;
  }

  run(args: readonly string[] = []): number {
    const machine = this.#machine;
    if (!machine.exports.has('__start')) throw failure('SYMBOL_NOT_FOUND', "The script defines no function 'main'");
    if (!Array.isArray(args)) throw typeError('WRONG_TYPE', `run: expected an array of strings, got ${describe(args)}`);
    const argv = this.#argumentVector([this.#blueprint.name, ...args]);
    try {
      machine.invoke('__start', args.length + 1, machine.pointerTo(argv));
    } catch (error) {
      if (error instanceof ScriptError && error === machine.exit) return error.status;
      throw error;
    }
    throw machine.stop('TRAP', 'exit returned');
  }

  /** It is never freed, since a program may keep pointers into it. */
  #argumentVector(words: readonly unknown[]): number {
    const texts = words.map((word, index) => {
      try {
        if (typeof word !== 'string') throw mismatch('a string', word);
        checkText(word, 1);
        return Buffer.from(`${word}\0`);
      } catch (error) {
        throw explain(error, `run: argument ${index}`);
      }
    });
    const machine = this.#machine;
    const store = (bytes: Buffer): number => {
      const { pointer } = machine.heap.allocate(bytes.length, 8);
      attempt('run', () => machine.memory.bytes(pointer, bytes.length)).set(bytes);
      return pointer;
    };
    const table = Buffer.alloc((texts.length + 1) * 8);
    for (const [index, text] of texts.entries()) table.writeBigInt64LE(machine.pointerTo(store(text)), index * 8);
    return store(table);
  }

  call(target: unknown, ...args: unknown[]): unknown {
    return (typeof target === 'string' ? this.#loader.func(target) : this.func(target))(...args);
  }

  func(target: unknown, type?: unknown): ScriptFunction {
    const { space } = this.#loader;
    if (type === undefined && typeof target === 'string') return this.#loader.func(target);
    if (type === undefined && scriptCodeOf(target)?.space === space) return target as ScriptFunction;
    const slot = attempt('func', () => this.#placeOf(typeof target === 'string' ? this.#loader.func(target) : target));
    const given = type ?? pointerIn(target)?.type ?? PRIMITIVES.void;
    return space.functionAt(slot, this.#functionType('func', given));
  }

  #functionType(caller: string, given: unknown) {
    const type = this.#loader.space.toType(given);
    const callee = calleeOf(type);
    if (callee !== undefined) return callee;
    throw failure('INVALID_TYPE', `${caller}: expected a function type such as '(int) -> void', got ${type}`);
  }

  /** The script's pointer for a value that stands for one. */
  #placeOf(given: unknown): number {
    const { space } = this.#loader;
    const code = scriptCodeOf(given);
    const pointer = pointerIn(given);
    if (code?.space === space) return code.slot;
    if (pointer instanceof ScriptPointer && pointer.pointee.space === space) return pointer.place;
    if (typeof given === 'bigint' || typeof given === 'number') return Number(BigInt.asUintN(32, toAddress(given)));
    throw mismatch('a Pointer or a function of this instance, or an address in it', given);
  }

  /** In a checked script: the one that it has, or else that of the object at its place. */
  #identityOf(given: unknown, place: number): number {
    const { boundary } = this.#machine;
    if (boundary === undefined) return 0;
    return (typeof given === 'bigint' ? identityOf(given) : pointerIn(given)?.high) || boundary.identityAt(place);
  }

  variable(name: string): ScriptPointer {
    return this.#loader.variable(name)[1];
  }

  get(name: string): unknown {
    const pointer = this.variable(name);
    return attempt(name, () => pointer.pointee.read(pointer));
  }

  set(name: string, value: unknown): void {
    const [entry, pointer] = this.#loader.variable(name);
    if (entry.isConstant) throw typeError('WRONG_TYPE', `${name}: it is const`);
    attempt(name, () => pointer.pointee.write(pointer, value));
  }

  alloc(given: unknown, initial?: unknown, options?: { readonly count?: number }): ScriptPointer {
    checkOptions('alloc', options, { count: 'number' });
    const { space } = this.#loader;
    const type = space.toType(given);
    requireComplete(type, 'allocated');
    return attempt('alloc', () => space.allocate(type, initial, options?.count));
  }

  free(given: unknown): void {
    if (given === null) return;
    const place = attempt('free', () => this.#placeOf(given));
    const pointer = pointerIn(given) as ScriptPointer | undefined;
    if (pointer !== undefined && (pointer.bounds.release !== undefined || !pointer.bounds.live)) pointer.free();
    else if (this.regionOf(place) === 'heap' && !(pointer && this.#machine.heap.isKept(pointer.bounds)))
      this.#machine.heap.free({ base: place, identity: this.#identityOf(given, place) });
    else throw typeError('NOT_OWNED', `free: 0x${place.toString(16)} is not what the script's malloc gave`);
  }

  pointer(address: unknown, type?: unknown): ScriptPointer {
    const { space } = this.#loader;
    const pointee = space.catalog.pointeeOf(type === undefined ? PRIMITIVES.void : space.toType(type));
    const place = attempt('pointer', () => this.#placeOf(address));
    return new ScriptPointer(place | 0, this.#identityOf(address, place), pointee, FOREIGN);
  }

  regionOf(given: unknown): Region | 'function' | undefined {
    const { space } = this.#loader;
    const pointer = pointerIn(given);
    const isOwn = pointer instanceof ScriptPointer && pointer.pointee.space === space;
    if (given === null || (pointer !== undefined && !isOwn)) return undefined;
    const place = attempt('regionOf', () => this.#placeOf(given));
    return space.table.has(place) ? 'function' : space.memory.regionOf(place);
  }

  callback(given: unknown, handler: unknown): ScriptFunction {
    const { space } = this.#loader;
    const type = this.#functionType('callback', given);
    if (typeof handler !== 'function') {
      throw typeError('WRONG_TYPE', `callback: expected a function, got ${describe(handler)}`);
    }
    const native = new Native(handler.name || 'a callback', type, space);
    native.attach(native.prepare(handler as Handler));
    const { slot, release } = space.table.lend(native.signature, (operands) => native.run(operands));
    return Object.assign(space.functionAt(slot, type), { free: release, [Symbol.dispose]: release });
  }

  static #offerOf(caller: string, natives: unknown): Offer {
    if (!(natives instanceof Instance)) return offerOf(caller, natives);
    const loader = natives.#loader;
    return { find: (name) => loader.find(name), names: () => loader.latest.directory.entries('function').keys() };
  }

  link(natives: unknown): void {
    this.#loader.linkage.link(Instance.#offerOf('link', natives));
  }

  add(source: unknown, options?: CompileOptions): readonly Diagnostic[] {
    return this.#extend('add', addCode, source, options);
  }

  replace(source: unknown, options?: CompileOptions): readonly Diagnostic[] {
    return this.#extend('replace', replaceCode, source, options);
  }

  #extend(caller: string, build: typeof addCode, source: unknown, given?: CompileOptions): readonly Diagnostic[] {
    const loader = this.#loader;
    const checks = loader.latest.compiled.manifest.checks?.names;
    const options = buildOptionsOf(caller, given, { ...this.#blueprint.options, checks });
    if (String(options.checks) !== String(checks)) {
      throw failure('UNSUPPORTED', `${caller}: the checks must be the program's own. Leave the option 'checks' out`);
    }
    if (options.debug || this.#machine.tracker !== undefined) {
      throw failure(
        'UNSUPPORTED',
        `${caller}: code cannot be added to a debug build, nor be one. Compile the program again`,
      );
    }
    this.#machine.checkOpen();
    const compiled = build(loader.latest.compiled, inputsOf(caller, source), options, loader.room, describeUnits);
    const directory = new Directory(compiled.manifest.interface, loader.latest.directory);
    loader.load({ compiled, directory, executable: new Executable(compiled) });
    return compiled.warnings;
  }

  stackUse(): StackUse {
    const use = stackUseIn(this.#loader.latest.compiled.manifest.data, this.#machine.memory);
    if (use === undefined) throw failure('UNSUPPORTED', 'stackUse: compile the program with checks: { stack: true }');
    return use;
  }

  close(): void {
    const machine = this.#machine;
    if (machine.isClosed) return;
    if (machine.isRunning)
      throw failure('UNSUPPORTED', 'close: the instance is running. Throw from the native instead');
    try {
      if (machine.exit === undefined && machine.exports.has('__finalize')) machine.invoke('__finalize');
      if (machine.exit === undefined) machine.boundary?.checkLeaks();
    } finally {
      machine.isClosed = true;
      this.#system.close();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  get [Symbol.toStringTag](): string {
    return 'Instance';
  }
}

function attempt<T>(subject: string, job: () => T): T {
  try {
    return job();
  } catch (error) {
    throw explain(error, subject);
  }
}
