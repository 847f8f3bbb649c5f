/** Declarations by lists of types: `['integer', 'real*8[]', 'real(8)[:,:], optional']`. */
import { abridge, checkOptions, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import type { Constants } from './expressions.js';
import { type Dummy, type Element, isScalar, type Procedure, Refusal } from './model.js';
import { checkDummy, checkResult, resolveDimensions, resolveType, takeType } from './specifiers.js';
import { splitOutside } from './statements.js';

const DEEPEST = 16;
const ATTRIBUTES = ['value', 'optional', 'intent(in)'];

export function within<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Refusal ? failure(error.reason, `${subject}: ${error.message}`) : error;
  }
}

/** item = (type ['[' bounds ']'] | 'external') {',' attribute} */
export function parseItem(given: unknown, constants: Constants, isArgument = false): Dummy {
  if (typeof given !== 'string')
    throw new Refusal('INVALID_TYPE', `expected a type such as 'real*8', got ${describe(given)}`);
  const [text = '', ...attributes] = splitOutside(given.replace(/\s+/g, '').toLowerCase());
  const wrong = attributes.find((attribute) => !isArgument || !ATTRIBUTES.includes(attribute));
  if (wrong !== undefined) {
    const advice =
      'An argument may be value, optional or intent(in). For an output, pass a Pointer or paste the interface';
    throw new Refusal('SYNTAX', `unexpected '${abridge(wrong, 30)}'. ${advice}`);
  }
  const common = { byValue: attributes.includes('value'), optional: attributes.includes('optional') };
  if (text === 'external' && isArgument) return common;
  const [type, rest = ''] = takeType(text) ?? [];
  if (type === undefined || !/^(\[.*\])?$/.test(rest)) {
    const examples = "'integer', 'real*8', 'complex(8)', 'character*8', 'real[]' or 'real[:,:]'";
    throw new Refusal('UNKNOWN_TYPE', `'${abridge(given, 40)}' is not a Fortran type. Write one like ${examples}`);
  }
  // To its caller, `character` of length 1 and of any length are the same.
  const anyLength = isArgument && !common.byValue && text.replace(rest, '') === 'character';
  return {
    ...common,
    element: resolveType(anyLength ? { ...type, star: '*' } : type, constants),
    dimensions: rest === '' ? undefined : resolveDimensions(rest.slice(1, -1) || '*', constants),
    intent: attributes.includes('intent(in)') ? 'in' : undefined,
  };
}

function parseResult(given: unknown, constants: Constants, bindC: boolean): Element | undefined {
  if (given === undefined || given === 'void') return undefined;
  const item = parseItem(given, constants);
  if (item.dimensions !== undefined) throw new Refusal('UNSUPPORTED', 'an array as a result is not supported');
  return checkResult(item.element as Element, bindC);
}

/** Under `bind(c)` a bare `character` is C's `char *`, with no length at all. */
function asCharPointer(dummy: Dummy, given: string): Dummy {
  if (dummy.element?.length !== '*' || given.includes('*') || !(isScalar(dummy) || !dummy.dimensions?.assumed))
    return dummy;
  const dimensions = dummy.dimensions ?? { assumed: false, extents: [undefined], text: '*' };
  return { ...dummy, element: { ...dummy.element, length: 1 }, dimensions };
}

export function procedureOf(
  name: string,
  parameters: unknown,
  result: unknown,
  constants: Constants,
  bindC: boolean,
  depth = 0,
): Procedure {
  if (!Array.isArray(parameters))
    throw typeError('WRONG_TYPE', `${name}: expected an array of types, got ${describe(parameters)}`);
  if (depth > DEEPEST) throw failure('LIMIT', `${abridge(name)}: procedures are nested too deeply`);
  const dummies: Dummy[] = [];
  for (const [index, given] of parameters.entries()) {
    const subject = `${name}: argument ${index + 1}`;
    within(subject, () => {
      if (typeof given === 'object' && given !== null) {
        checkOptions(subject, given, { parameters: 'checked later', result: 'string' });
        const procedure = procedureOf(subject, given.parameters, given.result, constants, bindC, depth + 1);
        dummies.push({ procedure, byValue: false, optional: false });
      } else {
        const dummy = parseItem(given, constants, true);
        dummies.push(bindC ? asCharPointer(dummy, given) : dummy);
      }
      checkDummy({ dummies, bindC }, index);
    });
  }
  return { name, dummies, bindC, result: within(`${name}: the result`, () => parseResult(result, constants, bindC)) };
}
