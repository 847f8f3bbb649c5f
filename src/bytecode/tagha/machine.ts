/** A module's routines, and the stacks and flags that code runs with. An extern runs with its caller's. */
import { describe } from '../../support/describe.js';
import { rangeError, typeError } from '../../support/errors.js';
import { at, quoted } from '../input.js';
import { type Compiled, compile } from './compiled.js';
import { fault, isFault, TaghaError } from './error.js';
import { type FunctionEntry, type Image, instructionsOf, WIDTH } from './image.js';
import { interpret } from './interpreter.js';
import { Memory } from './memory.js';

export interface Native {
  readonly args: number;
  readonly call: (...args: bigint[]) => unknown;
}

export interface Routine extends FunctionEntry {
  readonly unit: Unit;
  /** Once a native is linked. */
  native: Native | undefined;
  /** Once an extern is linked: another module's code. */
  target: Routine | undefined;
}

interface Instance {
  readonly entries: Uint8Array;
  readonly run: (pc: number, top: number) => number;
}

/** Of externs and natives that call each other, which take JavaScript's own stack. */
const DEEPEST_NESTING = 500;
let nesting = 0;

export function cellOf(value: unknown, what: () => string): bigint {
  const cell = typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof cell !== 'bigint')
    throw typeError('WRONG_TYPE', `${what()}: expected a bigint or an integer, got ${describe(value)}`);
  if (cell >= -(2n ** 63n) && cell < 2n ** 64n) return BigInt.asUintN(64, cell);
  throw rangeError('OUT_OF_RANGE', `${what()}: ${describe(cell)} does not fit 64 bits`);
}

export class Unit {
  readonly image: Image;
  readonly memory: Memory;
  readonly routines: readonly Routine[];
  /** Itself, and those that it is linked with in either direction, by their memories' ids. */
  readonly peers = new Map<number, Unit>();
  /** It is made when the module first runs. */
  compiled: Compiled | undefined;

  constructor(image: Image) {
    this.image = image;
    this.memory = new Memory(image);
    this.routines = image.functions.map((entry) => ({ ...entry, unit: this, native: undefined, target: undefined }));
    this.peers.set(this.memory.id, this);
  }

  /** A handle has a routine's index in its low half, and the negative of its memory's id in its high. */
  routineAt(low: number, high: number): Routine {
    const routine = this.peers.get(-high)?.routines[low];
    if (routine === undefined) throw fault('BadFunc', 'the handle is null, or no function of a linked module');
    return routine;
  }

  placeOf(pc: number): string {
    const routine = this.routines.findLast(({ start }) => start <= pc) as Routine;
    const instruction = [...instructionsOf(routine)][(pc - routine.start) / WIDTH];
    return `${quoted(routine.name)}+${instruction?.offset ?? routine.bytes.length}`;
  }
}

export class Machine {
  readonly memory: Memory;
  readonly mostSteps: number;
  /** How much of the call stack is in use. */
  depth = 0;
  /** The cell of r0. */
  osp: number;
  condition = false;
  lanes = 0;
  laneSize = 0;
  /** How many are left, and the instruction that is running. */
  steps = 0;
  pc = 0;
  private calls = 0;
  private readonly instances = new Map<Unit, Instance | undefined>();

  constructor({ memory }: Unit, mostSteps: number) {
    this.memory = memory;
    this.mostSteps = mostSteps;
    this.osp = memory.top;
  }

  /** A module's compiled code, on this machine's memory. */
  compiledFor(unit: Unit): Instance | undefined {
    if (!this.instances.has(unit)) {
      unit.compiled ??= compile(unit.image);
      const { compiled } = unit;
      const exports =
        compiled && new WebAssembly.Instance(compiled.module, { machine: { memory: this.memory.pages } }).exports;
      this.instances.set(unit, compiled && { entries: compiled.entries, run: exports?.run as Instance['run'] });
    }
    return this.instances.get(unit);
  }

  /** The interpreter keeps these to itself while it runs. */
  publish(osp: number, depth: number, condition: boolean): void {
    this.osp = osp;
    this.depth = depth;
    this.condition = condition;
  }

  /** From the host. Whatever happens, the stacks are then as they were. */
  call(routine: Routine, args: readonly unknown[]): bigint {
    const { osp, depth, memory } = this;
    const name = () => quoted(routine.name);
    const cells = args.map((value, index) => cellOf(value, () => `${name()}: argument ${index + 1}`));
    if (routine.kind !== 'code' && !routine.native && !routine.target)
      throw new TaghaError('BadFunc', `${name()} is not linked`);
    if (osp - cells.length - 1 < memory.floor)
      throw new TaghaError('OpStackOF', `${name()}: the stack has no room for its arguments`);
    this.osp -= cells.length + 1;
    memory.cells.set(cells, this.osp + 1);
    if (this.calls++ === 0) this.steps = this.mostSteps;
    try {
      this.callOut(routine);
      return BigInt.asUintN(64, memory.cells[this.osp] ?? 0n);
    } catch (error) {
      throw isFault(error) ? error.at(name()) : error;
    } finally {
      this.calls--;
      this.osp = osp;
      this.depth = depth;
    }
  }

  /** Runs a native, or code in a run of its own. */
  callOut(routine: Routine): void {
    const { kind, native, target = kind === 'code' ? routine : undefined } = routine;
    if (!native && !target)
      throw fault(kind === 'native' ? 'BadNative' : 'BadExtern', `${quoted(routine.name)} is not linked`);
    if (nesting === DEEPEST_NESTING)
      throw fault('OpStackOF', `externs and natives nest more than ${DEEPEST_NESTING} deep`);
    nesting++;
    try {
      if (target) interpret(this, target);
      else this.callNative(routine.name, native as Native);
    } finally {
      nesting--;
    }
  }

  private callNative(name: string, { args, call }: Native): void {
    const { osp, condition, lanes, laneSize } = this;
    const { cells } = this.memory;
    if (osp + args >= cells.length)
      throw fault('OpStackOF', `the ${args} arguments of ${quoted(name)} reach above the top of the stack`);
    const result = call(...Array.from({ length: args }, (_, index) => BigInt.asUintN(64, at(cells, osp + 1 + index))));
    cells[osp] = cellOf(result ?? 0n, () => `The result of ${quoted(name)}`);
    // It may have called back.
    this.condition = condition;
    this.lanes = lanes;
    this.laneSize = laneSize;
  }
}
