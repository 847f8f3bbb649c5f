/** Commands that show raw memory. */
import { refuse, say } from './console.js';
import type { Command, State } from './state.js';
import { hex } from './words.js';

const UNITS = {
  b: { size: 1, type: 'signed char', perLine: 8 },
  h: { size: 2, type: 'short', perLine: 8 },
  w: { size: 4, type: 'int', perLine: 4 },
  g: { size: 8, type: 'long', perLine: 2 },
};
/** As much of a string as a value shows. */
const LONGEST_STRING = 200;

type Unit = (typeof UNITS)['b'];

function addressOf(state: State, text: string): bigint {
  const given = state.evaluate(text);
  if (['pointer', 'integer', 'enum'].includes(given.kind)) return BigInt.asUintN(64, BigInt(given.value as bigint));
  return given.address ?? refuse("Value can't be converted to an address.");
}

function labelOf({ memory }: State, address: bigint): string {
  const symbol = memory.symbolAt(address);
  return `${hex(address)}${symbol === undefined ? '' : ` <${symbol}>`}:`;
}

function unitText({ memory }: State, address: bigint, { size, type }: Unit, letter: string): string {
  const read = letter === 'f' && size >= 4 ? (size === 4 ? 'float' : 'double') : type;
  const text = memory.evaluate(`*(${read} *)${address}ul`).format({ letter: letter === 'x' ? 'z' : letter });
  return letter === 't' ? text.padStart(size * 8, '0') : text;
}

/** It returns the address after it. */
function showString(state: State, address: bigint): bigint {
  let length = 0n;
  while (length < LONGEST_STRING && state.memory.read(address + length, 1)[0] !== 0) length++;
  const text = state.memory.evaluate(`(char *)${address}ul`).format();
  say(`${labelOf(state, address)}\t${text.slice(text.search(/["']/))}`);
  return address + length + (length < LONGEST_STRING ? 1n : 0n);
}

function examine(state: State, text: string): void {
  const [, digits, letters = '', expression = ''] = /^(?:\/(\d*)([a-z]*))?\s*(.*)$/s.exec(text) as RegExpExecArray;
  const { examined } = state;
  const [wrong] = /[^xzotducafsbhwg]/.exec(letters) ?? [];
  if (wrong !== undefined)
    refuse(wrong === 'i' ? 'Code is not in memory. Try "disassemble".' : `Undefined output format "${wrong}".`);
  const letter = /[^bhwg]/.exec(letters)?.[0] ?? examined.letter;
  const usual =
    letter === 'a' || (letter === 'f' && examined.size !== 'w') ? 'g' : /[cs]/.test(letter) ? 'b' : examined.size;
  const size = /[bhwg]/.exec(letters)?.[0] ?? usual;
  const count = digits ? Number(digits) : text === '' ? examined.count : 1;
  let next = expression
    ? addressOf(state, expression)
    : (examined.next ?? refuse('Argument required (starting display address).'));
  const unit = UNITS[size as keyof typeof UNITS];
  for (let left = count; left > 0; left -= letter === 's' ? 1 : unit.perLine) {
    if (state.console.takeInterrupt()) refuse('Quit');
    if (letter === 's') {
      next = showString(state, next);
      continue;
    }
    const cells = [labelOf(state, next)];
    for (; cells.length <= Math.min(left, unit.perLine); next += BigInt(unit.size)) {
      cells.push(unitText(state, next, unit, letter));
    }
    say(cells.join('\t'));
  }
  state.examined = { next, count, letter, size };
}

export const MEMORY_COMMANDS: readonly Command[] = [
  {
    name: 'x',
    usage: '[/COUNT FORMAT SIZE] [ADDRESS]',
    help: 'Show memory, as in x/4xw p. The formats are those of print, and the sizes b, h, w and g.',
    repeats: 'bare',
    run: examine,
  },
  {
    name: 'stack',
    usage: '[COUNT]',
    help: "Show the words at the frame's stack pointer, as x/8xg $sp does.",
    run: (state, text) => examine(state, `/${Math.max(state.integer(text || '8'), 0)}xg $sp`),
  },
];
