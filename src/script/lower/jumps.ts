/** Where jumps go, and what they must do as they leave scopes: run cleanups, and give back variable-length arrays. */
import type { Label, Statement } from '../../c/tree.js';
import type { Block, Get, Value } from '../ir/model.js';
import { type Builder, newBlock } from './builder.js';
import { MAX_UNWINDING } from './limits.js';

/** Something to do on leaving a variable's scope. Those that are in force form a chain, innermost first. */
export interface Duty {
  readonly outer: Duty | undefined;
  readonly depth: number;
  readonly kind: 'cleanup' | 'release' | 'end';
  readonly perform: () => void;
  /** Whether this or an outer one is a cleanup, which even a `return` must run. */
  readonly hasCleanup: boolean;
  /** An array is not given back if `alloca` may have taken room beyond it. */
  isWaived: boolean;
}

export interface Destination {
  readonly block: Block;
  /** Those in force there. A label's are known only once it has been passed. */
  duties: Duty | undefined;
  /** The code that starts with each duty, and ends here. */
  routes?: Map<Duty, Block>;
}

export class Jumps {
  duties: Duty | undefined = undefined;
  /** A loop's or a switch's is its end. */
  private readonly destinations = new Map<Statement, Destination>();
  readonly continuations = new Map<Statement, Destination>();
  private readonly pending: { readonly block: Block; readonly from: Duty; readonly to: Destination }[] = [];
  private readonly addressed: Label[] = [];
  private dispatch: { readonly block: Block; readonly address: Get } | undefined = undefined;
  private exit: { readonly destination: Destination; readonly result: Get | undefined } | undefined = undefined;

  here(): Destination {
    return { block: newBlock(), duties: this.duties };
  }

  destination(statement: Statement): Destination {
    const destination = this.destinations.get(statement) ?? this.here();
    this.destinations.set(statement, destination);
    return destination;
  }

  place(b: Builder, label: Label): void {
    const destination = this.destination(label);
    destination.duties = this.duties;
    b.mayGoBack = true;
    if (label.addressTaken) this.addressed.push(label);
    b.begin(destination.block);
  }

  owe(kind: Duty['kind'], perform: () => void): void {
    const outer = this.duties;
    const hasCleanup = kind === 'cleanup' || outer?.hasCleanup === true;
    this.duties = { outer, depth: (outer?.depth ?? 0) + 1, kind, perform, hasCleanup, isWaived: false };
  }

  keepStack(): void {
    for (let duty = this.duties; duty !== undefined && !duty.isWaived; duty = duty.outer) duty.isWaived = true;
  }

  /** At the end of a scope, which began with `outer` in force. */
  settle(b: Builder, outer: Duty | undefined): void {
    for (let duty = this.duties; duty !== outer && duty !== undefined; duty = duty.outer) if (b.isOpen) perform(duty);
    this.duties = outer;
  }

  go(b: Builder, to: Destination): void {
    const from = this.duties;
    const block = from === undefined ? to.block : newBlock();
    if (from !== undefined) this.pending.push({ block, from, to });
    b.jump(block);
  }

  /** Returns, once the cleanups have run. */
  leave(b: Builder, value: Value | undefined): void {
    this.exit ??= { destination: { block: newBlock(), duties: undefined }, result: value && b.register(value.type) };
    if (value !== undefined) b.set(this.exit.result as Get, value);
    this.go(b, this.exit.destination);
  }

  /** All computed jumps share one switch, which keeps an interpreter's loop a plain one. As in gcc, they do no duties. */
  goTo(b: Builder, address: Value): void {
    this.dispatch ??= { block: newBlock(), address: b.register('i64') };
    b.set(this.dispatch.address, address);
    b.jump(this.dispatch.block);
  }

  /** Adds what had to wait for all the labels. */
  finish(b: Builder): void {
    let steps = 0;
    b.slots.stopSharing();
    for (const { block, from, to } of this.pending) {
      b.begin(block);
      steps += unwind(b, from, to);
      if (steps > MAX_UNWINDING)
        throw b.limit(`This function's jumps pass more than the limit of ${MAX_UNWINDING} cleanups`);
    }
    if (this.exit !== undefined) {
      b.begin(this.exit.destination.block);
      b.notes?.end(b);
      b.end({ op: 'return', value: this.exit.result, site: b.site });
    }
    if (this.dispatch === undefined) return;
    const cases = this.addressed
      .map((label) => ({ number: b.symbols.label(label), target: this.destination(label).block }))
      .sort((first, second) => first.number - second.number)
      .map(({ number, target }) => ({ low: BigInt(number), high: BigInt(number), target }));
    const otherwise = newBlock();
    b.begin(this.dispatch.block);
    b.end({ op: 'switch', value: this.dispatch.address, cases, otherwise, site: b.site });
    b.begin(otherwise);
    b.trap('bad-jump');
  }
}

function perform(duty: Duty): void {
  if (duty.kind !== 'release' || !duty.isWaived) duty.perform();
}

/** Does the duties that are not in force at the destination, and goes there. Gives the count of steps. */
function unwind(b: Builder, from: Duty, to: Destination): number {
  to.routes ??= new Map();
  let kept = to.duties;
  let steps = 0;
  for (let duty: Duty | undefined = from; duty !== undefined; duty = duty.outer, steps++) {
    for (; kept !== undefined && kept.depth > duty.depth; steps++) kept = kept.outer;
    if (duty === kept) break;
    const known = to.routes.get(duty);
    if (known !== undefined) {
      b.jump(known);
      return steps;
    }
    const block = newBlock();
    to.routes.set(duty, block);
    b.begin(block);
    perform(duty);
  }
  b.jump(to.block);
  return steps;
}
