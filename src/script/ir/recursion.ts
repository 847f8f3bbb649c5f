/** Whether calls can nest without bound, so that a program needs more of the engine's stack than a thread starts with. */
import type { Linked, Signature } from './model.js';
import { visitStep, visitSteps } from './walk.js';

/** What stands between a call through a pointer and each function that it may reach. No symbol has a space. */
function pointersOf({ parameters, result }: Signature): string {
  return `${parameters} ${result}`;
}

function callGraph({ definitions }: Linked): Map<string, Set<string>> {
  const graph = new Map<string, Set<string>>();
  const join = (from: string, to: string) => graph.set(from, (graph.get(from) ?? new Set<string>()).add(to));
  const expose = (symbol: string) => {
    const definition = definitions.get(symbol);
    if (definition?.kind === 'function') join(pointersOf(definition.signature), symbol);
  };
  for (const definition of definitions.values()) {
    if (definition.kind === 'data') {
      for (const { symbol } of definition.relocations) expose(symbol);
      continue;
    }
    visitSteps(definition.blocks, (step) => {
      const direct = step.op === 'call' && step.callee.op === 'symbol' ? step.callee : undefined;
      if (step.op === 'call') join(definition.symbol, direct?.symbol ?? pointersOf(step.signature));
      // One node may be both the callee and an argument.
      let isCallee = true;
      visitStep(step, (node) => {
        if (node === direct && isCallee) isCallee = false;
        else if (node.op === 'symbol') expose(node.symbol);
      });
    });
  }
  return graph;
}

/** Removes each node that nothing leads to, until none is left but the cycles and what they lead to. */
function peel(edges: readonly (readonly [string, string])[]): (readonly [string, string])[] {
  const arrivals = new Map<string, number>();
  const targets = new Map<string, string[]>();
  for (const [from, to] of edges) {
    arrivals.set(to, (arrivals.get(to) ?? 0) + 1);
    if (!targets.get(from)?.push(to)) targets.set(from, [to]);
  }
  const gone = new Set([...targets.keys()].filter((node) => !arrivals.has(node)));
  for (const node of gone) {
    for (const to of targets.get(node) ?? []) {
      arrivals.set(to, (arrivals.get(to) as number) - 1);
      if (arrivals.get(to) === 0) gone.add(to);
    }
  }
  return edges.filter(([from]) => !gone.has(from));
}

/** It may say yes wrongly, but never no. The C library's own recursion is shallow, and does not count. */
export function mayRecurse(linked: Linked): boolean {
  const edges = [...callGraph(linked)].flatMap(([from, targets]) => [...targets].map((to) => [from, to] as const));
  return peel(peel(edges).map(([from, to]) => [to, from])).some(([symbol]) => {
    const definition = linked.definitions.get(symbol);
    return definition?.kind === 'function' && !definition.isFromLibrary;
  });
}
