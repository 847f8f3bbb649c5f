/** Whole functions. */
import type { Routine, Variable } from '../../c/symbols.js';
import type { Type } from '../../c/types.js';
import type { Block, Get, Procedure } from '../ir/model.js';
import { successorsOf } from '../ir/walk.js';
import { Builder, type Rules } from './builder.js';
import { converted } from './conversions.js';
import { evaluate } from './expressions.js';
import { Jumps } from './jumps.js';
import { measure } from './lengths.js';
import { fitsRegister, house } from './locals.js';
import { write } from './places.js';
import { memoryAt, passedTypes, registerType, returnsInMemory, signatureOf } from './shapes.js';
import { leave, statement, statementExpression } from './statements.js';
import type { Symbols } from './symbols.js';

export const RULES: Rules = { evaluate, statementExpression };

type Code = Pick<Procedure, 'signature' | 'registers' | 'slots' | 'blocks' | 'inline' | 'untracked'>;

export function lowerFunction(symbols: Symbols, routine: Routine): Code {
  const { type } = routine;
  const { parameters, body } = routine.definition as NonNullable<Routine['definition']>;
  const b = new Builder(symbols, routine, RULES, new Jumps());
  b.token = body.token;
  b.notes = symbols.notes?.addFunction(routine);
  const incoming = signatureOf(type).parameters.map((own) => b.register(own));
  if (returnsInMemory(type.result)) b.result = incoming.shift();
  if (type.variadic) b.furtherArguments = incoming.pop();
  const passed = passedTypes(type);
  for (const [i, parameter] of parameters.entries()) receive(b, parameter, incoming[i] as Get, passed[i] as Type);
  b.notes?.begin(b);
  if (b.hooks?.isUntracked(type.result)) b.untracked.push(b.result as Get);
  for (const parameter of parameters) b.hooks?.received(parameter);
  for (const parameter of parameters) measure(b, parameter.declared ?? parameter.type);
  statement(b, body);
  if (b.isOpen) leave(b, undefined);
  b.jumps.finish(b);
  b.notes?.finish(b);
  return finished(b);
}

/** An alias that other files can call passes its arguments on. */
export function lowerAlias(symbols: Symbols, alias: Routine): Code {
  const target = symbols.aliased(alias) as Routine;
  const b = new Builder(symbols, alias, RULES, new Jumps());
  const signature = signatureOf(target.type);
  const operands = signature.parameters.map((own) => b.register(own));
  const value = signature.result && b.register(signature.result);
  const callee = b.addressOf(symbols.own(target));
  b.add({ op: 'call', callee, signature, operands, register: value?.register, site: b.site });
  b.end({ op: 'return', value, site: b.site });
  return { ...finished(b), signature };
}

function receive(b: Builder, parameter: Variable, incoming: Get, passed: Type): void {
  const { type } = parameter;
  if (registerType(type) === undefined) {
    b.variables.set(parameter, memoryAt(incoming));
    return;
  }
  const value = converted(b, incoming, passed, type);
  if (value === incoming && fitsRegister(b, parameter)) b.variables.set(parameter, incoming);
  else {
    house(b, parameter);
    write(b, b.variables.get(parameter) as Get, type, value);
  }
}

/** Keeps the blocks that can be reached, and asks for the symbols that those use. */
export function finished(b: Builder): Code {
  const { routine } = b;
  const reached = new Set([b.blocks[0] as Block]);
  for (const block of reached) for (const next of successorsOf(block.exit)) reached.add(next);
  for (const { block, entry, token } of b.uses) if (reached.has(block)) b.symbols.need(entry, token, routine.name.text);
  return {
    signature: signatureOf(routine.type),
    registers: b.registers,
    slots: b.slots.list,
    ...(b.untracked.length > 0 && { untracked: b.untracked }),
    blocks: b.blocks.filter((block) => reached.has(block)),
    inline: routine.inlining ?? (routine.inline ? 'hinted' : 'allowed'),
  };
}
