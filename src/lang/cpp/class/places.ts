/** Reading and writing a field or a variable. */
import { pointeeOf } from '../../../marshal/catalog.js';
import { FOREIGN } from '../../../memory/block.js';
import { Fault } from '../../../memory/fault.js';
import { addressOf, Pointer } from '../../../memory/pointer.js';
import type { CType } from '../../../types/model.js';
import { VOID_POINTER } from '../../../types/primitives.js';
import { argumentFor, type Context } from '../call/arguments.js';
import { readView, resultFor } from '../call/results.js';
import type { CppType } from '../syntax.js';
import type { ClassModel } from './model.js';

/** Each takes the place's address, in the block of what it is part of. */
interface Place {
  /** If it is known. */
  readonly size?: number | undefined;
  get(at: Pointer): unknown;
  set?: ((at: Pointer, value: unknown) => void) | undefined;
}

export const retyped = ({ low, high, block }: Pointer, type: CType): Pointer =>
  new Pointer(low, high, pointeeOf(type), block);

function plainPlace(type: CType): Place {
  const pointee = pointeeOf(type);
  const typed = ({ low, high, block }: Pointer): Pointer => new Pointer(low, high, pointee, block);
  return { size: type.size, get: (at) => pointee.load(typed(at)), set: (at, value) => pointee.write(typed(at), value) };
}

function objectPlace(model: ClassModel): Place {
  const { struct, pointee } = model;
  const members = struct && plainPlace(struct);
  return {
    size: model.lifetime.size,
    get: ({ low, high, block }) => model.wrap(new Pointer(low, high, pointee, block), false),
    set: members && ((at, value) => members.set?.(at, model.fit(value) > 0 ? model.pointerTo(value).read() : value)),
  };
}

/** It reads as a function's result of that type does. */
function pointerPlace(type: CppType, context: Context): Place {
  const result = resultFor(type, context, false, false);
  const argument = argumentFor(type, context);
  const [reader, writer] = [plainPlace(result.type), plainPlace(argument.object ? VOID_POINTER : argument.type)];
  const set = (at: Pointer, value: unknown): void =>
    writer.set?.(at, argument.convert ? argument.convert(value, []) : value);
  return {
    size: VOID_POINTER.size,
    get: (at) => (result.convert ? result.convert(reader.get(at), at.block === FOREIGN ? [] : [at]) : reader.get(at)),
    set: type.kind === 'pointer' && !argument.temporary ? set : undefined,
  };
}

function writablePlace(type: CppType, context: Context): Place {
  if (type.kind === 'pointer' || type.kind === 'reference') return pointerPlace(type, context);
  const { scope } = context;
  const meaning = scope.meaningOf(type);
  if (meaning.kind === 'class') return objectPlace(meaning.model);
  if (meaning.kind === 'view')
    return { size: 16, get: (at) => readView(retyped(at, scope.linkage.standard.view).read()) };
  if (meaning.kind !== 'string') return plainPlace(scope.plain(type));
  const strings = context.strings();
  return { get: (at) => strings.read(addressOf(at)), set: (at, value) => strings.assign(addressOf(at), value) };
}

export function placeOf(type: CppType, context: Context): Place & { set: NonNullable<Place['set']> } {
  const { size, get, set } = writablePlace(type, context);
  return {
    size,
    get(at) {
      at.block.check();
      return get(at);
    },
    set(at, value) {
      at.block.check();
      if (type.const || set === undefined)
        throw new Fault('WRONG_TYPE', type.const ? 'it is const' : 'it can only be read');
      set(at, value);
    },
  };
}
