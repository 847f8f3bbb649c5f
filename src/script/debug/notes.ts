/**
 * What lowering writes down for the debugger. In the code it leaves only markers, which look like calls of natives, so
 * the passes that follow need know nothing of them. instrument.ts replaces them at the very end.
 */
import type { Declarations, Unit } from '../../c/parse/index.js';
import type { Preprocessed } from '../../c/preprocess/index.js';
import type { Routine, Variable } from '../../c/symbols.js';
import type { Token } from '../../c/token.js';
import type { Loop, Statement } from '../../c/tree.js';
import type { VariableLength } from '../../c/types.js';
import type { Block, Call, Site, Value } from '../ir/model.js';
import type { Builder } from '../lower/builder.js';
import { pointerTo } from '../lower/memory.js';
import type { Memory } from '../lower/shapes.js';
import { type Symbols, siteAt } from '../lower/symbols.js';
import { i32 } from '../lower/values.js';
import { RECORD } from './layout.js';

/** They take the index of a point; and that of an entry of the record, with its value. */
export const POINT_MARKER = 'debug.point';
export const ENTRY_MARKER = 'debug.entry';

export interface Scope {
  readonly outer: Scope | undefined;
  readonly variables: readonly Variable[];
  /** All that it declares, types and enumerators too. */
  readonly declarations: Declarations | undefined;
}

/** Where the program can stop. */
export interface Point {
  readonly index: number;
  readonly site: Site;
  readonly scope: Scope;
  readonly owner: FunctionNotes;
  /** Only a `statement` stands for its line. A `turn`, of a loop that tests nothing, stops only for an interrupt. */
  readonly role: 'statement' | 'entry' | 'turn';
}

export class Notes {
  readonly units: UnitNotes[] = [];
  readonly points: Point[] = [];
  readonly functions: FunctionNotes[] = [];

  addUnit(unit: Unit, preprocessed: Preprocessed): UnitNotes {
    const notes = new UnitNotes(this, unit, preprocessed);
    this.units.push(notes);
    return notes;
  }
}

export class UnitNotes {
  readonly program: Notes;
  readonly unit: Unit;
  readonly preprocessed: Preprocessed;
  symbols!: Symbols;

  constructor(program: Notes, unit: Unit, preprocessed: Preprocessed) {
    this.program = program;
    this.unit = unit;
    this.preprocessed = preprocessed;
  }

  attach(symbols: Symbols): void {
    this.symbols = symbols;
    symbols.notes = this;
  }

  addFunction(routine: Routine): FunctionNotes {
    const notes = new FunctionNotes(this, routine);
    this.program.functions.push(notes);
    return notes;
  }
}

/** `result` is the pointer to where a struct is returned. */
type Entry = Variable | VariableLength | 'result';

export class FunctionNotes {
  readonly home: UnitNotes;
  readonly routine: Routine;
  readonly parameters: readonly Variable[];
  /** The first is passed once in each call, before anything else is done. */
  readonly points: Point[] = [];
  readonly entries = new Map<Entry, number>();
  private scope: Scope;
  private bodyScope: Scope | undefined;
  /** The locals that have slots, and whether a jump may enter their blocks midway. */
  private readonly slotted: Variable[] = [];
  private hasLabels = false;

  constructor(home: UnitNotes, routine: Routine) {
    this.home = home;
    this.routine = routine;
    this.parameters = routine.definition?.parameters ?? [];
    this.scope = { outer: undefined, variables: this.parameters, declarations: undefined };
  }

  get symbol(): string {
    return this.home.symbols.own(this.routine).symbol;
  }

  get recordSize(): number {
    return RECORD.entries + 8 * this.entries.size;
  }

  /** Once the parameters have their homes. */
  begin(b: Builder): void {
    for (const parameter of this.parameters) this.locate(b, parameter);
    if (b.result !== undefined) this.enter(b, 'result', b.result);
  }

