/** What a platform decides about C's types. Everything else in a layout follows from the rules in layout.ts. */
export interface Target {
  readonly name: string;
  readonly pointerSize: number;
  readonly longSize: number;
  readonly wcharSize: number;
  readonly wcharSigned: boolean;
  readonly longDoubleSize: number;
  /** The calling convention of a plain C function: a key of `conventions` in src/abi/. */
  readonly convention: string;
}

const LINUX_X64: Target = {
  name: 'linux-x64',
  pointerSize: 8,
  longSize: 8,
  wcharSize: 4,
  wcharSigned: true,
  longDoubleSize: 16,
  convention: 'sysv',
};

/** By `${process.platform}-${process.arch}`. */
export const TARGETS: ReadonlyMap<string, Target> = new Map([[LINUX_X64.name, LINUX_X64]]);

/** On a platform with no entry, types can still be parsed and explained; the kernel's loader refuses calls. */
export const HOST: Target = TARGETS.get(`${process.platform}-${process.arch}`) ?? LINUX_X64;
