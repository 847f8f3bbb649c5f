/** `ferrule/provision`: finds a library or tool on the system, or builds it from a recipe. */
import type { FileUrl } from '../support/file-url.js';
import { forcedType, lookUp } from './lookup.js';
import { planOf } from './plan.js';
import type { ProvisionOptions, Recipe } from './recipe.js';
import { type Provisioned, resultOf } from './result.js';

export type { HookContext, Probe, Progress, ProvisionOptions, Recipe, RecipeSource } from './recipe.js';
export type { Configuration, Provisioned } from './result.js';

/**
 * Finds the package on the system, or else builds it into a private folder. A later call reads the record.
 *
 * @param recipe A recipe, or the path of its JSON file.
 * @example
 * const zlib = await provision({ name: 'zlib', system: { pkgConfig: 'zlib', version: '>=1.2' } });
 * load(zlib.dynamicLibs);
 */
export async function provision(recipe: Recipe | string | FileUrl, options?: ProvisionOptions): Promise<Provisioned> {
  const kinds = { offline: 'boolean', force: 'boolean', verbose: 'boolean', onProgress: 'function' } as const;
  const forced = forcedType('provision', options, kinds);
  const plan = planOf('provision', recipe);
  const recorded = options?.force ? undefined : lookUp(plan, forced);
  const { record } = recorded ?? (await (await import('./install.js')).install(plan, forced, options ?? {}));
  return resultOf(record.facts);
}

/**
 * What `provision` gave for this recipe earlier, read from its record with no process and no network. It is `null` if
 * there is none, if the recipe or a patch has changed, or if files have gone.
 *
 * @example
 * const zlib = provisioned('zlib.json') ?? (await provision('zlib.json'));
 */
export function provisioned(
  recipe: Recipe | string | FileUrl,
  options?: Pick<ProvisionOptions, 'installType'>,
): Provisioned | null {
  const forced = forcedType('provisioned', options);
  const install = lookUp(planOf('provisioned', recipe), forced);
  return install === undefined ? null : resultOf(install.record.facts);
}
