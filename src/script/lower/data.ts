/** The bytes that static objects start with. The work follows the initialiser, not the size of the object. */
import { errorAt } from '../../c/diagnostics.js';
import { spell } from '../../c/print.js';
import type { Token } from '../../c/token.js';
import type { AddressBase, Bits, Constant, Expression, Initializer, Label, Repeat, Store } from '../../c/tree.js';
import { withoutConversions } from '../../c/tree-questions.js';
import type { Type } from '../../c/types.js';
import type { Data, Relocation } from '../ir/model.js';
import { BYTES_PER_STORE, MAX_COPY_DEPTH, MAX_REPEATED_STORES } from './limits.js';
import { registerType, size } from './shapes.js';
import { bytesOf, type Entry, type Symbols } from './symbols.js';

type Contents = Pick<Data, 'pieces' | 'relocations'>;

/** Pieces with no more zeros than this between them are joined. */
const LONGEST_GAP = 64;

export function contentsOf(symbols: Symbols, initializer: Initializer, bytes: number, within: string): Contents {
  const image = new Image(symbols, initializer.token, bytes, within);
  image.initialize(0, initializer, 0, bytes);
  return image.contents();
}

/** Where the last byte that a store sets ends. */
export function endOf({ offset, bits, type, repeats }: Store): number {
  const own = bits === undefined ? size(type) : Math.ceil((bits.offset + bits.width) / 8);
  return repeats.reduce((end, { count, stride }) => end + (count - 1) * stride, offset + own);
}

class Image {
  private readonly symbols: Symbols;
  private readonly within: string;
  private token: Token;
  /** The system gives a large buffer no memory until it is written to. */
  private readonly bytes: Buffer;
  private readonly written: { start: number; end: number }[] = [];
  private readonly relocations = new Map<number, Relocation>();
  /** Nothing at or past this has been stored to. */
  private reach = 0;

  constructor(symbols: Symbols, token: Token, bytes: number, within: string) {
    this.symbols = symbols;
    this.token = token;
    this.within = within;
    this.bytes = Buffer.alloc(bytes);
  }

  /** A copy of a struct leaves out the elements of its flexible member, which are past `bytes`. */
  initialize(base: number, { stores, extent }: Initializer, depth: number, bytes: number): void {
    if (depth > MAX_COPY_DEPTH) {
      throw errorAt(this.token, `This copies through more than the limit of ${MAX_COPY_DEPTH} constants`, 'LIMIT');
    }
    if (depth > 0) this.spend(stores.length);
    for (const store of stores) {
      if (depth === 0) this.token = store.value?.token ?? this.token;
      if (extent <= bytes || endOf(store) <= bytes) this.repeat(base + store.offset, store, store.repeats, depth);
    }
  }

  contents(): Contents {
    const runs: { start: number; end: number }[] = [];
    for (const run of this.written.sort((a, b) => a.start - b.start)) {
      const last = runs.at(-1);
      if (last !== undefined && run.start <= last.end + LONGEST_GAP) last.end = Math.max(last.end, run.end);
      else runs.push(run);
    }
    const pieces = runs.map(({ start, end }) => ({
      at: start,
      bytes: new Uint8Array(this.bytes.subarray(start, end)),
    }));
    return { pieces, relocations: [...this.relocations.values()].sort((a, b) => a.at - b.at) };
  }

  private spend(stores: number): void {
    this.symbols.repeatedStores += stores;
    if (this.symbols.repeatedStores <= MAX_REPEATED_STORES) return;
    throw errorAt(this.token, `Initialisers repeat more than the limit of ${MAX_REPEATED_STORES} stores`, 'LIMIT');
  }

  private repeat(at: number, store: Store, repeats: readonly Repeat[], depth: number): void {
    const [range] = repeats;
    const { constant, bits, type, value } = store;
    if (range === undefined) {
      this.store(at, store, depth);
      return;
    }
    const isZero = value === undefined || (constant?.kind === 'integer' && constant.value === 0n);
    if (isZero && at >= this.reach) return;
    const { count, stride } = range;
    const isNumber = bits === undefined && (constant?.kind === 'integer' || constant?.kind === 'float');
    const inner = repeats.slice(1);
    if (isNumber && stride === inner.reduce((bytes, own) => bytes * own.count, size(type))) {
      const end = at + count * stride;
      this.store(at, store, depth);
      const pattern = Buffer.from(this.bytes.subarray(at, at + size(type)));
      this.spend((end - at) / BYTES_PER_STORE);
      this.clear(at, end);
      this.bytes.fill(pattern, at, end);
      this.note(at, end);
      return;
    }
    this.spend(count);
    for (let i = 0; i < count; i++) this.repeat(at + i * stride, store, inner, depth);
  }

