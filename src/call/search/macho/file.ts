// Reads the load commands of a Mach-O file. Layouts are those of <mach-o/loader.h> and <mach-o/fat.h>.
import { damaged, headOf, notALibrary, uint64, viewOf, wrongFormat } from '../binary.js';
import { BadFile, type OpenFile, truncated } from '../files.js';

const HEADER_SIZE = 32;
const SEGMENT_SIZE = 72;
const SECTION_SIZE = 80;
const MOST_SECTIONS = 255;
/** A Java class starts as a fat file does, with a version of 45 or more in the place of the count. */
const MOST_SLICES = 44;

const MH_MAGIC = 0xfeedface;
const MH_MAGIC_64 = 0xfeedfacf;
const MH_OBJECT = 1;
const MH_EXECUTE = 2;
const MH_DYLIB = 6;
const MH_BUNDLE = 8;
/** Commands are compared without the top bit, which only says that the loader must know them. */
const LC_LOAD_DYLIB = 0xc;
const LC_ID_DYLIB = 0xd;
const LC_LOAD_WEAK_DYLIB = 0x18;
const LC_SEGMENT_64 = 0x19;
const LC_RPATH = 0x1c;
const LC_REEXPORT_DYLIB = 0x1f;
const LC_DYLD_INFO = 0x22;
const LC_LOAD_UPWARD_DYLIB = 0x23;
const LC_DYLD_EXPORTS_TRIE = 0x33;
const LINKS = [LC_LOAD_DYLIB, LC_LOAD_WEAK_DYLIB, LC_REEXPORT_DYLIB, LC_LOAD_UPWARD_DYLIB];
const S_ATTR_INSTRUCTIONS = 0x80000400;

const PROCESSORS: Readonly<Record<number, string>> = {
  7: '32-bit x86',
  12: '32-bit ARM',
  18: '32-bit PowerPC',
  16777223: '64-bit x86-64',
  16777228: '64-bit AArch64',
};

/** The part of a file that is for one processor. A file that is not fat is one slice. */
export interface Slice extends OpenFile {
  /** Such as `64-bit x86-64`. */
  readonly architecture: string;
}

const architectureOf = (type: number): string => PROCESSORS[type] ?? `processor ${type}`;

/** `head` starts as a macOS binary does. */
export function slicesOf(file: OpenFile, head: Buffer): Slice[] {
  if (head.length < HEADER_SIZE) throw truncated(HEADER_SIZE, head.length);
  if (head[0] !== 0xca) return [{ ...file, architecture: architectureOf(head.readUInt32LE(4)) }];
  const count = head.readUInt32BE(4);
  if (count === 0 || count > MOST_SLICES) throw notALibrary('not a Mach-O file');
  const [entrySize, width] = head[3] === 0xbf ? [32, 8] : [20, 4];
  const table = file.read(8, count * entrySize);
  const field = (at: number): number => (width === 8 ? Number(table.readBigUInt64BE(at)) : table.readUInt32BE(at));
  return Array.from({ length: count }, (_, i) => {
    const at = i * entrySize;
    const [start, size] = [field(at + 8), field(at + 8 + width)];
    if (start + size > file.size) throw truncated(start + size, file.size);
    const read = (offset: number, length: number): Buffer => {
      if (offset + length > size) throw damaged('a table lies outside its slice');
      return file.read(start + offset, length);
    };
    return { architecture: architectureOf(table.readUInt32BE(at)), size, read };
  });
}

/** The text whose offset is the first field of a command. */
function textOf(command: Buffer): string {
  const start = command.length < 12 ? 0 : command.readUInt32LE(8);
  const end = start < 12 ? -1 : command.indexOf(0, start);
  if (end < 0) throw damaged('a name lies outside its load command');
  return command.toString('utf8', start, end);
}

/** A 64-bit library, bundle or executable whose segments all lie within the file. */
export class MachOFile {
  readonly isExecutable: boolean;
  /** The path that it gives as its own. */
  installName: string | undefined;
  /** In the order by which re-exports number them. A weak one may be absent. */
  readonly links: { name: string; isWeak: boolean }[] = [];
  readonly runPaths: string[] = [];
  readonly #slice: Slice;
  /** The ranges of addresses that hold instructions. */
  readonly #code: [start: number, end: number][] = [];
  /** The address of the header, from which exports count. */
  #base = 0;
  #trie: [offset: number, size: number] = [0, 0];

  constructor(slice: Slice) {
    this.#slice = slice;
    const head = headOf(slice);
    const magic = head.length < HEADER_SIZE ? 0 : head.readUInt32LE(0);
    if (magic === MH_MAGIC) throw new BadFile(`is built for ${slice.architecture}, and only 64-bit files can be read`);
    if (magic !== MH_MAGIC_64) throw wrongFormat(head, 'a Mach-O file');
    const type = head.readUInt32LE(12);
    this.isExecutable = type === MH_EXECUTE;
    if (type !== MH_DYLIB && type !== MH_BUNDLE && !this.isExecutable) {
      throw notALibrary(type === MH_OBJECT ? 'an object file' : `of Mach-O type ${type}`);
    }
    const commands = slice.read(HEADER_SIZE, head.readUInt32LE(20));
    for (let at = 0, left = head.readUInt32LE(16); left > 0; left--) {
      const size = at + 8 > commands.length ? 0 : commands.readUInt32LE(at + 4);
      if (size < 8 || at + size > commands.length) throw damaged('a load command has the wrong size');
      this.#readCommand(commands.subarray(at, at + size));
      at += size;
    }
  }

  #readCommand(command: Buffer): void {
    const kind = command.readUInt32LE(0) & 0x7fffffff;
    const trieAt = kind === LC_DYLD_INFO ? 40 : kind === LC_DYLD_EXPORTS_TRIE ? 8 : command.length;
    if (trieAt + 8 <= command.length) this.#trie = [command.readUInt32LE(trieAt), command.readUInt32LE(trieAt + 4)];
    else if (kind === LC_SEGMENT_64 && command.length >= SEGMENT_SIZE) this.#readSegment(viewOf(command));
    else if (kind === LC_ID_DYLIB) this.installName = textOf(command);
    else if (kind === LC_RPATH) this.runPaths.push(textOf(command));
    else if (LINKS.includes(kind)) this.links.push({ name: textOf(command), isWeak: kind === LC_LOAD_WEAK_DYLIB });
  }

  #readSegment(segment: DataView): void {
    const [offset, size] = [uint64(segment, 40), uint64(segment, 48)];
    if (size > 0 && offset + size > this.#slice.size) throw truncated(offset + size, this.#slice.size);
    if (size > 0 && offset === 0) this.#base = uint64(segment, 24);
    for (let at = SEGMENT_SIZE; at + SECTION_SIZE <= segment.byteLength; at += SECTION_SIZE) {
      if ((segment.getUint32(at + 64, true) & S_ATTR_INSTRUCTIONS) === 0) continue;
      const start = uint64(segment, at + 32);
      if (this.#code.push([start, start + uint64(segment, at + 40)]) > MOST_SECTIONS) {
        throw damaged('it has too many sections');
      }
    }
  }

  isCode(offset: number): boolean {
    const address = this.#base + offset;
    return this.#code.some(([start, end]) => address >= start && address < end);
  }

  exportTrie(): Buffer {
    return this.#slice.read(...this.#trie);
  }
}