  /** At the closing brace, which every `return` passes. */
  end(b: Builder): void {
    const { body } = this.routine.definition as NonNullable<Routine['definition']>;
    this.scope = this.bodyScope ?? this.scope;
    b.token = this.home.unit.blocks?.get((body as Extract<Statement, { kind: 'block' }>).body)?.end ?? b.token;
    this.point(b, b.token);
  }

  /** A jump may pass a local's markers, so it gets another at the function's start. */
  finish(b: Builder): void {
    if (!this.hasLabels) return;
    const first = b.blocks[0] as Block;
    const markers = this.slotted.map((variable) =>
      markerCall(b, ENTRY_MARKER, [
        i32(this.entries.get(variable) as number),
        pointerTo(b.variables.get(variable) as Memory),
      ]),
    );
    first.instructions = [...markers, ...first.instructions];
  }

  /** Once the block's variables have their homes. */
  open(b: Builder, body: readonly Statement[]): void {
    const variables = body.flatMap((own) => (own.kind === 'declare' ? own.variable : []));
    this.scope = { outer: this.scope, variables, declarations: this.home.unit.blocks?.get(body) };
    this.bodyScope ??= this.scope;
    for (const variable of variables) {
      const home = b.variables.get(variable);
      // An array of variable length has no address yet.
      if (home?.op !== 'memory' || home.address.op !== 'slot') continue;
      this.slotted.push(variable);
      this.locate(b, variable);
    }
  }

  close(): void {
    this.scope = this.scope.outer as Scope;
  }

  /** Before a statement. */
  statement(b: Builder, node: Statement): void {
    this.hasLabels ||= node.kind === 'label' || node.kind === 'switch';
    switch (node.kind) {
      case 'block':
      case 'if':
      case 'case':
      case 'default':
        break;
      case 'loop':
      case 'label':
        if (this.points.length === 0) this.point(b, node.token, 'entry');
        break;
      case 'declare':
        if (b.variables.has(node.variable) && node.variable.initializer !== undefined) this.point(b, node.token);
        break;
      default:
        this.point(b, node.token);
    }
  }

  /** Before each test of a loop's condition. */
  test(b: Builder, { token, condition, testsFirst }: Loop): void {
    const tested = condition?.kind === 'convert' ? condition.operand : condition;
    const role = tested === undefined || tested.kind === 'integer' ? 'turn' : 'statement';
    this.point(b, testsFirst ? token : (condition?.token ?? token), role);
  }

  /** Where a declaration is reached, which may be after a jump into its block. */
  declared(b: Builder, variable: Variable): void {
    const name = this.routine.name.text;
    if (b.variables.has(variable)) this.locate(b, variable);
    else b.symbols.need(b.symbols.own(variable, name), variable.name, name);
  }

  point(b: Builder, token: Token, role: Point['role'] = 'statement'): void {
    const { points } = this.home.program;
    const point = {
      index: points.length,
      site: siteAt(token, this.routine.name.text),
      scope: this.scope,
      owner: this,
      role,
    };
    points.push(point);
    this.points.push(point);
    b.add(markerCall(b, POINT_MARKER, [i32(point.index)]));
  }

  enter(b: Builder, entry: Entry, value: Value): void {
    const index = this.entries.get(entry) ?? this.entries.size;
    this.entries.set(entry, index);
    b.add(markerCall(b, ENTRY_MARKER, [i32(index), value]));
  }

  locate(b: Builder, variable: Variable): void {
    const home = b.variables.get(variable);
    if (home?.op === 'memory') this.enter(b, variable, pointerTo(home));
  }
}

function markerCall(b: Builder, symbol: string, operands: Value[]): Call {
  const signature = { parameters: operands.map(({ type }) => type), result: undefined };
  const entry = b.symbols.helper(symbol);
  entry.signature ??= signature;
  b.symbols.need(entry, b.token, b.routine.name.text);
  const callee = { op: 'symbol', type: 'i64', symbol, offset: 0 } as const;
  return { op: 'call', callee, signature, operands, register: undefined, site: b.site };
}
