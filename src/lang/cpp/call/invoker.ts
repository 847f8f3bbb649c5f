/** One C++ function made callable: conversions around a bound function of the core, which has its hidden parameters. */
import { type Bound, bindCallee } from '../../../call/bind.js';
import { Callee } from '../../../call/callee.js';
import { Link } from '../../../call/link.js';
import { shapeOf } from '../../../call/shape.js';
import { keepingErrors } from '../../../kernel/errors.js';
import { CODE } from '../../../marshal/code-pointers.js';
import { indent, Source } from '../../../marshal/source.js';
import { asPointer } from '../../../memory/as-pointer.js';
import { explain } from '../../../memory/fault.js';
import { letGoAll } from '../../../memory/ownership.js';
import { Pointer } from '../../../memory/pointer.js';
import { failure, typeError } from '../../../support/errors.js';
import { makeType } from '../../../types/construct.js';
import type { Parameter } from '../../../types/model.js';
import { VOID_POINTER } from '../../../types/primitives.js';
import { HOST } from '../../../types/target.js';
import { settle } from '../../../types/validate.js';
import type { ClassModel } from '../class/model.js';
import { type Argument, argumentFor, type Cleanup, objectArgument, rawPointer } from './arguments.js';
import { literalIn } from './literals.js';
import { constructed, type Result, resultFor, withinParent } from './results.js';
import type { Routine } from './routine.js';
import { type Destination, entryFor } from './thunks.js';

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** Errors count the arguments as the user does, without the hidden ones. */
class CppCallee extends Callee {
  labels: readonly string[] = [];
  /** The errors of calls that never reached C++. Each is taken out when seen, since a callback may throw it on. */
  readonly refusals = new WeakSet<object>();

  override blameArgument(thrown: unknown, index: number): unknown {
    const stated = this.labels.filter((label) => label.startsWith('argument')).length;
    const label = this.labels[index] ?? `argument ${stated + index - this.labels.length + 1}`;
    const error = explain(thrown, `${this.name}: ${label}`);
    if (error instanceof Error) this.refusals.add(error);
    return error;
  }
}

interface Input extends Argument {
  readonly label: string;
  /** Its default value. */
  readonly fallback?: unknown;
}

/** A call between its conversions. */
interface Pending {
  readonly values: unknown[];
  readonly cleanups: Cleanup[];
  readonly objects: (Pointer | null)[];
  room: number;
}

/** Runs all of them, last first, even if one throws. */
function cleanUp(cleanups: Cleanup[], entered: boolean): void {
  while (cleanups.length > 0) {
    try {
      cleanups.pop()?.(entered);
    } catch (error) {
      cleanUp(cleanups, entered);
      throw error;
    }
  }
}

export class Invoker {
  readonly routine: Routine;
  /** How many arguments it can be given, without `this`. */
  readonly least: number;
  readonly most: number;
  readonly #inputs: readonly Input[];
  /** 1 if the first input is `this`. */
  readonly #first: number;
  readonly #result: Result;
  /** Where the address of the result's room goes among the inputs. */
  readonly #roomAt: number;
  readonly #bound: Bound;

  /** `owner` is the class of a method's object, or the one that a constructor makes. */
  constructor(routine: Routine, destination: Destination, owner?: ClassModel) {
    const { kind, type } = routine.declaration;
    const { microsoft } = routine.linkage;
    const self = owner && kind !== 'constructor' ? [{ ...objectArgument(owner), label: 'the object' }] : [];
    const stated = type.parameters.map(({ type, name, default: text }, index): Input => {
      const argument = argumentFor(type, routine);
      const fallback = text === undefined || !argument.literal ? undefined : literalIn(text, argument.literal);
      return { ...argument, label: `argument ${index + 1}${name === undefined ? '' : ` (${name})`}`, fallback };
    });
    this.routine = routine;
    this.least = stated.findLastIndex(({ fallback }) => fallback === undefined) + 1;
    this.most = type.variadic ? Number.POSITIVE_INFINITY : stated.length;
    this.#inputs = [...self, ...stated];
    this.#first = self.length;
    const makes = owner !== undefined && kind === 'constructor';
    this.#result = makes
      ? constructed(owner)
      : resultFor(type.result, routine, routine.options.owned === true, self.length > 0);
    const inX8 = this.#result.room !== undefined && !makes && HOST.arch === 'arm64' && !microsoft;
    if (inX8 && type.variadic) throw failure('UNSUPPORTED', 'on AArch64, a variadic function cannot return a class');
    this.#roomAt = inX8 ? this.#inputs.length : microsoft ? self.length : 0;
    this.#bound = this.#bind(destination, inX8);
  }

