/** One function's instructions. Each place that control may come to ends a block, and a table in a loop chooses one. */
import type { Code, Label } from '../../../wasm/code.js';
import { at } from '../../input.js';
import type { Def } from '../archive.js';
import {
  CONDITIONS,
  EQUAL,
  GREATER,
  KINDS,
  LESS,
  type LmntOpcode,
  NAMES,
  NOT_EQUAL,
  OPERANDS,
  UNORDERED,
  wide,
  widthOf,
} from '../opcodes.js';
import { EXTCALL, FLAGS, FUEL, OUT_OF_STEPS, SLOTS_START, type State, stop, VIOLATION } from '../state.js';
import { emitArithmetic } from './arithmetic.js';
import { SIMD, Slots } from './slots.js';

const CONDITION_NAMES = ['EQ', 'NE', 'LT', 'LE', 'GT', 'GE', 'UN'];

export class Body {
  readonly slots: Slots;
  /** Whether it can be entered anywhere but at its start. */
  readonly hasEntries: boolean;
  private readonly code: Code;
  private readonly state: State;
  private readonly def: Def;
  private readonly count: number;
  private readonly places: number[];
  private readonly labels = new Map<number, Label>();
  private readonly index: number;
  private loop: Label = 0;
  private next = 0;

  constructor(code: Code, state: State, def: Def) {
    this.code = code;
    this.state = state;
    this.def = def;
    this.slots = new Slots(code);
    this.index = code.addLocal('f64');
    this.count = def.code.length / 4;
    const places = new Set<number>();
    let hasEntries = false;
    for (let pc = 0; pc < this.count; pc++) {
      const op = at(def.code, 4 * pc);
      const target = at(KINDS, op)[1] === 't' ? wide(def.code, 4 * pc + 2) : undefined;
      const place =
        NAMES[op] === 'EXTCALL' ? pc + 1 : NAMES[op] === 'RETURN' && pc + 1 < this.count ? this.count : target;
      if (place !== undefined) places.add(place);
      hasEntries ||= NAMES[op] === 'EXTCALL' || (target ?? pc) < pc;
    }
    this.hasEntries = hasEntries;
    this.places = [...(hasEntries ? places.add(0) : places)].sort((x, y) => y - x);
  }

  /** `start` is the local that has the first instruction to run. It falls through when it is done, and else returns. */
  emit(start: number): void {
    const { code, slots, places, labels, def } = this;
    this.next = start;
    if (this.hasEntries) {
      slots.forget();
      this.loop = code.open('loop');
    }
    for (const place of places) labels.set(place, code.open('block'));
    if (this.hasEntries) {
      const first = labels.get(0) as Label;
      code.get(start).branchTable(
        Array.from({ length: this.count + 1 }, (_, pc) => labels.get(pc) ?? first),
        first,
      );
    }
    for (let pc = 0; pc <= this.count; pc++) {
      if (labels.has(pc)) {
        slots.forget();
        code.end();
      }
      if (pc === this.count) break;
      slots.makeRoom();
      const [op, a, b, c] = [0, 1, 2, 3].map((part) => at(def.code, 4 * pc + part)) as [number, number, number, number];
      this.instruction(pc, at(NAMES, op), a, b, c);
    }
    if (this.hasEntries) code.end();
  }

  private instruction(pc: number, name: LmntOpcode, a: number, b: number, c: number): void {
    const { code, slots } = this;
    const kinds = OPERANDS[name];
    const width = widthOf(kinds[2]);
    if (kinds[1] === 't') this.branch(pc, name, a, b + c * 0x10000);
    else if (kinds[0] === 's') this.loadData(pc, name, a, b, c, width);
    else if (kinds[0] === 'f') {
      code.i32(a | (b << 16)).unary('f32.reinterpret_i32');
      if (width === 4) code.opcode(SIMD.splat);
      slots.set(c, width);
    } else if (name.startsWith('ASSIGNC')) {
      slots.get(a, 1);
      slots.get(b, 1);
      this.condition(name);
      code.plain('select');
      slots.set(c, 1);
    } else if (name === 'CMP' || name === 'CMPZ') this.compare(a, name === 'CMP' ? b : undefined);
    else if (name === 'INDEXRIS' || name === 'INDEXRIR') this.moveIndexed(pc, a, b, c, name === 'INDEXRIR');
    else if (name === 'SINCOS') {
      emitArithmetic(code, slots, 'SIN', a, 0, b);
      emitArithmetic(code, slots, 'COS', a, 0, c);
    } else if (name === 'SUMV') {
      for (let lane = 0; lane < 4; lane++) {
        slots.get(a + lane, 1);
        if (lane > 0) code.binary('f32.add');
      }
      slots.set(c, 1);
    } else if (name === 'EXTCALL') {
      slots.store();
      code.i32(stop(EXTCALL, pc)).plain('return');
    } else if (name === 'RETURN') {
      if (pc + 1 < this.count) this.branch(pc, 'BRANCH', 0, this.count);
    } else if (name !== 'NOOP') emitArithmetic(code, slots, name, a, b, c);
  }

