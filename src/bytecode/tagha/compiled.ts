/**
 * A module's scalar code as one WebAssembly function. It stops before any instruction that it cannot do, or that would
 * fail, and the interpreter does that one. So natives, externs, vectors and errors are the interpreter's alone.
 */
import { Code, type Label } from '../../wasm/code.js';
import { ModuleBuilder } from '../../wasm/module.js';
import type { BinaryOperator, LoadOperator, StoreOperator } from '../../wasm/operators.js';
import { at } from '../input.js';
import { type Image, WIDTH } from './image.js';
import { FORMS, MNEMONICS, type Mnemonic } from './opcodes.js';

/** Of instructions. A larger module is interpreted, since V8 would take longer to optimise it than is gained. */
const LARGEST_COMPILED = 20_000;

/** The words that follow the operand stack, and the locals that hold them. Stack positions are in bytes. */
export const OSP = 0;
export const DEPTH = 1;
export const LINK = 2;
export const CONDITION = 3;
export const STEPS = 4;
export const OUTER_DEPTH = 5;
export const FLOOR = 6;
export const MOST_DEPTH = 7;
export const STACK_ID = 8;
export const UNIT_ID = 9;
export const STATE_WORDS = 10;

/** Two parameters, and then a spare local. */
const [NEXT, TOP, SPARE] = [0, 1, 2];
const localOf = (word: number): number => 3 + word;

type Table<T> = Partial<Record<Mnemonic, T>>;

const ARITHMETIC: Table<BinaryOperator> = {
  ...{ add: 'i64.add', sub: 'i64.sub', mul: 'i64.mul', idiv: 'i64.div_u', mod: 'i64.rem_u' },
  ...{ and: 'i64.and', or: 'i64.or', xor: 'i64.xor', sll: 'i64.shl', srl: 'i64.shr_u', sra: 'i64.shr_s' },
  ...{ fadd: 'f64.add', fsub: 'f64.sub', fmul: 'f64.mul', fdiv: 'f64.div' },
};
const COMPARISONS: Table<BinaryOperator> = {
  ...{ ilt: 'i64.lt_s', ile: 'i64.le_s', ult: 'i64.lt_u', ule: 'i64.le_u' },
  ...{ cmp: 'i64.eq', flt: 'f64.lt', fle: 'f64.le' },
};
const WITH_CONSTANT: Table<[BinaryOperator, bigint]> = {
  neg: ['i64.mul', -1n],
  not: ['i64.xor', -1n],
  fneg: ['i64.xor', -(2n ** 63n)],
};
const LOADS: Table<LoadOperator> = {
  ...{ ld1: 'i64.load8_s', ld2: 'i64.load16_s', ld4: 'i64.load32_s', ld8: 'i64.load' },
  ...{ ldu1: 'i64.load8_u', ldu2: 'i64.load16_u', ldu4: 'i64.load32_u' },
};
const STORES: Table<StoreOperator> = { st1: 'i64.store8', st2: 'i64.store16', st4: 'i64.store32', st8: 'i64.store' };

export interface Compiled {
  /** It exports `run(pc, top)`, which gives the instruction that it stopped before. */
  readonly module: WebAssembly.Module;
  /** 1 for each instruction that it can start at. */
  readonly entries: Uint8Array;
}

class Translator {
  readonly code = new Code(2);
  readonly entries: Uint8Array;
  private readonly image: Image;
  private readonly labels = new Map<number, Label>();
  private exit: Label = 0;
  private loop: Label = 0;
  private pc = 0;

  constructor(image: Image) {
    const { code, functions } = image;
    this.image = image;
    this.entries = new Uint8Array(code.length / WIDTH);
    for (const { start } of functions) this.entries[start / WIDTH] = 1;
    for (let pc = 0; pc < code.length; pc += WIDTH) {
      const mnemonic = at(MNEMONICS, at(code, pc) & 0xff);
      if (FORMS[mnemonic] === 'j') this.entries[at(code, pc + 1) / WIDTH] = 1;
      if (/^call|to[if]/.test(mnemonic)) this.entries[pc / WIDTH + 1] = 1;
    }
  }

