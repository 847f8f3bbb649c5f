/** Has the system's compiler make a library of a script. */
import { runBuild } from '../../build/build.js';
import type { BuildSource } from '../../build/types.js';

export interface NativeOptions {
  readonly includePaths?: readonly string[] | undefined;
  readonly defines?: Readonly<Record<string, string>> | undefined;
  readonly libraries?: readonly string[] | undefined;
  readonly optimize?: number | undefined;
}

export async function buildLibrary(
  sources: readonly BuildSource[],
  glue: string,
  { includePaths, defines, libraries, optimize = 2 }: NativeOptions,
): Promise<{ readonly path: string; readonly warnings: string }> {
  const { result } = await runBuild({
    name: 'script',
    sources: [...sources, { language: 'c', name: 'ferrule-glue.c', code: glue }],
    // With `-fvisibility=hidden` in `CFLAGS` there would be nothing to call.
    flags: [`-O${optimize}`, '-fvisibility=default'],
    includePaths,
    defines,
    libraries,
  });
  return result;
}
