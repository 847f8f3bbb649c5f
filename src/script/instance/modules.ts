/** A compiled module as V8 runs it, and the way back from a frame of V8's stack trace to the C source. */
import { Bytes } from '../../wasm/bytes.js';
import { PLAIN } from '../../wasm/code.js';
import { customSection, readSections } from '../../wasm/sections.js';
import type { Lines } from '../emit/model.js';
import { createModule } from '../engine.js';
import type { ScriptFrame } from '../error.js';
import type { Saved } from '../format/index.js';

const MODULE_NAME = 0;
const FRAME = /wasm:\/\/wasm\/ferrule_(\w+)-\w+:wasm-function\[\d+\]:0x([0-9a-f]+)/g;

/** By the names of the modules. A trace may pass through several instances. */
const lineTables = new Map<string, WeakRef<Lines>>();
const collector = new FinalizationRegistry<string>((name) => lineTables.delete(name));
/** An application may hold two copies of this package. */
const prefix = Math.floor(Math.random() * 36 ** 4).toString(36);
let named = 0;

/** A copy with a name of its own, by which V8's traces tell it from any other. Its code stays where it was. */
function withName(bytes: Uint8Array, name: string): Uint8Array {
  const names = readSections(bytes)?.findLast((section) => section.name === 'name');
  const contents = new Bytes().byte(MODULE_NAME).sized(new Bytes().name(name).view());
  if (names !== undefined) contents.append(names.contents);
  const [start, end] = names === undefined ? [bytes.length, bytes.length] : [names.start, names.end];
  return Buffer.concat([bytes.subarray(0, start), customSection('name', contents.view()), bytes.subarray(end)]);
}

export class Executable {
  readonly #saved: Saved;
  readonly #modules = new Map<boolean, WebAssembly.Module>();

  constructor(saved: Saved) {
    this.#saved = saved;
  }

  /** With no time limit, it burns no fuel. */
  moduleFor(isTimed: boolean): WebAssembly.Module {
    const module = this.#modules.get(isTimed) ?? this.#create(isTimed);
    this.#modules.set(isTimed, module);
    return module;
  }

  #create(isTimed: boolean): WebAssembly.Module {
    const { lines, fuel, eager } = this.#saved.manifest;
    const name = `${prefix}_${++named}`;
    const bytes = withName(this.#saved.bytes, `ferrule_${name}`);
    for (let index = 0; !isTimed && index < fuel.length; index += 2)
      bytes.fill(PLAIN.nop, fuel[index], fuel[index + 1]);
    lineTables.set(name, new WeakRef(lines));
    collector.register(lines, name);
    return createModule(bytes, eager);
  }
}

export function siteAt({ offsets, sites }: Lines, offset: number): Lines['sites'][number] {
  let [low, high] = [-1, offsets.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((offsets[middle] as number) <= offset) low = middle;
    else high = middle;
  }
  return sites[low];
}

export function framesIn(stack: string): ScriptFrame[] {
  const frames: ScriptFrame[] = [];
  for (const [, name, offset] of stack.matchAll(FRAME)) {
    const lines = lineTables.get(name as string)?.deref();
    for (let site = lines && siteAt(lines, Number.parseInt(offset as string, 16)); site; site = site.inlinedAt) {
      if (site.within === '__start') continue;
      frames.push({ name: site.within, file: site.file, line: site.line, column: site.column });
    }
  }
  return frames;
}
