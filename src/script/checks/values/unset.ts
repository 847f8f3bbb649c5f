/**
 * Reads of what has not been set, in one function. A variable in a register has a second one that says whether it is
 * set, and memory has the marks of model.ts. Copying is no use: the copy is unset too.
 */
import { hasVariableSize, integerOf, isScalar } from '../../../c/relations.js';
import type { Variable } from '../../../c/symbols.js';
import type { Assign, Expression, Statement, Update } from '../../../c/tree.js';
import type { Type } from '../../../c/types.js';
import type { Get, Value } from '../../ir/model.js';
import type { Builder } from '../../lower/builder.js';
import { inside, load, pinned, pointerTo } from '../../lower/memory.js';
import { read } from '../../lower/places.js';
import { isSigned, type Memory, type Operand, registerType, size } from '../../lower/shapes.js';
import { binary, bitsOf, constant, i32, i64, narrowed } from '../../lower/values.js';
import { maskedReadsIn } from './masking.js';
import { FRESH, MARKS } from './model.js';
import { amongst, callRuntime, failIf, isStatic, repeated, textOf } from './runtime.js';

/** The states of a variable in a register. Only one of a byte can hold a copy of what is unset. */
const NEVER_SET = 0;
const SET = 1;
const UNSET_COPY = 2;

/** The value of a load that is only stored again. `follow` passes its state on, once that is done. */
interface Copying {
  readonly toRegister: boolean;
  follow?: (place: Operand) => void;
}

function isFresh(value: Value, type: Type): Value {
  const bits = bitsOf(value);
  return binary('eq', bits, narrowed(constant(bits.type, repeated(FRESH, size(type))), size(type) * 8, isSigned(type)));
}

const isBitfield = (node: Expression): boolean => node.kind === 'member' && node.bits !== undefined;

/** The lvalue whose very bytes an expression gives, if there is one. */
function sourceOf(value: Expression): Expression | undefined {
  let node = value;
  while (node.kind === 'convert' && keepsBits(node.conversion, node.operand.type, node.type)) node = node.operand;
  return node.kind === 'load' && registerType(node.type) && !isBitfield(node.operand) ? node.operand : undefined;
}

function keepsBits(conversion: string, from: Type, to: Type): boolean {
  if (conversion === 'same') return true;
  const isPlain = conversion === 'pointer' || (conversion === 'arithmetic' && integerOf(from) && integerOf(to));
  return Boolean(isPlain) && size(from) === size(to);
}

/**
 * Whether it is a struct of up to four floating members. Such a one is computed with as a number is, in registers, and
 * marks on each temporary would cost several times the computation.
 */
export function isFewReals(type: Type): boolean {
  const members = type.kind === 'record' && type.tag.keyword === 'struct' ? (type.tag.body?.members ?? []) : [];
  return members.length > 0 && members.length <= 4 && members.every((member) => member.type.kind === 'floating');
}

export class UnsetValues {
  readonly #isUntracked: (address: Value) => boolean;
  readonly #b: Builder;
  /** By the variable's register. */
  readonly #states = new Map<number, Get>();
  /** By the lvalue that is read. */
  readonly #copies = new Map<Expression, Copying>();
  readonly #unused = new Set<Expression>();
  /** Those of `|=` and `&=`, written out or not, which in memory set some bits of what may be unset. */
  readonly #masked = new Set<Expression>();
  #hasLabels = false;

  constructor(b: Builder) {
    this.#b = b;
    this.#isUntracked = amongst(b.untracked);
  }

