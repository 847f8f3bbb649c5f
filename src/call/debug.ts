/** `FERRULE_DEBUG=1` around one call: guards on what it is given, and a name for the report if it crashes. */
import { kernel } from '../kernel/addon.js';
import { readAddress } from '../memory/area.js';
import { Block } from '../memory/block.js';
import type { CallScope } from '../memory/call-scope.js';
import { allocationGuards, callSite, GUARD_SIZE, Guard, heapMargins } from '../memory/debug.js';
import type { Region } from '../memory/scope.js';
import { failure } from '../support/errors.js';
import { nativeOf } from '../types/model.js';
import type { Callee } from './callee.js';
import type { Prepared } from './shape.js';

/** Another allocator's bytes can pass for malloc's header, and its live neighbours would then be "repaired". */
const BUFFERS_FROM_MALLOC = !(process.versions.bun ?? process.versions.electron);

/**
 * A buffer is the user's and cannot be given guard bytes. But the rest of its ArrayBuffer, or failing that the
 * allocator's slack, should not change either, as far as C was not given that too.
 */
function guardBuffer(block: Block, given: readonly Block[]): Guard[] {
  const { start, end, buffer } = block;
  if (buffer === undefined || start === end || !(buffer.buffer instanceof ArrayBuffer)) return [];
  const first = start - buffer.byteOffset;
  const size = buffer.buffer.byteLength;
  const [header, slack] = BUFFERS_FROM_MALLOC ? heapMargins(first, size) : [0, 0];
  let from = Math.max(start - GUARD_SIZE, first - header);
  let to = Math.min(end + GUARD_SIZE, first + size + slack);
  for (const other of given) {
    if (other === block || !other.bounded) continue;
    if (other.start < start) from = Math.max(from, Math.min(other.end, start));
    if (other.end > end) to = Math.min(to, Math.max(other.start, end));
  }
  const guard = new Guard('a buffer', start, end, start - from, to - end);
  guard.spare = new Block(first, first + size);
  return [guard];
}

const MOST_GUARDED_BUFFERS = 64;

export class Inspection {
  /** The address of the function's name, which is followed by the call site. */
  readonly name: number;
  readonly #note: Buffer;
  readonly #callee: Callee;
  readonly #scope: CallScope;
  readonly #blocks: readonly Block[];
  readonly #buffers: readonly Guard[];
  readonly #addresses: readonly number[];

  /** Unless the call is `alone`, JavaScript runs meanwhile and may rightly change what lies around a buffer. */
  constructor(callee: Callee, scope: CallScope, frame: Region, { slots }: Prepared, alone: boolean) {
    kernel.reportCrashes();
    this.#note = Buffer.from(new TextEncoder().encode(`${callee.name}\0${callSite()}\0`).buffer);
    this.name = kernel.addressOf(this.#note);
    this.#callee = callee;
    this.#scope = scope;
    const blocks = scope.reachable();
    this.#blocks = blocks;
    this.#buffers =
      alone && blocks.length <= MOST_GUARDED_BUFFERS ? blocks.flatMap((block) => guardBuffer(block, blocks)) : [];
    this.#addresses = slots.map((slot, index) => {
      const type = callee.type.parameters[index]?.type;
      return type === undefined || nativeOf(type).kind === 'pointer' ? readAddress(frame.area, frame.at + slot) : 0;
    });
  }

  /** Throws if C wrote on a guard. `calledBack` says that JavaScript has run since the call began. */
  check(calledBack = true): void {
    const allocations = allocationGuards(this.#blocks.map(({ release }) => release));
    const guards = [...this.#scope.guards, ...allocations, ...(calledBack ? [] : this.#buffers)];
    const reports = guards.flatMap((guard) => {
      const damage = guard.inspect();
      const index = this.#addresses.findIndex(
        (address) => address >= guard.start && address < Math.max(guard.end, guard.start + 1),
      );
      return damage === undefined ? [] : [`${damage}${index < 0 ? '' : `, in argument ${index + 1}`}`];
    });
    if (reports.length > 0) throw failure('MEMORY_CORRUPTED', `${this.#callee.name} wrote ${reports.join(', and ')}`);
  }
}
