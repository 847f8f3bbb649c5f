/** How each kind of C++ result becomes a JavaScript value. */
import { kernel } from '../../../kernel/addon.js';
import { pointeeOf } from '../../../marshal/catalog.js';
import { FOREIGN } from '../../../memory/block.js';
import { addressOf, Pointer } from '../../../memory/pointer.js';
import { makeType } from '../../../types/construct.js';
import { type CType, isAggregate, nativeOf } from '../../../types/model.js';
import { PRIMITIVES, VOID_POINTER } from '../../../types/primitives.js';
import type { ClassModel } from '../class/model.js';
import type { CppType, PointerType, ReferenceType } from '../syntax.js';
import type { Context } from './arguments.js';
import { unsupported } from './scope.js';
import { type Strings, textAt } from './strings.js';

/** Memory that the caller provides, for the callee to construct its result in. */
export interface Room {
  allocate(): number;
  /** If nothing was constructed. */
  release(address: number): void;
  /** Otherwise this takes the memory over. */
  take(address: number, objects: readonly (Pointer | null)[]): unknown;
}

export interface Result {
  /** What the core reads. */
  readonly type: CType;
  readonly room?: Room;
  /** `objects` are the arguments that went by address, `this` first. */
  convert?(value: unknown, objects: readonly (Pointer | null)[]): unknown;
}

const inRoom = (room: Room): Result => ({ type: PRIMITIVES.void, room });

/** A result that is read where it lies, and then is done with. */
function passing(allocate: () => number, align: number, read: (address: number) => unknown): Result {
  const release = (address: number): void => kernel.release(address, align);
  const take = (address: number): unknown => {
    try {
      return read(address);
    } finally {
      release(address);
    }
  };
  return inRoom({ allocate, release, take });
}

function stringByValue(strings: Strings): Result {
  const read = (string: number): string => {
    try {
      return strings.read(string);
    } finally {
      strings.destroy(string);
    }
  };
  return passing(() => strings.allocate(), 8, read);
}

export function readView(value: unknown): string {
  const { characters, length } = value as { characters: Pointer | null; length: number };
  return characters === null ? '' : textAt(addressOf(characters), length);
}

/** A constructor's result is the object's `Pointer`. The object may refer to those that it was made from. */
export function constructed(model: ClassModel): Result {
  const { lifetime } = model;
  const destroy = lifetime.destroyer();
  return inRoom({
    allocate: () => lifetime.allocate(),
    release: (address) => lifetime.release(address),
    take: (address, objects) =>
      lifetime.adopt(
        address,
        destroy,
        objects.filter((object) => object?.pointee !== model.pointee),
      ),
  });
}

function objectByValue(model: ClassModel): Result {
  const { lifetime, struct } = model;
  if (struct !== undefined)
    return { type: struct, convert: (members) => model.wrap(lifetime.fromMembers(members), true) };
  const destroy = lifetime.destroyer();
  return inRoom({
    ...(constructed(model).room as Room),
    take: (address, objects) => model.wrap(lifetime.adoptResult(address, destroy, objects), true),
  });
}

/** It shares the block of its parent, so it keeps the parent alive and ends with it. */
function borrowed(model: ClassModel): Result {
  const { pointee, linkage } = model;
  const convert = (value: unknown, objects: readonly (Pointer | null)[]): unknown => {
    if (value === null) return null;
    const { low, high, block } = value as Pointer;
    const parent =
      block === FOREIGN ? (objects.find((object) => object instanceof Pointer)?.block ?? linkage.block) : block;
    return model.wrap(new Pointer(low, high, pointee, parent), false);
  };
  return { type: VOID_POINTER, convert };
}

function owned(model: ClassModel): Result {
  const adopt = model.lifetime.deleter();
  return { type: VOID_POINTER, convert: (value) => value && model.wrap(adopt(addressOf(value as Pointer)), true) };
}

function indirect(type: PointerType | ReferenceType, context: Context): Result {
  const { scope } = context;
  const meaning = scope.meaningOf(type.to);
  if (meaning.kind === 'class') return borrowed(meaning.model);
  if (meaning.kind === 'string') {
    const strings = context.strings();
    return { type: VOID_POINTER, convert: (value) => value && strings.read(addressOf(value as Pointer)) };
  }
  const plain = scope.plain(type);
  if (meaning.kind === 'view') return { type: plain, convert: (value) => value && readView((value as Pointer).read()) };
  const isValue = type.kind === 'reference' && (type.to.const || type.rvalue) && meaning.kind === 'plain';
  if (plain.kind !== 'pointer' || plain.to.kind === 'function') return { type: plain };
  if (isValue && plain.to.kind !== 'opaque') {
    return { type: makeType({ ...plain, readsAs: 'pointer' }), convert: (value) => (value as Pointer).read() };
  }
  return plain.readsAs === 'pointer' ? { type: plain, convert: withinParent } : { type: plain };
}

/** A pointer to a member ends with its object. */
export function withinParent(value: unknown, [parent]: readonly (Pointer | null)[]): unknown {
  const pointer = value as Pointer | null;
  if (pointer?.block !== FOREIGN || !(parent instanceof Pointer) || parent.block.bounded) return pointer;
  return new Pointer(pointer.low, pointer.high, pointer.pointee, parent.block);
}

/** Microsoft's methods return every struct through memory, as its functions do one that has a constructor. */
function throughMemory(result: Result): Result {
  const { type, convert } = result;
  if (!isAggregate(nativeOf(type))) return result;
  const read = (address: number): unknown => {
    const value = Pointer.at(address, pointeeOf(type), FOREIGN).read();
    return convert ? convert(value, []) : value;
  };
  return passing(() => kernel.allocate(type.size, type.align), type.align, read);
}

export function resultFor(type: CppType, context: Context, isOwned: boolean, isMethod: boolean): Result {
  const { scope } = context;
  if (isOwned) {
    const meaning = type.kind === 'pointer' ? scope.meaningOf(type.to) : undefined;
    if (meaning?.kind === 'class') return owned(meaning.model);
    throw unsupported(type, "cannot be 'owned', which is for a pointer to a class that lib.class has described");
  }
  if (type.kind === 'pointer' || type.kind === 'reference') return indirect(type, context);
  const meaning = scope.meaningOf(type);
  if (meaning.kind === 'string') return stringByValue(context.strings());
  const result =
    meaning.kind === 'class'
      ? objectByValue(meaning.model)
      : meaning.kind === 'view'
        ? { type: scope.linkage.standard.view, convert: readView }
        : { type: scope.plain(type) };
  const hasConstructor = meaning.kind === 'class' && meaning.model.constructors.length > 0;
  return scope.linkage.microsoft && (isMethod || hasConstructor) ? throughMemory(result) : result;
}
