/**
 * What the two threads of `ferrule debug` tell each other. The program and the commands run in a worker, which has a
 * large stack and may block. The main thread edits lines and hears Ctrl-C.
 */
import type { MessagePort } from 'node:worker_threads';
import type { BuildOptions } from '../../script/compile.js';
import type { InstanceOptions } from '../../script/types.js';

/** From `-ex` or `-x`. */
export type Opening = { readonly command: string } | { readonly file: string };

export interface Assignment {
  readonly files: readonly string[];
  readonly args: readonly string[];
  readonly build: BuildOptions;
  readonly grants: InstanceOptions;
  readonly warnings: boolean;
  readonly openings: readonly Opening[];
  /** Where commands come from after the openings. */
  readonly input: 'terminal' | 'stream' | 'none';
  /** Shared. It has `SIGNALS`. */
  readonly signals: Int32Array;
  /** A line for each prompt, or `undefined` at the end. */
  readonly answers: MessagePort;
}

export const SIGNALS = { answered: 0, interrupted: 1 } as const;

export type Request =
  | { readonly kind: 'ready'; readonly commands: readonly string[]; readonly symbols: readonly string[] }
  | { readonly kind: 'prompt'; readonly prompt: string; readonly isRemembered: boolean }
  | { readonly kind: 'end'; readonly status: number };
