/** What earlier checks have shown, at a place in a function. */
import type { Get, Value } from '../../ir/model.js';
import { visitValue } from '../../ir/walk.js';
import { isSame } from '../../optimize/values.js';

/** A few keep the pass linear, and more would only be spilled. */
const MOST_FACTS = 12;

/** The bytes from `low` up to `high`, counted from `base`, are in one live object. */
export interface Fact {
  readonly base: Value;
  readonly low: number;
  readonly high: number;
  /** How far `base` is from the object's start, and from its end. */
  readonly before: Get;
  readonly after: Get;
}

function uses(value: Value, register: number): boolean {
  let found = false;
  visitValue(value, (node) => {
    found ||= node.op === 'get' && node.register === register;
  });
  return found;
}

export class Facts {
  #list: readonly Fact[];

  /** Those that hold on each of the ways into a block. */
  constructor([first, ...others]: readonly Facts[]) {
    let list = first ? first.#list : [];
    for (const other of others) {
      list = list.flatMap((fact) => {
        const twin = other.#list.find(({ before }) => before === fact.before);
        return twin ? { ...fact, low: Math.max(fact.low, twin.low), high: Math.min(fact.high, twin.high) } : [];
      });
    }
    this.#list = list;
  }

  about(base: Value): Fact | undefined {
    return this.#list.find((fact) => isSame(fact.base, base));
  }

  learn(fact: Fact): void {
    this.#list = [...this.#list.filter(({ before }) => before !== fact.before).slice(1 - MOST_FACTS), fact];
  }

  changed(register: number): void {
    this.#list = this.#list.filter(({ base }) => !uses(base, register));
  }

  forget(): void {
    this.#list = [];
  }
}
