/** The types of what a program defines and needs, as signature text for `SCRIPT_TARGET`. Saved modules hold it. */
import { Modeller, Unbindable } from '../../c/model.js';
import type { Unit } from '../../c/parse/index.js';
import type { Declared, Routine, Variable } from '../../c/symbols.js';
import { CONST, type Type } from '../../c/types.js';
import type { Manifest } from '../format/manifest.js';
import { holding, listOf, oneOf, recordOf, type Shape, TEXT } from '../format/shapes.js';
import { SCRIPT_TARGET } from '../machine.js';

const KINDS = ['function', 'variable', 'constant', 'native'] as const;

export interface Described {
  readonly symbol: string;
  readonly kind: (typeof KINDS)[number];
  /** Its type or, if JavaScript can have no such value, why not. */
  readonly text: string;
  readonly isTyped: boolean;
}

/** Two units may mean different types by one name. */
export interface UnitDescription {
  /** `null` for an opaque type. */
  readonly definitions: readonly (readonly [name: string, text: string | null])[];
  readonly symbols: readonly Described[];
}

export type Description = readonly UnitDescription[];

export const DESCRIPTION: Shape = listOf(
  recordOf({
    definitions: listOf(recordOf([TEXT, holding((text) => text === null || typeof text === 'string')])),
    symbols: listOf(recordOf({ symbol: TEXT, kind: oneOf(...KINDS), text: TEXT, isTyped: oneOf(true, false) })),
  }),
);

function isConstant(type: Type): boolean {
  return type.kind === 'array' ? isConstant(type.element) : (type.qualifiers & CONST) !== 0;
}

function isEntity(declared: Declared): declared is Routine | Variable {
  return 'kind' in declared && declared.kind !== 'typedef';
}

function typeText(modeller: Modeller, type: Type): Pick<Described, 'text' | 'isTyped'> {
  try {
    return { text: modeller.text(type), isTyped: true };
  } catch (error) {
    if (error instanceof Unbindable) return { text: error.message, isTyped: false };
    throw error;
  }
}

export function describeUnits(units: readonly Unit[], manifest: Omit<Manifest, 'interface'>): Description {
  const entries = [...manifest.functions, ...manifest.data];
  const defined = new Set(entries.filter(({ origin }) => origin === 'program').map(({ symbol }) => symbol));
  const natives = new Set(manifest.imports.filter(({ module }) => module === 'natives').map(({ symbol }) => symbol));

  function kindOf(entity: Routine | Variable, symbol: string): Described['kind'] | undefined {
    if (entity.linkage !== 'external') return undefined;
    if (natives.has(symbol)) return 'native';
    const isHere = entity.alias !== undefined || (entity.kind === 'function' ? entity.definition : entity.defined);
    if (!isHere || !defined.has(symbol)) return undefined;
    return entity.kind === 'function' ? 'function' : isConstant(entity.type) ? 'constant' : 'variable';
  }

  return units.map(({ declared, linked }) => {
    const modeller = new Modeller(SCRIPT_TARGET, { declared });
    const symbols: Described[] = [];
    for (const named of declared) if (!isEntity(named) && named.start.source.origin === 'user') modeller.reach(named);
    for (const entity of linked.values()) {
      const symbol = entity.label ?? entity.name.text;
      const kind = kindOf(entity, symbol);
      if (kind !== undefined) symbols.push({ symbol, kind, ...typeText(modeller, entity.type) });
    }
    return { definitions: Array.from(modeller.definitions, ([name, { text }]) => [name, text ?? null]), symbols };
  });
}
