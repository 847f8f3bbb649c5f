/** Releases owned memory exactly once: when it is freed, or else when its block is collected. */
import { kernel } from '../kernel/addon.js';
import { failure, isCodedError, throwUncaught } from '../support/errors.js';
import { memoryAt } from './address-space.js';
import { readAddress, writeWide } from './area.js';
import { Block } from './block.js';
import { DEBUG, fillGuard, GUARD_SIZE, Guard, heapMargins, track, untrack } from './debug.js';
import { Fault } from './fault.js';

export const FREED = new Fault('USE_AFTER_FREE', 'the memory was freed');
const MOST_YOUNG = 256;

const collector = new FinalizationRegistry<() => void>((release) => release());

/**
 * Blocks that the collector has not been told of yet. Telling it costs several times what an allocation does, most
 * blocks are freed at once, and it could not release one before the current job ends anyway.
 */
let young: Block[] = [];
let promotionQueued = false;
const promoted = new WeakSet<Block>();
/** Blocks that were handed to C and keep something alive. Nothing says when C is done with them. */
const bequeathed = new Set<Block>();

const sizeOf = (block: Block): number => (block.bounded ? block.end - block.start : 0);

function onCollection(release: () => void, size: number): () => void {
  if (size > 0) kernel.reportPressure(size);
  return () => {
    if (size > 0) kernel.reportPressure(-size);
    if (DEBUG) untrack(release);
    try {
      release();
    } catch (error) {
      // Collection comes at no set time, so it must not end a program that has closed the library in good order.
      if (!isCodedError(error) || error.code !== 'ERR_FERRULE_LIBRARY_CLOSED') throw error;
    }
  };
}

function promote(): void {
  const blocks = young;
  young = [];
  for (const block of blocks) {
    if (block.release === undefined) continue;
    promoted.add(block);
    collector.register(block, onCollection(block.release, sizeOf(block)), block);
  }
}

function promoteAtEndOfJob(): void {
  promotionQueued = false;
  promote();
}

/** Has `release`, which must not refer to the block, run once for the memory at `base`. */
export function own(block: Block, base: number, release: () => void): Block {
  block.base = base;
  block.release = release;
  if (young.push(block) > MOST_YOUNG) promote();
  if (!promotionQueued) {
    promotionQueued = true;
    queueMicrotask(promoteAtEndOfJob);
  }
  return block;
}

function disown(block: Block): () => void {
  const release = block.release as () => void;
  block.release = undefined;
  if (young[young.length - 1] === block) {
    young.pop();
  } else if (promoted.has(block)) {
    collector.unregister(block);
    if (sizeOf(block) > 0) kernel.reportPressure(-sizeOf(block));
  }
  return release;
}

/** C may well put its next handle at the same address, which must not be taken for the freed one. */
function clearHome({ home, base }: Block): void {
  if (home === undefined || !home.block.live) return;
  const memory = memoryAt(home.slot);
  if (readAddress(memory, home.slot - memory.origin) !== base) return;
  writeWide(memory, home.slot - memory.origin, 0);
  home.block.retained?.delete(home.slot);
}

/** JavaScript loses the memory at once. An asynchronous call that was given it keeps it until it ends. */
export function free(block: Block, ending = FREED): void {
  const release = disown(block);
  block.finish(ending);
  clearHome(block);
  try {
    if (DEBUG) untrack(release);
  } finally {
    block.whenIdle(release);
  }
}

/** Leaves releasing the block to C. */
export function handOver(block: Block): void {
  const release = disown(block);
  block.taken = true;
  clearHome(block);
  if (block.retained !== undefined) bequeathed.add(block);
  if (DEBUG) untrack(release);
}

/** For a block that was handed over, and is now known to be freed. */
export function forget(block: Block): void {
  bequeathed.delete(block);
}

/** The call that held these has ended, so no caller is left for a release that was put off to throw to. */
export function letGoAll(blocks: readonly Block[]): void {
  for (const block of blocks) {
    try {
      block.letGo();
    } catch (error) {
      throwUncaught(error);
    }
  }
}

/** Zeroed memory from the C heap. */
export function allocateBlock(size: number, align: number): Block {
  const address = kernel.allocate(DEBUG ? size + GUARD_SIZE : size, align);
  if (address === 0) throw failure('OUT_OF_MEMORY', `alloc: the system has no ${size} bytes to give`);
  const release = releaser(address, align);
  if (DEBUG) {
    // The memory must start where malloc's does, or C could not free it.
    const [before] = heapMargins(address, size + GUARD_SIZE);
    fillGuard(address + size, GUARD_SIZE);
    track(release, `${size} bytes of memory`, new Guard('an allocation', address, address + size, before, GUARD_SIZE));
  }
  return own(new Block(address, address + size), address, release);
}

export function releaser(address: number, align = 1): () => void {
  return () => kernel.release(address, align);
}
