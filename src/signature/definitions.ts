/** Work on the definitions of a whole registry: linking, copying and printing them. */
import { abridge } from '../support/describe.js';
import { failure } from '../support/errors.js';
import { makeType, withAlignment } from '../types/construct.js';
import { MAX_NESTING } from '../types/limits.js';
import type { CType } from '../types/model.js';
import { definitionOf, isRealigned, nameType } from '../types/named.js';

/** A name that awaits its definition. */
export function declareName(name: string): CType {
  return nameType(name, makeType({ kind: 'opaque', tag: name }));
}

/** The longest chain of aliases that leads to a declared name. Its definition, in a later text, may lengthen it. */
const chainLengths = new WeakMap<CType, number>();

/** Follows a name through the names it stands for, as they will be once `links` are made. */
export function faultInAliases(start: CType, links: ReadonlyMap<CType, CType>): Error | undefined {
  const chain: CType[] = [];
  const room = MAX_NESTING - (chainLengths.get(start) ?? 0);
  for (let type = start; type.name !== undefined; type = links.get(type) ?? definitionOf(type)) {
    if (chain.includes(type)) return failure('INVALID_TYPE', `${abridge(String(type))} is defined as itself`);
    if (chain.push(type) > room) {
      return failure('LIMIT', `The chain of aliases is longer than the limit of ${MAX_NESTING} names`);
    }
  }
  return undefined;
}

/** Call it for each name that has been linked. */
export function noteAliases(start: CType): void {
  if (start.kind !== 'opaque') return;
  let length = chainLengths.get(start) ?? 0;
  for (let type = definitionOf(start); type.name !== undefined; type = definitionOf(type)) {
    chainLengths.set(type, Math.max(++length, chainLengths.get(type) ?? 0));
  }
}

/** The fields of an unnamed type, with `change` applied to each type among them. */
function mapParts(type: CType, change: (part: CType) => CType): object {
  const changeAll = (parts: readonly { type: CType }[]) => parts.map((part) => ({ ...part, type: change(part.type) }));
  if ('declared' in type) return { ...type, declared: changeAll(type.declared) };
  if ('parameters' in type) return { ...type, parameters: changeAll(type.parameters), result: change(type.result) };
  if ('to' in type) return { ...type, to: change(type.to) };
  if ('base' in type) return { ...type, base: change(type.base) };
  return 'element' in type ? { ...type, element: change(type.element) } : type;
}

/** `type` with other names in it. `copies` starts with the replacement for each name, and gains the other parts. */
export function copyType(type: CType, copies: Map<CType, CType>): CType {
  let copy = copies.get(type);
  if (copy === undefined && isRealigned(type)) {
    copy = withAlignment(copyType(definitionOf(type), copies), type.align);
  } else if (copy === undefined) {
    const fields = type.name === undefined ? mapParts(type, (part) => copyType(part, copies)) : type;
    copy = fields === type ? type : (makeType(fields as CType) as CType);
  }
  copies.set(type, copy);
  return copy;
}

/** What a name's line says after the `=`, which is nothing for a declaration. */
function definitionText(named: CType): string | undefined {
  let type = named;
  while (type.name === named.name && !isRealigned(type)) type = definitionOf(type);
  const text = String(type);
  return text === `@${named.name}` ? undefined : text;
}

/** A line for each name. A built type can hold opaque types and names from elsewhere, and those get lines too. */
export function printDefinitions(names: Iterable<CType>): string {
  const texts = new Map<string, string | undefined>();
  const reached = new Set(names);
  const reach = (type: CType): CType => {
    reached.add(type);
    return type;
  };
  for (const type of reached) {
    if (isRealigned(type)) {
      reach(definitionOf(type));
      continue;
    }
    if (type.name === undefined) {
      if (type.kind === 'opaque' && !texts.has(type.tag)) texts.set(type.tag, undefined);
      if (type.kind !== 'pointer' || type.readsAs !== 'va_list') mapParts(type, reach);
      continue;
    }
    const earlier = texts.get(type.name);
    const text = definitionText(type) ?? earlier;
    if (earlier !== undefined && text !== earlier) {
      throw failure('REDEFINED', `The registry has no text, because it holds two types called @${abridge(type.name)}`);
    }
    texts.set(type.name, text);
    reach(definitionOf(type));
  }
  return Array.from(texts, ([name, text]) => (text === undefined ? `@${name};` : `@${name} = ${text};`)).join('\n');
}
