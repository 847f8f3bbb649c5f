/** The checks that there are, and how a user chooses among them. */
import { abridge, describe } from '../../support/describe.js';
import { rangeError, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';

/** Each with whether `checks: true` has it. */
const CHECKS = {
  /** An access outside its object, or through a null or wild pointer. */
  bounds: true,
  /** Use after free, and a double or invalid free. */
  heap: true,
  /** Use of a local after its function has returned or its block has ended. */
  scope: true,
  /** Arithmetic that takes a pointer out of its object. Real code such as stb_image does that, and does no harm. */
  pointers: false,
  alignment: true,
  /** A heap object that is read as another type than it was written as. Sound programs can trip it, and it is slow. */
  types: false,
  uninitialized: true,
  /** Signed overflow, and a floating value that does not fit the integer that it is converted to. */
  overflow: true,
  /** A count that is negative, or the type's width or more. */
  shifts: true,
  /** A signed left shift that loses bits. ISO C leaves it undefined, but gcc does not, and programs count on that. */
  'shift-overflow': false,
  division: true,
  formats: true,
  calls: true,
  leaks: true,
  /** Fresh memory is filled with 0xCD, and freed memory with 0xDD. */
  poison: true,
  /** The use of the stack is measured. */
  stack: false,
} as const;

/** One of the checks of checked mode. */
export type CheckName = keyof typeof CHECKS;

/**
 * `true` for the default checks, a list for only those named, or an object for the default ones with changes.
 *
 * @example
 * compile({ path: 'game.c' }, { checks: { leaks: false, stack: true } });
 */
export type CheckOptions = boolean | readonly CheckName[] | { readonly [Name in CheckName]?: boolean | undefined };

/** Those that are on, in the order of the table. It is never empty: a build without checks has `undefined`. */
export type Checks = readonly CheckName[];

export const checkNames = (): CheckName[] => Object.keys(CHECKS) as CheckName[];

function nameOf(subject: string, given: unknown): CheckName {
  if (typeof given !== 'string') throw typeError('WRONG_TYPE', `${subject} takes names, got ${describe(given)}`);
  if (Object.hasOwn(CHECKS, given)) return given as CheckName;
  const advice = didYouMean(given, checkNames()) || ` The checks are ${checkNames().join(', ')}.`;
  throw rangeError('OUT_OF_RANGE', `${subject} has no check called '${abridge(given)}'.${advice}`);
}

function chosen(hasDefaults: boolean, changes: ReadonlyMap<CheckName, boolean>): Checks | undefined {
  const names = checkNames().filter((name) => changes.get(name) ?? (hasDefaults && CHECKS[name]));
  return names.length > 0 ? names : undefined;
}

/** From the option `checks`. */
export function checksOf(caller: string, given: unknown): Checks | undefined {
  const subject = `${caller}: option 'checks'`;
  if (given === undefined || typeof given === 'boolean') return chosen(given === true, new Map());
  if (Array.isArray(given)) return chosen(false, new Map(Array.from(given, (name) => [nameOf(subject, name), true])));
  if (typeof given !== 'object' || given === null || Symbol.iterator in given) {
    throw typeError('WRONG_TYPE', `${subject} must be a boolean, an array or an object, got ${describe(given)}`);
  }
  const changes = new Map<CheckName, boolean>();
  for (const [key, isOn] of Object.entries(given)) {
    const name = nameOf(subject, key);
    if (typeof isOn === 'boolean') changes.set(name, isOn);
    else if (isOn !== undefined)
      throw typeError('WRONG_TYPE', `${subject}: '${name}' must be a boolean, got ${describe(isOn)}`);
  }
  return chosen(true, changes);
}

/** From `--check=a,b`, which is only those; or `--check=-c,+d`, which changes the default ones; or `--check=all`. */
export function checksOfFlag(flag: string): Checks | undefined {
  const words = flag === '' ? [] : flag.split(',');
  const changes = new Map<CheckName, boolean>();
  for (const word of words) {
    const name = word.replace(/^[-+]/, '');
    for (const each of name === 'all' ? checkNames() : [nameOf('--check', name)]) changes.set(each, word[0] !== '-');
  }
  return chosen(
    words.every((word) => /^[-+]/.test(word)),
    changes,
  );
}
