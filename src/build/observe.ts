/** Records of what files held and what folders lacked, and quick checks that they still do. */
import { existsSync, readdirSync, readFileSync, type Stats, statSync } from 'node:fs';

/** An equal stamp spares reading the file. It is empty if the file was so new that another write could keep it. */
export type FileRecord = readonly [path: string, stamp: string, hash: string];
export type AbsenceRecord = readonly [folder: string, stamp: string, names: readonly string[]];

/** A file's time may lag the clock by one tick of the kernel. */
export const TICK_MS = 16;

export function digest(content: string | Uint8Array): string {
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(content).digest('hex').slice(0, 32);
}

export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** No program can set `ctime`, so an edit that restores the size and `mtime` still shows. */
export function stampOf(status: Stats | undefined): string {
  return status ? `${status.ino} ${status.size} ${status.mtimeMs} ${status.ctimeMs}` : 'absent';
}

/** Some file systems keep only every other second. */
export function mayHaveChangedSince({ ctimeMs }: Stats, time: number): boolean {
  return ctimeMs >= time - (ctimeMs % 1000 === 0 ? 2000 : TICK_MS);
}

export function settledStamp(path: string): string {
  const status = statusOf(path);
  return status && mayHaveChangedSince(status, Date.now()) ? '' : stampOf(status);
}

/** The content of a folder is its list of names. */
function hashOf(path: string): string {
  try {
    const status = statSync(path);
    if (status.isDirectory()) return digest(readdirSync(path).sort().join('/'));
    return status.isFile() ? digest(readFileSync(path)) : 'special';
  } catch {
    return 'absent';
  }
}

export function recordFile(path: string): FileRecord {
  return [path, settledStamp(path), hashOf(path)];
}

/** Checks records, looking once at a file that many have in common. */
export class Checker {
  readonly #stamps = new Map<string, string>();
  readonly #hashes = new Map<string, string>();

  #stamp(path: string): string {
    return this.#stamps.get(path) ?? (this.#stamps.set(path, stampOf(statusOf(path))).get(path) as string);
  }

  holds([path, stamp, hash]: FileRecord): boolean {
    if (this.#stamp(path) === stamp) return true;
    return (this.#hashes.get(path) ?? this.#hashes.set(path, hashOf(path)).get(path)) === hash;
  }

  lacks([folder, stamp, names]: AbsenceRecord): boolean {
    return this.#stamp(folder) === stamp || !names.some((name) => existsSync(`${folder}/${name}`));
  }
}