  translate(): Code {
    const { code, entries, labels } = this;
    for (let local = SPARE; local < localOf(STATE_WORDS); local++) code.addLocal('i32');
    for (let word = 0; word < STATE_WORDS; word++)
      code
        .get(TOP)
        .load('i32.load', 4 * word)
        .set(localOf(word));
    this.exit = code.open('block');
    this.loop = code.open('loop');
    this.get(STEPS).i32(0).binary('i32.le_s').branchIf(this.exit);
    for (let index = entries.length - 1; index >= 0; index--)
      if (entries[index]) labels.set(index * WIDTH, code.open('block'));
    const table = Array.from(entries, (_, index) => labels.get(index * WIDTH) ?? this.exit);
    code.get(NEXT).i32(WIDTH).binary('i32.div_u').branchTable(table, this.exit);
    for (this.pc = 0; this.pc < this.image.code.length; this.pc += WIDTH) {
      if (labels.has(this.pc)) code.end();
      const [head, number, reach, high] = [0, 1, 2, 3].map((part) => at(this.image.code, this.pc + part)) as [
        number,
        number,
        number,
        number,
      ];
      if (reach > 0)
        this.stopIf(
          this.get(OSP)
            .i32(8 * reach)
            .binary('i32.add')
            .get(TOP)
            .binary('i32.gt_u'),
        );
      this.add(STEPS, -1);
      this.instruction(at(MNEMONICS, head & 0xff), 8 * ((head >> 8) & 0xff), 8 * ((head >> 16) & 0xff), number, high);
    }
    code.end().end();
    for (let word = OSP; word <= STEPS; word++)
      code
        .get(TOP)
        .get(localOf(word))
        .store('i32.store', 4 * word);
    return code.get(NEXT);
  }

  private get(word: number): Code {
    return this.code.get(localOf(word));
  }

  private add(word: number, amount: number): void {
    this.get(word).i32(amount).binary('i32.add').set(localOf(word));
  }

  /** The condition has been pushed. */
  private stopIf(code: Code): void {
    code.open('if');
    code.i32(this.pc).set(NEXT).branch(this.exit).end();
  }

  private jump(target: number): void {
    if (target > this.pc) this.code.branch(this.labels.get(target) as Label);
    else this.code.i32(target).set(NEXT).branch(this.loop);
  }

  private cell(register: number, type: 'i64' | 'f64' = 'i64'): Code {
    return this.get(OSP).load(`${type}.load`, register);
  }

  /** Pushes an offset in memory, for a pointer into the stack's own module. */
  private address(register: number, added: number, mnemonic: Mnemonic): Code {
    const size = Number(mnemonic.at(-1));
    this.get(OSP).load('i32.load', register).i32(added).binary('i32.add').tee(SPARE);
    this.code.get(TOP).i32(size).binary('i32.sub').binary('i32.gt_u');
    this.get(OSP)
      .load('i32.load', register + 4)
      .get(localOf(STACK_ID))
      .binary('i32.ne');
    this.stopIf(this.code.binary('i32.or'));
    return this.code.get(SPARE);
  }

  /** `d` and `s` are in bytes. */
  private instruction(mnemonic: Mnemonic, d: number, s: number, number: number, high: number): void {
    const { code } = this;
    const operator = ARITHMETIC[mnemonic] ?? COMPARISONS[mnemonic];
    const [constant, load, store] = [WITH_CONSTANT[mnemonic], LOADS[mnemonic], STORES[mnemonic]];
    if (operator) {
      const type = operator.startsWith('f') ? 'f64' : 'i64';
      if (mnemonic === 'idiv' || mnemonic === 'mod') this.stopIf(this.cell(s).unary('i64.eqz'));
      if (mnemonic in ARITHMETIC) this.get(OSP);
      this.cell(d, type);
      this.cell(s, type).binary(operator);
      if (mnemonic in ARITHMETIC) code.store(`${type}.store`, d);
      else code.set(localOf(CONDITION));
    } else if (store) {
      this.address(d, number, mnemonic);
      this.cell(s).store(store);
    } else if (load || constant || /^(?:movi?|lea|lra|ldvar|ldfn|setc)$/.test(mnemonic)) {
      this.get(OSP);
      if (load) this.address(s, number, mnemonic).load(load);
      else if (constant) this.cell(d).constant('i64', constant[1]).binary(constant[0]);
      else this.value(mnemonic, s, number, high);
      code.store('i64.store', d);
    } else this.control(mnemonic, number);
  }

