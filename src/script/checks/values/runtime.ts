/** The ways in which the code of a check calls on the C library and on the host. */
import type { Get, SlotAddress, Value } from '../../ir/model.js';
import { type Builder, newBlock } from '../../lower/builder.js';
import { TYPES } from '../../lower/shapes.js';
import { binary, constant, resized } from '../../lower/values.js';
import { FRESH } from './model.js';

export function callRuntime(b: Builder, name: string, operands: Value[], result?: 'i32'): Value {
  const value = result && b.register(result);
  const signature = { parameters: operands.map(({ type }) => type), result };
  const entry = b.symbols.helper(name);
  entry.signature ??= signature;
  b.add({ op: 'call', callee: b.addressOf(entry), signature, operands, register: value?.register, site: b.site });
  return value ?? constant('i32', 0);
}

export function textOf(b: Builder, text: string): Value {
  return b.addressOf(b.symbols.string({ element: TYPES.char, units: Buffer.from(text) }));
}

/** `name` is a function of the host that throws. */
export function failIf(b: Builder, condition: Value, name: string, operands: () => Value[]): void {
  if (condition.op === 'constant' && condition.value === 0) return;
  const [failure, after] = [newBlock(), newBlock()];
  b.branch(condition, failure, after);
  b.begin(failure);
  callRuntime(b, name, operands());
  b.trap('unreachable');
  b.begin(after);
}

export function repeated(byte: number, count: number): bigint {
  return BigInt(byte) * (((1n << BigInt(count * 8)) - 1n) / 255n);
}

/** Whether any of an integer's low `bytes` bytes is `FRESH`. It is `zeros_of` in words.h, after an exclusive or. */
export function hasFreshByte(value: Value, bytes: number): Value {
  const low = bytes <= 4 ? resized(value, 'i32', false) : value;
  if (bytes === 1) return binary('eq', binary('and', low, 0xff), FRESH);
  const borrowed = binary('sub', binary('xor', low, repeated(FRESH, bytes)), repeated(1, bytes));
  const found = binary('and', binary('and', borrowed, low), repeated(0x80, bytes));
  return found.type === 'i32' ? found : binary('ne', found, 0);
}

function baseOf(address: Value): Value {
  let base = address;
  while (base.op === 'binary' && base.operator === 'i64.add') base = base.left;
  return base;
}

/** Finds whether an address is one of a list that may grow, whatever its offset. */
export function amongst(bases: readonly (Get | SlotAddress)[]): (address: Value) => boolean {
  const keyOf = (base: Get | SlotAddress) => (base.op === 'get' ? base.register : ~base.slot);
  const keys = new Set<number>();
  let known = 0;
  return (address) => {
    for (; known < bases.length; known++) keys.add(keyOf(bases[known] as Get | SlotAddress));
    const base = baseOf(address);
    return (base.op === 'get' || base.op === 'slot') && keys.has(keyOf(base));
  };
}

/** Whether an address is surely in static data. */
export function isStatic(address: Value): boolean {
  return baseOf(address).op === 'symbol';
}
