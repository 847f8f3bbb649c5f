/** V8's bytecode for the scripts that a verb has used, in one file. It is only a gain, so no failure here is reported. */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheFolder } from '../support/cache.js';

const SEAL_SIZE = 128;

function pathFor(verb: string): string {
  return join(cacheFolder(), 'command', `${verb}-${process.version}-${process.arch}`);
}

/** V8 checks little more than the length of the source, and would run damaged bytecode. */
function seal(stamp: string, body: Buffer): Buffer {
  const words = new Int32Array(new Uint8Array(body).buffer, 0, body.length >> 2);
  let sum = 0;
  for (let index = 0; index < words.length; index++) sum = (sum * 31 + (words[index] as number)) | 0;
  return Buffer.from(`${stamp} ${body.length} ${sum}`.padEnd(SEAL_SIZE));
}

/** After the seal come the scripts' names and sizes, as a line of JSON, and then their bytecode. */
export function readBytecode(verb: string, stamp: string): Map<string, Buffer> {
  const found = new Map<string, Buffer>();
  try {
    const stored = readFileSync(pathFor(verb));
    const body = stored.subarray(SEAL_SIZE);
    if (!seal(stamp, body).equals(stored.subarray(0, SEAL_SIZE))) return found;
    let at = body.indexOf('\n') + 1;
    for (const [name, size] of JSON.parse(body.toString('latin1', 0, at)) as [string, number][]) {
      found.set(name, body.subarray(at, at + size));
      at += size;
    }
  } catch {
    found.clear();
  }
  return found;
}

export function writeBytecode(verb: string, stamp: string, scripts: ReadonlyMap<string, Buffer>): void {
  const sizes = [...scripts].map(([name, bytecode]) => [name, bytecode.length]);
  const body = Buffer.concat([Buffer.from(`${JSON.stringify(sizes)}\n`), ...scripts.values()]);
  try {
    const path = pathFor(verb);
    const partial = `${path}.${process.pid}`;
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(partial, Buffer.concat([seal(stamp, body), body]));
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch {
    // The command works without it.
  }
}
