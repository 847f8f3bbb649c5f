// Tells what a file is, and whether this process could load it.
import { architectureOf, DT_RPATH, DT_RUNPATH, DT_SONAME, ElfFile, headOf, isElf } from '../elf/file.js';
import { readExports } from '../elf/symbols.js';
import { BadFile, type OpenFile, withFile } from '../files.js';
import type { Export, Query, Redirection, SharedLibrary } from '../platform.js';
import { scriptTargets } from './linker-script.js';
import { hostMachine } from './machine.js';

const LONGEST_SCRIPT = 64 << 10;

function notALibrary(head: Buffer): BadFile {
  const start = head.toString('latin1', 0, 64);
  let what = head.includes(0) ? 'not an ELF file' : 'a text file';
  if (start === '') what = 'empty';
  else if (start.startsWith('!<arch>\n') || start.startsWith('!<thin>\n')) what = 'a static archive';
  else if (start.startsWith('MZ') && head.includes(0)) what = 'a Windows binary';
  else if (start.startsWith('\xcf\xfa\xed\xfe') || start.startsWith('\xca\xfe\xba\xbe')) what = 'a macOS binary';
  else if (start.startsWith('version https://git-lfs')) what = 'a Git LFS pointer';
  return new BadFile(`is not a shared library: it is ${what}`);
}

/** Throws a `BadFile` unless this is a shared library for this process. */
export function loadable(file: OpenFile, head: Buffer): ElfFile {
  if (!isElf(head)) throw notALibrary(head);
  const [its, ours] = [architectureOf(head), hostMachine().architecture];
  if (its !== ours)
    throw new BadFile(`has the wrong architecture: it is ${its}, and this process is ${ours}`, 'foreign');
  const elf = new ElfFile(file, head);
  if (elf.isExecutable) throw new BadFile('is not a shared library: it is an executable');
  return elf;
}

function redirection(file: OpenFile, head: Buffer): Redirection {
  const bytes = file.size <= LONGEST_SCRIPT ? file.read(0, file.size) : undefined;
  const targets = bytes === undefined || bytes.includes(0) ? undefined : scriptTargets(bytes.toString());
  if (targets === undefined) throw notALibrary(head);
  return { kind: 'redirection', targets };
}

function lacking(elf: ElfFile, symbols: readonly string[]): string[] {
  const present = new Set(readExports(elf, symbols).flatMap(({ name, retired }) => (retired ? [] : name)));
  return symbols.filter((symbol) => !present.has(symbol));
}

export function inspect(path: string, query: Query): SharedLibrary | Redirection {
  return withFile(path, (file) => {
    const head = headOf(file);
    if (!isElf(head)) return redirection(file, head);
    const elf = loadable(file, head);
    return {
      kind: 'library',
      ownName: query.ownName ? elf.text(DT_SONAME) : undefined,
      lacks: query.symbols.length > 0 ? lacking(elf, query.symbols) : [],
      bringsDependencies: elf.dynamic.has(DT_RUNPATH) || elf.dynamic.has(DT_RPATH),
    };
  });
}

export function exportsAt(path: string): Export[] {
  return withFile(path, (file) => {
    const head = headOf(file);
    if (!isElf(head)) throw notALibrary(head);
    return readExports(new ElfFile(file, head));
  });
}
