/** A seeded source of choices. Each stream is apart from the others, so one case can be made without those before it. */
export class Random {
  #state;

  constructor(seed, stream = 0) {
    this.#state = seed;
    this.#state = this.word() ^ stream;
    this.#state = this.word();
  }

  /** A counter, scrambled by alternate shifts and odd multipliers. */
  word() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let word = this.#state;
    for (const multiplier of [0x85ebca6b, 0xc2b2ae35]) word = Math.imul(word ^ (word >>> 15), multiplier);
    return (word ^ (word >>> 16)) >>> 0;
  }

  between(least, greatest) {
    return least + (this.word() % (greatest - least + 1));
  }

  chance(probability) {
    return this.word() < probability * 2 ** 32;
  }

  pick(choices) {
    return choices[this.word() % choices.length];
  }

  /** Runs one of `[weight, make]`. */
  weighted(...choices) {
    let left = (this.word() / 2 ** 32) * choices.reduce((sum, [weight]) => sum + weight, 0);
    for (const [weight, make] of choices) {
      left -= weight;
      if (left < 0) return make();
    }
    throw new Error('No choice has any weight');
  }

  bits(count) {
    let bits = 0n;
    for (let have = 0; have < count; have += 32) bits = (bits << 32n) | BigInt(this.word());
    return BigInt.asUintN(count, bits);
  }
}
