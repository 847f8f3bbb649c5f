// Plans how each of the command's ES modules becomes a script, whose bytecode src/cli/launch.ts can keep. The plan
// points into the library's own chunks, so the package has one copy of them.
import { isAscii } from 'node:buffer';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { init, parse } from 'es-module-lexer';

const isOwn = (specifier) => specifier.startsWith('.');
const loading = (specifier) => `LOAD(${JSON.stringify(isOwn(specifier) ? basename(specifier) : specifier)})`;

/** A constant stands in for each binding, which holds since no module of ours exports a variable that changes. */
function importing(statement, specifier) {
  const [, names, whole] = /^import\s*(?:\{([^}]*)\}\s*from|(?:\*\s*as\s+)?([\w$]+)\s+from)?\s*"/.exec(statement);
  const pattern = whole ?? (names === undefined ? undefined : `{${names.replaceAll(/\s+as\s+/g, ':')}}`);
  return (pattern ? `const ${pattern}=` : '') + loading(specifier);
}

/** `[start, end, text]` for each part of a module that a script cannot have, in order. */
function editsOf(name, text, need) {
  const [imports, exports] = parse(text, name);
  const edits = imports.map((found) => {
    if (found.type === 'import-meta') return [found.start, found.end, 'META'];
    if (isOwn(found.specifier)) need(basename(found.specifier));
    const { importStart: start, importEnd: end, specifier } = found;
    if (found.type === 'static') return [start, end, importing(text.slice(start, end), specifier)];
    return [start, end, `(async()=>${loading(specifier)})()`];
  });
  if (exports.length === 0) return edits;
  const start = text.lastIndexOf('export', exports[0].start - 1);
  const end = text.indexOf('}', start) + 1;
  const members = text.slice(text.indexOf('{', start), end).replaceAll(/([\w$]+)\s+as\s+([\w$]+)/g, '$2:$1');
  return [...edits, [start, end, `return${members}`]];
}

/** The plan has, for the entry and each module that it can reach, the edits that make that the body of a function. */
export async function planScripts(entry, output) {
  await init();
  const hash = createHash('sha256');
  const names = new Set([basename(entry)]);
  const modules = {};
  for (const name of names) {
    const bytes = readFileSync(join(dirname(entry), name));
    // The launcher reads it as Latin-1, and esbuild escapes all but regular expressions.
    if (!isAscii(bytes)) throw new Error(`${name} must be ASCII: escape the characters in regular expressions`);
    modules[name] = editsOf(name, bytes.toString(), (other) => names.add(other));
    hash.update(bytes).update(JSON.stringify(modules[name]));
  }
  writeFileSync(output, JSON.stringify({ stamp: hash.digest('hex'), modules }));
}
