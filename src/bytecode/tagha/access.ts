/** Loads and stores. The whole of an access must be in the running module, the stack's owner, or one that is linked. */
import { fault } from './error.js';
import type { Machine, Unit } from './machine.js';
import type { Memory } from './memory.js';

const FIRST_LOAD = 10;
const FIRST_STORE = 17;
const LOAD_SIZES = [1, 2, 4, 8, 1, 2, 4];

function memoryAt(machine: Machine, unit: Unit, register: number, offset: number, size: number): Memory {
  const { memory: own } = machine;
  const id = own.words[2 * register + 1] as number;
  const memory = id === own.id ? own : unit.peers.get(id)?.memory;
  if (memory !== undefined && offset >= 0 && offset + size <= memory.bytes.length) return memory;
  const pointer = BigInt.asUintN(64, own.cells[register] as bigint).toString(16);
  throw fault('BadPtr', `an access of ${size} bytes through 0x${pointer} is outside the module's memory`);
}

export function load(machine: Machine, unit: Unit, op: number, d: number, s: number, added: number): void {
  const { words } = machine.memory;
  const form = op - FIRST_LOAD;
  const size = LOAD_SIZES[form] as number;
  const offset = (words[2 * s] as number) + added;
  const { view } = memoryAt(machine, unit, s, offset, size);
  let low = size === 1 ? view.getInt8(offset) : size === 2 ? view.getInt16(offset, true) : view.getInt32(offset, true);
  const isSigned = form < 4;
  if (!isSigned && size < 4) low &= (1 << (8 * size)) - 1;
  const high = size === 8 ? view.getInt32(offset + 4, true) : isSigned ? low >> 31 : 0;
  words[2 * d] = low;
  words[2 * d + 1] = high;
}

export function store(machine: Machine, unit: Unit, op: number, d: number, s: number, added: number): void {
  const { words, cells } = machine.memory;
  const size = 1 << (op - FIRST_STORE);
  const offset = (words[2 * d] as number) + added;
  const { view } = memoryAt(machine, unit, d, offset, size);
  const low = words[2 * s] as number;
  if (size === 1) view.setInt8(offset, low);
  else if (size === 2) view.setInt16(offset, low, true);
  else if (size === 4) view.setInt32(offset, low, true);
  else view.setBigInt64(offset, cells[s] as bigint, true);
}
