import { failure } from '../../support/errors.js';
import { darwin } from './darwin/index.js';
import type { SharedCache } from './darwin/shared-cache.js';
import { linux } from './linux/index.js';
import type { Platform } from './platform.js';
import { windows } from './windows/index.js';

let cache: SharedCache = { find: () => undefined, lacks: () => [] };

/** Asking the loader takes the kernel, which a search only for files, as by `ferrule symbols`, does without. */
export function setSharedCache(given: SharedCache): void {
  cache = given;
}

export function hostPlatform(): Platform {
  if (process.platform === 'linux') return linux;
  if (process.platform === 'win32') return windows(process);
  const { arch, env, execPath } = process;
  if (process.platform === 'darwin') return darwin({ arch, env, execPath, root: '', cache });
  throw failure('UNSUPPORTED', `Finding libraries is not supported on ${process.platform}`);
}
