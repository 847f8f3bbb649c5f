import { architectureFor, foreign, headOf, notALibrary, systemOf, wrongFormat } from '../binary.js';
import { withFile } from '../files.js';
import { MachOFile, slicesOf } from '../macho/file.js';
import type { Host } from '../platform.js';

/** Runs `use` on a library for this process, or throws a `BadFile`. */
export function withLibrary<Result>(host: Host, path: string, use: (file: MachOFile) => Result): Result {
  return withFile(path, (file) => {
    const head = headOf(file);
    if (systemOf(head) !== 'macOS') throw wrongFormat(head, 'a Mach-O file');
    const slices = slicesOf(file, head);
    const ours = architectureFor(host.arch);
    const slice = slices.find(({ architecture }) => architecture === ours);
    if (slice === undefined) throw foreign(slices.map(({ architecture }) => architecture).join(' and '), ours);
    const library = new MachOFile(slice);
    if (library.isExecutable) throw notALibrary('an executable');
    return use(library);
  });
}
