/** The JavaScript class for a described one. */
import { asPointer } from '../../../memory/as-pointer.js';
import { explain, Fault, mismatch } from '../../../memory/fault.js';
import { pointerIn } from '../../../memory/live-view.js';
import { free } from '../../../memory/ownership.js';
import { displace, type Pointer } from '../../../memory/pointer.js';
import { about, failure, typeError } from '../../../support/errors.js';
import type { StructType } from '../../../types/model.js';
import { Invoker } from '../call/invoker.js';
import { Overloads } from '../call/overloads.js';
import type { Routine } from '../call/routine.js';
import { type CppType, lastOf, type VariableDeclaration } from '../syntax.js';
import type { ClassModel } from './model.js';
import { CLASS_NAME } from './parts.js';
import { placeOf } from './places.js';

const OWNS = Symbol('owns');
/** As a constructor's first argument, says that the others are a pointer to wrap and whether it is owned. */
const WRAP = Symbol('wrap');
const DESTROYED = new Fault('USE_AFTER_FREE', 'it was disposed of, or the object that it was borrowed from was');

interface Instance {
  [asPointer]: Pointer;
  [OWNS]: boolean;
}

export type JavaScriptClass = new (...args: unknown[]) => object;

const OBJECT_PROTOTYPE: object = {
  [Symbol.dispose](this: Instance): void {
    const { block } = this[asPointer];
    if (this[OWNS] && block.release !== undefined) free(block, DESTROYED);
  },
  [Symbol.for('nodejs.util.inspect.custom')](this: Partial<Instance> & { [Symbol.toStringTag]: string }): string {
    const pointer = this[asPointer];
    const state = pointer?.block.live ? (this[OWNS] ? '' : ', borrowed') : ', no longer valid';
    return `[${this[Symbol.toStringTag]}${pointer ? ` at 0x${pointer.address.toString(16)}${state}` : ''}]`;
  },
};

const define = (target: object, key: PropertyKey, value: unknown): void =>
  void Object.defineProperty(target, key, { value, writable: true, configurable: true });

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** The property for a field or a static member, which is at `locate(this)`. */
export function accessorFor(
  title: string,
  place: () => ReturnType<typeof placeOf>,
  locate: (self: unknown) => Pointer,
): PropertyDescriptor {
  const known = once(place);
  const blame = (error: unknown): unknown => (error instanceof Fault ? explain(error, title) : about(title, error));
  return {
    configurable: true,
    enumerable: true,
    get(): unknown {
      try {
        return known().get(locate(this));
      } catch (error) {
        throw blame(error);
      }
    },
    set(value: unknown): void {
      try {
        known().set(locate(this), value);
      } catch (error) {
        throw blame(error);
      }
    },
  };
}

function fieldAccessor(model: ClassModel, name: string, type: CppType, offsetOf: () => number): PropertyDescriptor {
  const { scope, linkage, lifetime } = model;
  const offset = once(offsetOf);
  const place = (): ReturnType<typeof placeOf> => {
    const made = placeOf(type, { scope, strings: () => linkage.standard.stringsFor(undefined) });
    if (offset() + (made.size ?? 1) <= (lifetime.size ?? Number.POSITIVE_INFINITY)) return made;
    throw failure('INVALID_TYPE', `at offset ${offset()}, it does not fit in the ${lifetime.size} bytes of the class`);
  };
  return accessorFor(`${model.name}::${name}`, place, (self) =>
    displace(model.pointerTo(self), offset(), model.pointee),
  );
}

function defineFields(model: ClassModel, prototype: object): void {
  const add = ({ name, type }: VariableDeclaration, offset: () => number): void =>
    void Object.defineProperty(prototype, lastOf(name).name, fieldAccessor(model, lastOf(name).name, type, offset));
  for (const [index, member] of (model.parts.members ?? []).entries()) {
    add(member, () => (model.struct as StructType).members[index]?.offset as number);
  }
  for (const { declaration, offset } of model.parts.fields) add(declaration, () => offset);
}

function defineStatics(model: ClassModel, made: JavaScriptClass): void {
  for (const { declaration, options } of model.parts.statics) {
    if (options.optional && model.linkage.find(declaration) === undefined) continue;
    const { title, type, at, context } = model.linkage.locate(declaration);
    const accessor = accessorFor(
      title,
      () => placeOf(type, context),
      () => at,
    );
    Object.defineProperty(made, options.as ?? lastOf(declaration.name).name, accessor);
  }
}

function defineMethods(model: ClassModel, target: object, isStatic: boolean): void {
  const groups = new Map<string, Routine[]>();
  for (const routine of model.parts.methods.filter((each) => each.isStatic === isStatic)) {
    const name = routine.options.as ?? routine.member;
    // A virtual function may be listed in `methods` as well, to give it options.
    const others = (groups.get(name) ?? []).filter((other) => String(other) !== String(routine));
    groups.set(name, [...others, routine]);
  }
  const invokerOf = (routine: Routine): Invoker =>
    isStatic
      ? new Invoker(routine, { address: routine.address })
      : new Invoker(routine, model.vtable.destinationOf(routine), model);
  for (const [name, routines] of groups) {
    const overloads = new Overloads(() => routines.map((routine) => routine.blaming(() => invokerOf(routine))));
    const first = overloads.toFunction(name, !isStatic, (direct) => {
      const property = Object.getOwnPropertyDescriptor(target, name);
      if (property?.value === first && property.writable) define(target, name, direct);
    });
    define(target, name, first);
  }
}

