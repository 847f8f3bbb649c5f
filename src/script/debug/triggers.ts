/** Breakpoints and watchpoints. They outlast an instance. */
import { errorAt } from '../../c/diagnostics.js';
import { isScalar } from '../../c/relations.js';
import { effectIn } from '../../c/tree-questions.js';
import { describe } from '../../support/describe.js';
import { type CodedError, failure, isCodedError, rangeError } from '../../support/errors.js';
import type { Atlas } from './atlas.js';
import type { Contents } from './bytes.js';
import { Evaluation, type Range } from './evaluate.js';
import type { Point } from './notes.js';
import { type Parsed, Reader } from './parse.js';
import type { Activation, Subject } from './subject.js';
import type { Breakpoint, BreakpointOptions, CodePlace, WatchHit, Watchpoint, WatchpointOptions } from './types.js';
import { Snapshot } from './value.js';

export const TRIGGER_OPTIONS = { condition: 'string', once: 'boolean', ignore: 'number' } as const;

/** Those of one debugger. */
export class Triggers {
  readonly atlas: Atlas;
  readonly all = new Set<Break | Watch>();
  /** What is enabled. */
  breaks = new Map<Point, Break[]>();
  watches: Watch[] = [];
  onChange = (): void => {};
  #count = 0;

  constructor(atlas: Atlas) {
    this.atlas = atlas;
  }

  add<T extends Break | Watch>(make: (id: number) => T): T {
    const trigger = make(this.#count + 1);
    this.#count++;
    this.all.add(trigger);
    this.changed();
    return trigger;
  }

  changed(): void {
    const enabled = [...this.all].filter((trigger) => trigger.enabled);
    this.watches = enabled.filter((trigger) => trigger.kind === 'watchpoint');
    this.breaks = new Map();
    for (const trigger of enabled) {
      if (trigger.kind === 'watchpoint') continue;
      for (const point of trigger.points) this.breaks.set(point, [...(this.breaks.get(point) ?? []), trigger]);
    }
    this.onChange();
  }
}

abstract class Trigger {
  readonly id: number;
  readonly once: boolean;
  hits = 0;
  readonly #triggers: Triggers;
  /** Where its condition is read. */
  readonly #scopes: readonly (Point | undefined)[];
  #conditions: ReadonlyMap<Point | undefined, Parsed> | undefined;
  #condition: string | undefined;
  #enabled = true;
  #ignore = 0;

  constructor(id: number, triggers: Triggers, scopes: readonly (Point | undefined)[], options: BreakpointOptions) {
    this.id = id;
    this.once = options.once ?? false;
    this.#triggers = triggers;
    this.#scopes = scopes;
    this.condition = options.condition;
    this.ignore = options.ignore ?? 0;
  }

  get points(): readonly Point[] {
    return this.#scopes.filter((point) => point !== undefined);
  }

  get enabled(): boolean {
    return this.#enabled;
  }

  set enabled(value: boolean) {
    this.#enabled = Boolean(value);
    this.#triggers.changed();
  }

  get ignore(): number {
    return this.#ignore;
  }

  set ignore(count: number) {
    if (!Number.isInteger(count) || count < 0) {
      throw rangeError('OUT_OF_RANGE', `'ignore' must be a count of hits, got ${describe(count)}`);
    }
    this.#ignore = count;
  }

  get condition(): string | undefined {
    return this.#condition;
  }

