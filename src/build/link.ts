/** What each platform's linker is told. */
import { join } from 'node:path';
import { FOLDER_KIND, filesIn, isFile, takeValues, unwrapped, withResponses } from './flags.js';
import type { Request } from './request.js';
import { foldersIn } from './toolchain.js';

const { platform } = process;

export function libraryFileName({ name, version }: Pick<Request, 'name' | 'version'>): string {
  if (platform === 'win32') return `${name}${version ? `-${version.split('.')[0]}` : ''}.dll`;
  const suffix = version ? `.${version}` : '';
  return platform === 'darwin' ? `lib${name}${suffix}.dylib` : `lib${name}.so${suffix}`;
}

/** The name by which other libraries ask for a versioned one. */
export function sonameOf({ name, version }: Request): string | undefined {
  if (version === undefined || platform === 'win32') return undefined;
  return libraryFileName({ name, version: version.split('.')[0] });
}

/** An undefined symbol is an error. With `-Bsymbolic`, a library's own `step` or `index` is not taken from libc or Node. */
export function linkFlagsOf(request: Request): string[] {
  const { linkFlags, version = '' } = request;
  const soname = sonameOf(request);
  const linker = (...words: string[]): string[] => words.flatMap((word) => ['-Xlinker', word]);
  if (platform === 'win32') return [...linkFlags];
  if (platform === 'darwin')
    return [...(soname ? linker('-install_name', `@rpath/${soname}`, '-current_version', version) : []), ...linkFlags];
  return ['-Wl,-z,defs', '-Wl,-Bsymbolic', ...(soname ? linker('-soname', soname) : []), ...linkFlags];
}

export const SHARED_FLAGS =
  platform === 'darwin'
    ? ['-dynamiclib']
    : platform === 'win32'
      ? ['-shared', '-Wl,--export-all-symbols']
      : ['-shared'];

export const SYSTEM_LIBRARIES = platform === 'linux' ? ['-Wl,--as-needed', '-lm', '-ldl', '-pthread'] : [];

/** Nothing in the library may refer to an archive's exports, and the linker would then leave them out. */
export function wholeArchive(path: string): string[] {
  if (platform === 'darwin') return ['-Xlinker', '-force_load', '-Xlinker', path];
  return ['-Wl,--whole-archive', path, '-Wl,--no-whole-archive'];
}

/** The files that the flags make the linker read, outside the system's folders, and those that it would if they came. */
export function linkedFiles(flags: readonly string[]): { inputs: string[]; rivals: string[] } {
  const words = unwrapped(withResponses(unwrapped(flags)));
  const named = takeValues(words, '-L').values.map((folder) => folder.replace(FOLDER_KIND, ''));
  const folders = [...named, ...foldersIn('LIBRARY_PATH'), '/usr/local/lib'];
  // rustc allows a kind before the name, as in `static=z`.
  const libraries = takeValues(words, '-l').values.map((name) => name.replace(/^(static|dylib)(:[^=]*)?=/, ''));
  const names = libraries.flatMap((name) =>
    name.startsWith(':') ? [name.slice(1)] : ['so', 'a', 'dylib', 'dll.a'].map((ending) => `lib${name}.${ending}`),
  );
  const rivals = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  return { inputs: [...filesIn(words), ...rivals.filter(isFile)], rivals };
}
