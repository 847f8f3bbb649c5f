/**
 * Hands a module to V8.
 *
 * V8 starts each function in its baseline compiler's code, and swaps in optimised code only for later calls. So a long
 * loop in `main` would stay slow for good. The optimiser puts the functions with that risk first in the module, and here
 * V8 is told to optimise those at once. It takes such orders only as flags, which are set while it compiles and no longer.
 */

/** V8 takes a mask of 32 bits. */
export const MOST_EAGER = 32;

/** The versions that the tests cover: those of Node 20, 22, 24 and 26. Any other might print that a flag is unknown. */
const KNOWN_ENGINES = /^(?:11\.3|12\.4|13\.6|14\.6)\./;

/** A host that was started with one of these has made its own choice, or allows no change. */
const HOST_FLAGS = /^--?(?:no[-_]?)?(?:wasm|liftoff|jitless|freeze[-_]flags)/;

function mayChangeFlags(): boolean {
  const { v8, electron, bun, deno } = process.versions;
  if (electron ?? bun ?? deno) return false;
  return KNOWN_ENGINES.test(v8) && !process.execArgv.some((argument) => HOST_FLAGS.test(argument));
}

/** A flag to set, and the one that undoes it. */
type Change = readonly [flag: string, undo: string];

const AT_ONCE: Change = ['--no-wasm-lazy-compilation', '--wasm-lazy-compilation'];

/** Only for Node 20. Later V8s do not expect it after they have started, and Node 26 aborts. */
const NO_BASELINE: Change = ['--no-liftoff', '--liftoff'];

/** To optimise all of a module of this many bytes takes about a tenth of a second. */
const SMALL_MODULE = 64 * 1024;

function withFlags<T>(changes: readonly Change[], job: () => T): T {
  const v8 = process.getBuiltinModule('node:v8');
  // Flags cannot be read, but this tag is a hash of them all, so it tells whether one has changed.
  const made = changes.filter(([flag]) => {
    const before = v8.cachedDataVersionTag();
    v8.setFlagsFromString(flag);
    return v8.cachedDataVersionTag() !== before;
  });
  try {
    return job();
  } finally {
    for (const [, undo] of made) v8.setFlagsFromString(undo);
  }
}

/** The indices of the functions to optimise at once. The module's first `imported` functions are not its own. */
export interface Eager {
  readonly functions: readonly number[];
  readonly imported: number;
}

function changesFor({ functions, imported }: Eager, size: number): Change[] {
  // On Node 20 the imports take up bits too, and may leave none.
  const isNode20 = process.versions.v8.startsWith('11.');
  const first = isNode20 ? 0 : imported;
  const bits = functions.map((index) => index - first).filter((bit) => bit < MOST_EAGER);
  if (bits.length === 0) return isNode20 && functions.length > 0 && size <= SMALL_MODULE ? [AT_ONCE, NO_BASELINE] : [];
  const mask = bits.reduce((all, bit) => all | (1 << bit), 0);
  return [AT_ONCE, [`--wasm-tier-mask-for-testing=${mask}`, '--wasm-tier-mask-for-testing=0']];
}

/** `eager` is the manifest's. */
export function createModule(bytes: Uint8Array, eager: Eager): WebAssembly.Module {
  const create = () => new WebAssembly.Module(bytes);
  const changes = changesFor(eager, bytes.length);
  return changes.length > 0 && mayChangeFlags() ? withFlags(changes, create) : create();
}
