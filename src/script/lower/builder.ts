/** What is known while one function is lowered, and the ways to add to its blocks. */
import { errorAt } from '../../c/diagnostics.js';
import { spell } from '../../c/print.js';
import type { Routine, Variable } from '../../c/symbols.js';
import type { Token } from '../../c/token.js';
import type { Expression, StatementExpression } from '../../c/tree.js';
import type { Type, VariableLength } from '../../c/types.js';
import type { ValueType } from '../../wasm/operators.js';
import type { FunctionNotes } from '../debug/notes.js';
import type { Block, Exit, Get, Instruction, Site, SlotAddress, Value } from '../ir/model.js';
import { MOST_MEMORY, type Trap } from '../machine.js';
import type { Hooks } from './hooks.js';
import type { Jumps } from './jumps.js';
import { alignment, type Memory, memoryAt, type Operand, registerType, size } from './shapes.js';
import { type Lease, type Sharing, Slots } from './slots.js';
import { type Entry, type Symbols, siteAt } from './symbols.js';

/** The rules that call each other in a circle. */
export interface Rules {
  evaluate(b: Builder, node: Expression, isWanted: boolean): Operand;
  statementExpression(b: Builder, node: StatementExpression): Operand;
}

const UNFINISHED: Exit = { op: 'trap', reason: 'unreachable', site: undefined };

export function newBlock(): Block {
  return { instructions: [], exit: UNFINISHED };
}

export class Builder {
  readonly symbols: Symbols;
  readonly routine: Routine;
  readonly rules: Rules;
  readonly jumps: Jumps;
  readonly hooks: Hooks | undefined;
  readonly registers: ValueType[] = [];
  readonly slots = new Slots();
  readonly blocks: Block[] = [];
  readonly variables = new Map<Variable, Get | Memory>();
  readonly lengths = new Map<VariableLength, Value>();
  /** What `previous` nodes stand for. */
  readonly previous = new Map<Expression, Operand>();
  /** A symbol is needed only if a block that uses it can be reached. */
  readonly uses: { readonly block: Block; readonly entry: Entry; readonly token: Token }[] = [];
  /** As in `Procedure`. */
  readonly untracked: (Get | SlotAddress)[] = [];
  /** The slots of the innermost block, and of the full expression. */
  scope: Lease = [];
  temporaries: Lease = [];
  /** Pointers to where the result goes, and to the arguments of the `...`. */
  result: Value | undefined = undefined;
  furtherArguments: Value | undefined = undefined;
  /** Only in a debug build. */
  notes: FunctionNotes | undefined = undefined;
  /** What is being lowered, for sites and for errors. */
  token: Token;
  nesting = 0;
  /** Whether earlier code may run again within the innermost scope: after a label, or at the foot of a loop. */
  mayGoBack = false;
  /** `undefined` after an exit. What follows one gets a block that nothing leads to. */
  private open: Block | undefined = undefined;
  private sited: Token | undefined = undefined;
  private lastSite: Site | undefined = undefined;

  constructor(symbols: Symbols, routine: Routine, rules: Rules, jumps: Jumps) {
    this.symbols = symbols;
    this.routine = routine;
    this.rules = rules;
    this.jumps = jumps;
    this.token = routine.name;
    this.hooks = symbols.makeHooks?.(this);
    this.begin(newBlock());
  }

  get site(): Site | undefined {
    const token = this.token.expandedAt ?? this.token;
    if (this.sited !== token) {
      this.sited = token;
      this.lastSite = siteAt(token, this.routine.name.text);
    }
    return this.lastSite;
  }

  unsupported(message: string): Error {
    return errorAt(this.token, message, 'UNSUPPORTED');
  }

  limit(message: string): Error {
    return errorAt(this.token, message, 'LIMIT');
  }

  /** The register that a scalar is computed in. */
  typeOf(type: Type): ValueType {
    const own = registerType(type);
    if (own === undefined) throw this.unsupported(`A script cannot compute with '${spell(type)}' here`);
    return own;
  }

  evaluate(node: Expression): Operand {
    return this.rules.evaluate(this, node, true);
  }

  scalar(node: Expression): Value {
    this.typeOf(node.type);
    return this.evaluate(node) as Value;
  }

  discard(node: Expression): void {
    this.rules.evaluate(this, node, false);
  }

  /** Goes on in `block`, which the code so far falls into. */
  begin(block: Block): void {
    this.jump(block);
    this.blocks.push(block);
    this.open = block;
  }

  get isOpen(): boolean {
    return this.open !== undefined;
  }

  private get block(): Block {
    if (this.open === undefined) this.begin(newBlock());
    return this.open as Block;
  }

  add(instruction: Instruction): void {
    this.block.instructions.push(instruction);
  }

  end(exit: Exit): void {
    this.block.exit = exit;
    this.open = undefined;
  }

  jump(target: Block): void {
    if (this.open !== undefined) this.end({ op: 'jump', target, site: this.site });
  }

  branch(condition: Value, consequent: Block, otherwise: Block): void {
    if (condition.op === 'constant') this.jump(condition.value === 0 ? otherwise : consequent);
    else this.end({ op: 'branch', condition, consequent, otherwise, site: this.site });
  }

  trap(reason: Trap): void {
    this.end({ op: 'trap', reason, site: this.site });
  }

  /** What `build` adds is run only if the condition holds. */
  when(condition: Value, build: () => void): void {
    const [inside, after] = [newBlock(), newBlock()];
    this.branch(condition, inside, after);
    this.begin(inside);
    build();
    this.begin(after);
  }

  register(type: ValueType): Get {
    return { op: 'get', type, register: this.registers.push(type) - 1 };
  }

  set({ register }: Get, value: Value): void {
    this.add({ op: 'set', register, value, site: this.site });
  }

  /** The value as it is now, whatever is changed later. */
  snapshot(value: Value): Value {
    if (value.op === 'constant' || value.op === 'symbol' || value.op === 'slot') return value;
    const register = this.register(value.type);
    this.set(register, value);
    return register;
  }

  /** The value in a form that can be used many times, and that no store or call changes. */
  pin(value: Value): Value {
    return value.op === 'get' ? value : this.snapshot(value);
  }

  addressOf(entry: Entry): Value {
    this.uses.push({ block: this.block, entry, token: this.token });
    return { op: 'symbol', type: 'i64', symbol: entry.symbol, offset: 0 };
  }

  slot(bytes: number, align: number, lease: Lease, sharing: Sharing, name?: string): SlotAddress {
    if (bytes >= MOST_MEMORY) throw this.limit(`This takes ${bytes} bytes, and a script has ${MOST_MEMORY} at most`);
    if (this.hooks?.objects === undefined) return this.slots.take(bytes, align, lease, sharing);
    const isShared = lease === this.temporaries && sharing !== 'never';
    return this.slots.takeExactly({ size: bytes, align, name, site: this.site }, lease, isShared);
  }

  /** The temporaries that `build` takes are given back after it. */
  fullExpression(build: () => void): void {
    const { temporaries } = this;
    this.temporaries = [];
    build();
    this.slots.giveBack(this.temporaries);
    this.temporaries = temporaries;
  }

  /** Room for a value, until the end of the full expression. */
  temporary(type: Type): Memory {
    const isUntracked = this.hooks?.isUntracked(type);
    const address = this.slot(size(type), alignment(type), this.temporaries, isUntracked ? 'never' : 'if-needed');
    if (isUntracked) this.untracked.push(address);
    return memoryAt(address, 0, 'temporary');
  }
}
