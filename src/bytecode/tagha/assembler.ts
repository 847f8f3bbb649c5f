/** Assembles .tasm text. */
import { didYouMean } from '../../support/suggest.js';
import { at, MOST_BYTES, quoted, tooLarge } from '../input.js';
import { HEADER_SIZE, KINDS, MAGIC, readImage } from './image.js';
import { FORMS, MNEMONICS, type Mnemonic, SHAPES } from './opcodes.js';
import { Scanner, type Token } from './scanner.js';

const ITEM_SIZES = new Map([
  ['byte', 1],
  ['half', 2],
  ['long', 4],
  ['word', 8],
]);
const MOST = BigInt(MOST_BYTES);

/** What the assembler adds to `$heap_size`. */
export const heapOverhead = (entries: number): number => 328 + 64 * entries;

interface Entry {
  readonly index: number;
  readonly flags: number;
  readonly data: number[] | Uint8Array;
}

function put(data: number[], offset: number, value: bigint, size: number): void {
  for (let index = 0; index < size; index++) data[offset + index] = Number((value >> BigInt(8 * index)) & 0xffn);
}

const padded = (size: number): number => (size + 3) & ~3;

/** A native or an extern claims 8 bytes that it does not have. */
function tableOf(entries: ReadonlyMap<string, Entry>): Buffer {
  const parts = [...entries].map(([name, { flags, data }]) => {
    const nameSize = padded(Buffer.byteLength(name) + 1);
    const claimed = flags === 0 ? padded(data.length) : 8;
    const bytes = Buffer.alloc(16 + nameSize + padded(data.length));
    for (const [index, field] of [16 + nameSize + claimed, flags, nameSize, claimed].entries())
      bytes.writeUInt32LE(field, 4 * index);
    bytes.write(name, 16);
    bytes.set(data, 16 + nameSize);
    return bytes;
  });
  return Buffer.concat(parts);
}

class Assembler {
  private readonly scanner: Scanner;
  private readonly sizes = { $opstack_size: 512, $callstack_size: 512, $heap_size: 4096 };
  private readonly functions = new Map<string, Entry>();
  private readonly variables = new Map<string, Entry>();
  /** What fills in the names that may be defined later. */
  private readonly pending: (() => void)[] = [];
  private dataSize = 0;

  constructor(text: string, name: string) {
    this.scanner = new Scanner(text, name);
  }

  // module = (directive | name ":"? "{" (label | instruction)* "}")*
  assemble(): Uint8Array {
    const { scanner, sizes, functions, variables } = this;
    while (scanner.token.text !== '') {
      if (scanner.accept('\n')) continue;
      if (scanner.token.text.startsWith('$')) this.directive(scanner.next());
      else this.define(functions, scanner.identifier(), 0, this.body());
    }
    for (const resolve of this.pending) resolve();
    const [code, data] = [tableOf(functions), tableOf(variables)];
    const [stack, calls] = [8 * sizes.$opstack_size, 8 * sizes.$callstack_size];
    const heap = sizes.$heap_size + heapOverhead(functions.size + variables.size);
    const [variablesAt, memoryAt, memory] = [
      HEADER_SIZE + code.length,
      HEADER_SIZE + code.length + data.length,
      stack + calls + heap,
    ];
    if (memoryAt + memory > MOST_BYTES) throw tooLarge('The module');
    const header = Uint32Array.of(
      MAGIC,
      stack,
      calls,
      stack + calls,
      heap,
      memory,
      HEADER_SIZE,
      functions.size,
      variablesAt,
      variables.size,
      memoryAt,
      0,
    );
    const bytes = new Uint8Array(memoryAt + memory);
    bytes.set(Buffer.concat([new Uint8Array(header.buffer), code, data]));
    readImage(bytes);
    return bytes;
  }

  private define(table: Map<string, Entry>, name: Token, flags: number, data: Entry['data']): void {
    if (table.has(name.text)) throw this.scanner.error(name, `${quoted(name.text)} is defined twice`, 'REDEFINED');
    if (name.text.includes('\0')) throw this.scanner.error(name, 'A name cannot have a NUL');
    if (table.size === 0xffff) throw this.scanner.error(name, 'A table can have 65535 entries', 'LIMIT');
    this.dataSize += data.length;
    if (this.dataSize > MOST_BYTES) throw tooLarge('The module');
    table.set(name.text, { index: table.size, flags, data });
  }

