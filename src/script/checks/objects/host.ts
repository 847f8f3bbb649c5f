/** The table of objects as the host reads it, and the imports that clib/src/checks/objects.c declares. */

import type { ScriptFrame } from '../../error.js';
import { damaged } from '../../format/index.js';
import type { Limits } from '../../instance/limits.js';
import type { LinearMemory } from '../../instance/memory.js';
import type { Operand } from '../../interface/operands.js';
import { DATA_START, MOST_MEMORY, ORIGIN } from '../../machine.js';
import type { ObjectTable } from '../boundary.js';
import type { CheckedObject, CheckKind } from '../error.js';
import type { Extent } from '../leaks.js';
import type { CheckName, Checks } from '../options.js';
import type { Finding } from '../report.js';
import { counted, objectText } from '../wording.js';
import {
  DEEPEST,
  ENDED_BY_SCOPE,
  FIRST_DYNAMIC,
  FIRST_STATIC,
  HINTS,
  NO_ARGUMENTS_RECORD,
  type ObjectNotes,
  RECORD_SIZE,
  RECORDS,
  TABLES,
  UNTRACKED_RECORD,
  USES,
} from './model.js';

/** An object that a pointer has the identity of. */
interface Tracked {
  /** `forgotten` has ended, and its record has been used again, so that only its region is known. */
  readonly state: 'live' | 'ended' | 'forgotten';
  readonly start: number;
  readonly size: number;
  readonly index: number;
}

const ENDED = 2 ** 31;
/** A pointer this near to null is taken for a member or an element of it. */
const NEAR_NULL = 0x10_0000;
/** How far back the start of a heap block is looked for, before all the records are. */
const NEAR_BLOCK = 4096;

const CHECK_OF: Partial<Record<CheckKind, CheckName>> = {
  'use-after-free': 'heap',
  'double-free': 'heap',
  'invalid-free': 'heap',
  'use-after-return': 'scope',
  'use-after-scope': 'scope',
};

const addressOf = (pointer: bigint): number => Number(BigInt.asUintN(32, pointer));
const identityOf = (pointer: bigint): number => Number(BigInt.asUintN(32, pointer >> 32n));
const hex = (pointer: bigint): string => `0x${BigInt.asUintN(64, pointer).toString(16)}`;

export class ObjectRecords implements ObjectTable {
  readonly #failure: (finding: Finding) => unknown;
  readonly #memory: LinearMemory;
  readonly #checks: Checks;
  #notes: ObjectNotes = { statics: [], locals: [], calls: [] };

  /** `failure` gives what to throw. */
  constructor(memory: LinearMemory, checks: Checks, failure: (finding: Finding) => unknown) {
    if (memory.stack.start < ORIGIN + TABLES.end) throw damaged('The module', 'it has no room for its objects');
    this.#failure = failure;
    this.#memory = memory;
    this.#checks = checks;
    for (const index of [0, UNTRACKED_RECORD]) this.#write(index, ORIGIN + TABLES.end, memory.limit - TABLES.end);
    this.#write(NO_ARGUMENTS_RECORD, ORIGIN + DATA_START / 2, DATA_START / 2);
  }

  /** For each module, before it runs. */
  adopt(notes = this.#notes): void {
    this.#notes = notes;
    notes.statics.slice(0, FIRST_DYNAMIC - FIRST_STATIC).forEach(({ address, size }, i) => {
      this.#write(FIRST_STATIC + i, address, size);
    });
  }

