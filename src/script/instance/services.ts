/** The module `system`: the system layer's calls, and the two that need the machine. */
import { explain } from '../../memory/fault.js';
import { abridge, describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { valueImports } from '../checks/values/host.js';
import { type Operand, placeOf } from '../interface/operands.js';
import { createSystem } from '../system/index.js';
import type { System } from '../system/options.js';
import type { InstanceOptions } from '../types.js';
import type { Machine } from './machine.js';

/** gcc allows no more in one statement. */
const MOST_OPERANDS = 30;

function asmCall(machine: Machine, hook: InstanceOptions['asm']) {
  const { memory } = machine;
  return (pointer: Operand, outputCount: Operand, inputCount: Operand, row: Operand): void => {
    const [outputs, inputs] = [Number(outputCount) >>> 0, Number(inputCount) >>> 0];
    if (outputs + inputs > 2 * MOST_OPERANDS) throw machine.stop('UNSUPPORTED', 'asm has too many operands');
    const cell = (index: number): Buffer => memory.bytes(placeOf(row) + index * 8, 8);
    try {
      const text = memory.text(placeOf(pointer), 1);
      if (hook === undefined) {
        throw machine.stop('UNSUPPORTED', `asm(${JSON.stringify(abridge(text))}) needs the host's option 'asm'`);
      }
      const values = Array.from({ length: outputs + inputs }, (_, index) => cell(index).readBigInt64LE());
      const results: unknown[] = values.slice(0, outputs);
      machine.beforeNative();
      hook(text, values.slice(outputs), results as bigint[]);
      for (let index = 0; index < outputs; index++) {
        const value = results[index];
        if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
          throw typeError('WRONG_TYPE', `asm: output ${index} must be an integer, got ${describe(value)}`);
        }
        cell(index).writeBigInt64LE(BigInt.asIntN(64, BigInt(value as bigint)));
      }
    } catch (error) {
      throw machine.fromHost(explain(error, 'asm'));
    }
  };
}

export function createServices(machine: Machine, options: InstanceOptions): System {
  const { imports, close } = createSystem(options, {
    memory: machine.memory,
    checkBuffer: (pointer, size, isWrite) => machine.boundary?.objects.checkAccess(pointer, size, isWrite),
    timeLeft: () => machine.timeLeft(),
    patience: () => machine.tracker?.patience(),
    exit(status) {
      machine.exit = machine.stop('EXITED', `the script exited with status ${status}`, status);
      machine.boundary?.checkLeaksAtExit(machine.exit.frames);
      throw machine.exit;
    },
    abort(message, signal) {
      throw machine.stop('ABORTED', message, 128 + signal);
    },
  });
  const grow = (size: Operand): bigint => BigInt(machine.memory.take(Number(size)));
  const checks = valueImports({
    memory: machine.memory,
    limit: machine.memory.limit,
    failure: (kind, message, read) => {
      const found =
        read &&
        (machine.objects?.reading(read.pointer, read.size) ?? { access: { kind: 'read' as const, size: read.size } });
      return machine.failCheck({ kind, message, ...found });
    },
  });
  return {
    imports: {
      ...imports,
      ...checks,
      ...machine.objects?.imports(),
      ...machine.tracker?.imports,
      grow,
      asm: asmCall(machine, options.asm),
    },
    close,
  };
}
