/** A function's room on the stack. Objects whose lives do not overlap may share a slot. */
import type { Slot, SlotAddress } from '../ir/model.js';

/** A small object has a slot to itself, so that it may yet be kept in registers, until they come to this much. */
const SMALL = 64;
const UNSHARED_BYTES = 512;

/** The slots that a scope or a full expression holds, each with the pool that it goes back to. */
export type Lease = { readonly slot: number; readonly pool: number[] }[];

/** `never` is for an object that may outlive those that come before it in the text. */
export type Sharing = 'never' | 'if-needed' | 'always';

export class Slots {
  readonly list: Slot[] = [];
  /** By the power of two that the size comes to, so that a shared slot is never twice too large. */
  private readonly pools = new Map<number, number[]>();
  private unshared = 0;

  take(size: number, align: number, lease: Lease, sharing: Sharing): SlotAddress {
    const { list } = this;
    let slot = list.length;
    if (sharing === 'if-needed' && size <= SMALL && this.unshared < UNSHARED_BYTES) this.unshared += Math.max(size, 8);
    else if (sharing !== 'never') {
      const key = Math.ceil(Math.log2(Math.max(size, 8))) * 2 + (sharing === 'always' ? 1 : 0);
      const pool = this.pools.get(key) ?? [];
      this.pools.set(key, pool);
      slot = pool.pop() ?? slot;
      lease.push({ slot, pool });
    }
    const before = list[slot];
    list[slot] = { size: Math.max(size, before?.size ?? 1), align: Math.max(align, before?.align ?? 1) };
    return { op: 'slot', type: 'i64', slot, offset: 0 };
  }

  /** For checked mode, where a slot is an object's bounds. Only temporaries of one size share. */
  takeExactly(wanted: Slot, lease: Lease, isShared: boolean): SlotAddress {
    const pool = (isShared && this.pools.get(wanted.size)) || [];
    if (isShared) this.pools.set(wanted.size, pool);
    const slot = pool.pop() ?? this.list.length;
    const before = this.list[slot];
    this.list[slot] = before ? { size: wanted.size, align: Math.max(wanted.align, before.align) } : wanted;
    lease.push({ slot, pool });
    return { op: 'slot', type: 'i64', slot, offset: 0 };
  }

  /** For code that is built after its scope has ended, when slots that are in use seem free. */
  stopSharing(): void {
    this.pools.clear();
  }

  giveBack(lease: Lease): void {
    for (const { slot, pool } of lease) pool.push(slot);
  }
}
