/** Checks a recipe's shape. What comes out has absolute paths and sorted keys, so that equal recipes print alike. */
import { paths } from '../call/search/files.js';
import { describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { PLACEHOLDERS, placeholdersIn } from './placeholders.js';
import type { Probe, Recipe, RecipeSource } from './recipe.js';
import { isVersion, parseBounds } from './version.js';

export type Checked = Omit<Recipe, 'system' | 'needs'> & { readonly system?: readonly Probe[] };

interface Scope {
  /** The file, or a phrase for an object. */
  readonly origin: string;
  readonly folder: string;
  /** The names of the recipes that this one needs. */
  readonly needs: readonly string[];
}

type Check = (value: unknown, key: string, scope: Scope) => unknown;

const FORMAT = 1;
const LIMITS = ['downloadBytes', 'unpackedBytes', 'entries', 'stallSeconds', 'redirects', 'retries'];
const HOOKS = ['Probe', 'Fetch', 'Verify', 'Extract', 'Patch', 'Build', 'Test', 'Gather'].flatMap((stage) => [
  `before${stage}`,
  `after${stage}`,
]);

const placeOf = (key: string, { origin }: Scope): string => (key === '' ? origin : `${origin}: ${key}`);

function refuse(key: string, scope: Scope, problem: string): never {
  throw typeError('WRONG_TYPE', `${placeOf(key, scope)}: ${problem}`);
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

const isString = (value: unknown): value is string => typeof value === 'string' && !value.includes('\0');

function expect(what: string, passes: (value: unknown) => boolean): Check {
  return (value, key, scope) =>
    passes(value) ? value : refuse(key, scope, `expected ${what}, got ${describe(value)}`);
}

const matching = (what: string, pattern: RegExp): Check =>
  expect(what, (value) => isString(value) && pattern.test(value));

const anyString = expect('a string', isString);
const text = matching('a string that is not empty', /./s);
const count = expect('a whole number', (value) => Number.isSafeInteger(value) && (value as number) >= 0);
const anObject = expect('an object', isObject);
const packageName = matching('the name of one pkg-config package', /^[^\s,<=>-][^\s,<=>]*$/);
const address = matching('an https: URL', /^(?:https?|file):\/\//i);
const path: Check = (value, key, scope) => paths.resolve(scope.folder, text(value, key, scope) as string);
const digest: Check = (value, key, scope) =>
  (matching('64 hexadecimal digits', /^\s*[\da-f]{64}\s*$/i)(value, key, scope) as string).trim().toLowerCase();

const bounds: Check = (value, key, scope) => parseBounds(placeOf(key, scope), value) && value;

const pattern: Check = (value, key, scope) => {
  text(value, key, scope);
  try {
    return new RegExp(value as string) && value;
  } catch (error) {
    return refuse(key, scope, (error as Error).message);
  }
};

const template: Check = (value, key, scope) => {
  const known = [...PLACEHOLDERS, ...scope.needs.map((name) => `${name}.prefix`)];
  const unknown = placeholdersIn(anyString(value, key, scope) as string).find((name) => !known.includes(name));
  if (unknown !== undefined) refuse(key, scope, `unknown placeholder %{${unknown}}.${didYouMean(unknown, known)}`);
  return value;
};

function listOf(item: Check, what: string, least = 0): Check {
  const list = expect(what, (value) => Array.isArray(value) && value.length >= least);
  return (value, key, scope) =>
    Array.from(list(value, key, scope) as unknown[], (each, index) => item(each, `${key}[${index}]`, scope));
}

function tableOf(checkFor: (name: string, key: string, scope: Scope) => Check): Check {
  return (value, key, scope) => {
    const given = Object.entries(anObject(value, key, scope) as object).filter(([, each]) => each !== undefined);
    const checked = given
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, each]) => [name, checkFor(name, key, scope)(each, key === '' ? name : `${key}.${name}`, scope)]);
    return Object.fromEntries(checked);
  };
}

/** `rule` says what is wrong with the keys taken together. */
function shape<T>(keys: Record<string, Check>, rule?: (checked: T) => string | undefined): Check {
  const table = tableOf((name, key, scope) =>
    Object.hasOwn(keys, name)
      ? (keys[name] as Check)
      : refuse(key, scope, `unknown key '${name}'.${didYouMean(name, Object.keys(keys))}`),
  );
  return (value, key, scope) => {
    const checked = table(value, key, scope) as T;
    const problem = rule?.(checked);
    return problem === undefined ? checked : refuse(key, scope, problem);
  };
}

const either =
  (isFirst: (value: unknown) => boolean, first: Check, second: Check): Check =>
  (value, key, scope) =>
    (isFirst(value) ? first : second)(value, key, scope);

