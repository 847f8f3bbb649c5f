/**
 * A script cannot hold an address of the host. For a pointer to what is an incomplete type to it, it gets a token: a
 * number far below its memory, so that following it traps. The token turns back into the pointer when the host reads it.
 */
import { Fault } from '../../memory/fault.js';
import type { Pointer } from '../../memory/pointer.js';
import { nativeOf } from '../../types/model.js';
import { ORIGIN } from '../machine.js';
import { ScriptPointer } from './pointer.js';

const FIRST = ORIGIN / 2;
const STEP = 16;
const MOST_HANDLES = 1 << 20;

export class Handles {
  readonly #pointers: Pointer[] = [];
  /** By the memory that each is in, then by its type and address. */
  readonly #indices = new Map<object | undefined, Map<string, number>>();

  tokenFor(pointer: Pointer): number {
    // A pointer to void would come back as a pointer to any type that the script cares to name.
    if (nativeOf(pointer.type).kind === 'void') {
      throw new Fault('WRONG_TYPE', `${pointer} has no type. Cast it to the type that the script declares`);
    }
    const home = pointer instanceof ScriptPointer ? pointer.pointee.space : undefined;
    const indices = this.#indices.get(home) ?? new Map<string, number>();
    const key = `${pointer.address} ${pointer.type}`;
    const index = indices.get(key) ?? this.#pointers.length;
    if (index === MOST_HANDLES) throw new Fault('LIMIT', `an instance can be given at most ${MOST_HANDLES} handles`);
    this.#indices.set(home, indices.set(key, index));
    this.#pointers[index] = pointer;
    return FIRST + index * STEP;
  }

  pointerFor(token: number): Pointer | undefined {
    return token >= FIRST && token < ORIGIN ? this.#pointers[(token - FIRST) / STEP] : undefined;
  }
}
