// Tells what a file is, and whether this process could load it.

import { foreign, headOf, notALibrary, wrongFormat } from '../binary.js';
import { architectureOf, DT_RPATH, DT_RUNPATH, DT_SONAME, ElfFile, isElf } from '../elf/file.js';
import { readExports } from '../elf/symbols.js';
import { type OpenFile, withFile } from '../files.js';
import { lacking, type Query, type Redirection, type SharedLibrary } from '../platform.js';
import { scriptTargets } from './linker-script.js';
import { hostMachine } from './machine.js';

const LONGEST_SCRIPT = 64 << 10;

/** Throws a `BadFile` unless this is a shared library for this process. */
export function loadable(file: OpenFile, head: Buffer): ElfFile {
  if (!isElf(head)) throw wrongFormat(head, 'an ELF file');
  const [its, ours] = [architectureOf(head), hostMachine().architecture];
  if (its !== ours) throw foreign(its, ours);
  const elf = new ElfFile(file, head);
  if (elf.isExecutable) throw notALibrary('an executable');
  return elf;
}

function redirection(file: OpenFile, head: Buffer): Redirection {
  const bytes = file.size <= LONGEST_SCRIPT ? file.read(0, file.size) : undefined;
  const targets = bytes === undefined || bytes.includes(0) ? undefined : scriptTargets(bytes.toString());
  if (targets === undefined) throw wrongFormat(head, 'an ELF file');
  return { kind: 'redirection', targets };
}

export function inspect(path: string, query: Query): SharedLibrary | Redirection {
  return withFile(path, (file) => {
    const head = headOf(file);
    if (!isElf(head)) return redirection(file, head);
    const elf = loadable(file, head);
    return {
      kind: 'library',
      ownName: query.ownName ? elf.text(DT_SONAME) : undefined,
      lacks: lacking(query.symbols, () => readExports(elf, query.symbols)),
      bringsDependencies: elf.dynamic.has(DT_RUNPATH) || elf.dynamic.has(DT_RPATH),
    };
  });
}
