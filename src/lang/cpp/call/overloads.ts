/** The functions of one name, of which each call takes the one that its arguments suit best. */
import { indent, Source } from '../../../marshal/source.js';
import { describe } from '../../../support/describe.js';
import { typeError } from '../../../support/errors.js';
import type { Callable, Invoker } from './invoker.js';

interface Candidate {
  readonly invoker: Invoker;
  readonly grades: readonly number[];
}

/** As in C++, it must be as good for every argument, and better for one. Objects here are never const. */
function beats(a: Candidate, b: Candidate): boolean {
  if (a.grades.some((grade, index) => grade < (b.grades[index] as number))) return false;
  if (a.grades.some((grade, index) => grade > (b.grades[index] as number))) return true;
  const [ours, theirs] = [a.invoker.routine.declaration.type, b.invoker.routine.declaration.type];
  return (!ours.const && theirs.const === true) || (ours.ref !== '&&' && theirs.ref === '&&');
}

const listOf = (invokers: readonly Invoker[]): string => invokers.map(({ routine }) => `\n  ${routine}`).join('');

function choose(invokers: readonly Invoker[], args: readonly unknown[]): Invoker {
  if (invokers.length === 1) return invokers[0] as Invoker;
  const candidates = invokers.flatMap((invoker) => {
    const grades = invoker.grades(args);
    return grades === undefined ? [] : [{ invoker, grades }];
  });
  const best = candidates.find((a) => candidates.every((b) => a === b || beats(a, b)));
  if (best !== undefined) return best.invoker;
  const { name } = (invokers[0] as Invoker).routine;
  const given = `(${args.map(describe).join(', ')})`;
  if (candidates.length > 0) {
    const tied = listOf(candidates.map(({ invoker }) => invoker));
    throw typeError(
      'WRONG_TYPE',
      `${name}: ${given} suits several overloads. Give one its own name, with 'as':${tied}`,
    );
  }
  const countFits = invokers.some(({ least, most }) => args.length >= least && args.length <= most);
  const message = `${name}: no overload takes ${given}. There are:${listOf(invokers)}`;
  throw typeError(countFits ? 'WRONG_TYPE' : 'ARGUMENT_COUNT', message);
}

/** Where the count of arguments leaves one overload, no value need be looked at. */
function compile(invokers: readonly Invoker[]): Callable {
  const compiled = new Map(invokers.map((invoker) => [invoker, invoker.compile()]));
  if (invokers.length === 1) return compiled.get(invokers[0] as Invoker) as Callable;
  const source = new Source();
  const general = function (this: unknown, ...args: unknown[]): unknown {
    return compiled.get(choose(invokers, args))?.apply(this, args);
  };
  const forward = (to: unknown): string => `return ${source.constant(to, 'overload')}.apply(this, arguments);`;
  const longest = Math.max(...invokers.map(({ routine }) => routine.declaration.type.parameters.length));
  const shortcuts = Array.from({ length: longest + 1 }, (_, count) => {
    const [only, other] = invokers.filter(({ least, most }) => count >= least && count <= most);
    return only && !other ? [`if (arguments.length === ${count}) ${forward(compiled.get(only))}`] : [];
  });
  return source.compile('overloads', [
    'return function () {',
    ...indent([...shortcuts.flat(), forward(general)]),
    '};',
  ]);
}

/** Its types are read at the first call, by when the classes that they name have been described. */
export class Overloads {
  readonly #make: () => Invoker[];
  #invokers: Invoker[] | undefined;
  /** Added once, so that V8 takes it for a constant. */
  declare compiled: Callable | undefined;

  constructor(make: () => Invoker[]) {
    this.#make = make;
  }

  get invokers(): readonly Invoker[] {
    this.#invokers ??= this.#make();
    return this.#invokers;
  }

  async callAsync(self: unknown, args: readonly unknown[]): Promise<unknown> {
    return choose(this.invokers, args).callAsync(self, args);
  }

  /** What users call. A method's `async` takes the object first. `replace` is offered a function with one step less. */
  toFunction(name: string, isMethod: boolean, replace?: (direct: Callable) => void): Callable {
    const overloads = this;
    const async = (...args: unknown[]): Promise<unknown> => this.callAsync(isMethod ? args.shift() : undefined, args);
    const dress = (bare: Callable): Callable =>
      Object.defineProperties(bare, { name: { value: name }, async: { value: async } });
    const start = (): Callable => {
      const compiled = compile(this.invokers);
      this.compiled = compiled;
      replace?.(dress(compiled));
      return compiled;
    };
    return dress(function (this: unknown): unknown {
      // biome-ignore lint/complexity/noArguments: V8's middle tier forwards `arguments` in place, but copies a spread
      return (overloads.compiled ?? start()).apply(this, arguments as never);
    });
  }
}
