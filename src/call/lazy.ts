/** Functions that are bound when they are first used, so that a module of thousands is quick to import. */
import { CODE } from '../marshal/code-pointers.js';
import { BOUND_PROTOTYPE, type Bound } from './bind.js';

const DEFERRED = Symbol('deferred');

class Deferred {
  private readonly bind: () => Bound;
  private made: Bound | undefined;

  constructor(bind: () => Bound) {
    this.bind = bind;
    this.made = undefined;
  }

  /** As in a `Link`, the method is replaced once, by a property that V8 then takes for a constant. */
  get bound(): Bound {
    if (this.made === undefined) {
      this.made = this.bind();
      this.enter = this.made;
    }
    return this.made;
  }

  enter(...args: unknown[]): unknown {
    return this.bound(...args);
  }
}

const LAZY_PROTOTYPE: object = Object.create(BOUND_PROTOTYPE, {
  // Printing a module must not fail on a symbol that the library lacks.
  [Symbol.for('nodejs.util.inspect.custom')]: {
    value(this: Bound): string {
      return `[Native function: ${this.name}]`;
    },
  },
  [CODE]: {
    get(this: { readonly [DEFERRED]?: Deferred }): unknown {
      return this[DEFERRED]?.bound[CODE];
    },
  },
});

export function bindLazily(name: string, bind: () => Bound): Bound {
  const deferred = new Deferred(bind);
  const holder = {
    __proto__: null,
    [name](): unknown {
      // biome-ignore lint/complexity/noArguments: V8's middle tier forwards `arguments` in place, but copies a spread
      return deferred.enter.apply(deferred, arguments as never);
    },
  };
  const lazy = Object.setPrototypeOf(holder[name], LAZY_PROTOTYPE);
  lazy[DEFERRED] = deferred;
  return lazy;
}
