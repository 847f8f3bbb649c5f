/** How verbs print. */

import { writeSync } from 'node:fs';

/** A line on standard error. A short one goes without the stream, which takes milliseconds to open. */
export function report(line: string): void {
  try {
    if (/^[ -~]{0,500}$/.test(line) && writeSync(2, `${line}\n`) > 0) return;
  } catch {
    // The stream knows what to do with a pipe that is full or closed.
  }
  console.error(line);
}

/** Columns two spaces apart. The first row is the heading. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const line = (row: readonly string[]): string =>
    row.map((cell, column) => (column < row.length - 1 ? cell.padEnd(widths[column] ?? 0) : cell)).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

/** What JSON cannot write becomes a string: a bigint, an infinity, NaN, -0 and a function. */
function toJsonValue(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return '-0';
  if (typeof value === 'function') return value.name;
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;
}

export function json(value: unknown): string {
  return JSON.stringify(value, toJsonValue, 2);
}

/** Text from a file, with the control characters that a terminal would obey written as escapes. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function examples(...commands: string[]): string {
  return `\nExample${commands.length > 1 ? 's' : ''}:\n${commands.map((command) => `  ${command}`).join('\n')}`;
}

/** Node makes a pipe or socket non-blocking, and C's stdio then drops whatever the reader is not ready for. */
export function makeOutputBlocking(): void {
  for (const stream of [process.stdout, process.stderr]) {
    (stream as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
  }
}