const words = listOf(template, 'an array of strings');
const command = listOf(template, 'a command as an array of arguments, such as ["make", "install"]', 1);
const commands = listOf(command, 'an array of commands');

const probe = shape<Probe>(
  {
    pkgConfig: packageName,
    library: either((value) => isString(value) && /[/\\]/.test(value), path, text),
    symbols: listOf(text, 'an array of strings'),
    paths: listOf(path, 'an array of paths'),
    compile: text,
    cflags: words,
    libs: words,
    command,
    match: pattern,
    version: bounds,
  },
  ({ pkgConfig, library, compile, command, symbols, match, libs }) => {
    if (!(pkgConfig || library || compile || command)) return "give 'pkgConfig', 'library', 'compile' or 'command'";
    if (symbols && !(library || pkgConfig || libs)) return "'symbols' needs 'library', 'pkgConfig' or 'libs'";
    if (match && !(command || compile)) return "'match' needs 'command' or 'compile'";
    return undefined;
  },
);

const source = shape<RecipeSource>(
  {
    url: address,
    path,
    listing: either((value) => isString(value) && value.includes('://'), address, path),
    pattern,
    sha256: either(
      isObject,
      tableOf(() => digest),
      digest,
    ),
    version: bounds,
    strip: expect('a boolean', (value) => typeof value === 'boolean'),
    limits: shape(Object.fromEntries(LIMITS.map((name) => [name, count]))),
    patches: listOf(path, 'an array of paths'),
    folder: matching('a folder inside the source', /^(?![/\\]|\w:|(?:.*[/\\])?\.\.(?:[/\\]|$))./),
    build: either(
      Array.isArray,
      listOf(command, 'at least one command', 1),
      matching("'autoconf', 'cmake', 'make' or an array of commands", /^(?:autoconf|cmake|make)$/),
    ),
    options: words,
    env: tableOf(() => template),
    test: either(
      Array.isArray,
      commands,
      expect('a boolean or an array of commands', (value) => typeof value === 'boolean'),
    ),
    pkgConfig: packageName,
  },
  ({ url, path, listing, pattern, sha256, build, options, test, version }) => {
    if ([url, path, listing].filter(Boolean).length !== 1) return "give just one of 'url', 'path' and 'listing'";
    if (!listing !== !pattern) return "'listing' and 'pattern' go together";
    if (!sha256 && /^https?:/i.test(url ?? listing ?? ''))
      return "the key 'sha256' is missing, and a download needs it";
    if (version && !listing && !isVersion(version)) return "without 'listing', 'version' is one version, not bounds";
    if (!build) return "the key 'build' is missing";
    if (typeof build !== 'string' && options) return "'options' is for 'autoconf', 'cmake' and 'make'";
    if (typeof build !== 'string' && test === true) return "where 'build' is commands, 'test' must be commands too";
    return undefined;
  },
);

const hook = either(
  (value) => typeof value === 'function',
  (value) => value,
  commands,
);
const dropped: Check = () => undefined;

const recipe = shape<Checked>(
  {
    format: dropped,
    needs: dropped,
    description: (value, key, scope) => void anyString(value, key, scope),
    name: matching('a name of up to 64 letters, digits and . _ + -', /^\w[\w.+-]{0,63}$/),
    system: either(Array.isArray, listOf(probe, 'at least one probe', 1), (...given) => [probe(...given)]),
    source,
    alternatives: tableOf(() => shape({ pkgConfig: packageName, cflags: words, libs: words })),
    hooks: shape(Object.fromEntries(HOOKS.map((name) => [name, hook]))),
  },
  ({ name, system, source }) => {
    if (!name) return "the key 'name' is missing";
    return system || source ? undefined : "give 'system', 'source' or both";
  },
);

/** Checks what must be known first, and gives what the recipe needs. */
export function needsOf(value: unknown, scope: Scope): unknown[] {
  const { format = FORMAT, needs = [] } = anObject(value, '', scope) as Record<string, unknown>;
  if (Number.isInteger(format) && (format as number) > FORMAT) {
    throw failure(
      'UNSUPPORTED',
      `${scope.origin}: format: this Ferrule reads format ${FORMAT}, not ${format}. Update it`,
    );
  }
  expect(`the number ${FORMAT}`, (given) => given === FORMAT)(format, 'format', scope);
  const need = expect('a recipe or its path', (each) => isObject(each) || isString(each) || each instanceof URL);
  return listOf(need, 'an array of recipes or their paths')(needs, 'needs', scope) as unknown[];
}

export function checkRecipe(value: unknown, scope: Scope): Checked {
  return recipe(value, '', scope) as Checked;
}
