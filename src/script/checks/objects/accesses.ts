/** Checks each access of a function. It runs after the optimiser, so what that has put in registers costs nothing. */
import { LOADS, STORES } from '../../../wasm/operators.js';
import { flowFrom } from '../../ir/flow.js';
import type { Block, Call, Definition, Get, Instruction, Load, Procedure, Site, Value } from '../../ir/model.js';
import { mapOperands, mapValues, registerSetBy } from '../../ir/walk.js';
import { binary, i32, i64, moved, not, resized, select } from '../../lower/values.js';
import { copyBlocks } from '../../optimize/blocks.js';
import { isBlockFunction } from '../../optimize/calls.js';
import { someNode } from '../../optimize/values.js';
import { callOf } from '../values/rewriter.js';
import { repeated } from '../values/runtime.js';
import { calleeOf, split } from './escapes.js';
import { type Fact, Facts } from './facts.js';
import { HELPERS, MARKERS, TABLES, USES } from './model.js';
import { loadFrom, recordOf } from './table.js';

/** The library's functions that read a word at a time, which may go past the end of the text. */
const READS_WORDS = /^(?:strlen|strn?cmp|memchr|__strchrnul)$/;

interface Policy {
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly checksAccesses: boolean;
  /** Whether every bad access is an error. Otherwise the host may let one go on. */
  readonly isFatal: boolean;
  /** Whether a call may end the life of an object that the caller can reach. */
  readonly mayEnd: (callee: string | undefined) => boolean;
}

const isNegative = (value: Value): Value => binary('lt_s', value, 0);

class Checker {
  readonly #procedure: Procedure;
  readonly #policy: Policy;
  #block!: Block;
  #facts = new Facts([]);
  #site: Site | undefined;

  constructor(original: Procedure, policy: Policy) {
    this.#procedure = { ...original, registers: [...original.registers], blocks: copyBlocks(original.blocks) };
    this.#policy = policy;
  }

  checkAll(): Procedure {
    const { blocks, predecessors } = flowFrom(this.#procedure.blocks[0] as Block);
    const known: Facts[] = [];
    blocks.forEach((block, number) => {
      const sources = predecessors[number] ?? [];
      const isFresh = number === 0 || sources.some((from) => from >= number);
      this.#facts = new Facts(isFresh ? [] : sources.map((from) => known[from] as Facts));
      const { instructions, exit } = block;
      block.instructions = [];
      this.#block = block;
      for (const step of instructions) this.#visit(step);
      this.#site = exit.site;
      const checked = mapValues(exit, (value) => this.#loads(value));
      if (checked.op === 'setjmp' || checked.op === 'longjmp') {
        this.#access(checked.buffer, 0, 32, checked.op === 'setjmp' ? USES.write : USES.read);
        this.#facts.forget();
      }
      this.#block.exit = checked;
      known[number] = this.#facts;
    });
    return this.#procedure;
  }

  /** `memcpy` and its like are checked once, on the way in. */
  checkParameters(): Procedure {
    const { blocks, site, symbol } = this.#procedure;
    const parameter = (register: number): Get => ({ op: 'get', type: 'i64', register });
    this.#site = site;
    this.#block = { instructions: [], exit: { op: 'jump', target: blocks[0] as Block, site } };
    blocks.unshift(this.#block);
    if (symbol !== 'memset') this.#range(parameter(1), parameter(2), USES.read);
    this.#range(parameter(0), parameter(2), USES.write);
    return this.#procedure;
  }

  #hold(value: Value): Get {
    const register = this.#procedure.registers.push(value.type) - 1;
    this.#block.instructions.push({ op: 'set', register, value, site: this.#site });
    return { op: 'get', type: value.type, register };
  }

  /** A value that can be worked out twice, at little cost. */
  #steady(value: Value): Value {
    return someNode(value, ({ op }) => op === 'load') ? this.#hold(value) : value;
  }

  /** Makes the call if all the conditions hold. */
  #failIf(conditions: readonly Value[], call: Call, isFatal: boolean): void {
    const site = this.#site;
    const { blocks } = this.#procedure;
    const after: Block = { instructions: [], exit: this.#block.exit };
    for (const condition of conditions) {
      const inside: Block = { instructions: [], exit: { op: 'jump', target: after, site } };
      this.#block.exit = { op: 'branch', condition, consequent: inside, otherwise: after, site };
      this.#block = inside;
      blocks.push(inside);
    }
    this.#block.instructions.push(call);
    if (isFatal) this.#block.exit = { op: 'trap', reason: 'unreachable', site };
    this.#block = after;
    blocks.push(after);
  }

  #failAccess(conditions: readonly Value[], pointer: Value, size: Value, use: number): void {
    this.#failIf(conditions, callOf(HELPERS.badAccess, [pointer, size, i32(use)], this.#site), this.#policy.isFatal);
  }

