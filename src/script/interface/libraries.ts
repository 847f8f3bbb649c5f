/**
 * A function of a real library as a native. It is handed the script's own bytes, and so may take only what holds no
 * further pointer: those would be the script's to make up. The script's declaration is not trusted; the binding is.
 */
import { bindCallee } from '../../call/bind.js';
import { Callee } from '../../call/callee.js';
import { codeOf } from '../../marshal/code-pointers.js';
import { Fault } from '../../memory/fault.js';
import { addressOf, Pointer } from '../../memory/pointer.js';
import { textUnitOf } from '../../memory/strings.js';
import { abridge } from '../../support/describe.js';
import { failure } from '../../support/errors.js';
import { makeType, mutablePointerTo } from '../../types/construct.js';
import { type CType, calleeOf, type FunctionType, isOpenVariadic, nativeOf } from '../../types/model.js';
import { VOID_POINTER } from '../../types/primitives.js';
import { blameScript, type Handler } from './calls.js';
import { ScriptPointer } from './pointer.js';
import { isFlat } from './pointer-codec.js';
import type { Space } from './space.js';

const ADVICE = 'Wrap it in a JavaScript function that checks what it passes on';

interface Translation {
  /** As which the script's value is read. */
  readonly type: CType;
  translate(value: unknown): unknown;
}

/** The script's memory from a pointer on. */
function bytesFor(value: unknown, to: CType, { memory, machine }: Space): unknown {
  if (value === null) return null;
  const { place, high } = value as ScriptPointer;
  machine.boundary?.roomAt(place, high, 0);
  const offset = memory.locate(place, to.size);
  const unit = textUnitOf(to);
  if (unit !== undefined) memory.measure(place, unit);
  memory.onReach?.(offset, Number.POSITIVE_INFINITY);
  return memory.area.bytes.subarray(offset);
}

function checkHandle(value: unknown): unknown {
  if (value instanceof ScriptPointer) throw new Fault('WRONG_TYPE', `${value} is no handle that the script was given`);
  return value;
}

/** A reason, if there can be none. */
function translationOf(wanted: CType, declared: CType, space: Space): Translation | string {
  const unchanged = { type: declared, translate: (value: unknown): unknown => value };
  const callee = calleeOf(wanted);
  if (callee !== undefined) {
    if (calleeOf(declared) === undefined) return 'is a function, and the script declares none there';
    return isFlat(callee.result) ? unchanged : 'is a function that returns a pointer';
  }
  if (wanted.kind !== 'pointer') return isFlat(wanted) ? unchanged : 'holds a pointer';
  if (declared.kind !== 'pointer') return 'is a pointer, and the script declares none there';
  if (wanted.readsAs === 'va_list') return 'is a va_list';
  if (nativeOf(wanted.to).kind === 'opaque') {
    if (nativeOf(declared.to).kind === 'opaque') return { type: declared, translate: checkHandle };
    return 'is a handle, which the script must declare as a pointer to an incomplete struct';
  }
  if (!isFlat(wanted.to)) return 'points to memory that holds pointers';
  return { type: VOID_POINTER, translate: (value) => bytesFor(value, wanted.to, space) };
}

/** The same function with a plain result, and a `Pointer` for a string, since that may be in the script's memory. */
function rebound(callee: Callee): Handler {
  const { name, address, type, block, options } = callee;
  const { parameters, fixedCount, variadic } = type;
  const isText = type.result.kind === 'pointer' && type.result.readsAs === 'string' && !type.result.release;
  const result = isText ? mutablePointerTo(type.result.to) : type.result;
  const plain = makeType({ kind: 'function', parameters, fixedCount, variadic, result });
  return bindCallee(new Callee(name, address, plain, block, { ...options, errno: false, lastError: false }));
}

export function adaptBound(
  name: string,
  declared: FunctionType,
  given: Handler,
  space: Space,
): { handler: Handler; types: CType[] } {
  const callee = codeOf(given) as Callee;
  const { type } = callee;
  const refuse = (why: string): Error => failure('UNSUPPORTED', `The native '${name}' ${why}. ${ADVICE}`);
  if (isOpenVariadic(type)) {
    throw refuse("is variadic, and a script does not say what it passes. Bind it with the types, as in '(*char; int)'");
  }
  const { fixedCount, variadic } = declared;
  if (variadic ? fixedCount > type.parameters.length : fixedCount !== type.parameters.length) {
    const types = `${abridge(`${declared}`)}, and is bound as ${abridge(`${type}`)}`;
    throw failure('INVALID_TYPE', `The native '${name}' is declared by the script as ${types}`);
  }
  const translations = type.parameters.map((parameter, index) => {
    const own = index < fixedCount ? declared.parameters[index] : parameter;
    const translation = translationOf(parameter.type, own?.type as CType, space);
    if (typeof translation === 'string')
      throw refuse(`cannot be called by a script: parameter ${index + 1} ${translation}`);
    return translation;
  });
  const call = callee instanceof Callee ? rebound(callee) : given;
  const handler = (...args: unknown[]): unknown => {
    const tail = args[fixedCount] as { next(type: CType): unknown };
    const translated = translations.map(({ type: readAs, translate }, index) => {
      try {
        return translate(index < fixedCount ? args[index] : tail.next(readAs));
      } catch (error) {
        throw blameScript(space, error, name, type, index);
      }
    });
    const result = call(...translated);
    const isHostText = result instanceof Pointer && textUnitOf(result.type) !== undefined;
    return isHostText && space.pointerAt(addressOf(result)) === undefined ? result.string() : result;
  };
  return { handler, types: translations.map(({ type }) => type) };
}
