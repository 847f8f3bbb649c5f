/** `ferrule symbols`: where a library is, and what it exports. It reads the file and runs none of its code. */
import type { Command } from 'commander';
import { headOf, systemOf } from '../call/search/binary.js';
import { absolute, attempt, withFile } from '../call/search/files.js';
import { hostPlatform } from '../call/search/host.js';
import { exportsOf, openLibrary } from '../call/search/index.js';
import { examples, json, printable, table } from './output.js';

/** A binary that is given by its path may be for any system and processor. */
function fileNamed(name: string): string {
  const system = hostPlatform().naming.isPath(name) && attempt(() => systemOf(withFile(name, headOf)));
  return typeof system === 'string' ? absolute(name) : openLibrary(name, {}, () => true).path;
}

export function addSymbols(program: Command): void {
  program
    .command('symbols')
    .description('show where a library is and what it exports')
    .argument('<library>', 'a short name, or the path of an ELF, PE or Mach-O file')
    .option('--mangled', 'print C++ names as the file has them')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('ferrule symbols z'))
    .action(async (name: string, options: { json?: boolean; mangled?: boolean }) => {
      const { demangle } = await import('../lang/cpp/demangle/index.js');
      const path = fileNamed(name);
      const symbols = exportsOf(path).map((symbol) => ({ ...symbol, demangled: demangle(symbol.name) }));
      const rows = symbols.map(({ kind, size, version, name, demangled = name, target }) => {
        const shown = options.mangled ? name : demangled;
        return [kind, `${size}`, version ?? '', target === undefined ? shown : `${shown} -> ${target}`].map(printable);
      });
      console.log(
        options.json ? json({ path, symbols }) : `${path}\n\n${table([['kind', 'size', 'version', 'name'], ...rows])}`,
      );
    });
}
