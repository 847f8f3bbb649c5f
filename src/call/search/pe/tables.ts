// The export and import tables of a Windows image.
import { damaged } from '../binary.js';
import type { Export } from '../platform.js';
import type { PeFile } from './file.js';

const IMPORT_ENTRY_SIZE = 20;
const MOST_IMPORTS = 4096;

export interface Import {
  library: string;
  /** Those that it takes by name, and not by number. */
  symbols: string[];
}

/** The exports that have a name. The format gives no sizes, and only a symbol's section tells code from data. */
export function peExports(pe: PeFile): Export[] {
  const [start, size] = pe.directory(0);
  if (start === 0) return [];
  const header = pe.read('export table', start, 40);
  const count = header.readUInt32LE(24);
  if (count === 0) return [];
  const addresses = pe.read('export table', header.readUInt32LE(28), 4 * header.readUInt32LE(20));
  const names = pe.read('export table', header.readUInt32LE(32), 4 * count);
  const indices = pe.read('export table', header.readUInt32LE(36), 2 * count);
  return Array.from({ length: count }, (_, i): Export => {
    const at = 4 * indices.readUInt16LE(2 * i);
    if (at >= addresses.length) throw damaged('its export table is invalid');
    const address = addresses.readUInt32LE(at);
    const name = pe.name(names.readUInt32LE(4 * i));
    const kind = pe.sectionAt(address)?.isCode ? 'function' : 'variable';
    const symbol: Export = { name, kind, size: 0, version: undefined, retired: false };
    // An address inside the table is that of a text, which names another library's export.
    const isForwarded = address >= start && address < start + size;
    return isForwarded ? { ...symbol, kind: 'forwarded', target: pe.name(address) } : symbol;
  });
}

function importedNames(pe: PeFile, start: number): string[] {
  const names: string[] = [];
  for (let at = start; ; at += pe.pointerSize) {
    const entry = pe.read('import table', at, pe.pointerSize);
    pe.spend(entry.length);
    if ((entry.at(-1) as number) & 0x80) continue;
    const address = entry.readUInt32LE(0);
    if (address === 0) return names;
    names.push(pe.name(address + 2));
  }
}

/** What the loader must find before the image can run. Delay-loaded libraries are not among them. */
export function peImports(pe: PeFile): Import[] {
  const imports: Import[] = [];
  for (let [at] = pe.directory(1); at !== 0; at += IMPORT_ENTRY_SIZE) {
    const entry = pe.read('import table', at, IMPORT_ENTRY_SIZE);
    const name = entry.readUInt32LE(12);
    if (name === 0) break;
    if (imports.length === MOST_IMPORTS) throw damaged('its import table has no end');
    const symbols = importedNames(pe, entry.readUInt32LE(0) || entry.readUInt32LE(16));
    imports.push({ library: pe.name(name), symbols });
  }
  return imports;
}
