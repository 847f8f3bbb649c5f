/** The outline of a module: a preamble, and then sections that each have an id and a size. */
import { Bytes } from './bytes.js';

/** "\0asm", and version 1. */
export const PREAMBLE: readonly number[] = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export const SECTIONS = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
  dataCount: 12,
  tag: 13,
} as const;

export interface Section {
  readonly id: number;
  /** A custom section's. */
  readonly name: string | undefined;
  /** Offsets in the module of its id, and of what follows it. */
  readonly start: number;
  readonly end: number;
  /** Without the name, and not copied. */
  readonly contents: Uint8Array;
}

/** A whole section, which may be appended to any module. */
export function customSection(name: string, contents: Uint8Array): Uint8Array {
  const named = new Bytes().name(name).append(contents);
  return new Bytes().byte(SECTIONS.custom).sized(named.view()).view();
}

export function hasPreamble(module: Uint8Array): boolean {
  return PREAMBLE.every((byte, i) => module[i] === byte);
}

/** Where the run of bytes lies whose length is at `at`, unless it is cut short. */
function sizedAt(bytes: Uint8Array, at: number): { start: number; end: number } | undefined {
  let size = 0;
  for (let i = 0; i < 5 && at + i < bytes.length; i++) {
    const byte = bytes[at + i] as number;
    size += (byte & 0x7f) * 128 ** i;
    const start = at + i + 1;
    if (byte < 0x80) return start + size <= bytes.length ? { start, end: start + size } : undefined;
  }
  return undefined;
}

/** Undefined unless the bytes are a preamble and whole sections. What is in them is not checked. */
export function readSections(module: Uint8Array): Section[] | undefined {
  if (!hasPreamble(module)) return undefined;
  const sections: Section[] = [];
  for (let start = PREAMBLE.length; start < module.length; ) {
    const id = module[start] as number;
    const extent = sizedAt(module, start + 1);
    if (extent === undefined) return undefined;
    let contents = module.subarray(extent.start, extent.end);
    let name: string | undefined;
    if (id === SECTIONS.custom) {
      const text = sizedAt(contents, 0);
      if (text === undefined) return undefined;
      name = Buffer.from(contents.subarray(text.start, text.end)).toString();
      contents = contents.subarray(text.end);
    }
    sections.push({ id, name, start, end: extent.end, contents });
    start = extent.end;
  }
  return sections;
}
