// Since macOS 11 the system's libraries have no files: they are in the loader's shared cache, and only it can say so.
import { kernel } from '../../../kernel/addon.js';
import { FOREIGN } from '../../../memory/block.js';
import { toFunctionType } from '../../bind.js';
import { Callee } from '../../callee.js';
import { callGenerally } from '../../general.js';

export interface SharedCache {
  /** The install name of the library that a path stands for, if it is in the cache. */
  find(path: string): string | undefined;
  /** Those of `symbols` that a library of the cache lacks. It has to be loaded to tell. */
  lacks(path: string, symbols: readonly string[]): string[];
}

/** `undefined` if the loader has no such function. */
function ask(name: string, signature: string, path: string): unknown {
  const address = kernel.symbol(kernel.open(null, 0) as bigint, name, 0);
  if (address === 0n) return undefined;
  return callGenerally(new Callee(name, address, toFunctionType(signature), FOREIGN, { leaf: true }), [path]);
}

export const sharedCache: SharedCache = {
  // Only the first of the two functions is public. The second adds the version: libz.1.dylib for libz.dylib.
  find: (path) =>
    ask('_dyld_shared_cache_contains_path', '(*char) -> bool', path)
      ? ((ask('_dyld_shared_cache_real_path', '(*char) -> *char', path) as string | null | undefined) ?? path)
      : undefined,

  lacks(path, symbols) {
    const handle = kernel.open(path, 0);
    return symbols.filter((symbol) => typeof handle === 'string' || kernel.symbol(handle, symbol, 0) === 0n);
  },
};
