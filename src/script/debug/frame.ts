/** Scopes as users get them: the globals', and a frame's. */
import type { Variable } from '../../c/symbols.js';
import { effectIn } from '../../c/tree-questions.js';
import { checkOptions } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { size } from '../lower/shapes.js';
import { addressOf, Evaluation, measured } from './evaluate.js';
import { RECORD } from './layout.js';
import type { Scope } from './notes.js';
import { Reader } from './parse.js';
import type { Activation, Subject } from './subject.js';
import { TRIGGER_OPTIONS, type Triggers, Watch } from './triggers.js';
import { expanded, typeText, unrolled } from './type-text.js';
import type {
  CodePlace,
  DebugFrame,
  DebugScope,
  DebugValue,
  DebugVariable,
  EvaluateOptions,
  Watchpoint,
  WatchpointOptions,
} from './types.js';
import { Snapshot } from './value.js';

/** What a scope stands on. It throws once that is gone. */
type Footing = () => { readonly subject: Subject; readonly call?: Activation };

export class Names implements DebugScope {
  readonly #triggers: Triggers;
  readonly #footing: Footing;

  constructor(triggers: Triggers, footing: Footing) {
    this.#triggers = triggers;
    this.#footing = footing;
  }

  evaluate(expression: string, options?: EvaluateOptions): DebugValue {
    checkOptions('evaluate', options, { variables: 'function' });
    const { subject, call } = this.#footing();
    const parsed = new Reader(subject.atlas.notes, call?.point, expression, options).expression();
    try {
      return new Snapshot(new Evaluation(parsed, subject, call).result(), subject);
    } finally {
      if (effectIn(parsed.node) !== undefined) subject.flush();
    }
  }

  typeOf(text: string, options?: Parameters<DebugScope['typeOf']>[1]): string {
    checkOptions('typeOf', options, { variables: 'function', expand: 'boolean' });
    const { subject, call } = this.#footing();
    const reader = new Reader(subject.atlas.notes, call?.point, text, options);
    const named = reader.typeName();
    const type = named ? unrolled(named) : new Evaluation(reader.expression(), subject, call).type();
    return options?.expand ? expanded(type) : typeText(type);
  }

  watch(expression: string, options?: WatchpointOptions): Watchpoint {
    checkOptions('watch', options, { ...TRIGGER_OPTIONS, on: 'string' });
    const { subject, call } = this.#footing();
    return this.#triggers.add((id) => new Watch(id, this.#triggers, subject, call, expression, options ?? {}));
  }
}

/** One stop. */
export interface Pause {
  readonly subject: Subject;
  readonly triggers: Triggers;
  isOver: boolean;
}

export function checkCurrent({ isOver }: Pause): void {
  if (isOver) throw typeError('USE_AFTER_FREE', 'The program has gone on from this stop, so its frames are gone');
}

export class Frame extends Names implements DebugFrame {
  readonly index: number;
  readonly id: number;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly position: number;
  readonly stackPointer: bigint;
  readonly #pause: Pause;
  readonly #call: Activation;

  constructor(pause: Pause, call: Activation, index: number, place: CodePlace) {
    super(pause.triggers, () => {
      checkCurrent(pause);
      return { subject: pause.subject, call };
    });
    this.index = index;
    this.id = call.id;
    this.name = place.name;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
    this.position = place.position;
    this.stackPointer = BigInt(pause.subject.tracker.wordAt(call.record + RECORD.stackPointer));
    this.#pause = pause;
    this.#call = call;
  }

  /** `undefined` unless it is a frame of that stop. */
  static callOf(frame: unknown, pause: Pause): Activation | undefined {
    return frame instanceof Frame && frame.#pause === pause ? frame.#call : undefined;
  }

  arguments(): DebugVariable[] {
    return this.#variables(true);
  }

  locals(): DebugVariable[] {
    return this.#variables(false);
  }

  #variables(wantsParameters: boolean): DebugVariable[] {
    checkCurrent(this.#pause);
    const found: DebugVariable[] = [];
    const seen = new Set<string>();
    for (let scope: Scope | undefined = this.#call.point.scope; scope !== undefined; scope = scope.outer) {
      for (const variable of scope.variables) {
        const name = variable.name.text;
        const value = name !== '' && (scope.outer === undefined) === wantsParameters && this.#valueOf(variable);
        if (value) found.push({ name, value, shadowed: seen.has(name) });
        seen.add(name);
      }
    }
    return found;
  }

  /** An array of variable length has none until it is declared. */
  #valueOf(variable: Variable): DebugValue | undefined {
    const [{ subject }, call] = [this.#pause, this.#call];
    const address = addressOf(variable, call.point.owner.home, subject, call);
    const type = measured(variable.type, subject, call);
    if (address === undefined || subject.peek(address, size(type)).length < size(type)) return undefined;
    return new Snapshot({ type, address, bytes: subject.read(address, size(type)) }, subject);
  }
}
