/** The system calls on descriptors and paths. clib/src/system.h says what each does. */
import * as fs from 'node:fs';
import { type Channel, type Descriptors, FLAGS, type Status } from './descriptors.js';
import { attempt, refuse } from './errno.js';
import { type Held, openChannel, PERMISSIONS } from './files.js';
import { type Folders, pathOf } from './folders.js';
import type { ScriptMemory, Word } from './memory.js';
import { deviceChannel } from './streams.js';

/** The clock is looked at between calls, so none may take long. The library asks again for the rest. */
const LONGEST_TRANSFER = 1 << 24;

const STANDARD_PATHS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const STATUS_SIZE = 144;
const BLOCK_SIZE = 4096n;
const ENTRY = { size: 280, next: 8, length: 16, type: 18, name: 19, longestName: 255 } as const;
const ACCESS = { all: 7, write: 2 } as const;

export function descriptorCalls(memory: ScriptMemory, descriptors: Descriptors) {
  const span = (buffer: Word, size: Word, isWrite = true) =>
    memory.bytes(buffer, size, isWrite).subarray(0, LONGEST_TRANSFER);
  return {
    close: (descriptor: number) => descriptors.close(descriptor),
    duplicate(descriptor: number, target: number, exactly: number) {
      const channel = descriptors.get(descriptor);
      return exactly ? descriptors.replace(target, channel) : descriptors.add(() => channel, target);
    },
    read(descriptor: number, buffer: Word, size: Word, offset: Word) {
      const channel = descriptors.get(descriptor);
      if (!channel.read) refuse('EBADF');
      return span(buffer, size).length && channel.read(() => span(buffer, size), offsetIn(channel, offset));
    },
    write(descriptor: number, buffer: Word, size: Word, offset: Word) {
      const channel = descriptors.get(descriptor);
      if (!channel.write) refuse('EBADF');
      const bytes = span(buffer, size, false);
      return bytes.length && channel.write(bytes, offsetIn(channel, offset));
    },
    seek(descriptor: number, offset: Word, whence: number, position: Word) {
      const reached = descriptors.get(descriptor).seek?.(Number(offset), whence) ?? refuse('ESPIPE');
      memory.putLong(BigInt(reached), position);
    },
    truncate(descriptor: number, size: Word) {
      const { truncate } = descriptors.get(descriptor);
      return truncate && size >= 0 ? truncate(Number(size)) : refuse('EINVAL');
    },
    sync: (descriptor: number) => descriptors.get(descriptor).sync?.(),
    flags: (descriptor: number) => descriptors.get(descriptor).flags(),
    next_entry(descriptor: number, pointer: Word) {
      const { nextEntry, seek } = descriptors.get(descriptor);
      if (!nextEntry || !seek) refuse('ENOTDIR');
      const bytes = memory.bytes(pointer, ENTRY.size);
      const entry = nextEntry();
      if (!entry) return 0;
      if (entry.name.length > ENTRY.longestName) refuse('EOVERFLOW');
      bytes.fill(0);
      // Programs skip an entry whose inode is 0, and Node does not tell it.
      for (const at of [0, ENTRY.next]) bytes.writeUInt32LE(seek(0, 1), at);
      bytes.writeUInt16LE(ENTRY.size, ENTRY.length);
      bytes[ENTRY.type] = entry.type;
      bytes.set(entry.name, ENTRY.name);
      return 1;
    },
  };
}

