/** A function as it is being written: its code, and the notes on it that the host needs. */
import { Code } from '../../wasm/code.js';
import type { ModuleBuilder } from '../../wasm/module.js';
import type { ValueType } from '../../wasm/operators.js';
import type { Signature, Site } from '../ir/model.js';
import { TRAPS, type Trap } from '../machine.js';

/** What the functions of a module share. */
export interface Context {
  readonly module: ModuleBuilder;
  readonly pointers: ReadonlyMap<string, number>;
  readonly identities?: ReadonlyMap<string, number> | undefined;
  /** The index of each function, defined or imported. */
  readonly functions: ReadonlyMap<string, number>;
  /** The index of the host's `trap`. */
  readonly trap: number;
}

/** The index of the only tag. */
export const JUMP_TAG = 0;

export function typeOf(module: ModuleBuilder, { parameters, result }: Signature): number {
  return module.type(parameters, result === undefined ? [] : [result]);
}

export class Body {
  readonly context: Context;
  readonly code: Code;
  /** As in `Lines` and `Emitted`, but counted from the first instruction. */
  readonly offsets: number[] = [];
  readonly sites: (Site | undefined)[] = [];
  readonly fuel: number[] = [];
  /** The function's own. */
  readonly site: Site | undefined;
  private readonly scratches: Partial<Record<ValueType, number[]>> = {};

  constructor(context: Context, parameterCount: number, site: Site | undefined) {
    this.context = context;
    this.code = new Code(parameterCount);
    this.site = site;
  }

  /** Says where the next instruction comes from. Only those that may trap or call need it. */
  mark(site: Site | undefined): Code {
    if (site !== undefined && site !== (this.sites.at(-1) ?? this.site)) {
      this.offsets.push(this.code.offset);
      this.sites.push(site);
    }
    return this.code;
  }

  /** Says that what was written since `start` only burns fuel. */
  markFuel(start: number): void {
    if (this.fuel.at(-1) === start) this.fuel.pop();
    else this.fuel.push(start);
    this.fuel.push(this.code.offset);
  }

  /** A local that holds nothing from one step to the next. */
  scratch(type: ValueType, index = 0): number {
    this.scratches[type] ??= [];
    this.scratches[type][index] ??= this.code.addLocal(type);
    return this.scratches[type][index];
  }

  trap(reason: Trap, site: Site | undefined): void {
    this.mark(site).i32(TRAPS.indexOf(reason)).call(this.context.trap).plain('unreachable');
  }

  /** Takes a condition. */
  trapIf(reason: Trap, site: Site | undefined): void {
    this.code.open('if');
    this.trap(reason, site);
    this.code.end();
  }
}