  #visit(original: Instruction): void {
    this.#site = original.site;
    let step = mapValues(original, (value) => this.#loads(value));
    if (step.op === 'store') {
      step = { ...step, address: this.#access(step.address, step.offset, STORES[step.operator].size, USES.write) };
    } else if (step.op === 'copy' || step.op === 'fill') {
      const size = this.#steady(step.size);
      const count = resized(size, 'i64', false);
      if (step.op === 'copy') step = { ...step, from: this.#range(step.from, count, USES.read) };
      step = { ...step, size, to: this.#range(step.to, count, USES.write) };
    } else if (step.op === 'call' && calleeOf(step) === MARKERS.moved) {
      this.#move(...(step.operands as [Value, Value]));
      return;
    } else if (step.op === 'call' && this.#policy.mayEnd(calleeOf(step))) this.#facts.forget();
    this.#block.instructions.push(step);
    const register = registerSetBy(step);
    if (register !== undefined) this.#facts.changed(register);
  }

  #loads(value: Value): Value {
    const node = mapOperands(value, (operand) => this.#loads(operand));
    if (node.op !== 'load') return node;
    const outer = this.#site;
    const { site, operator } = node;
    this.#site = site ?? outer;
    const isWord = operator === 'i64.load' && site?.file.startsWith('<') && READS_WORDS.test(site.within);
    const checked =
      isWord && this.#policy.checksAccesses
        ? this.#word(node)
        : { ...node, address: this.#access(node.address, node.offset, LOADS[operator].size, USES.read) };
    this.#site = outer;
    return checked;
  }

  /** The start and the size of the static data that an address is an element of. */
  #staticUnder(address: Value): [start: Value, size: number] | undefined {
    let base = address;
    while (base.op === 'binary' && base.operator === 'i64.add')
      base = base.right.op === 'symbol' ? base.right : base.left;
    const data = base.op === 'symbol' ? this.#policy.definitions.get(base.symbol) : undefined;
    return base.op === 'symbol' && data?.kind === 'data' ? [{ ...base, offset: 0 }, data.size] : undefined;
  }

  /** How far a pointer is from the start of its object, and the size of that. */
  #lookUp(pointer: Value): [before: Value, size: Value] {
    const known = this.#staticUnder(pointer);
    if (known) return [binary('sub', pointer, known[0]), i64(known[1])];
    const record = this.#hold(recordOf(pointer));
    const start = loadFrom('i64.load', TABLES.records, record);
    return [binary('sub', pointer, start), loadFrom('i64.load32_u', TABLES.records + 8, record)];
  }

  #measure(base: Value): Pick<Fact, 'before' | 'after'> {
    const [distance, size] = this.#lookUp(base);
    const before = this.#hold(distance);
    return { before, after: this.#hold(binary('sub', size, before)) };
  }

  /** Gives the address to go on with. */
  #access(address: Value, member: number, size: number, use: number): Value {
    if (!this.#policy.checksAccesses || address.type === 'i32') return address;
    const [whole, constant] = split(address);
    // A slot that needs a check is reached through its record's pointer.
    if (whole.op === 'slot') return address;
    const base = this.#steady(whole);
    const [low, high] = [constant + member, constant + member + size];
    const known = this.#staticUnder(base);
    const pointer = moved(base, low);
    if (known === undefined) this.#dynamic(base, low, high, use);
    else if (base.op !== 'symbol' || low < 0 || high > known[1]) {
      const isBad = size > known[1] ? i32(1) : binary('gt_u', binary('sub', pointer, known[0]), known[1] - size);
      this.#failAccess([isBad], pointer, i64(size), use);
    }
    return base === whole ? address : moved(base, constant);
  }

  #dynamic(base: Value, low: number, high: number, use: number): void {
    const fact = this.#facts.about(base);
    if (fact && fact.low <= low && high <= fact.high) return;
    const { before, after } = fact ?? this.#measure(base);
    const [under, over] = [binary('add', before, low), binary('sub', after, high)];
    let isBad = isNegative(binary('or', under, over));
    if (fact && fact.low <= low) isBad = binary('lt_s', after, high);
    else if (fact && high <= fact.high) isBad = isNegative(under);
    this.#failAccess([isBad], moved(base, low), i64(high - low), use);
    if (!this.#policy.isFatal) return;
    this.#facts.learn({
      base,
      before,
      after,
      low: Math.min(low, fact?.low ?? low),
      high: Math.max(high, fact?.high ?? high),
    });
  }

  /** No bytes may be anywhere. */
  #range(address: Value, size: Value, use: number): Value {
    if (size.op === 'constant') return size.value > 0 ? this.#access(address, 0, Number(size.value), use) : address;
    if (!this.#policy.checksAccesses || address.type === 'i32') return address;
    const pointer = this.#steady(address);
    const { before, after } = this.#measure(pointer);
    const isBad = isNegative(binary('or', binary('or', before, size), binary('sub', after, size)));
    this.#failAccess([isBad, binary('ne', size, 0)], pointer, size, use);
    return pointer;
  }

  /** Only its first byte must be in the object. Those beyond are read as 0xFF, so that no text ends in them. */
  #word(load: Load): Value {
    const pointer = this.#hold(moved(load.address, load.offset));
    const { before, after } = this.#measure(pointer);
    this.#failAccess([isNegative(binary('or', before, binary('sub', after, 1)))], pointer, i64(1), USES.read);
    const isShort = binary('lt_u', after, 8);
    const beyond = select(isShort, binary('shl', i64(-1), binary('shl', after, 3)), i64(0));
    const word = this.#hold(binary('or', { ...load, address: pointer, offset: 0 }, beyond));
    if (load.site?.within !== 'strcmp') return word;
    // It would stop at such a byte, as at any difference.
    const zeros = binary('and', binary('sub', word, repeated(1, 8)), binary('xor', word, -1));
    this.#failAccess([isShort, not(binary('and', zeros, repeated(0x80, 8)))], moved(pointer, after), i64(1), USES.read);
    return word;
  }

  /** A pointer that was not in a live object before is left to the check of its use. */
  #move(start: Value, end: Value): void {
    const [from, to] = [this.#steady(start), this.#steady(end)];
    const [[fromBase], [toBase, offset]] = [split(from), split(to)];
    const fact = this.#facts.about(toBase);
    if (fact && fact.low <= offset && offset <= fact.high) return;
    if (fromBase.op === 'slot' || fromBase.op === 'constant') return;
    const known = toBase.op === 'symbol' ? this.#staticUnder(toBase) : undefined;
    if (known && offset >= 0 && offset <= known[1]) return;
    const [before, size] = this.#lookUp(from);
    const leaves = binary('gt_u', binary('add', before, binary('sub', to, from)), size);
    const wasInside = binary('and', binary('le_u', before, size), binary('ne', binary('shr_u', from, 32), 0));
    this.#failIf([leaves, wasInside], callOf(HELPERS.badMove, [from, to], this.#site), true);
  }
}

export function withChecks(procedure: Procedure, policy: Policy): Procedure {
  const checker = new Checker(procedure, policy);
  return isBlockFunction(procedure) ? checker.checkParameters() : checker.checkAll();
}
