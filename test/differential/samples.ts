/**
 * A sample is a type with a value: `{ type, value }` for a scalar, and `{ type, parts }` for anything else. A union
 * has just one part. `form` says how JavaScript passes a value that it can pass in more than one way.
 */
import { BOOL, isAggregate, membersOf } from './model.js';

/** The functions that code pointers point to. Each returns its argument plus its number. */
export const TARGET_COUNT = 3;

const ASCII = [...'abcXYZ019 _%"\\?'];
const ANY_TEXT = [...ASCII, ...'éÿжॐ漢😀'];
const SAFE_BITS = 53;

function randomInteger(random, { signed }, bits) {
  const span = 1n << BigInt(bits);
  const pattern = random.chance(0.15) ? random.pick([0n, 1n, span - 1n, span / 2n, span / 2n - 1n]) : random.bits(bits);
  return signed ? BigInt.asIntN(bits, pattern) : pattern;
}

function integerSample(random, type, width, plain) {
  const base = type.base ?? type;
  const bits = width ?? (base === BOOL ? 1 : base.bits);
  const readsAsNumber = type.kind === 'enum' || type.isSize;
  const asNumber = bits <= 32 && base.bits <= 32 ? plain || random.chance(0.9) : random.chance(0.5);
  const used = Math.min(
    bits,
    asNumber ? random.pick([31, SAFE_BITS, SAFE_BITS]) + (bits <= 32) : readsAsNumber ? SAFE_BITS : bits,
  );
  const names = width === undefined ? Object.keys(type.values ?? {}) : [];
  if (names.length > 0 && random.chance(0.4)) {
    const name = random.pick(names);
    return { type, value: BigInt(type.values[name]), form: 'name', name };
  }
  return { type, value: randomInteger(random, base, used), form: asNumber ? 'number' : 'bigint' };
}

/** Every bit of the significand is random, and the type holds the number exactly. */
function randomFloat(random, { bits }) {
  const [precision, least, greatest] = { 16: [11, -24, 5], 32: [24, -149, 104] }[bits] ?? [SAFE_BITS, -1000, 970];
  const sign = random.pick([1, -1]);
  if (random.chance(0.02)) return sign * Number.POSITIVE_INFINITY;
  const exponent = random.between(least, greatest);
  const power = Number(1n << BigInt(Math.abs(exponent)));
  const significand = sign * Number(random.bits(precision) | 1n);
  return exponent < 0 ? significand / power : significand * power;
}

function pointerSample(random, type, plain) {
  if (random.chance(0.1)) return { type, value: null };
  if (type.to.kind === 'void' || random.chance(0.4)) return { type, value: random.bits(64) | 1n };
  const length = random.pick([1, 3, 20]);
  return { type, value: Array.from({ length }, () => sampleOf(random, type.to, plain)), form: 'buffer' };
}

function aggregateSample(random, type, plain) {
  const members = membersOf(type).filter(({ role }) => role !== 'padding');
  const chosen = type.kind === 'union' && members.length > 0 ? [random.pick(members)] : members;
  return { type, parts: chosen.map((member) => ({ ...sampleOf(random, member.type, plain, member.width), member })) };
}

export function sampleOf(random, type, plain, width = undefined) {
  switch (type.kind) {
    case 'void':
      return { type, value: undefined };
    case 'bool':
      return { type, value: random.chance(0.5) };
    case 'integer':
    case 'enum':
      return integerSample(random, type, width, plain);
    case 'float':
      return { type, value: randomFloat(random, type) };
    case 'string': {
      const alphabet = plain || random.chance(0.5) ? ASCII : ANY_TEXT;
      const text = Array.from({ length: random.pick([0, 1, 5, 12]) }, () => random.pick(alphabet)).join('');
      return { type, value: random.chance(0.1) ? null : text };
    }
    case 'pointer':
      return pointerSample(random, type, plain);
    case 'code':
      return { type, value: random.chance(0.15) ? null : random.between(0, TARGET_COUNT - 1) };
    case 'struct':
    case 'union':
      return aggregateSample(random, type, plain);
    default: {
      const parts = Array.from({ length: type.length ?? 0 }, () => sampleOf(random, type.element, plain));
      const numbers = type.kind !== 'complex' && /^(integer|float)$/.test(type.element.kind);
      return { type, parts, form: numbers && !plain && random.chance(0.3) ? 'buffer' : 'array' };
    }
  }
}

/** What C can name and assign in a sample, each with its designator `c` and its JavaScript `keys`. */
export function leavesOf(sample, c = '', keys = []) {
  if (sample.type.kind === 'array')
    return sample.parts.flatMap((part, i) => leavesOf(part, `${c}[${i}]`, [...keys, i]));
  if (!isAggregate(sample.type)) return [{ sample, c, keys }];
  return sample.parts.flatMap((part) => {
    const { member } = part;
    return member.role === 'anonymous'
      ? leavesOf(part, c, keys)
      : leavesOf(part, `${c}.${member.c}`, [...keys, member.key]);
  });
}

/** The sample and every sample inside it. */
export const nodesOf = (sample) => [sample, ...(sample.parts ?? []).flatMap(nodesOf)];
