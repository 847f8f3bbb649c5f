/** Commands that show the source and its code. */
import type { CodePlace } from '../../script/debug/types.js';
import { messageOf, refuse, say } from './console.js';
import type { Command, State } from './state.js';
import { hex } from './words.js';

const LINES_LISTED = 10;

type Line = Pick<CodePlace, 'file' | 'line'>;

/** Where a bare number counts from: what was last shown, or else `main`. */
function currentLine({ listed, session, program }: State): Line {
  if (listed !== undefined) return { file: listed.file, line: listed.last };
  const [main] = program.functions.has('main') ? session.placesOf('main') : [];
  return main ?? { file: session.files[0] as string, line: 1 };
}

/** As the API takes it. Nothing is the selected frame's line, and `+2` counts from there. */
export function locationOf(state: State, text: string): string {
  if (!/^(?:[-+]?\d+)?$/.test(text)) return text.replace(/^(['"])(.*)\1/, '$2');
  if (/^\d/.test(text)) return `${currentLine(state).file}:${text}`;
  if (text === '' && state.stop === undefined) refuse('No default location now selected.');
  const { file, line } = state.stop === undefined ? currentLine(state) : state.frame;
  return `${file}:${line + Number(text)}`;
}

function lineOf(state: State, text: string): Line {
  const location = locationOf(state, text);
  const [, file, line] = /^(.*):\s*(-?\d+)$/.exec(location) ?? [];
  if (file !== undefined) return { file, line: Number(line) };
  // A function is placed at its first statement, and listed from its heading.
  const entry = state.session.placesOf(location)[0] as CodePlace;
  const heading = state.session
    .source(entry.file)
    .findLastIndex((own, index) => index < entry.line && own.includes(entry.name) && own.includes('('));
  return { file: entry.file, line: heading < 0 || entry.line - heading > LINES_LISTED ? entry.line : heading + 1 };
}

export function showLine(state: State, { file, line }: Line): void {
  let text: string | undefined;
  try {
    text = state.session.source(file)[line - 1];
  } catch (error) {
    // A `#line` may name any file.
    messageOf(error);
  }
  say(`${line}\t${text ?? `in ${file}`}`);
  state.listed = { file, first: line, last: line, isCentre: true };
}

function showLines(state: State, file: string, from: number, to = Math.max(from, 1) + LINES_LISTED - 1): void {
  const lines = state.session.source(file);
  const [first, last] = [Math.max(from, 1), Math.min(to, lines.length)];
  if (first > lines.length) refuse(`Line number ${first} out of range; "${file}" has ${lines.length} lines.`);
  for (let line = first; line <= last; line++) say(`${line}\t${lines[line - 1]}`);
  state.listed = { file, first, last, isCentre: false };
}

function list(state: State, text: string): void {
  const { listed } = state;
  const around = ({ file, line }: Line) => showLines(state, file, line - LINES_LISTED / 2);
  const [from = '', to] = text.split(',').map((part) => part.trim());
  if (text === '-' && listed !== undefined) {
    state.repeated = 'list -';
    if (listed.first <= 1) refuse(`Already at the start of ${listed.file}.`);
    showLines(state, listed.file, listed.first - LINES_LISTED, listed.first - 1);
  } else if (/^[-+]?$/.test(text)) {
    if (listed === undefined || listed.isCentre) around(currentLine(state));
    else showLines(state, listed.file, listed.last + 1);
  } else if (to === undefined) {
    around(lineOf(state, from));
  } else if (from === '') {
    const { file, line } = lineOf(state, to);
    showLines(state, file, line - LINES_LISTED + 1, line);
  } else {
    const { file, line } = lineOf(state, from);
    showLines(
      state,
      file,
      line,
      to === '' ? undefined : to[0] === '+' ? line + state.integer(to) : lineOf(state, to).line,
    );
  }
}

function disassemble(state: State, text: string): void {
  const given = text.replace(/^\/\w+\s*/, '');
  const location = given || `${state.frame.file}:${state.frame.name}`;
  const [{ name, file }] = state.session.placesOf(locationOf(state, location)) as [CodePlace];
  const here = state.stop && state.frame.name === name ? `  ; ${file}:${state.frame.line}:` : undefined;
  say(`Dump of intermediate code for function ${name}:`);
  for (const line of state.session.listing(`${file}:${name}`).trimEnd().split('\n')) {
    say(here !== undefined && line.startsWith(here) ? `=>${line.slice(2)}` : line);
  }
  say('End of dump.');
}

function describeLine(state: State, text: string): void {
  const [, position] = /^\*(.+)/.exec(text) ?? [];
  const places =
    position === undefined
      ? state.session.placesOf(locationOf(state, text))
      : [state.session.placeAt(state.integer(position)) ?? refuse(`No line number information for ${position}.`)];
  for (const { line, file, position, name } of places) {
    say(`Line ${line} of "${file}" is at address ${hex(position)} <${name}>.`);
  }
}

export const SOURCE_COMMANDS: readonly Command[] = [
  {
    name: 'list',
    aliases: ['l'],
    usage: '[LOCATION | FIRST,LAST | -]',
    help: 'Show ten lines of source: the next, those around a location, or those before.',
    repeats: 'bare',
    run: list,
  },
  { name: 'disassemble', usage: '[FUNCTION]', help: "Show a function's intermediate code.", run: disassemble },
];

export const SOURCE_TOPICS: readonly Command[] = [
  { name: 'line', usage: '[LOCATION | *ADDRESS]', help: 'Where the code of a line is.', run: describeLine },
  { name: 'sources', help: "The program's files.", run: ({ session }) => say(session.files.join('\n')) },
];
