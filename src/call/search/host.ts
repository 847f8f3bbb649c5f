import { failure } from '../../support/errors.js';
import { darwin } from './darwin/index.js';
import { sharedCache } from './darwin/shared-cache.js';
import { linux } from './linux/index.js';
import type { Platform } from './platform.js';
import { windows } from './windows/index.js';

export function hostPlatform(): Platform {
  if (process.platform === 'linux') return linux;
  if (process.platform === 'win32') return windows(process);
  const { arch, env, execPath } = process;
  if (process.platform === 'darwin') return darwin({ arch, env, execPath, root: '', cache: sharedCache });
  throw failure('UNSUPPORTED', `Finding libraries is not supported on ${process.platform}`);
}
