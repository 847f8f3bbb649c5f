/// <reference lib="esnext.disposable" preserve="true" />
/** `File`: a C stream that JavaScript can use, and pass to C. */
import type * as typed from '../index.js';
import { asPointer } from '../memory/as-pointer.js';
import { Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import type { Pointer } from '../memory/pointer.js';
import { abridge, checkOptions } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { checked, locate, locateRange, publish, roomAt, toInteger } from './arguments.js';
import { encodingNamed } from './encodings.js';
import { errnoError } from './errno.js';
import { c, type Outcome, WINDOWS } from './functions.js';
import type { Memory } from './memory.js';
import { toMode, toNewPath, toPath } from './opening.js';
import { abandon, adopt, close, rename, standardStream, wrap } from './stream.js';

type AnyBuffer = ArrayBuffer | SharedArrayBuffer | ArrayBufferView;
type Stream = typed.Pointer<typed.Opaque<'FILE'>>;

/** In the order of `SEEK_SET`, `SEEK_CUR` and `SEEK_END`. */
const ORIGINS = ['start', 'current', 'end'];
const FIRST_READ = 1 << 16;
const MOST_READ = 2 ** 31;
/** These two are the same on every system that has them. */
const EBADF = 9;
const F_GETFD = 1;

/** The memory of a read or write. Only a buffer has a size that goes without saying. */
function spanOf(memory: unknown, size: unknown): [Pointer, number] {
  if (size === undefined && pointerIn(memory) !== undefined) throw mismatch('a size to go with the pointer', size);
  const start = locate(memory);
  const count = toInteger(size === undefined ? roomAt(start) : size, 'size');
  return [locateRange(start, count), count];
}

let create: (stream: () => Pointer, path?: string) => File;
let reopen: (file: File, path: string | null, mode: string) => void;

/**
 * A `FILE *`. It passes to C as `*@FILE` or `*void`, and is closed by `close()`, `using` or collection.
 * @example
 * using log = fopen('log.txt', 'w');
 * libc.func('fputs', '(*char, *@FILE) -> int')('from C\n', log);
 */
export class File {
  readonly #stream: () => Pointer;
  #path: string | undefined;

  static {
    create = (stream, path) => new File(stream, path);
    reopen = (file, path, mode) => file.#reopen(path, mode);
  }

  private constructor(stream: () => Pointer, path: string | undefined) {
    if (typeof stream !== 'function') {
      throw typeError('WRONG_TYPE', 'Make a File with fopen, tmpfile, fdopen or File.from');
    }
    this.#stream = stream;
    this.#path = path;
  }

  /**
   * Wraps a stream from C. It stays C's to close, unless `owned` is set or the pointer is from `t.owned`.
   * @example
   * using file = File.from(fmemopen(bytes, bytes.length, 'r'), { owned: true });
   */
  static from(
    pointer: typed.CompatiblePointer<typed.Opaque<'FILE' | '_IO_FILE' | '_iobuf' | '__sFILE'>> | null,
    options?: { readonly owned?: boolean | undefined },
  ): File {
    checkOptions('File.from', options, { owned: 'boolean' });
    const stream = checked('File.from', () => wrap(pointer, options?.owned === true));
    return create(() => stream);
  }

  /** The path that it was opened with, if any. */
  get path(): string | undefined {
    return this.#path;
  }

  /** Whether closing the stream is up to this object. */
  get owned(): boolean {
    return checked('File.owned', this.#stream).owned;
  }

  get closed(): boolean {
    return !checked('File.closed', this.#stream).block.live;
  }

  /** Its file descriptor. */
  get fd(): number {
    return this.#use('fd', (stream) => this.#succeeded('fileno', c.fileno(stream)));
  }

  /** Whether a read has met the end of the file. */
  get eof(): boolean {
    return this.#use('eof', (stream) => c.feof(stream) !== 0);
  }

  /** Whether a read or write has failed, in JavaScript or in C. */
  get error(): boolean {
    return this.#use('error', (stream) => c.ferror(stream) !== 0);
  }

  get [asPointer](): Stream {
    return publish(checked('File', this.#stream));
  }

  /**
   * Reads `size` bytes, or all the rest. It gives fewer only at the end of the file.
   * @example
   * new TextDecoder().decode(file.read());
   */
  read(size?: number | bigint): Uint8Array;
  /**
   * Fills a buffer, and returns how many bytes it read.
   * @example
   * const count = file.read(new Uint8Array(4096));
   */
  read(into: AnyBuffer): number;
  /**
   * Reads `size` bytes into memory, and returns how many it read.
   * @example
   * file.read(header, header.type.size);
   */
  read(into: Memory, size: number | bigint): number;
  read(first?: Memory | number | bigint, size?: number | bigint): Uint8Array | number {
    return this.#use('read', (stream) => {
      if (first === undefined) return this.#readUpTo(stream, Number.POSITIVE_INFINITY);
      if (typeof first === 'number' || typeof first === 'bigint')
        return this.#readUpTo(stream, toInteger(first, 'size'));
      const [into, count] = spanOf(first, size);
      const { value, errno } = c.fread(into, 1, count, stream);
      if (value < count && c.feof(stream) === 0) throw this.#failure(errno, 'fread', { bytesRead: value });
      return value;
    });
  }

  /** The buffer grows with what arrives, so a generous limit costs nothing. */
  #readUpTo(stream: Pointer, limit: number): Uint8Array {
    let bytes = new Uint8Array(Math.min(limit, FIRST_READ));
    for (let length = 0; ; ) {
      const { value, errno } = c.fread(bytes.subarray(length), 1, bytes.length - length, stream);
      length += value;
      if (length === limit) return bytes;
      if (length < bytes.length) {
        const partial = bytes.slice(0, length);
        if (c.feof(stream) === 0) throw this.#failure(errno, 'fread', { bytesRead: length, partial });
        return partial;
      }
      if (length === MOST_READ)
        throw new Fault('LIMIT', `one read gives less than ${MOST_READ} bytes. Read it in parts`);
      const larger = new Uint8Array(Math.min(limit, 2 * length));
      larger.set(bytes);
      bytes = larger;
    }
  }

  /**
   * Writes all of a string, in UTF-8, or of a buffer. It returns the number of bytes.
   * @example
   * file.write('héllo\n'); // 7
   */
  write(data: string | AnyBuffer): number;
  /**
   * Writes `size` bytes of memory.
   * @example
   * file.write(header, header.type.size);
   */
  write(data: Memory, size: number | bigint): number;
  write(data: string | Memory, size?: number | bigint): number {
    return this.#use('write', (stream) => {
      const [from, count] = spanOf(typeof data === 'string' ? encodingNamed('utf-8').encode(data) : data, size);
      const { value, errno } = c.fwrite(from, 1, count, stream);
      if (value < count) throw this.#failure(errno, 'fwrite', { bytesWritten: value });
      return value;
    });
  }

  /**
   * Moves to an offset in bytes, and clears `eof`.
   * @example
   * file.seek(-4, 'end');
   */
  seek(offset: number | bigint, from: 'start' | 'current' | 'end' = 'start'): void {
    this.#use('seek', (stream) => {
      const distance = toInteger(offset, 'offset', Number.MIN_SAFE_INTEGER);
      if (!ORIGINS.includes(from)) throw mismatch("'start', 'current' or 'end'", from);
      this.#succeeded('fseek', c.fseeko(stream, distance, ORIGINS.indexOf(from)));
    });
  }

  /**
   * The offset in bytes from the start.
   * @example
   * file.seek(0, 'end');
   * const size = file.tell();
   */
  tell(): number {
    return this.#use('tell', (stream) => this.#succeeded('ftell', c.ftello(stream)));
  }

  /**
   * Moves to the start, and clears `eof` and `error`.
   * @example
   * file.rewind();
   */
  rewind(): void {
    this.#use('rewind', (stream) => {
      this.#succeeded('rewind', c.fseeko(stream, 0, 0));
      c.clearerr(stream);
    });
  }

  /**
   * Hands what has been written to the system.
   * @example
   * stdout.flush();
   */
  flush(): void {
    this.#use('flush', (stream) => this.#succeeded('fflush', c.fflush(stream)));
  }

  /**
   * Clears `eof` and `error`, as `clearerr` does.
   * @example
   * if (file.eof) file.clearError(); // so that the next read sees what was appended
   */
  clearError(): void {
    this.#use('clearError', c.clearerr);
  }

  /**
   * Gives up ownership, for a stream that C will close.
   * @example
   * setLogFile(fopen('log.txt', 'a').take());
   */
  take(): Stream {
    return publish(this.#useOwned('take', (stream) => stream.take()));
  }

  /**
   * Flushes and closes the stream. It is closed even if this throws, and closing again does nothing.
   * @example
   * file.close();
   */
  close(): void {
    if (!this.closed) this.#useOwned('close', close);
  }

  /**
   * Closes the stream at the end of a `using` block, if it is owned.
   * @example
   * using file = tmpfile();
   */
  [Symbol.dispose](): void {
    if (this.owned) this.close();
  }

  get [Symbol.toStringTag](): string {
    return 'File';
  }

  #use<Result>(member: string, action: (stream: Pointer) => Result): Result {
    return checked(`File.${member}${this.#path === undefined ? '' : ` of '${abridge(this.#path, 200)}'`}`, () => {
      const stream = this.#stream();
      stream.block.check();
      return action(stream);
    });
  }

  #useOwned<Result>(member: string, action: (stream: Pointer) => Result): Result {
    return this.#use(member, (stream) => {
      if (!stream.owned) throw new Fault('NOT_OWNED', 'the stream belongs to C');
      return action(stream);
    });
  }

  /** musl sets no `errno` when a stream is not open for the direction that was asked. */
  #failure(errno: number, syscall: string, progress?: object): Error {
    return Object.assign(errnoError(errno || EBADF, syscall, this.#path), progress);
  }

  #succeeded(syscall: string, { value, errno }: Outcome<number>): number {
    if (value < 0) throw this.#failure(errno, syscall);
    return value;
  }

  #reopen(path: string | null, mode: string): void {
    const stream = this.#stream();
    stream.block.check();
    // freopen would flush too, but it ignores a failure and drops the data.
    this.flush();
    const { value, errno } = c.freopen(path, mode, stream);
    if (value === null) {
      abandon(stream);
      throw errnoError(errno, 'freopen', path ?? this.#path);
    }
    if (path === null) return;
    this.#path = path;
    rename(stream, path);
  }
}

