import { failure } from '../../../support/errors.js';

/** What each part of a Linux system calls one processor. */
export interface Machine {
  /** As `architectureOf` gives it. */
  architecture: string;
  /** The flags of its entries in glibc's cache. */
  cacheFlags: number;
  /** In Debian's folder names and musl's file names. */
  cpu: string;
}

const MACHINES: Partial<Record<NodeJS.Architecture, Machine>> = {
  x64: { architecture: '64-bit x86-64', cacheFlags: 0x0303, cpu: 'x86_64' },
  arm64: { architecture: '64-bit AArch64', cacheFlags: 0x0a03, cpu: 'aarch64' },
};

export function hostMachine(): Machine {
  const machine = MACHINES[process.arch];
  if (machine === undefined) throw failure('UNSUPPORTED', `Finding libraries is not supported on ${process.arch}`);
  return machine;
}
