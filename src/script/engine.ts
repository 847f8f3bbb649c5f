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

function withEagerFlags<T>(mask: number, job: () => T): T {
  const v8 = process.getBuiltinModule('node:v8');
  // Flags cannot be read, but this tag is a hash of them all, so it tells whether one has changed.
  const before = v8.cachedDataVersionTag();
  v8.setFlagsFromString('--no-wasm-lazy-compilation');
  const wasLazy = v8.cachedDataVersionTag() !== before;
  v8.setFlagsFromString(`--wasm-tier-mask-for-testing=${mask}`);
  try {
    return job();
  } finally {
    v8.setFlagsFromString(`--wasm-tier-mask-for-testing=0${wasLazy ? ' --wasm-lazy-compilation' : ''}`);
  }
}

/** The indices of the functions to optimise at once. The module's first `imported` functions are not its own. */
export interface Eager {
  readonly functions: readonly number[];
  readonly imported: number;
}

function maskOf({ functions, imported }: Eager): number {
  // Only on Node 20 do the imports take up bits.
  const first = process.versions.v8.startsWith('11.') ? 0 : imported;
  return functions.reduce((mask, index) => (index - first < MOST_EAGER ? mask | (1 << (index - first)) : mask), 0);
}

/** `eager` is the manifest's. */
export function createModule(bytes: Uint8Array, eager?: Eager): WebAssembly.Module {
  const create = () => new WebAssembly.Module(bytes);
  const mask = eager === undefined ? 0 : maskOf(eager);
  return mask !== 0 && mayChangeFlags() ? withEagerFlags(mask, create) : create();
}
