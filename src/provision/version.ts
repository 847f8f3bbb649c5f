/** Versions as C projects write them: any number of parts, and letters too. */
import { describe } from '../support/describe.js';
import { typeError } from '../support/errors.js';

const PRERELEASE = ['dev', 'alpha', 'beta', 'pre', 'rc'];

const partsOf = (version: string): string[] =>
  version
    .toLowerCase()
    .replace(/^v/, '')
    .match(/\d+|[a-z]+/g) ?? [];

/** 1.0rc1 < 1.0 = 1.0.0 < 1.0a < 1.0.1, since a lone letter marks a later release, as in OpenSSL's 1.1.1w. */
function rankOf(part = '0'): [kind: number, value: bigint | string] {
  if (/^\d/.test(part)) return [BigInt(part) === 0n ? 1 : 3, BigInt(part)];
  return PRERELEASE.includes(part) ? [0, BigInt(PRERELEASE.indexOf(part))] : [2, part];
}

function compareParts(left: readonly string[], right: readonly string[]): -1 | 0 | 1 {
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [[leftKind, leftValue], [rightKind, rightValue]] = [rankOf(left[index]), rankOf(right[index])];
    if (leftKind !== rightKind) return leftKind < rightKind ? -1 : 1;
    if (leftValue !== rightValue) return leftValue < rightValue ? -1 : 1;
  }
  return 0;
}

export function compareVersions(left: string, right: string): -1 | 0 | 1 {
  return compareParts(partsOf(left), partsOf(right));
}

export const isVersion = (text: unknown): text is string => typeof text === 'string' && /^v?\d[\w.+~-]*$/.test(text);

const OUTCOMES: Readonly<Record<string, readonly number[]>> = {
  '<': [-1],
  '<=': [-1, 0],
  '=': [0],
  '==': [0],
  '!=': [-1, 1],
  '>=': [0, 1],
  '>': [1],
};

/** A test for bounds such as `>=1.2 <2`. A bare `1.2` is any version that begins so. */
export function parseBounds(place: string, bounds: unknown): (version: string) => boolean {
  const refusal = (): Error =>
    typeError('WRONG_TYPE', `${place}: expected bounds such as '>=1.2 <2', got ${describe(bounds)}`);
  const words = typeof bounds === 'string' ? bounds.replace(/([<=>])\s+/g, '$1').match(/[^\s,]+/g) : null;
  if (words === null) throw refusal();
  const tests = words.map((word) => {
    const [, operator, limit] = /^([<>=!]=|[<>=])?(.*)$/.exec(word) as RegExpExecArray;
    if (!isVersion(limit) || /\.x$/i.test(limit)) throw refusal();
    const parts = partsOf(limit);
    if (operator === undefined) return (has: string[]) => compareParts(has.slice(0, parts.length), parts) === 0;
    return (has: string[]) => OUTCOMES[operator]?.includes(compareParts(has, parts));
  });
  return (version) => tests.every((test) => test(partsOf(version)));
}

/** The first thing in a tool's output or a file's name that looks like a version. */
export function versionIn(text: string): string | undefined {
  return /(?<!\d)\d+(?:\.\d+)+(?:-?(?:alpha|beta|pre|rc)\d*|[a-z](?![a-z]))?/.exec(text)?.[0];
}
