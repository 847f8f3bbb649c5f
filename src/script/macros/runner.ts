/** Runs the macros of one file, within their limits, and turns each way of failing into an error at the call. */
import { errorAt, placeOf, withTrace } from '../../c/diagnostics.js';
import type { Routine } from '../../c/symbols.js';
import type { Token } from '../../c/token.js';
import { isCodedError } from '../../support/errors.js';
import { CompileError } from '../compile-error.js';
import { ScriptError } from '../error.js';
import type { Limits } from '../instance/limits.js';
import { traceText } from '../instance/traps.js';
import { lower } from '../lower/index.js';
import { builders, messageFrom } from './builders.js';
import { Call, type Context } from './call.js';
import { handleKind } from './declarations.js';
import { Misuse, type Node } from './nodes.js';
import { questions } from './questions.js';
import { Sandbox, type Scratch } from './sandbox.js';

export class Runner {
  /** The functions that the header declares. */
  readonly provided = new Set<string>();
  readonly #context: Context;
  readonly #time: number;
  /** Its `time` is what is left for all the calls. */
  readonly #limits: { -readonly [Name in keyof Limits]: number };
  readonly #sandboxes = new Map<Routine, Sandbox>();
  #depth = 0;

  constructor(context: Context, limits: Limits) {
    this.#context = context;
    this.#time = limits.time;
    this.#limits = { ...limits };
  }

  run(macro: Routine, at: Token, nodes: readonly Node[]): Node {
    const { parameters, variadic } = macro.type;
    if (nodes.length < parameters.length || (nodes.length > parameters.length && !variadic)) {
      const count = `${variadic ? 'at least ' : ''}${parameters.length} argument${parameters.length === 1 ? '' : 's'}`;
      throw errorAt(at, `The macro '${at.text}' takes ${count}, but is given ${nodes.length}`);
    }
    const call = new Call(this.#context, at);
    try {
      const handles = nodes.map((node, index) => {
        const wanted = parameters[index]?.type;
        return call.handle(wanted && handleKind(wanted) === 'type' ? call.typeOf(node) : node);
      });
      const rest = variadic ? handles.splice(parameters.length) : undefined;
      return call.node(this.#timed(this.#sandboxFor(macro, at), call, handles, rest));
    } catch (error) {
      throw this.#explain(error, at);
    }
  }

  #sandboxFor(macro: Routine, at: Token): Sandbox {
    const known = this.#sandboxes.get(macro);
    if (known !== undefined) return known;
    const { reader, damaged } = this.#context;
    if (macro.definition === undefined) throw errorAt(at, `The macro '${at.text}' is not defined before this call`);
    const object = lower(reader.parser, { id: 'macro', macro });
    const broken = object.definitions.find(({ kind, name }) => kind === 'function' && damaged.has(name));
    if (broken) throw errorAt(at, `The macro '${at.text}' cannot be run, since '${broken.name}' has errors`);
    try {
      const sandbox = new Sandbox(object, at, this.provided, this.#limits);
      this.#sandboxes.set(macro, sandbox);
      return sandbox;
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      throw errorAt(
        at,
        `The macro '${at.text}' cannot be linked: ${error.diagnostics[0]?.message}`,
        'SYMBOL_NOT_FOUND',
      );
    }
  }

  #timed(sandbox: Sandbox, call: Call, fixed: readonly bigint[], rest: readonly bigint[] | undefined): bigint {
    if (this.#limits.time <= 0) throw this.#outOfTime(call.at);
    const natives = (scratch: Scratch) => ({ ...questions(call, scratch), ...builders(call, scratch) });
    const start = performance.now();
    this.#depth++;
    try {
      return sandbox.run(natives, fixed, rest);
    } finally {
      if (--this.#depth === 0) this.#limits.time -= performance.now() - start;
      const printed = sandbox.takePrinted().split('\n').map(messageFrom);
      for (const line of printed.filter(Boolean)) this.#context.reader.parser.warn(call.at, `${call.at.text}: ${line}`);
    }
  }

  #outOfTime(at: Token, trace = ''): Error {
    const message = `The macro '${at.text}' ran out of time: those of one file have ${this.#time} ms in all`;
    return withTrace(errorAt(at, message, 'LIMIT'), trace);
  }

  #explain(error: unknown, at: Token): unknown {
    const failed = (why: string) => errorAt(at, `The macro '${at.text}' failed: ${why}`, 'MACRO_FAILED');
    if (error instanceof Misuse) return failed(`as its result, ${error.message}`);
    if (!isCodedError(error) || placeOf(error) !== undefined) return error;
    const trace = error instanceof ScriptError ? traceText(error.frames) : '';
    if (error.code === 'ERR_FERRULE_TIME_LIMIT') return this.#outOfTime(at, trace);
    const why = error.message.slice(0, error.message.length - trace.length);
    return withTrace(failed(messageFrom(why.replace(/\blimits\./, 'macroLimits.'))), trace);
  }
}