  private value(mnemonic: Mnemonic, s: number, number: number, high: number): void {
    const { code } = this;
    if (mnemonic === 'movi') code.constant('i64', (BigInt(high) << 32n) | BigInt(number >>> 0));
    else if (mnemonic === 'mov' || mnemonic === 'lea') this.cell(s).constant('i64', number).binary('i64.add');
    else if (mnemonic === 'setc') this.get(CONDITION).unary('i64.extend_i32_u');
    else {
      this.get(mnemonic === 'lra' ? STACK_ID : UNIT_ID).unary('i64.extend_i32_u');
      code.constant('i64', mnemonic === 'ldfn' ? -(2n ** 32n) : 2n ** 32n).binary('i64.mul');
      if (mnemonic === 'lra')
        this.get(OSP)
          .i32(8 * number)
          .binary('i32.add');
      else code.i32(number);
      code.unary('i64.extend_i32_u').binary('i64.or');
    }
  }

  /** Pushes where the link at the current depth is, less the state's size. */
  private linkAddress(): Code {
    return this.get(DEPTH).i32(4).binary('i32.mul').get(TOP).binary('i32.add');
  }

  private control(mnemonic: Mnemonic, number: number): void {
    const { code } = this;
    const is = (...some: Mnemonic[]) => some.includes(mnemonic);
    const callee = mnemonic === 'call' ? at(this.image.functions, number) : undefined;
    if (is('jmp', 'jz', 'jnz')) {
      if (mnemonic === 'jmp') code.i32(1);
      else
        this.get(CONDITION)
          .i32(mnemonic === 'jz' ? 0 : 1)
          .binary('i32.eq');
      code.open('if');
      this.jump(number);
      code.end();
    } else if (callee?.kind === 'code') {
      code.i32(this.pc + WIDTH).set(localOf(LINK));
      this.jump(callee.start);
    } else if (is('pushlr', 'enter', 'alloc')) {
      this.stopIf(
        this.get(OSP)
          .i32(8 * number)
          .binary('i32.sub')
          .tee(SPARE)
          .get(localOf(FLOOR))
          .binary('i32.lt_s'),
      );
      if (mnemonic !== 'alloc') {
        this.stopIf(this.get(DEPTH).get(localOf(MOST_DEPTH)).binary('i32.eq'));
        this.linkAddress()
          .get(localOf(LINK))
          .store('i32.store', 4 * STATE_WORDS);
        this.add(DEPTH, 1);
      }
      code.get(SPARE).set(localOf(OSP));
    } else if (is('poplr', 'restore', 'leave', 'redux', 'remit', 'ret')) {
      if (is('poplr', 'restore', 'leave')) {
        this.stopIf(this.get(DEPTH).get(localOf(OUTER_DEPTH)).binary('i32.eq'));
        this.add(DEPTH, -1);
        this.linkAddress()
          .load('i32.load', 4 * STATE_WORDS)
          .set(localOf(LINK));
      }
      this.add(OSP, 8 * number);
      this.get(OSP).get(TOP).get(localOf(OSP)).get(TOP).binary('i32.lt_u').plain('select').set(localOf(OSP));
      if (!is('poplr', 'redux')) this.get(LINK).set(NEXT).branch(this.loop);
    } else if (mnemonic !== 'nop') {
      this.add(STEPS, 1);
      code.i32(this.pc).set(NEXT).branch(this.exit);
    }
  }
}

export function compile(image: Image): Compiled | undefined {
  if (image.code.length / WIDTH > LARGEST_COMPILED) return undefined;
  const translator = new Translator(image);
  const builder = new ModuleBuilder();
  builder.importMemory('machine', 'memory', 1);
  builder.export('run', 'function', builder.declareFunction('run', builder.type(['i32', 'i32'], ['i32'])));
  builder.addBody(translator.translate());
  return { module: new WebAssembly.Module(builder.encode().bytes), entries: translator.entries };
}
