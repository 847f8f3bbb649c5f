/** Commands that show and change values. */
import { messageOf, refuse, say, write } from './console.js';
import type { Command, Display, State } from './state.js';
import { firstWord, launchOf, numbered, required } from './words.js';

/** Settings that files for gdb often have, and that would change nothing here. */
const IDLE_SETTINGS = /^(?:pagination|height|width)\s+\w+$/;

function splitFormat(text: string): [letter: string | undefined, expression: string] {
  if (!text.startsWith('/')) return [undefined, text];
  const [letter, expression] = firstWord(text.slice(1));
  return /^[xzotducafs]$/.test(letter) ? [letter, expression] : refuse(`Undefined output format "${letter}".`);
}

function print(state: State, text: string, showsVoid: boolean): void {
  const [letter, expression] = splitFormat(text);
  const value = state.evaluate(expression || '$');
  if (value.kind !== 'void') say(state.record(value, letter));
  else if (showsVoid) say('void');
}

function showDisplay(state: State, { id, letter, expression }: Display): void {
  let text: string;
  try {
    text = state.evaluate(expression).format({ letter, top: true });
  } catch (error) {
    text = `<error: ${messageOf(error).split('\n')[0]}>`;
  }
  say(`${id}: ${letter === undefined ? '' : `/${letter} `}${expression} = ${text}`);
}

export function showDisplays(state: State): void {
  for (const display of state.displays) {
    if (display.within === undefined || display.within === state.frame.name) showDisplay(state, display);
  }
}

function addDisplay(state: State, text: string): void {
  const [letter, expression] = splitFormat(text);
  state.scope.typeOf(expression, { variables: state.variables });
  const frame = state.stop && state.frame;
  const names = new Set(expression.match(/(?<![.\w]|->)\w+/g));
  const isLocal = frame && [...frame.arguments(), ...frame.locals()].some(({ name }) => names.has(name));
  const display = { id: ++state.displayCount, letter, expression, within: isLocal ? frame.name : undefined };
  state.displays.push(display);
  showDisplay(state, display);
}

function set(state: State, text: string): void {
  const [word, rest] = firstWord(required(text, 'expression to compute'));
  if (word === 'args') state.launch = launchOf(rest);
  else if (word === 'confirm' && /^(?:on|off)$/.test(rest)) state.confirms = rest === 'on';
  else if (!IDLE_SETTINGS.test(text)) {
    const expression = /^var(?:iable)?$/.test(word) ? rest : text;
    if (state.stop === undefined && !expression.startsWith('$')) refuse('The program is not being run.');
    state.evaluate(required(expression, 'expression to compute'));
  }
}

function showType(state: State, text: string, expand: boolean): void {
  say(`type = ${state.scope.typeOf(text || '$', { variables: state.variables, expand })}`);
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };

export const DATA_COMMANDS: readonly Command[] = [
  {
    name: 'print',
    aliases: ['p', 'inspect'],
    usage: '[/FORMAT] [EXPRESSION]',
    help: 'Evaluate C, and keep the value as $1, $2 and so on. *p@3 is an array. Formats: x z o t d u c a f s.',
    repeats: 'whole',
    run: (state, text) => print(state, text, true),
  },
  {
    name: 'call',
    usage: 'EXPRESSION',
    help: 'As print, but silent if there is no value.',
    run: (state, text) => print(state, required(text, 'expression to compute'), false),
  },
  {
    name: 'output',
    usage: '[/FORMAT] EXPRESSION',
    help: 'Write a value alone, with no new line.',
    run(state, text) {
      const [letter, expression] = splitFormat(text);
      write(state.evaluate(required(expression, 'expression to compute')).format({ letter, top: true }));
    },
  },
  {
    name: 'echo',
    usage: 'TEXT',
    help: 'Write text, in which \\n is a new line.',
    run: (_, text) => write(text.replace(/\\(.?)/g, (_, next: string) => ESCAPES[next] ?? (next || ' '))),
  },
  {
    name: 'set',
    usage: 'var ASSIGNMENT | $NAME = VALUE | args ARGUMENTS | confirm on|off',
    help: "Change a variable of the program's or of your own, or a setting.",
    run: set,
  },
  {
    name: 'display',
    usage: '[/FORMAT] [EXPRESSION]',
    help: 'Print an expression at every stop.',
    run: (state, text) => (text === '' ? state.stop && showDisplays(state) : addDisplay(state, text)),
  },
  {
    name: 'undisplay',
    usage: '[NUMBERS]',
    help: 'Remove some displays, or all.',
    run(state, text) {
      const gone = numbered(state.displays, text, 'display');
      state.displays = state.displays.filter((display) => !gone.includes(display));
    },
  },
  {
    name: 'whatis',
    usage: 'EXPRESSION | TYPE',
    help: 'Name a type.',
    run: (state, text) => showType(state, text, false),
  },
  {
    name: 'ptype',
    usage: 'EXPRESSION | TYPE',
    help: 'Show a type with its members.',
    run: (state, text) => showType(state, text, true),
  },
];

export const DATA_TOPICS: readonly Command[] = [
  {
    name: 'display',
    help: 'The expressions that are printed at every stop.',
    run({ displays }) {
      if (displays.length === 0) say('There are no auto-display expressions now.');
      else say('Auto-display expressions now in effect:\nNum Enb Expression');
      for (const { id, letter, expression } of displays) say(`${id}:   y  ${letter ? `/${letter} ` : ''}${expression}`);
    },
  },
];
