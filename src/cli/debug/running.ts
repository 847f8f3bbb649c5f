/** Commands that start the program and move it on, and what is said when it stops. */
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { CheckError } from '../../script/checks/error.js';
import { stackUseText } from '../../script/checks/wording.js';
import type { DebugAction, DebugStop, WatchHit } from '../../script/debug/types.js';
import { ScriptError } from '../../script/error.js';
import type { Instance } from '../../script/types.js';
import { addBreakpoint, ignore, titleOf } from './breakpoints.js';
import { complain, Departure, readLine, refuse, say } from './console.js';
import { showDisplays } from './data.js';
import { locationOf, showLine } from './source.js';
import { frameText, numberedFrame } from './stack.js';
import type { Command, State } from './state.js';
import { launchOf } from './words.js';

/** By the status of a program that they end. */
const SIGNALS: Record<number, string> = {
  132: 'SIGILL, Illegal instruction',
  134: 'SIGABRT, Aborted',
  136: 'SIGFPE, Arithmetic exception',
  139: 'SIGSEGV, Segmentation fault',
  141: 'SIGPIPE, Broken pipe',
  152: 'SIGXCPU, CPU time limit exceeded',
};

const INFERIOR = `Inferior 1 (process ${process.pid})`;

/** An error is told at its stop, and not again when it ends the program. */
const told = new WeakSet<ScriptError>();

function causeOf(error: ScriptError): string {
  const { status } = error;
  if (error instanceof CheckError) return 'a failed check';
  return status > 128 ? `signal ${SIGNALS[status] ?? status - 128}` : 'an error';
}

function tellError(error: ScriptError): void {
  if (told.has(error)) return;
  told.add(error);
  const message = error.message.replace(/\blimits\.(?=stack|time|memory)/, '--');
  // The stack is for `backtrace` to show, but a check's report is whole.
  if (error instanceof CheckError) say(`\nProgram failed a check.\n${message}`);
  else say(`\nProgram received ${causeOf(error)}.\n${message.replace(/\n\s+at .*/s, '')}`);
}

function tellWatch({ watchpoint, event, previous, value, changed }: WatchHit): void {
  const [before, now] = [previous, value].map((own) => own?.format({ top: true }) ?? '<unreadable>');
  if (event === 'ended') {
    say(`\nWatchpoint ${watchpoint.id} deleted because the program has left the block in`);
    say('which its expression is valid.');
  } else say(`\n${titleOf(watchpoint)}\n\n${changed ? `Old value = ${before}\nNew value` : 'Value'} = ${now}`);
}

function announce(state: State, stop: DebugStop): void {
  const { reason, frame, returned, error, conditionError } = stop;
  const breakpoint = stop.breakpoints.find(({ id }) => id !== state.goal?.id);
  if (conditionError) complain(`Error in testing the condition:\n${conditionError.message}`);
  if (error) tellError(error);
  if (reason === 'interrupt') say('\nProgram received signal SIGINT, Interrupt.');
  for (const watch of stop.watches) tellWatch(watch);
  if (breakpoint) say(`\n${titleOf(breakpoint)}, ${frameText(frame)}`);
  else if (reason !== 'step' || frame.id !== state.stepping?.from) say(frameText(frame, reason === 'finish'));
  showLine(state, frame);
  showDisplays(state);
  if (returned && state.goal === undefined) say(`Value returned is ${state.record(returned)}`);
}

function dropGoal(state: State): void {
  state.session.breakpoints.find(({ id }) => id === state.goal?.id)?.remove();
  state.goal = undefined;
}

/** Tells of a stop. It gives an action if the last command is not done yet. */
export function arrive(state: State, stop: DebugStop): DebugAction | undefined {
  const { goal, stepping } = state;
  const isOnlyGoal = stop.breakpoints.length === 1 && stop.breakpoints[0]?.id === goal?.id;
  const waiting = isOnlyGoal && goal?.call !== stop.frame.id && stop.frames.find(({ id }) => id === goal?.call);
  if (waiting) return { action: 'finish', frame: waiting };
  const { id: call, line } = stop.frame;
  const trail = state.trail?.call === call ? state.trail : undefined;
  // From the head of a loop that has just come round, `until` leaves the loop, and does not enter it again.
  const isUntil = stop.reason === 'step' && stepping?.action === 'until';
  if (isUntil && trail !== undefined && line <= trail.loopEnd) return 'until';
  state.trail = { call, line, loopEnd: trail !== undefined && trail.line > line ? trail.line : 0 };
  const hit = [...stop.breakpoints, ...stop.watches.map(({ watchpoint }) => watchpoint)];
  const lines = hit.flatMap(({ id }) => state.scripts.get(id) ?? []);
  if (lines[0] !== 'silent') announce(state, stop);
  dropGoal(state);
  state.stepping = undefined;
  state.console.follow(lines.filter((line) => line !== 'silent'));
  if (stop.reason !== 'step' || stepping === undefined || stepping.left <= 1) return undefined;
  state.stepping = { ...stepping, left: stepping.left - 1, from: stop.frame.id };
  return stepping.action;
}

function withFile<T>(path: string, open: (path: string) => T): T {
  try {
    return open(path);
  } catch (error) {
    return refuse(`Cannot open ${path}: ${(error as NodeJS.ErrnoException).code}.`);
  }
}

function tellExit(state: State, status: number): void {
  const code = status & 255;
  state.conveniences.set('$_exitcode', state.session.evaluate(String(code)));
  say(`[${INFERIOR} exited ${code === 0 ? 'normally' : `with code 0${code.toString(8)}`}]`);
}

