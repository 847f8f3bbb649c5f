import { architectureFor, foreign, headOf, notALibrary, systemOf, wrongFormat } from '../binary.js';
import { withFile } from '../files.js';
import { PeFile } from '../pe/file.js';
import type { Host } from '../platform.js';

/** Runs `use` on a DLL for this process, or throws a `BadFile`. */
export function withDll<Result>(host: Host, path: string, use: (pe: PeFile) => Result): Result {
  return withFile(path, (file) => {
    const head = headOf(file);
    if (systemOf(head) !== 'Windows') throw wrongFormat(head, 'a PE file');
    const pe = new PeFile(file, head);
    const ours = architectureFor(host.arch);
    // On Windows on ARM, the system's DLLs are marked AArch64 and serve x86-64 programs too.
    const isHybrid = pe.pointerSize === 8 && pe.sections.some(({ name }) => name === '.a64xrm' || name === '.hexpthk');
    if (pe.architecture !== ours && !isHybrid) throw foreign(pe.architecture, ours);
    if (pe.isExecutable) throw notALibrary('an executable');
    return use(pe);
  });
}
