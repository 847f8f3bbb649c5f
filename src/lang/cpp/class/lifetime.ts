/** The memory of a class's objects, and how they are copied and destroyed. Each step is found before it is needed. */
import { toFunctionType } from '../../../call/bind.js';
import { shapeOf } from '../../../call/shape.js';
import { kernel } from '../../../kernel/addon.js';
import { keepingErrors } from '../../../kernel/errors.js';
import { Block } from '../../../memory/block.js';
import { free, own } from '../../../memory/ownership.js';
import { Pointer } from '../../../memory/pointer.js';
import { failure } from '../../../support/errors.js';
import { Routine } from '../call/routine.js';
import { type Destination, entryFor } from '../call/thunks.js';
import { lastOf } from '../syntax.js';
import type { ClassModel } from './model.js';

type Step = (address: number) => void;

/** What `new` gives on every target. */
const DEFAULT_ALIGN = 16;
/** Microsoft's virtual destructor takes flags, of which 1 says to delete. No other looks at the second argument. */
const DESTRUCTOR = '(size_t, int) -> void';

/** For a result by value: the blocks that it keeps alive, and the classes of all results that led to it, its own too. */
const lineages = new WeakMap<Block, { readonly parents: readonly Block[]; readonly classes: Set<ClassModel> }>();

export class Lifetime {
  readonly #model: ClassModel;
  #implicit: Routine | undefined;
  #destroy: Step | undefined;

  constructor(model: ClassModel) {
    this.#model = model;
  }

