// An API set, such as api-ms-win-core-synch-l1-2-0.dll, is a name for part of a system DLL and has no file. The loader
// looks it up in the .apiset section of apisetschema.dll, whose format has been version 6 since Windows 10:
//   header: version, size, flags, count, offset of the entries
//   entry:  flags, name offset, name length, length up to the last dash, offset of the values, count
//   value:  flags, importer's offset, length, host's offset, length (the first value is the default)
import { headOf } from '../binary.js';
import { attempt, BadFile, withFile } from '../files.js';
import { PeFile } from '../pe/file.js';

const ENTRY_SIZE = 24;

export function isApiSet(file: string): boolean {
  return /^(?:api|ext)-.*-\d+\.dll$/i.test(file);
}

/** The file name of the DLL that provides an API set. The set's last number does not count. */
export function hostOf(schemaPath: string, set: string): string | undefined {
  const schema = attempt(() =>
    withFile(schemaPath, (file) => {
      const section = new PeFile(file, headOf(file)).sections.find(({ name }) => name === '.apiset');
      return section && file.read(section.offset, section.size);
    }),
  );
  if (schema === undefined || schema instanceof BadFile) return undefined;
  const word = (at: number): number => (at + 4 <= schema.length ? schema.readUInt32LE(at) : 0);
  const text = (at: number, length: number): string => schema.toString('utf16le', at, at + Math.min(length, 520));
  const wanted = set.slice(0, set.lastIndexOf('-')).toLowerCase();
  const end = word(0) === 6 ? Math.min(schema.length, word(16) + ENTRY_SIZE * word(12)) : 0;
  for (let at = word(16); at < end; at += ENTRY_SIZE) {
    if (text(word(at + 4), word(at + 12)).toLowerCase() !== wanted || word(at + 20) === 0) continue;
    const value = word(at + 16);
    return text(word(value + 12), word(value + 16)) || undefined;
  }
  return undefined;
}
