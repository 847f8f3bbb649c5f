/**
 * Writes the entries of an archive into a new folder, and refuses those that would leave it.
 * Symbolic links are made last, so nothing is ever written through one, even where the system ignores case.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { failure } from '../../support/errors.js';
import { type Limits, limitOf } from './limits.js';
import { faultOfName, faultOfTarget, partsOf, quoted, resolveInside } from './paths.js';

export type Chunks = AsyncIterable<Uint8Array>;

interface Entry {
  readonly name: string;
  readonly mode: number | undefined;
  readonly time: Date | undefined;
}

type Kind = 'file' | 'folder' | 'link';

const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf('/')));
const hasTime = (entry: Entry): entry is Entry & { time: Date } => Number.isFinite(entry.time?.getTime());

export function unsafe(name: string, fault: string): Error {
  return failure('UNSAFE_ARCHIVE', `the entry ${quoted(name)} ${fault}`);
}

export class Tree {
  readonly #root: string;
  readonly #mostBytes: number;
  readonly #mostEntries: number;
  readonly #kinds = new Map<string, Kind>([['', 'folder']]);
  readonly #folders = new Map<string, Entry>();
  readonly #links = new Map<string, Entry & { target: string }>();
  #bytes = 0;
  #entries = 0;

  constructor(root: string, limits: Limits | undefined) {
    this.#root = root;
    this.#mostBytes = limitOf(limits, 'unpackedBytes');
    this.#mostEntries = limitOf(limits, 'entries');
  }

  /** Refuses the archive if it has no room for this much more. */
  expect(bytes: number, entries: number): void {
    if (this.#bytes + bytes > this.#mostBytes)
      throw failure('LIMIT', `it unpacks to more than ${this.#mostBytes} bytes (limits.unpackedBytes)`);
    if (this.#entries + entries > this.#mostEntries)
      throw failure('LIMIT', `it has more than ${this.#mostEntries} entries (limits.entries)`);
  }

  count(bytes: number, entries: number): void {
    this.expect(bytes, entries);
    this.#bytes += bytes;
    this.#entries += entries;
  }

  folder(entry: Entry): void {
    this.#folders.set(this.#claim(entry.name, 'folder'), entry);
  }

  /** The reader sees to it that `content` is no longer than `size`. */
  async file(entry: Entry, size: number, content: Chunks): Promise<void> {
    this.count(size, 0);
    const path = join(this.#root, this.#claim(entry.name, 'file'));
    // No set-user-ID, and nothing that others can write.
    const file = fs.openSync(path, 'wx', ((entry.mode ?? 0o644) & 0o755) | 0o400);
    try {
      for await (const chunk of content) fs.writeFileSync(file, chunk);
      if (hasTime(entry)) fs.futimesSync(file, entry.time, entry.time);
    } finally {
      fs.closeSync(file);
    }
  }

  symbolicLink(entry: Entry, target: string): void {
    const fault = target === '' ? 'is empty' : faultOfTarget(target);
    if (fault) throw unsafe(entry.name, `links to ${quoted(target)}, which ${fault}`);
    this.#links.set(this.#claim(entry.name, 'link'), { ...entry, target });
  }

  hardLink(entry: Entry, target: string): void {
    const from = partsOf(target).join('/');
    const fault =
      faultOfName(target) ??
      (this.#kinds.get(from) === 'file' || this.#links.has(from) ? '' : 'is not an earlier file of the archive');
    if (fault) throw unsafe(entry.name, `is a hard link to ${quoted(target)}, which ${fault}`);
    const link = this.#links.get(from);
    if (link) this.symbolicLink(entry, link.target);
    // GNU tar stores a file that it is given twice as a link to itself.
    else if (from === partsOf(entry.name).join('/')) this.count(0, 1);
    else fs.linkSync(join(this.#root, from), join(this.#root, this.#claim(entry.name, 'file')));
  }

  /** Makes the links and dates the folders. Gives the folder that holds the result. */
  finish(strip: number | boolean): string {
    const top = this.#top(strip);
    const result = join(this.#root, top);
    for (const [path, link] of this.#links) {
      fs.symlinkSync(link.target, join(this.#root, path));
      if (hasTime(link)) fs.lutimesSync(join(this.#root, path), link.time, link.time);
    }
    for (const [path, { name, target }] of this.#links) {
      if (resolveInside(result, path.slice(top.length)) === undefined)
        throw unsafe(name, `links to ${quoted(target)}, which leads out of the folder or in a circle`);
    }
    for (const [path, folder] of this.#folders) {
      fs.chmodSync(join(this.#root, path), ((folder.mode ?? 0o755) & 0o755) | 0o700);
      if (hasTime(folder)) fs.utimesSync(join(this.#root, path), folder.time, folder.time);
    }
    return result;
  }

  #top(strip: number | boolean): string {
    if (typeof strip === 'boolean') return (strip && this.#onlyFolderIn('')) || '';
    let top: string | undefined = '';
    for (let depth = 0; depth < strip; depth++) {
      top = this.#onlyFolderIn(top);
      if (top === undefined)
        throw failure('BAD_ARCHIVE', `strip is ${strip}, but only ${depth} leading folders hold all of it`);
    }
    return top;
  }

  #onlyFolderIn(parent: string): string | undefined {
    // The archivers of macOS put its file attributes beside the top folder.
    const names = fs.readdirSync(join(this.#root, parent)).filter((name) => !/^(\._|__MACOSX$)/.test(name));
    const path = partsOf(`${parent}/${names[0]}`).join('/');
    const alone = names.length === 1 && [...this.#links.keys()].every((link) => link.startsWith(`${path}/`));
    return alone && this.#kinds.get(path) === 'folder' ? path : undefined;
  }

  /** Checks a name, makes the folders above it, and removes an earlier file of that name, as tar does. */
  #claim(name: string, kind: Kind): string {
    const fault = faultOfName(name);
    if (fault) throw unsafe(name, fault);
    const path = partsOf(name).join('/');
    const earlier = this.#kinds.get(path);
    this.count(0, 1);
    if (earlier && (earlier === 'folder') !== (kind === 'folder'))
      throw unsafe(name, `is a ${kind}, where the archive already has a ${earlier}`);
    this.#makeParents(name, path);
    if (earlier === 'file') fs.unlinkSync(join(this.#root, path));
    if (kind === 'folder' && !earlier) fs.mkdirSync(join(this.#root, path), { recursive: true });
    this.#links.delete(path);
    this.#kinds.set(path, kind);
    return path;
  }

  #makeParents(name: string, path: string): void {
    const missing: string[] = [];
    let above = parentOf(path);
    for (; !this.#kinds.has(above); above = parentOf(above)) missing.push(above);
    const kind = this.#kinds.get(above);
    if (kind !== 'folder') throw unsafe(name, `would be written through the ${kind} ${quoted(above)}`);
    if (missing.length === 0) return;
    this.count(0, missing.length);
    fs.mkdirSync(join(this.#root, parentOf(path)), { recursive: true });
    for (const folder of missing) this.#kinds.set(folder, 'folder');
  }
}
