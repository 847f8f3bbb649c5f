/** Writes one function: its blocks in order, each with its instructions and its exit. */
import type { Code, Label } from '../../wasm/code.js';
import type { Block, Branch, Call, Exit, Instruction, Switch, Value } from '../ir/model.js';
import { Body, type Context, typeOf } from './body.js';
import { writeBulk } from './bulk.js';
import { Frame } from './frame.js';
import { Meter, type Tank } from './fuel.js';
import { Jumps, writeLongJump } from './jumps.js';
import { assignLocals } from './locals.js';
import { planScopes } from './scopes.js';
import type { Shape } from './shape.js';
import { calleeOf, type Survey } from './survey.js';
import { writeSwitch } from './switches.js';
import { Values } from './values.js';

class FunctionWriter {
  readonly body: Body;
  private readonly code: Code;
  private readonly shape: Shape;
  private readonly frame: Frame;
  private readonly values: Values;
  private readonly meter: Meter | undefined;
  private readonly jumps: Jumps | undefined;
  /** By the place that they lead to. */
  private readonly labels: Record<'block' | 'loop', Label[]>;
  /** Of the block that is being written. */
  private place = 0;

  constructor(context: Context, tank: Tank | undefined, survey: Survey) {
    const { procedure, shape } = survey;
    const parameterCount = procedure.signature.parameters.length;
    const body = new Body(context, parameterCount, procedure.site);
    const owner = context.functions.get(procedure.symbol) as number;
    this.body = body;
    this.code = body.code;
    this.shape = shape;
    this.frame = new Frame(body, procedure, survey);
    this.values = new Values(body, this.frame, assignLocals(shape, parameterCount, body.code));
    this.meter = tank && new Meter(body, tank, survey);
    this.jumps = shape.landings && new Jumps(body, this.values, this.frame, shape.landings, owner);
    this.labels = { block: new Array(shape.blocks.length), loop: new Array(shape.blocks.length) };
  }

  write(): void {
    this.meter?.enterFunction();
    this.frame.enter();
    if (this.jumps === undefined) this.writeBlocks();
    else this.jumps.writeAround(() => this.writeBlocks(), this.meter);
    this.code.plain('unreachable');
  }

  private writeBlocks(): void {
    const { code } = this;
    const { ends, starts } = planScopes(this.shape);
    this.shape.blocks.forEach((block, place) => {
      this.place = place;
      for (const { construct, target } of starts[place]?.toReversed() ?? []) {
        const end = this.shape.loopEnds[target] as number;
        if (construct === 'loop' && this.meter?.wrapLoop(target)) ends[end] = (ends[end] as number) + 1;
        this.labels[construct][target] = code.open(construct);
      }
      this.meter?.enterBlock(place);
      for (const instruction of block.instructions) this.writeInstruction(instruction);
      this.writeExit(block.exit);
      for (let left = ends[place + 1] as number; left > 0; left--) code.end();
    });
  }

  private writeInstruction(step: Instruction): void {
    const { body, code, values, frame } = this;
    switch (step.op) {
      case 'set':
        values.write(step.value);
        code.set(values.localOf(step.register));
        break;
      case 'store': {
        const offset = values.writeAddress(step.address, step.offset);
        values.write(step.value);
        body.mark(step.site).store(step.operator, offset);
        break;
      }
      case 'call':
        this.writeCall(step);
        break;
      case 'copy':
      case 'fill':
        writeBulk(body, values, this.meter, step);
        break;
      case 'reserve':
        values.write(step.size);
        frame.reserve(step);
        code.set(values.localOf(step.register));
        break;
      case 'mark':
        frame.getTop();
        code.unary('i64.extend_i32_u').set(values.localOf(step.register));
        break;
      case 'release':
        frame.setTop(() => values.writeLow(step.mark));
        break;
    }
  }

  private writeCall(call: Call): void {
    const { body, code, values } = this;
    const symbol = calleeOf(call);
    const index = symbol === undefined ? undefined : body.context.functions.get(symbol);
    for (const operand of call.operands) values.write(operand);
    if (index !== undefined) body.mark(call.site).call(index);
    else if (symbol !== undefined) body.trap('bad-call', call.site);
    else {
      values.writeLow(call.callee);
      body.mark(call.site).callIndirect(typeOf(body.context.module, call.signature));
    }
    if (call.signature.result === undefined) return;
    if (call.register === undefined) code.plain('drop');
    else code.set(values.localOf(call.register));
  }

  private writeExit(exit: Exit): void {
    switch (exit.op) {
      case 'jump':
        this.goTo(exit.target);
        break;
      case 'branch':
        this.writeBranch(exit);
        break;
      case 'switch':
        this.writeSwitch(exit);
        break;
      case 'return':
        if (exit.value !== undefined) this.values.write(exit.value);
        this.frame.leave();
        this.code.plain('return');
        break;
      case 'trap':
        this.body.trap(exit.reason, exit.site);
        break;
      case 'setjmp':
        this.jumps?.writeSetJump(exit);
        this.goTo(exit.target);
        break;
      case 'longjmp':
        writeLongJump(this.body, this.values, exit);
        break;
    }
  }

  private labelOf(target: Block): Label {
    const place = this.shape.numbers.get(target) as number;
    return this.labels[place > this.place ? 'block' : 'loop'][place] as Label;
  }

  private isNext(target: Block): boolean {
    return this.shape.blocks[this.place + 1] === target;
  }

  private goTo(target: Block): void {
    if (!this.isNext(target)) this.code.branch(this.labelOf(target));
  }

  private writeNegation(condition: Value): void {
    if (condition.op === 'unary' && condition.operator === 'i32.eqz') this.values.write(condition.operand);
    else {
      this.values.write(condition);
      this.code.unary('i32.eqz');
    }
  }

  private writeBranch({ condition, consequent, otherwise }: Branch): void {
    if (consequent === otherwise) {
      this.values.write(condition);
      this.code.plain('drop');
      this.goTo(consequent);
    } else if (this.isNext(consequent)) {
      this.writeNegation(condition);
      this.code.branchIf(this.labelOf(otherwise));
    } else {
      this.values.write(condition);
      this.code.branchIf(this.labelOf(consequent));
      this.goTo(otherwise);
    }
  }

  private writeSwitch(exit: Switch): void {
    const local = this.body.scratch(exit.value.type);
    this.values.write(exit.value);
    writeSwitch(this.code.set(local), exit, local, (target) => this.labelOf(target));
  }
}

export function writeFunction(context: Context, tank: Tank | undefined, survey: Survey): Body {
  const writer = new FunctionWriter(context, tank, survey);
  writer.write();
  return writer.body;
}
