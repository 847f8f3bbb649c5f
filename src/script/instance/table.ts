/** An instance's table of functions, and the small modules that join it to JavaScript. */
import { failure, typeError } from '../../support/errors.js';
import { Code } from '../../wasm/code.js';
import { ModuleBuilder } from '../../wasm/module.js';
import type { RawFunction } from '../interface/calls.js';
import { type Operand, signatureKey } from '../interface/operands.js';
import type { Signature } from '../ir/model.js';

/** V8 allows ten million. */
const MOST_PLACES = 1 << 22;

type Run = (operands: Operand[]) => Operand | undefined;

/** A place that calls whichever function of the host has been lent it. */
interface Stub {
  readonly slot: number;
  run: Run | undefined;
}

const adapters = new Map<string, WebAssembly.Module>();

/**
 * Only WebAssembly's functions can be in a table, so `stub` is the imported `host` as one. `call` takes a place and then
 * operands, and traps unless the function there has this signature, which JavaScript has no way to ask.
 */
function adapterFor(signature: Signature): WebAssembly.Module {
  const key = signatureKey(signature);
  const known = adapters.get(key);
  if (known !== undefined) return known;
  const { parameters, result } = signature;
  const results = result === undefined ? [] : [result];
  const builder = new ModuleBuilder();
  const type = builder.type(parameters, results);
  builder.importTable('machine', 'table', 0);
  builder.export('stub', 'function', builder.importFunction('machine', 'host', type));
  builder.export('call', 'function', builder.declareFunction('call', builder.type(['i32', ...parameters], results)));
  const code = new Code(parameters.length + 1);
  for (let local = 1; local <= parameters.length; local++) code.get(local);
  builder.addBody(code.get(0).callIndirect(type));
  const module = new WebAssembly.Module(builder.encode().bytes);
  adapters.set(key, module);
  return module;
}

function callEnded(): never {
  const advice = 'Use instance.callback() for one that the script keeps';
  throw typeError('USE_AFTER_FREE', `The script called a function that lasted only for an earlier call. ${advice}`);
}

export class FunctionTable {
  readonly table: WebAssembly.Table;
  readonly #idle = new Map<string, Stub[]>();
  readonly #callers = new Map<string, RawFunction>();

  constructor(size: number) {
    this.table = new WebAssembly.Table({ element: 'anyfunc', initial: size });
  }

  /** The first of `count` new places. */
  extend(count: number): number {
    if (this.table.length + count <= MOST_PLACES) return this.table.grow(count);
    throw failure('LIMIT', `An instance can have at most ${MOST_PLACES} functions, with its callbacks`);
  }

  has(slot: number): boolean {
    return slot < this.table.length && this.table.get(slot) !== null;
  }

  #adapt(signature: Signature, host: (...operands: Operand[]) => unknown): Record<string, unknown> {
    return new WebAssembly.Instance(adapterFor(signature), { machine: { table: this.table, host } }).exports;
  }

  callerOf(slot: number, signature: Signature): RawFunction {
    const key = signatureKey(signature);
    const call = this.#callers.get(key) ?? (this.#adapt(signature, callEnded).call as RawFunction);
    this.#callers.set(key, call);
    return call.bind(undefined, slot);
  }

  /** Gives a function of the host a place, until `release`. */
  lend(signature: Signature, run: Run): { slot: number; release(): void } {
    const key = signatureKey(signature);
    const idle = this.#idle.get(key) ?? [];
    this.#idle.set(key, idle);
    const stub = idle.pop() ?? this.#makeStub(signature);
    stub.run = run;
    const release = (): void => {
      if (stub.run !== run) return;
      stub.run = undefined;
      idle.push(stub);
    };
    return { slot: stub.slot, release };
  }

  #makeStub(signature: Signature): Stub {
    const stub: Stub = { slot: this.extend(1), run: undefined };
    this.table.set(stub.slot, this.#adapt(signature, (...operands) => (stub.run ?? callEnded)(operands)).stub);
    return stub;
  }
}
