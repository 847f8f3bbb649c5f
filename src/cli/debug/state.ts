/** All that the commands remember. */
import { openDebugger } from '../../script/debug/index.js';
import type {
  DebugAction,
  DebugFrame,
  Debugger,
  DebuggerOptions,
  DebugScope,
  DebugStop,
  DebugValue,
} from '../../script/debug/types.js';
import type { Program } from '../../script/program.js';
import { Console, refuse } from './console.js';
import type { Assignment } from './protocol.js';

/** The time that constructors and calls may take in the instance that stands in before `run`. */
const IDLE_TIME_MS = 2000;

export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** What follows the name. */
  readonly usage?: string;
  readonly help: string;
  /** What an empty line does after it: the same again, or the command with no argument. By default, nothing. */
  readonly repeats?: 'whole' | 'bare';
  /** It gives an action if the program is to go on. */
  // biome-ignore lint/suspicious/noConfusingVoidType: most commands return nothing.
  readonly run: (state: State, text: string) => DebugAction | undefined | void;
}

export interface Display {
  readonly id: number;
  readonly letter: string | undefined;
  readonly expression: string;
  /** The function whose locals it names. */
  readonly within: string | undefined;
}

export interface Launch {
  readonly args: readonly string[];
  readonly input?: string | undefined;
  readonly output?: string | undefined;
}

function debuggerFor(program: Program, options: DebuggerOptions): Debugger {
  return openDebugger(program, options) as unknown as Debugger;
}

export class State {
  readonly console: Console;
  readonly program: Program;
  readonly assignment: Assignment;
  readonly session: Debugger;
  readonly history: DebugValue[] = [];
  /** With their `$`. */
  readonly conveniences = new Map<string, DebugValue>();
  /** By the number of the breakpoint. */
  readonly scripts = new Map<number, readonly string[]>();
  displays: Display[] = [];
  displayCount = 0;
  launch: Launch;
  /** While the program waits. */
  stop: DebugStop | undefined;
  selected = 0;
  /** The steps that are left of `step 5`, and the call that the last one started in. */
  stepping: { readonly action: DebugAction; readonly left: number; readonly from: number } | undefined;
  /** The last stop's call and line, and the line of the stop before if that was a later one of the same call. */
  trail: { readonly call: number; readonly line: number; readonly loopEnd: number } | undefined;
  /** The breakpoint of `until 12` or `advance 12`, and the call that it must be hit in, if any. */
  goal: { readonly id: number; readonly call: number | undefined } | undefined;
  /** The lines last shown. A stop shows one, and the next `list` is then around it. */
  listed: { file: string; first: number; last: number; isCentre: boolean } | undefined;
  examined: { next: bigint | undefined; count: number; letter: string; size: string } = {
    next: undefined,
    count: 1,
    letter: 'x',
    size: 'w',
  };
  lastBreakpoint = 0;
  /** What an empty line does. */
  repeated = '';
  hasFailed = false;
  confirms = true;
  #idle: Debugger | undefined;

  constructor(program: Program, assignment: Assignment, onStop: (stop: DebugStop) => DebugAction) {
    this.console = new Console(assignment);
    this.program = program;
    this.assignment = assignment;
    this.launch = { args: assignment.args };
    this.session = debuggerFor(program, { onStop, interrupt: () => this.console.takeInterrupt() });
  }

  get frames(): readonly DebugFrame[] {
    return this.stop?.frames ?? refuse('No stack.');
  }

  get frame(): DebugFrame {
    const stop = this.stop ?? refuse('No frame selected.');
    return this.selected === 0 ? stop.frame : (stop.frames[this.selected] as DebugFrame);
  }

  /** When nothing runs, globals have their first values, in an instance that is granted nothing. */
  get memory(): Debugger {
    if (this.stop !== undefined) return this.session;
    if (this.#idle === undefined) {
      this.#idle = debuggerFor(this.program, { onStop() {} });
      this.#idle.instantiate({ linkLater: true, limits: { ...this.assignment.grants.limits, time: IDLE_TIME_MS } });
    }
    return this.#idle;
  }

  get scope(): DebugScope {
    return this.stop === undefined ? this.memory : this.frame;
  }

  confirm(question: string): void {
    if (this.confirms) this.console.confirm(question);
  }

  readonly variables = (name: string): DebugValue | undefined => {
    const { history } = this;
    if (/^\$(?:0|\$\d*)?$/.test(name)) {
      const back = name === '$$' ? 1 : Number(name.slice(2));
      return (
        history.at(-1 - back) ?? refuse(back === 0 ? 'History is empty.' : `History does not go back to $$${back}.`)
      );
    }
    if (/^\$\d+$/.test(name))
      return history[Number(name.slice(1)) - 1] ?? refuse(`History has not yet reached ${name}.`);
    if (name !== '$sp' && name !== '$pc') return this.conveniences.get(name);
    if (this.stop === undefined) refuse('No registers.');
    return this.frame.evaluate(name === '$sp' ? `(void *)${this.frame.stackPointer}` : `${this.frame.position}u`);
  };

  /** `$name = value` makes a convenience variable. */
  evaluate(text: string): DebugValue {
    const [whole = '', name] = /^(\$(?!sp\b|pc\b)[a-z_]\w*)\s*=(?!=)/i.exec(text) ?? [];
    const value = this.scope.evaluate(text.slice(whole.length), { variables: this.variables });
    if (name !== undefined) this.conveniences.set(name, value);
    return value;
  }

  integer(text: string): number {
    const { kind, value } = /^-?\d{1,15}$/.test(text) ? { kind: 'integer', value: text } : this.evaluate(text);
    return kind === 'integer' || kind === 'enum' ? Number(value) : refuse(`Invalid number "${text}".`);
  }

  /** As `$1 = 42`. */
  record(value: DebugValue, letter?: string): string {
    const text = value.format({ letter, top: true });
    return `$${this.history.push(value)} = ${text}`;
  }
}
