// The dynamic symbol table, with GNU symbol versions as the Linux Standard Base describes them.
import { damaged, nameReader, uint64, viewOf } from '../binary.js';
import type { Export } from '../platform.js';
import { DT_STRSZ, DT_STRTAB, type ElfFile } from './file.js';

const SYMBOL_SIZE = 24;
const DT_HASH = 4;
const DT_SYMTAB = 6;
const DT_GNU_HASH = 0x6ffffef5;
const DT_VERSYM = 0x6ffffff0;
const DT_VERDEF = 0x6ffffffc;
const SHN_UNDEF = 0;
const SHN_ABS = 0xfff1;
const STB_LOCAL = 0;
const STV_INTERNAL = 1;
const STV_HIDDEN = 2;
const VER_FLG_BASE = 1;
const VERSION_HIDDEN = 0x8000;

/** By symbol type. 10 is an indirect function, whose code the loader picks to suit the processor. */
const KINDS: Readonly<Record<number, Export['kind']>> = {
  1: 'variable',
  2: 'function',
  5: 'variable',
  6: 'thread-local',
  10: 'function',
};

/** Nothing states the length of the table. In a GNU hash table, the chain that starts last ends at the last symbol. */
function countByGnuHash(elf: ElfFile, address: number): number {
  const header = viewOf(elf.read('hash table', address, 16));
  const firstHashed = header.getUint32(4, true);
  const bucketsAt = address + 16 + 8 * header.getUint32(8, true);
  const buckets = viewOf(elf.read('hash table', bucketsAt, 4 * header.getUint32(0, true)));
  let index = 0;
  for (let at = 0; at < buckets.byteLength; at += 4) index = Math.max(index, buckets.getUint32(at, true));
  if (index === 0) return 0;
  if (index < firstHashed) throw damaged('its hash table is invalid');
  for (;;) {
    const chain = elf.read('hash table', bucketsAt + buckets.byteLength + 4 * (index - firstHashed), 4, 4096);
    for (let at = 0; at + 4 <= chain.length; at += 4) {
      index++;
      if ((chain[at] as number) & 1) return index;
    }
  }
}

function countSymbols(elf: ElfFile): number {
  const gnu = elf.dynamic.get(DT_GNU_HASH);
  if (gnu !== undefined) return countByGnuHash(elf, gnu);
  const classic = elf.dynamic.get(DT_HASH);
  return classic === undefined ? 0 : elf.read('hash table', classic, 8).readUInt32LE(4);
}

/** The names of the versions that the file defines, by index. */
function readVersions(elf: ElfFile, nameAt: (offset: number) => string): Map<number, string> {
  const versions = new Map<number, string>();
  let address = elf.dynamic.get(DT_VERDEF);
  for (let count = 0; address !== undefined; count++) {
    if (count === VERSION_HIDDEN) throw damaged('its list of versions has no end');
    const entry = elf.read('list of versions', address, 20);
    if ((entry.readUInt16LE(2) & VER_FLG_BASE) === 0) {
      const name = elf.read('list of versions', address + entry.readUInt32LE(12), 4).readUInt32LE(0);
      versions.set(entry.readUInt16LE(4), nameAt(name));
    }
    const next = entry.readUInt32LE(16);
    address = next === 0 ? undefined : address + next;
  }
  return versions;
}

/** Every offset at which one of `names` stands, perhaps as the tail of a longer name. */
function offsetsOf(strings: Buffer, names: readonly string[]): Set<number> {
  const offsets = new Set<number>();
  for (const name of names) {
    for (let at = strings.indexOf(`${name}\0`); at >= 0; at = strings.indexOf(`${name}\0`, at + 1)) offsets.add(at);
  }
  return offsets;
}

/** The symbols that the file defines for others, in its own order. With `only`, no other symbol's name is decoded. */
export function readExports(elf: ElfFile, only?: readonly string[]): Export[] {
  const count = countSymbols(elf);
  if (count === 0) return [];
  const table = viewOf(elf.read('symbol table', elf.required('symbol table', DT_SYMTAB), count * SYMBOL_SIZE));
  const strings = elf.read(
    'string table',
    elf.required('string table', DT_STRTAB),
    elf.required('string table', DT_STRSZ),
  );
  const indicesAt = elf.dynamic.get(DT_VERSYM);
  const indices = indicesAt === undefined ? undefined : viewOf(elf.read('version table', indicesAt, count * 2));
  const nameAt = nameReader(strings);
  const versions = readVersions(elf, nameAt);
  const wanted = only && offsetsOf(strings, only);

  const found: Export[] = [];
  for (let i = 1; i < count; i++) {
    const at = i * SYMBOL_SIZE;
    const nameOffset = table.getUint32(at, true);
    if (wanted !== undefined && !wanted.has(nameOffset)) continue;
    const info = table.getUint8(at + 4);
    const visibility = table.getUint8(at + 5) & 3;
    const section = table.getUint16(at + 6, true);
    if (section === SHN_UNDEF || info >> 4 === STB_LOCAL) continue;
    if (visibility === STV_INTERNAL || visibility === STV_HIDDEN) continue;
    const name = nameAt(nameOffset);
    const index = indices?.getUint16(i * 2, true) ?? 0;
    const version = versions.get(index & ~VERSION_HIDDEN);
    // The linker adds an absolute symbol for each version, named after it.
    if (section === SHN_ABS && name === version) continue;
    const retired = version !== undefined && (index & VERSION_HIDDEN) !== 0;
    found.push({ name, kind: KINDS[info & 15] ?? 'other', size: uint64(table, at + 16), version, retired });
  }
  return found;
}
