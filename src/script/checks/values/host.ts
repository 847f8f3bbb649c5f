/** The host's side of the checks of values: the imports that clib/src/checks/values.c declares. */
import { failure } from '../../../support/errors.js';
import type { LinearMemory } from '../../instance/memory.js';
import type { Operand } from '../../interface/operands.js';
import { ORIGIN } from '../../machine.js';
import type { CheckKind } from '../error.js';
import { mayCallAs } from './call-types.js';
import { faultInFormat } from './format-rules.js';
import { HeapTypes } from './heap-types.js';
import { type ArithmeticFault, FAULTS, SEPARATOR } from './model.js';

/** An access that has failed. The pointer has its object's identity, if objects are checked. */
interface FaultyRead {
  readonly pointer: bigint;
  readonly size: number;
}

interface ValuesHost {
  readonly memory: LinearMemory;
  /** The most that memory may come to, in bytes. */
  readonly limit: number;
  /** Gives what to throw. */
  failure(kind: CheckKind, message: string, read?: FaultyRead): unknown;
}

/** C promises 127 arguments in a call. A list that is read further than this is not checked. */
const MOST_ARGUMENTS = 256;
/** A script can make up the pointers that these are kept by. */
const MOST_REMEMBERED = 1 << 17;

/** So many bytes with no mark are taken to end an object. */
const LONGEST_GAP = 4096;

const addressOf = (pointer: Operand): number =>
  typeof pointer === 'bigint' ? Number(BigInt.asUintN(32, pointer)) : Number(pointer) >>> 0;

function remember<K, V>(map: Map<K, V>, key: K, value: V): V {
  if (map.size >= MOST_REMEMBERED) map.clear();
  map.set(key, value);
  return value;
}

function arithmeticFault(parts: readonly string[], first: bigint, second: bigint, width: number): [CheckKind, string] {
  const [index, operator, type = '', rightType = ''] = parts;
  const shown = (value: bigint, own: string) => (own.startsWith('unsigned') ? BigInt.asUintN(width, value) : value);
  const [left, right] = [shown(first, type), shown(second, rightType)];
  const faults: Record<ArithmeticFault, [CheckKind, string]> = {
    overflow: ['overflow', `${left} ${operator} ${right} overflows '${type}'`],
    negation: ['overflow', `-(${left}) overflows '${type}'`],
    zero: ['division-by-zero', `${left} ${operator} 0 divides by zero`],
    count: ['bad-shift', `a shift of '${type}' by ${right}, which is ${right < 0 ? 'negative' : 'its width or more'}`],
    'lost-bits': ['bad-shift', `${left} << ${right} shifts bits out of '${type}'`],
  };
  return faults[FAULTS[Number(index)] ?? 'overflow'];
}

function clearBits(bytes: Uint8Array, base: number, first: number, end: number): void {
  let [low, high] = [first, end];
  const clear = (bit: number) => {
    (bytes[base + (bit >>> 3)] as number) &= ~(1 << (bit & 7));
  };
  while (low < high && low & 7) clear(low++);
  while (low < high && high & 7) clear(--high);
  if (low < high) bytes.fill(0, base + (low >>> 3), base + (high >>> 3));
}

/** Where an object of unknown size surely has no more marks. What is passed over is then cleared, so this is linear. */
function endOfMarks(marks: Uint8Array, offset: number): number {
  let end = offset >>> 3;
  for (let at = end; at < marks.length && at - end < LONGEST_GAP / 8; at++) if (marks[at] !== 0) end = at + 1;
  return end * 8;
}

class Values {
  readonly #host: ValuesHost;
  readonly #texts = new Map<number, readonly string[]>();
  readonly #functions = new Map<number, { readonly name: number; readonly type: number }>();
  /** What the latest call to pass further arguments at an address has said of them. */
  readonly #lists = new Map<number, readonly string[]>();
  /** The format that was last found right for some arguments. */
  readonly #rightFormats = new Map<readonly string[], string>();
  readonly #types: HeapTypes;
  #marks = 0;

  constructor(host: ValuesHost) {
    this.#host = host;
    this.#types = new HeapTypes(host.memory);
  }

  /** A description that the compiler has written. */
  parts(pointer: Operand): readonly string[] {
    const address = addressOf(pointer);
    const known = this.#texts.get(address);
    if (known) return known;
    const text = this.#textAt(address, 1) ?? '';
    return remember(this.#texts, address, text === '' ? [] : text.split(SEPARATOR));
  }

  /** Nothing if it is not all in memory. It leaves the marks alone, as a view that the host may write to would not. */
  #textAt(address: number, unit: number): string | undefined {
    const { bytes } = this.#host.memory.area;
    const start = address - ORIGIN;
    if (start < 0) return undefined;
    if (unit === 1) {
      const end = bytes.indexOf(0, start);
      return end < 0 ? undefined : bytes.toString('utf8', start, end);
    }
    let text = '';
    for (let at = start; at + 4 <= bytes.length; at += 4) {
      const code = bytes.readUInt32LE(at);
      if (code === 0) return text;
      text += code < 128 ? String.fromCharCode(code) : '?';
    }
    return undefined;
  }

  fail(kind: CheckKind, message: string, read?: FaultyRead): never {
    throw this.#host.failure(kind, message, read);
  }