  private condition(name: LmntOpcode): void {
    const condition = CONDITION_NAMES.indexOf(name.slice(-2));
    this.code
      .i32(0)
      .load('i32.load', 4 * FLAGS)
      .i32(at(CONDITIONS, condition))
      .binary('i32.and');
    if (condition === NOT_EQUAL) this.code.unary('i32.eqz');
  }

  private compare(a: number, b: number | undefined): void {
    const { code, slots } = this;
    code.i32(0).i32(EQUAL).i32(LESS).i32(GREATER).i32(UNORDERED);
    for (const operator of ['f32.gt', 'f32.lt', 'f32.eq'] as const) {
      slots.get(a, 1);
      if (b === undefined) code.constant('f32', 0);
      else slots.get(b, 1);
      code.binary(operator).plain('select');
    }
    code.store('i32.store', 4 * FLAGS);
  }

  private test(name: LmntOpcode, a: number): void {
    const { code, slots } = this;
    if (name === 'BRANCH') code.i32(1);
    else if (name.startsWith('BRANCHC')) this.condition(name);
    else {
      slots.get(a, 1);
      if (name === 'BRANCHZ') code.constant('f32', 0).binary('f32.eq');
      else if (name === 'BRANCHNZ') code.unary('f32.abs').constant('f32', 0).binary('f32.gt');
      else if (name === 'BRANCHUN') code.unary('f32.abs').constant('f32', 0).binary('f32.ge').unary('i32.eqz');
      else
        code
          .unary('i32.reinterpret_f32')
          .i32(0)
          .binary(name === 'BRANCHPOS' ? 'i32.ge_s' : 'i32.lt_s');
    }
  }

  private branch(pc: number, name: LmntOpcode, a: number, target: number): void {
    const { code } = this;
    this.slots.store();
    this.test(name, a);
    if (target > pc) {
      code.branchIf(this.labels.get(target) as Label);
      return;
    }
    code.open('if');
    code
      .i32(0)
      .i32(0)
      .load('f64.load', 8 * FUEL)
      .constant('f64', pc + 1 - target)
      .binary('f64.sub');
    code.tee(this.index).store('f64.store', 8 * FUEL);
    code.i32(target).set(this.next);
    code.get(this.index).constant('f64', 0).binary('f64.ge').branchIf(this.loop);
    code.i32(stop(OUT_OF_STEPS, target)).plain('return').end();
  }

  /** Pushes the offset in bytes of the element that a slot names, which must be from `least` up to `end`. */
  private offsetFrom(pc: number, slot: number, added: number, least: number, end: number): void {
    const { code, index } = this;
    this.slots.get(slot, 1);
    code.unary('f32.floor').unary('f64.promote_f32').constant('f64', added).binary('f64.add').tee(index);
    code.constant('f64', least).binary('f64.ge').get(index).constant('f64', end).binary('f64.lt');
    code.binary('i32.and').unary('i32.eqz').open('if');
    code.i32(stop(VIOLATION, pc)).plain('return').end();
    code.get(index).unary('i32.trunc_f64_s').i32(4).binary('i32.mul');
  }

  private loadData(pc: number, name: LmntOpcode, section: number, b: number, c: number, width: number): void {
    const { code, slots, state } = this;
    const { offset, count } = at(state.archive.sections, section);
    if (name === 'DSECLEN') code.constant('f32', count);
    else {
      if (OPERANDS[name][1] === 'i') code.i32(4 * b);
      else {
        slots.store();
        this.offsetFrom(pc, b, 0, 0, count - width + 1);
      }
      if (width === 1) code.load('f32.load', state.dataStart + offset);
      else code.access(SIMD.load, state.dataStart + offset);
    }
    slots.set(c, width);
  }

  private moveIndexed(pc: number, a: number, added: number, c: number, isIndirect: boolean): void {
    const { code, slots, def } = this;
    slots.store();
    if (isIndirect) this.offsetFrom(pc, c, 0, def.first, def.end);
    this.offsetFrom(pc, a, added, 0, def.end);
    code.load('f32.load', SLOTS_START);
    if (isIndirect) {
      code.store('f32.store', SLOTS_START);
      slots.forget();
    } else slots.set(c, 1);
  }
}
