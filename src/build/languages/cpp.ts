import type { Language } from '../language.js';
import { ARGUMENTS, c, EMBEDDED } from './c.js';

const FILES = ['-c', '-x', 'c++', '{source}', '-o', '{output}'];

export const cpp: Language = {
  name: 'c++',
  aliases: ['cpp', 'cxx'],
  extensions: ['.cpp', '.cc', '.cxx', '.c++', '.C'],
  tools: ['c++', 'g++', 'clang++'],
  toolVariable: 'CXX',
  flagsVariable: 'CXXFLAGS',
  install: 'Install g++ or clang, as with `apt install g++`.',
  compile: [['{tool}', '-fPIC', ...ARGUMENTS, ...FILES]],
  readsByteOrderMark: true,
  includes: EMBEDDED,
  linkRank: 1,
  runtime: ['-lstdc++'],
  environment: [...(c.environment ?? []), 'CPLUS_INCLUDE_PATH'],
  platforms: {
    darwin: { ...c.platforms?.darwin, runtime: ['-lc++'] },
    win32: { ...c.platforms?.win32, compile: [['{tool}', ...ARGUMENTS, ...FILES]] },
  },
};
