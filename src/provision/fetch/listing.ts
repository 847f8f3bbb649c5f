/** Finds the newest release in a page of links, a plain list of names, or a folder. */
import { createReadStream, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { failure, isCodedError, typeError } from '../../support/errors.js';
import type { Limits } from '../archive/limits.js';
import { quoted } from '../archive/paths.js';
import { compareVersions, parseBounds, versionIn } from '../version.js';
import { decoded, objectionTo, placeOf, shown } from './address.js';
import { type Body, get } from './http.js';

interface ListingOptions {
  /** The URL of a page, or a local file or folder. */
  readonly listing: string;
  /** Matches the whole of a file's name. The version is its group `version`, or else its first. */
  readonly pattern: string | RegExp;
  /** Bounds such as `>=1.2 <2`. */
  readonly version?: string;
  /** Digests by file name, which leave every other file out; or the one digest that the newest must have. */
  readonly sha256?: string | Readonly<Record<string, string>>;
  readonly limits?: Limits;
  readonly offline?: boolean;
}

/** Ready for `download`. What is local has a `file:` URL. */
interface Release {
  readonly name: string;
  readonly version: string;
  readonly url: string;
  readonly sha256: string | undefined;
}

interface Link {
  readonly name: string;
  readonly url: URL;
}

const LARGEST_LISTING = 16 << 20;
const LONGEST_NAME = 255;
/** A link may spell these with escapes, and part of its name becomes `%{version}` in paths. */
const NO_FILE_NAME = /[/\\\p{Cc}]/u;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function withoutEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,5})|#x([\da-f]{1,4})|(amp|lt|gt|quot|apos));/gi, (_, decimal, hex, name) =>
    name ? (ENTITIES[name.toLowerCase()] as string) : String.fromCodePoint(Number(decimal ?? `0x${hex}`)),
  );
}

/** In plain text each word may be a name, which suits the output of `ls -l` and `sha256sum` too. */
function referencesIn(text: string): string[] {
  if (!/<a\s/i.test(text)) return text.split(/\s+\*?/);
  const matches = text.replace(/<!--.*?(-->|$)/gs, '').matchAll(/\shref\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi);
  return Array.from(matches, (match) => withoutEntities(match[1] ?? match[2] ?? match[3] ?? ''));
}

async function linksIn({ url: base, chunks }: Omit<Body, 'size'>, matches: (name: string) => boolean): Promise<Link[]> {
  const pieces = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > LARGEST_LISTING)
      throw failure('LIMIT', `The listing ${shown(base)} is larger than ${LARGEST_LISTING} bytes`);
    pieces.push(chunk);
  }
  const bytes = Buffer.concat(pieces);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return referencesIn(new TextDecoder(encoding).decode(bytes)).flatMap((reference) => {
    const name = decoded(reference.split(/[?#]/, 1)[0]?.split('/').findLast(Boolean) ?? '');
    if (!matches(name) || !URL.canParse(reference, base.href)) return [];
    const url = new URL(reference, base);
    // A page from the network may not point at a local file, nor down from https.
    const allowed = (base.protocol === 'file:' && url.protocol === 'file:') || !objectionTo(url, true, base);
    return allowed ? [{ name, url }] : [];
  });
}

async function localLinks(path: string, matches: (name: string) => boolean): Promise<Link[]> {
  try {
    if (!statSync(path).isDirectory())
      return await linksIn({ url: pathToFileURL(path), chunks: createReadStream(path) }, matches);
    return readdirSync(path)
      .filter(matches)
      .map((name) => ({ name, url: pathToFileURL(join(path, name)) }));
  } catch (error) {
    throw isCodedError(error)
      ? error
      : failure('FILE_NOT_FOUND', `Cannot read the listing ${path}: ${(error as Error).message}`);
  }
}

function wholeName(pattern: string | RegExp): RegExp {
  try {
    const { source, flags } = new RegExp(pattern);
    return new RegExp(`^(?:${source})$`, flags.replace(/[gmy]/g, ''));
  } catch (error) {
    throw typeError('WRONG_TYPE', `pattern: ${(error as Error).message}`);
  }
}

export async function newestIn(options: ListingOptions): Promise<Release> {
  const { sha256, limits, offline } = options;
  const [place, pattern] = [placeOf(options.listing), wholeName(options.pattern)];
  const inBounds = options.version === undefined ? () => true : parseBounds('version', options.version);
  const matches = (name: string) => name.length <= LONGEST_NAME && !NO_FILE_NAME.test(name) && pattern.test(name);
  const links = await (typeof place === 'string'
    ? localLinks(resolve(place), matches)
    : get({ url: place, verified: false, limits, offline }, (body) => linksIn(body, matches)));
  const releases = links.map(({ name, url }): Release => {
    const match = pattern.exec(name);
    const version = match?.groups?.version ?? match?.[1] ?? versionIn(name) ?? '0';
    const digest = typeof sha256 !== 'object' ? sha256 : Object.hasOwn(sha256, name) ? sha256[name] : undefined;
    return { name, version, url: url.href, sha256: digest };
  });
  releases.sort((left, right) => compareVersions(right.version, left.version));
  const bounded = releases.filter(({ version }) => inBounds(version));
  const newest = bounded.find((release) => typeof sha256 !== 'object' || release.sha256 !== undefined);
  if (newest) return newest;
  const start = `Nothing in ${typeof place === 'string' ? place : shown(place)} matches ${new RegExp(options.pattern)}`;
  const nearest = bounded[0] ?? releases[0];
  const lack = bounded.length > 0 ? 'a digest in sha256' : `a version ${options.version}`;
  throw failure('FILE_NOT_FOUND', nearest ? `${start} and has ${lack}. The newest is ${quoted(nearest.name)}` : start);
}
