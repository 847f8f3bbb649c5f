/** Values as they are typed on a command line, where only the type can tell `12` the number from `12` the text. */
import { textUnitOf } from '../memory/strings.js';
import { typeError } from '../support/errors.js';
import { flatFieldsOf } from '../types/fields.js';
import { isPositional } from '../types/layout.js';
import { type CType, isAggregate } from '../types/model.js';
import { FLOAT, INTEGER, toFloat, toInteger } from './numbers.js';

function takesArray(type: CType): boolean {
  return type.kind === 'array' || type.kind === 'vector' || (type.kind === 'struct' && isPositional(type));
}

/** Inside JSON, a string may stand for a number that JSON cannot write, as it does in our own output. */
function revive(value: unknown, type: CType): unknown {
  if (typeof value === 'string') return parseScalar(value, type);
  if (typeof value !== 'object' || value === null) return value;
  if (type.kind === 'pointer') {
    if (Array.isArray(value) && !takesArray(type.to)) return value.map((item) => revive(item, type.to));
    return type.to.kind === 'pointer' ? value : revive(value, type.to);
  }
  const fields = isAggregate(type) ? flatFieldsOf(type) : [];
  for (const [key, item] of Object.entries(value)) {
    const inner = 'element' in type ? type.element : fields.find((field) => field.key === key)?.type;
    if (inner !== undefined) Object.defineProperty(value, key, { value: revive(item, inner) });
  }
  return value;
}

/** Text that does not fit is returned as it is, and the call then says what was expected. */
function parseScalar(text: string, type: CType): unknown {
  if (type.kind === 'bool') return text === 'true' ? true : text === 'false' ? false : text;
  if (type.kind === 'float') return toFloat(text) ?? text;
  if (type.kind !== 'integer' && type.kind !== 'enum') return text;
  if (!INTEGER.test(text)) return FLOAT.test(text) ? Number(text) : text;
  return Number.isSafeInteger(Number(toInteger(text))) ? Number(toInteger(text)) : toInteger(text);
}

function parseJson(text: string, label: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw typeError('WRONG_TYPE', `${label} is not valid JSON: ${(error as Error).message}`);
  }
}

export function parseValue(text: string, type: CType, label: string): unknown {
  const isPointer = type.kind === 'pointer' || type.kind === 'function';
  if (isPointer && text === 'null') return null;
  if (type.kind === 'pointer' && textUnitOf(type.to) !== undefined) return text;
  if (!/^\s*[[{]/.test(text)) return parseScalar(text, type);
  return revive(parseJson(text, label), type);
}

/** In an open variadic tail `2` is an integer, `2.0` a double, `null` a null pointer, and the rest are strings. */
export function parseTailValue(text: string): bigint | number | string | null {
  if (text === 'null') return null;
  return INTEGER.test(text) ? toInteger(text) : FLOAT.test(text) ? Number(text) : text;
}
