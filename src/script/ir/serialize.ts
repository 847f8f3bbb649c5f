/**
 * Definitions as nested lists in JSON, which V8 parses faster than cold code of ours could read any binary form. Only
 * the build that wrote them reads them, so the form has no version and is not checked.
 */
import type { Block, Data, Definition, Exit, Instruction, Procedure, Signature, Site, Value } from './model.js';
import type { Step } from './walk.js';

/** How a field is written. */
type Kind = 'plain' | 'word' | 'value' | 'values' | 'site' | 'block' | 'number' | 'cases' | 'signature';
type Node = Value | Step;
type Fields<T> = { readonly [Field in Exclude<keyof T, 'op'>]: Kind };

/** The type checker sees to it that no field is forgotten. */
const FIELDS: { readonly [Op in Node['op']]: Fields<Extract<Node, { op: Op }>> } = {
  get: { type: 'word', register: 'plain' },
  constant: { type: 'word', value: 'number' },
  binary: { type: 'word', operator: 'word', left: 'value', right: 'value', site: 'site' },
  unary: { type: 'word', operator: 'word', operand: 'value' },
  load: { type: 'word', operator: 'word', address: 'value', offset: 'plain', isVolatile: 'word', site: 'site' },
  set: { register: 'plain', value: 'value', site: 'site' },
  store: { operator: 'word', address: 'value', offset: 'plain', value: 'value', isVolatile: 'word', site: 'site' },
  jump: { target: 'block', site: 'site' },
  branch: { condition: 'value', consequent: 'block', otherwise: 'block', site: 'site' },
  symbol: { type: 'word', symbol: 'word', offset: 'plain' },
  slot: { type: 'word', slot: 'plain', offset: 'plain' },
  select: { type: 'word', condition: 'value', consequent: 'value', otherwise: 'value' },
  call: { callee: 'value', signature: 'signature', operands: 'values', register: 'plain', site: 'site' },
  copy: { to: 'value', from: 'value', size: 'value', site: 'site' },
  fill: { to: 'value', byte: 'value', size: 'value', site: 'site' },
  reserve: { register: 'plain', size: 'value', align: 'plain', name: 'plain', site: 'site' },
  mark: { register: 'plain', site: 'site' },
  release: { mark: 'value', site: 'site' },
  switch: { value: 'value', cases: 'cases', otherwise: 'block', site: 'site' },
  return: { value: 'value', site: 'site' },
  trap: { reason: 'word', site: 'site' },
  setjmp: { buffer: 'value', register: 'plain', target: 'block', site: 'site' },
  longjmp: { buffer: 'value', value: 'value', site: 'site' },
};

const OPS = Object.keys(FIELDS) as Node['op'][];
const LAYOUTS = OPS.map((op) => Object.entries(FIELDS[op]) as [string, Kind][]);

/** A file and a function are places in the list of words. A call comes before the sites that were inlined at it. */
export type StoredSite = [file: number, line: number, column: number, within: number, inlinedAt?: number];

/** Gives each word and each site a number, in order of first use. */
export class SiteTable {
  readonly words: unknown[] = [];
  readonly sites: StoredSite[] = [];
  private readonly wordNumbers = new Map<unknown, number>();
  private readonly siteNumbers = new Map<string, number>();

  word(word: unknown): number {
    if (!this.wordNumbers.has(word)) this.wordNumbers.set(word, this.words.push(word) - 1);
    return this.wordNumbers.get(word) as number;
  }

  site({ file, line, column, within, inlinedAt }: Site): number {
    const stored: StoredSite = [this.word(file), line, column, this.word(within)];
    if (inlinedAt) stored.push(this.site(inlinedAt));
    const key = stored.join();
    if (!this.siteNumbers.has(key)) this.siteNumbers.set(key, this.sites.push(stored) - 1);
    return this.siteNumbers.get(key) as number;
  }
}

export function restoreSites(stored: readonly StoredSite[], words: readonly unknown[]): Site[] {
  const sites: Site[] = [];
  for (const site of stored) {
    const inlinedAt = site[4] === undefined ? undefined : sites[site[4]];
    sites.push({
      file: words[site[0]] as string,
      line: site[1],
      column: site[2],
      within: words[site[3]] as string,
      inlinedAt,
    });
  }
  return sites;
}

