/**
 * The other targets on which a header would give the same bindings. Their system headers are not here to be read, so
 * the answer errs towards no: the bindings must take no type from such a header, the library's own headers must ask
 * about no macro that could differ, and every layout must be the same.
 */
import type { Definition } from '../c/model.js';
import { type Preprocessed, predefinedMacros } from '../c/preprocess/index.js';
import { siteOf } from '../c/token.js';
import type { CType } from '../types/model.js';
import { TARGETS, type Target } from '../types/target.js';
import { sameLayout } from './layouts.js';
import { isPlatformHeader } from './own-files.js';

export interface Evidence {
  readonly preprocessed: Preprocessed;
  readonly own: ReadonlySet<string>;
  /** The names that the user defined or undefined. */
  readonly stated: ReadonlySet<string>;
  /** The files that the bound declarations are in. */
  readonly used: ReadonlySet<string>;
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly types: readonly CType[];
  /** Whether the value of a constant may depend on the data model. */
  readonly measured: boolean;
}

const SAME_EVERYWHERE = /^(?:NULL|offsetof|bool|true|false|U?INT(?:8|16|32|64)_(?:C|MAX|MIN))$/;

/** The macros that the target defines, or does not, and that the library asks about; none if a system header has a say. */
function askedOfTarget(
  { preprocessed, own, stated }: Evidence,
  predefined: ReadonlyMap<string, string>,
): Set<string> | undefined {
  const asked = new Set<string>();
  for (const source of preprocessed.sources) {
    if (!own.has(source.path)) continue;
    if (isPlatformHeader(source)) return undefined;
    for (const name of preprocessed.consultedBy(source)) {
      if (stated.has(name) || SAME_EVERYWHERE.test(name)) continue;
      const home = predefined.has(name) ? undefined : preprocessed.macros.get(name)?.name.source;
      if (home === undefined) asked.add(name);
      else if (!own.has(home.path)) return undefined;
    }
  }
  return asked;
}

export function targetsOf(target: Target, evidence: Evidence): string[] {
  const { own, used, definitions, types, measured } = evidence;
  for (const path of used) if (!own.has(path)) return [target.name];
  for (const { source, text } of definitions.values()) {
    if (text !== undefined && !own.has(siteOf(source.start).source.path)) return [target.name];
  }
  const predefined = predefinedMacros(target);
  const asked = askedOfTarget(evidence, predefined);
  if (asked === undefined) return [target.name];
  const others = [...TARGETS.values()].filter((other) => {
    if (
      other === target ||
      (measured && (other.longSize !== target.longSize || other.longDoubleSize !== target.longDoubleSize))
    )
      return false;
    if (!types.every((type) => sameLayout(type, target, other))) return false;
    const theirs = predefinedMacros(other);
    return [...asked].every((name) => predefined.get(name) === theirs.get(name));
  });
  return [target, ...others].map(({ name }) => name);
}
