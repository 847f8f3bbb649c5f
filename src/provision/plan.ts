/** Reads a recipe and those that it needs, and gives each a key that changes when it or one of its inputs does. */
import { decodeSource, readBytes } from '../c/source.js';
import { fs, paths, realPath } from '../call/search/files.js';
import { cacheFolder } from '../support/cache.js';
import { describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { type Checked, checkRecipe, isObject, needsOf } from './check.js';
import { parseJson } from './json.js';

export interface Plan {
  readonly recipe: Checked;
  /** Where its relative paths start. */
  readonly folder: string;
  readonly needs: readonly Plan[];
  readonly key: string;
}

const DEEPEST_NEED = 64;
const LARGEST_RECIPE = 1 << 20;

/** 64 bits that tell one text from another. It guards nothing, and `node:crypto` takes milliseconds to load. */
export function fingerprint(text: string): string {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    high = Math.imul(high ^ unit, 0x01000193);
    low = Math.imul(low ^ unit, 0x5bd1e995);
    low ^= low >>> 15;
  }
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}

/** Changes when the file does. */
export function stampOf(path: string): string {
  try {
    const { size, mtimeMs } = fs.statSync(path);
    return `${size} ${mtimeMs}`;
  } catch {
    return 'absent';
  }
}

/** Whether something in a local source folder is part of the source. */
function isSource(path: string, cache: string): boolean {
  return path !== cache && !['.git', 'node_modules'].includes(paths.basename(path));
}

function stampsUnder(path: string, cache = cacheFolder()): string {
  if (!fs.existsSync(path) || !fs.statSync(path).isDirectory()) return stampOf(path);
  const stamps = fs.readdirSync(path, { withFileTypes: true }).flatMap((entry) => {
    const inner = paths.join(path, entry.name);
    if (!isSource(inner, cache)) return [];
    return `${entry.name} ${entry.isDirectory() ? stampsUnder(inner, cache) : stampOf(inner)}`;
  });
  return fingerprint(stamps.sort().join('\0'));
}

/** Stored records are found by this, so it must give the same for the same recipe in every release. */
function keyOf(recipe: Checked, folder: string, origin: string): string {
  const text = JSON.stringify(recipe, (_, value) => (typeof value === 'function' ? `${value}` : value));
  const { patches = [], path, sha256 } = recipe.source ?? {};
  const inputs = patches.map((patch, index) => {
    const bytes = readBytes(patch);
    if (!bytes) throw failure('FILE_NOT_FOUND', `${origin}: source.patches[${index}]: there is no file ${patch}`);
    return Buffer.from(bytes).toString('latin1');
  });
  if (path !== undefined && sha256 === undefined) inputs.push(stampsUnder(path));
  if (text.includes('%{recipe}')) inputs.push(folder);
  return fingerprint([text, ...inputs].join('\0'));
}

function readRecipe(path: string, neededAt: string | undefined): unknown {
  const bytes = readBytes(path);
  if (!bytes) throw failure('FILE_NOT_FOUND', `${neededAt ? `${neededAt}: there` : 'There'} is no file ${path}`);
  if (bytes.length > LARGEST_RECIPE) throw failure('LIMIT', `${path} is larger than a recipe's limit of 1 MiB`);
  let text: string;
  try {
    text = decodeSource(bytes, path);
  } catch {
    throw failure('SYNTAX', `${path} is a binary file, not a JSON recipe`);
  }
  return parseJson(text, path);
}

export function planOf(caller: string, root: unknown): Plan {
  const plans = new Map<unknown, Plan>();
  /** The recipes being read, outermost first, with their names. */
  const trail = new Map<unknown, unknown>();

  function visit(given: unknown, base: string, neededAt?: string): Plan {
    const isFileUrl = given instanceof URL && given.protocol === 'file:';
    const named = isFileUrl ? process.getBuiltinModule('node:url').fileURLToPath(given) : given;
    if (typeof named !== 'string' && !isObject(named)) {
      throw typeError('WRONG_TYPE', `${neededAt ?? caller}: expected a recipe or its path, got ${describe(given)}`);
    }
    const file = typeof named === 'string' ? paths.resolve(base, named) : undefined;
    const identity = file === undefined ? named : realPath(file);
    const known = plans.get(identity);
    if (known) return known;
    if (trail.has(identity)) {
      const circle = [...[...trail.values()].slice([...trail.keys()].indexOf(identity)), trail.get(identity)];
      throw typeError('WRONG_TYPE', `${neededAt}: the recipes need each other: ${circle.join(' -> ')}`);
    }
    if (trail.size === DEEPEST_NEED) throw failure('LIMIT', `Recipes need others more than ${DEEPEST_NEED} deep`);
    const value = file === undefined ? named : readRecipe(file, neededAt);
    const origin = file ?? neededAt ?? caller;
    const folder = file === undefined ? base : paths.dirname(file);
    const wanted = needsOf(value, { origin, folder, needs: [] });
    trail.set(identity, (value as Checked).name);
    const needs = wanted.map((need, index) => visit(need, folder, `${origin}: needs[${index}]`));
    trail.delete(identity);
    const recipe = checkRecipe(value, { origin, folder, needs: needs.map((need) => need.recipe.name) });
    const plan = { recipe, folder, needs, key: keyOf(recipe, folder, origin) };
    plans.set(identity, plan);
    return plan;
  }

  return visit(root, process.cwd());
}