  #stateOf(place: Operand | undefined): Get | undefined {
    return place?.op === 'get' ? this.#states.get(place.register) : undefined;
  }

  /** The caller has left the marks of such a struct as they were. */
  received(parameter: Variable): void {
    const b = this.#b;
    if (!isFewReals(parameter.type)) return;
    const { address } = b.variables.get(parameter) as Memory;
    if (parameter.addressTaken) callRuntime(b, MARKS.clear, [address, i64(size(parameter.type))]);
    else b.untracked.push(address as Get);
  }

  /** A jump to a label may pass over an initialiser. */
  opened(body: readonly Statement[]): void {
    this.#hasLabels = body.some(({ kind }) => kind === 'case' || kind === 'default' || kind === 'label');
  }

  housed(variable: Variable): void {
    const home = this.#b.variables.get(variable);
    if (home?.op === 'get' && (variable.initializer === undefined || this.#hasLabels || size(variable.type) === 1))
      this.#states.set(home.register, this.#b.register('i32'));
  }

  declare(variable: Variable, initialize: () => void): void {
    const home = this.#b.variables.get(variable) as Operand;
    const state = this.#stateOf(home);
    const value = variable.initializer?.stores.at(-1)?.value;
    if (state) this.#b.set(state, i32(NEVER_SET));
    if (state && value && size(variable.type) === 1) this.#expectCopy(value, true);
    initialize();
    if (state && value) this.#followCopy(value, home);
  }

  enter(node: Expression, isWanted: boolean): void {
    if (node.kind === 'assign') for (const lvalue of maskedReadsIn(node)) this.#masked.add(lvalue);
    if (node.kind === 'assign' && !isWanted) this.#enterAssignment(node);
    else if (node.kind === 'update' && (node.operator === '|' || node.operator === '&')) this.#masked.add(node.left);
    else if (node.kind === 'convert' && node.conversion === 'void' && node.operand.kind === 'load')
      this.#unused.add(node.operand.operand);
  }

  /** A whole variable is given a value to be used, unless it is a byte, through which anything may be swapped. */
  #enterAssignment({ left, right }: Assign): void {
    if (isBitfield(left) || registerType(left.type) === undefined) return;
    if (left.kind !== 'variable') this.#expectCopy(right, false);
    else if (size(left.type) === 1 && this.#stateOf(this.#b.variables.get(left.variable)))
      this.#expectCopy(right, true);
  }

  #expectCopy(value: Expression, toRegister: boolean): void {
    const source = sourceOf(value);
    if (source) this.#copies.set(source, { toRegister });
  }

  #followCopy(value: Expression, place: Operand): void {
    const source = sourceOf(value);
    if (source === undefined) return;
    this.#copies.get(source)?.follow?.(place);
    this.#copies.delete(source);
  }

  assigned(register: Get): void {
    const state = this.#stateOf(register);
    if (state) this.#b.set(state, i32(SET));
  }

  isCopy(node: Assign | Update): boolean {
    const source = node.kind === 'assign' ? sourceOf(node.right) : undefined;
    return source !== undefined && this.#copies.get(source)?.follow !== undefined;
  }

  wrote(node: Assign | Update, place: Operand): void {
    if (node.kind === 'assign') this.#followCopy(node.right, place);
  }

  read(lvalue: Expression, place: Operand): Operand {
    const b = this.#b;
    if (this.#unused.has(lvalue)) return read(b, place, lvalue.type);
    if (place.op === 'memory' && this.#mayBeUnset(lvalue, place)) return this.#readMemory(lvalue, pinned(b, place));
    const state = this.#stateOf(place);
    if (state && lvalue.kind === 'variable') this.#checkRegister(lvalue, lvalue.variable, state);
    return read(b, place, lvalue.type);
  }

  #mayBeUnset(lvalue: Expression, place: Memory): boolean {
    if (!isScalar(lvalue.type) || isStatic(place.address) || this.#masked.has(lvalue)) return false;
    return !this.#isUntracked(place.address);
  }

  #checkRegister(lvalue: Expression, { name, type }: Variable, state: Get): void {
    const b = this.#b;
    const copying = size(type) === 1 ? this.#copies.get(lvalue) : undefined;
    const isBad = copying ? binary('eq', state, NEVER_SET) : binary('ne', state, SET);
    failIf(b, isBad, '__system_check_variable', () => [textOf(b, name.text)]);
    if (copying === undefined) return;
    const now = b.snapshot(state);
    copying.follow = (to) => {
      if (to.op !== 'memory') b.set(this.#stateOf(to) as Get, now);
      else if (!isStatic(to.address))
        b.when(binary('eq', now, UNSET_COPY), () => callRuntime(b, MARKS.set, [pointerTo(to), i64(1)]));
    };
  }

  #readMemory(lvalue: Expression, place: Memory): Operand {
    const b = this.#b;
    const { type } = lvalue;
    if (place.bits !== undefined || registerType(type) === undefined) return this.#readPieces(type, place);
    const value = b.snapshot(read(b, place, type) as Value);
    const [isSuspect, bytes] = [isFresh(value, type), i64(size(type))];
    const copying = this.#copies.get(lvalue);
    if (copying === undefined) b.when(isSuspect, () => callRuntime(b, MARKS.use, [pointerTo(place), bytes]));
    else if (copying.toRegister) {
      const state = b.register('i32');
      b.set(state, i32(SET));
      b.when(isSuspect, () =>
        b.set(state, binary('add', callRuntime(b, MARKS.test, [pointerTo(place), bytes], 'i32'), SET)),
      );
      copying.follow = (to) => b.set(this.#stateOf(to) as Get, state);
    } else {
      const from = b.snapshot(pointerTo(place));
      copying.follow = (to) =>
        b.when(isSuspect, () => callRuntime(b, MARKS.copy, [pointerTo(to as Memory), from, bytes]));
    }
    return value;
  }

  /** One byte stands for a bitfield, or for a value of two registers: the first that it has to itself, if any. */
  #readPieces(type: Type, place: Memory): Operand {
    const b = this.#b;
    const value = read(b, place, type);
    const { offset = 0, width = 8 } = place.bits ?? {};
    const whole = Math.ceil(offset / 8);
    const first = inside(place, (whole + 1) * 8 <= offset + width ? whole : offset >> 3);
    const byte = load(b, first, { type: 'i32', bytes: 1, isSigned: false, isVolatile: false });
    b.when(binary('eq', byte, FRESH), () => callRuntime(b, MARKS.use, [pointerTo(first), i64(1)]));
    return value;
  }
}

/** Fills a local in memory that has no initialiser. The pass over the program does so for what is reserved. */
export function freshen(b: Builder, variable: Variable, marks: boolean): void {
  const home = b.variables.get(variable);
  if (variable.initializer !== undefined || home === undefined || hasVariableSize(variable.type)) return;
  const bytes = size(variable.type);
  if (home.op !== 'memory' || bytes === 0) return;
  b.add({ op: 'fill', to: pointerTo(home), byte: i32(FRESH), size: i32(bytes), site: b.site });
  if (marks) callRuntime(b, MARKS.set, [pointerTo(home), i64(bytes)]);
}
