import { describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import type { Criteria } from './search.js';

/** Narrows or widens the search for a library. */
export interface SearchOptions {
  /** The leading components of the version in the file name or soname: `1` and `'1.2'` both match libz.so.1.2.13. */
  version?: string | number;
  /** Folders to look in first. A relative one starts at the working directory. */
  paths?: readonly string[];
  /** Symbols that the library itself must export. A candidate that lacks one is skipped. */
  symbols?: readonly string[];
}

export function checkText(caller: string, what: string, value: unknown): string {
  if (typeof value === 'string' && value !== '' && !value.includes('\0')) return value;
  throw typeError('WRONG_TYPE', `${caller}: ${what} must be a non-empty string without NUL, got ${describe(value)}`);
}

function checkEach(caller: string, what: string, list: readonly unknown[]): string[] {
  return Array.from(list, (item, i) => checkText(caller, `${what}[${i}]`, item));
}

export function checkNames(caller: string, name: unknown): string[] {
  if (!Array.isArray(name)) return [checkText(caller, "the library's name", name)];
  if (name.length === 0) throw typeError('WRONG_TYPE', `${caller}: the list of library names is empty`);
  return checkEach(caller, 'names', name);
}

function checkList(caller: string, option: string, value: unknown): string[] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return checkEach(caller, option, value);
  throw typeError('WRONG_TYPE', `${caller}: option '${option}' must be an array of strings, got ${describe(value)}`);
}

// A fraction is refused because the number 1.10 is the number 1.1.
function checkVersion(caller: string, value: unknown): string[] {
  if (value === undefined) return [];
  const text = Number.isSafeInteger(value) ? String(value) : value;
  if (typeof text === 'string' && /^\d[\da-z]*(?:\.\d[\da-z]*)*$/i.test(text)) return text.split('.');
  const expected = "a whole number or a string such as '1.2'";
  throw typeError('WRONG_TYPE', `${caller}: option 'version' must be ${expected}, got ${describe(value)}`);
}

export function checkCriteria(caller: string, options: SearchOptions | undefined): Criteria {
  return {
    version: checkVersion(caller, options?.version),
    folders: checkList(caller, 'paths', options?.paths),
    symbols: checkList(caller, 'symbols', options?.symbols),
  };
}
