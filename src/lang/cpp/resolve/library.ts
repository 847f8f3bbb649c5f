/** What a library's file says of the way it was compiled. */
import { headOf, systemOf } from '../../../call/search/binary.js';
import { architectureOf, ElfFile } from '../../../call/search/elf/file.js';
import { exportsAt } from '../../../call/search/exports.js';
import { BadFile, withFile } from '../../../call/search/files.js';
import { failure } from '../../../support/errors.js';
import { HOST } from '../../../types/target.js';
import { demangle } from '../demangle/index.js';
import type { Runtime, System } from './standard.js';
import { SymbolTable } from './table.js';

export interface Library {
  readonly table: SymbolTable;
  readonly system: System;
  readonly abi: 'itanium' | 'msvc';
  readonly runtime: Runtime;
}

function originOf(path: string): { system: System; needed: string[] } {
  return withFile(path, (file) => {
    const head = headOf(file);
    const format = systemOf(head);
    if (format !== 'Linux') {
      return { system: { os: format === 'Windows' ? 'win32' : 'darwin', arch: HOST.arch }, needed: [] };
    }
    const arch = /arm|aarch/i.test(architectureOf(head)) ? 'arm64' : 'x64';
    return { system: { os: 'linux', arch }, needed: new ElfFile(file, head).needed() };
  });
}

function runtimeOf(table: SymbolTable, { os }: System, needed: readonly string[]): Runtime {
  if (table.mentions('\n?')) return 'msvc';
  if (table.mentions('cxx11')) return 'libstdc++';
  if (table.mentions('St3__1') || os === 'darwin' || needed.some((name) => name.startsWith('libc++.'))) return 'libc++';
  // `Ss` is the older string, unless it is part of a name.
  const isString = (symbol: string): boolean => demangle(symbol)?.includes('std::basic_string<') === true;
  return table.containing('Ss').slice(0, 50).some(isString) ? 'libstdc++-cow' : 'libstdc++';
}

export function readLibrary(path: string): Library {
  try {
    const symbols = exportsAt(path).flatMap(({ name, retired }) => (retired ? [] : name));
    const { system, needed } = originOf(path);
    const table = new SymbolTable(symbols, system);
    const runtime = runtimeOf(table, system, needed);
    return { table, system, runtime, abi: runtime === 'msvc' ? 'msvc' : 'itanium' };
  } catch (error) {
    if (!(error instanceof BadFile)) throw error;
    const reason = error.fault === 'absent' ? 'LIBRARY_NOT_FOUND' : 'LIBRARY_LOAD_FAILED';
    throw failure(reason, `Cannot read the exports of ${path}: it ${error.message}`);
  }
}
