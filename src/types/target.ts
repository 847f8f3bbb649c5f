import { failure } from '../support/errors.js';

/** What a platform decides about C's types. Everything else in a layout follows from the rules in layout.ts. */
export interface Target {
  readonly name: string;
  readonly os: 'linux' | 'darwin' | 'win32';
  readonly arch: 'x64' | 'arm64';
  readonly pointerSize: number;
  readonly longSize: number;
  readonly charSigned: boolean;
  readonly wcharSize: number;
  readonly wcharSigned: boolean;
  readonly longDouble: 'x87' | 'binary128' | 'double';
  readonly longDoubleSize: number;
  /** A vector is aligned to its size, up to this. x86-64 is taken to have the registers that its vectors need. */
  readonly maxVectorAlign: number;
  /** Bitfields share a storage unit only with neighbours whose type has the same size. */
  readonly microsoftBitfields: boolean;
  /** Whom to follow where the ABI is silent and compilers differ, as on bitfields that are packed or aligned. */
  readonly compiler: 'gcc' | 'clang';
  /** The calling convention of a plain C function. `conventions` in src/abi/ has those that can be planned. */
  readonly convention: string;
}

function target(
  os: Target['os'],
  arch: Target['arch'],
  longDouble: Target['longDouble'],
  compiler: Target['compiler'],
  convention: string,
): [string, Target] {
  const name = `${os}-${arch}`;
  const windows = os === 'win32';
  const charSigned = name !== 'linux-arm64';
  return [
    name,
    {
      name,
      os,
      arch,
      pointerSize: 8,
      longSize: windows ? 4 : 8,
      charSigned,
      wcharSize: windows ? 2 : 4,
      wcharSigned: charSigned && !windows,
      longDouble,
      longDoubleSize: longDouble === 'double' ? 8 : 16,
      maxVectorAlign: arch === 'x64' ? 64 : 16,
      microsoftBitfields: windows,
      compiler,
      convention,
    },
  ];
}

/** By `${process.platform}-${process.arch}`. On win32-x64 `long double` is MinGW's; MSVC's is plain `double`. */
export const TARGETS: ReadonlyMap<string, Target> = new Map([
  target('linux', 'x64', 'x87', 'gcc', 'sysv'),
  target('linux', 'arm64', 'binary128', 'gcc', 'aapcs64'),
  target('darwin', 'x64', 'x87', 'clang', 'sysv'),
  target('darwin', 'arm64', 'double', 'clang', 'apple-arm64'),
  target('win32', 'x64', 'x87', 'gcc', 'win64'),
  target('win32', 'arm64', 'double', 'clang', 'win-arm64'),
]);

export function targetNamed(name: string): Target {
  const found = TARGETS.get(name);
  if (found !== undefined) return found;
  throw failure('UNSUPPORTED', `Unknown target '${name}'. The targets are: ${[...TARGETS.keys()].join(', ')}`);
}

/** On a platform with no entry, types can still be parsed and explained; the kernel's loader refuses calls. */
export const HOST: Target = TARGETS.get(`${process.platform}-${process.arch}`) ?? targetNamed('linux-x64');
