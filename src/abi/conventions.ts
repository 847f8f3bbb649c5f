/** The calling conventions by name, and the limits that hold for all of them. */
import { failure } from '../support/errors.js';
import { MAX_ARGUMENT_SIZE, MAX_FRAME_SIZE } from '../types/limits.js';
import type { FunctionType } from '../types/model.js';
import type { Machine, Plan, Planner } from './plan.js';
import { planSystemV } from './sysv.js';

const conventions: ReadonlyMap<string, Planner> = new Map([['sysv', planSystemV]]);

/** The stack that a call needs for its arguments and result. */
export function stackNeed({ stackSize, result }: Plan): number {
  return stackSize + (result.location.in === 'memory' ? result.size : 0);
}

export function planCall(type: FunctionType, machine: Machine, convention = machine.target.convention): Plan {
  const planner = conventions.get(convention);
  if (planner === undefined) {
    const known = [...conventions.keys()].map((name) => `'${name}'`).join(', ');
    const { name, convention: usual } = machine.target;
    const fault =
      convention === usual
        ? `The calling convention of ${name}, '${convention}', is not supported`
        : `Unknown calling convention '${convention}'`;
    throw failure('UNSUPPORTED', `${fault}. Ferrule has ${known}`);
  }
  const plan = planner(type, machine);
  for (const [index, { size }] of plan.parameters.entries()) {
    if (size > MAX_ARGUMENT_SIZE) {
      const limit = `over the limit of ${MAX_ARGUMENT_SIZE} for one argument. Pass a pointer`;
      throw failure('LIMIT', `Argument ${index + 1} is ${size} bytes, ${limit}`);
    }
  }
  if (stackNeed(plan) > MAX_FRAME_SIZE) {
    throw failure('LIMIT', `The call needs ${stackNeed(plan)} bytes of stack, over the limit of ${MAX_FRAME_SIZE}`);
  }
  return plan;
}
