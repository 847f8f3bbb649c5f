/** All the commands, and the loop that obeys them. */
import type { DebugAction, DebugStop } from '../../script/debug/types.js';
import { BREAKPOINT_COMMANDS, BREAKPOINT_TOPICS } from './breakpoints.js';
import { Departure, messageOf, refuse, say } from './console.js';
import { DATA_COMMANDS, DATA_TOPICS } from './data.js';
import { MEMORY_COMMANDS } from './memory.js';
import { arrive, RUNNING_COMMANDS } from './running.js';
import { SOURCE_COMMANDS, SOURCE_TOPICS } from './source.js';
import { STACK_COMMANDS, STACK_TOPICS } from './stack.js';
import type { Command, State } from './state.js';
import { commandNamed, firstWord, required } from './words.js';

const PROMPT = '(ferrule) ';

const TOPICS = [...BREAKPOINT_TOPICS, ...STACK_TOPICS, ...DATA_TOPICS, ...SOURCE_TOPICS];

function showSummary(commands: readonly Command[], group = ''): void {
  for (const { name, help } of commands) say(`${group}${name.padEnd(12)} ${help.replace(/(?<=\.) .*/, '')}`);
}

function help(_: State, text: string): void {
  const [word, rest] = firstWord(text);
  if (word === '') {
    showSummary(COMMANDS);
    say('\nA name may be cut short, and an empty line repeats a step. "help NAME" says more.');
    return;
  }
  const command = commandNamed(COMMANDS, word);
  const group = command.name === 'info' && rest !== '' ? 'info ' : '';
  const { name, usage = '', aliases, help } = group ? commandNamed(TOPICS, rest, group) : command;
  say(`Usage: ${`${group}${name} ${usage}`.trim()}\n${help}${aliases ? `\nAlso: ${aliases.join(', ')}` : ''}`);
  if (name === 'info') showSummary(TOPICS, 'info ');
}

const COMMANDS: readonly Command[] = [
  ...RUNNING_COMMANDS,
  ...BREAKPOINT_COMMANDS,
  ...STACK_COMMANDS,
  ...DATA_COMMANDS,
  ...MEMORY_COMMANDS,
  ...SOURCE_COMMANDS,
  {
    name: 'info',
    aliases: ['i'],
    usage: 'TOPIC',
    help: 'Describe breakpoints, locals and more.',
    run(state, text) {
      const [word, rest] = firstWord(text);
      return word === '' ? showSummary(TOPICS, 'info ') : commandNamed(TOPICS, word, 'info ').run(state, rest);
    },
  },
  {
    name: 'source',
    usage: 'FILE',
    help: 'Obey the commands in a file, up to the first that fails.',
    run: (state, text) => state.console.include(required(text, 'a file of commands')),
  },
  { name: 'help', aliases: ['h', '?'], usage: '[COMMAND]', help: 'List the commands, or describe one.', run: help },
  {
    name: 'quit',
    aliases: ['q', 'exit'],
    usage: '[STATUS]',
    help: 'Leave the debugger.',
    run(state, text) {
      const status = state.integer(text || '0') & 255;
      if (state.stop) state.confirm('The program is running, and will be killed. Quit anyway?');
      throw new Departure('quit', status);
    },
  },
];

export function commandNames(): string[] {
  return [...COMMANDS.map(({ name }) => name), ...TOPICS.map(({ name }) => `info ${name}`)];
}

function obey(state: State, given: string): ReturnType<Command['run']> {
  const { isTyped } = state.console;
  const line = given.trim() || (isTyped ? state.repeated : '');
  if (line === '' || line.startsWith('#')) return undefined;
  if (isTyped) state.repeated = '';
  if (state.console.takeInterrupt()) refuse('Quit');
  const [word, text] = firstWord(line);
  const { name, repeats, run } = commandNamed(COMMANDS, word);
  if (isTyped && repeats !== undefined) state.repeated = repeats === 'whole' ? line : name;
  state.hasFailed = false;
  return run(state, text);
}

/** Obeys commands until one moves the program on. */
export function converse(state: State): DebugAction {
  const { console } = state;
  for (let line = console.next(PROMPT); line !== undefined; line = console.next(PROMPT)) {
    try {
      const action = obey(state, line);
      if (action) return action;
    } catch (error) {
      console.fail(messageOf(error));
      state.hasFailed = true;
    }
  }
  if (!console.isBatch) say('quit');
  throw new Departure('quit', console.isBatch && state.hasFailed ? 1 : 0);
}

export function attend(state: State, stop: DebugStop): DebugAction {
  state.stop = stop;
  state.selected = 0;
  try {
    return arrive(state, stop) ?? converse(state);
  } finally {
    state.stop = undefined;
    state.console.resumed();
  }
}
