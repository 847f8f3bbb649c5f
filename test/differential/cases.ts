/**
 * A case is a signature with a value for each argument and for the result. It says nothing of who calls whom.
 *
 *     platform    from platform.ts
 *     id          a number, which its C names carry
 *     args        samples; the first `fixedCount` are the fixed parameters
 *     result      a sample
 *     tail        undefined, 'stated' (in the signature) or 'open' (chosen by each call)
 *     notation    'text' or 'builders'
 *     plain       whether a hot call must get a generated wrapper and take the fast path
 */
import { type as parse } from 'ferrule';
import { isDisputed } from './disputed.js';
import { VOID, WORDS } from './model.js';
import { describeType } from './notation.js';
import { platformFor } from './platform.js';
import { Random } from './random.js';
import { TypeMaker } from './random-types.js';
import { nodesOf, sampleOf } from './samples.js';

const MOST_ARGUMENTS = 24;
/** A wrapper unrolls this many values, counting each aggregate as one more. */
const MOST_INLINED = 48;

/** An argument of an open tail whose type Ferrule infers. */
function inferredSample(random, plain) {
  const { sint64, uint64, double, string } = WORDS;
  const type = random.pick([sint64, uint64, double, double, string, { kind: 'pointer', to: VOID }]);
  for (;;) {
    const sample = sampleOf(random, type, plain);
    if (type !== double || !Number.isSafeInteger(sample.value)) return { ...sample, inferred: true };
  }
}

/** A wrapper takes a string or a buffer as an argument, but not as a member. */
function isInlined(sample) {
  return nodesOf(sample)
    .slice(1)
    .every(({ value }) => typeof value !== 'string' && !Array.isArray(value));
}

/** Nor does it read a result with a pointer that may point into an argument, unless that pointer is the whole result. */
const holdsPointers = (sample) =>
  nodesOf(sample).some(({ type }) => type !== sample.type && /pointer|string/.test(type.kind));

function generateCase(seed, id, convention) {
  const random = new Random(seed, id);
  const plain = random.chance(0.35);
  const types = new TypeMaker(random, plain);
  const count = random.between(0, random.pick([4, 10, 16, MOST_ARGUMENTS]));
  const tail = count > 0 && random.chance(0.25) ? random.pick(['stated', 'open']) : undefined;
  const fixedCount = tail === undefined ? count : random.between(1, count);
  const draw = (place, acceptable) => {
    for (;;) {
      const sample = sampleOf(random, types.value(), plain);
      if (!isDisputed(sample.type, place, convention) && (!plain || acceptable(sample))) return sample;
    }
  };
  const args = [];
  let room = MOST_INLINED - count;
  while (args.length < count) {
    const place = tail === undefined ? 'parameter' : args.length < fixedCount ? 'before a tail' : 'in a tail';
    const inferred = place === 'in a tail' && tail === 'open' && random.chance(0.5);
    const fits = (sample) => isInlined(sample) && nodesOf(sample).length - 1 <= room;
    args.push(inferred ? inferredSample(random, plain) : draw(place, fits));
    room -= nodesOf(args.at(-1)).length - 1;
  }
  const result = random.chance(0.08)
    ? sampleOf(random, VOID, plain)
    : draw('result', (sample) => !holdsPointers(sample));
  return { id, args, result, fixedCount, tail, notation: random.pick(['text', 'builders']), plain };
}

/** A case with a given signature, and random values. */
function writtenCase(text, seed, id) {
  const { parameters, fixedCount, variadic, result } = parse(text);
  const random = new Random(seed, id);
  const sample = (type) => sampleOf(random, describeType(type), true);
  const args = parameters.map(({ type }) => sample(type));
  return {
    id,
    args,
    result: sample(result),
    fixedCount,
    tail: variadic ? 'stated' : undefined,
    notation: 'text',
    plain: false,
  };
}

/** The cases with these `ids`: from a list of `signatures` if there is one, and else generated. */
export function casesOf({ seed, ids, signatures, convention }) {
  const platform = platformFor(convention);
  const caseOf = (id) =>
    signatures ? writtenCase(signatures[id], seed, id) : generateCase(seed, id, platform.convention);
  return ids.map((id) => ({ ...caseOf(id), platform }));
}

/** The arguments and then the result, unless it is void. C knows each by its index here. */
export const valuesOf = ({ args, result }) => (result.type === VOID ? args : [...args, result]);
