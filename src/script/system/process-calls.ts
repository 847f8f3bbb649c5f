/** The system calls for time, the environment and the end of a program. clib/src/system.h says what each does. */
import { describe } from '../../support/describe.js';
import { typeError } from '../../support/errors.js';
import { refuse } from './errno.js';
import type { ScriptMemory, Word } from './memory.js';
import type { SystemHost, SystemOptions } from './options.js';
import { fillRandomly } from './streams.js';
import { sleep } from './waiting.js';

const LONGEST_REASON = 2000;
const SIGABRT = 6;
const SIGPIPE = 13;

export function processCalls(memory: ScriptMemory, host: SystemHost, env: SystemOptions['env']) {
  const environment = environmentBytes(env);
  const clocks = startClocks();
  return {
    exit: (status: number) => host.exit(Number(status) & 0xff),
    abort(signal: number, reason: Word) {
      const number = Number(signal) & 0x7f;
      // A shell says nothing of this one: it is how a pipeline ends early.
      if (number === SIGPIPE) host.exit(128 + SIGPIPE);
      const usual = number === SIGABRT ? 'the script called abort()' : `the script raised signal ${number}`;
      host.abort(reason ? memory.text(reason, LONGEST_REASON) : usual, number);
    },
    clock: (clock: number, result: Word) => memory.putLong(clocks[Number(clock)]?.() ?? refuse('EINVAL'), result),
    sleep: (seconds: number) => sleep(host, Number(seconds) * 1000),
    random: (buffer: Word, size: Word) => fillRandomly(memory.bytes(buffer, size)),
    environment(buffer: Word, size: Word) {
      if (environment.length <= size) memory.bytes(buffer, environment.length).set(environment);
      return environment.length;
    },
  };
}

function startClocks(): (() => bigint)[] {
  const usage = process.cpuUsage();
  let epoch = 0n;
  return [
    () => {
      // The date has only milliseconds. The steady clock gives the rest, for as long as the two agree.
      const steady = process.hrtime.bigint();
      const date = BigInt(Date.now()) * 1_000_000n;
      const ahead = epoch + steady - date;
      if (ahead < -1_000_000n || ahead > 2_000_000n) epoch = date - steady;
      return epoch + steady;
    },
    () => process.hrtime.bigint(),
    () => {
      const { user, system } = process.cpuUsage(usage);
      return BigInt(user + system) * 1000n;
    },
  ];
}

function environmentBytes(env: SystemOptions['env'] = {}): Uint8Array {
  if (typeof env !== 'object' || env === null || Array.isArray(env) || env instanceof Map) {
    throw typeError('WRONG_TYPE', `option 'env' must be an object of strings, got ${describe(env)}`);
  }
  let text = '';
  for (const [name, value] of Object.entries(env)) {
    if (value === undefined) continue;
    const place = `env: ${JSON.stringify(name)}`;
    if (typeof value !== 'string') throw typeError('WRONG_TYPE', `${place} must be a string, got ${describe(value)}`);
    if (!/^[^\0][^\0=]*$/.test(name)) throw typeError('INVALID_STRING', `${place} cannot be the name of a variable`);
    if (value.includes('\0')) throw typeError('INVALID_STRING', `${place} has a NUL in its value`);
    text += `${name}=${value}\0`;
  }
  return Buffer.from(text);
}
