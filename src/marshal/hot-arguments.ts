/** The memory that a hot call was given, for the pointers that C hands back into it. */
import { SHARED } from '../kernel/layout.js';
import { sharedAddress, sharedWords } from '../kernel/shared.js';
import { Block, FOREIGN, type TypedArray } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import type { Arguments } from '../memory/out-pointers.js';
import { type Pointee, Pointer } from '../memory/pointer.js';
import { sharedArea } from './hot-frame.js';

const TEXT_START = sharedAddress + SHARED.text;
const LONGEST_LOOP = 256;
const textBase = (): number => sharedWords[SHARED.textBase / 4] as number;
const textTop = (): number => sharedWords[SHARED.textTop / 4] as number;

/** Whether an address is in the copies of this call's strings, which the next call will overwrite. */
export function isInText(address: number): boolean {
  return address >= TEXT_START + textBase() && address < TEXT_START + textTop();
}

export class HotArguments implements Arguments {
  readonly #hasText: boolean;
  readonly #blocks: Block[];
  #moved: Block | undefined;

  constructor(hasText: boolean, ...given: (Pointer | TypedArray)[]) {
    this.#hasText = hasText;
    this.#blocks = given.map((each) => (each instanceof Pointer ? each.block : Block.of(each)));
  }

  /** The strings are moved together, and once, so that pointers into them keep their distances. */
  relocate(address: number): number {
    if (!this.#hasText || !isInText(address)) return address;
    if (this.#moved === undefined) {
      const scope = new CallScope();
      const { area, at, size } = scope.reserve(textTop() - textBase(), 8);
      const from = SHARED.text + textBase();
      if (size > LONGEST_LOOP) sharedArea.bytes.copy(area.bytes, at, from, from + size);
      else for (let i = 0; i < size; i += 4) area.setInt32(at + i, sharedArea.getInt32(from + i));
      this.#moved = scope.ownerOf(area.origin + at);
      this.#blocks.push(this.#moved);
      scope.release();
    }
    return this.#moved.start + address - TEXT_START - textBase();
  }

  ownerOf(address: number): Block {
    return this.#blocks.find((block) => block.holds(address)) ?? FOREIGN;
  }

  pointerInText(found: number, pointee: Pointee): Pointer {
    const address = this.relocate(found);
    return Pointer.at(address, pointee, this.ownerOf(address));
  }
}