  private store(at: number, { type, bits, value, constant }: Store, depth: number): void {
    if (bits !== undefined) {
      this.field(at, bits, constant?.kind === 'integer' ? constant.value : value ? this.difference(value) : 0n);
      return;
    }
    this.clear(at, at + size(type));
    if (value === undefined) return;
    const source = withoutConversions(value);
    if (constant !== undefined) this.constant(at, type, constant);
    else if (source.kind !== 'load') this.integer(at, size(type), this.difference(source));
    else {
      const { operand } = source;
      const whole = operand.kind === 'variable' ? operand.variable : operand;
      this.initialize(at, (whole as { readonly initializer: Initializer }).initializer, depth + 1, size(type));
    }
  }

  /** `&&a - &&b` */
  private difference(node: Expression): bigint {
    const { left, right } = withoutConversions(node) as { readonly left: Expression; readonly right: Expression };
    const number = (operand: Expression) => this.symbols.label((withoutConversions(operand) as { label: Label }).label);
    return BigInt(number(left) - number(right));
  }

  private constant(at: number, type: Type, constant: Constant): void {
    switch (constant.kind) {
      case 'integer':
        this.integer(at, size(type), constant.value);
        break;
      case 'float':
        this.number(at, type, constant.value);
        break;
      case 'complex': {
        const part = type.kind === 'complex' ? type.element : type;
        this.number(at, part, constant.real.value);
        this.number(at + size(part), part, constant.imaginary.value);
        break;
      }
      case 'string':
        if (type.kind !== 'array') this.point(at, this.symbols.string(constant.literal), 0);
        else this.note(at, at + bytesOf(constant.literal).copy(this.bytes, at, 0, size(type)));
        break;
      case 'address':
        this.address(at, constant.base, constant.offset);
    }
  }

  private address(at: number, base: AddressBase, bytes: bigint): void {
    const { symbols } = this;
    const offset = Number(BigInt.asIntN(32, bytes));
    if (base.kind === 'label') this.integer(at, 8, BigInt(symbols.label(base)) + bytes);
    else if (base.kind === 'string') this.point(at, symbols.string(base.literal), offset);
    else this.point(at, base.kind === 'compound' ? symbols.object(base) : symbols.entity(base, this.within), offset);
  }

  private point(at: number, entry: Entry, offset: number): void {
    this.symbols.need(entry, this.token, this.within);
    this.relocations.set(at, { at, symbol: entry.symbol, offset });
    this.reach = Math.max(this.reach, at + 8);
  }

  private number(at: number, type: Type, value: number): void {
    const own = registerType(type);
    if (own === undefined) throw errorAt(this.token, `A script cannot compute with '${spell(type)}'`, 'UNSUPPORTED');
    if (own === 'f32') this.note(at, this.bytes.writeFloatLE(value, at));
    else if (own === 'f64') this.note(at, this.bytes.writeDoubleLE(value, at));
    else this.integer(at, size(type), BigInt(value));
  }

  private integer(at: number, bytes: number, value: bigint): void {
    if (value === 0n) return;
    for (let done = 0; done < bytes; done += 4) {
      const count = Math.min(bytes - done, 4);
      this.bytes.writeUIntLE(Number(BigInt.asUintN(count * 8, value >> BigInt(done * 8))), at + done, count);
    }
    this.note(at, at + bytes);
  }

  private field(at: number, { offset, width }: Bits, value: bigint): void {
    const mask = ((1n << BigInt(width)) - 1n) << BigInt(offset);
    const placed = (value << BigInt(offset)) & mask;
    const end = Math.ceil((offset + width) / 8);
    for (let i = 0; i < end; i++) {
      const byte = (whole: bigint) => Number((whole >> BigInt(i * 8)) & 0xffn);
      this.bytes[at + i] = ((this.bytes[at + i] as number) & ~byte(mask)) | byte(placed);
    }
    this.note(at, at + end);
  }

  /** Undoes earlier stores. */
  private clear(start: number, limit: number): void {
    const end = Math.min(limit, this.reach);
    if (start >= end) return;
    const { relocations } = this;
    this.spend(Math.floor((end - start) / BYTES_PER_STORE));
    this.bytes.fill(0, start, end);
    if (end - start <= relocations.size) for (let at = start; at < end; at++) relocations.delete(at);
    else for (const at of relocations.keys()) if (at >= start && at < end) relocations.delete(at);
  }

  private note(start: number, end: number): void {
    if (start === end) return;
    const last = this.written.at(-1);
    if (last !== undefined && start >= last.start && start <= last.end + LONGEST_GAP)
      last.end = Math.max(last.end, end);
    else this.written.push({ start, end });
    this.reach = Math.max(this.reach, end);
  }
}
