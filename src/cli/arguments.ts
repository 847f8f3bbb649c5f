/** The words of a command line as the arguments of one call. */
import type { Bound } from '../call/bind.js';
import { formatsOf } from '../call/formatted.js';
import { CODE } from '../marshal/code-pointers.js';
import { typed } from '../marshal/typed.js';
import { textUnitOf } from '../memory/strings.js';
import { pointerTo } from '../types/construct.js';
import type { Parameter } from '../types/model.js';
import { PRIMITIVES } from '../types/primitives.js';
import { parseTailValue, parseValue } from './values.js';

/** `parameters` includes those that a format adds. */
export function parseArguments(bound: Bound, words: readonly string[]): { parameters: Parameter[]; args: unknown[] } {
  const callee = bound[CODE];
  const parameters = [...callee.type.parameters];
  const parse = (word: string, index: number): unknown => {
    const parameter = parameters[index];
    if (parameter !== undefined) return parseValue(word, parameter.type, `${callee.name}: argument ${index + 1}`);
    const value = parseTailValue(word);
    return typeof value === 'number' ? typed(PRIMITIVES.double, value) : value;
  };
  if (callee.format !== undefined) {
    const { variant } = formatsOf(callee).read(words.slice(0, parameters.length).map(parse));
    const tail = variant.callee.type.parameters.slice(parameters.length);
    for (const { type } of tail) {
      // Characters that C writes are an array, as any other place is, and not text.
      const isPlace = type.kind === 'pointer' && !type.const && textUnitOf(type.to) !== undefined;
      parameters.push({ name: undefined, type: isPlace ? pointerTo(PRIMITIVES.int) : type });
    }
  }
  return { parameters, args: words.map(parse) };
}
