/**
 * How a bound function warms up. Its calls go down a chain of links. A link starts by sending calls on the general
 * route; after a few, it generates a wrapper for the forms of value that it sees, which passes any others to a new
 * link. So binding generates nothing, and each wrapper checks for just one form of each argument.
 */
import { LONGEST_COPY } from '../marshal/hot-frame.js';
import { DEBUG } from '../memory/debug.js';
import { draftAdapter } from './adapter.js';
import type { Callee } from './callee.js';
import { dispatcher } from './formatted.js';
import { callGenerally } from './general.js';
import { draftWrapper } from './wrapper.js';

/** Generating a wrapper takes as long as about a thousand general calls, but V8 must see it run before it optimises. */
const WARM_UP_CALLS = 32;
const MOST_LINKS = 8;
const NO_KEYS: readonly string[] = [];

const asItCame = (value: unknown): unknown =>
  Array.isArray(value) && value.length <= LONGEST_COPY ? [...value] : value;

export class Link {
  private readonly callee: Callee;
  /** Those of the wrappers before this link. */
  private readonly keys: readonly string[];
  private countdown = WARM_UP_CALLS;
  private patience = WARM_UP_CALLS;

  constructor(callee: Callee, keys = NO_KEYS) {
    this.callee = callee;
    this.keys = keys;
    if (callee.format !== undefined) this.enter = dispatcher(callee, (inner) => new Link(inner));
  }

  /**
   * The wrapper replaces this method as a property of the link. V8 takes a property that was only ever added, on an
   * object that it knows, for a constant, so calling through the link costs nothing. It must never be assigned twice.
   */
  enter(...args: unknown[]): unknown {
    // Copying back changes an array, and the wrapper must take it as it came.
    const sample = this.countdown === 1 ? args.map(asItCame) : args;
    const result = callGenerally(this.callee, args);
    if (this.countdown > 0 && --this.countdown === 0) this.specialise(sample);
    return result;
  }

  private specialise(args: readonly unknown[]): void {
    const callee = this.callee;
    if (this.keys.length === MOST_LINKS || !callee.block.live || callee.options.joins || DEBUG) return;
    const draft = draftAdapter(callee, (inner) => new Link(inner)) ?? draftWrapper(callee, args);
    if (draft === undefined || this.keys.includes(draft.key)) {
      // An odd count, so that calls which alternate between two forms do not always show the same one.
      this.patience = Math.min(this.patience * 2, 1 << 20) | 1;
      this.countdown = this.patience;
    } else {
      this.enter = draft.compile(new Link(callee, [...this.keys, draft.key]));
    }
  }
}
