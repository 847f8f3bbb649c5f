// The export trie, in which all numbers are ULEB128:
//   node     = size terminal? count (label NUL offset)*      count is one byte; size is the terminal's, or 0
//   terminal = flags (address | library name NUL)            the second form is a re-export
import { damaged } from '../binary.js';
import type { Export } from '../platform.js';
import type { MachOFile } from './file.js';

const KIND_MASK = 3;
const THREAD_LOCAL = 1;
const ABSOLUTE = 2;
const REEXPORT = 8;

/** By the names that `dlsym` takes, which lack the linker's leading underscore. The format gives no sizes. */
export function machOExports(file: MachOFile): Export[] {
  const trie = file.exportTrie();
  let at = 0;
  const invalid = (): Error => damaged('its export trie is invalid');
  function byte(): number {
    if (at >= trie.length) throw invalid();
    return trie[at++] as number;
  }
  function number(): number {
    for (let value = 0, scale = 1; scale < 2 ** 64; scale *= 128) {
      const next = byte();
      value += (next & 127) * scale;
      if (next < 128) return value;
    }
    throw invalid();
  }
  function text(): string {
    const start = at;
    while (byte() !== 0);
    return trie.toString('latin1', start, at - 1);
  }
  // A label may end inside a character, so names are decoded only when they are whole.
  const decoded = (name: string): string => Buffer.from(name, 'latin1').toString('utf8', 1);

  function terminal(name: string): Export {
    const symbol = { name: decoded(name), size: 0, version: undefined, retired: false };
    const [flags, value] = [number(), number()];
    if (flags & REEXPORT) {
      const target = `${file.links[value - 1]?.name ?? '?'}: ${decoded(text() || name)}`;
      return { ...symbol, kind: 'forwarded', target };
    }
    if ((flags & KIND_MASK) === THREAD_LOCAL) return { ...symbol, kind: 'thread-local' };
    return {
      ...symbol,
      kind: (flags & KIND_MASK) === ABSOLUTE ? 'other' : file.isCode(value) ? 'function' : 'variable',
    };
  }

  const found: Export[] = [];
  const pending: [offset: number, name: string][] = trie.length > 0 ? [[0, '']] : [];
  // In a sound trie no byte is read twice, so this stops cycles. Names share their starts, and have a budget too.
  let unread = trie.length;
  let budget = 256 * trie.length + (1 << 20);
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    const [offset, name] = node;
    at = offset;
    const size = number();
    const children = at + size;
    if (size > 0 && name.startsWith('_')) {
      const symbol = terminal(name);
      found.push(symbol);
      budget -= name.length + (symbol.target?.length ?? 0);
    }
    if (at > children) throw invalid();
    at = children;
    for (let count = byte(); count > 0; count--) {
      const label = text();
      pending.push([number(), name + label]);
    }
    unread -= at - offset;
    if (unread < 0 || budget < 0) throw invalid();
  }
  return found;
}
