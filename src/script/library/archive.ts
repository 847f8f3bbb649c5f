/**
 * The C library in one file: its headers, and its definitions, each of which is decoded only if a program uses it.
 *
 *   | the length of the index, in 4 bytes | the index, in JSON | the texts that it points into
 */
import type { Definition, Signature } from '../ir/model.js';
import { deserialize, serialize } from '../ir/serialize.js';

/** One definition, with what it uses. */
export interface Member {
  readonly definition: Definition;
  /** The symbols that it names. */
  readonly uses: readonly string[];
  /** Those of them that may be null. */
  readonly weakUses: readonly string[];
}

/** Whether the host gives a function of this name to the library. A program cannot have a native that is so named. */
export function isHostSymbol(symbol: string): boolean {
  return /^__(?:system|math)_/.test(symbol);
}

export interface Library {
  /** Differs between any two builds that differ. */
  readonly id: string;
  header(name: string): string | undefined;
  /** The number of the translation unit that defines a symbol. */
  unitOf(symbol: string): number | undefined;
  member(symbol: string): Member | undefined;
  /** Of a function that the host gives to the library. */
  hostSignature(symbol: string): Signature | undefined;
}

type Extent = [start: number, length: number];

interface Index {
  readonly id: string;
  readonly headers: Record<string, Extent>;
  readonly members: Record<string, [...Extent, unit: number]>;
  readonly host: Record<string, Signature>;
}

export function writeArchive(
  headers: ReadonlyMap<string, string>,
  units: readonly (readonly Member[])[],
  host: Index['host'],
): Uint8Array {
  const texts: Buffer[] = [];
  let end = 0;
  const add = (text: string): Extent => {
    const bytes = Buffer.from(text);
    texts.push(bytes);
    end += bytes.length;
    return [end - bytes.length, bytes.length];
  };
  const index: Omit<Index, 'id'> = { headers: {}, members: {}, host };
  for (const [name, text] of headers) index.headers[name] = add(text);
  units.forEach((members, unit) => {
    for (const { definition, uses, weakUses } of members) {
      const links = JSON.stringify([uses, weakUses]);
      index.members[definition.symbol] = [...add(`${links}\n${serialize(definition)}`), unit];
    }
  });
  const body = Buffer.concat(texts);
  const id = process.getBuiltinModule('node:crypto').createHash('sha256').update(body).digest('hex').slice(0, 16);
  const head = Buffer.from(`    ${JSON.stringify({ id, ...index })}`);
  head.writeUInt32LE(head.length - 4);
  return Buffer.concat([head, body]);
}

export function readArchive(archive: Uint8Array): Library {
  const bytes = Buffer.from(archive.buffer, archive.byteOffset, archive.length);
  const body = 4 + bytes.readUInt32LE(0);
  const { id, headers, members, host } = JSON.parse(bytes.toString('utf8', 4, body)) as Index;
  const textAt = ([start, length]: readonly [...Extent, number?]) =>
    bytes.toString('utf8', body + start, body + start + length);
  const decoded = new Map<string, Member>();
  return {
    id,
    header: (name) => (Object.hasOwn(headers, name) ? textAt(headers[name] as Extent) : undefined),
    unitOf: (symbol) => (Object.hasOwn(members, symbol) ? members[symbol]?.[2] : undefined),
    hostSignature: (symbol) => (Object.hasOwn(host, symbol) ? host[symbol] : undefined),
    member(symbol) {
      const entry = Object.hasOwn(members, symbol) ? members[symbol] : undefined;
      if (entry && !decoded.has(symbol)) decoded.set(symbol, readMember(textAt(entry)));
      return decoded.get(symbol);
    },
  };
}

function readMember(text: string): Member {
  const split = text.indexOf('\n');
  const [uses, weakUses] = JSON.parse(text.slice(0, split));
  const definition = deserialize(text.slice(split + 1));
  return {
    definition: definition.kind === 'function' ? { ...definition, isFromLibrary: true } : definition,
    uses,
    weakUses,
  };
}