function opened(syscall: string, { value, errno }: Outcome<Pointer | null>, path?: string): File {
  if (value === null) throw errnoError(errno, syscall, path);
  const stream = adopt(value, path);
  return create(() => stream, path);
}

/**
 * Opens a file, by default for reading.
 * @example
 * using file = fopen('data.bin', 'r+');
 */
export function fopen(path: string, mode = 'r'): File {
  return checked('fopen', () => opened('fopen', c.fopen(toPath(path), toMode(mode)), path));
}

/**
 * A stream on a file descriptor, which is closed with it.
 * @example
 * using file = fdopen(fs.openSync('data.bin', 'r'), 'r');
 */
export function fdopen(fd: number, mode = 'r'): File {
  if (WINDOWS) {
    const reason = "Node and the UCRT number their descriptors apart. Use fopen, or File.from with the UCRT's _fdopen";
    throw failure('UNSUPPORTED', `fdopen does not work on Windows: ${reason}`);
  }
  return checked('fdopen', () => {
    const [descriptor, letters] = [toInteger(fd, 'descriptor', 0, 2 ** 31 - 1), toMode(mode)];
    // musl makes a stream of any number.
    if (c.fcntl(descriptor, F_GETFD) < 0) throw errnoError(EBADF, 'fdopen');
    return opened('fdopen', c.fdopen(descriptor, letters));
  });
}

