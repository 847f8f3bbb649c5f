/** Reports as people read them. */
import { printable } from '../../c/diagnostics.js';
import type { ScriptFrame } from '../error.js';
import { traceText } from '../instance/traps.js';
import type { CheckedObject, CheckLocation, CheckReport, Leak, StackUse } from './error.js';

/** How much of a long line is shown on each side of the caret. */
const MARGIN = 100;
const LEAKS_SHOWN = 10;
const FUNCTIONS_SHOWN = 20;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** As in "the local 'name' of 8 bytes". */
export function objectText({ name, size, region }: CheckedObject): string {
  const extent = size === undefined ? '' : ` of ${counted(size, 'byte')}`;
  if (region === 'heap') return `a heap block${extent}`;
  if (name === undefined) return `${region === 'stack' ? 'an object on the stack' : 'a literal'}${extent}`;
  return `the ${region === 'stack' ? 'local' : 'global'} '${name}'${extent}`;
}

function excerpt({ source, column }: CheckLocation): string {
  if (source === undefined) return '';
  const [start, at] = [Math.max(column - 1 - MARGIN, 0), column - 1];
  const before = (start > 0 ? '...' : '') + source.slice(start, at);
  const after = source.slice(at, at + MARGIN) + (source.length > at + MARGIN ? '...' : '');
  return `\n  ${printable(before + after)}\n  ${before.replace(/[^\t]/gu, ' ')}^`;
}

function section(heading: string, frames: readonly ScriptFrame[] | undefined): string {
  return frames?.length ? `\n${heading}${traceText(frames)}` : '';
}

function historyText({ region, made, freed }: CheckedObject): string {
  if (region !== 'heap') return section('It was declared', made);
  return section('The block was allocated', made) + section('The block was freed', freed);
}

function leaksText(leaks: readonly Leak[]): string {
  const shown = leaks.slice(0, LEAKS_SHOWN).map(({ bytes, blocks, made }) => {
    return `\n${counted(bytes, 'byte')} in ${counted(blocks, 'block')}, allocated${traceText(made)}`;
  });
  const rest = leaks.length - shown.length;
  return shown.join('') + (rest > 0 ? `\nand those from ${counted(rest, 'more place')}` : '');
}

export function reportText({ kind, message, location, frames, object, leaks }: CheckReport): string {
  const place = location ? `${location.file}:${location.line}:${location.column}: ` : '';
  const heading = `${place}${kind}: ${message}${location ? excerpt(location) : ''}`;
  return heading + (leaks ? leaksText(leaks) : traceText(frames) + (object ? historyText(object) : ''));
}

export function stackUseText({ peak, limit, functions }: StackUse): string {
  const row = (name: string, ...cells: unknown[]) => `${cells.map((cell) => `${cell}`.padStart(11)).join('')}  ${name}`;
  const rest = functions.length - FUNCTIONS_SHOWN;
  return [
    `the stack held at most ${counted(peak, 'byte')}, of ${limit}`,
    row('function', 'frame', 'peak', 'calls'),
    ...functions.slice(0, FUNCTIONS_SHOWN).map((use) => row(use.name, use.frame, use.peak, use.calls)),
    ...(rest > 0 ? [`and ${counted(rest, 'more function')}`] : []),
  ].join('\n');
}