  /** Whatever the host reaches counts as set, since it may write there through a view. */
  marks(): bigint {
    const { memory, limit } = this.#host;
    this.#marks ||= memory.take(Math.ceil(limit / 8) + 8);
    if (this.#marks === 0)
      throw failure('OUT_OF_MEMORY', 'limits.memory leaves no room to track what is uninitialized');
    const base = this.#marks - ORIGIN;
    memory.onReach = (offset, size) => {
      const { bytes } = memory.area;
      const end = Number.isFinite(size) ? offset + size : endOfMarks(bytes.subarray(base, base + limit / 8), offset);
      if (offset >= 0) clearBits(bytes, base, offset, Math.min(end, limit));
    };
    return BigInt(this.#marks);
  }

  stored(type: number, pointer: Operand, size: number): void {
    this.#types.store(addressOf(pointer), size, type);
  }

  untyped(address: number, size: number): void {
    this.#types.forget(address >>> 0, size >>> 0);
  }

  loaded(type: number, pointer: Operand, size: number): void {
    const held = this.#types.typeAt(addressOf(pointer), size);
    if (held === 0 || held === type) return;
    const [own, wanted] = [this.parts(held), this.parts(type)];
    if (own[0] === wanted[0] && (own[1] === wanted[1] || !own[1] || !wanted[1])) return;
    const shown = ([, owner, name]: readonly string[]) => `'${name}'${owner ? ` in 'struct ${owner}'` : ''}`;
    const message = `a read as ${shown(wanted)} of what was written as ${shown(own)}`;
    this.fail('wrong-type', message, { pointer: BigInt(pointer), size });
  }

  announce(name: number, type: number, place: number): void {
    remember(this.#functions, place, { name, type });
  }

  /** A function that C has not declared, such as the host's, is left to WebAssembly's own check. */
  call(type: number, place: number): void {
    if (place === 0) this.fail('null-pointer', 'a call through a null pointer');
    if (place < 0 || place >= ORIGIN)
      this.fail('bad-call', 'a call through a pointer to something that is no function');
    const known = this.#functions.get(place);
    if (known === undefined) return;
    const [own, called] = [this.parts(known.type), this.parts(type)];
    if (mayCallAs(own.slice(1), called.slice(1))) return;
    this.fail('bad-call', `'${this.parts(known.name)[0]}' has the type '${own[0]}', and is called as '${called[0]}'`);
  }

  arguments(types: number, first: number): void {
    const given = this.parts(types);
    for (let i = 1; i < given.length; i++) this.#lists.delete(first + 8 * i);
    remember(this.#lists, first, given);
  }

  /** A list that the host has made is not known, and a bad pointer to a format is the library's to trip over. */
  format(pointer: number, next: number, isScan: boolean, unit: number): void {
    let used = 0;
    while (used < MOST_ARGUMENTS && !this.#lists.has(next - 8 * used)) used++;
    const given = this.#lists.get(next - 8 * used);
    const format = given && used <= given.length ? this.#textAt(pointer >>> 0, unit) : undefined;
    if (given === undefined || format === undefined) return;
    const key = `${used} ${isScan} ${format}`;
    if (this.#rightFormats.get(given) === key) return;
    const fault = faultInFormat(format, isScan, given.slice(used));
    if (fault !== undefined) this.fail('bad-format', fault);
    remember(this.#rightFormats, given, key);
  }
}

export function valueImports(host: ValuesHost) {
  const values = new Values(host);
  const arithmetic = (width: number) => (operation: Operand, left: Operand, right: Operand) =>
    values.fail(...arithmeticFault(values.parts(operation), BigInt(left), BigInt(right), width));
  const wide = (low: bigint, high: bigint) => (high << 64n) | BigInt.asUintN(64, low);
  return {
    check_int: arithmetic(32),
    check_long: arithmetic(64),
    check_wide: (operation: Operand, left: bigint, leftHigh: bigint, right: bigint, rightHigh: bigint) =>
      arithmetic(128)(operation, wide(left, leftHigh), wide(right, rightHigh)),
    check_conversion: (type: Operand, value: number) =>
      values.fail('overflow', `${value} does not fit in '${values.parts(type)[0]}'`),
    check_alignment(type: Operand, pointer: Operand, align: number) {
      const [name, address] = [values.parts(type)[0], addressOf(pointer).toString(16)];
      values.fail('misaligned', `'${name}' needs an address that is a multiple of ${align}, and this is 0x${address}`);
    },
    check_variable: (name: Operand) =>
      values.fail('uninitialized', `'${values.parts(name)[0]}' is used before it is given a value`),
    check_unset(pointer: Operand, size: Operand) {
      const what = Number(size) === 1 ? 'a byte that has' : `${size} bytes that have`;
      values.fail('uninitialized', `a read of ${what} not been given a value`, {
        pointer: BigInt(pointer),
        size: Number(size),
      });
    },
    check_marks: () => values.marks(),
    check_stored: (type: number, pointer: Operand, size: number) => values.stored(type, pointer, size),
    check_loaded: (type: number, pointer: Operand, size: number) => values.loaded(type, pointer, size),
    check_untyped: (address: number, size: number) => values.untyped(address, size),
    check_function: (name: number, type: number, place: number) => values.announce(name, type, place),
    check_call: (type: number, place: number) => values.call(type, place),
    check_arguments: (types: number, first: number) => values.arguments(types, first),
    check_format: (format: number, next: number, isScan: number, unit: number) =>
      values.format(format, next, isScan !== 0, unit),
  };
}