/** Those with the option `as` of that name. */
function constructorsOf(model: ClassModel, as?: string): Overloads {
  const routines = model.constructors.filter(({ options }) => options.as === as);
  return new Overloads(() => {
    const pure = model.parts.methods.find(({ declaration }) => declaration.pure);
    if (pure !== undefined) throw typeError('WRONG_TYPE', `${model.name} is abstract: ${pure} is pure virtual`);
    if (routines.length === 0) throw typeError('WRONG_TYPE', `${model.name} has no 'constructors'`);
    model.bases();
    return routines.map((each) => each.blaming(() => new Invoker(each, { address: each.address }, model)));
  });
}

/** A constructor with a name of its own is a static method. */
function defineFactories(model: ClassModel, made: JavaScriptClass): void {
  for (const name of new Set(model.constructors.flatMap(({ options }) => options.as ?? []))) {
    const overloads = constructorsOf(model, name);
    const construct = overloads.toFunction(name, false);
    const wrap = (pointer: unknown): object => model.wrap(pointer as Pointer, true);
    const factory = (...args: unknown[]): object => wrap(construct(...args));
    define(factory, 'async', (...args: unknown[]) => overloads.callAsync(undefined, args).then(wrap));
    define(made, name, factory);
  }
}

/** A trivially copyable class with no constructors is made from its members, as an aggregate is. */
function aggregate(model: ClassModel, [members = {}, ...rest]: readonly unknown[]): Pointer {
  if (rest.length > 0) throw typeError('ARGUMENT_COUNT', `${model.name}: expected one object of members`);
  try {
    return model.lifetime.fromMembers(pointerIn(members) ? model.pointerTo(members).read() : members);
  } catch (error) {
    throw explain(error, model.name);
  }
}

/** Up or down the hierarchy, as `static_cast` goes. */
function borrow(model: ClassModel, value: unknown): object {
  try {
    const pointer = pointerIn(value);
    if (pointer === undefined) throw mismatch('a Pointer or an object', value);
    pointer.block.check();
    const from = model.classAt(pointer);
    const down = from && (pointer.low | pointer.high) !== 0 ? model.offsetOf(from) : undefined;
    if (down !== undefined) return model.wrap(displace(pointer, -down, model.pointee), false);
    return model.wrap(model.pointerTo(from ? value : pointer.cast('void')), false);
  } catch (error) {
    throw explain(error, `${model.name}.at`);
  }
}

export function defineClass(model: ClassModel): JavaScriptClass {
  const constructors = constructorsOf(model);
  const isAggregate = model.parts.members !== undefined && model.constructors.length === 0;
  const construct = constructors.toFunction('constructor', false);
  const made = class {
    constructor(...args: unknown[]) {
      const self = this as unknown as Instance;
      const wraps = args[0] === WRAP;
      self[asPointer] = (wraps ? args[1] : isAggregate ? aggregate(model, args) : construct(...args)) as Pointer;
      self[OWNS] = !wraps || args[2] === true;
    }
  };
  model.wrap = (pointer, owns) => new made(WRAP, pointer, owns);
  Object.setPrototypeOf(made.prototype, OBJECT_PROTOTYPE);
  define(made, CLASS_NAME, model.qualifiedName);
  define(made, 'name', lastOf(model.qualifiedName).name);
  define(made.prototype, Symbol.toStringTag, model.name);
  define(made, 'at', (value: unknown) => borrow(model, value));
  define(made, 'async', async (...args: unknown[]) =>
    isAggregate ? new made(...args) : model.wrap((await constructors.callAsync(undefined, args)) as Pointer, true),
  );
  // A prototype chain holds only the first base.
  define(made, Symbol.hasInstance, function (this: JavaScriptClass, value: unknown): boolean {
    if (Object.prototype.isPrototypeOf.call(this.prototype, value as object)) return true;
    const pointer = this === made ? (value as Partial<Instance> | undefined)?.[asPointer] : undefined;
    return (
      pointer !== undefined && OWNS in (value as object) && model.classAt(pointer)?.ancestors().has(model) === true
    );
  });
  defineFields(model, made.prototype);
  defineMethods(model, made.prototype, false);
  defineMethods(model, made, true);
  defineStatics(model, made);
  defineFactories(model, made);
  return made;
}

/** Adds what `from` has or inherits, and `to` lacks. */
function mixIn(to: object, from: object, end: object): void {
  for (let level = from; level !== end; level = Object.getPrototypeOf(level)) {
    for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (!(key in to)) Object.defineProperty(to, key, property);
    }
  }
}

export function inherit(made: JavaScriptClass, [first, ...others]: readonly JavaScriptClass[]): void {
  if (first === undefined) return;
  Object.setPrototypeOf(made, first);
  Object.setPrototypeOf(made.prototype, first.prototype);
  for (const other of others) {
    mixIn(made, other, Function.prototype);
    mixIn(made.prototype, other.prototype, OBJECT_PROTOTYPE);
  }
}
