/** The code generator of x86-64. A host of either convention can call, and be called by, code of both. */
import type { Backend } from '../frame.js';
import { forward } from './forward.js';
import { chooseOperands } from './operands.js';
import type { Host } from './prologue.js';
import { reverse, stubs } from './reverse.js';

export function x64Backend(host: Host): Backend {
  return {
    chooseOperands: (plan, candidates) => chooseOperands(host, plan, candidates),
    forward: (plan, entry, catcher) => forward(host, plan, entry, catcher),
    reverse: (plan, dispatcher, tail) => reverse(host, plan, dispatcher, tail),
    stubs,
  };
}
