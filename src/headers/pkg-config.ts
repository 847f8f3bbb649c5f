/** The flags that `pkg-config` gives for a package. */
import { failure, typeError } from '../support/errors.js';
import type { Environment } from '../support/process.js';

interface Flags {
  readonly includePaths: string[];
  readonly defines: [name: string, value: string][];
  readonly libraries: string[];
  readonly libraryPaths: string[];
}

/** `NAME=VALUE`, or `NAME` for 1, as after `-D`. */
export function splitDefine(text: string): [name: string, value: string] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, '1'] : [text.slice(0, equals), text.slice(equals + 1)];
}

/** pkg-config writes for a shell, with a backslash before each byte that is special, as those of an accent are. */
function wordsOf(output: Buffer): string[] {
  const words = output.toString('latin1').match(/(?:\\.|[^ \t\r\n\\])+/gs) ?? [];
  return words.map((word) => Buffer.from(word.replace(/\\(.)/gs, '$1'), 'latin1').toString());
}

function run(options: readonly string[], packages: readonly string[], env?: Environment): Buffer {
  const option = packages.find((name) => name.startsWith('-'));
  if (option !== undefined) throw typeError('WRONG_TYPE', `'${option}' is not the name of a pkg-config package`);
  const command = process.env.PKG_CONFIG || 'pkg-config';
  // Importing the module would slow every run that has no use for it.
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { error, status, stdout, stderr } = spawnSync(command, [...options, ...packages], { env });
  if (error !== undefined) {
    const advice = 'Install it (on Debian, apt install pkg-config), or give the include paths and the library yourself';
    throw failure('UNSUPPORTED', `Cannot run ${command}: ${error.message}. ${advice}`);
  }
  if (status !== 0)
    throw failure('LIBRARY_NOT_FOUND', `${command} failed for ${packages.join(', ')}:\n${`${stderr}`.trim()}`);
  return stdout;
}

/** What pkg-config prints for these options, as words. */
export function askPkgConfig(options: readonly string[], packages: readonly string[], env?: Environment): string[] {
  return packages.length === 0 ? [] : wordsOf(run(options, packages, env));
}

export function parseFlags(words: readonly string[]): Flags {
  const flags: Flags = { includePaths: [], defines: [], libraries: [], libraryPaths: [] };
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    const flag = /^-(?:[IDLl]|isystem|idirafter)/.exec(word)?.[0];
    const value = flag === undefined ? word : word.slice(flag.length) || (words[++index] ?? '');
    if (flag === '-D') flags.defines.push(splitDefine(value));
    else if (flag === '-l') flags.libraries.push(value.replace(/^:/, ''));
    else if (flag === '-L') flags.libraryPaths.push(value);
    else if (flag !== undefined) flags.includePaths.push(value);
    else if (word === '-pthread') flags.defines.push(['_REENTRANT', '1']);
    else if (/^[^-].*\.(?:so(?:\.\d+)*|dylib|dll)$/.test(word)) flags.libraries.push(word);
  }
  return flags;
}
