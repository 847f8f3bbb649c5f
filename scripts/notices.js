// Writes the licence notices of the packages that went into a bundle, by esbuild's metafile.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folders of the packages that gave the output any bytes. */
function packagesIn({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  const used = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  const folders = used.map(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
  return [...new Set(folders.filter(Boolean))].sort();
}

function noticeOf(folder) {
  const { name, version, license, author, main } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  // A package with no licence file may have its notice at the top of its code.
  if (texts.length === 0) texts.push(/^\/\*!.*?\*\//s.exec(readFileSync(join(folder, main), 'utf8'))?.[0]);
  if (!license || !texts[0]) throw new Error(`${name} is bundled, but has no licence notice`);
  const by = author ? `, by ${author.name ?? author}` : '';
  return `${name} ${version} (${license})${by}\n\n${texts.join('\n\n')}\n`;
}

export function noticesFor(file, metafile) {
  return [`${file} includes these packages.\n`, ...packagesIn(metafile).map(noticeOf)].join(`\n${'-'.repeat(80)}\n`);
}
