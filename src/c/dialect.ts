import type { Target } from '../types/target.js';

/** Whether code is compiled to run in the sandbox. That borrows a platform's layouts, but has no processor or system. */
export function isScript(target: Target): boolean {
  return target.convention === 'script';
}
