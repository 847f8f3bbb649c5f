/**
 * The last pass of a debug build. It keeps the records of layout.ts, and tests in line whether the host wants to hear of
 * a point, a return or an access, so a program that is far from any breakpoint never leaves WebAssembly.
 */
import type { LoadOperator, StoreOperator, ValueType } from '../../wasm/operators.js';
import type {
  Block,
  Call,
  Data,
  Exit,
  Get,
  Instruction,
  Linked,
  ObjectFile,
  Procedure,
  Site,
  Value,
} from '../ir/model.js';
import { mapOperands, mapTargets, mapValues } from '../ir/walk.js';
import { binary, i32, i64, resized } from '../lower/values.js';
import { CELL, CELLS_SYMBOL, HOOKS, type Hooks, RECORD } from './layout.js';
import { ENTRY_MARKER, type FunctionNotes, type Notes, POINT_MARKER, type Point } from './notes.js';

/** What the debugger knows of a program. It is not saved with the module. */
export interface Debugging {
  readonly notes: Notes;
  /** By the indices that records hold. */
  readonly sites: readonly Site[];
  /** The program as it was before this pass. */
  readonly plain: Linked;
}

/** Conditions of breakpoints want these, whether or not the program does. */
export const ALWAYS_CALLABLE = ['strlen', 'strcmp', 'strncmp', 'strstr', 'memcmp'];

/** The symbols that an expression may name. */
export function keptForDebugging(parts: readonly ObjectFile[]): string[] {
  const named = parts.flatMap(({ definitions, references }) => [
    ...definitions.filter(({ name }) => name !== ''),
    ...references,
  ]);
  return [...named.map(({ symbol }) => symbol), ...ALWAYS_CALLABLE];
}

const CELLS: Value = { op: 'symbol', type: 'i64', symbol: CELLS_SYMBOL, offset: 0 };

const symbolOf = (hook: keyof Hooks) => `__system_debug_${hook}`;

function signatureOf(hook: keyof Hooks): Call['signature'] {
  return { parameters: hook === 'access' ? ['i32', 'i32', 'i32', 'i32'] : [], result: undefined };
}

function cell(offset: number, operator: LoadOperator = 'i32.load'): Value {
  return { op: 'load', type: 'i32', operator, address: CELLS, offset, isVolatile: true, site: undefined };
}

/** `i64.load16_s` moves 2 bytes, and `i64.load` 8. */
function bytesMovedBy(operator: LoadOperator | StoreOperator): number {
  return Number(/(?:load|store)(\d+)/.exec(operator)?.[1] ?? operator.slice(1, 3)) / 8;
}

export function instrument(linked: Linked, notes: Notes): { linked: Linked; debugging: Debugging } {
  const sites = new Map<Site, number>();
  // Several units may define an inline or a weak function, and the markers tell which one was taken.
  const ownerOf = ({ blocks }: Procedure) => {
    for (const { instructions } of blocks) {
      for (const step of instructions)
        if (markerOf(step) === POINT_MARKER) return notes.points[indexIn(step as Call)]?.owner;
    }
    return undefined;
  };
  const context = { notes, sites, own: new Set(notes.functions.map(({ symbol }) => symbol)) };
  const definitions = new Map(linked.definitions);
  for (const [symbol, definition] of definitions) {
    if (definition.kind === 'function')
      definitions.set(symbol, new Rewriter(context, definition, ownerOf(definition)).run());
  }
  definitions.set(CELLS_SYMBOL, cellsFor(notes));
  const imports = new Map(linked.imports);
  imports.delete(POINT_MARKER);
  imports.delete(ENTRY_MARKER);
  for (const hook of HOOKS) {
    imports.set(symbolOf(hook), {
      symbol: symbolOf(hook),
      signature: signatureOf(hook),
      isWeak: false,
      site: undefined,
    });
  }
  return { linked: { ...linked, definitions, imports }, debugging: { notes, sites: [...sites.keys()], plain: linked } };
}

function cellsFor({ points }: Notes): Data {
  const named = { symbol: CELLS_SYMBOL, name: '', linkage: 'internal', site: undefined } as const;
  const size = CELL.flags + points.length;
  return { kind: 'data', ...named, size, align: 8, pieces: [], relocations: [], isConstant: false };
}

