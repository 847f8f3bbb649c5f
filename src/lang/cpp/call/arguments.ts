/** How a JavaScript value becomes an argument of each kind of C++ parameter. */
import { kernel } from '../../../kernel/addon.js';
import { pointeeOf } from '../../../marshal/catalog.js';
import { FOREIGN } from '../../../memory/block.js';
import { Fault, mismatch } from '../../../memory/fault.js';
import { pointerIn } from '../../../memory/live-view.js';
import { type Pointee, Pointer } from '../../../memory/pointer.js';
import { makeType, pointerTo } from '../../../types/construct.js';
import { type CType, isAggregate } from '../../../types/model.js';
import { PRIMITIVES, VOID_POINTER } from '../../../types/primitives.js';
import type { ClassModel } from '../class/model.js';
import type { CppType, PointerType, ReferenceType } from '../syntax.js';
import { CONVERTED, EXACT, fit, LOOSE } from './fit.js';
import { type Scope, unsupported } from './scope.js';
import { bytesOf, isText, type Strings } from './strings.js';

/** Runs after the call, whatever came of it. `entered` says whether C++ was reached. */
export type Cleanup = (entered: boolean) => void;

export interface Argument {
  /** What the core passes. */
  readonly type: CType;
  /** The type of its default value, if that can be a literal. */
  readonly literal?: CType | 'string';
  /** For an object that goes by address: the pointee of those that need no conversion. */
  readonly object?: Pointee;
  /** Whether `convert` adds to the cleanups. */
  readonly temporary?: boolean;
  fit(value: unknown): number;
  convert?(value: unknown, cleanups: Cleanup[]): unknown;
}

/** What a declaration's types are read with. */
export interface Context {
  readonly scope: Scope;
  strings(): Strings;
}

export const rawPointer = (address: number): Pointer => Pointer.at(address, pointeeOf(PRIMITIVES.void), FOREIGN);

function refuseNull(value: unknown): unknown {
  if (value === null || (value instanceof Pointer && (value.low | value.high) === 0)) {
    throw new Fault('NULL_POINTER', 'a reference cannot be null');
  }
  return value;
}

function orNull(argument: Argument): Argument {
  return {
    ...argument,
    literal: VOID_POINTER,
    fit: (value) => (value === null ? EXACT : argument.fit(value)),
    convert: (value, cleanups) => (value === null ? null : argument.convert?.(value, cleanups)),
  };
}

/** Of overloads that differ only so, `T &` comes before `const T &`, and nothing is moved from unless it must be. */
function ranked(argument: Argument, type: PointerType | ReferenceType): Argument {
  const handicap = type.kind === 'reference' && type.rvalue ? 0.5 : type.to.const ? 0.25 : 0;
  return { ...argument, fit: (value) => Math.max(0, argument.fit(value) - handicap) };
}

const plain = (type: CType): Argument => ({ type, literal: type, fit: (value) => fit(value, type) });

function plainReference(type: ReferenceType, to: CType, scope: Scope): Argument {
  if (to.kind === 'function' || to.kind === 'opaque' || !(type.to.const || type.rvalue)) {
    const pointer = scope.plain(type);
    return { type: pointer, fit: (value) => (value === null ? 0 : fit(value, pointer)), convert: refuseNull };
  }
  // The core copies an array in, and a Pointer to a struct saves the copy.
  const convert = (value: unknown): unknown => (isAggregate(to) && pointerIn(value) ? refuseNull(value) : [value]);
  return { ...plain(to), type: pointerTo(to, true), convert };
}

/** Microsoft's callee destroys what it takes by value. Under the Itanium ABI the caller does. */
function temporaryString(strings: Strings, value: unknown, cleanups: Cleanup[], calleeDestroys: boolean): number {
  const bytes = bytesOf(value);
  const string = strings.allocate();
  cleanups.push(() => kernel.release(string, 8));
  strings.construct(string, bytes);
  cleanups.push((entered) => (entered && calleeDestroys) || strings.destroy(string));
  return string;
}

const fitText = (value: unknown, grade: number): number =>
  typeof value === 'string' ? grade : isText(value) ? LOOSE : 0;

function stringIn(strings: Strings, calleeDestroys: boolean): Argument {
  return {
    type: VOID_POINTER,
    literal: 'string',
    temporary: true,
    fit: (value) => fitText(value, EXACT - 10),
    convert: (value, cleanups) => rawPointer(temporaryString(strings, value, cleanups, calleeDestroys)),
  };
}

