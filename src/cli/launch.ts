#!/usr/bin/env node
/**
 * Starts the command. A run is so short that compiling its JavaScript takes a third of it, so V8's bytecode is kept in
 * the cache folder, for each verb. Node does that by itself only from version 22 on, and gives up the bytecode only of
 * a script. So each module is made into one, by the edits that scripts/plan-scripts.js has listed.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { readBytecode, writeBytecode } from './bytecode-cache.js';

type Edit = readonly [start: number, end: number, text: string];

interface Plan {
  /** A hash of all the modules. */
  readonly stamp: string;
  readonly modules: Readonly<Record<string, readonly Edit[]>>;
}

const CHUNKS = join(__dirname, 'chunks');
const COMMAND = 'command.js';

function scriptOf(path: string, edits: readonly Edit[]): string {
  const text = readFileSync(path, 'latin1');
  let source = '';
  let done = 0;
  for (const [start, end, replacement] of edits) {
    source += text.slice(done, start) + replacement;
    done = end;
  }
  return `(function (LOAD, META) {'use strict';${source}${text.slice(done)}\n})`;
}

function runCached(verb: string): void {
  const { stamp, modules } = JSON.parse(readFileSync(join(CHUNKS, 'command.json'), 'latin1')) as Plan;
  const stored = readBytecode(verb, stamp);
  const compiled = new Map<string, Script>();
  const loaded = new Map<string, unknown>();
  const load = (name: string): unknown => {
    const edits = modules[name];
    if (edits === undefined) return require(name);
    if (loaded.has(name)) return loaded.get(name);
    const filename = join(CHUNKS, name);
    const script = new Script(scriptOf(filename, edits), { filename, cachedData: stored.get(name) });
    if (script.cachedDataRejected !== false) compiled.set(name, script);
    const meta = {
      get url() {
        return pathToFileURL(filename).href;
      },
    };
    loaded.set(name, script.runInThisContext()(load, meta));
    return loaded.get(name);
  };
  process.once('exit', (status) => {
    if (status !== 0 || compiled.size === 0) return;
    for (const [name, script] of compiled) stored.set(name, script.createCachedData());
    writeBytecode(verb, stamp, stored);
  });
  load(COMMAND);
}

const verb = process.argv[2] ?? '';
try {
  if ('bun' in process.versions || 'deno' in process.versions) require(join(CHUNKS, COMMAND));
  else runCached(/^[a-z]{1,16}$/.test(verb) ? verb : 'help');
} catch (error) {
  // Such as that there is no kernel for this platform.
  console.error(`ferrule: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