  #declare(text: (name: string) => string): Routine {
    const { linkage, qualifiedName } = this.#model;
    return new Routine(linkage, linkage.parse(text(lastOf(qualifiedName).name), qualifiedName), {});
  }

  /** `false` if it does nothing. */
  get destructor(): Routine | false {
    const { destructor, members } = this.#model.parts;
    if (destructor !== undefined || members !== undefined) return destructor ?? false;
    this.#implicit ??= this.#declare((name) => `~${name}()`);
    return this.#implicit;
  }

  get size(): number | undefined {
    const { name, parts, struct } = this.#model;
    const size = parts.size?.();
    if (struct === undefined || (size ?? struct.size) === struct.size) return size ?? struct?.size;
    throw failure('INVALID_TYPE', `${name} has a size of ${size}, but its 'members' take ${struct.size} bytes`);
  }

  get #align(): number {
    return this.#model.parts.align?.() ?? Math.max(DEFAULT_ALIGN, this.#model.struct?.align ?? 1);
  }

  #requireSize(): number {
    const { size } = this;
    if (size !== undefined) return size;
    throw failure('INVALID_TYPE', `${this.#model.name} cannot be constructed or go by value until its 'size' is given`);
  }

  allocate(): number {
    const size = this.#requireSize();
    const address = kernel.allocate(Math.max(size, 1), this.#align);
    if (address === 0) throw failure('OUT_OF_MEMORY', `${this.#model.name}: the system has no ${size} bytes to give`);
    return address;
  }

  release(address: number): void {
    kernel.release(address, this.#align);
  }

  /** Once the library is unloaded, there is no destructor to run. */
  #step(routine: Routine, destination: Destination, flags = 0): Step {
    const { linkage } = this.#model;
    const address = entryFor(destination, () => shapeOf(toFunctionType(DESTRUCTOR)).plan, 0, false);
    const bound = linkage.bindInternal(routine.name, address, DESTRUCTOR, routine.options.joins);
    return (object) => linkage.loaded && bound(object, flags);
  }

  #findDestroyer(): Step {
    const { destructor } = this;
    const { vtable, name } = this.#model;
    if (destructor === false) return () => {};
    if (destructor.symbol !== undefined) return this.#step(destructor, { address: destructor.address });
    if (vtable.isVirtual(destructor))
      return this.#step(destructor, { slot: destructor.blaming(() => vtable.slotOf(destructor)) });
    const advice = "If it has nothing to do, say 'destructor: false'; if it is virtual, declare it so";
    throw failure('SYMBOL_NOT_FOUND', `the library exports no destructor for ${name}. ${advice}`);
  }

  /** For an object of exactly this class, in memory of ours. */
  destroyer(): Step {
    this.#requireSize();
    this.#destroy ??= this.#findDestroyer();
    return this.#destroy;
  }

  copier(): (to: Pointer, from: Pointer) => unknown {
    this.#requireSize();
    const { linkage, name } = this.#model;
    const routine = this.#declare((own) => `${own}(const ${own} &)`);
    if (routine.symbol !== undefined)
      return linkage.bindInternal(routine.name, routine.address, '(*void, *void) -> void');
    const advice = "If it is trivially copyable, give its 'members'";
    throw failure(
      'SYMBOL_NOT_FOUND',
      `${name} goes by value, and the library exports no copy constructor for it. ${advice}`,
    );
  }

  /** The block has no bounds, because all that is borrowed from the object shares it. */
  #own(address: number, end: Step, parents: readonly Block[]): Pointer {
    const block = own(Block.unbounded(), address, ending(end, address, parents));
    if (parents.length > 0) block.retained = new Map([[address, parents]]);
    return Pointer.at(address, this.#model.pointee, block);
  }

  /** Takes over an object that was constructed in memory from `allocate`. It keeps `parents` from collection. */
  adopt(address: number, destroy: Step, parents: readonly (Pointer | null)[]): Pointer {
    const blocks = parents.flatMap((parent) => (parent instanceof Pointer ? [parent.block] : []));
    return this.#own(address, this.#thenRelease(destroy), blocks);
  }

  /**
   * Takes over a result by value, which may point into its `sources`, as an iterator does. It keeps none that has its
   * own class in its lineage, or a loop would make a chain without end. Left with none, it keeps what those keep.
   */
  adoptResult(address: number, destroy: Step, sources: readonly (Pointer | null)[]): Pointer {
    const model = this.#model;
    const given = sources.filter((source) => source instanceof Pointer);
    const isForeign = (block: Block): boolean => !lineages.get(block)?.classes.has(model);
    const direct = given.flatMap(({ pointee, block }) => (pointee !== model.pointee && isForeign(block) ? block : []));
    const inherited = given[0] && lineages.get(given[0].block)?.parents.filter(isForeign);
    const parents = direct.length > 0 ? direct : (inherited ?? []);
    const pointer = this.#own(address, this.#thenRelease(destroy), parents);
    const classes = new Set([model, ...parents.flatMap((parent) => [...(lineages.get(parent)?.classes ?? [])])]);
    lineages.set(pointer.block, { parents, classes });
    return pointer;
  }

  #thenRelease(destroy: Step): Step {
    return (address) => {
      try {
        destroy(address);
      } finally {
        this.release(address);
      }
    };
  }

  /** A new object of a trivially copyable class. */
  fromMembers(members: unknown): Pointer {
    const pointer = this.adopt(this.allocate(), () => {}, []);
    try {
      pointer.pointee.write(pointer, members);
    } catch (error) {
      free(pointer.block);
      throw error;
    }
    return pointer;
  }

  /** What `delete` does. */
  #findDeleter(): Step {
    const { destructor } = this;
    const { vtable, linkage } = this.#model;
    if (destructor && vtable.isVirtual(destructor)) {
      const slot = destructor.blaming(() => vtable.slotOf(destructor));
      return this.#step(destructor, { slot: linkage.microsoft ? slot : slot + 1 }, 1);
    }
    const destroy = this.#findDestroyer();
    const own = this.#declare(() => 'static void operator delete(void *)');
    const release = own.symbol === undefined ? linkage.heap.release : this.#step(own, { address: own.address });
    return (address) => {
      destroy(address);
      if (linkage.loaded) release(address);
    };
  }

  /** Gives the function that takes over an object from `new`. */
  deleter(): (address: number) => Pointer {
    const end = this.#findDeleter();
    return (address) => this.#own(address, end, []);
  }
}

/** Apart, so that it refers to no block but the parents, which must outlast the destructor. */
function ending(end: Step, address: number, parents: readonly Block[]): () => void {
  return () => {
    keepingErrors(() => end(address));
    return parents;
  };
}