export function serialize(definition: Definition): string {
  const table = new SiteTable();
  const site = definition.site && table.site(definition.site);
  const body = definition.kind === 'data' ? writeData(definition) : writeProcedure(definition, table);
  return JSON.stringify([{ ...definition, site, ...body }, table.words, table.sites]);
}

export function deserialize(text: string): Definition {
  const [stored, words, storedSites] = JSON.parse(text);
  const sites = restoreSites(storedSites, words);
  stored.site = sites[stored.site];
  if (stored.kind === 'data') {
    for (const piece of stored.pieces) piece.bytes = Buffer.from(piece.bytes, 'base64');
  } else {
    stored.signature = { ...stored.signature, result: stored.signature.result };
    stored.blocks = readBlocks(stored.blocks, words, sites);
  }
  return stored;
}

function writeData({ pieces }: Data): object {
  return { pieces: pieces.map(({ at, bytes }) => ({ at, bytes: Buffer.from(bytes).toString('base64') })) };
}

/** JSON has no bigint, infinity, NaN or negative zero. */
function writeNumber(value: number | bigint): number | string {
  if (Object.is(value, -0)) return '-0';
  return typeof value === 'number' && Number.isFinite(value) ? value : String(value);
}

function writeProcedure({ blocks }: Procedure, table: SiteTable): object {
  const numbers = new Map(blocks.map((block, index) => [block, index]));
  const writers: Record<Kind, (field: never) => unknown> = {
    plain: (field) => field,
    word: (word) => table.word(word),
    value: (value: Value) => writeNode(value),
    values: (values: Value[]) => values.map(writeNode),
    site: (site: Site) => table.site(site),
    block: (block: Block) => numbers.get(block),
    number: writeNumber,
    cases: (cases: Extract<Exit, { op: 'switch' }>['cases']) =>
      cases.map(({ low, high, target }) => [String(low), String(high), numbers.get(target)]),
    signature: (signature) => signature,
  };
  function writeNode(node: Node): unknown[] {
    const op = OPS.indexOf(node.op);
    const fields = (LAYOUTS[op] as [string, Kind][]).map(([name, kind]) => {
      const field = node[name as keyof Node] as never;
      return field === undefined ? undefined : writers[kind](field);
    });
    while (fields.length > 0 && fields.at(-1) === undefined) fields.pop();
    return [op, ...fields];
  }
  return { blocks: blocks.map(({ instructions, exit }) => [...instructions, exit].map(writeNode)) };
}

function readBlocks(stored: never[][][], words: readonly unknown[], sites: readonly Site[]): Block[] {
  const blocks = stored.map(() => ({ instructions: [], exit: undefined }) as unknown as Block);
  const readers: Record<Kind, (field: never, node: Record<string, unknown>) => unknown> = {
    plain: (field) => field,
    word: (index: number) => words[index],
    value: readNode,
    values: (values: never[][]) => values.map(readNode),
    site: (index: number) => sites[index],
    block: (index: number) => blocks[index],
    number: (value: string | number, { type }) => (type === 'i64' ? BigInt(value) : Number(value)),
    cases: (cases: [string, string, number][]) =>
      cases.map(([low, high, target]) => ({ low: BigInt(low), high: BigInt(high), target: blocks[target] })),
    signature: (signature: Signature) => ({ ...signature, result: signature.result }),
  };
  function readNode(list: never[]): unknown {
    const op = list[0] as unknown as number;
    const layout = LAYOUTS[op] as [string, Kind][];
    const node: Record<string, unknown> = { op: OPS[op] };
    for (let index = 0; index < layout.length; index++) {
      const entry = layout[index] as [string, Kind];
      const field = list[index + 1];
      node[entry[0]] = field === undefined || field === null ? undefined : readers[entry[1]](field, node);
    }
    return node;
  }
  stored.forEach((steps, index) => {
    const block = blocks[index] as Block;
    block.instructions = steps.map(readNode) as Instruction[];
    block.exit = block.instructions.pop() as unknown as Exit;
  });
  return blocks;
}