  set condition(text: string | undefined) {
    const read = (point: Point | undefined) => {
      const parsed = new Reader(this.#triggers.atlas.notes, point, text as string).expression();
      const { type, token } = parsed.node;
      if (isScalar(type) && parsed.count === undefined) return [point, parsed] as const;
      throw errorAt(token, 'A condition must be a number or a pointer', 'INVALID_TYPE');
    };
    this.#conditions = text === undefined ? undefined : new Map(this.#scopes.map(read));
    this.#condition = text;
  }

  remove(): void {
    if (this.#triggers.all.delete(this as Trigger as Break)) this.#triggers.changed();
  }

  /** Counts a hit if the condition holds, and says whether to stop. What the condition throws goes to `errors`. */
  isHit(subject: Subject, call: Activation | undefined, errors: Error[]): boolean {
    const parsed = this.#conditions?.get(call?.point ?? this.#scopes[0]);
    try {
      if (parsed !== undefined && !new Evaluation(parsed, subject, call).isTrue()) return false;
    } catch (error) {
      errors.push(error as Error);
      this.#ignore = 0;
    }
    this.hits++;
    if (this.#ignore > 0) {
      this.#ignore--;
      return false;
    }
    if (this.once) this.remove();
    return true;
  }
}

export class Break extends Trigger implements Breakpoint {
  readonly kind = 'breakpoint';
  readonly places: readonly CodePlace[];

  constructor(id: number, triggers: Triggers, points: readonly Point[], options: BreakpointOptions) {
    super(id, triggers, points, options);
    this.places = points.map(({ site }) => triggers.atlas.placeOf(site));
  }
}

function overlaps([start, end]: Range, address: number, size: number): boolean {
  return address < end && start < address + size;
}

export class Watch extends Trigger implements Watchpoint {
  readonly kind = 'watchpoint';
  readonly expression: string;
  readonly on: Watchpoint['on'];
  /** The call whose locals it names. */
  readonly call: Activation | undefined;
  /** All that its value depends on, such as both `p` and `*p`. */
  ranges: readonly Range[] = [];
  readonly #parsed: Parsed;
  #object: Range | undefined;
  #contents: Contents | undefined;
  #wasRead = false;
  #wasWritten = false;

  constructor(
    id: number,
    triggers: Triggers,
    subject: Subject,
    call: Activation | undefined,
    text: string,
    options: WatchpointOptions,
  ) {
    const { notes } = triggers.atlas;
    const { on = 'write', condition } = options;
    if (!['write', 'read', 'access'].includes(on)) {
      throw rangeError('OUT_OF_RANGE', `watch: option 'on' must be 'write', 'read' or 'access', got ${describe(on)}`);
    }
    const parsed = new Reader(notes, call?.point, text).expression();
    const effect = effectIn(parsed.node) ?? (parsed.count && effectIn(parsed.count));
    if (effect !== undefined) throw errorAt(effect.token, 'What is watched can neither assign nor call', 'UNSUPPORTED');
    const usesLocals =
      parsed.usesLocals ||
      (condition !== undefined && new Reader(notes, call?.point, condition).expression().usesLocals);
    super(id, triggers, [call?.point], options);
    this.expression = text;
    this.on = on;
    this.call = usesLocals ? call : undefined;
    this.#parsed = parsed;
    const error = this.refresh(subject);
    if (this.ranges.length === 0) throw error ?? failure('UNSUPPORTED', `Cannot watch the constant '${text}'`);
  }

  /** Takes its value anew, and returns the error if there is none. */
  refresh(subject: Subject): CodedError | undefined {
    const evaluation = new Evaluation(this.#parsed, subject, this.call);
    this.#wasRead = false;
    this.#wasWritten = false;
    this.#contents = undefined;
    try {
      this.#contents = evaluation.result();
      return undefined;
    } catch (error) {
      if (!isCodedError(error)) throw error;
      return error;
    } finally {
      this.ranges = evaluation.reads;
      this.#object = evaluation.object;
    }
  }

  /** Notes an access, and says whether it may matter. */
  isTouched(address: number, size: number, isWrite: boolean): boolean {
    const isNear = (range: Range) => overlaps(range, address, size);
    const isOwn = this.#object === undefined ? this.ranges.some(isNear) : isNear(this.#object);
    if (isOwn && isWrite) this.#wasWritten = true;
    if (isOwn && !isWrite) this.#wasRead = true;
    return isWrite ? this.ranges.some(isNear) : isOwn && this.on !== 'write';
  }

  /** What has happened to it since the last time, if that is a reason to stop. */
  check(subject: Subject, errors: Error[]): WatchHit | undefined {
    const [before, wasRead, wasWritten] = [this.#contents, this.#wasRead, this.#wasWritten];
    this.refresh(subject);
    const after = this.#contents;
    const changed = before && after ? Buffer.compare(before.bytes, after.bytes) !== 0 : before !== after;
    const isWrite = this.on === 'write' ? changed : this.on === 'access' && (changed || wasWritten);
    if (!isWrite && !(wasRead && this.on !== 'write')) return undefined;
    if (!this.isHit(subject, this.call, errors)) return undefined;
    const previous = changed && before ? new Snapshot(before, subject) : undefined;
    const value = after && new Snapshot(after, subject);
    return { watchpoint: this, event: isWrite ? 'write' : 'read', previous, value, changed };
  }

  ended(): WatchHit {
    this.remove();
    return { watchpoint: this, event: 'ended', previous: undefined, value: undefined, changed: false };
  }
}