/**
 * A file with no name, open for reading and writing, that is gone once it is closed.
 * @example
 * using scratch = tmpfile();
 */
export function tmpfile(): File {
  return opened('tmpfile', c.tmpfile());
}

/**
 * Points a stream at another file, or with a `null` path changes its mode, and returns it. If the file cannot be
 * opened, the stream is closed.
 * @example
 * freopen('library.log', 'w', stderr);
 */
export function freopen(path: string | null, mode: string, file: File): File {
  return checked('freopen', () => {
    if (!(file instanceof File)) throw mismatch('a File', file);
    reopen(file, toNewPath(path), toMode(mode));
    return file;
  });
}

/**
 * C's standard input. It has a buffer of its own, apart from `process.stdin`.
 * @example
 * const input = stdin.read();
 */
export const stdin: File = create(standardStream('stdin'));

/**
 * C's standard output. It has a buffer of its own, apart from `process.stdout`.
 * @example
 * printf('from C\n');
 * stdout.flush();
 */
export const stdout: File = create(standardStream('stdout'));

/**
 * C's standard error.
 * @example
 * dumpState(engine, stderr);
 */
export const stderr: File = create(standardStream('stderr'));

// The bundler renames a class that refers to itself.
Object.defineProperty(File, 'name', { value: 'File' });
