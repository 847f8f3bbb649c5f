#!/usr/bin/env node
/**
 * Starts the command. A run is so short that compiling its JavaScript takes a third of it, so V8's bytecode is kept in
 * the cache folder, for each verb. Node does that by itself only from version 22 on.
 */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { cacheFolder } from '../support/cache.js';

const COMMAND = join(__dirname, 'chunks', 'command.cjs');

/** The cache is only a gain, so a folder that cannot be read or written is no failure. */
function attempt<T>(job: () => T): T | undefined {
  try {
    return job();
  } catch {
    return undefined;
  }
}

/** V8 checks little more than the length of the source, and would run damaged bytecode. */
function seal(stamp: string, bytecode: Buffer): Buffer {
  const words = new Int32Array(new Uint8Array(bytecode).buffer, 0, bytecode.length >> 2);
  let sum = 0;
  for (let index = 0; index < words.length; index++) sum = (sum * 31 + (words[index] as number)) | 0;
  return Buffer.from(`${stamp} ${bytecode.length} ${sum}`.padEnd(128));
}

function save(path: string, stamp: string, script: Script): void {
  const bytecode = script.createCachedData();
  const partial = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(partial, Buffer.concat([seal(stamp, bytecode), bytecode]));
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

function runCached(verb: string): void {
  const source = readFileSync(COMMAND, 'latin1');
  // The build ends the file with its hash.
  const stamp = source.slice(-65, -1);
  const path = attempt(() => join(cacheFolder(), 'command', `${verb}-${process.version}-${process.arch}`));
  const stored = path === undefined ? undefined : attempt(() => readFileSync(path));
  const sound = stored !== undefined && seal(stamp, stored.subarray(128)).equals(stored.subarray(0, 128));
  const cachedData = sound ? stored.subarray(128) : undefined;
  const script = new Script(`(function (require, __filename) {${source}})`, { filename: COMMAND, cachedData });
  if (path !== undefined && (!sound || script.cachedDataRejected)) {
    process.once('exit', (status) => status === 0 && attempt(() => save(path, stamp, script)));
  }
  script.runInThisContext()((name: string) => require(name[0] === '.' ? join(COMMAND, '..', name) : name), COMMAND);
}

const verb = process.argv[2] ?? '';
if (/^[a-z]{1,16}$/.test(verb) && !('bun' in process.versions || 'deno' in process.versions)) runCached(verb);
else require(COMMAND);