  #bind(destination: Destination, inX8: boolean): Bound {
    const { name, linkage, declaration, options } = this.routine;
    const all: Pick<Input, 'type' | 'label'>[] = [...this.#inputs];
    if (this.#result.room) all.splice(this.#roomAt, 0, { type: VOID_POINTER, label: 'the result' });
    const parameters = all.map(({ type }): Parameter => ({ name: undefined, type }));
    const { variadic, noexcept } = declaration.type;
    const type = makeType({
      kind: 'function',
      parameters,
      fixedCount: all.length,
      variadic,
      result: this.#result.type,
    });
    settle(type);
    const objectAt = this.#result.room && this.#roomAt === 0 ? 1 : 0;
    const address = entryFor(destination, () => shapeOf(type).plan, objectAt, inX8);
    const { throws = !noexcept, errno, leaf, joins } = options;
    const callee = new CppCallee(name, address, type, linkage.block, { throws, errno, leaf, joins });
    callee.labels = all.map(({ label }) => label);
    return bindCallee(callee);
  }

  /** How well each argument suits it, or `undefined` if one does not. */
  grades(args: readonly unknown[]): number[] | undefined {
    if (args.length < this.least || args.length > this.most) return undefined;
    const grades = args.map((value, index) => {
      const input = this.#inputs[this.#first + index];
      return input === undefined || (value === undefined && input.fallback !== undefined) ? 1 : input.fit(value);
    });
    return grades.includes(0) ? undefined : grades;
  }

  #checkCount(count: number): void {
    const { least, most, routine } = this;
    if (count >= least && count <= most) return;
    const range =
      least === most ? `${least}` : most > this.#inputs.length ? `at least ${least}` : `${least} to ${most}`;
    const unread = count < least ? routine.declaration.type.parameters[least - 1]?.default : undefined;
    const note = unread === undefined ? '' : `. The default '${unread}' is not a literal, so pass that argument`;
    const problem = `expected ${range} argument${range === '1' ? '' : 's'}, got ${count}`;
    throw typeError('ARGUMENT_COUNT', `${routine.name}: ${problem}. It is ${routine}${note}`);
  }

  #prepare(self: unknown, args: readonly unknown[]): Pending {
    this.#checkCount(args.length);
    this.routine.linkage.checkOpen(this.routine.name);
    const pending: Pending = { values: this.#first ? [self, ...args] : [...args], cleanups: [], objects: [], room: 0 };
    const { values, cleanups, objects } = pending;
    let label = 'the result';
    try {
      for (const [index, input] of this.#inputs.entries()) {
        label = input.label;
        const value = values[index] === undefined ? input.fallback : values[index];
        values[index] = input.convert ? input.convert(value, cleanups) : value;
        if (input.object && values[index] instanceof Pointer) objects.push(values[index]);
      }
      pending.room = this.#result.room?.allocate() ?? 0;
    } catch (error) {
      cleanUp(cleanups, false);
      throw explain(error, `${this.routine.name}: ${label}`);
    }
    if (this.#result.room) values.splice(this.#roomAt, 0, rawPointer(pending.room));
    return pending;
  }

  #abandon({ cleanups, room }: Pending, error: unknown): unknown {
    this.#result.room?.release(room);
    const entered = !(this.#bound[CODE] as CppCallee).refusals.delete(error as object);
    keepingErrors(() => cleanUp(cleanups, entered));
    return error;
  }

  /** The result may point into a temporary, so it is read first. */
  #finish({ cleanups, room, objects }: Pending, outcome: unknown): unknown {
    const { errno } = this.routine.options;
    const result = this.#result;
    return keepingErrors(() => {
      try {
        const raw = errno ? (outcome as { value: unknown }).value : outcome;
        const value = result.room
          ? result.room.take(room, objects)
          : result.convert
            ? result.convert(raw, objects)
            : raw;
        return errno ? { ...(outcome as object), value } : value;
      } catch (error) {
        throw explain(error, `${this.routine.name}: the result`);
      } finally {
        cleanUp(cleanups, true);
      }
    });
  }

