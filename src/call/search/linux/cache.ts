// glibc's /etc/ld.so.cache: a header, entries that start with { flags, name offset, path offset }, then the strings.
// ldconfig has written the current format alone since 2.32; before that, it followed a table in the old format.

const OLD = { magic: 'ld.so-1.7.0', countAt: 12, headerSize: 16, entrySize: 12 };
const CURRENT = { magic: 'glibc-ld.so.cache1.1', countAt: 20, headerSize: 48, entrySize: 24 };
const LONGEST_PATH = 4096;

interface Table {
  start: number;
  end: number;
  entrySize: number;
  /** What its offsets count from. */
  origin: number;
}

function tableAt(text: string, view: DataView, at: number, format: typeof OLD): Table | undefined {
  const start = at + format.headerSize;
  if (start > text.length || !text.startsWith(format.magic, at)) return undefined;
  const end = start + format.entrySize * view.getUint32(at + format.countAt, true);
  return end > text.length ? undefined : { start, end, entrySize: format.entrySize, origin: format === OLD ? end : at };
}

function findTable(text: string, view: DataView): Table | undefined {
  const old = tableAt(text, view, 0, OLD);
  return tableAt(text, view, old === undefined ? 0 : Math.ceil(old.end / 8) * 8, CURRENT) ?? old;
}

/**
 * The paths of the entries with these `flags` whose name starts with `prefix`, in the loader's order. No other entry
 * is decoded. A damaged cache gives what can be read of it, since the folders are searched next.
 */
export function cachedPaths(cache: Buffer, flags: number, prefix: string): string[] {
  const text = cache.toString('latin1');
  const view = new DataView(cache.buffer, cache.byteOffset, cache.length);
  const table = findTable(text, view);
  if (table === undefined) return [];
  const { start, end, entrySize, origin } = table;
  const wanted = Buffer.from(prefix).toString('latin1');
  const found: string[] = [];
  for (let at = start; at < end; at += entrySize) {
    if (!text.startsWith(wanted, origin + view.getUint32(at + 4, true))) continue;
    if (view.getUint32(at, true) !== flags) continue;
    // A build for a later processor (glibc-hwcaps/x86-64-v4) may not run on this one. The baseline build always does.
    if (entrySize === CURRENT.entrySize && (view.getUint32(at + 16, true) | view.getUint32(at + 20, true)) !== 0)
      continue;
    const path = origin + view.getUint32(at + 8, true);
    const length = text.slice(path, path + LONGEST_PATH).indexOf('\0');
    if (length > 0 && text[path] === '/') found.push(cache.toString('utf8', path, path + length));
  }
  return found;
}
