import { architectureFor, headOf, systemOf, wrongFormat } from './binary.js';
import { ElfFile } from './elf/file.js';
import { readExports } from './elf/symbols.js';
import { withFile } from './files.js';
import { machOExports } from './macho/exports.js';
import { MachOFile, type Slice, slicesOf } from './macho/file.js';
import { PeFile } from './pe/file.js';
import { peExports } from './pe/tables.js';
import type { Export } from './platform.js';

/** What a file exports, whatever it is for. Of a fat file, the slice for `arch` is preferred. Throws a `BadFile`. */
export function exportsAt(path: string, arch: string = process.arch): Export[] {
  return withFile(path, (file) => {
    const head = headOf(file);
    const system = systemOf(head);
    if (system === 'Linux') return readExports(new ElfFile(file, head));
    if (system === 'Windows') return peExports(new PeFile(file, head));
    if (system === undefined) throw wrongFormat(head, 'an ELF, PE or Mach-O file');
    const slices = slicesOf(file, head);
    const named = (start: string): Slice | undefined =>
      slices.find(({ architecture }) => architecture.startsWith(start));
    return machOExports(new MachOFile(named(architectureFor(arch)) ?? named('64-bit') ?? (slices[0] as Slice)));
  });
}
