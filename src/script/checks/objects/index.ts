/** The passes that give objects identities and check their use. They work on the linked program, the C library included. */

import type { ScriptFrame } from '../../error.js';
import type { Definition, Linked, Procedure, Site } from '../../ir/model.js';
import { visitSteps } from '../../ir/walk.js';
import type { Layout } from '../../link/placement.js';
import { usedDefinitions } from '../../optimize/graph.js';
import { KEEPS_FOR_ITSELF } from '../leaks.js';
import type { Checks } from '../options.js';
import { withChecks } from './accesses.js';
import { calleeOf, Reaches } from './escapes.js';
import { allocatingIn, isInAllocator, withTraces, wrapAllocator } from './heap.js';
import {
  checksAccesses,
  FIRST_DYNAMIC,
  FIRST_STATIC,
  HELPERS,
  MOST_CALL_SITES,
  type ObjectNotes,
  type Origin,
} from './model.js';
import { withLifetimes } from './stack.js';

const frameAt = ({ within, file, line, column }: Site): ScriptFrame => ({ name: within, file, line, column });

const originOf = (name: string | undefined, site: Site | undefined): Origin => ({
  ...(name && { name }),
  ...(site && { at: frameAt(site) }),
});

function isChecked(definition: Definition): definition is Procedure {
  if (definition.kind !== 'function' || isInAllocator(definition)) return false;
  return !(definition.isFromLibrary && definition.site?.file.includes('/src/checks/'));
}

/** Says of a callee whether it may end an object of its caller's. One that is not known may. */
function endingIn(definitions: ReadonlyMap<string, Definition>): (callee: string | undefined) => boolean {
  const harmless = new Set<string | undefined>();
  const mayEnd = (callee: string | undefined) =>
    !harmless.has(callee) && !/^__(?:system_check|math)_/.test(callee ?? '');
  const enders = new Set<string>([HELPERS.free, HELPERS.remade, HELPERS.renew, HELPERS.leave, HELPERS.release]);
  for (const definition of usedDefinitions({
    definitions: new Map(definitions),
    imports: new Map(),
    exports: new Set(definitions.keys()),
  })) {
    if (definition.kind !== 'function' || enders.has(definition.symbol)) continue;
    let ends = false;
    visitSteps(definition.blocks, (step) => {
      ends ||= step.op === 'call' && mayEnd(calleeOf(step));
    });
    if (!ends) harmless.add(definition.symbol);
  }
  return mayEnd;
}

/** Those of one module, in the order in which they run. */
export class ObjectPasses {
  readonly #checks: Checks;
  readonly #statics: ObjectNotes['statics'][number][];
  readonly #locals: Origin[];
  readonly #calls: ScriptFrame[];

  constructor(checks: Checks, earlier: ObjectNotes | undefined) {
    this.#checks = checks;
    this.#statics = [...(earlier?.statics ?? [])];
    this.#locals = [...(earlier?.locals ?? [])];
    this.#calls = [...(earlier?.calls ?? [])];
  }

  get notes(): ObjectNotes {
    return { statics: this.#statics, locals: this.#locals, calls: this.#calls };
  }

  /** Comes before the optimiser, which must not see through the pointer to an object that may have ended. */
  identify<T extends Linked>(linked: T): T {
    const definitions = new Map(linked.definitions);
    const reaches = new Reaches(linked.definitions);
    const mayAllocate = allocatingIn(linked.definitions);
    const noteLocal = (name: string | undefined, site: Site | undefined) => this.#locals.push(originOf(name, site)) - 1;
    const noteCall = (site: Site) => (this.#calls.length < MOST_CALL_SITES ? this.#calls.push(frameAt(site)) : 0);
    for (const original of usedDefinitions(linked).filter(isChecked)) {
      const procedure = withLifetimes(original, reaches, noteLocal);
      // A trace is short, so it has the library's calls only where the search for leaks needs them.
      const isTraced = !original.isFromLibrary || KEEPS_FOR_ITSELF.test(original.site?.file ?? '');
      definitions.set(original.symbol, isTraced ? withTraces(procedure, mayAllocate, noteCall) : procedure);
    }
    wrapAllocator(definitions);
    return { ...linked, definitions };
  }

  check(optimized: Linked): Linked {
    const checks = this.#checks;
    const policy = {
      definitions: optimized.definitions,
      checksAccesses: checksAccesses(checks),
      isFatal: checks.includes('bounds') && checks.includes('heap') && checks.includes('scope'),
      mayEnd: endingIn(optimized.definitions),
    };
    const definitions = new Map(optimized.definitions);
    for (const [symbol, own] of definitions) if (isChecked(own)) definitions.set(symbol, withChecks(own, policy));
    return { ...optimized, definitions };
  }

  /** The index of the record of each symbol's data. What the table has no room for has none. */
  number({ definitions }: Linked, { pointers }: Layout): Map<string, number> {
    const indices = new Map(this.#statics.map(({ address }, i) => [address, FIRST_STATIC + i]));
    const identities = new Map<string, number>();
    for (const [symbol, address] of pointers) {
      const data = definitions.get(symbol);
      const next = FIRST_STATIC + this.#statics.length;
      if (data?.kind === 'data' && !indices.has(address) && next < FIRST_DYNAMIC) {
        this.#statics.push({ address, size: data.size, ...originOf(data.name, data.site) });
        indices.set(address, next);
      }
      identities.set(symbol, indices.get(address) ?? 0);
    }
    return identities;
  }
}
