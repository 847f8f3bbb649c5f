/** Tells LMNT and Tagha from C, without loading either. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { extname } from 'node:path';

export type Format = 'lmnt' | 'tbc' | 'tasm';

const MAGIC: Readonly<Record<string, Format>> = { '4c4d4e5400': 'lmnt', dec06a7a: 'tbc' };

/** By its extension or, if that is not known, by how it starts. */
export function formatOf(path: string): Format | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  if (extension === 'lmnt' || extension === 'tbc' || extension === 'tasm') return extension;
  if (extension === 'c' || extension === 'wasm') return undefined;
  const start = Buffer.alloc(5, 1);
  try {
    if (!statSync(path).isFile()) return undefined;
    const descriptor = openSync(path, 'r');
    readSync(descriptor, start);
    closeSync(descriptor);
  } catch {
    // Whoever reads it next says why it cannot be read.
  }
  return MAGIC[start.toString('hex')] ?? MAGIC[start.toString('hex', 0, 4)];
}
