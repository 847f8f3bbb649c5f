/** The manifest as version 1 of the format has it in JSON, where the line table shares its names and sites. */
import type { Lines } from '../emit/model.js';
import { restoreSites, SiteTable, type StoredSite } from '../ir/serialize.js';
import { MOST_MEMORY, ORIGIN } from '../machine.js';
import type { Manifest } from './manifest.js';
import { holding, integer, listOf, oneOf, optional, recordOf, TEXT } from './shapes.js';

interface StoredLines {
  readonly words: readonly unknown[];
  readonly sites: readonly StoredSite[];
  /** For each entry, how far its offset is from the last, and the number of its site or -1. */
  readonly steps: readonly number[];
  readonly places: readonly number[];
}

export type Stored = Omit<Manifest, 'lines'> & { readonly lines: StoredLines };

/** V8's limit. */
const MOST_SLOTS = 10_000_000;
const COUNT = integer(0, 2 ** 31);
const TYPES = ['i32', 'i64', 'f32', 'f64'];
const SIGNATURE = recordOf({ parameters: listOf(oneOf(...TYPES)), result: oneOf(...TYPES, undefined) });
const ENTRY = { symbol: TEXT, name: TEXT, origin: oneOf('program', 'static', 'library') };

const FRAME = recordOf({ name: TEXT, file: TEXT, line: COUNT, column: COUNT });
const ORIGIN_OF_OBJECT = { name: optional(TEXT), at: optional(FRAME) };
const OBJECTS = recordOf({
  statics: listOf(recordOf({ ...ORIGIN_OF_OBJECT, address: integer(0, 2 ** 32), size: COUNT })),
  locals: listOf(recordOf(ORIGIN_OF_OBJECT)),
  calls: listOf(FRAME),
});

const STORED = recordOf({
  library: TEXT,
  units: COUNT,
  dataEnd: integer(0, MOST_MEMORY),
  tableSize: integer(1, MOST_SLOTS),
  functions: listOf(recordOf({ ...ENTRY, signature: SIGNATURE })),
  data: listOf(recordOf({ ...ENTRY, address: integer(ORIGIN, ORIGIN + MOST_MEMORY), size: COUNT })),
  slots: listOf(recordOf([TEXT, COUNT])),
  imports: listOf(
    recordOf({
      module: oneOf('system', 'math', 'natives'),
      name: TEXT,
      symbol: TEXT,
      signature: SIGNATURE,
      place: TEXT,
    }),
  ),
  destructors: listOf(TEXT),
  declarations: listOf(
    recordOf({ symbol: TEXT, text: TEXT, shape: TEXT, kind: oneOf('function', 'data'), place: TEXT }),
  ),
  lines: recordOf({
    words: listOf(TEXT),
    sites: listOf(recordOf([COUNT, holding(Number.isInteger), COUNT, COUNT])),
    steps: listOf(COUNT),
    places: listOf(integer(-1, 2 ** 31)),
  }),
  checks: optional(
    recordOf({ names: listOf(TEXT), sources: listOf(recordOf([TEXT, TEXT])), objects: optional(OBJECTS) }),
  ),
  fuel: listOf(COUNT),
  eager: recordOf({ functions: listOf(COUNT), imported: COUNT }),
});

export function toStored(manifest: Manifest): Stored {
  const { offsets, sites } = manifest.lines;
  const table = new SiteTable();
  const places = sites.map((site) => (site ? table.site(site) : -1));
  const steps = offsets.map((offset, index) => offset - (offsets[index - 1] ?? 0));
  return { ...manifest, lines: { words: table.words, sites: table.sites, steps, places } };
}

export function fromStored(stored: Stored): Manifest {
  const { words, steps, places } = stored.lines;
  const sites = restoreSites(stored.lines.sites, words);
  let offset = 0;
  const offsets = steps.map((step) => {
    offset += step;
    return offset;
  });
  const lines: Lines = { offsets, sites: places.map((place) => sites[place]) };
  return { ...stored, lines };
}

/** The part of it that is wrong, if any is. `code` is where the module's code lies. */
export function faultIn(value: unknown, code: { readonly start: number; readonly end: number }): string | undefined {
  const path = STORED(value);
  if (path !== undefined) return path.slice(1) || 'outline';
  const { data, dataEnd, functions, slots, tableSize, fuel, lines } = value as Stored;
  if (data.some(({ address, size }) => address - ORIGIN + size > dataEnd)) return 'data';
  const placed = new Map(slots);
  if (slots.some(([, slot]) => slot < 1 || slot >= tableSize) || functions.some(({ symbol }) => !placed.has(symbol)))
    return 'slots';
  if (fuel.length % 2 !== 0 || fuel.some((at, index) => at < (fuel[index - 1] ?? code.start) || at > code.end))
    return 'fuel';
  return isSound(lines) ? undefined : 'lines';
}

function isSound({ words, sites, steps, places }: StoredLines): boolean {
  const isSite = ([file, , , within, inlinedAt]: StoredSite, index: number) =>
    file < words.length &&
    within < words.length &&
    (inlinedAt === undefined || integer(0, index - 1)(inlinedAt) === undefined);
  return sites.every(isSite) && steps.length === places.length && places.every((place) => place < sites.length);
}