function runOnce(state: State): void {
  const { args, input, output } = state.launch;
  // The program's buffer would swallow the commands that follow its input.
  const shared = state.assignment.input !== 'stream' || readLine;
  const stdin = input === undefined ? shared : withFile(input, (path) => readFileSync(path));
  const descriptor = output === undefined ? undefined : withFile(output, (path) => openSync(path, 'w'));
  const stdout = descriptor === undefined || { write: (bytes: Uint8Array) => writeFileSync(descriptor, bytes) };
  let instance: Instance | undefined;
  if (state.console.isTyped) say(`Starting program: ${[state.assignment.files[0], ...args].join(' ')}`);
  state.console.resumed();
  try {
    instance = state.session.instantiate({ ...state.assignment.grants, stdin, stdout });
    tellExit(state, instance.run(args));
    if (state.assignment.build.checks?.includes('stack')) say(stackUseText(instance.stackUse()));
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    if (error.code === 'ERR_FERRULE_EXITED') tellExit(state, error.status);
    else {
      tellError(error);
      const cause = error.code === 'ERR_FERRULE_CHECK_FAILED' ? 'at a failed check' : `with ${causeOf(error)}`;
      say(`\nProgram terminated ${cause}.\nThe program no longer exists.`);
    }
  } finally {
    dropGoal(state);
    state.stepping = undefined;
    state.trail = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The commands at its stops are obeyed inside this call. */
function start(state: State, text: string, stopsAtMain: boolean): void {
  const launch = text === '' ? state.launch : launchOf(text);
  if (state.stop) state.confirm('The program has been started already. Start it from the beginning?');
  state.launch = launch;
  if (stopsAtMain) addBreakpoint(state, 'main', true);
  if (state.stop) throw new Departure('restart');
  for (;;) {
    try {
      runOnce(state);
      return;
    } catch (error) {
      if (!(error instanceof Departure) || error.kind === 'quit') throw error;
      if (error.kind === 'restart') continue;
      say(`[${INFERIOR} killed]`);
      return;
    }
  }
}

function stopOf({ stop }: State): DebugStop {
  return stop ?? refuse('The program is not being run.');
}

function step(state: State, text: string, action: 'step' | 'next' | 'until'): DebugAction | undefined {
  const from = stopOf(state).frame.id;
  const left = state.integer(text || '1');
  if (left < 1) return undefined;
  state.stepping = { action, left, from };
  return action === 'step' ? action : { action, frame: state.frame };
}

/** It also stops when the frame returns. */
function runTo(state: State, text: string, isInFrame: boolean): DebugAction {
  stopOf(state);
  const { frame } = state;
  const { id } = state.session.break(locationOf(state, text || refuse('Argument required (a location).')));
  state.goal = { id, call: isInFrame ? frame.id : undefined };
  return { action: 'finish', frame };
}

function finish(state: State): DebugAction {
  const { frames } = stopOf(state);
  const { frame } = state;
  if (frame.index === frames.length - 1) refuse('"finish" not meaningful in the outermost frame.');
  if (state.console.isTyped) say(`Run till exit from ${numberedFrame(frame)}`);
  return { action: 'finish', frame };
}

function proceed(state: State, text: string): DebugAction {
  const [breakpoint] = stopOf(state).breakpoints;
  if (text !== '') say(breakpoint ? ignore(breakpoint, state.integer(text) - 1) : 'Not stopped at any breakpoint.');
  if (state.console.isTyped) say('Continuing.');
  return 'continue';
}

export const RUNNING_COMMANDS: readonly Command[] = [
  {
    name: 'run',
    aliases: ['r'],
    usage: '[ARGUMENTS] [< FILE] [> FILE]',
    help: 'Start the program, by default with the arguments that it last had.',
    run: (state, text) => start(state, text, false),
  },
  {
    name: 'start',
    usage: '[ARGUMENTS]',
    help: 'As run, but stop in main.',
    run: (state, text) => start(state, text, true),
  },
  {
    name: 'continue',
    aliases: ['c', 'fg'],
    usage: '[COUNT]',
    help: 'Go on, and with COUNT pass over this breakpoint until that hit.',
    repeats: 'whole',
    run: proceed,
  },
  {
    name: 'step',
    aliases: ['s'],
    usage: '[COUNT]',
    help: 'Go to the next line, into calls.',
    repeats: 'whole',
    run: (state, text) => step(state, text, 'step'),
  },
  {
    name: 'next',
    aliases: ['n'],
    usage: '[COUNT]',
    help: 'Go to the next line, over calls.',
    repeats: 'whole',
    run: (state, text) => step(state, text, 'next'),
  },
  {
    name: 'until',
    aliases: ['u'],
    usage: '[LOCATION]',
    help: 'Go to a later line, out of a loop, or to a location in this frame.',
    repeats: 'whole',
    run: (state, text) => (text === '' ? step(state, '', 'until') : runTo(state, text, true)),
  },
  {
    name: 'advance',
    usage: 'LOCATION',
    help: 'Go to a location, or until this frame returns.',
    run: (state, text) => runTo(state, text, false),
  },
  { name: 'finish', help: 'Go on until the frame returns, and show its result.', repeats: 'whole', run: finish },
  {
    name: 'kill',
    help: 'End the program.',
    run(state) {
      stopOf(state);
      state.confirm('Kill the program being debugged?');
      throw new Departure('kill');
    },
  },
];
