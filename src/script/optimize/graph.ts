/** Which definitions use which. */
import type { Definition, Linked } from '../ir/model.js';
import { symbolsUsedBy } from '../ir/walk.js';

/** A finished function never changes, and the library's are met in every program. */
const known = new WeakMap<Definition, Set<string>>();

function usesOf(definition: Definition): string[] {
  if (definition.kind === 'data') return definition.relocations.map(({ symbol }) => symbol);
  const uses = known.get(definition) ?? symbolsUsedBy(definition);
  known.set(definition, uses);
  return [...uses];
}

/** The definitions that the exports lead to. Each comes after those that it uses, cycles apart. */
export function usedDefinitions({ definitions, exports }: Linked): Definition[] {
  const order: Definition[] = [];
  const seen = new Set<string>();
  const path: { definition: Definition | undefined; uses: string[] }[] = [
    { definition: undefined, uses: [...exports] },
  ];
  for (let top = path.at(-1); top !== undefined; top = path.at(-1)) {
    const symbol = top.uses.pop();
    if (symbol === undefined) {
      if (top.definition !== undefined) order.push(top.definition);
      path.pop();
      continue;
    }
    const definition = definitions.get(symbol);
    if (definition === undefined || seen.has(symbol)) continue;
    seen.add(symbol);
    path.push({ definition, uses: usesOf(definition) });
  }
  return order;
}
