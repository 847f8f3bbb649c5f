/** The calling conventions by name, and the limits that hold for all of them. */
import { failure } from '../support/errors.js';
import { MAX_ARGUMENT_SIZE, MAX_FRAME_SIZE } from '../types/limits.js';
import type { FunctionType } from '../types/model.js';
import type { Target } from '../types/target.js';
import { planAapcs64, planAppleArm64, planWindowsArm64 } from './aapcs64.js';
import type { Machine, Plan, Planner } from './plan.js';
import { planSystemV } from './sysv.js';
import { planWin64 } from './win64.js';

/** For each processor, those that it can run. */
const CONVENTIONS: Readonly<Record<Target['arch'], Readonly<Record<string, Planner>>>> = {
  x64: { sysv: planSystemV, win64: planWin64 },
  arm64: { aapcs64: planAapcs64, 'apple-arm64': planAppleArm64, 'win-arm64': planWindowsArm64 },
};

/** The stack that a call needs for its arguments, their copies and its result. */
export function stackNeed({ stackSize, parameters, result }: Plan): number {
  let need = stackSize + (result.location.in === 'memory' ? result.size : 0);
  for (const { byReference, size } of parameters) if (byReference) need += size;
  return need;
}

function plannerOf(convention: string, { name, arch }: Target): Planner {
  const own = CONVENTIONS[arch];
  if (Object.hasOwn(own, convention)) return own[convention] as Planner;
  const fault = Object.values(CONVENTIONS).some((others) => Object.hasOwn(others, convention))
    ? `The calling convention '${convention}' is for another processor`
    : `Unknown calling convention '${convention}'`;
  throw failure('UNSUPPORTED', `${fault}. On ${name}, Ferrule has '${Object.keys(own).join("', '")}'`);
}

export function planCall(type: FunctionType, machine: Machine, convention = machine.target.convention): Plan {
  const planner = plannerOf(convention, machine.target);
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