const isBox = (value: unknown): value is { value: unknown } =>
  typeof value === 'object' && value !== null && !(value instanceof Pointer) && isText(Reflect.get(value, 'value'));

function stringInOut(strings: Strings): Argument {
  return {
    type: VOID_POINTER,
    temporary: true,
    fit: (value) => (isBox(value) ? EXACT : 0),
    convert(box, cleanups) {
      if (!isBox(box)) throw mismatch("an object such as { value: '' }, to receive the string", box);
      const string = temporaryString(strings, box.value, cleanups, false);
      cleanups.push((entered) => entered && Reflect.set(box, 'value', strings.read(string)));
      return rawPointer(string);
    },
  };
}

function view(type: CType): Argument {
  return {
    type,
    literal: 'string',
    // A result may be a view of the same bytes, so they must outlast its conversion.
    temporary: true,
    fit: (value) => fitText(value, EXACT - 5),
    convert(value, cleanups) {
      const characters = bytesOf(value);
      cleanups.push(() => characters);
      return { characters, length: characters.length };
    },
  };
}

/** An object by its address. A trivially copyable one may also be given as its members. */
export function objectArgument(model: ClassModel, isConst = false): Argument {
  const { struct } = model;
  const type = struct ? pointerTo(struct, isConst) : VOID_POINTER;
  return {
    type,
    object: model.pointee,
    fit: (value) => (pointerIn(value) ? model.fit(value) : struct && value !== null ? fit(value, type) : 0),
    convert: (value) => (struct && value !== null && !pointerIn(value) ? value : model.pointerTo(value)),
  };
}

function objectByValue(model: ClassModel): Argument {
  const { struct } = model;
  if (struct !== undefined) {
    return {
      type: struct,
      literal: struct,
      fit: (value) => (pointerIn(value) ? model.fit(value) : Math.min(fit(value, struct), CONVERTED)),
      convert(value) {
        if (!pointerIn(value)) return value;
        const pointer = model.pointerTo(value);
        pointer.block.check();
        return pointer.read();
      },
    };
  }
  const { lifetime } = model;
  const [copy, destroy] = [lifetime.copier(), lifetime.destroyer()];
  return {
    type: VOID_POINTER,
    temporary: true,
    fit: (value) => model.fit(value),
    convert(value, cleanups) {
      const original = model.pointerTo(value);
      original.block.check();
      const address = lifetime.allocate();
      cleanups.push(() => lifetime.release(address));
      copy(rawPointer(address), original);
      cleanups.push((entered) => (entered && model.linkage.microsoft) || destroy(address));
      return rawPointer(address);
    },
  };
}

function indirect(type: PointerType | ReferenceType, { scope, strings }: Context): Argument {
  const meaning = scope.meaningOf(type.to);
  const isPointer = type.kind === 'pointer';
  const readOnly = type.to.const === true || (!isPointer && type.rvalue);
  const nullable = (argument: Argument): Argument => (isPointer ? orNull(argument) : argument);
  if (meaning.kind === 'class') return nullable(objectArgument(meaning.model, readOnly));
  if (meaning.kind === 'string') return nullable(readOnly ? stringIn(strings(), false) : stringInOut(strings()));
  if (meaning.kind === 'view') {
    if (!readOnly) throw unsupported(type, 'is not supported: a string_view goes by value or by const reference');
    const { view: struct } = scope.linkage.standard;
    return nullable({ ...view(struct), type: pointerTo(struct, true) });
  }
  if (isPointer) return plain(scope.plain(type));
  return plainReference(type, meaning.kind === 'plain' ? meaning.type : makeType({ kind: 'opaque', tag: '' }), scope);
}

export function argumentFor(type: CppType, context: Context): Argument {
  if (type.kind === 'pointer' || type.kind === 'reference') return ranked(indirect(type, context), type);
  const { scope } = context;
  const meaning = scope.meaningOf(type);
  if (meaning.kind === 'class') return objectByValue(meaning.model);
  if (meaning.kind === 'string') return stringIn(context.strings(), scope.linkage.microsoft);
  return meaning.kind === 'view' ? view(scope.linkage.standard.view) : plain(scope.plain(type));
}
