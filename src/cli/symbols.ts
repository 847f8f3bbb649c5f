/** `ferrule symbols`: where a library is, and what it exports. It reads the file and runs none of its code. */
import type { Command } from 'commander';
import { exportsOf, openLibrary } from '../call/search/index.js';
import { examples, json, printable, table } from './output.js';

export function addSymbols(program: Command): void {
  program
    .command('symbols')
    .description('show where a library is and what it exports')
    .argument('<library>', 'a short name or a path')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('ferrule symbols z'))
    .action((name: string, options: { json?: boolean }) => {
      const { path } = openLibrary(name, {}, () => true);
      const symbols = exportsOf(path);
      const rows = symbols.map(({ kind, size, version, name }) =>
        [kind, `${size}`, version ?? '', name].map(printable),
      );
      console.log(
        options.json ? json({ path, symbols }) : `${path}\n\n${table([['kind', 'size', 'version', 'name'], ...rows])}`,
      );
    });
}
