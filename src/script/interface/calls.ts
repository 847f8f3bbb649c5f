/** Calls from the host into a script. */
import { Source } from '../../marshal/source.js';
import { Typed } from '../../marshal/typed.js';
import { FOREIGN } from '../../memory/block.js';
import { explain, Fault } from '../../memory/fault.js';
import { abridge } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { type FunctionType, isOpenVariadic } from '../../types/model.js';
import { SCRIPT_CODE } from './code.js';
import { type Operand, Passage, returnsInMemory } from './operands.js';
import { scalarsOf } from './scalars.js';
import type { Space } from './space.js';
import { Transfer } from './transfer.js';
import { layOutTail } from './va-list.js';

export type Handler = (...args: unknown[]) => unknown;
export type RawFunction = (...operands: Operand[]) => Operand;

export type ScriptFunction = Handler & { readonly [SCRIPT_CODE]: ScriptCode };

export function blameArgument(thrown: unknown, name: string, type: FunctionType, index: number): unknown {
  const label = type.parameters[index]?.name;
  return explain(thrown, `${name}: argument ${index + 1}${label === undefined ? '' : ` (${label})`}`);
}

/** For an argument that a script gave the host. A wild pointer is the script's fault, as if it had followed it itself. */
export function blameScript(space: Space, thrown: unknown, name: string, type: FunctionType, index: number): unknown {
  const error = blameArgument(thrown, name, type, index);
  const isWild = thrown instanceof Fault && thrown.reason === 'OUT_OF_BOUNDS';
  return isWild ? space.machine.stop('BAD_ACCESS', (error as Error).message) : error;
}

export class ScriptCode {
  readonly name: string;
  readonly type: FunctionType;
  readonly space: Space;
  /** The pointer to it. */
  readonly slot: number;
  /** It changes when the function is replaced. */
  raw: RawFunction;
  #passages: Passage[] | undefined;
  readonly #result: Passage;

  constructor(name: string, type: FunctionType, space: Space, slot: number, raw: RawFunction) {
    this.name = name;
    this.type = type;
    this.space = space;
    this.slot = slot;
    this.raw = raw;
    this.#result = new Passage(type.result, space);
  }

  /** Any call, with any values. Every error of a conversion is raised here. */
  callGenerally(args: readonly unknown[]): unknown {
    this.#checkCount(args.length);
    const { machine } = this.space;
    const scope = new Transfer(this.space);
    const level = machine.enter();
    try {
      const operands = this.#operandsOf(args, scope);
      scope.send();
      const returned = this.raw(...operands);
      try {
        scope.receive();
      } catch (error) {
        throw explain(error, `${this.name}: an argument, as the script left it`);
      }
      const result = this.resultOf(returnsInMemory(this.type) ? (operands[0] as Operand) : returned, scope);
      scope.release();
      machine.leave(level);
      return result;
    } catch (error) {
      scope.abandon();
      throw explain(machine.fail(error, level), this.name);
    }
  }

  #checkCount(given: number): void {
    const wanted = this.type.parameters.length;
    const isOpen = isOpenVariadic(this.type);
    if (given === wanted || (isOpen && given > wanted)) return;
    const count = `${isOpen ? 'at least ' : ''}${wanted} argument${wanted === 1 ? '' : 's'}`;
    const type = abridge(`${this.type}`, 200);
    throw typeError('ARGUMENT_COUNT', `${this.name}: expected ${count}, got ${given}. Its type is ${type}`);
  }

  #operandsOf(args: readonly unknown[], scope: Transfer): Operand[] {
    const { name, type, space } = this;
    const { parameters, fixedCount, result } = type;
    this.#passages ??= parameters.slice(0, fixedCount).map(({ type }) => new Passage(type, space));
    const operands = this.#passages.map((passage, index) => {
      try {
        return passage.toOperand(args[index], scope);
      } catch (error) {
        throw blameArgument(error, name, type, index);
      }
    });
    if (returnsInMemory(type))
      operands.unshift(space.machine.pointerTo(scope.reserve(result.size, result.align).area.origin));
    if (!type.variadic) return operands;
    const tail = args.slice(fixedCount).map((value, index) => {
      const stated = parameters[fixedCount + index];
      return stated === undefined ? value : new Typed(stated.type, value);
    });
    const blame = (thrown: unknown, index: number): unknown => blameArgument(thrown, name, type, fixedCount + index);
    return [...operands, space.machine.pointerTo(layOutTail(tail, space, scope, blame))];
  }

  resultOf(operand: Operand, scope?: Transfer): unknown {
    try {
      return this.type.result.kind === 'void' ? undefined : this.#result.fromOperand(operand, scope ?? FOREIGN);
    } catch (error) {
      throw explain(error, `${this.name}: the result`);
    }
  }
}

/** A function of numbers needs no scope, and V8 compiles it into its callers. */
function scalarCaller(code: ScriptCode): Handler | undefined {
  const scalars = scalarsOf(code.type);
  if (scalars === undefined) return undefined;
  const { parameters, result } = scalars;
  const source = new Source();
  const callee = source.constant(code, 'code');
  const machine = source.constant(code.space.machine, 'machine');
  const guards = [`arguments.length === ${parameters.length}`, ...parameters.map((it, at) => it.accepts(`a${at}`))];
  return source.compile(`call of ${code.name}`, [
    `return function (${parameters.map((_, at) => `a${at}`).join(', ')}) {`,
    `  if (!(${guards.join(' && ')})) return ${callee}.callGenerally([...arguments]);`,
    `  const { raw } = ${callee};`,
    `  const level = ${machine}.enter();`,
    '  let result;',
    '  try {',
    `    result = raw(${parameters.map((it, at) => it.operand(`a${at}`)).join(', ')});`,
    `    ${machine}.leave(level);`,
    '  } catch (error) {',
    `    throw ${machine}.fail(error, level);`,
    '  }',
    `  return ${result.yields('result')} ? ${result.value('result')} : ${callee}.resultOf(result);`,
    '};',
  ]);
}

export function bindCode(code: ScriptCode): ScriptFunction {
  const bound = scalarCaller(code) ?? ((...args: unknown[]): unknown => code.callGenerally(args));
  return Object.defineProperties(bound, {
    [SCRIPT_CODE]: { value: code },
    name: { value: code.name },
    type: { value: code.type },
    address: { value: BigInt(code.slot) },
  }) as ScriptFunction;
}
