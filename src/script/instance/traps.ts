/** The ways in which a script stops, as errors. */
import { ScriptError, type ScriptFrame } from '../error.js';
import { TRAPS, type Trap } from '../machine.js';
import type { Limits } from './limits.js';
import { framesIn } from './modules.js';

/** Each with the signal that a process would die of. */
const SIGNALS = {
  TRAP: 4,
  ABORTED: 6,
  EXITED: 0,
  ARITHMETIC: 8,
  BAD_ACCESS: 11,
  BAD_CALL: 11,
  STACK_OVERFLOW: 11,
  TIME_LIMIT: 24,
  SYMBOL_NOT_FOUND: 6,
  UNSUPPORTED: 4,
} as const;

export type StopReason = keyof typeof SIGNALS;
type Stop = readonly [StopReason, message: string];

const LINES_SHOWN = 12;

const BAD_JUMP: Stop = ['TRAP', 'longjmp to a function that has returned, or that is beyond a call from the host'];

/** By what V8 says. */
const ENGINE_TRAPS: readonly (readonly [RegExp, Stop])[] = [
  [/memory|data segment/, ['BAD_ACCESS', "access through a pointer that is null or outside the script's memory"]],
  [/by zero/, ['ARITHMETIC', 'division by zero']],
  [/unrepresentable/, ['ARITHMETIC', 'the result of a division does not fit its type']],
  [/function|table/, ['BAD_CALL', 'call through a pointer that is null, or to no function of this type']],
];

function stopFor(trap: Trap | undefined, { stack }: Limits): Stop {
  switch (trap) {
    case 'stack-overflow':
      return ['STACK_OVERFLOW', `stack overflow: limits.stack is ${stack} bytes`];
    case 'unreachable':
      return ['TRAP', 'reached code that was declared unreachable'];
    case 'bad-jump':
      return ['TRAP', 'jump to an address that is no label of this function, or by a damaged jmp_buf'];
    case 'bad-call':
      return ['BAD_CALL', 'call of a function that is not defined, or with arguments that it cannot take'];
    default:
      return ['TRAP', 'the script ran a trap instruction'];
  }
}

export function traceText(frames: readonly ScriptFrame[]): string {
  const lines = frames.map(({ name, file, line, column }) => {
    const place = `${file}:${line}:${column}`;
    // A global is declared in no function.
    return `\n    at ${name === '' ? place : `${name} (${place})`}`;
  });
  const shown = lines.flatMap((line, index) => {
    if (line !== lines[index - 1]) return line;
    return line === lines[index - 2] ? [] : '\n    ... and again';
  });
  return shown.slice(0, LINES_SHOWN).join('') + (shown.length > LINES_SHOWN ? '\n    ...' : '');
}

/** `origin` has V8's trace of the moment. */
export function stopError(reason: StopReason, message: string, origin = new Error(), status?: number): ScriptError {
  const stack = String(origin.stack);
  const frames = framesIn(stack);
  const error = new ScriptError(
    `ERR_FERRULE_${reason}`,
    message + traceText(frames),
    frames,
    status ?? 128 + SIGNALS[reason],
  );
  return withHostTrace(error, stack);
}

/** Gives it the host's part of a trace, unless the script's calls have crowded that out. */
export function withHostTrace<T extends ScriptError>(error: T, stack: string): T {
  const lines = stack.split('\n');
  const callers = lines.slice(lines.findLastIndex((line) => line.includes('wasm://')) + 1 || 1);
  error.stack = [`${error}`, ...callers.slice(0, LINES_SHOWN)].join('\n');
  return error;
}

export function trapError(index: number, limits: Limits): ScriptError {
  return stopError(...stopFor(TRAPS[index], limits));
}

export function isStackOverflow(error: unknown): error is RangeError {
  return error instanceof RangeError && error.message.includes('Maximum call stack size');
}

/** What to throw for something that has come out of WebAssembly. */
export function explainThrown(error: unknown): unknown {
  if (error instanceof WebAssembly.Exception) return stopError(...BAD_JUMP);
  if (isStackOverflow(error)) {
    return stopError('STACK_OVERFLOW', "stack overflow: calls are nested deeper than Node's own stack allows", error);
  }
  if (!(error instanceof WebAssembly.RuntimeError)) return error;
  const [reason, message] = ENGINE_TRAPS.find(([pattern]) => pattern.test(error.message))?.[1] ?? [];
  return stopError(reason ?? 'TRAP', message ?? error.message, error);
}