  private directive(token: Token): void {
    const { scanner, sizes } = this;
    const { text } = token;
    if (Object.hasOwn(sizes, text)) sizes[text as keyof typeof sizes] = Number(scanner.number(0n, MOST));
    else if (text === '$global') this.define(this.variables, scanner.identifier(), 0, this.contents());
    else if (text === '$native' || text === '$extern')
      this.define(this.functions, scanner.identifier(), KINDS.indexOf(text.slice(1) as 'native'), []);
    else
      throw scanner.error(
        token,
        `There is no directive ${text}.${didYouMean(text, [...Object.keys(sizes), '$global', '$native', '$extern'])}`,
      );
    if (!scanner.atLineEnd) throw scanner.expected('the end of the line');
  }

  // contents = string | size "0" | size (("byte" | "half" | "long" | "word") number)+
  private contents(): Entry['data'] {
    const { scanner } = this;
    if (scanner.atString) return Buffer.concat([scanner.string(), Buffer.of(0)]);
    const start = scanner.token;
    const size = Number(scanner.number(0n, MOST));
    if (scanner.accept('0')) return new Uint8Array(size);
    const data: number[] = [];
    while (!scanner.atLineEnd) {
      const width = ITEM_SIZES.get(scanner.token.text);
      if (width === undefined) throw scanner.expected('byte, half, long or word');
      scanner.next();
      put(data, data.length, this.bits(width), width);
    }
    if (data.length !== size) throw scanner.error(start, `The items take ${data.length} bytes, not ${size}`);
    return data;
  }

  /** Signed or not. */
  private bits(size: number): bigint {
    const end = 1n << BigInt(8 * size);
    return this.scanner.number(-end / 2n, end - 1n);
  }

  private body(): number[] {
    const { scanner } = this;
    const code: number[] = [];
    const labels = new Map<string, { index: number }>();
    scanner.accept(':');
    while (scanner.accept('\n'));
    const open = scanner.token;
    scanner.expect('{');
    while (!scanner.accept('}')) {
      if (scanner.accept('\n')) continue;
      const token = scanner.next();
      if (token.text === '') throw scanner.error(open, 'This { is not closed');
      if (token.text.startsWith('.')) {
        if (labels.has(token.text)) throw scanner.error(token, `${token.text} is defined twice`, 'REDEFINED');
        labels.set(token.text, { index: code.length });
        scanner.accept(':');
      } else if (Object.hasOwn(FORMS, token.text)) this.instruction(token.text as Mnemonic, code, labels);
      else
        throw scanner.error(
          token,
          `There is no instruction ${quoted(token.text)}.${didYouMean(token.text, MNEMONICS)}`,
        );
    }
    return code;
  }

  private register(): number {
    const number = Number(/^r(\d+)$/i.exec(this.scanner.token.text)?.[1]);
    if (!(number <= 255)) throw this.scanner.expected('a register, r0 to r255');
    this.scanner.next();
    return number;
  }

  private instruction(mnemonic: Mnemonic, code: number[], labels: ReadonlyMap<string, { index: number }>): void {
    const { scanner } = this;
    const op = MNEMONICS.indexOf(mnemonic);
    const { numberSize, size } = at(SHAPES, op);
    const end = code.length + size;
    let number = 0n;
    code.push(op);
    for (const kind of FORMS[mnemonic]) {
      if (kind === 'd' || kind === 's') code.push(this.register());
      else if (kind === 'm') {
        scanner.expect('[');
        code.push(this.register());
        if (scanner.accept('+') || scanner.token.text === '-') number = scanner.number(-0x8000n, 0x7fffn);
        scanner.expect(']');
      } else if (kind === 'q') number = this.bits(8);
      else if (mnemonic === 'setelen' && ITEM_SIZES.has(scanner.token.text))
        number = BigInt(ITEM_SIZES.get(scanner.next().text) as number);
      else if (kind === 'n' || kind === 'k') number = scanner.number(0n, kind === 'n' ? 0xffn : 0xffffn);
      else {
        if (kind === 'j' && !scanner.token.text.startsWith('.')) throw scanner.expected('a label');
        const name = kind === 'j' ? scanner.next() : scanner.identifier();
        const [table, what] =
          kind === 'j' ? [labels, 'label'] : kind === 'v' ? [this.variables, 'global'] : [this.functions, 'function'];
        this.pending.push(() => {
          const index = table.get(name.text)?.index;
          if (index === undefined)
            throw scanner.error(name, `There is no ${what} ${name.text}.${didYouMean(name.text, table.keys())}`);
          put(code, end - numberSize, BigInt(index + (kind === 'j' ? -end : kind === 'c' ? 1 : 0)), numberSize);
        });
      }
    }
    put(code, code.length, number, numberSize);
    if (!scanner.atLineEnd && scanner.token.text !== '}') throw scanner.expected('the end of the line');
  }
}

export function assemble(text: string, name: string): Uint8Array {
  return new Assembler(text, name).assemble();
}
