/** Bound procedures. They warm up as the core's functions do: see src/call/link.ts. */
import type { Bound } from '../../call/bind.js';
import { CODE } from '../../marshal/code-pointers.js';
import { DEBUG } from '../../memory/debug.js';
import type { FunctionType } from '../../types/model.js';
import { nativeType } from './convention.js';
import { Invocation } from './invocation.js';
import type { Procedure } from './model.js';
import { draftWrapper } from './wrapper.js';

const WARM_UP_CALLS = 32;
const MOST_LINKS = 8;

interface Target {
  readonly procedure: Procedure;
  readonly native: Bound;
  /** The same symbol, under another type. */
  readonly bind: (type: FunctionType) => Bound;
}

class Link {
  private readonly target: Target;
  private readonly keys: readonly string[];
  private countdown = WARM_UP_CALLS;
  private patience = WARM_UP_CALLS;

  constructor(target: Target, keys: readonly string[]) {
    this.target = target;
    this.keys = keys;
  }

  /** The wrapper replaces this method once, by a property that V8 then takes for a constant. */
  enter(...args: unknown[]): unknown {
    const invocation = new Invocation(this.target.procedure, args);
    const result = invocation.finish(this.target.native(...invocation.nativeArguments));
    if (this.countdown > 0 && --this.countdown === 0) this.specialise(args);
    return result;
  }

  private specialise(args: readonly unknown[]): void {
    const { procedure, native, bind } = this.target;
    if (this.keys.length === MOST_LINKS || !native[CODE].block.live || DEBUG) return;
    const draft = draftWrapper(procedure, args, bind);
    if (draft === undefined || this.keys.includes(draft.key)) {
      this.patience = Math.min(this.patience * 2, 1 << 20) | 1;
      this.countdown = this.patience;
    } else {
      this.enter = draft.compile(new Link(this.target, [...this.keys, draft.key]));
    }
  }
}

export function bindProcedure(procedure: Procedure, bind: Target['bind']): unknown {
  const native = bind(nativeType(procedure)) as Bound & { async(...args: unknown[]): Promise<unknown> };
  const link = new Link({ procedure, native, bind }, []);
  const { name } = procedure;
  const holder = {
    [name](): unknown {
      // biome-ignore lint/complexity/noArguments: V8's middle tier forwards `arguments` in place, but copies a spread
      return link.enter.apply(link, arguments as never);
    },
  };
  const { address, type, block } = native[CODE];
  return Object.defineProperties(holder[name], {
    // It can be passed as code. It is no `Callee`, whose arguments would be the native ones.
    [CODE]: { value: { address, type, block } },
    address: { value: address },
    async: {
      async value(...args: unknown[]): Promise<unknown> {
        const invocation = new Invocation(procedure, args);
        return invocation.finish(await native.async(...invocation.nativeArguments));
      },
    },
  });
}
