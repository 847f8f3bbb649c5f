// Compares our preprocessor with a gcc's, token for token, under equal macros and equal compiler-provided headers.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tokenize } from '../../src/c/lexer.js';
import { defaultSystemPaths, predefinedMacros, preprocess, printTokens } from '../../src/c/preprocess/index.js';
import { providedHeader, providedNames } from '../../src/c/preprocess/provided/index.js';
import { HOST } from '../../src/types/target.js';
import { temporaryFolder } from './native.js';

const folder = temporaryFolder();
const written = new Set();

/** A folder that holds our own headers as files. */
export function providedFolder(target) {
  const path = join(folder, target.name);
  if (!written.has(path)) {
    mkdirSync(path);
    for (const name of providedNames(target)) writeFileSync(join(path, name), providedHeader(name, target));
    written.add(path);
  }
  return path;
}

export function spellings(text) {
  return tokenize(text, '<output>')
    .slice(0, -1)
    .map((token) => token.text);
}

/** What gcc gives for `text`, or `undefined` if it refuses it. */
export function gccOutput(text, { compiler = 'gcc', target = HOST, includePaths = [], systemPaths, flags = [] } = {}) {
  const macros = [...predefinedMacros(target)].map(([name, body]) => `-D${name}=${body}`);
  const system = [providedFolder(target), ...(systemPaths ?? defaultSystemPaths(target))];
  const paths = [...includePaths.flatMap((path) => ['-I', path]), ...system.flatMap((path) => ['-isystem', path])];
  // -nostdinc also stops gcc from reading stdc-predef.h.
  const implicit = join(folder, 'implicit.h');
  writeFileSync(
    implicit,
    '#if defined __linux__ && __has_include(<stdc-predef.h>)\n#include <stdc-predef.h>\n#endif\n',
  );
  const args = [
    '-E',
    '-P',
    '-w',
    '-undef',
    '-nostdinc',
    '-include',
    implicit,
    ...flags,
    ...macros,
    ...paths,
    '-xc',
    '-',
  ];
  const { status, stdout } = spawnSync(compiler, args, { input: text, encoding: 'utf8', maxBuffer: 1 << 28 });
  return status === 0 ? stdout : undefined;
}

export function ourOutput(text, { target = HOST, includePaths, systemPaths } = {}) {
  return printTokens(preprocess([{ text, name: '<stdin>' }], { target, includePaths, systemPaths }).tokens);
}

/** `refused` if gcc refuses the text. Otherwise the number of tokens, and those around the first difference, if any. */
export function compareWithGcc(text, options = {}) {
  const reference = gccOutput(text, options);
  if (reference === undefined) return { refused: true };
  const theirs = spellings(reference);
  const ours = spellings(ourOutput(text, options));
  let index = 0;
  while (index < theirs.length && theirs[index] === ours[index]) index++;
  const around = (tokens) => tokens.slice(Math.max(0, index - 12), index + 12).join(' ');
  const same = index === theirs.length && index === ours.length;
  return {
    refused: false,
    count: theirs.length,
    difference: same ? undefined : { gcc: around(theirs), ours: around(ours) },
  };
}
