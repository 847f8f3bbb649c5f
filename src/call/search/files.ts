// An `import` of node:fs runs every lazy getter of the module, which takes longer than a whole search.
export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');
export const paths: typeof import('node:path') = process.getBuiltinModule('node:path');

/** A file that cannot serve. The message completes a sentence whose subject is the file: "is truncated". */
export class BadFile extends Error {
  /** `foreign` is a file for another architecture. */
  readonly fault: 'absent' | 'truncated' | 'foreign' | 'other';

  constructor(predicate: string, fault: BadFile['fault'] = 'other') {
    super(predicate);
    this.fault = fault;
  }
}

export interface OpenFile {
  readonly size: number;
  /** Exactly these bytes, at the start of a buffer of their own, or a `BadFile`. */
  read(offset: number, length: number): Buffer;
}

const LONGEST_READ = 256 << 20;

export function truncated(needed: number, size: number): BadFile {
  return new BadFile(`is truncated: it has ${size} bytes and needs at least ${needed}`, 'truncated');
}

function readExactly(descriptor: number, size: number, offset: number, length: number): Buffer {
  if (offset + length > size) throw truncated(offset + length, size);
  if (length > LONGEST_READ) throw new BadFile(`has a table of ${length} bytes, and the limit is ${LONGEST_READ}`);
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let done = 0; done < length; ) {
    const count = fs.readSync(descriptor, bytes, done, length - done, offset + done);
    if (count === 0) throw truncated(offset + length, offset + done);
    done += count;
  }
  return bytes;
}

function whyUnreadable(path: string, code: string | undefined): BadFile {
  if (code === 'EACCES') return new BadFile('cannot be read: permission denied');
  if (code !== 'ENOENT' && code !== 'ENOTDIR' && code !== 'ELOOP' && code !== 'ENAMETOOLONG') {
    return new BadFile(`cannot be read: ${code}`);
  }
  try {
    return new BadFile(`is a broken link to ${fs.readlinkSync(path)}`, 'absent');
  } catch {
    return new BadFile('does not exist', 'absent');
  }
}

/** Runs `use` on a regular file. Anything else is refused unopened, because opening a pipe or a device can block. */
export function withFile<Result>(path: string, use: (file: OpenFile) => Result): Result {
  try {
    // qemu-user applies its library prefix to `open` and not to `statx`, so only `open` can say that a file is absent.
    const status = fs.statSync(path, { throwIfNoEntry: false });
    if (status?.isFile() === false) {
      throw new BadFile(`is not a shared library: it is a ${status.isDirectory() ? 'directory' : 'special file'}`);
    }
    const descriptor = fs.openSync(path, 0);
    try {
      const { size } = fs.fstatSync(descriptor);
      return use({ size, read: (offset, length) => readExactly(descriptor, size, offset, length) });
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw syscall === undefined ? error : whyUnreadable(path, code);
  }
}

/** What `read` returns, or the `BadFile` that it throws. */
export function attempt<Result>(read: () => Result): Result | BadFile {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadFile) return error;
    throw error;
  }
}

/** The whole of a file that the system need not have. */
export function contentsOf(path: string): Buffer | undefined {
  const bytes = attempt(() => withFile(path, (file) => file.read(0, file.size)));
  return bytes instanceof BadFile ? undefined : bytes;
}

/** The names in a folder; none if it is missing or unreadable. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** `path` with its links resolved, or as it is if it leads nowhere. */
export function realPath(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return path;
  }
}

/** `path` from the root. `link/..` is the parent of the link's target, so `..` cannot be removed as text. */
export function absolute(path: string): string {
  if (!path.includes('..')) return paths.resolve(path);
  const name = paths.basename(path);
  return paths.resolve(name === '..' ? realPath(path) : paths.join(realPath(paths.dirname(path)), name));
}
