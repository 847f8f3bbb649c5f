/** A macro as a program of its own: compiled at its first call, and kept, with its variables, for the rest. */
import { errorAt } from '../../c/diagnostics.js';
import type { Token } from '../../c/token.js';
import { Fault } from '../../memory/fault.js';
import { emit } from '../emit/index.js';
import type { Manifest } from '../format/manifest.js';
import type { Allocation } from '../instance/heap.js';
import type { Limits } from '../instance/limits.js';
import { Machine } from '../instance/machine.js';
import { Executable } from '../instance/modules.js';
import { createServices } from '../instance/services.js';
import { type Operand, placeOf } from '../interface/operands.js';
import type { ObjectFile } from '../ir/model.js';
import { standardLibrary } from '../library/index.js';
import { link } from '../link/index.js';
import { listSymbols } from '../link/manifest.js';
import { place } from '../link/placement.js';
import { optimize } from '../optimize/index.js';
import { Misuse } from './nodes.js';

export type Natives = Record<string, (...operands: never[]) => unknown>;

const WORD = 8;
const MOST_PARTS = 1000;
const MOST_PRINTED = 2000;
const LONGEST_TEXT = 1 << 22;

/** One call's use of the macro's memory. */
export class Scratch {
  readonly #machine: Machine;
  readonly #taken: Allocation[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  take(size: number): bigint {
    const allocation = this.#machine.heap.allocate(size, 1);
    this.#taken.push(allocation);
    return BigInt(allocation.pointer);
  }

  /** A copy, with a zero after it. */
  put(contents: string | Uint8Array): bigint {
    const bytes = Buffer.concat([Buffer.from(contents), Buffer.alloc(1)]);
    const pointer = this.take(bytes.length);
    this.#machine.memory.bytes(Number(pointer), bytes.length).set(bytes);
    return pointer;
  }

  text(pointer: bigint, encoding: 'utf8' | 'latin1' = 'utf8'): string {
    const { memory } = this.#machine;
    const size = memory.measure(placeOf(pointer), 1);
    if (size > LONGEST_TEXT) throw new Misuse(`the text is longer than the limit of ${LONGEST_TEXT} bytes`);
    return memory.bytes(placeOf(pointer), size).toString(encoding);
  }

  words(pointer: bigint, count: number): bigint[] {
    if (count < 0 || count > MOST_PARTS) throw new Misuse(`there can be ${MOST_PARTS} parts at most`);
    const bytes = this.#machine.memory.bytes(placeOf(pointer), count * WORD);
    return Array.from({ length: count }, (_, index) => bytes.readBigInt64LE(index * WORD));
  }

  release(): void {
    for (const allocation of this.#taken.splice(0)) this.#machine.heap.free(allocation);
  }
}

export class Sandbox {
  readonly #machine: Machine;
  /** A trace has lines only while this is held. */
  readonly #executable: Executable;
  readonly #symbol: string;
  /** Those of the innermost call. */
  #natives: Natives = {};
  #printed = '';

  /** `at` is the first call. The machine reads `limits.time` at each call. */
  constructor(object: ObjectFile, at: Token, provided: ReadonlySet<string>, limits: Limits) {
    const { bytes, manifest, symbol } = compileMacro(object);
    const from = (module: string) => manifest.imports.filter((entry) => entry.module === module);
    const missing = from('natives').find(({ name }) => !provided.has(name));
    if (missing !== undefined) {
      const message = `The macro '${at.text}' needs '${missing.name}', which is not defined before this call`;
      throw errorAt(at, message, 'SYMBOL_NOT_FOUND');
    }
    const machine = new Machine(manifest, limits);
    const print = (text: string) => {
      this.#printed = (this.#printed + text).slice(0, MOST_PRINTED);
    };
    this.#machine = machine;
    this.#symbol = symbol;
    this.#executable = new Executable({ bytes, manifest });
    const imports = {
      machine: machine.imports,
      system: createServices(machine, { stdout: print, stderr: print }).imports,
      math: Object.fromEntries(from('math').map(({ name }) => [name, Reflect.get(Math, name)])),
      natives: Object.fromEntries(from('natives').map(({ name }) => [name, this.#native(name)])),
    };
    machine.adopt(new WebAssembly.Instance(this.#executable.moduleFor(machine.isTimed), imports));
    machine.invoke('__initialize');
  }

  #native(name: string) {
    return (...operands: never[]): unknown => {
      const machine = this.#machine;
      machine.timeLeft();
      try {
        return (this.#natives[name] as Natives[string])(...operands);
      } catch (error) {
        if (!(error instanceof Misuse || error instanceof Fault)) throw error;
        throw machine.stop('ABORTED', `${name.replace(/^__/, '')}: ${error.message}`);
      }
    };
  }

  /** `rest` is for a variadic macro, which finds a null pointer after them. */
  run(nativesFor: (scratch: Scratch) => Natives, fixed: readonly bigint[], rest?: readonly bigint[]): bigint {
    const outer = this.#natives;
    const scratch = new Scratch(this.#machine);
    this.#natives = nativesFor(scratch);
    try {
      const operands: Operand[] = [...fixed];
      if (rest) operands.push(scratch.put(new Uint8Array(BigInt64Array.from([...rest, 0n]).buffer)));
      const result = this.#machine.invoke(this.#symbol, ...operands) as bigint;
      scratch.release();
      return result;
    } finally {
      this.#natives = outer;
    }
  }

  /** What it has printed since this was last asked. */
  takePrinted(): string {
    const printed = this.#printed;
    this.#printed = '';
    return printed;
  }
}

function compileMacro(object: ObjectFile) {
  const symbol = object.definitions[0]?.symbol as string;
  const library = standardLibrary();
  const part = { ...object, declarations: new Map(), file: '', home: 'macro' };
  const program = link([part], { library, isSealed: true, keep: [symbol] });
  // Most macros run for less time than it would take to optimise them.
  const optimized = optimize(program, 0);
  const layout = place(optimized);
  const emitted = emit(optimized, layout, { fuel: true });
  const symbols = listSymbols(program, optimized, layout, emitted, undefined);
  const manifest: Manifest = { library: library.id, units: 1, ...symbols, interface: undefined };
  return { bytes: emitted.bytes, manifest, symbol };
}
