import { headOf, systemOf, wrongFormat } from './binary.js';
import { ElfFile } from './elf/file.js';
import { readExports } from './elf/symbols.js';
import { withFile } from './files.js';
import { PeFile } from './pe/file.js';
import { peExports } from './pe/tables.js';
import type { Export } from './platform.js';

/** What a file exports, whatever system and processor it is for. Throws a `BadFile`. */
export function exportsAt(path: string): Export[] {
  return withFile(path, (file) => {
    const head = headOf(file);
    const system = systemOf(head);
    if (system === 'Linux') return readExports(new ElfFile(file, head));
    if (system === 'Windows') return peExports(new PeFile(file, head));
    throw wrongFormat(head, 'an ELF, PE or Mach-O file');
  });
}
