/** Writes trees of values. Where only the low half of an `i64` counts, as in an address, it is worked out in 32 bits. */
import type { Code } from '../../wasm/code.js';
import type { BinaryOperator } from '../../wasm/operators.js';
import type { Binary, Load, Select, SlotAddress, SymbolAddress, Value } from '../ir/model.js';
import { DATA_START, MOST_MEMORY, ORIGIN } from '../machine.js';
import type { Body } from './body.js';
import type { Frame } from './frame.js';

/** The low half of what these give depends only on the low halves of their operands. */
const NARROWED: Partial<Record<BinaryOperator, BinaryOperator>> = {
  'i64.add': 'i32.add',
  'i64.sub': 'i32.sub',
  'i64.mul': 'i32.mul',
  'i64.and': 'i32.and',
  'i64.or': 'i32.or',
  'i64.xor': 'i32.xor',
};

const lowHalf = (value: number | bigint) => (typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value)));

/** An address as a sum: its terms, where the object that it names starts, and a constant. */
interface Sum {
  terms: Value[];
  inFrame: boolean;
  start: number;
  constant: number;
}

export class Values {
  private readonly body: Body;
  private readonly code: Code;
  private readonly frame: Frame;
  private readonly locals: Int32Array;

  constructor(body: Body, frame: Frame, locals: Int32Array) {
    this.body = body;
    this.code = body.code;
    this.frame = frame;
    this.locals = locals;
  }

  localOf(register: number): number {
    return this.locals[register] as number;
  }

  write(value: Value): void {
    const { code } = this;
    switch (value.op) {
      case 'constant':
        code.constant(value.type, value.value);
        break;
      case 'get':
        code.get(this.localOf(value.register));
        break;
      case 'symbol':
        code.constant('i64', this.identityOf(value) * 2 ** 32 + this.pointerTo(value) + value.offset);
        break;
      case 'slot':
        this.writeSlot(value);
        break;
      case 'load':
        this.writeLoad(value, value.operator);
        break;
      case 'unary':
        if (value.operator === 'i32.wrap_i64') this.writeLow(value.operand);
        else {
          this.write(value.operand);
          code.unary(value.operator);
        }
        break;
      case 'binary':
        this.write(value.left);
        this.write(value.right);
        this.body.mark(value.site).binary(value.operator);
        break;
      case 'select':
        this.writeSelect(value, false);
        break;
    }
  }

  private identityOf({ symbol }: SymbolAddress): number {
    return this.body.context.identities?.get(symbol) ?? 0;
  }

  private pointerTo({ symbol }: SymbolAddress): number {
    const pointer = this.body.context.pointers.get(symbol);
    if (pointer === undefined) throw new Error(`The linker gave no place to ${symbol}`);
    return pointer;
  }

  private writeSlot({ slot, offset }: SlotAddress): void {
    const { code, frame } = this;
    const distance = ORIGIN + frame.offsetOf(slot) + offset;
    code.get(frame.base);
    if (distance >= 0 && distance < MOST_MEMORY) code.i32(distance).binary('i32.add').unary('i64.extend_i32_u');
    else code.unary('i64.extend_i32_u').constant('i64', distance).binary('i64.add');
  }

  private writeLoad(load: Load, operator: Load['operator']): void {
    const offset = this.writeAddress(load.address, load.offset);
    this.body.mark(load.site).load(operator, offset);
  }

  private writeSelect({ condition, consequent, otherwise }: Select, isLow: boolean): void {
    for (const choice of [consequent, otherwise]) {
      if (isLow) this.writeLow(choice);
      else this.write(choice);
    }
    this.write(condition);
    this.code.plain('select');
  }

  /** Gives the low 32 bits of an integer. */
  writeLow(value: Value): void {
    if (value.type === 'i32') this.write(value);
    else if (!this.writeNarrowed(value)) {
      this.write(value);
      this.code.unary('i32.wrap_i64');
    }
  }

  private writeNarrowed(value: Value): boolean {
    const { code, frame } = this;
    switch (value.op) {
      case 'constant':
        code.i32(lowHalf(value.value));
        return true;
      case 'symbol':
        code.i32(this.pointerTo(value) + value.offset);
        return true;
      case 'slot':
        code.get(frame.base).i32(ORIGIN + frame.offsetOf(value.slot) + value.offset);
        code.binary('i32.add');
        return true;
      case 'unary':
        if (value.operator !== 'i64.extend_i32_s' && value.operator !== 'i64.extend_i32_u') return false;
        this.write(value.operand);
        return true;
      case 'binary':
        return this.writeNarrowedBinary(value);
      case 'select':
        this.writeSelect(value, true);
        return true;
      default:
        return false;
    }
  }

  private writeNarrowedBinary({ operator, left, right }: Binary): boolean {
    const isShortShift = operator === 'i64.shl' && right.op === 'constant' && (lowHalf(right.value) & 63) < 32;
    const narrowed = isShortShift ? 'i32.shl' : NARROWED[operator];
    if (narrowed === undefined) return false;
    this.writeLow(left);
    this.writeLow(right);
    this.code.binary(narrowed);
    return true;
  }

  private gather(value: Value, sum: Sum): void {
    if (value.op === 'constant') sum.constant += lowHalf(value.value);
    else if (value.op === 'symbol') {
      sum.start += this.pointerTo(value);
      sum.constant += value.offset | 0;
    } else if (value.op === 'slot' && !sum.inFrame) {
      sum.inFrame = true;
      sum.start += ORIGIN;
      sum.constant += (this.frame.offsetOf(value.slot) + value.offset) | 0;
    } else if (value.op === 'binary' && (value.operator === 'i64.add' || value.operator === 'i32.add')) {
      this.gather(value.left, sum);
      this.gather(value.right, sum);
    } else sum.terms.push(value);
  }

  /**
   * Gives the operand of an access, and returns the offset to go with it. The machine adds that with no wrapping, so it
   * takes a constant only if the rest cannot be below the start of memory. Neighbouring accesses then share the rest.
   */
  writeAddress(address: Value, member: number): number {
    const { code } = this;
    const sum: Sum = { terms: [], inFrame: false, start: -ORIGIN, constant: member };
    this.gather(address, sum);
    const { terms, inFrame, start, constant } = sum;
    if (terms.length === 0 && !inFrame) {
      code.i32(start + constant);
      return 0;
    }
    const room = terms.length === 0 && start === 0 ? MOST_MEMORY : DATA_START;
    const offset = constant >= 0 && constant < room ? constant : 0;
    if (inFrame) code.get(this.frame.base);
    terms.forEach((term, i) => {
      this.writeLow(term);
      if (inFrame || i > 0) code.binary('i32.add');
    });
    const rest = (start + constant - offset) | 0;
    if (rest !== 0) code.i32(rest).binary('i32.add');
    return offset;
  }

  /** Gives the offset in memory that a pointer stands for. */
  writeOffset(address: Value): void {
    const offset = this.writeAddress(address, 0);
    if (offset !== 0) this.code.i32(offset).binary('i32.add');
  }
}
