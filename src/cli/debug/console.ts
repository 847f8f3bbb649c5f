/** The worker's input and output. Both block, and share their descriptors with the program, so all stays in order. */
import { readSync, writeSync } from 'node:fs';
import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { decodeSource, readBytes } from '../../c/source.js';
import { isCodedError } from '../../support/errors.js';
import { type Assignment, type Request, SIGNALS } from './protocol.js';

const PAUSE_MS = 5;
const NEWLINE = 10;
const DEEPEST_FILE = 32;

/** A command that cannot be obeyed. */
class Refusal extends Error {}

/** Thrown through the program, to end it. */
export class Departure {
  /** `quit` ends the debugger too, with `status`. */
  readonly kind: 'kill' | 'restart' | 'quit';
  readonly status: number | undefined;

  constructor(kind: Departure['kind'], status?: number) {
    this.kind = kind;
    this.status = status;
  }
}

export function refuse(message: string): never {
  throw new Refusal(message);
}

/** Anything but the user's mistake is thrown on. */
export function messageOf(error: unknown): string {
  if (error instanceof Refusal || isCodedError(error)) return error.message;
  throw error;
}

export function tell(request: Request): void {
  parentPort?.postMessage(request);
}

/** `undefined` if the other end has gone. */
function whenReady(transfer: () => number): number | undefined {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (!['EAGAIN', 'EINTR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}

export function write(text: string, descriptor = 1): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    const count = whenReady(() => writeSync(descriptor, bytes, done));
    if (count === undefined) throw new Departure('quit', 0);
    done += count;
  }
}

/** A file's control characters must not reach a terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, (control) => `\\${control.charCodeAt(0).toString(8).padStart(3, '0')}`);
}

export function say(line: string): void {
  write(`${harmless(line)}\n`);
}

export function complain(line: string): void {
  write(`${harmless(line)}\n`, 2);
}

/** With its end. It is read a byte at a time, since the debugger and the program take turns at piped input. */
export function readLine(): Buffer | undefined {
  const [byte, bytes] = [Buffer.alloc(1), [] as number[]];
  while (bytes.at(-1) !== NEWLINE && whenReady(() => readSync(0, byte, 0, 1, null))) bytes.push(byte[0] as number);
  return bytes.length > 0 ? Buffer.from(bytes) : undefined;
}

interface Script {
  readonly origin: 'option' | 'file' | 'breakpoint';
  readonly path?: string;
  readonly lines: readonly string[];
  next: number;
}

/** Where commands come from: scripts, the latest first, and then the user. */
export class Console {
  /** Whether the latest line came from the user. */
  isTyped = false;
  readonly #assignment: Assignment;
  #scripts: Script[] = [];

  constructor(assignment: Assignment) {
    this.#assignment = assignment;
    const lines = assignment.openings.map((own) => ('file' in own ? `source ${own.file}` : own.command));
    this.#scripts.push({ origin: 'option', lines, next: 0 });
  }

  get isBatch(): boolean {
    return this.#assignment.input === 'none';
  }

  /** Whether Ctrl-C has been pressed since this was last asked. */
  takeInterrupt(): boolean {
    return Atomics.exchange(this.#assignment.signals, SIGNALS.interrupted, 0) !== 0;
  }

  include(path: string): void {
    if (this.#scripts.length > DEEPEST_FILE) refuse(`Files of commands nest more than ${DEEPEST_FILE} deep.`);
    const bytes = readBytes(path) ?? refuse(`${path}: No such file or directory.`);
    this.#scripts.push({ origin: 'file', path, lines: decodeSource(bytes, path).split('\n'), next: 0 });
  }

  /** A breakpoint's commands. They end with the first that resumes the program. */
  follow(lines: readonly string[]): void {
    this.#scripts.push({ origin: 'breakpoint', lines, next: 0 });
  }

  resumed(): void {
    this.#scripts = this.#scripts.filter(({ origin }) => origin !== 'breakpoint');
  }

  /** An error ends every script but the options. */
  fail(message: string): void {
    const { path, next } = this.#scripts.at(-1) ?? {};
    complain(path === undefined ? message : `${path}:${next}: Error in sourced command file:\n${message}`);
    this.#scripts = this.#scripts.filter(({ origin }) => origin === 'option');
  }

  /** `undefined` when there are no more. */
  next(prompt: string): string | undefined {
    for (let script = this.#scripts.at(-1); script !== undefined; script = this.#scripts.at(-1)) {
      this.isTyped = false;
      if (script.next < script.lines.length) return script.lines[script.next++];
      this.#scripts.pop();
    }
    this.isTyped = true;
    return this.#ask(prompt, true);
  }

  /** Only someone at a terminal is asked. */
  confirm(question: string): void {
    while (this.isTyped && this.#assignment.input === 'terminal') {
      const answer = this.#ask(`${question} (y or n) `, false) ?? 'y';
      if (/^\s*y/i.test(answer)) return;
      if (/^\s*n/i.test(answer)) refuse('Not confirmed.');
      say('Please answer y or n.');
    }
  }

  #ask(prompt: string, isRemembered: boolean): string | undefined {
    const { input, signals, answers } = this.#assignment;
    if (input === 'none') return undefined;
    let line: string | undefined;
    if (input === 'stream') {
      write(prompt);
      line = readLine()?.toString();
    } else {
      Atomics.store(signals, SIGNALS.answered, 0);
      tell({ kind: 'prompt', prompt, isRemembered });
      Atomics.wait(signals, SIGNALS.answered, 0);
      line = receiveMessageOnPort(answers)?.message;
    }
    this.takeInterrupt();
    return line;
  }
}
