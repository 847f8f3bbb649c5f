/** What the cases need to know of a target and its compiler. None of it comes from Ferrule. */
import { readFileSync } from 'node:fs';
import { CC } from '../support/native.js';

const features = new Set(readFileSync('/proc/cpuinfo', 'latin1').split(/\s+/));

/** The bytes in this processor's widest vector register. */
export const VECTOR_SIZE = features.has('avx512f') ? 64 : features.has('avx') ? 32 : 16;

export const PLATFORM = {
  compiler: CC,
  longBits: 64,
  wchar: { bits: 32, signed: true },
  /** Optimisation changes no convention, and would take most of the test's time. */
  flags: (vectorSize) => [
    ...['-O0', '-w', '-fms-extensions', '-Wno-psabi', '-Wno-packed-bitfield-compat'],
    ...{ 16: [], 32: ['-mavx'], 64: ['-mavx512f'] }[vectorSize],
  ],
};
