/** What the cases need to know of a target, a convention and their compiler. None of it comes from Ferrule. */
import { existsSync, readFileSync } from 'node:fs';
import { CC } from '../support/native.js';
import { ARM64_CONVENTIONS } from './arm64.js';
import { SYSTEM_V_PROBE, WIN64_PROBE } from './c-probe.js';

const WINDOWS = process.platform === 'win32';
const X64 = process.arch === 'x64';

const features = new Set(
  X64 && existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'latin1').split(/\s+/) : [],
);

/** The bytes in this processor's widest vector register. */
export const VECTOR_SIZE = features.has('avx512f') ? 64 : features.has('avx') ? 32 : 16;

/** That of the running process, whatever the convention. */
export const DATA_MODEL = {
  longBits: WINDOWS ? 32 : 64,
  charSigned: X64 || process.platform !== 'linux',
  wchar: WINDOWS ? { bits: 16, signed: false } : { bits: 32, signed: X64 || process.platform !== 'linux' },
};

/** Optimisation changes no convention, and would take most of the test's time. */
const gccFlags = (vectorSize) => [
  ...['-O0', '-w', '-fms-extensions', '-Wno-psabi', '-Wno-packed-bitfield-compat'],
  ...{ 16: [], 32: ['-mavx'], 64: ['-mavx512f'] }[vectorSize],
];

/** MinGW's gcc 12 crashes describing a large frame that calls a `sysv_abi` function. */
const flagsWithoutUnwinding = (vectorSize) => [
  ...gccFlags(vectorSize),
  '-fno-asynchronous-unwind-tables',
  '-fno-unwind-tables',
];

/** Off Windows, gcc's `va_arg` forgets that other sizes go by reference. */
const WIN64_NEXT = '(*(sizeof(T) < 9 && 0x116 >> sizeof(T) % 9 & 1 ? (T *)((list += 8) - 8) : va_arg(list, T *)))';

/**
 *     compiler, flags   build the cases
 *     attribute         gives a function the convention, where it is not the compiler's own
 *     list              what its `va_list`, `va_start` and `va_end` then start with
 *     next              stands in for `va_arg(list, T)`, where the compiler's is wrong
 *     build             makes the library, where one command cannot
 *     probe             see c-probe.ts
 */
const CONVENTIONS = {
  sysv: {
    compiler: CC,
    flags: WINDOWS ? flagsWithoutUnwinding : gccFlags,
    attribute: 'sysv_abi',
    list: '__builtin_sysv_',
    probe: SYSTEM_V_PROBE,
  },
  win64: {
    compiler: CC,
    flags: gccFlags,
    attribute: 'ms_abi',
    list: '__builtin_ms_',
    probe: WIN64_PROBE,
    next: WINDOWS ? undefined : WIN64_NEXT,
  },
  ...ARM64_CONVENTIONS,
};

const NATIVE = X64
  ? WINDOWS
    ? 'win64'
    : 'sysv'
  : ({ darwin: 'apple-arm64', win32: 'win-arm64' }[process.platform] ?? 'aapcs64');

/** `abi` is the option that Ferrule needs for it, if any. disputed.ts has the shapes that each one leaves out. */
export function platformFor(convention = NATIVE) {
  const platform = { ...CONVENTIONS[convention], convention };
  return convention === NATIVE
    ? { ...platform, attribute: undefined, list: undefined }
    : { ...platform, abi: convention };
}

export const PLATFORM = platformFor();