  call(self: unknown, args: readonly unknown[]): unknown {
    const pending = this.#prepare(self, args);
    let outcome: unknown;
    try {
      outcome = this.#bound(...pending.values);
    } catch (error) {
      throw this.#abandon(pending, error);
    }
    return this.#finish(pending, outcome);
  }

  /** The core lets go of the objects when C++ returns, but the result and the cleanups still need them. */
  async callAsync(self: unknown, args: readonly unknown[]): Promise<unknown> {
    const pending = this.#prepare(self, args);
    const held = [...pending.objects.map((object) => (object as Pointer).block), this.routine.linkage.block];
    for (const block of held) block.hold();
    try {
      const start = (this.#bound as Bound & { async(...args: unknown[]): Promise<unknown> }).async;
      const outcome = await start(...pending.values).catch((error) => Promise.reject(this.#abandon(pending, error)));
      return this.#finish(pending, outcome);
    } finally {
      letGoAll(held);
    }
  }

  /** The core's own function, if C++ adds nothing to it. */
  get plain(): Bound | undefined {
    const { room, convert } = this.#result;
    const adds = this.#inputs.some((input) => input.convert !== undefined || input.fallback !== undefined);
    return adds || room || (convert && convert !== withinParent) ? undefined : this.#bound;
  }

  /** A function that V8 can inline, if the call needs no temporary. Errors of its own are left to `call` to word. */
  compile(): Callable {
    const invoker = this;
    const general = function (this: unknown, ...args: unknown[]): unknown {
      return invoker.call(this, args);
    };
    const { room, convert } = this.#result;
    const inputs = this.#inputs;
    if (room || this.routine.options.errno || this.most > inputs.length || inputs.some((input) => input.temporary)) {
      return general;
    }
    const source = new Source();
    const values = inputs.map((_, index) => `v${index}`);
    const passOn = `return ${source.constant(general, 'general')}.apply(this, arguments);`;
    // A link of its own saves the step through the bound function, whose call site all functions share.
    const call = `${source.constant(new Link(this.#bound[CODE]), 'link')}.enter(${values.join(', ')})`;
    const objects = values.filter((_, index) => inputs[index]?.object);
    return source.compile(this.routine.name, [
      `return function (${values.slice(this.#first).join(', ')}) {`,
      ...indent([
        `if (arguments.length < ${this.least} || arguments.length > ${this.most}) ${passOn}`,
        ...(this.#first ? ['let v0 = this;'] : []),
        'let pointer;',
        'try {',
        ...indent(inputs.flatMap((input, index) => conversionLines(source, input, `v${index}`))),
        `} catch { ${passOn} }`,
        `const result = ${call};`,
        convert
          ? `try { return ${source.constant(convert, 'finish')}(result, [${objects.join(', ')}]); } catch (error) { throw ${source.constant(this.#bound[CODE], 'callee')}.blameResult(error); }`
          : 'return result;',
      ]),
      '};',
    ]);
  }
}

function conversionLines(source: Source, { fallback, convert, object }: Input, name: string): string[] {
  const lines =
    fallback === undefined ? [] : [`if (${name} === undefined) ${name} = ${source.constant(fallback, 'fallback')};`];
  if (convert === undefined) return lines;
  const converted = `${source.constant(convert, 'convert')}(${name})`;
  if (object === undefined) return [...lines, `${name} = ${converted};`];
  return [
    ...lines,
    `pointer = ${name}?.[${source.constant(asPointer, 'asPointer')}];`,
    `${name} = pointer?.pointee === ${source.constant(object, 'pointee')} ? pointer : ${converted};`,
  ];
}
