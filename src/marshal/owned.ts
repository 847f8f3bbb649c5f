/** `t.owned`: a string or handle from C that we must release. */
import { keepingErrors } from '../kernel/errors.js';
import { joinAddress, type Memory } from '../memory/area.js';
import { Block, FOREIGN, type Reader } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import { DEBUG, track } from '../memory/debug.js';
import { free, own } from '../memory/ownership.js';
import { type Pointee, Pointer } from '../memory/pointer.js';
import { retain, retainedBy } from '../memory/store-scope.js';
import { abridge } from '../support/describe.js';
import type { PointerType } from '../types/model.js';
import type { Codec } from './codec.js';

/** The user's function is usually a call itself, and must not replace the errno of the call that they made. */
function releaser(release: (pointer: unknown) => unknown, pointer: Pointer): () => void {
  return () => keepingErrors(() => release(pointer));
}

export function ownedCodec(type: PointerType, pointee: Pointee, base: Required<Codec>): Required<Codec> {
  function adopt(low: number, high: number): Block {
    const release = releaser(type.release as (pointer: unknown) => unknown, new Pointer(low, high, pointee, FOREIGN));
    if (DEBUG) track(release, `an owned ${abridge(String(type))}`);
    return own(Block.unbounded(), joinAddress(low, high), release);
  }

  /** Memory of ours adopts what C has put in it at the first read, and gives the same block at each later one. */
  function claim(low: number, high: number, block: Block, slot: number): Block {
    const address = joinAddress(low, high);
    let owner = retainedBy(block)
      .get(slot)
      ?.find(({ base }) => base === address);
    if (owner === undefined) {
      owner = adopt(low, high);
      owner.home = { block, slot };
      retain(block, slot, [owner]);
    }
    return owner;
  }

  function read(memory: Memory, at: number, reader: Reader): unknown {
    const low = memory.getInt32(at, true);
    const high = memory.getInt32(at + 4, true);
    const slot = memory.origin + at;
    // What points into memory that we know is not C's to give, and what sits in C's memory is still C's.
    const isGiven = (low | high) !== 0 && !reader.ownerOf(joinAddress(low, high), slot).bounded;
    if (!isGiven || (reader instanceof Block && !reader.bounded)) return base.read(memory, at, reader);
    const owner = reader instanceof Block ? claim(low, high, reader, slot) : adopt(low, high);
    if (type.readsAs === 'pointer') return new Pointer(low, high, pointee, owner);
    try {
      return base.read(memory, at, reader);
    } finally {
      if (reader instanceof CallScope) free(owner);
    }
  }

  return {
    write: (memory, at, value, scope) => base.write(memory, at, value, scope),
    read,
    update: (memory, at, old, scope) =>
      scope.originalAt(joinAddress(memory.getInt32(at, true), memory.getInt32(at + 4, true)), pointee, old) ??
      read(memory, at, scope),
  };
}
