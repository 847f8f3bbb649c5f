/** What `ferrule build` does. */
import { resolve } from 'node:path';
import { runBuild } from '../build/build.js';
import type { Language } from '../build/language.js';
import { decodeSource, readBytes } from '../c/source.js';
import { splitDefine } from '../headers/pkg-config.js';
import { failure } from '../support/errors.js';
import { json, report } from './output.js';

type Lists = 'code' | 'include' | 'define' | 'library' | 'libraryPath' | 'flag' | 'flagFor' | 'linkFlag';
type Texts = 'output' | 'language' | 'name' | 'version' | 'languages' | 'buildFolder';
type Options = Partial<Record<Lists, string[]> & Record<Texts, string> & Record<'clean' | 'verbose' | 'json', boolean>>;

function readLanguages(path: string): Language[] {
  const bytes = readBytes(path);
  if (bytes === undefined) throw failure('FILE_NOT_FOUND', `There is no file ${path}`);
  const text = decodeSource(bytes, path);
  try {
    return [JSON.parse(text)].flat();
  } catch (error) {
    throw failure('SYNTAX', `${path} is not JSON: ${(error as Error).message}`);
  }
}

/** The flags of `--flag-for`, by the path of a source or else by the name of a language. */
function groupFlags(given: readonly string[], paths: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const text of given) {
    const [, owner, flag] = /^(.+?)=(.+)$/s.exec(text) ?? [];
    if (!owner || !flag) throw failure('SYNTAX', `--flag-for takes language=flag or file=flag, and got ${text}`);
    const key = paths.includes(resolve(owner)) ? resolve(owner) : owner;
    groups.set(key, [...(groups.get(key) ?? []), flag]);
  }
  return groups;
}

export async function build(files: string[], options: Options): Promise<void> {
  const { name, version, output, language, buildFolder, clean, verbose, code = [] } = options;
  if (files.length + code.length === 0) throw failure('ARGUMENT_COUNT', 'Name a source file, or give text with --code');
  const paths = files.map((file) => resolve(file));
  const flags = groupFlags(options.flagFor ?? [], paths);
  const { result } = await runBuild({
    ...{ name, version, output, buildFolder, clean, verbose },
    sources: [
      ...paths.map((path) => ({ path, language, flags: flags.get(path) })),
      ...code.map((text) => ({ code: text, language: language ?? 'c' })),
    ],
    flags: options.flag,
    languageFlags: Object.fromEntries([...flags].filter(([owner]) => !paths.includes(owner))),
    linkFlags: options.linkFlag,
    includePaths: options.include,
    defines: Object.fromEntries((options.define ?? []).map(splitDefine)),
    libraries: options.library,
    libraryPaths: options.libraryPath,
    languages: options.languages === undefined ? undefined : readLanguages(options.languages),
  });
  if (result.warnings && !verbose) report(result.warnings.trimEnd());
  console.log(options.json ? json(result) : (result.output ?? result.path));
}
