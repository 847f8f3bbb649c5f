/** Releases owned memory exactly once: when it is freed, or else when its block is collected. */
import { kernel } from '../kernel/addon.js';
import { failure } from '../support/errors.js';
import { Block } from './block.js';
import { Fault } from './fault.js';

const FREED = new Fault('USE_AFTER_FREE', 'the memory was freed');
const MOST_YOUNG = 256;

const collector = new FinalizationRegistry<() => void>((release) => release());

/**
 * Blocks that the collector has not been told of yet. Telling it costs several times what an allocation does, most
 * blocks are freed at once, and it could not release one before the current job ends anyway.
 */
let young: Block[] = [];
let promotionQueued = false;
const promoted = new WeakSet<Block>();
/** What the blocks that were handed to C point to. Nothing says when C is done with it. */
const bequeathed = new Set<unknown>();

const sizeOf = (block: Block): number => (block.bounded ? block.end - block.start : 0);

function withPressure(release: () => void, size: number): () => void {
  if (size === 0) return release;
  kernel.reportPressure(size);
  return () => {
    kernel.reportPressure(-size);
    release();
  };
}

function promote(): void {
  const blocks = young;
  young = [];
  for (const block of blocks) {
    if (block.release === undefined) continue;
    promoted.add(block);
    collector.register(block, withPressure(block.release, sizeOf(block)), block);
  }
}

export function own(block: Block, release: () => void): Block {
  block.release = release;
  if (young.push(block) > MOST_YOUNG) promote();
  if (!promotionQueued) {
    promotionQueued = true;
    queueMicrotask(() => {
      promotionQueued = false;
      promote();
    });
  }
  return block;
}

function disown(block: Block): void {
  block.release = undefined;
  if (young[young.length - 1] === block) {
    young.pop();
  } else if (promoted.has(block)) {
    collector.unregister(block);
    kernel.reportPressure(-sizeOf(block));
  }
}

export function free(block: Block): void {
  const { release } = block;
  disown(block);
  block.finish(FREED);
  release?.();
}

/** Leaves releasing the block to C. */
export function handOver(block: Block): void {
  disown(block);
  if (block.retained !== undefined) bequeathed.add(block.retained);
}

/** Zeroed memory from the C heap. */
export function allocateBlock(size: number, align: number): Block {
  const address = kernel.allocate(size, align);
  if (address === 0) throw failure('OUT_OF_MEMORY', `alloc: the system has no ${size} bytes to give`);
  return own(new Block(address, address + size), releaser(address));
}

function releaser(address: number): () => void {
  return () => kernel.release(address);
}
