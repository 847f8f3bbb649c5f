import { failure } from '../../support/errors.js';
import { linux } from './linux/index.js';
import type { Platform } from './platform.js';

export function hostPlatform(): Platform {
  if (process.platform === 'linux') return linux;
  throw failure('UNSUPPORTED', `Finding libraries is not supported on ${process.platform}`);
}
