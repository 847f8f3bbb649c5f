/** The system under a script's C library. All that a script can reach without a native, it reaches through here. */
import { Descriptors } from './descriptors.js';
import { Refusal } from './errno.js';
import { descriptorCalls, pathCalls } from './file-calls.js';
import { closeAll, type Held } from './files.js';
import { Folders } from './folders.js';
import { ScriptMemory } from './memory.js';
import type { System, SystemHost, SystemOptions } from './options.js';
import { processCalls } from './process-calls.js';
import { inputChannel, outputChannel } from './streams.js';
import { UNICODE_CALLS } from './unicode-calls.js';

type Call = (...values: never[]) => unknown;

const abandoned = new FinalizationRegistry(closeAll);

/** It checks its options, and ignores others. `host.memory` is first read when the script makes a call. */
export function createSystem(options: SystemOptions, host: SystemHost): System {
  const memory = new ScriptMemory(host);
  const folders = new Folders(options.folders);
  const descriptors = new Descriptors([
    inputChannel(options.stdin, host),
    outputChannel('stdout', options.stdout, host),
    outputChannel('stderr', options.stderr, host),
  ]);
  const held: Held = new Set();
  if (options.folders) abandoned.register(descriptors, held);
  const calls: Record<string, Call> = {
    ...processCalls(memory, host, options.env),
    ...descriptorCalls(memory, descriptors),
    ...pathCalls(memory, descriptors, folders, held),
    ...UNICODE_CALLS,
  };
  const imports = Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, guarded(call, host)]));
  return { imports, close: () => descriptors.closeAll() };
}

/** A system call burns no fuel, however long it takes, so each looks at the clock: afterwards, lest output be lost. */
function guarded(call: Call, host: SystemHost): Call {
  return (...values) => {
    let result: unknown;
    try {
      result = call(...values) ?? 0;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      result = -error.number;
    }
    host.timeLeft();
    return result;
  };
}
