/** Commands about breakpoints and watchpoints. */
import type { Breakpoint, CodePlace, Watchpoint } from '../../script/debug/types.js';
import { refuse, say } from './console.js';
import { locationOf } from './source.js';
import type { Command, State } from './state.js';
import { firstWord, hex, numbered, required } from './words.js';

type Trigger = Breakpoint | Watchpoint;

const TITLES = { write: 'Watchpoint', read: 'Read watchpoint', access: 'Access (read/write) watchpoint' };
const TYPES = { write: 'watchpoint', read: 'read watchpoint', access: 'acc watchpoint' };

export function titleOf(trigger: Trigger): string {
  if (trigger.kind === 'watchpoint') return `${TITLES[trigger.on]} ${trigger.id}: ${trigger.expression}`;
  return `${trigger.once ? 'Temporary breakpoint' : 'Breakpoint'} ${trigger.id}`;
}

function splitCondition(text: string): [subject: string, condition: string | undefined] {
  const found = /(?:^|\s)if(?=[\s(]|$)/.exec(text);
  if (found === null) return [text, undefined];
  return [text.slice(0, found.index).trim(), required(text.slice(found.index + found[0].length).trim(), 'condition')];
}

export function addBreakpoint(state: State, text: string, once: boolean): void {
  const [location, condition] = splitCondition(text);
  const breakpoint = state.session.break(locationOf(state, location), { condition, once });
  const { places, id } = breakpoint;
  const [{ position, file, line }] = places as [CodePlace];
  const where = places.length > 1 ? `${location}. (${places.length} locations)` : `file ${file}, line ${line}.`;
  state.lastBreakpoint = id;
  say(`${titleOf(breakpoint)} at ${hex(position)}: ${where}`);
}

function addWatchpoint(state: State, text: string, on: Watchpoint['on']): void {
  const [given, condition] = splitCondition(text);
  const [option = ''] = /^-l(?:ocation)?\s+/.exec(given) ?? [];
  let expression = required(given.slice(option.length), 'expression to compute');
  if (option !== '') {
    const { address, type } = state.evaluate(expression);
    expression = `*(typeof(${type}) *)${hex(address ?? refuse('Attempt to take address of value not located in memory.'))}`;
  }
  const watchpoint = (state.stop ? state.frame : state.session).watch(expression, { on, condition });
  state.lastBreakpoint = watchpoint.id;
  say(titleOf(watchpoint));
}

function chosen({ session }: State, text: string): Trigger[] {
  return numbered(session.breakpoints, text.replace(/^breakpoints\b\s*/, ''), 'breakpoint');
}

function firstChosen(state: State, text: string): [Trigger, rest: string] {
  const [word, rest] = firstWord(required(text, 'breakpoint number'));
  return [chosen(state, word)[0] as Trigger, rest];
}

export function ignore(trigger: Trigger, count: number): string {
  trigger.ignore = Math.max(count, 0);
  if (count <= 0) return `Will stop next time breakpoint ${trigger.id} is reached.`;
  return `Will ignore next ${count === 1 ? 'crossing' : `${count} crossings`} of breakpoint ${trigger.id}.`;
}

function clear(state: State, text: string): void {
  const positions = new Set(state.session.placesOf(locationOf(state, text)).map(({ position }) => position));
  const found = state.session.breakpoints.filter(
    (own) => own.kind === 'breakpoint' && own.places.some(({ position }) => positions.has(position)),
  );
  if (found.length === 0) refuse(`No breakpoint at ${text || 'this line'}.`);
  for (const breakpoint of found) breakpoint.remove();
  say(`Deleted breakpoint${found.length > 1 ? 's' : ''} ${found.map(({ id }) => id).join(' ')}`);
}

function attachCommands(state: State, text: string): void {
  const triggers = chosen(state, text || String(state.lastBreakpoint));
  const lines: string[] = [];
  if (state.console.isTyped) say('Type commands, one per line.\nEnd with a line saying just "end".');
  for (
    let line = state.console.next('>');
    line !== undefined && line.trim() !== 'end';
    line = state.console.next('>')
  ) {
    lines.push(line.trim());
  }
  for (const { id } of triggers) state.scripts.set(id, lines);
}

function showTable(state: State, triggers: readonly Trigger[], none: string): void {
  const widest = triggers.some((own) => own.kind === 'watchpoint' && own.on === 'read') ? 15 : 14;
  const row = (...cells: string[]) => say(cells.map((cell, i) => cell.padEnd([7, widest, 4, 3, 10][i] ?? 0)).join(' '));
  const at = ({ position, name, file, line }: CodePlace) => [hex(position, 8), `in ${name} at ${file}:${line}`];
  if (triggers.length === 0) say(none);
  else row('Num', 'Type', 'Disp', 'Enb', 'Address', 'What');
  for (const trigger of triggers) {
    const { id, once, enabled, condition, hits } = trigger;
    const start = (type: string) => [String(id), type, once ? 'del' : 'keep', enabled ? 'y' : 'n'];
    const places = trigger.kind === 'breakpoint' ? trigger.places : [];
    if (trigger.kind === 'watchpoint') row(...start(TYPES[trigger.on]), '', trigger.expression);
    else row(...start('breakpoint'), ...(places.length > 1 ? ['<MULTIPLE>'] : places.flatMap(at)));
    if (condition !== undefined) say(`\tstop only if ${condition}`);
    if (hits > 0) say(`\tbreakpoint already hit ${hits} time${hits > 1 ? 's' : ''}`);
    if (trigger.ignore > 0) say(`\tignore next ${trigger.ignore} hits`);
    for (const line of state.scripts.get(id) ?? []) say(`        ${line}`);
    if (places.length > 1) for (const [i, place] of places.entries()) row(`${id}.${i + 1}`, '', '', '', ...at(place));
  }
}

function watchCommand(name: string, on: Watchpoint['on'], event: string): Command {
  const help = `Stop when the value ${event}. With -l, watch its address whatever the scope.`;
  return { name, usage: '[-l] EXPRESSION [if CONDITION]', help, run: (state, text) => addWatchpoint(state, text, on) };
}

function switchCommand(name: string, aliases: readonly string[], enabled: boolean): Command {
  const run = (state: State, text: string) => {
    for (const trigger of chosen(state, text)) trigger.enabled = enabled;
  };
  return { name, aliases, usage: '[NUMBERS]', help: `Turn some breakpoints ${enabled ? 'on' : 'off'}, or all.`, run };
}

export const BREAKPOINT_COMMANDS: readonly Command[] = [
  {
    name: 'break',
    aliases: ['b'],
    usage: '[LOCATION] [if CONDITION]',
    help: 'Stop at LINE, FILE:LINE, FUNCTION, FILE:FUNCTION or +OFFSET.',
    run: (state, text) => addBreakpoint(state, text, false),
  },
  {
    name: 'tbreak',
    usage: '[LOCATION] [if CONDITION]',
    help: 'As break, but only once.',
    run: (state, text) => addBreakpoint(state, text, true),
  },
  { ...watchCommand('watch', 'write', 'changes'), aliases: ['w'] },
  watchCommand('rwatch', 'read', 'is read'),
  watchCommand('awatch', 'access', 'is read or written'),
  {
    name: 'condition',
    usage: 'NUMBER [CONDITION]',
    help: "Change or remove a breakpoint's condition.",
    run(state, text) {
      const [trigger, condition] = firstChosen(state, text);
      trigger.condition = condition || undefined;
      if (condition === '') say(`Breakpoint ${trigger.id} now unconditional.`);
    },
  },
  {
    name: 'ignore',
    usage: 'NUMBER COUNT',
    help: 'Pass over the next hits of a breakpoint.',
    run(state, text) {
      const [trigger, count] = firstChosen(state, text);
      say(ignore(trigger, state.integer(required(count, 'count'))));
    },
  },
  {
    name: 'commands',
    usage: '[NUMBERS]',
    help: 'Give the lines up to "end" to a breakpoint, to run at each hit. A first line "silent" hides the stop.',
    run: attachCommands,
  },
  {
    name: 'delete',
    aliases: ['d'],
    usage: '[NUMBERS]',
    help: 'Remove some breakpoints, such as 1 3-5, or all.',
    run(state, text) {
      const triggers = chosen(state, text);
      if (text === '' && triggers.length > 0) state.confirm('Delete all breakpoints?');
      for (const trigger of triggers) trigger.remove();
    },
  },
  { name: 'clear', usage: '[LOCATION]', help: 'Remove the breakpoints at a location.', run: clear },
  switchCommand('enable', ['en'], true),
  switchCommand('disable', ['dis', 'disa'], false),
];

export const BREAKPOINT_TOPICS: readonly Command[] = [
  {
    name: 'breakpoints',
    usage: '[NUMBERS]',
    help: 'The breakpoints and watchpoints.',
    run: (state, text) => showTable(state, chosen(state, text), 'No breakpoints or watchpoints.'),
  },
  {
    name: 'watchpoints',
    help: 'The watchpoints.',
    run(state, text) {
      const watchpoints = chosen(state, text).filter(({ kind }) => kind === 'watchpoint');
      showTable(state, watchpoints, 'No watchpoints.');
    },
  },
];
