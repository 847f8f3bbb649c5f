/** Calls through pointers. The host is told the type of each function whose address is taken, and judges a call once. */
import { spell } from '../../../c/print.js';
import { integerOf } from '../../../c/relations.js';
import type { Routine } from '../../../c/symbols.js';
import type { Call } from '../../../c/tree.js';
import type { Callable, Type } from '../../../c/types.js';
import type { Definition, Value } from '../../ir/model.js';
import { valuesOf, visitSteps, visitValue } from '../../ir/walk.js';
import { Builder } from '../../lower/builder.js';
import { Jumps } from '../../lower/jumps.js';
import { finished, RULES } from '../../lower/procedures.js';
import type { Symbols } from '../../lower/symbols.js';
import { binary, i64, resized } from '../../lower/values.js';
import { UNKNOWN_PARAMETERS } from './call-types.js';
import { ALLOWED_CALLS, ALLOWED_CALLS_LENGTH, SEPARATOR } from './model.js';
import { callRuntime, textOf } from './runtime.js';

/** Without qualifiers and typedefs, and the same in every file. */
function plainName(whole: Type): string {
  let [type, suffix] = [whole, ''];
  for (; type.kind === 'pointer' || type.kind === 'array'; type = type.kind === 'pointer' ? type.to : type.element)
    suffix = (type.kind === 'pointer' ? '*' : '[]') + suffix;
  if (type.kind === 'record') return `${type.tag.keyword} ${type.tag.name ?? ''}${suffix}`;
  return (integerOf(type)?.name ?? (type.kind === 'floating' ? type.name : type.kind)) + suffix;
}

function descriptionOf(type: Callable): string {
  const parameters = type.prototyped ? type.parameters.map((own) => plainName(own.type)) : [UNKNOWN_PARAMETERS];
  const written = spell({ ...type, typedef: undefined });
  return [written, plainName(type.result), ...parameters, ...(type.variadic ? ['...'] : [])].join(SEPARATOR);
}

/** FNV-1a. */
function numberOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

export function checkedCallee(b: Builder, { signature }: Call, given: Value): Value {
  const pointer = b.pin(given);
  const description = descriptionOf(signature);
  const number = numberOf(description.slice(description.indexOf(SEPARATOR)));
  const place = binary('and', pointer, 0xffff_ffff);
  const key = binary('or', place, i64(BigInt(number) << 32n));
  const index = binary('mul', binary('and', pointer, ALLOWED_CALLS_LENGTH - 1), 8);
  const address = binary('add', b.addressOf(b.symbols.helper(ALLOWED_CALLS)), index);
  const common = { address, offset: 0, isVolatile: false, site: b.site };
  b.when(binary('ne', { op: 'load', type: 'i64', operator: 'i64.load', ...common }, key), () => {
    callRuntime(b, '__system_check_call', [lowHalf(textOf(b, description)), lowHalf(pointer)]);
    b.add({ op: 'store', operator: 'i64.store', value: key, ...common });
  });
  return pointer;
}

const lowHalf = (pointer: Value): Value => resized(pointer, 'i32', false);

/** The symbols that are used in any way but to be called. */
export function addressedIn(definitions: Iterable<Definition>): Set<string> {
  const symbols = new Set<string>();
  const note = (node: Value) => {
    if (node.op === 'symbol') symbols.add(node.symbol);
  };
  for (const definition of definitions) {
    if (definition.kind === 'data') for (const { symbol } of definition.relocations) symbols.add(symbol);
    else
      visitSteps(definition.blocks, (step) => {
        for (const value of step.op === 'call' && step.callee.op === 'symbol' ? step.operands : valuesOf(step))
          visitValue(value, note);
      });
  }
  return symbols;
}

/** A function that tells the host of the types, if there are any to tell of. */
export function announcer(symbols: Symbols, definitions: readonly Definition[], id: string): Definition | undefined {
  const addressed = addressedIn(definitions);
  const entries = symbols.needed.filter(({ symbol, origin }) => origin.kind === 'function' && addressed.has(symbol));
  if (entries[0] === undefined) return undefined;
  const b = new Builder(symbols, entries[0].origin as Routine, RULES, new Jumps());
  for (const entry of entries) {
    const { name, type } = entry.origin as Routine;
    const texts = [name.text, descriptionOf(type)].map((text) => lowHalf(textOf(b, text)));
    callRuntime(b, '__system_check_function', [...texts, lowHalf(b.addressOf(entry))]);
  }
  b.end({ op: 'return', value: undefined, site: undefined });
  const named = { symbol: `.function-types@${id}`, name: '', linkage: 'internal', site: undefined } as const;
  return {
    kind: 'function',
    ...named,
    ...finished(b),
    signature: { parameters: [], result: undefined },
    inline: 'never',
  };
}
