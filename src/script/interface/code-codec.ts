/** Function pointers of a script, which are places in its table. */
import type { Codec } from '../../marshal/codec.js';
import { type Memory, readAddress, writeWide } from '../../memory/area.js';
import type { CallScope } from '../../memory/call-scope.js';
import { Fault, mismatch } from '../../memory/fault.js';
import type { Scope } from '../../memory/scope.js';
import { abridge } from '../../support/describe.js';
import { isCompatible } from '../../types/compatible.js';
import type { FunctionType } from '../../types/model.js';
import type { Handler, ScriptFunction } from './calls.js';
import { scriptCodeOf } from './code.js';
import { Native } from './natives.js';
import { ScriptPointer } from './pointer.js';
import type { Space } from './space.js';
import type { Transfer } from './transfer.js';

const REMEMBERED_FUNCTIONS = 256;

export class CodeCodec implements Codec {
  readonly #type: FunctionType;
  readonly #space: Space;
  readonly #functions = new Map<number, ScriptFunction>();
  /** The host's functions that have a place for good. */
  readonly #stored = new WeakMap<object, number>();

  constructor(type: FunctionType, space: Space) {
    this.#type = type;
    this.#space = space;
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    const slot = value === null ? 0 : this.#slotOf(value, scope as Transfer);
    if (slot !== 0) scope.note({ value: value as object, as: this, address: slot });
    writeWide(memory, at, slot);
  }

  #slotOf(value: unknown, scope: Transfer): number {
    const space = this.#space;
    const code = scriptCodeOf(value);
    if (code !== undefined && code.type !== this.#type && !isCompatible(code.type, this.#type)) {
      const types = `${abridge(`${this.#type}`)}, got ${abridge(`${code.type}`)}`;
      throw new Fault('WRONG_TYPE', `expected a function of type ${types}`);
    }
    if (code?.space === space) return code.slot;
    if (value instanceof ScriptPointer && value.pointee.space === space && value.type.kind === 'void') {
      return value.place;
    }
    if (typeof value !== 'function') throw mismatch('a function or null', value);
    const stored = this.#stored.get(value);
    if (stored !== undefined) return stored;
    const native = new Native(value.name || 'a callback', this.#type, space);
    native.attach(native.prepare(value as Handler));
    const { slot, release } = space.table.lend(native.signature, (operands) => native.run(operands));
    if (scope.isLasting) this.#stored.set(value, slot);
    else scope.atEnd(release);
    return slot;
  }

  read(memory: Memory, at: number): unknown {
    const slot = memory.getUint32(at, true);
    if (slot === 0) return null;
    let bound = this.#functions.get(slot);
    if (bound === undefined) {
      if (this.#functions.size === REMEMBERED_FUNCTIONS) this.#functions.clear();
      bound = this.#space.functionAt(slot, this.#type);
      this.#functions.set(slot, bound);
    }
    return bound;
  }

  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    return scope.originalAt(readAddress(memory, at), this, old) ?? this.read(memory, at);
  }
}
