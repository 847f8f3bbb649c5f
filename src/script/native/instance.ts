/** A loaded copy of a script that the system's compiler has built. */
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Bound } from '../../call/bind.js';
import { type Callback, callback } from '../../call/callback.js';
import { Library, load } from '../../call/library.js';
import { checkOptions, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Survey } from './survey.js';
import type { NativeInstance, NativeInstanceOptions } from './types.js';

const LATER = 'checked later';
const OPTIONS = { natives: LATER, stdin: LATER, stdout: LATER, stderr: LATER } as const;

function checkSettings(options: NativeInstanceOptions | undefined): void {
  for (const [name, value] of Object.entries(options ?? {})) {
    const isStream = /^std(?:in|out|err)$/.test(name);
    if (value === undefined || (isStream ? value === true : !/^(?:limits|folders|env|asm)$/.test(name))) continue;
    throw failure(
      'UNSUPPORTED',
      `instantiate: the native engine has no sandbox, and cannot honour the option '${name}'`,
    );
  }
  checkOptions('instantiate', options, OPTIONS);
}

/** A loader shares one file's variables among all who open it. The copy is beside it, where code is allowed to run. */
function loadCopy(path: string): Library {
  const folder = mkdtempSync(join(dirname(path), 'instance-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    const copy = join(folder, basename(path));
    copyFileSync(path, copy);
    return load(copy);
  } finally {
    // Windows cannot remove what is loaded. There it goes when the cache is cleared.
    if (process.platform !== 'win32') remove();
  }
}

export class Instance implements NativeInstance {
  readonly #library: Library;
  readonly #name: string;
  readonly #functions: Survey['functions'];
  readonly #bound = new Map<string, Bound>();
  readonly #callbacks: Callback[];
  readonly #flush: Bound;

  constructor(path: string, name: string, { functions, natives }: Survey, options: NativeInstanceOptions | undefined) {
    checkSettings(options);
    const given = options?.natives ?? {};
    const names = natives.map(({ routine }) => routine.name.text);
    const missing = names.filter((native) => !Object.hasOwn(given, native) || typeof given[native] !== 'function');
    if (missing.length > 0) {
      const list = missing.map((native) => `'${native}'`).join(', ');
      throw failure('SYMBOL_NOT_FOUND', `The program needs a function among the natives for ${list}`);
    }
    const types = natives.map((native) => native.type());
    this.#library = loadCopy(path);
    this.#name = name;
    this.#functions = functions;
    this.#callbacks = names.map((native, index) => callback(types[index], given[native]));
    this.#flush = this.#library.func('ferrule_flush', '() -> void') as Bound;
    const link = this.#library.func('ferrule_link', '(int, uint64) -> void') as Bound;
    for (const [index, { address }] of this.#callbacks.entries()) link(index, address);
  }

  run(args: readonly string[] = []): number {
    if (!Array.isArray(args)) throw typeError('WRONG_TYPE', `run: expected an array of strings, got ${describe(args)}`);
    if (!this.#functions.has('main')) throw failure('SYMBOL_NOT_FOUND', "The program has no function 'main'");
    const start = this.#library.func('ferrule_start', '(uint64, int, strings) -> int') as Bound;
    return start(this.#library.symbol('main'), args.length + 1, [this.#name, ...args]) as number;
  }

  call<Result>(name: string, ...args: unknown[]): Result {
    const result = (this.#bound.get(name) ?? this.#bind(name))(...args);
    this.#flush();
    return result as Result;
  }

  #bind(name: string): Bound {
    const found = this.#functions.get(name);
    if (found === undefined) {
      const hint = typeof name === 'string' ? didYouMean(name, this.#functions.keys()) : '';
      throw failure('SYMBOL_NOT_FOUND', `The program has no function '${String(name)}'.${hint}`);
    }
    const bound = Library.labelled(this.#library, name, found.routine.label ?? name, found.type(), {});
    this.#bound.set(name, bound);
    return bound;
  }

  close(): void {
    this.#library.close();
    for (const native of this.#callbacks) native.free();
  }
}
