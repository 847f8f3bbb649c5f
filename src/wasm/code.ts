/** The body of one function: its locals and its instructions. Branches name labels, and their depths are worked out. */
import { Bytes } from './bytes.js';
import {
  BINARY,
  type BinaryOperator,
  LOADS,
  type LoadOperator,
  STORES,
  type StoreOperator,
  UNARY,
  type UnaryOperator,
  type ValueType,
} from './operators.js';

export type StackType = ValueType | 'v128';

export const TYPE_CODES: Record<StackType, number> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };

/** The instructions that take no immediate and are not arithmetic. */
export const PLAIN = { unreachable: 0x00, nop: 0x01, else: 0x05, return: 0x0f, drop: 0x1a, select: 0x1b } as const;

/** `try` is the first form of exception handling, the only one that Node 20 has. */
const CONSTRUCTS = { block: 0x02, loop: 0x03, if: 0x04, try: 0x06 } as const;

const NO_RESULT = 0x40;

/** An open construct: how many others it is inside. */
export type Label = number;

export class Code {
  readonly bytes = new Bytes();
  private readonly locals: StackType[] = [];
  private readonly parameterCount: number;
  private depth = 0;

  constructor(parameterCount: number) {
    this.parameterCount = parameterCount;
  }

  /** Where the next instruction goes, counted from the first. */
  get offset(): number {
    return this.bytes.length;
  }

  get localCount(): number {
    return this.parameterCount + this.locals.length;
  }

  addLocal(type: StackType): number {
    return this.parameterCount + this.locals.push(type) - 1;
  }

  /** The declarations that go before the instructions, in runs of one type. */
  declarations(): Uint8Array {
    const runs: { type: StackType; count: number }[] = [];
    for (const type of this.locals) {
      const last = runs.at(-1);
      if (last?.type === type) last.count++;
      else runs.push({ type, count: 1 });
    }
    const out = new Bytes();
    return out.vector(runs, ({ type, count }) => out.unsigned(count).byte(TYPE_CODES[type])).view();
  }

  /** Any opcode. Above 0xff it is a prefix and a byte, and above 0xffff a prefix and twelve bits. */
  opcode(opcode: number): this {
    if (opcode <= 0xff) this.bytes.byte(opcode);
    else if (opcode <= 0xffff) this.bytes.byte(opcode >> 8).unsigned(opcode & 0xff);
    else this.bytes.byte(opcode >> 12).unsigned(opcode & 0xfff);
    return this;
  }

  private indexed(opcode: number, index: number): this {
    this.bytes.byte(opcode).unsigned(index);
    return this;
  }

  plain(name: keyof typeof PLAIN): this {
    return this.opcode(PLAIN[name]);
  }

  unary(operator: UnaryOperator): this {
    return this.opcode(UNARY[operator].opcode);
  }

  binary(operator: BinaryOperator): this {
    return this.opcode(BINARY[operator].opcode);
  }

  i32(value: number): this {
    this.bytes.byte(0x41).signed(value);
    return this;
  }

  constant(type: ValueType, value: number | bigint): this {
    if (type === 'i32') this.i32(Number(value));
    else if (type === 'i64') this.bytes.byte(0x42).signed64(BigInt(value));
    else if (type === 'f32') this.bytes.byte(0x43).float32(Number(value));
    else this.bytes.byte(0x44).float64(Number(value));
    return this;
  }

  get(local: number): this {
    return this.indexed(0x20, local);
  }

  set(local: number): this {
    return this.indexed(0x21, local);
  }

  tee(local: number): this {
    return this.indexed(0x22, local);
  }

  getGlobal(global: number): this {
    return this.indexed(0x23, global);
  }

  setGlobal(global: number): this {
    return this.indexed(0x24, global);
  }

  /** Any access to memory. It promises no alignment, which V8 has no use for. */
  access(opcode: number, offset: number): this {
    this.opcode(opcode).bytes.byte(0).unsigned(offset);
    return this;
  }

  load(operator: LoadOperator, offset = 0): this {
    return this.access(LOADS[operator].opcode, offset);
  }

  store(operator: StoreOperator, offset = 0): this {
    return this.access(STORES[operator].opcode, offset);
  }

  copyMemory(): this {
    this.opcode(0xfc0a).bytes.byte(0).byte(0);
    return this;
  }

  fillMemory(): this {
    this.opcode(0xfc0b).bytes.byte(0);
    return this;
  }

  call(index: number): this {
    return this.indexed(0x10, index);
  }

  callIndirect(type: number, table = 0): this {
    this.indexed(0x11, type).bytes.unsigned(table);
    return this;
  }

  open(construct: keyof typeof CONSTRUCTS, result?: StackType): Label {
    this.bytes.byte(CONSTRUCTS[construct]).byte(result === undefined ? NO_RESULT : TYPE_CODES[result]);
    return this.depth++;
  }

  /** Closes the innermost construct. The module closes the function itself. */
  end(): this {
    this.depth--;
    return this.opcode(0x0b);
  }

  private distanceTo(label: Label): number {
    return this.depth - 1 - label;
  }

  branch(label: Label): this {
    return this.indexed(0x0c, this.distanceTo(label));
  }

  branchIf(label: Label): this {
    return this.indexed(0x0d, this.distanceTo(label));
  }

  branchTable(labels: readonly Label[], otherwise: Label): this {
    const { bytes } = this.opcode(0x0e);
    bytes.vector(labels, (label) => bytes.unsigned(this.distanceTo(label))).unsigned(this.distanceTo(otherwise));
    return this;
  }

  catch(tag: number): this {
    return this.indexed(0x07, tag);
  }

  throw(tag: number): this {
    return this.indexed(0x08, tag);
  }

  rethrow(label: Label): this {
    return this.indexed(0x09, this.distanceTo(label));
  }
}
