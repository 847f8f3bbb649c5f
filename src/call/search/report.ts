// The error for a search that came to nothing.
import { type FerruleError, failure } from '../../support/errors.js';
import { nearest } from '../../support/suggest.js';
import { paths, realPath } from './files.js';
import type { Naming } from './platform.js';
import type { Rejection, Search } from './search.js';

const MOST_SUGGESTIONS = 3;

function section(title: string, lines: readonly string[]): string {
  return lines.length === 0 ? '' : `\n${title}:${lines.map((line) => `\n  ${line}`).join('')}`;
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `'${name}'`).join(' or ');
}

function sentence({ path, via, predicate }: Rejection): string {
  return `${path}${via === undefined ? '' : ` (named by ${via})`} ${predicate}`;
}

/** A file is met more than once: in the cache and in its folder, and where /lib is a link to /usr/lib. */
function withoutRepeats(rejections: readonly Rejection[]): Rejection[] {
  const first = new Map<string, Rejection>();
  for (const rejection of rejections) {
    const key = [realPath(paths.dirname(rejection.path)), paths.basename(rejection.path), rejection.predicate].join();
    if (!first.has(key)) first.set(key, rejection);
  }
  return [...first.values()];
}

/** Libraries whose name is `name` and a release (SDL2-2.0 for SDL2), then those that it may be a misspelling of. */
function similarNames(naming: Naming, name: string, files: readonly string[]): string[] {
  const wanted = naming.shortName(naming.fileNames(name)[0] as string) ?? name;
  const known = [...new Set(files.flatMap((file) => naming.shortName(file) ?? []))].sort();
  const releases = known.filter((other) => other.startsWith(wanted) && /^-?\d[\d.]*$/.test(other.slice(wanted.length)));
  return [...releases, ...nearest(wanted, known, MOST_SUGGESTIONS)];
}

export function searchFailure(search: Search, names: readonly string[]): FerruleError {
  const { naming } = search.platform;
  const rejections = withoutRepeats(search.rejections);
  const unusable =
    rejections.find(({ cause }) => cause === 'refused') ?? rejections.find(({ cause }) => cause === 'unusable');
  if (unusable !== undefined) {
    const others = section('Also skipped', rejections.filter((other) => other !== unusable).map(sentence));
    return failure('LIBRARY_LOAD_FAILED', `Cannot load library ${quoted(names)}: ${sentence(unusable)}${others}`);
  }

  const headline = `Cannot find library ${quoted(names)}`;
  const searched = names.filter((name) => !naming.isPath(name));
  if (searched.length === 0) {
    return failure('LIBRARY_NOT_FOUND', `${headline}: ${rejections.map(sentence).join('; ')}`);
  }

  const places = [...search.places()];
  const files = places.flatMap((place) => place.names());
  const similar = rejections.length > 0 ? [] : searched.flatMap((name) => similarNames(naming, name, files));
  const suggestions = [...new Set(similar)].slice(0, MOST_SUGGESTIONS);
  const archives = searched.map(naming.archiveName).filter((archive) => files.includes(archive));
  const tried = new Set(searched.flatMap(naming.fileNames));
  const labels = places.map(({ label }) => label);
  const message = [
    `${headline}.${suggestions.length > 0 ? ` Did you mean ${quoted(suggestions)}?` : ''}`,
    `\nTried, with any version: ${[...tried].join(', ')}`,
    section('Looked in', labels),
    section('Skipped', [...rejections.map(sentence), ...archives.map((name) => `${name} is a static archive`)]),
    "\nInstall it, give its path, or add its folder to 'paths'. The working directory is not searched.",
  ];
  return failure('LIBRARY_NOT_FOUND', message.join(''));
}
