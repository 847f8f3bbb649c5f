/** Bound functions: what users call. */
import { toAddress } from '../marshal/allocate.js';
import { CODE, setLinker } from '../marshal/code-pointers.js';
import { type Block, FOREIGN } from '../memory/block.js';
import { explain, Fault, mismatch } from '../memory/fault.js';
import { Pointer } from '../memory/pointer.js';
import { type Registry, type Stated, toStated, typeIn } from '../signature/registry.js';
import { abridge, checkOptions } from '../support/describe.js';
import { failure } from '../support/errors.js';
import type { FunctionType } from '../types/model.js';
import { callAsync } from './async.js';
import { lend } from './callback.js';
import { CALL_OPTIONS, Callee, type CallOptions } from './callee.js';
import { Link } from './link.js';

export type Bound = ((...args: unknown[]) => unknown) & { readonly [CODE]: Callee; readonly type: FunctionType };

export const BOUND_PROTOTYPE: object = Object.create(Function.prototype, {
  [Symbol.for('nodejs.util.inspect.custom')]: {
    value(this: Bound): string {
      // What `f.bind()` makes has this prototype too.
      return CODE in (this as object)
        ? `[Native function: ${this[CODE].name} ${this[CODE].type}]`
        : `[Function: ${this.name}]`;
    },
  },
  type: {
    get(this: Bound): FunctionType {
      return this[CODE].type;
    },
  },
  async: {
    get(this: Bound): unknown {
      const callee = this[CODE];
      const value = (...args: unknown[]): Promise<unknown> => callAsync(callee, args);
      Object.defineProperty(this, 'async', { value });
      return value;
    },
  },
  address: {
    get(this: Bound): bigint {
      return this[CODE].address;
    },
  },
});

export function bindCallee(callee: Callee): Bound {
  const link = new Link(callee);
  const { name } = callee;
  // A method takes its name from its key, and with no prototype the holder needs no new shape for each name.
  const holder = {
    __proto__: null,
    [name](): unknown {
      // biome-ignore lint/complexity/noArguments: V8's middle tier forwards `arguments` in place, but copies a spread
      return link.enter.apply(link, arguments as never);
    },
  };
  const bound = Object.setPrototypeOf(holder[name], BOUND_PROTOTYPE);
  bound[CODE] = callee;
  return bound;
}

export function toFunctionType(given: unknown, registry?: Registry): FunctionType {
  return functionIn(toStated(given, registry));
}

/** What a prototype says comes under the options that are given. */
export function optionsFor<Options extends CallOptions>(
  { entity, abi }: Stated,
  options?: Options,
): Options | undefined {
  if (entity?.format === undefined && abi === undefined) return options;
  return { ...(options as Options), abi: options?.abi ?? abi, format: options?.format ?? entity?.format };
}

export function functionIn(stated: Stated): FunctionType {
  const type = typeIn(stated.abi === undefined ? stated : { ...stated, abi: undefined });
  if (type.kind === 'function') return type;
  const advice =
    type.kind === 'pointer' && type.to.kind === 'function'
      ? 'Leave out the leading *'
      : "Write '(int) -> void', for example";
  throw failure('INVALID_TYPE', `Expected a function type, got ${abridge(String(type))}. ${advice}`);
}

function locateCode(given: unknown): [address: bigint, block: Block] {
  if (!(given instanceof Pointer) && typeof given !== 'bigint') throw mismatch('a Pointer or a bigint address', given);
  const [address, block] = given instanceof Pointer ? [given.address, given.block] : [toAddress(given), FOREIGN];
  block.check();
  if (block.bounded) throw new Fault('WRONG_TYPE', `${given} points to data, which cannot be run`);
  if (address === 0n) throw new Fault('NULL_POINTER', 'the address is null');
  return [address, block];
}

function bindAddress(address: bigint, type: FunctionType, block: Block, options?: CallOptions): Bound {
  return bindCallee(new Callee(`the function at 0x${address.toString(16)}`, address, type, block, options));
}

export function func(given: unknown, type: unknown, options?: CallOptions): Bound {
  checkOptions('func', options, CALL_OPTIONS);
  try {
    const [address, block] = locateCode(given);
    const stated = toStated(type);
    return bindAddress(address, functionIn(stated), block, optionsFor(stated, options));
  } catch (error) {
    throw explain(error, 'func');
  }
}

setLinker({ bind: (address, type) => bindAddress(address, type, FOREIGN), lend });
