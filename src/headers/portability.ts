/**
 * The other targets on which a header would give the same bindings. Their system headers are not here to be read, so
 * the answer errs towards no: the bindings must take no type from such a header, the library's own headers must ask
 * about no macro that could differ, and every layout must be the same.
 */

import type { LazyTypes } from '../bindings/lazy-types.js';
import type { Definition } from '../c/model.js';
import type { Unit } from '../c/parse/index.js';
import { type Preprocessed, predefinedMacros } from '../c/preprocess/index.js';
import { siteOf } from '../c/token.js';
import { TARGETS, type Target } from '../types/target.js';
import type { Value } from './declarations.js';
import { sameLayout } from './layouts.js';
import { isPlatformHeader } from './own-files.js';

interface Evidence {
  readonly preprocessed: Preprocessed;
  readonly own: ReadonlySet<string>;
  /** The names that the user defined or undefined. */
  readonly stated: ReadonlySet<string>;
  /** The files that the bound declarations are in. */
  readonly used: ReadonlySet<string>;
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly types: LazyTypes;
  readonly unit: Unit;
  readonly constants: readonly Value[];
}

/** A type whose own text has none of these is laid out alike everywhere, if the types that it names are. */
const VARIES = /\b(?:u?long|longdouble|wchar_t)\b|v\[|[\w)}]:\d+\b(?!:)|\^|\{\}|<>/;
const SAME_EVERYWHERE = /^(?:NULL|offsetof|bool|true|false|U?INT(?:8|16|32|64)_(?:C|MAX|MIN)|u?int\d+_t|size_t)$/;

/** The names that the library's headers use, in conditions, in macros and in declarations. */
function namesUsed({ preprocessed, own }: Evidence): Set<string> {
  const names = new Set<string>();
  for (const source of preprocessed.sources) {
    if (own.has(source.path)) for (const name of preprocessed.consultedBy(source)) names.add(name);
  }
  for (const { name, body } of preprocessed.macros.values()) {
    if (own.has(name.source.path)) for (const { kind, text } of body) if (kind === 'identifier') names.add(text);
  }
  for (const { kind, text, source } of preprocessed.tokens)
    if (kind === 'identifier' && own.has(source.path)) names.add(text);
  return names;
}

/** Whether a header of the platform gives the name a value, or a size that may have been taken. */
function isBorrowed(name: string, measures: boolean, { preprocessed, unit, own }: Evidence): boolean {
  const found = unit.lookup(name);
  const sized = measures ? (found?.kind === 'typedef' ? found : unit.lookupTag(name))?.start : undefined;
  const home = preprocessed.macros.get(name)?.name ?? (found?.kind === 'enumerator' ? found.name : sized);
  return home !== undefined && !own.has(siteOf(home).source.path);
}

const isWide = ({ value }: Value): boolean => typeof value === 'bigint' && BigInt.asIntN(32, value) !== value;

export function targetsOf(target: Target, evidence: Evidence): string[] {
  const { preprocessed, own, stated, used, definitions, types, constants } = evidence;
  if (preprocessed.inputs.some(isPlatformHeader)) return [target.name];
  for (const path of used) if (!own.has(path)) return [target.name];
  for (const { source, text } of definitions.values()) {
    if (text !== undefined && !own.has(siteOf(source.start).source.path)) return [target.name];
  }
  const predefined = predefinedMacros(target);
  const names = namesUsed(evidence);
  const measures = names.has('sizeof');
  for (const name of names) {
    if (
      isBorrowed(name, measures, evidence) &&
      !predefined.has(name) &&
      !stated.has(name) &&
      !SAME_EVERYWHERE.test(name)
    )
      return [target.name];
  }
  // Predefined names are reserved ones, but for a few such as `linux` and `WIN32`.
  const asked = [...names].filter((name) => /^(?:_|linux$|unix$|WIN)/.test(name) && !stated.has(name));
  const measured = measures || constants.some(isWide);
  const doubtful = [...definitions].flatMap(([name, { text = '' }]) =>
    VARIES.test(text) ? [types.parse(`@${name}`)] : [],
  );
  const others = [...TARGETS.values()].filter((other) => {
    if (
      other === target ||
      (measured && (other.longSize !== target.longSize || other.longDoubleSize !== target.longDoubleSize))
    )
      return false;
    if (!doubtful.every((type) => sameLayout(type, target, other))) return false;
    const theirs = predefinedMacros(other);
    const differs = (name: string): boolean => predefined.get(name) !== theirs.get(name);
    return !asked.some(differs);
  });
  return [target, ...others].map(({ name }) => name);
}
