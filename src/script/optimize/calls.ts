/** Calls whose callee or operands have become known. */
import type { Call, Instruction, Procedure, Signature, Value } from '../ir/model.js';
import type { Definitions } from './constants.js';
import { constant, isPure, set } from './values.js';

/** The library's own loops do as well with more. */
const LARGEST_EXPANDED = 256;

function isSameSignature(a: Signature, b: Signature): boolean {
  return a.result === b.result && a.parameters.join() === b.parameters.join();
}

function mayCallDirectly({ callee, signature }: Call, definitions: Definitions): boolean {
  const target = callee.op === 'symbol' && callee.offset === 0 ? definitions.get(callee.symbol) : undefined;
  return target?.kind === 'function' && isSameSignature(target.signature, signature);
}

/** A program's own function of one of these names may do anything. */
export function isBlockFunction({ symbol, isFromLibrary }: Procedure): boolean {
  return isFromLibrary === true && (symbol === 'memcpy' || symbol === 'memmove' || symbol === 'memset');
}

/** A call of one of those for a few bytes, as an instruction. */
function expandBlockCall(call: Call, symbol: string, definitions: Definitions): Instruction[] | undefined {
  const target = definitions.get(symbol);
  if (target?.kind !== 'function' || !isBlockFunction(target)) return undefined;
  const { operands, register, site } = call;
  const [to, source, count] = operands as [Value, Value, Value];
  if (count.op !== 'constant' || count.value < 0 || count.value > LARGEST_EXPANDED) return undefined;
  const size = constant('i32', count.value);
  const step: Instruction =
    symbol === 'memset' ? { op: 'fill', site, to, byte: source, size } : { op: 'copy', site, to, from: source, size };
  if (register === undefined) return [step];
  return isPure(to) ? [step, set(register, to, site)] : undefined;
}

/** `call` is `original` with simpler values. A call through a pointer becomes direct only if the signatures agree. */
export function simplifyCall(call: Call, original: Call, definitions: Definitions): Instruction[] {
  const { callee } = call;
  if (callee.op !== 'symbol') return [call];
  if (original.callee.op !== 'symbol' && !mayCallDirectly(call, definitions))
    return [{ ...call, callee: original.callee }];
  return expandBlockCall(call, callee.symbol, definitions) ?? [call];
}
