/** Finds what a script defines, and what it leaves to the host, as the system's compiler will see it. */
import { LazyTypes } from '../../bindings/lazy-types.js';
import { Modeller, signatureText, Unbindable } from '../../c/model.js';
import type { Unit } from '../../c/parse/index.js';
import type { Preprocessed } from '../../c/preprocess/index.js';
import type { Routine } from '../../c/symbols.js';
import { siteOf } from '../../c/token.js';
import { toFunctionType } from '../../call/bind.js';
import { load } from '../../call/library.js';
import { failure } from '../../support/errors.js';
import type { FunctionType } from '../../types/model.js';
import { HOST } from '../../types/target.js';
import { RENAMED } from './glue.js';

export interface Read {
  readonly unit: Unit;
  readonly preprocessed: Preprocessed;
}

export interface Surveyed {
  readonly routine: Routine;
  /** The index of the unit that defines it or, for a native, of the first that uses it. */
  readonly unit: number;
  type(): FunctionType;
}

export interface Survey {
  readonly functions: ReadonlyMap<string, Surveyed>;
  readonly natives: readonly Surveyed[];
}

export function survey(units: readonly Read[]): Survey {
  const functions = new Map<string, Surveyed>();
  const wanted = new Map<string, Surveyed>();
  for (const [index, { unit, preprocessed }] of units.entries()) {
    const typeOf = typesIn(unit);
    const mentions = new Map<string, number>();
    for (const { text } of preprocessed.tokens) mentions.set(text, (mentions.get(text) ?? 0) + 1);
    for (const routine of unit.linked.values()) {
      if (routine.kind !== 'function' || routine.linkage !== 'external') continue;
      const name = routine.name.text;
      const found = { routine, unit: index, type: () => typeOf(routine) };
      const isUsed = (mentions.get(name) ?? 0) > routine.starts.length;
      if (routine.alias !== undefined || (routine.definition && !routine.inlineOnly)) functions.set(name, found);
      else if (isUsed && !wanted.has(name) && siteOf(routine.name).source.origin === 'user') wanted.set(name, found);
    }
  }
  const natives = [...wanted].filter(([name]) => !functions.has(name) && !isInLibrary(name)).map(([, found]) => found);
  const variadic = natives.find(({ routine }) => routine.type.variadic)?.routine.name.text;
  if (variadic !== undefined) {
    throw failure('UNSUPPORTED', `The native '${variadic}' is variadic, and the native engine cannot pass that on`);
  }
  return { functions, natives: natives.filter(({ routine }) => !routine.definition && !routine.weak) };
}

/** A script may declare the C library's functions itself. */
function isInLibrary(name: string): boolean {
  return (
    name.startsWith('__builtin_') ||
    Object.values<string>(RENAMED).includes(name) ||
    ['c', 'm'].some((library) => load(library).symbol(name) !== null)
  );
}

function typesIn({ declared }: Unit): (routine: Routine) => FunctionType {
  const modeller = new Modeller(HOST, { declared });
  const types = new LazyTypes((name) => {
    const definition = modeller.definitions.get(name);
    return definition && (definition.text ?? null);
  });
  return ({ name, type }) => {
    try {
      return toFunctionType(types.parse(signatureText(modeller.signature(type))));
    } catch (error) {
      throw error instanceof Unbindable
        ? failure('UNSUPPORTED', `${name.text} cannot be called: ${error.message}`)
        : error;
    }
  };
}
