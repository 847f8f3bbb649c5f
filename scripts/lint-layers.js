// Checks every import in src/ against the table of layers in docs/architecture.md. Biome looks for circles.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import ts from 'typescript-5';
import { ROOT } from './common.js';

const TABLE = 'docs/architecture.md';

/** Only these may import a package, so the core never loads one. */
const WITH_PACKAGES = ['src/cli/', 'src/provision/'];

/** The bundles that package.json names in `imports`, by their sources. */
const BUNDLES = { '#c': 'src/c/notation.ts', '#fetch': 'src/provision/archive/third-party.ts' };

/** The types of `ferrule/cpp` are computed from the descriptions that its run time takes. */
const isExempt = (file, target) => file.startsWith('src/typing/') && target === 'src/lang/cpp/description.ts';

const root = process.argv[2] ?? ROOT;
const read = (file) => readFileSync(join(root, file), 'utf8');

/** The paths in the first column of each row, from the top. */
function readLayers() {
  const section = read(TABLE).match(/^## Layers\r?$(.*?)(?:^## |$(?![\s\S]))/ms)?.[1] ?? '';
  return [...section.matchAll(/^\|([^|]*)\|/gm)].map(([, cell]) => cell.match(/(?<=`)src\/[^`]+/g) ?? []);
}

const layers = readLayers();
const depthOf = (file) => layers.findIndex((paths) => paths.some((path) => file.startsWith(path)));

function faultOf(file, name) {
  if (isBuiltin(name)) return undefined;
  const target = name.startsWith('.') ? posix.join(file, '..', name).replace(/\.js$/, '.ts') : BUNDLES[name];
  if (target === undefined) {
    if (WITH_PACKAGES.some((folder) => file.startsWith(folder))) return undefined;
    return `imports the package '${name}', which only ${WITH_PACKAGES.join(' and ')} may do`;
  }
  if (depthOf(target) < 0) return `imports ${target}, which is in no layer`;
  if (depthOf(target) < depthOf(file) && !isExempt(file, target)) return `imports ${target}, from a higher layer`;
  return undefined;
}

function faultsIn(file) {
  if (depthOf(file) < 0) return [`${file} is in no layer`];
  const text = read(file);
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const fault = faultOf(file, fileName);
    return fault === undefined ? [] : [`${file}:${text.slice(0, pos).split('\n').length} ${fault}`];
  });
}

const faults = readdirSync(join(root, 'src'), { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `src/${name.replaceAll('\\', '/')}`)
  .sort()
  .flatMap(faultsIn);

if (faults.length > 0) {
  console.error(`${faults.join('\n')}\nThe layers are in ${TABLE}.`);
  process.exitCode = 1;
}
