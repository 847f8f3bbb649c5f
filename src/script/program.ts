/** A compiled program, from which any number of instances can be made. */
import { basename } from 'node:path';
import type { Diagnostic } from '../c/review/diagnostic.js';
import type { Registry } from '../signature/registry.js';
import type { CType } from '../types/model.js';
import { type BuildOptions, type Compiled, compileProgram, type SourceInput } from './compile.js';
import { damaged, openModule, saveModule } from './format/index.js';
import { type Blueprint, Instance } from './instance/index.js';
import { Executable } from './instance/modules.js';
import { DESCRIPTION, type Description, describeUnits } from './interface/description.js';
import { Directory } from './interface/directory.js';
import type { InstanceOptions } from './types.js';

/** Those that the host calls itself. */
const ALWAYS_EXPORTED = ['malloc', 'free', '__initialize', '__flush'];

export class Program {
  readonly #blueprint: Blueprint;

  /** `name` is `argv[0]`. */
  constructor(compiled: Compiled<Description>, options: BuildOptions, name: string) {
    const directory = new Directory(compiled.manifest.interface);
    this.#blueprint = { compiled, options, name, directory, executable: new Executable(compiled) };
  }

  static blueprintOf(program: Program): Blueprint {
    return program.#blueprint;
  }

  get warnings(): readonly Diagnostic[] {
    return this.#blueprint.compiled.warnings;
  }

  get functions(): ReadonlyMap<string, CType> {
    return this.#blueprint.directory.list('function');
  }

  get variables(): ReadonlyMap<string, CType> {
    return this.#blueprint.directory.list('variable');
  }

  get natives(): ReadonlyMap<string, CType> {
    return this.#blueprint.directory.list('native');
  }

  get types(): Registry {
    return this.#blueprint.directory.registry;
  }

  save(): Uint8Array {
    return saveModule(this.#blueprint.compiled);
  }

  instantiate(options?: InstanceOptions): Instance {
    return new Instance(this.#blueprint, options);
  }

  get [Symbol.toStringTag](): string {
    return 'Program';
  }
}

export function buildProgram(inputs: readonly SourceInput[], options: BuildOptions): Program {
  const [first] = inputs;
  const name = (first && ('path' in first ? basename(first.path) : first.name)) ?? 'script';
  return new Program(compileProgram(inputs, options, options.isSealed ? () => [] : describeUnits), options, name);
}

/** `name` is what messages call it. */
export function openCompiled(file: Uint8Array, name: string): Compiled<Description> {
  const { bytes, manifest } = openModule(file, name);
  const fault = DESCRIPTION(manifest.interface);
  if (fault !== undefined) throw damaged(name, `its manifest is wrong about its interface${fault}`);
  const absent = ALWAYS_EXPORTED.find((wanted) => !manifest.functions.some(({ symbol }) => symbol === wanted));
  if (absent !== undefined) throw damaged(name, `it lacks the function ${absent}`);
  return { bytes, manifest, warnings: [], parts: undefined } as Compiled<Description>;
}

/** `path` is where the bytes were read from. */
export function openProgram(file: Uint8Array, path?: string): Program {
  return new Program(openCompiled(file, path ?? 'the module'), {}, path === undefined ? 'script' : basename(path));
}
