/**
 * What the compiler, clib/src/checks/objects.c and the host agree on, for the checks of objects.
 *
 *   pointer: | 0 | generation, 10 bits | index, 21 bits | address, 32 bits |
 *   record:  | the pointer to the object's start, 8 bytes | size, 4 | the next record in its queue, 4 |
 *   history: | where it was made, 8 bytes | where or how it ended, 8 |
 *
 * An access is good if its whole pointer is within its record's start and size, so one comparison finds a wrong place, a
 * record that has been used again, and an object that has ended, whose start has its top bit set. Record 0 is for
 * pointers with no identity. It spans all memory after the tables, which thus no checked access can reach.
 */
import type { ScriptFrame } from '../../error.js';
import type { Checks } from '../options.js';

export const RECORDS = 0x20_0000;
export const RECORD_SIZE = 16;
/** The record for what a call with no further arguments passes in their place. */
export const NO_ARGUMENTS_RECORD = 1;
/** Shared by the heap blocks that the table has no room for. It spans what record 0 does. */
export const UNTRACKED_RECORD = 2;
export const FIRST_STATIC = 3;
export const FIRST_DYNAMIC = 0x2_0000;
/** How many objects on the stack can have records at once. */
export const DEEPEST = 0x10_0000;
export const HINTS = 0x10_0000;

/** Offsets in memory. They lie between the cells and static data. */
export const TABLES = {
  /** The latest four calls that may lead to the allocator: 16 bits each, the latest lowest. */
  trace: 0x1000,
  /** How many records have been taken, from `FIRST_DYNAMIC` on. */
  taken: 0x1008,
  /** How many objects on the stack have records. */
  depth: 0x100c,
  /** The first, the last and the count of the stack's records that wait to be used again. */
  stackQueue: 0x1020,
  records: 0x2000,
  histories: 0x200_2000,
  /** The record of each of those on the stack, the oldest first. */
  stack: 0x400_2000,
  /** By a hash of an address, the record of the last heap block to start there. */
  hints: 0x440_2000,
  end: 0x480_2000,
} as const;

export const MOST_CALL_SITES = 0xffff;

/** How an object on the stack has ended. */
export const ENDED_BY_SCOPE = 1;

/** What `__system_check_access` is told was tried. */
export const USES = { read: 0, write: 1, free: 2 } as const;

/** Lowering calls these, and the passes replace the calls. */
export const MARKERS = { ended: '__check_ended', moved: '__check_moved' } as const;

export const HELPERS = {
  begin: '__check_begin',
  renew: '__check_renew',
  leave: '__check_leave',
  release: '__check_release',
  made: '__check_made',
  block: '__check_block',
  free: '__check_free',
  remade: '__check_remade',
  size: '__check_size',
  badAccess: '__check_bad_access',
  badMove: '__check_bad_move',
} as const;

/** A variable's name and where it was declared, or where something with no name was made. */
export interface Origin {
  readonly name?: string | undefined;
  readonly at?: ScriptFrame | undefined;
}

/** What the host needs to fill the table and to read it. Each module of an instance adds to those before. */
export interface ObjectNotes {
  /** In the order of their records. */
  readonly statics: readonly (Origin & { readonly address: number; readonly size: number })[];
  /** The history of an object on the stack starts with a place in this list. */
  readonly locals: readonly Origin[];
  /** A trace counts these from 1. */
  readonly calls: readonly ScriptFrame[];
}

export function checksAccesses(checks: Checks): boolean {
  return checks.some((name) => name === 'bounds' || name === 'heap' || name === 'scope');
}

/** Whether pointers have identities. */
export function tracksObjects(checks: Checks | undefined): checks is Checks {
  return checks !== undefined && (checksAccesses(checks) || checks.includes('pointers') || checks.includes('leaks'));
}
