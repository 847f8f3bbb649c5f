/** The code generator of AArch64. */
import type { Backend } from '../frame.js';
import { forward } from './forward.js';
import { chooseOperands } from './operands.js';
import { reverse, stubs } from './reverse.js';

export const arm64Backend = (): Backend => ({ chooseOperands, forward, reverse, stubs });
