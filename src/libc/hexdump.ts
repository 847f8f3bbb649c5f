/** Memory as text, in the layout of `hexdump -C`. */
import { Fault } from '../memory/fault.js';
import { LiveView } from '../memory/live-view.js';
import type { Pointer } from '../memory/pointer.js';
import { checked, copyOf, locate, roomAt, toInteger } from './arguments.js';
import type { Memory } from './memory.js';

const ROW = 16;
const MOST_BYTES = 1 << 24;

function extentOf(memory: Memory, pointer: Pointer): number {
  const room = roomAt(pointer);
  const size = memory instanceof LiveView ? pointer.type.size || room : (room ?? (pointer.type.size || undefined));
  if (size === undefined)
    throw new Fault('WRONG_TYPE', `the size of ${pointer} is unknown. Say how many bytes to show`);
  return size;
}

function row(bytes: Buffer, offset: number): string {
  const hex = (part: Buffer): string =>
    part
      .toString('hex')
      .replace(/../g, '$& ')
      .padEnd(3 * (ROW / 2));
  const text = bytes.toString('latin1').replace(/[^ -~]/g, '.');
  const halves = `${hex(bytes.subarray(0, ROW / 2))} ${hex(bytes.subarray(ROW / 2))}`;
  return `${offset.toString(16).padStart(8, '0')}  ${halves} |${text}|`;
}

/**
 * Rows of offsets, bytes and characters. With no size it shows a whole buffer or live view; for a pointer, the rest of
 * its memory if that is known, or else one value of its type.
 * @example
 * console.log(hexdump(alloc('{ tag: char, value: int }', { tag: 65, value: -1 })));
 */
export function hexdump(memory: Memory, size?: number | bigint): string {
  return checked('hexdump', () => {
    const pointer = locate(memory);
    const count = size === undefined ? extentOf(memory, pointer) : toInteger(size, 'size');
    if (count > MOST_BYTES) throw new Fault('LIMIT', `${count} bytes is over the limit of ${MOST_BYTES}`);
    const bytes = copyOf(pointer, count);
    const rows: string[] = [];
    for (let offset = 0; offset < count; offset += ROW) rows.push(row(bytes.subarray(offset, offset + ROW), offset));
    return rows.join('\n');
  });
}