export function pathCalls(memory: ScriptMemory, descriptors: Descriptors, folders: Folders, held: Held) {
  const special = (path: string) =>
    STANDARD_PATHS.includes(path) ? descriptors.get(STANDARD_PATHS.indexOf(path)) : deviceChannel(path);
  const statusOf = (path: string, follow: boolean) =>
    special(path)?.status() ?? attempt(() => fs.lstatSync(folders.find(path, follow).real, { bigint: true }));
  return {
    open(pointer: Word, flags: number, mode: number) {
      const path = memory.path(pointer);
      const channel = special(path);
      if (channel && Number(flags) & FLAGS.folder) refuse('ENOTDIR');
      return descriptors.add(() => channel ?? openChannel(folders, held, path, Number(flags), Number(mode)));
    },
    status(descriptor: number, path: Word, follow: number, status: Word) {
      const found = path ? statusOf(memory.path(path), Boolean(follow)) : descriptors.get(descriptor).status();
      putStatus(found, memory.bytes(status, STATUS_SIZE));
    },
    access(pointer: Word, mode: number) {
      const path = memory.path(pointer);
      if (special(path)) return;
      const place = folders.find(path, true);
      attempt(() => fs.accessSync(place.real, Number(mode) & ACCESS.all));
      if (Number(mode) & ACCESS.write && !folders.isWritable(place)) refuse('EROFS');
    },
    rename(from: Word, to: Word) {
      const source = folders.movable(memory.path(from));
      const target = folders.movable(memory.path(to));
      attempt(() => fs.renameSync(source.real, target.real));
    },
    remove(path: Word, isFolder: number) {
      const { real } = folders.movable(memory.path(path));
      // Hosts differ in what they say to that.
      if (attempt(() => fs.lstatSync(real)).isDirectory() !== Boolean(isFolder))
        refuse(isFolder ? 'ENOTDIR' : 'EISDIR');
      attempt(() => (isFolder ? fs.rmdirSync(real) : fs.unlinkSync(real)));
    },
    make_folder(path: Word, mode: number) {
      const place = folders.find(memory.path(path), false);
      if (attempt(() => fs.lstatSync(place.real, { throwIfNoEntry: false }))) refuse('EEXIST');
      if (!folders.isWritable(place)) refuse('EROFS');
      attempt(() => fs.mkdirSync(place.real, Number(mode) & PERMISSIONS));
    },
    change_folder(path: Word) {
      const { names, real } = folders.find(memory.path(path), true);
      if (!attempt(() => fs.lstatSync(real)).isDirectory()) refuse('ENOTDIR');
      folders.working = names;
    },
    change_mode(path: Word, mode: number) {
      const { real } = folders.writable(memory.path(path), true);
      attempt(() => fs.chmodSync(real, Number(mode) & PERMISSIONS));
    },
    real_path(path: Word, buffer: Word, size: Word) {
      const { names, real } = folders.find(memory.path(path), true);
      attempt(() => fs.lstatSync(real));
      return memory.putText(pathOf(names), buffer, size);
    },
    read_link(path: Word, buffer: Word, size: Word) {
      const { real } = folders.find(memory.path(path), false);
      const target = attempt(() => fs.readlinkSync(real));
      return memory.putText(target, buffer, size);
    },
  };
}

function offsetIn(channel: Channel, offset: Word): number | undefined {
  if (!(offset >= 0)) return undefined;
  if (!channel.seek) refuse('ESPIPE');
  return Number.isSafeInteger(Number(offset)) ? Number(offset) : refuse('EINVAL');
}

/** As `struct stat` in clib/include/sys/stat.h, a 64-bit word at a time. Owners are not told. */
function putStatus({ dev, ino, nlink, mode, size, atimeNs, mtimeNs, ctimeNs }: Status, bytes: Buffer): void {
  const times = [atimeNs, mtimeNs, ctimeNs].flatMap(secondsAndRest);
  const words = [dev, ino, nlink, mode, 0n, 0n, size, BLOCK_SIZE, (size + 511n) / 512n, ...times];
  bytes.fill(0);
  for (const [index, word] of words.entries()) bytes.writeBigInt64LE(BigInt.asIntN(64, word), index * 8);
}

function secondsAndRest(nanoseconds: bigint): bigint[] {
  const second = 1_000_000_000n;
  const rest = ((nanoseconds % second) + second) % second;
  return [(nanoseconds - rest) / second, rest];
}
