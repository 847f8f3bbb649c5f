/** Where a checked script meets the host: pointers that go in get their identities, and those that come out are held to them. */
import { Fault } from '../../memory/fault.js';
import type { ScriptFrame } from '../error.js';
import type { DataEntry } from '../format/manifest.js';
import type { Allocation } from '../instance/heap.js';
import type { Machine } from '../instance/machine.js';
import type { CheckedObject } from './error.js';
import { type Extent, isLibrarys, leaksAmong, removeReachable } from './leaks.js';
import type { CheckName } from './options.js';
import { isInLibrary } from './report.js';
import { counted, objectText } from './wording.js';

/** What the host can ask of an instance's objects. An identity is the high half of a pointer, as a signed number. */
export interface ObjectTable {
  /** `'ended'` if the object is no more, and `undefined` if the number is no identity. */
  extentOf(identity: number): Extent | 'ended' | undefined;
  describe(identity: number): CheckedObject | undefined;
  /** For a bare address: that of the live object which holds it. */
  identityAt(place: number): number;
  /** Those of the heap that are live, by their identities. */
  blocks(): Map<number, Extent>;
  /** Throws the report that the script would get for this access, if there is one. */
  checkAccess(pointer: bigint, size: number, isWrite: boolean): void;
}

export class Boundary {
  readonly objects: ObjectTable;
  readonly #machine: Machine;
  readonly #checks: ReadonlySet<CheckName>;
  /** The identities of what the host has allocated, by address. The script may have freed any of it since. */
  readonly #allocated = new Map<number, number>();
  /** Those of the blocks that are the host's to free. */
  readonly #excused = new Set<number>();

  constructor(machine: Machine, objects: ObjectTable, checks: readonly CheckName[]) {
    this.#machine = machine;
    this.objects = objects;
    this.#checks = new Set(checks);
  }

  allocated({ pointer, identity }: Allocation): void {
    this.#allocated.set(pointer, identity);
    this.#excused.add(identity);
  }

  /** It is freed, or is now the script's to free. */
  disowned(identity: number): void {
    this.#excused.delete(identity);
  }

  identityAt(place: number): number {
    if (place === 0) return 0;
    const known = this.#allocated.get(place);
    return known !== undefined && typeof this.objects.extentOf(known) === 'object'
      ? known
      : this.objects.identityAt(place);
  }

  /** Throws unless the host may use `size` bytes at a script's pointer, and returns how many it may. */
  roomAt(place: number, identity: number, size: number): number {
    const extent = this.objects.extentOf(identity);
    if (extent === undefined) return Number.POSITIVE_INFINITY;
    const room = extent === 'ended' || place < extent.start ? -1 : extent.start + extent.size - place;
    if (size <= room) return room;
    const object = this.objects.describe(identity);
    const what = object ? objectText(object) : 'an object';
    if (extent !== 'ended') {
      throw new Fault(
        'OUT_OF_BOUNDS',
        `${what} does not hold ${counted(size, 'byte')} at offset ${place - extent.start}`,
      );
    }
    const site = object?.freed?.find((frame) => !isInLibrary(frame));
    const fate = object?.region === 'heap' ? 'was freed' : 'has ended';
    throw new Fault(
      'USE_AFTER_FREE',
      `it points into ${what}, which ${fate}${site ? ` at ${site.file}:${site.line}` : ''}`,
    );
  }

  /** Text whose terminator must be in its object. */
  text(place: number, identity: number, unit: number, most = Number.POSITIVE_INFINITY): string {
    const { memory } = this.#machine;
    const size = memory.measure(place, unit, Math.min(most, this.roomAt(place, identity, 0)));
    if (size + unit <= most) this.roomAt(place, identity, size + unit);
    return memory.text(place, unit, size);
  }

  /**
   * The variables of calls that are in progress cannot be seen, and may hold any block. So leaks are looked for only if
   * `main` is the one call, and that is ending.
   */
  checkLeaksAtExit(frames: readonly ScriptFrame[]): void {
    const isOrderly = frames.some((frame) => isInLibrary(frame) && frame.name === 'exit');
    if (isOrderly && frames.every((frame) => isInLibrary(frame) || frame.name === 'main')) this.checkLeaks();
  }

  /** A call that was cut short has lost its pointers through no fault of the program's. */
  checkLeaks(): void {
    const machine = this.#machine;
    if (!this.#checks.has('leaks') || machine.hasFailed) return;
    const blocks = this.objects.blocks();
    const madeOf = (identity: number) => this.objects.describe(identity)?.made ?? [];
    removeReachable(machine.memory.area, blocks, globalsIn(machine.data));
    const held = [...blocks].filter(([identity]) => this.#excused.has(identity) || isLibrarys(madeOf(identity)));
    for (const [identity] of held) blocks.delete(identity);
    removeReachable(
      machine.memory.area,
      blocks,
      held.map(([, block]) => block),
    );
    const finding = leaksAmong([...blocks].map(([identity, { size }]) => ({ size, made: madeOf(identity) })));
    if (finding !== undefined) throw machine.failCheck(finding);
  }
}

/** The records of the checks themselves keep nothing in use. */
function globalsIn(data: readonly DataEntry[]): Extent[] {
  return data.filter(({ name }) => !name.startsWith('__check')).map(({ address, size }) => ({ start: address, size }));
}
