/** Finds things in a debug build: points by line or function, code by position, and symbols by address. */
import { normalize } from 'node:path';
import type { Routine, Variable } from '../../c/symbols.js';
import type { RecordTag } from '../../c/types.js';
import { abridge, describe } from '../../support/describe.js';
import { failure, rangeError, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Compiled } from '../compile.js';
import type { DataEntry, Manifest } from '../format/manifest.js';
import { siteAt } from '../instance/modules.js';
import type { Site } from '../ir/model.js';
import { printProgram } from '../ir/print.js';
import { mapTargets } from '../ir/walk.js';
import { type Debugging, markerOf } from './instrument.js';
import type { Notes, Point, UnitNotes } from './notes.js';
import type { CodePlace } from './types.js';

export class Atlas {
  readonly notes: Notes;
  readonly sites: readonly Site[];
  /** The text of each of the user's files. */
  readonly texts = new Map<string, string>();
  readonly #debugging: Debugging;
  readonly #manifest: Manifest;
  readonly #size: number;
  readonly #positions = new Map<Site, number>();
  /** Those that have code. */
  readonly #points: readonly Point[];
  readonly #addresses: ReadonlyMap<string, number>;
  readonly #functionNames: ReadonlyMap<number, string>;
  /** Those with names, by address. */
  readonly #data: readonly DataEntry[];
  readonly #lines = new Map<string, readonly string[]>();

