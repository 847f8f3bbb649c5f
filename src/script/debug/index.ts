/** A debugger for one program. Its public face, with the documentation, is in types.ts. */
import { checkOptions, describe } from '../../support/describe.js';
import { failure, rangeError, typeError } from '../../support/errors.js';
import { type Blueprint, Instance } from '../instance/index.js';
import type { Machine } from '../instance/machine.js';
import { Program } from '../program.js';
import type { InstanceOptions } from '../types.js';
import { Atlas } from './atlas.js';
import { Control } from './control.js';
import { Names } from './frame.js';
import { Subject } from './subject.js';
import { Break, TRIGGER_OPTIONS, Triggers } from './triggers.js';
import type { Breakpoint, BreakpointOptions, CodePlace, DebuggerOptions, DebugLocation, Watchpoint } from './types.js';

export function openDebugger(program: unknown, options: DebuggerOptions): Session {
  if (!(program instanceof Program)) {
    throw typeError('WRONG_TYPE', `createDebugger: expected a program from compile(), got ${describe(program)}`);
  }
  checkOptions('createDebugger', options, { onStop: 'function', interrupt: 'function' });
  if (options?.onStop === undefined) throw typeError('WRONG_TYPE', "createDebugger: the option 'onStop' is missing");
  const blueprint = Program.blueprintOf(program);
  const { compiled } = blueprint;
  if (compiled.debugging === undefined) {
    throw failure('UNSUPPORTED', 'createDebugger: the program must be compiled from its source, with { debug: true }');
  }
  return new Session(blueprint, new Triggers(new Atlas(compiled, compiled.debugging)), { ...options });
}

function pointerFrom(caller: string, address: unknown): bigint {
  if (typeof address === 'bigint' || Number.isSafeInteger(address))
    return BigInt.asUintN(64, BigInt(address as bigint));
  throw typeError('WRONG_TYPE', `${caller}: expected an address, got ${describe(address)}`);
}

class Session extends Names {
  readonly #blueprint: Blueprint;
  readonly #triggers: Triggers;
  readonly #options: DebuggerOptions;
  #subject: Subject;
  #control: Control | undefined;

  constructor(blueprint: Blueprint, triggers: Triggers, options: DebuggerOptions) {
    super(triggers, () => ({ subject: this.#subject }));
    this.#blueprint = blueprint;
    this.#triggers = triggers;
    this.#options = options;
    this.#subject = this.#subjectFor(undefined);
  }

  #subjectFor(machine: Machine | undefined): Subject {
    return new Subject(this.#triggers.atlas, Boolean(this.#blueprint.options.checks), machine);
  }

  get breakpoints(): (Breakpoint | Watchpoint)[] {
    return [...this.#triggers.all];
  }

  get files(): string[] {
    return [...this.#triggers.atlas.texts.keys()];
  }

  instantiate(options?: InstanceOptions): Instance {
    return new Instance(this.#blueprint, options, (machine) => {
      for (const trigger of this.#triggers.all) {
        trigger.hits = 0;
        if (trigger.kind === 'watchpoint' && trigger.call !== undefined) trigger.remove();
      }
      this.#control?.detach();
      this.#subject = this.#subjectFor(machine);
      this.#control = new Control(this.#subject, this.#triggers, this.#options);
    });
  }

  break(location: DebugLocation, options?: BreakpointOptions): Breakpoint {
    checkOptions('break', options, TRIGGER_OPTIONS);
    const triggers = this.#triggers;
    return triggers.add((id) => new Break(id, triggers, triggers.atlas.pointsAt(location), options ?? {}));
  }

  placesOf(location: DebugLocation): CodePlace[] {
    const { atlas } = this.#triggers;
    return atlas.pointsAt(location).map(({ site }) => atlas.placeOf(site));
  }

  placeAt(position: number): CodePlace | undefined {
    return this.#triggers.atlas.placeAt(Number(pointerFrom('placeAt', position)));
  }

  source(file: string): readonly string[] {
    if (typeof file === 'string') return this.#triggers.atlas.source(file);
    throw typeError('WRONG_TYPE', `source: expected a file's name, got ${describe(file)}`);
  }

  listing(name: string): string {
    return this.#triggers.atlas.listing(name);
  }

  read(address: bigint | number, size: number): Uint8Array {
    if (Number.isSafeInteger(size) && size >= 0) return this.#subject.read(pointerFrom('read', address), size);
    throw rangeError('OUT_OF_RANGE', `read: expected a count of bytes, got ${describe(size)}`);
  }

  write(address: bigint | number, bytes: Uint8Array): void {
    if (!(bytes instanceof Uint8Array)) throw typeError('WRONG_TYPE', `write: expected bytes, got ${describe(bytes)}`);
    this.#subject.write(pointerFrom('write', address), bytes);
  }

  symbolAt(address: bigint | number): string | undefined {
    return this.#subject.symbolAt(pointerFrom('symbolAt', address));
  }

  get [Symbol.toStringTag](): string {
    return 'Debugger';
  }
}
