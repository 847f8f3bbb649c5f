/** Opens files and folders inside what was granted. */
import * as fs from 'node:fs';
import { type Channel, type Entry, FLAGS, positionAfter } from './descriptors.js';
import { attempt, refuse } from './errno.js';
import type { Folders } from './folders.js';

/** No set-user-ID, set-group-ID or sticky bit. */
export const PERMISSIONS = 0o777;

const ENTRY_TYPES = { unknown: 0, folder: 4, file: 8, link: 10 } as const;

/** The host's descriptors that an instance holds, apart from the instance, so that they can be closed after it. */
export type Held = Set<number>;

export function openChannel(folders: Folders, held: Held, path: string, flags: number, mode: number): Channel {
  const isNew = (flags & FLAGS.create) !== 0 && (flags & FLAGS.exclusive) !== 0;
  const changes = (flags & (FLAGS.access | FLAGS.truncate)) !== 0;
  const place = folders.find(path, !isNew && !(flags & FLAGS.noFollow));
  const status = attempt(() => fs.lstatSync(place.real, { throwIfNoEntry: false }));
  if (status && isNew) refuse('EEXIST');
  if (!status && (!(flags & FLAGS.create) || flags & FLAGS.folder)) refuse('ENOENT');
  if (status?.isSymbolicLink()) refuse('ELOOP');
  if (status?.isDirectory())
    return changes || flags & FLAGS.create ? refuse('EISDIR') : folderChannel(folders, place.names);
  if (flags & FLAGS.folder) refuse('ENOTDIR');
  if (path.endsWith('/')) refuse('EISDIR');
  // A device, a socket or a named pipe leads out of the folder, and may block for ever.
  if (status && !status.isFile()) refuse('EACCES');
  if ((changes || !status) && !folders.isWritable(place)) refuse('EROFS');
  const descriptor = attempt(() => fs.openSync(place.real, hostFlags(flags), mode & PERMISSIONS));
  held.add(descriptor);
  return fileChannel(descriptor, flags & (FLAGS.access | FLAGS.append), held);
}

export function closeAll(held: Held): void {
  for (const descriptor of held) fs.close(descriptor, () => {});
  held.clear();
}

function hostFlags(flags: number): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  return (
    ([O_RDONLY, O_WRONLY, O_RDWR][flags & FLAGS.access] ?? refuse('EINVAL')) |
    (flags & FLAGS.create ? O_CREAT : 0) |
    (flags & FLAGS.exclusive ? O_EXCL : 0) |
    (flags & FLAGS.truncate ? O_TRUNC : 0) |
    (flags & FLAGS.append ? O_APPEND : 0) |
    O_NOFOLLOW |
    O_NONBLOCK
  );
}

/** Node has no `lseek`, so the position is kept here. */
function fileChannel(descriptor: number, flags: number, held: Held): Channel {
  const size = () => attempt(() => fs.fstatSync(descriptor)).size;
  let position = 0;
  return {
    flags: () => flags,
    status: () => attempt(() => fs.fstatSync(descriptor, { bigint: true })),
    read(target, offset) {
      const bytes = target();
      const count = attempt(() => fs.readSync(descriptor, bytes, 0, bytes.length, offset ?? position));
      if (offset === undefined) position += count;
      return count;
    },
    write(bytes, offset) {
      const appends = (flags & FLAGS.append) !== 0;
      const count = attempt(() =>
        fs.writeSync(descriptor, bytes, 0, bytes.length, appends ? null : (offset ?? position)),
      );
      if (offset === undefined) position = appends ? size() : position + count;
      return count;
    },
    seek(offset, whence) {
      position = positionAfter(offset, whence, position, size);
      return position;
    },
    truncate: (length) => attempt(() => fs.ftruncateSync(descriptor, length)),
    sync: () => attempt(() => fs.fsyncSync(descriptor)),
    close() {
      held.delete(descriptor);
      attempt(() => fs.closeSync(descriptor));
    },
  };
}

/** It holds nothing of the host's, and finds the folder anew, since a link may have taken its place. */
function folderChannel(folders: Folders, names: readonly string[]): Channel {
  const real = () => folders.find(`/${names.join('/')}`, true).real;
  let entries: Entry[] | undefined;
  let position = 0;
  return {
    flags: () => FLAGS.readOnly | FLAGS.folder,
    status: () => attempt(() => fs.lstatSync(real(), { bigint: true })),
    read: () => refuse('EISDIR'),
    seek(offset, whence) {
      position = positionAfter(offset, whence, position, () => 0);
      if (position === 0) entries = undefined;
      return position;
    },
    nextEntry() {
      entries ??= entriesOf(real());
      return position < entries.length ? entries[position++] : undefined;
    },
  };
}

function entriesOf(real: string): Entry[] {
  const found = attempt(() => fs.readdirSync(real, { withFileTypes: true }));
  return [
    ...['.', '..'].map((name) => ({ name: Buffer.from(name), type: ENTRY_TYPES.folder })),
    ...found.map((entry) => ({ name: Buffer.from(entry.name), type: typeOf(entry) })),
  ];
}

function typeOf(entry: fs.Dirent): number {
  if (entry.isFile()) return ENTRY_TYPES.file;
  if (entry.isDirectory()) return ENTRY_TYPES.folder;
  return entry.isSymbolicLink() ? ENTRY_TYPES.link : ENTRY_TYPES.unknown;
}
