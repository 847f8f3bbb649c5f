/** The values by which compiled code reads the tables. */
import { LOADS, type LoadOperator } from '../../../wasm/operators.js';
import type { Value } from '../../ir/model.js';
import { binary, i32, unary } from '../../lower/values.js';
import { ORIGIN } from '../../machine.js';
import { RECORD_SIZE, RECORDS } from './model.js';

/** Its address is an `i32`, by which the checks know to leave it alone. */
export function loadFrom(operator: LoadOperator, offset: number, index?: Value): Value {
  const address = index ? binary('add', index, ORIGIN) : i32(ORIGIN);
  return { op: 'load', type: LOADS[operator].type, operator, address, offset, isVolatile: false, site: undefined };
}

/** How far into the table a pointer's record is. */
export function recordOf(pointer: Value): Value {
  const shifted = unary('i32.wrap_i64', binary('shr_u', pointer, 32 - Math.log2(RECORD_SIZE)));
  return binary('and', shifted, (RECORDS - 1) * RECORD_SIZE);
}