  constructor({ manifest, bytes }: Compiled, debugging: Debugging) {
    const { lines, data, slots } = manifest;
    this.#debugging = debugging;
    this.#manifest = manifest;
    this.#size = bytes.length;
    this.notes = debugging.notes;
    this.sites = debugging.sites;
    lines.sites.forEach((site, index) => {
      if (site !== undefined && !this.#positions.has(site)) this.#positions.set(site, lines.offsets[index] as number);
    });
    this.#points = this.notes.points.filter(({ site }) => this.#positions.has(site));
    this.#addresses = new Map([...slots, ...data.map(({ symbol, address }) => [symbol, address] as const)]);
    this.#functionNames = new Map(slots.map(([symbol, slot]) => [slot, symbol.replace(/@.*/, '')]));
    this.#data = data.filter(({ name }) => name !== '').sort((a, b) => a.address - b.address);
    for (const { path, text, origin } of this.notes.units.flatMap(({ preprocessed }) => preprocessed.sources)) {
      if (origin === 'user' && !this.texts.has(path)) this.texts.set(path, text);
    }
    completeRecords(this.notes.units);
  }

  placeOf(site: Site, near = site): CodePlace {
    const { within: name, file, line, column } = site;
    return { name, file, line, column, position: this.#positions.get(site) ?? this.#positions.get(near) ?? 0 };
  }

  placeAt(position: number): CodePlace | undefined {
    const site = position < this.#size ? siteAt(this.#manifest.lines, position) : undefined;
    return site && { ...this.placeOf(site), position };
  }

  /** Of a variable or a function, if the program has it. */
  addressOf(entity: Variable | Routine, home: UnitNotes): number | undefined {
    return this.#addresses.get(home.symbols.entity(entity).symbol.replace(/^__builtin_/, ''));
  }

  symbolAt(address: number): string | undefined {
    const data = this.#data;
    let [low, high] = [-1, data.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((data[middle] as DataEntry).address <= address) low = middle;
      else high = middle;
    }
    const entry = data[low];
    if (entry === undefined || address >= entry.address + entry.size) return this.#functionNames.get(address);
    return address === entry.address ? entry.name : `${entry.name}+${address - entry.address}`;
  }

  source(name: string): readonly string[] {
    const [file] = this.#filesNamed(name, this.texts.keys()) as [string];
    const lines =
      this.#lines.get(file) ?? Object.freeze((this.texts.get(file) as string).replace(/\n$/, '').split('\n'));
    this.#lines.set(file, lines);
    return lines;
  }

  listing(name: string): string {
    const procedures = this.pointsAt(name).flatMap(({ owner }) => {
      const procedure = this.#debugging.plain.definitions.get(owner.symbol);
      if (procedure?.kind !== 'function') return [];
      const copies = new Map(procedure.blocks.map((block) => [block, { ...block }]));
      for (const copy of copies.values()) {
        copy.instructions = copy.instructions.filter((step) => markerOf(step) === undefined);
        copy.exit = mapTargets(copy.exit, (target) => copies.get(target) ?? target);
      }
      return { ...procedure, blocks: [...copies.values()] };
    });
    return printProgram(procedures, this.texts);
  }

  /** There is at least one. */
  pointsAt(location: unknown): Point[] {
    if (typeof location !== 'string' && typeof location !== 'number') {
      throw typeError('WRONG_TYPE', `Expected a line, 'file:line' or a function's name, got ${describe(location)}`);
    }
    const text = String(location).trim();
    const colon = text.lastIndexOf(':');
    const rest = text.slice(colon + 1).trim();
    const known = new Set([...this.texts.keys(), ...this.#points.map(({ site }) => site.file)]);
    const files = colon < 0 ? undefined : this.#filesNamed(text.slice(0, colon).trim(), known);
    if (typeof location === 'string' && !/^[-+]?\d+$/.test(rest)) return this.#entriesOf(rest, files);
    const line = Number(rest);
    if (!Number.isInteger(line) || line < 1)
      throw rangeError('OUT_OF_RANGE', `Lines count from 1, got ${abridge(rest)}`);
    const searched = files ?? [...known].slice(0, 1);
    const points = searched.flatMap((file) => this.#pointsFrom(file, line));
    if (points.length > 0) return points;
    throw rangeError('OUT_OF_RANGE', `There is no code at or after line ${line} of ${searched[0]}`);
  }

  #filesNamed(name: string, among: Iterable<string>): string[] {
    const plain = (path: string) => normalize(path).replaceAll('\\', '/');
    const [files, wanted] = [[...among], plain(name)];
    if (files.includes(name)) return [name];
    const found = files.filter(
      (file) => `/${plain(file)}`.endsWith(`/${wanted}`) || wanted.endsWith(`/${plain(file)}`),
    );
    if (found.length > 0) return found;
    throw failure('FILE_NOT_FOUND', `The program has no source called '${abridge(name)}'.${didYouMean(name, files)}`);
  }

  #entriesOf(name: string, files: readonly string[] | undefined): Point[] {
    const entries = this.#points.filter((point) => point === point.owner.points[0]);
    const found = entries.filter(({ site }) => site.within === name && (files?.includes(site.file) ?? true));
    if (found.length > 0) return found;
    const names = entries.map(({ site }) => site.within);
    const advice = files === undefined ? `.${didYouMean(name, names)}` : ` in ${files[0]}`;
    throw failure('SYMBOL_NOT_FOUND', `The program defines no function '${abridge(name)}'${advice}`);
  }

  /** The first point in each function, on the nearest line that has any. */
  #pointsFrom(file: string, line: number): Point[] {
    const later = this.#points.filter(
      ({ site, role }) => role === 'statement' && site.file === file && site.line >= line,
    );
    const nearest = later.reduce((least, { site }) => Math.min(least, site.line), Number.POSITIVE_INFINITY);
    const onLine = later.filter(({ site }) => site.line === nearest);
    return onLine
      .filter((point, index) => point.owner !== onLine[index - 1]?.owner)
      .map((point) => {
        const entry = point.owner.points[0] as Point;
        return line < entry.site.line && entry.site.file === file ? entry : point;
      });
  }
}

/** A struct that one file leaves incomplete can be looked into, as another defines it. */
function completeRecords(units: readonly UnitNotes[]): void {
  const tags = units.flatMap(({ unit }) =>
    unit.declared.filter(
      (own): own is RecordTag => 'keyword' in own && own.keyword !== 'enum' && own.name !== undefined,
    ),
  );
  const bodies = new Map(tags.flatMap(({ keyword, name, body }) => (body ? [[`${keyword} ${name}`, body]] : [])));
  for (const tag of tags) tag.body ??= bodies.get(`${tag.keyword} ${tag.name}`);
}
