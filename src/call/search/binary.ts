// What the readers of ELF, PE and Mach-O files have in common.
import { BadFile, type OpenFile } from './files.js';

export function damaged(what: string): BadFile {
  return new BadFile(`is damaged: ${what}`);
}

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Rounds above 2^53, where any offset or size is out of bounds anyway. */
export function uint64(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}

/** The start of a file: enough to tell what it is, and usually to hold its program headers. */
export function headOf(file: OpenFile): Buffer {
  return file.read(0, Math.min(file.size, 1024));
}

/** Names may overlap, so a small table could spell out gigabytes. Real ones stay far below this budget. */
export function nameReader(strings: Buffer): (offset: number) => string {
  let budget = 16 * strings.length + (1 << 20);
  return (offset) => {
    const end = offset < strings.length ? strings.indexOf(0, offset) : -1;
    if (end < 0) throw damaged('a name lies outside its string table');
    budget -= end - offset;
    if (budget < 0) throw damaged('its names overlap beyond reason');
    return strings.toString('utf8', offset, end);
  };
}

/** For a value of `process.arch`. */
export function architectureFor(arch: string): string {
  return arch === 'arm64' ? '64-bit AArch64' : '64-bit x86-64';
}

export function foreign(its: string, ours: string): BadFile {
  return new BadFile(`has the wrong architecture: it is ${its}, and this process is ${ours}`, 'foreign');
}

export function notALibrary(what: string): BadFile {
  return new BadFile(`is not a shared library: it is ${what}`);
}

/** The system that a file is for, by its first bytes. */
export function systemOf(head: Buffer): 'Linux' | 'Windows' | 'macOS' | undefined {
  const start = head.toString('latin1', 0, 4);
  if (start === '\x7fELF') return 'Linux';
  if (start.startsWith('MZ') && head.includes(0)) return 'Windows';
  return /^(?:[\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba[\xbe\xbf])/.test(start) ? 'macOS' : undefined;
}

/** Says what a file is, when it is not `format`, such as "an ELF file". */
export function wrongFormat(head: Buffer, format: string): BadFile {
  const start = head.toString('latin1', 0, 64);
  const system = systemOf(head);
  if (system !== undefined) return notALibrary(`a ${system} binary`);
  if (start === '') return notALibrary('empty');
  if (start.startsWith('!<arch>\n') || start.startsWith('!<thin>\n')) return notALibrary('a static archive');
  if (start.startsWith('version https://git-lfs')) return notALibrary('a Git LFS pointer');
  return notALibrary(head.includes(0) ? `not ${format}` : 'a text file');
}
