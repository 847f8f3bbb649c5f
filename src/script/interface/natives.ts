/** Calls from a script to the host. */
import { codeOf } from '../../marshal/code-pointers.js';
import { indent, Source } from '../../marshal/source.js';
import { FOREIGN } from '../../memory/block.js';
import { explain } from '../../memory/fault.js';
import type { FunctionType } from '../../types/model.js';
import type { Signature } from '../ir/model.js';
import { blameScript, type Handler, type RawFunction } from './calls.js';
import { adaptBound } from './libraries.js';
import { type Operand, Passage, placeOf, returnsInMemory, signatureFor } from './operands.js';
import { ScriptPointer } from './pointer.js';
import { scalarsOf } from './scalars.js';
import type { Space } from './space.js';
import { Transfer } from './transfer.js';
import { listAt } from './va-list.js';

interface Attachment {
  readonly handler: Handler;
  /** As which the arguments are read. */
  readonly parameters: readonly Passage[];
}

/** A function that a script declares and the host supplies. It can be supplied late, and again. */
export class Native {
  readonly name: string;
  readonly type: FunctionType;
  readonly signature: Signature;
  handler: Handler;
  isAttached = false;
  readonly #space: Space;
  readonly #result: Passage;
  #parameters: readonly Passage[];

  constructor(name: string, type: FunctionType, space: Space) {
    this.name = name;
    this.type = type;
    this.signature = signatureFor(type);
    this.#space = space;
    this.#result = new Passage(type.result, space);
    this.#parameters = [];
    this.handler = () => {
      throw space.machine.stop('SYMBOL_NOT_FOUND', `the script called '${name}', and no native of that name is linked`);
    };
  }

  /** Checks that `given` can serve, and changes nothing. */
  prepare(given: Handler): Attachment {
    const space = this.#space;
    const plain = { handler: given, types: this.type.parameters.map(({ type }) => type) };
    const { handler, types } = codeOf(given) === undefined ? plain : adaptBound(this.name, this.type, given, space);
    return { handler, parameters: types.slice(0, this.type.fixedCount).map((type) => new Passage(type, space)) };
  }

  attach(attachment: Attachment): void {
    this.handler = attachment.handler;
    this.#parameters = attachment.parameters;
    this.isAttached = true;
  }

  /** Any call, with any values. */
  run(operands: readonly Operand[]): Operand | undefined {
    const { type, handler } = this;
    const space = this.#space;
    const first = returnsInMemory(type) ? 1 : 0;
    const scope = new Transfer(space);
    space.machine.beforeNative();
    try {
      const args = this.#parameters.map((passage, index) => {
        try {
          return passage.fromOperand(operands[first + index] as Operand, scope);
        } catch (error) {
          throw blameScript(space, error, this.name, type, index);
        }
      });
      if (type.variadic) args.push(listAt(placeOf(operands.at(-1)), space, scope));
      return this.operandOf(handler(...args), operands[0]);
    } catch (error) {
      throw space.machine.fromHost(error);
    } finally {
      scope.end();
    }
  }

  /** Converts the result. `room` is the pointer to where it goes, if it is no scalar. */
  operandOf(value: unknown, room?: Operand): Operand | undefined {
    const { result } = this.type;
    if (result.kind === 'void') return undefined;
    const space = this.#space;
    try {
      if (!returnsInMemory(this.type)) return Transfer.lasting(space, (scope) => this.#result.toOperand(value, scope));
      const place = placeOf(room);
      const pointee = space.catalog.pointeeOf(result);
      pointee.write(new ScriptPointer(place | 0, 0, pointee, FOREIGN), value);
      return undefined;
    } catch (error) {
      throw explain(error, `${this.name}: the result`);
    }
  }

  /** What the module imports. */
  toImport(): RawFunction {
    const scalars = scalarsOf(this.type);
    if (scalars === undefined) return (...operands) => this.run(operands) as Operand;
    const { parameters, result } = scalars;
    const source = new Source();
    const native = source.constant(this, 'native');
    const machine = source.constant(this.#space.machine, 'machine');
    const names = parameters.map((_, at) => `a${at}`).join(', ');
    const guards = ['true', ...parameters.map((it, at) => it.yields(`a${at}`))];
    return source.compile(`native ${this.name}`, [
      `return function (${names}) {`,
      ...indent([
        `if (!(${guards.join(' && ')})) return ${native}.run([${names}]);`,
        `${machine}.beforeNative();`,
        `const { handler } = ${native};`,
        'let result;',
        'try {',
        `  result = handler(${parameters.map((it, at) => it.value(`a${at}`)).join(', ')});`,
        '} catch (error) {',
        `  throw ${machine}.fromHost(error);`,
        '}',
        `return ${result.accepts('result')} ? ${result.operand('result')} : ${native}.operandOf(result);`,
      ]),
      '};',
    ]);
  }
}