  #write(index: number, start: number, size: number): void {
    for (const [i, word] of [start, index, size].entries())
      this.#memory.area.bytes.writeUInt32LE(word >>> 0, TABLES.records + index * RECORD_SIZE + 4 * i);
  }

  #word(offset: number): number {
    return this.#memory.area.bytes.readUInt32LE(offset);
  }

  /** The words of a record are its address, its identity and its size. */
  #field(index: number, word: 0 | 1 | 2): number {
    return this.#word(TABLES.records + (index % RECORDS) * RECORD_SIZE + 4 * word);
  }

  get #end(): number {
    return Math.min(FIRST_DYNAMIC + this.#word(TABLES.taken), RECORDS);
  }

  /** What is allocated next is the host's, and has no trace. */
  clearTrace(): void {
    this.#memory.area.bytes.fill(0, TABLES.trace, TABLES.trace + 8);
  }

  /** Nothing for a pointer that has no identity, or one that no object ever had. */
  #find(pointer: bigint): Tracked | undefined {
    const identity = identityOf(pointer);
    const index = identity % RECORDS;
    const [start, own, size] = [this.#field(index, 0), this.#field(index, 1), this.#field(index, 2)];
    if (index === 0 || index === UNTRACKED_RECORD || start === 0 || identity >= ENDED) return undefined;
    if (own % ENDED === identity) return { state: own === identity ? 'live' : 'ended', start, size, index };
    const region = this.#memory.regionOf(addressOf(pointer));
    const wasThere = index >= FIRST_DYNAMIC && region !== undefined && region === this.#memory.regionOf(start);
    return wasThere ? { state: 'forgotten', start: addressOf(pointer), size: 0, index } : undefined;
  }

  /** The whole pointer to an address: with the identity of the live object that it is in or just after, if any. */
  #identify(address: number): bigint {
    let found = 0;
    for (const index of this.#candidates(address)) {
      const offset = address - this.#field(index, 0);
      const size = this.#field(index, 2);
      if (index === 0 || this.#field(index, 1) >= ENDED || offset < 0 || offset > size) continue;
      found = this.#field(index, 1);
      // Heap blocks never touch.
      if (offset < size || this.#memory.regionOf(address) === 'heap') break;
    }
    return (BigInt(found) << 32n) | BigInt(address >>> 0);
  }

  *#candidates(address: number): Generator<number> {
    const region = this.#memory.regionOf(address);
    if (region === 'global') for (let i = 0; i < this.#notes.statics.length; i++) yield FIRST_STATIC + i;
    if (region === 'stack')
      for (let place = Math.min(this.#word(TABLES.depth), DEEPEST); place-- > 0; )
        yield this.#word(TABLES.stack + 4 * place);
    if (region !== 'heap') return;
    for (let back = 0; back < NEAR_BLOCK; back += 16)
      yield this.#word(TABLES.hints + 4 * (((address - back) >>> 4) % HINTS));
    for (let index = this.#end; index-- > FIRST_DYNAMIC; ) yield index;
  }

  #byIdentity(identity: number): Tracked | undefined {
    return this.#find((BigInt(identity) << 32n) | BigInt(this.#field((identity >>> 0) % RECORDS, 0)));
  }

  extentOf(identity: number): Extent | 'ended' | undefined {
    const tracked = this.#byIdentity(identity);
    return tracked && (tracked.state === 'live' ? tracked : 'ended');
  }

  describe(identity: number): CheckedObject | undefined {
    const tracked = this.#byIdentity(identity);
    return tracked && this.#describe(tracked);
  }

  identityAt(place: number): number {
    return identityOf(this.#identify(place));
  }

  blocks(): Map<number, Extent> {
    const blocks = new Map<number, Extent>();
    for (let index = FIRST_DYNAMIC, end = this.#end; index < end; index++) {
      const [start, identity] = [this.#field(index, 0), this.#field(index, 1)];
      if (identity < ENDED && this.#memory.regionOf(start) === 'heap')
        blocks.set(identity, { start, size: this.#field(index, 2) });
    }
    return blocks;
  }

  /** Ends the objects of calls that were cut short, as `__check_release` would. No code of the script's need run. */
  unwind(stackTop: number): void {
    const { bytes } = this.#memory.area;
    const put = (offset: number, word: number) => bytes.writeUInt32LE(word >>> 0, offset);
    const recordAt = (index: number) => TABLES.records + (index % RECORDS) * RECORD_SIZE;
    const [first, last, length] = [TABLES.stackQueue, TABLES.stackQueue + 4, TABLES.stackQueue + 8];
    for (let depth = Math.min(this.#word(TABLES.depth), DEEPEST); depth > 0; put(TABLES.depth, --depth)) {
      const index = this.#word(TABLES.stack + 4 * (depth - 1)) % RECORDS;
      if (index === 0) continue;
      if (this.#field(index, 0) >= stackTop) break;
      put(recordAt(index) + 4, this.#field(index, 1) | ENDED);
      put(TABLES.histories + index * RECORD_SIZE + 8, 0);
      put(this.#word(length) === 0 ? first : recordAt(this.#word(last)) + 12, index);
      put(last, index);
      put(length, this.#word(length) + 1);
    }
    this.clearTrace();
  }

  #traceAt(offset: number): ScriptFrame[] {
    const { bytes } = this.#memory.area;
    return [0, 2, 4, 6].flatMap((at) => this.#notes.calls[bytes.readUInt16LE(offset + at) - 1] ?? []);
  }

  /** A block's `made` has only calls in the program's own code, four at most. */
  #describe({ state, start, size, index }: Tracked): CheckedObject {
    const region = this.#memory.regionOf(start) ?? 'global';
    if (state === 'forgotten') return { region, made: [] };
    const history = TABLES.histories + index * RECORD_SIZE;
    if (region === 'heap')
      return {
        size,
        region,
        made: this.#traceAt(history),
        ...(state === 'ended' && { freed: this.#traceAt(history + 8) }),
      };
    const { statics, locals } = this.#notes;
    const { name, at } = (region === 'stack' ? locals[this.#word(history)] : statics[index - FIRST_STATIC]) ?? {};
    return { ...(name && { name }), size, region, made: at ? [at] : [] };
  }

  #ifChecked(finding: Finding | undefined): Finding | undefined {
    return finding && this.#checks.includes(CHECK_OF[finding.kind] ?? 'bounds') ? finding : undefined;
  }

  #accessFault(pointer: bigint, size: number, isWrite: boolean): Finding | undefined {
    const tracked = this.#find(pointer);
    const access = { kind: isWrite ? 'write' : 'read', size } as const;
    const what = `a ${access.kind} of ${counted(size, 'byte')}`;
    if (tracked === undefined) {
      const offset = (identityOf(pointer) === UNTRACKED_RECORD ? addressOf(pointer) : Number(pointer)) - ORIGIN;
      if (offset >= TABLES.end && offset + size <= this.#memory.limit) return undefined;
      if (Math.abs(Number(pointer)) >= NEAR_NULL)
        return { kind: 'wild-pointer', message: `${what} at ${hex(pointer)}, which points to no object`, access };
      const where = pointer === 0n ? 'through' : `at offset ${pointer} from`;
      return { kind: 'null-pointer', message: `${what} ${where} a null pointer`, access };
    }
    const offset = (addressOf(pointer) - tracked.start) | 0;
    if (tracked.state === 'live' && offset >= 0 && offset + size <= tracked.size) return undefined;
    const object = this.#describe(tracked);
    const isKnown = tracked.state !== 'forgotten';
    const found = (kind: CheckKind, rest: string): Finding => {
      const message = `${what} ${isKnown ? `at offset ${offset} of` : 'in'} ${objectText(object)}${rest}`;
      return { kind, message, object, access: { ...access, ...(isKnown && { offset }) } };
    };
    if (tracked.state === 'live') return found('out-of-bounds', '');
    if (object.region === 'heap') return found('use-after-free', ', which has been freed');
    const how = isKnown && this.#word(TABLES.histories + tracked.index * RECORD_SIZE + 8);
    if (how === ENDED_BY_SCOPE) return found('use-after-scope', ', whose block has ended');
    return found('use-after-return', isKnown ? ', whose function has returned' : ', whose life has ended');
  }

  /** Of a pointer that is not the start of a live block. */
  #freeingFault(pointer: bigint): Finding | undefined {
    const tracked = this.#find(pointer);
    if (tracked === undefined) {
      // Once the table is full, a block may have no record.
      if (this.#end === RECORDS && identityOf(pointer) === 0) return undefined;
      return this.#ifChecked({ kind: 'invalid-free', message: `${hex(pointer)} is freed, and is no block in use` });
    }
    const object = this.#describe(tracked);
    const [text, offset] = [objectText(object), (addressOf(pointer) - tracked.start) | 0];
    const found = (kind: CheckKind, message: string) => this.#ifChecked({ kind, message, object });
    if (object.region !== 'heap') return found('invalid-free', `${text} is freed, and is not from malloc`);
    if (offset !== 0) return found('invalid-free', `a pointer to offset ${offset} of ${text} is freed`);
    return tracked.state === 'live' ? undefined : found('double-free', `${text} is freed again`);
  }

  #moveFault(from: bigint, to: bigint): Finding {
    const tracked = this.#find(from);
    if (tracked === undefined) return { kind: 'pointer-arithmetic', message: 'a pointer is moved out of its object' };
    const object = this.#describe(tracked);
    const offset = BigInt.asIntN(64, to - from) + BigInt(addressOf(from) - tracked.start);
    const message = `a pointer is moved to offset ${offset} of ${objectText(object)}`;
    return { kind: 'pointer-arithmetic', message, object };
  }

  checkAccess(pointer: bigint, size: number, isWrite: boolean): void {
    const finding = size === 0 ? undefined : this.#ifChecked(this.#accessFault(pointer, size, isWrite));
    if (finding) throw this.#failure(finding);
  }

  /** The parts of a report about a read that is in bounds, and wrong for another reason. */
  reading(pointer: bigint, size: number): Pick<Finding, 'object' | 'access'> | undefined {
    const tracked = this.#find(identityOf(pointer) ? pointer : this.#identify(addressOf(pointer)));
    const access = tracked && { kind: 'read' as const, size, offset: addressOf(pointer) - tracked.start };
    return tracked && access && { object: this.#describe(tracked), access };
  }

  imports() {
    return {
      check_access: (pointer: Operand, size: Operand, use: number) => {
        if (use !== USES.free)
          return this.checkAccess(BigInt(pointer), Number(BigInt.asUintN(64, BigInt(size))), use === USES.write);
        const finding = this.#freeingFault(BigInt(pointer));
        if (finding) throw this.#failure(finding);
      },
      check_move: (from: Operand, to: Operand) => {
        throw this.#failure(this.#moveFault(BigInt(from), BigInt(to)));
      },
      check_identify: (pointer: Operand) => this.#identify(addressOf(BigInt(pointer))),
    };
  }
}

/** The tables, and the marks on what is unset, take none of what the script may use. */
export function withRoomForChecks(limits: Limits, checks: Checks): Limits {
  const room = (limits.memory + TABLES.end) * (checks.includes('uninitialized') ? 8 / 7 : 1);
  return { ...limits, memory: Math.min(Math.ceil(room / 16 + 1) * 16, MOST_MEMORY) };
}
