/**
 * A lock between processes, which a killed holder does not keep.
 *
 * The lock is a folder with one file, which describes the holder and has a name that is never used again. It is taken
 * by renaming such a folder into place, which fails while another is there. It is broken by removing a dead holder's
 * file by name, so two processes that both find it dead cannot remove a new holder's.
 */
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

interface Holder {
  /** Where `pid` has its meaning. */
  place: string;
  pid: number;
  /** Tells the holder from a later process with its number. Only Linux has it. */
  started: string | undefined;
}

const HEARTBEAT_MS = 2000;
/** A holder whose process cannot be examined is dead after this long without a heartbeat. */
const SILENCE_MS = 60_000;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function startOf(pid: number): string | undefined {
  const status = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
}

function thisPlace(): string {
  return `${process.getBuiltinModule('node:os').hostname()} ${attempt(() => fs.readlinkSync('/proc/self/ns/pid'))}`;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isDead(file: string): boolean {
  const holder = attempt(() => JSON.parse(fs.readFileSync(file, 'utf8')) as Holder);
  if (!holder) return true;
  if (holder.place === thisPlace()) {
    if (!exists(holder.pid)) return true;
    const started = startOf(holder.pid);
    // A holder in this very process may be a worker that was terminated, which only its silence shows.
    if (started && holder.started && holder.pid !== process.pid) return started !== holder.started;
  }
  return Date.now() - (attempt(() => fs.statSync(file).mtimeMs) ?? 0) > SILENCE_MS;
}

/** Whether the lock is now free. */
function breakIfDead(path: string): boolean {
  const files = (attempt(() => fs.readdirSync(path)) ?? []).map((name) => join(path, name));
  if (!files.every(isDead)) return false;
  for (const file of files) fs.rmSync(file, { force: true, recursive: true });
  attempt(() => fs.rmdirSync(path));
  return true;
}

function take(path: string, name: string): boolean {
  const offer = `${path}.${name}`;
  const holder: Holder = { place: thisPlace(), pid: process.pid, started: startOf(process.pid) };
  fs.mkdirSync(offer);
  try {
    fs.writeFileSync(join(offer, name), JSON.stringify(holder));
    fs.renameSync(offer, path);
    return true;
  } catch (error) {
    fs.rmSync(offer, { force: true, recursive: true });
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOTEMPTY' || code === 'EEXIST' || (code === 'EPERM' && process.platform === 'win32')) return false;
    throw error;
  }
}

/** Does `work` while holding the lock at `path`. It is not re-entrant. `onWait` is called once, if another has it. */
export async function withLock<T>(path: string, work: () => Promise<T> | T, onWait?: () => void): Promise<T> {
  const name = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  fs.mkdirSync(dirname(path), { recursive: true });
  for (let waits = 0; !take(path, name); ) {
    const free = breakIfDead(path);
    if (!free && waits++ === 0) onWait?.();
    await new Promise((wake) => setTimeout(wake, free ? 1 : Math.min(10 * waits, 200)));
  }
  const file = join(path, name);
  const heartbeat = setInterval(() => attempt(() => fs.utimesSync(file, new Date(), new Date())), HEARTBEAT_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    fs.rmSync(file, { force: true });
    attempt(() => fs.rmdirSync(path));
  }
}