export function markerOf(step: Instruction): string | undefined {
  const symbol = step.op === 'call' && step.callee.op === 'symbol' ? step.callee.symbol : undefined;
  return symbol === POINT_MARKER || symbol === ENTRY_MARKER ? symbol : undefined;
}

function indexIn({ operands: [first] }: Call): number {
  return first?.op === 'constant' ? Number(first.value) : -1;
}

interface Context {
  readonly notes: Notes;
  readonly sites: Map<Site, number>;
  /** The symbols of the functions that have records. */
  readonly own: ReadonlySet<string>;
}

function emptyBlock(): Block {
  return { instructions: [], exit: { op: 'trap', reason: 'unreachable', site: undefined } };
}

class Rewriter {
  private readonly context: Context;
  private readonly original: Procedure;
  /** The library's functions have none. */
  private readonly owner: FunctionNotes | undefined;
  private readonly registers: ValueType[];
  private readonly record: Get;
  private readonly blocks: Block[] = [];
  private block = emptyBlock();

  constructor(context: Context, original: Procedure, owner: FunctionNotes | undefined) {
    this.context = context;
    this.original = original;
    this.owner = owner;
    this.registers = [...original.registers];
    this.record = this.register('i32');
  }

  run(): Procedure {
    const { original, owner, blocks } = this;
    const entry = this.block;
    blocks.push(entry);
    const copies = new Map(original.blocks.map((block) => [block, emptyBlock()]));
    const copyOf = (block: Block) => copies.get(block) as Block;
    for (const [block, copy] of copies) {
      this.begin(copy);
      for (const step of block.instructions) this.instruction(step);
      this.exit(mapTargets(block.exit, copyOf));
    }
    this.block = entry;
    if (owner !== undefined) this.pushRecord(owner);
    this.block.exit = { op: 'jump', target: copyOf(original.blocks[0] as Block), site: undefined };
    return { ...original, registers: this.registers, blocks };
  }

  private register(type: ValueType): Get {
    return { op: 'get', type, register: this.registers.push(type) - 1 };
  }

  private begin(block: Block): void {
    this.blocks.push(block);
    this.block = block;
  }

  private add(step: Instruction): void {
    this.block.instructions.push(step);
  }

  private held(value: Value, site?: Site, into = this.register(value.type)): Get {
    this.add({ op: 'set', register: into.register, value, site });
    return into;
  }

  private store(address: Value, offset: number, value: Value, site?: Site): void {
    this.add({ op: 'store', operator: `${value.type}.store`, address, offset, value, isVolatile: true, site });
  }

  /** Goes on in a block that runs only if the condition holds, and gives the one that follows it. */
  private branch(condition: Value): Block {
    const [consequent, otherwise] = [emptyBlock(), emptyBlock()];
    this.block.exit = { op: 'branch', condition, consequent, otherwise, site: undefined };
    this.begin(consequent);
    return otherwise;
  }

  private tell(condition: Value, hook: keyof Hooks, site: Site | undefined, operands: Value[] = []): void {
    const after = this.branch(condition);
    const callee: Value = { op: 'symbol', type: 'i64', symbol: symbolOf(hook), offset: 0 };
    this.add({ op: 'call', callee, signature: signatureOf(hook), operands, register: undefined, site });
    this.block.exit = { op: 'jump', target: after, site: undefined };
    this.begin(after);
  }

  private indexOf(site: Site | undefined): Value {
    const { sites } = this.context;
    if (site === undefined || this.owner === undefined) return i32(-1);
    if (!sites.has(site)) sites.set(site, sites.size);
    return i32(sites.get(site) as number);
  }

  private pushRecord({ recordSize, points }: FunctionNotes): void {
    const { record } = this;
    this.held(binary('sub', cell(CELL.top), recordSize), undefined, record);
    const after = this.branch(binary('lt_s', binary('sub', record, cell(CELL.limit)), 0));
    this.block.exit = { op: 'trap', reason: 'stack-overflow', site: this.original.site };
    this.begin(after);
    const id = this.held(binary('add', cell(CELL.calls), 1));
    const stackPointer = this.register('i64');
    this.add({ op: 'mark', register: stackPointer.register, site: undefined });
    this.store(CELLS, CELL.calls, id);
    this.store(CELLS, CELL.top, record);
    this.store(record, RECORD.point, i32((points[0] as Point).index));
    this.store(record, RECORD.site, i32(-1));
    this.store(record, RECORD.id, id);
    this.store(record, RECORD.stackPointer, resized(stackPointer, 'i32', false));
    for (let offset = RECORD.entries; offset < recordSize; offset += 8) {
      this.store(record, offset, i64(0));
    }
  }

