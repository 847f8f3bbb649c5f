/** Runs one instance under the debugger: hears from its code, decides whether to stop, and arranges how it goes on. */
import { describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { ScriptError } from '../error.js';
import type { Listener, Tracker } from '../instance/tracker.js';
import type { Site } from '../ir/model.js';
import { returnsInMemory, size } from '../lower/shapes.js';
import { ORIGIN } from '../machine.js';
import { checkCurrent, Frame, type Pause } from './frame.js';
import { CELL, NEVER, RECORD } from './layout.js';
import type { Point } from './notes.js';
import type { Activation, Subject } from './subject.js';
import type { Triggers, Watch } from './triggers.js';
import type { CodePlace, DebugFrame, DebuggerOptions, DebugStop, DebugValue, WatchHit } from './types.js';
import { Snapshot } from './value.js';

/** A scalar that starts this far below a watched byte may reach it. */
const WIDEST_ACCESS = 8;

const MOVES = ['step', 'next', 'until', 'finish'] as const;

/** What was asked for at the last stop, from which call and line. */
interface Move {
  readonly action: (typeof MOVES)[number];
  readonly call: Activation;
  readonly from: Site | undefined;
}

type Findings = Pick<DebugStop, 'reason'> & Partial<Omit<DebugStop, 'frames' | 'frame'>>;

export class Control implements Listener {
  readonly #subject: Subject;
  readonly #tracker: Tracker;
  readonly #triggers: Triggers;
  readonly #options: DebuggerOptions;
  /** An error may pass through several calls from the host. */
  readonly #reported = new WeakSet<ScriptError>();
  #flagged: readonly Point[] = [];
  #watched: readonly Watch[] = [];
  #move: Move | undefined;
  #isInterrupted = false;

  constructor(subject: Subject, triggers: Triggers, options: DebuggerOptions) {
    this.#subject = subject;
    this.#tracker = subject.tracker;
    this.#triggers = triggers;
    this.#options = options;
    this.#tracker.listener = this;
    triggers.onChange = () => this.#install();
    this.#install();
  }

  /** The instance runs on by itself. */
  detach(): void {
    this.#flag([]);
    this.#tracker.listener = undefined;
    this.#tracker.quieten();
  }

  #flag(points: readonly Point[]): void {
    const count = this.#subject.atlas.notes.points.length;
    const flags = this.#subject.machine.memory.bytes(this.#tracker.cells + CELL.flags, count);
    for (const { index } of this.#flagged) flags[index] = 0;
    for (const { index } of points) flags[index] = 1;
    this.#flagged = points;
  }

  #install(): void {
    const { breaks, watches } = this.#triggers;
    const known = new Set(this.#watched);
    for (const watch of watches) if (!known.has(watch)) watch.refresh(this.#subject);
    this.#watched = watches;
    this.#flag([...breaks.keys()]);
    this.#arm();
  }

  /** Tells the code what the host must hear of. */
  #arm(): void {
    const [tracker, move] = [this.#tracker, this.#move];
    const record = move?.call.record ?? NEVER;
    const hearsAll = this.#isInterrupted || move?.action === 'step';
    tracker.set(CELL.stepping, hearsAll ? 0 : move?.action === 'finish' ? NEVER : record);
    let [leaving, low, high] = [record, NEVER, 0];
    for (const trigger of this.#triggers.all) {
      if (trigger.kind === 'watchpoint') leaving = Math.min(leaving, trigger.call?.record ?? NEVER);
    }
    for (const [start, end] of this.#watched.flatMap(({ ranges }) => ranges)) {
      if (start < ORIGIN) continue;
      low = Math.min(low, start - WIDEST_ACCESS);
      high = Math.min(Math.max(high, end), NEVER);
    }
    tracker.set(CELL.leaving, leaving);
    tracker.set(CELL.low, high === 0 ? 0 : low);
    tracker.set(CELL.span, high === 0 ? 0 : high - low);
  }

  /** `undefined` if nothing may stop now. */
  get #innermost(): Activation | undefined {
    return this.#subject.isAside ? undefined : this.#subject.activationAt(this.#tracker.top);
  }

  entered(): void {
    if (this.#subject.isAside || this.#watched.length === 0) return;
    this.#refresh();
  }

  /** What the host has changed is no hit. */
  #refresh(): void {
    for (const watch of this.#watched) watch.refresh(this.#subject);
    this.#arm();
  }

  point(): void {
    const call = this.#innermost;
    if (call === undefined) return;
    const errors: Error[] = [];
    const set = this.#triggers.breaks.get(call.point) ?? [];
    const breakpoints = set.filter((breakpoint) => breakpoint.isHit(this.#subject, call, errors));
    const reason =
      breakpoints.length > 0 ? 'breakpoint' : this.#isInterrupted ? 'interrupt' : this.#hasArrived(call) && 'step';
    if (reason)
      this.#stop(call, this.#placeOf(call, call.point.site), { reason, breakpoints, conditionError: errors[0] });
  }

  #hasArrived({ id, record, point: { site, role } }: Activation): boolean {
    const move = this.#move;
    if (move === undefined || move.action === 'finish' || role === 'turn') return false;
    if (id !== move.call.id) return move.action === 'step' || record >= move.call.record;
    if (site.file !== move.from?.file) return true;
    return move.action === 'until' ? site.line > move.from.line : site.line !== move.from.line;
  }

  leave(): void {
    const call = this.#innermost;
    if (call === undefined) return;
    const caller = this.#subject.callerOf(call);
    const watches = this.#endWatches(call.record + 1);
    const move = this.#move;
    const isLeft = move !== undefined && move.call.record <= call.record;
    if (isLeft)
      this.#move = caller && {
        action: move.action === 'step' ? 'step' : 'next',
        call: caller,
        from: caller.point.site,
      };
    if (isLeft && move.action === 'finish' && caller !== undefined) {
      this.#stop(caller, this.#placeOf(caller), { reason: 'finish', watches, returned: this.#returned(call) });
    } else if (watches.length > 0) {
      this.#stop(caller ?? call, this.#placeOf(caller ?? call, caller ? undefined : call.point.site), {
        reason: 'watchpoint',
        watches,
      });
      if (caller === undefined) this.#move = undefined;
    }
    this.#arm();
  }

  #returned(call: Activation): DebugValue | undefined {
    const subject = this.#subject;
    const type = call.point.owner.routine.type.result;
    if (type.kind === 'void') return undefined;
    const from = returnsInMemory(type) ? subject.entryOf(call, 'result') : BigInt(this.#tracker.cells + CELL.result);
    return new Snapshot({ type, bytes: subject.read(from as bigint, size(type)), address: undefined }, subject);
  }

  /** Of the calls whose records are lower. */
  #endWatches(record: number): WatchHit[] {
    return [...this.#triggers.all].flatMap((own) =>
      own.kind === 'watchpoint' && own.call && own.call.record < record ? own.ended() : [],
    );
  }

  /** Some calls have ended without returning. A move that was in one of them ends at the next point. */
  #cutShort(call: Activation | undefined): WatchHit[] {
    const move = this.#move;
    const record = call?.record ?? NEVER;
    if (move !== undefined && move.call.record < record) this.#move = call && { action: 'step', call, from: undefined };
    const watches = this.#endWatches(record);
    this.#arm();
    return watches;
  }

  land(): void {
    const call = this.#innermost;
    const watches = call === undefined ? [] : this.#cutShort(call);
    if (call !== undefined && watches.length > 0)
      this.#stop(call, this.#placeOf(call), { reason: 'watchpoint', watches });
  }

  unwound(): void {
    if (!this.#subject.isAside) this.#cutShort(this.#innermost);
  }

  access(address: number, size: number, isWrite: number, site: number): void {
    if (this.#subject.isAside) return;
    let matters = false;
    for (const watch of this.#watched) matters = watch.isTouched(address >>> 0, size >>> 0, isWrite !== 0) || matters;
    // The library is left to finish its work, and then `settle` is called.
    if (matters && site >= 0) this.settle(site);
  }

  settle(site?: number): void {
    const call = this.#innermost;
    if (call === undefined) return;
    const errors: Error[] = [];
    const watches = this.#watched.flatMap((watch) => watch.check(this.#subject, errors) ?? []);
    this.#arm();
    if (watches.length === 0) return;
    const place = this.#placeOf(call, site === undefined ? undefined : this.#subject.atlas.sites[site]);
    this.#stop(call, place, { reason: 'watchpoint', watches, conditionError: errors[0] });
  }

  poll(isWaiting: boolean): void {
    const { interrupt } = this.#options;
    const { machine, isAside } = this.#subject;
    if (!this.#isInterrupted && !interrupt?.()) return;
    if (isAside) throw failure('UNSUPPORTED', 'The call was interrupted, and has been abandoned');
    this.#isInterrupted = true;
    this.#arm();
    // A program that sleeps, or waits for input, may not come to a statement for a long time.
    const call = isWaiting && machine.isRunning ? this.#innermost : undefined;
    if (call !== undefined) this.#stop(call, this.#placeOf(call), { reason: 'interrupt' }, false);
  }

  failed(error: unknown): void {
    if (!(error instanceof ScriptError) || error.code === 'ERR_FERRULE_EXITED' || this.#reported.has(error)) return;
    this.#reported.add(error);
    const call = this.#innermost;
    if (call === undefined) return;
    // Only V8 knows where a trap was.
    const known = this.#placeOf(call, call.point.site);
    const { line, column } = error.frames.find(({ name, file }) => name === known.name && file === known.file) ?? known;
    const isEntering = error.code === 'ERR_FERRULE_STACK_OVERFLOW';
    this.#stop(call, isEntering ? known : { ...known, line, column }, { reason: 'error', error });
  }

  /** By default, of the call that it is making. */
  #placeOf({ record, point }: Activation, site?: Site): CodePlace {
    const { atlas } = this.#subject;
    return atlas.placeOf(site ?? atlas.sites[this.#tracker.wordAt(record + RECORD.site)] ?? point.site, point.site);
  }

  #stop(call: Activation, place: CodePlace, findings: Findings, flushes = true): void {
    const subject = this.#subject;
    const pause: Pause = { subject, triggers: this.#triggers, isOver: false };
    const frame = new Frame(pause, call, 0, place);
    let frames: DebugFrame[] | undefined;
    const unwind = (): DebugFrame[] => {
      checkCurrent(pause);
      const all = [frame];
      for (let outer = subject.callerOf(call); outer !== undefined; outer = subject.callerOf(outer)) {
        all.push(new Frame(pause, outer, all.length, this.#placeOf(outer)));
      }
      return all;
    };
    const stop: DebugStop = {
      ...{ breakpoints: [], watches: [], returned: undefined, error: undefined, conditionError: undefined },
      ...findings,
      frame,
      // A step deep in a recursion should not cost its depth.
      get frames() {
        frames ??= unwind();
        return frames;
      },
    };
    this.#move = undefined;
    this.#isInterrupted = false;
    try {
      const { onStop } = this.#options;
      if (flushes) subject.flush();
      const action = subject.aside(() => onStop(stop));
      this.#move = moveFor(action, pause, call);
    } finally {
      pause.isOver = true;
      if (this.#tracker.listener === this) this.#refresh();
    }
  }
}

function moveFor(given: unknown, pause: Pause, innermost: Activation): Move | undefined {
  if (given === undefined || given === 'continue') return undefined;
  const isWord = typeof given === 'string';
  const { action, frame } = (isWord ? { action: given } : (given ?? {})) as {
    action?: Move['action'];
    frame?: unknown;
  };
  const call = isWord ? innermost : Frame.callOf(frame, pause);
  if (action !== undefined && MOVES.includes(action) && call !== undefined)
    return { action, call, from: call.point.site };
  const expected = "'continue', 'step', 'next', 'until', 'finish', { action, frame } or nothing";
  const advice = given instanceof Promise ? '. The program cannot wait for a promise' : '';
  throw typeError('WRONG_TYPE', `onStop must return ${expected}, got ${describe(given)}${advice}`);
}
