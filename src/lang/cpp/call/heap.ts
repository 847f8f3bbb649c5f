/** The `new` and `delete` that a library uses. */
import { kernel } from '../../../kernel/addon.js';
import { failure } from '../../../support/errors.js';
import type { Linkage } from '../linkage.js';
import type { Heap } from './string-layouts.js';

/** Where the library does not show its own, as on Windows, they are taken to be C's `malloc` and `free`. */
export function heapOf(linkage: Linkage): Heap {
  const bind = (symbol: string, type: string): ((value: number) => unknown) | undefined => {
    const address = linkage.addressOf(symbol);
    return address === 0n ? undefined : linkage.bindInternal(symbol, address, type);
  };
  const [create, release] = [bind('_Znwm', '(size_t) -> size_t'), bind('_ZdlPv', '(size_t) -> void')];
  const releaseShared = bind('_ZNSsD1Ev', '(size_t) -> void');
  const own = create && release && { create, release };
  return {
    allocate(size) {
      const address = own ? (own.create(size) as number) : kernel.allocate(size, 1);
      if (address === 0) throw failure('OUT_OF_MEMORY', `The system has no ${size} bytes to give`);
      return address;
    },
    release: (address) => (own ? own.release(address) : kernel.release(address, 1)),
    releaseShared(string) {
      if (releaseShared === undefined) {
        throw failure('UNSUPPORTED', `${linkage.title} has libstdc++'s old std::string, and hides its destructor`);
      }
      releaseShared(string);
    },
  };
}