  /** Each load gets an instruction of its own, and what is left of the tree can be evaluated again. */
  private readonly withoutLoads = (tree: Value): Value => {
    const value = mapOperands(tree, this.withoutLoads);
    if (value.op !== 'load') return value;
    const result = this.held(value, value.site);
    this.accessed(value, false);
    return result;
  };

  private accessed(
    access: { address: Value; offset: number; operator: LoadOperator | StoreOperator; site: Site | undefined },
    isWrite: boolean,
  ): void {
    const { site } = access;
    const address = binary('add', resized(access.address, 'i32', false), access.offset | 0);
    const isNear = binary('lt_u', binary('sub', address, cell(CELL.low)), cell(CELL.span));
    this.tell(isNear, 'access', site, [address, i32(bytesMovedBy(access.operator)), i32(+isWrite), this.indexOf(site)]);
  }

  private accessedRange(start: Value, size: Value, isWrite: boolean, site: Site | undefined): void {
    const address = resized(start, 'i32', false);
    const startsInTime = binary('lt_u', address, binary('add', cell(CELL.low), cell(CELL.span)));
    const isNear = binary('and', startsInTime, binary('gt_u', binary('add', address, size), cell(CELL.low)));
    this.tell(isNear, 'access', site, [address, size, i32(+isWrite), this.indexOf(site)]);
  }

  private instruction(given: Instruction): void {
    const marker = markerOf(given);
    if (marker !== undefined) {
      if (marker === POINT_MARKER) this.point(given as Call);
      else this.entry(given as Call);
      return;
    }
    const step = mapValues(given, this.withoutLoads);
    const isCall = step.op === 'call' && this.owner !== undefined;
    if (isCall) this.store(this.record, RECORD.site, this.indexOf(step.site));
    this.add(step);
    if (step.op === 'store') this.accessed(step, true);
    if (step.op === 'copy') this.accessedRange(step.from, step.size, false, step.site);
    if (step.op === 'copy' || step.op === 'fill') this.accessedRange(step.to, step.size, true, step.site);
    if (isCall && !(step.callee.op === 'symbol' && this.context.own.has(step.callee.symbol))) {
      this.tell(cell(CELL.span), 'settle', step.site);
    }
  }

  private point(marker: Call): void {
    const point = this.context.notes.points[indexIn(marker)];
    if (point === undefined) return;
    const { index, site } = point;
    this.store(this.record, RECORD.point, i32(index), site);
    const isStepping = binary('ge_u', this.record, cell(CELL.stepping));
    this.tell(binary('or', cell(CELL.flags + index, 'i32.load8_u'), isStepping), 'point', site);
  }

  private entry(marker: Call): void {
    const [index, value] = [indexIn(marker), marker.operands[1]];
    if (value === undefined || index < 0 || index >= (this.owner?.entries.size ?? 0)) return;
    this.store(this.record, RECORD.entries + 8 * index, value);
  }

  private exit(given: Exit): void {
    const { owner, record } = this;
    const exit = mapValues(given, this.withoutLoads);
    const isWanted = binary('ge_u', record, cell(CELL.leaving));
    if (owner !== undefined && exit.op === 'return') {
      if (exit.value !== undefined) this.store(CELLS, CELL.result, exit.value);
      this.tell(isWanted, 'leave', exit.site);
      this.store(CELLS, CELL.top, binary('add', record, owner.recordSize));
    }
    if (owner === undefined || exit.op !== 'setjmp') {
      this.block.exit = exit;
      return;
    }
    const landing = emptyBlock();
    this.block.exit = { ...exit, target: landing };
    this.begin(landing);
    this.store(CELLS, CELL.top, record);
    this.store(record, RECORD.site, this.indexOf(exit.site));
    this.tell(isWanted, 'land', exit.site);
    this.block.exit = { op: 'jump', target: exit.target, site: undefined };
  }
}
