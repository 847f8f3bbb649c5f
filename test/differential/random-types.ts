/** Random types, leaning to the small aggregates whose members decide which registers they take. */
import { BOOL, FLOATS, INTEGERS, isPositional, realigned, roughSize, STRINGS, VOID, WORDS } from './model.js';

const NARROW = INTEGERS.filter(({ bits }) => bits <= 64);
const EXACT = INTEGERS.filter(({ word }) => /^[su]int(8|16|32|64)$/.test(word));
const { float16, float, double, longdouble } = WORDS;

export class TypeMaker {
  #random;
  /** 1 to allow what a generated wrapper leaves to the general route, and 0 not to. It serves as a weight. */
  #exotic;
  /** How much likelier floats are than integers. A lean either way runs one bank of registers out. */
  #floats;
  #names = 0;

  constructor(random, plain) {
    this.#random = random;
    this.#exotic = plain ? 0 : 1;
    this.#floats = random.pick([0.2, 1, 1, 6]);
  }

  /** The type of an argument or a result. */
  value() {
    return this.#perhapsRealigned(this.#value());
  }

  #alignment() {
    return this.#random.pick([1, 2, 4, 4, 8, 8, 16, 16, ...(this.#exotic ? [32, 64] : [])]);
  }

  #perhapsRealigned(type, most = Infinity) {
    return this.#random.chance(0.08) ? realigned(type, Math.min(this.#alignment(), most)) : type;
  }

  /** An element's size is a multiple of its alignment. */
  #element(depth) {
    const random = this.#random;
    const type = this.#inner(depth);
    if (!random.chance(0.1)) return type;
    return realigned(type, EXACT.includes(type) ? Math.min(type.bits / 8, this.#alignment()) : 1);
  }

  #value() {
    const random = this.#random;
    return random.weighted(
      [5, () => this.#scalar()],
      [1 + 4 * this.#exotic, () => this.#aggregateWithin(random.pick([4, 8, 12, 16, 16]))],
      [0.3 + 0.5 * this.#exotic, () => this.#aggregateWithin(random.pick([32, 64, 200]))],
      [0.15 * this.#exotic, () => this.#hollow()],
      [0.3 * this.#exotic, () => this.#wrapped(random.pick([this.#vector(), this.#vector(), longdouble]))],
    );
  }

  #scalar() {
    const random = this.#random;
    const floats = this.#floats;
    return random.weighted(
      [6, () => random.pick(this.#exotic ? INTEGERS : NARROW)],
      [0.3 * this.#exotic, () => random.pick([WORDS.sint128, WORDS.uint128])],
      [0.5, () => BOOL],
      [0.6, () => this.#enum()],
      [1.5, () => this.#pointer()],
      [0.7, () => (this.#exotic ? random.pick(STRINGS) : WORDS.string)],
      [0.3, () => ({ kind: 'code', starred: random.chance(0.5) })],
      [6 * floats, () => random.pick([float, float, float, double, double, float16])],
      [0.4 * this.#exotic, () => longdouble],
      [0.7 * floats, () => ({ kind: 'complex', element: random.pick(FLOATS.slice(1, 3 + this.#exotic)), length: 2 })],
      [floats * (0.4 + this.#exotic), () => this.#vector()],
    );
  }

  #enum() {
    const random = this.#random;
    const base = random.pick(this.#exotic ? [...EXACT, BOOL] : EXACT);
    const values =
      base === BOOL ? { NO: 0, YES: 1 } : { A: 0, B: random.between(1, 127), ...(base.signed && { C: -1 }) };
    return { kind: 'enum', base, values: random.chance(0.2) ? {} : values };
  }

  #pointer() {
    const random = this.#random;
    return { kind: 'pointer', to: random.pick([VOID, VOID, ...EXACT, float, double]), const: random.chance(0.3) };
  }

  #vector() {
    const random = this.#random;
    const element = random.pick(random.chance(0.5) ? EXACT : [float16, float, double]);
    const bytes = random.pick([1, 2, 4, 8, 8, 16, 16, 16, 32, 32, 64]);
    return { kind: 'vector', element, length: Math.max(1, (bytes * 8) / element.bits) };
  }

  /** A wide value stays in its register only if it is all but alone, which chance would seldom bring about. */
  #wrapped(inner) {
    const random = this.#random;
    const type = random.chance(0.2) ? { kind: 'array', element: inner, length: 1 } : inner;
    const members = [{ name: this.#name(), type }];
    if (random.chance(0.4)) members.splice(random.between(0, 1), 0, this.#member(1, true));
    const outer = { kind: random.pick(['struct', 'union']), members, ...this.#attributes() };
    return random.chance(0.25) ? this.#wrapped(outer) : outer;
  }

  /** An aggregate that holds no value, whatever its size and alignment. */
  #hollow() {
    const random = this.#random;
    const kind = random.pick(['struct', 'struct', 'union']);
    const none = (length) => ({ name: this.#name(), type: { kind: 'array', element: this.#inner(3), length } });
    const members = [random.chance(0.3) ? { name: this.#name(), type: this.#hollow() } : none(0)];
    while (random.chance(0.5)) members.push(this.#bitfield(undefined));
    if (kind === 'struct' && random.chance(0.25)) members.push(none(undefined));
    return { kind, members, ...this.#attributes() };
  }

  #aggregateWithin(size) {
    for (;;) {
      const type = this.#aggregate(0, size > 16 ? 7 : 4);
      if (roughSize(type) <= size) return type;
    }
  }

  #name() {
    return `m${this.#names++}`;
  }

  #attributes() {
    const random = this.#random;
    return {
      pack: random.chance(0.15) ? random.pick([1, 1, 2, 2, 4, 8, 16]) : undefined,
      packed: random.chance(0.1),
      align: random.chance(0.08) ? random.pick([1, 2, 4, 8, 16, 16, 32, 64, 128]) : undefined,
    };
  }

  #aggregate(depth, most, anonymous = false) {
    const random = this.#random;
    const kind = random.chance(0.25 * this.#exotic) ? 'union' : 'struct';
    const named = anonymous || random.chance(0.8);
    const length = random.chance(0.05 * this.#exotic) ? 0 : random.between(1, most);
    const members = Array.from({ length }, () => this.#member(depth, named));
    if (
      kind === 'struct' &&
      members.some(({ name, width }) => name && width !== 0) &&
      random.chance(0.06 * this.#exotic)
    ) {
      members.push({ name: this.#name(), type: { kind: 'array', element: this.#inner(depth + 1), length: undefined } });
    }
    return { kind, members, ...this.#attributes() };
  }

  #member(depth, named) {
    const random = this.#random;
    const name = named ? this.#name() : undefined;
    return random.weighted(
      [7, () => this.#placed({ name, type: this.#perhapsRealigned(this.#inner(depth + 1)) })],
      [2.5 * this.#exotic, () => this.#placed(this.#bitfield(name))],
      [depth < 3 ? 0.6 * this.#exotic : 0, () => this.#anonymous(depth, name)],
    );
  }

  /** C has no place for attributes on a struct or union that may turn out to be anonymous. */
  #placed(member) {
    const random = this.#random;
    if (member.name === undefined && member.type.members) return member;
    return { ...member, align: random.chance(0.08) ? this.#alignment() : undefined, packed: random.chance(0.08) };
  }

  #anonymous(depth, name) {
    const type = this.#perhapsRealigned(this.#aggregate(depth + 1, 3, true));
    if (isPositional(type)) return { name, type };
    return { name: undefined, type, anonymous: this.#random.chance(0.5) };
  }

  #inner(depth) {
    const random = this.#random;
    const nests = depth < 4 ? 1 : 0;
    const length = () => (random.chance(0.15 * this.#exotic) ? 0 : random.pick([1, 1, 2, 2, 3, 4, 5]));
    return random.weighted(
      [7, () => this.#scalar()],
      [1.6 * nests, () => this.#aggregate(depth, 3)],
      [1.4 * nests, () => ({ kind: 'array', element: this.#element(depth + 1), length: length() })],
    );
  }

  #bitfield(name) {
    const random = this.#random;
    const type = random.weighted([8, () => random.pick(INTEGERS)], [1, () => BOOL], [1, () => this.#enum()]);
    const base = type.base ?? type;
    const most = base === BOOL ? 1 : base.bits;
    const width = random.weighted(
      [1.5, () => 0],
      [4, () => random.between(1, Math.min(most, 9))],
      [3, () => random.between(1, most)],
      [2, () => Math.min(most, random.pick([8, 16, 32, 64, 128]))],
    );
    const unnamed = random.chance(width === 0 ? 0.8 : 0.2);
    const anonymous = unnamed && random.chance(0.3);
    // Past 16 bytes, gcc's place for a bitfield depends on which vector registers its flags allow.
    return { name: unnamed ? undefined : name, type: this.#perhapsRealigned(type, 16), width, anonymous };
  }
}
