import type { Language } from '../language.js';

export const fortran: Language = {
  name: 'fortran',
  extensions: ['.f90', '.f95', '.f03', '.f08', '.f', '.for', '.F90', '.F95', '.F03', '.F08', '.F', '.FOR'],
  tools: ['gfortran'],
  toolVariable: 'FC',
  flagsVariable: 'FFLAGS',
  install: 'Install gfortran, as with `apt install gfortran` or `brew install gcc`.',
  compile: [
    [
      ...['{tool}', '-fPIC', '-O2', '-I{modules}', '-I{includePaths}', '-D{defines}', '{flags}'],
      ...['-c', '{source}', '-o', '{output}'],
    ],
  ],
  // gfortran lists what it read only with `-cpp`, which would take a slash and star in a comment for C's.
  includes: String.raw`\binclude\s*["'<]([^"'>\n]+)`,
  reads: ['.mod', '.smod'],
  modules: {
    provides: String.raw`^\s*(?:module\s+|submodule\s*\([^)]*\)\s*)(\w+)\s*(?:[!;].*)?$`,
    uses: String.raw`(?:^|;)\s*(?:use\b\s*(?:,\s*non_intrinsic\s*)?(?:::\s*)?(\w+)|submodule\s*\(\s*(\w+)\s*(?::\s*(\w+))?)`,
  },
  // It links in preference to C++, since only gfortran knows where its runtime is.
  linkRank: 2,
  runtime: ['-lgfortran', '-lm'],
  environment: ['CPATH', 'GCC_EXEC_PREFIX', 'COMPILER_PATH'],
};
