/** The standard streams, and the devices that give away nothing. */
import { fstatSync, readSync, writeSync } from 'node:fs';
import { describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { type Channel, FLAGS, plainStatus, positionAfter } from './descriptors.js';
import { attempt, refuse } from './errno.js';
import type { ScriptInput, ScriptOutput, SystemHost } from './options.js';
import { whenReady } from './waiting.js';

const PIPE = 0o010600;
const DEVICE = 0o020666;
const FILE = 0o100400;
const MOST_RANDOM_BYTES = 65536;

export function inputChannel(input: ScriptInput | undefined, host: SystemHost): Channel {
  if (input === true) return processInput(host);
  if (input === undefined || input === false) return storedInput(new Uint8Array(0));
  if (typeof input === 'function') return suppliedInput(input);
  if (typeof input === 'string' || input instanceof Uint8Array) return storedInput(Buffer.from(input));
  throw typeError('WRONG_TYPE', `option 'stdin' must be true, a string, bytes or a function, got ${describe(input)}`);
}

export function outputChannel(name: 'stdout' | 'stderr', output: ScriptOutput | undefined, host: SystemHost): Channel {
  if (output === true) return processOutput(name, host);
  if (output === undefined || output === false) return takenOutput(() => {}, 0);
  if (typeof output === 'function') return textOutput(output);
  if (typeof output?.write === 'function') return takenOutput((bytes) => output.write(Buffer.from(bytes)), 0);
  const expected = 'true, a function or an object with a write method';
  throw typeError('WRONG_TYPE', `option '${name}' must be ${expected}, got ${describe(output)}`);
}

export function deviceChannel(path: string): Channel | undefined {
  const fill = DEVICES.get(path);
  if (!fill) return undefined;
  return {
    flags: () => FLAGS.readWrite,
    status: () => plainStatus(DEVICE),
    read: (target) => fill(target()),
    write: (bytes) => bytes.length,
    seek: () => 0,
  };
}

/** Returns how many it filled. */
export function fillRandomly(bytes: Uint8Array): number {
  return crypto.getRandomValues(bytes.subarray(0, MOST_RANDOM_BYTES) as Uint8Array<ArrayBuffer>).length;
}

const DEVICES = new Map<string, (bytes: Uint8Array) => number>([
  ['/dev/null', () => 0],
  ['/dev/zero', (bytes) => bytes.fill(0).length],
  ['/dev/random', fillRandomly],
  ['/dev/urandom', fillRandomly],
]);

function copy(from: Uint8Array, to: Uint8Array): number {
  const part = from.subarray(0, to.length);
  to.set(part);
  return part.length;
}

function storedInput(bytes: Uint8Array): Channel {
  let position = 0;
  return {
    flags: () => FLAGS.readOnly,
    status: () => plainStatus(FILE, bytes.length),
    read(target, offset) {
      const count = copy(bytes.subarray(offset ?? position), target());
      if (offset === undefined) position += count;
      return count;
    },
    seek(offset, whence) {
      position = positionAfter(offset, whence, position, () => bytes.length);
      return position;
    },
  };
}

function suppliedInput(next: () => unknown): Channel {
  let rest: Uint8Array = new Uint8Array(0);
  return {
    flags: () => FLAGS.readOnly,
    status: () => plainStatus(PIPE),
    read(target) {
      if (rest.length === 0) {
        const piece = next() ?? '';
        if (typeof piece !== 'string' && !(piece instanceof Uint8Array)) {
          throw typeError('WRONG_TYPE', `stdin must return a string, bytes or nothing, got ${describe(piece)}`);
        }
        rest = Buffer.from(piece);
      }
      const count = copy(rest, target());
      rest = rest.subarray(count);
      return count;
    },
  };
}

function takenOutput(take: (bytes: Uint8Array) => void, flags: number): Channel {
  return {
    flags: () => FLAGS.writeOnly | flags,
    status: () => plainStatus(PIPE),
    write(bytes) {
      const { length } = bytes;
      take(bytes);
      return length;
    },
  };
}

/** A character that is split between two writes comes with the second. */
function textOutput(take: (text: string) => void): Channel {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return takenOutput((bytes) => {
    const text = decoder.decode(bytes, { stream: true });
    if (text) take(text);
  }, FLAGS.wantsLines);
}

/** Node makes a pipe or a terminal stop blocking when it first makes a stream of it, and restores it at exit. */
function stopBlocking(name: 'stdin' | 'stdout' | 'stderr', host: SystemHost): void {
  if (hasTimeLimit(host)) void process[name];
}

/** It does not throw when the time is up, since what is ready to be written should still go out. */
function hasTimeLimit(host: SystemHost): boolean {
  try {
    return host.timeLeft() !== Infinity;
  } catch {
    return true;
  }
}

/** Only a device can be a terminal, and most runs need not load Node's code for them. */
function terminalFlags(descriptor: number): number {
  const isDevice = attempt(() => fstatSync(descriptor)).isCharacterDevice();
  return isDevice && process.getBuiltinModule('node:tty').isatty(descriptor) ? FLAGS.terminal | FLAGS.wantsLines : 0;
}

function processInput(host: SystemHost): Channel {
  const status = () => attempt(() => fstatSync(0, { bigint: true }));
  // Node cannot ask where a descriptor stands, so a file is taken to have been at its start.
  let position = 0;
  let hasMoved = false;
  return {
    flags: () => FLAGS.readOnly | terminalFlags(0),
    status,
    read(target, offset) {
      stopBlocking('stdin', host);
      const bytes = target();
      const count = whenReady(host, () => readSync(0, bytes, 0, bytes.length, offset ?? (hasMoved ? position : null)));
      if (offset === undefined) position += count;
      return count;
    },
    seek(offset, whence) {
      if (!status().isFile()) refuse('ESPIPE');
      const target = positionAfter(offset, whence, position, () => Number(status().size));
      hasMoved ||= target !== position;
      position = target;
      return position;
    },
  };
}

function processOutput(name: 'stdout' | 'stderr', host: SystemHost): Channel {
  const descriptor = name === 'stdout' ? 1 : 2;
  return {
    flags: () => FLAGS.writeOnly | terminalFlags(descriptor),
    status: () => attempt(() => fstatSync(descriptor, { bigint: true })),
    write(bytes) {
      stopBlocking(name, host);
      for (let done = 0; done < bytes.length; ) done += whenReady(host, () => writeSync(descriptor, bytes, done));
      return bytes.length;
    },
  };
}
