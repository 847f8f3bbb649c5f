import type { Language } from '../language.js';

export const ARGUMENTS = ['-O2', '-I{includePaths}', '-D{defines}', '{flags}', '-MD', '-MF', '{dependencies}'];
const FILES = ['-c', '-x', 'c', '{source}', '-o', '{output}'];

/** The assembler reads what `.incbin` names in an `asm` statement, so `-MD` misses that file. */
export const EMBEDDED = String.raw`\.inc(?:lude|bin)\s*\\"([^"\n]+)\\"`;

export const c: Language = {
  name: 'c',
  extensions: ['.c'],
  tools: ['cc', 'gcc', 'clang'],
  toolVariable: 'CC',
  flagsVariable: 'CFLAGS',
  install: 'Install gcc or clang, as with `apt install gcc`.',
  compile: [['{tool}', '-fPIC', ...ARGUMENTS, ...FILES]],
  includes: EMBEDDED,
  linkRank: 0,
  readsByteOrderMark: true,
  environment: ['CPATH', 'C_INCLUDE_PATH', 'GCC_EXEC_PREFIX', 'COMPILER_PATH', 'SDKROOT', 'SOURCE_DATE_EPOCH'],
  platforms: {
    darwin: { install: 'Run `xcode-select --install`.' },
    win32: {
      install: 'Install MinGW-w64, as with `pacman -S mingw-w64-ucrt-x86_64-gcc` in MSYS2.',
      compile: [['{tool}', ...ARGUMENTS, ...FILES]],
    },
  },
};
