/** Commands about frames. */
import type { DebugFrame, DebugVariable } from '../../script/debug/types.js';
import { refuse, say } from './console.js';
import { showLine } from './source.js';
import type { Command, State } from './state.js';
import { hex } from './words.js';

function argumentsText(frame: DebugFrame): string {
  const isWhole = (kind: string) => !['struct', 'union', 'array'].includes(kind);
  return frame
    .arguments()
    .map(({ name, value }) => `${name}=${isWhole(value.kind) ? value : '...'}`)
    .join(', ');
}

/** As in gdb, it has an address if it is in the middle of a line. */
export function frameText(frame: DebugFrame, isMidLine = frame.index > 0): string {
  const { name, file, line, position } = frame;
  return `${isMidLine ? `${hex(position, 8)} in ` : ''}${name} (${argumentsText(frame)}) at ${file}:${line}`;
}

export function numberedFrame(frame: DebugFrame): string {
  return `#${String(frame.index).padEnd(2)} ${frameText(frame)}`;
}

function showVariables(variables: readonly DebugVariable[], none: string, indent = ''): void {
  if (variables.length === 0) say(indent + none);
  for (const { name, value } of variables) say(`${indent}${name} = ${value}`);
}

function backtrace(state: State, text: string): void {
  const { frames } = state;
  const rest = text.replace(/(?:^|\s)-?full\b/, '').trim();
  const count = rest === '' ? frames.length : state.integer(rest);
  for (const frame of count < 0 ? frames.slice(count) : frames.slice(0, count)) {
    if (state.console.takeInterrupt()) refuse('Quit');
    say(numberedFrame(frame));
    if (rest !== text) showVariables(frame.locals(), 'No locals.', ' '.repeat(8));
  }
  if (count >= 0 && count < frames.length && state.console.isTyped) say('(More stack frames follow...)');
}

function select(state: State, index: number): void {
  const frame = state.frames[index] ?? refuse(`No frame at level ${index}.`);
  state.selected = index;
  say(numberedFrame(frame));
  showLine(state, frame);
}

function climb(state: State, text: string, direction: 1 | -1): void {
  const wanted = state.selected + direction * state.integer(text || '1');
  const index = Math.max(0, Math.min(wanted, state.frames.length - 1));
  if (index !== wanted && text === '') {
    refuse(
      wanted < 0 ? "Bottom (innermost) frame selected; you can't go down." : "Initial frame selected; you can't go up.",
    );
  }
  select(state, index);
}

function describeFrame({ frames, frame }: State): void {
  const [caller, callee] = [frames[frame.index + 1], frames[frame.index - 1]];
  say(`Stack level ${frame.index}, frame at ${hex(frame.stackPointer)}:`);
  say(` pc = ${hex(frame.position)} in ${frame.name} (${frame.file}:${frame.line})`);
  if (caller) say(` called by frame at ${hex(caller.stackPointer)}, saved pc = ${hex(caller.position)}`);
  if (callee) say(` caller of frame at ${hex(callee.stackPointer)}`);
  say(` source language c.\n Arguments: ${argumentsText(frame) || 'none'}`);
}

function showRegisters(state: State): void {
  if (state.stop === undefined) refuse('The program has no registers now.');
  const { position, stackPointer, name, file, line } = state.frame;
  say(`${'pc'.padEnd(15)}${hex(position).padEnd(20)}<${name}> at ${file}:${line}`);
  say(`${'sp'.padEnd(15)}${hex(stackPointer).padEnd(20)}${hex(stackPointer)}`);
}

export const STACK_COMMANDS: readonly Command[] = [
  {
    name: 'backtrace',
    aliases: ['bt', 'where'],
    usage: '[full] [COUNT]',
    help: 'Show the calls in progress: all, the innermost COUNT, or the outermost if it is negative.',
    run: backtrace,
  },
  {
    name: 'frame',
    aliases: ['f'],
    usage: '[LEVEL]',
    help: 'Select a frame, and show it.',
    run: (state, text) => select(state, text === '' ? state.selected : state.integer(text)),
  },
  {
    name: 'up',
    usage: '[COUNT]',
    help: 'Select the frame that called this one.',
    repeats: 'whole',
    run: (state, text) => climb(state, text, 1),
  },
  {
    name: 'down',
    usage: '[COUNT]',
    help: 'Select the frame that this one called.',
    repeats: 'whole',
    run: (state, text) => climb(state, text, -1),
  },
];

export const STACK_TOPICS: readonly Command[] = [
  {
    name: 'args',
    help: "The frame's arguments.",
    run: ({ frame }) => showVariables(frame.arguments(), 'No arguments.'),
  },
  { name: 'locals', help: "The frame's variables.", run: ({ frame }) => showVariables(frame.locals(), 'No locals.') },
  { name: 'frame', aliases: ['f'], help: 'Where the frame is.', run: describeFrame },
  { name: 'registers', aliases: ['r'], help: 'The position in the code, and the stack pointer.', run: showRegisters },
  { name: 'stack', aliases: ['s'], help: 'As backtrace.', run: backtrace },
];
