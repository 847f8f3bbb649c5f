/**
 * The source map of a debug build, in version 3. By WebAssembly's convention the module is one line, whose columns are
 * its bytes, and a custom section has the map's URL. Here the URL holds the map itself.
 */
import { Bytes } from '../../wasm/bytes.js';
import { customSection } from '../../wasm/sections.js';
import type { Lines } from '../emit/model.js';

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** The sign is the lowest bit. Five bits go in each digit, the lowest first, and the sixth says that more follow. */
function quantity(value: number): string {
  let text = '';
  for (let rest = Math.abs(value) * 2 + (value < 0 ? 1 : 0); text === '' || rest > 0; rest = Math.floor(rest / 32)) {
    text += DIGITS[(rest % 32) + (rest >= 32 ? 32 : 0)];
  }
  return text;
}

function sourceMapOf({ offsets, sites }: Lines, texts: ReadonlyMap<string, string>): object {
  const files = new Map<string, number>();
  const last = [0, 0, 0, 0];
  const segments = sites.map((site, index) => {
    const fields = [offsets[index] as number];
    if (site !== undefined) {
      if (!files.has(site.file)) files.set(site.file, files.size);
      fields.push(files.get(site.file) as number, Math.max(site.line - 1, 0), Math.max(site.column - 1, 0));
    }
    const segment = fields.map((field, place) => quantity(field - (last[place] as number))).join('');
    Object.assign(last, fields);
    return segment;
  });
  const sources = [...files.keys()];
  const sourcesContent = sources.map((file) => texts.get(file) ?? null);
  return { version: 3, sources, sourcesContent, names: [], mappings: segments.join(',') };
}

/** The section goes last, so no code moves. */
export function withSourceMap(
  module: Uint8Array,
  lines: Lines,
  sources: readonly { readonly path: string; readonly text: string }[],
): Uint8Array {
  const map = JSON.stringify(sourceMapOf(lines, new Map(sources.map(({ path, text }) => [path, text]))));
  const url = `data:application/json;base64,${Buffer.from(map).toString('base64')}`;
  return Buffer.concat([module, customSection('sourceMappingURL', new Bytes().name(url).view())]);
}
