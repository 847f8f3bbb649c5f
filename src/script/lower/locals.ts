/** Gives local variables their homes: a register if nothing can point to them, and otherwise the stack. */
import { hasVariableSize } from '../../c/relations.js';
import type { Variable } from '../../c/symbols.js';
import { VOLATILE } from '../../c/types.js';
import type { Get, Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { initialize } from './initializers.js';
import { sizeNow } from './lengths.js';
import { fill } from './memory.js';
import { alignment, type Memory, memoryAt, registerType, size } from './shapes.js';
import { i32, resized } from './values.js';

export function alignmentOf(variable: Variable): number {
  return Math.max(variable.align ?? 1, alignment(variable.type));
}

/** A debugger reads and writes locals in memory. */
export function fitsRegister(b: Builder, { type, addressTaken }: Variable): boolean {
  return (
    b.notes === undefined && registerType(type) !== undefined && !addressTaken && (type.qualifiers & VOLATILE) === 0
  );
}

/** At the start of its block, which is when it begins to live. */
export function house(b: Builder, variable: Variable): void {
  const { type, storage } = variable;
  if (storage === 'static' || storage === 'thread') return;
  b.token = variable.name;
  let home: Get | Memory;
  if (fitsRegister(b, variable)) home = b.register(b.typeOf(type));
  else if (hasVariableSize(type)) home = memoryAt(b.register('i64'));
  else if (variable.initializer !== undefined && !variable.addressTaken && b.hooks?.isUntracked(type)) {
    const address = b.slot(size(type), alignmentOf(variable), b.scope, 'never', variable.name.text);
    b.untracked.push(address);
    home = memoryAt(address);
  } else
    home = memoryAt(
      b.slot(size(type), alignmentOf(variable), b.scope, b.notes ? 'never' : 'if-needed', variable.name.text),
    );
  b.variables.set(variable, home);
  b.hooks?.housed(variable);
}

export function reserve(b: Builder, into: Get, bytes: Value, align: number, name?: string): void {
  b.add({ op: 'reserve', register: into.register, size: bytes, align: Math.max(align, 16), name, site: b.site });
}

export function stackTop(b: Builder): Value {
  const mark = b.register('i64');
  b.add({ op: 'mark', register: mark.register, site: b.site });
  return mark;
}

/** Where its declaration is reached. */
export function declare(b: Builder, variable: Variable): void {
  const { type, initializer, cleanup } = variable;
  const home = b.variables.get(variable);
  b.notes?.declared(b, variable);
  if (home === undefined) {
    // Static ones of the same name are numbered in the order of the text.
    b.symbols.own(variable, b.routine.name.text);
    return;
  }
  const begin = () => {
    if (hasVariableSize(type)) makeArray(b, variable, (home as Memory).address as Get);
    else if (initializer !== undefined) initialize(b, home, type, initializer);
  };
  if (b.hooks === undefined) begin();
  else b.hooks.declare(variable, begin);
  if (cleanup !== undefined) b.jumps.owe('cleanup', () => b.fullExpression(() => b.discard(cleanup)));
}

function makeArray(b: Builder, variable: Variable, address: Get): void {
  const bytes = sizeNow(b, variable.type);
  const mark = stackTop(b);
  reserve(b, address, bytes, alignmentOf(variable), variable.name.text);
  b.notes?.locate(b, variable);
  b.jumps.owe('release', () => b.add({ op: 'release', mark, site: b.site }));
  if (variable.initializer !== undefined) fill(b, address, i32(0), resized(bytes, 'i32', false));
}
