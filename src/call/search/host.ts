import { failure } from '../../support/errors.js';
import { linux } from './linux/index.js';
import type { Platform } from './platform.js';
import { windows } from './windows/index.js';

export function hostPlatform(): Platform {
  if (process.platform === 'linux') return linux;
  if (process.platform === 'win32') return windows(process);
  throw failure('UNSUPPORTED', `Finding libraries is not supported on ${process.platform}`);
}
