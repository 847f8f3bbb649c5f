/** Finds a recorded install. It starts no process and opens no connection. */
import { checkOptions, describe, type OptionKinds } from '../support/describe.js';
import { typeError } from '../support/errors.js';
import type { Plan } from './plan.js';
import type { InstallType, ProvisionOptions } from './recipe.js';
import { type Install, installOf } from './record.js';

function checkType(place: string, given: unknown): InstallType | undefined {
  if (given === undefined || given === 'system' || given === 'source') return given;
  throw typeError('WRONG_TYPE', `${place}: expected 'system' or 'source', got ${describe(given)}`);
}

/** Checks the options, and gives the only kind of install that is allowed, if there is one. */
export function forcedType(caller: string, options?: ProvisionOptions, others?: OptionKinds): InstallType | undefined {
  checkOptions(caller, options, { installType: 'string', ...others });
  const chosen = checkType(`${caller}: installType`, options?.installType);
  return checkType('FERRULE_INSTALL_TYPE', process.env.FERRULE_INSTALL_TYPE || undefined) ?? chosen;
}

/** The kinds to try, in order. A need that has only one, such as the system's CMake, keeps it whatever is forced. */
export function typesFor({ recipe }: Plan, forced: InstallType | undefined, isNeed: boolean): InstallType[] {
  const offered = (['system', 'source'] as const).filter((type) => recipe[type] !== undefined);
  return forced === undefined || (isNeed && offered.length === 1) ? offered : offered.filter((type) => type === forced);
}

export function lookUp(root: Plan, forced: InstallType | undefined, isNeed = false): Install | undefined {
  const found = new Map<Plan, Install | undefined>();
  function visit(plan: Plan): Install | undefined {
    if (found.has(plan)) return found.get(plan);
    let install: Install | undefined;
    for (const type of typesFor(plan, forced, isNeed || plan !== root)) {
      install ??= installOf(plan, type, () => plan.needs.map(visit));
    }
    found.set(plan, install);
    return install;
  }
  return visit(root);
}
