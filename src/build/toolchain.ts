/** A language's compiler on this machine: finding it, telling it from others without running it, and running it. */
import { realpathSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import { failure } from '../support/errors.js';
import { type Environment, findTool, run, showCommand, splitWords } from '../support/process.js';
import type { Command, Language } from './language.js';
import { stampOf, statusOf } from './observe.js';
import { expand, type Values } from './template.js';

/** What the commands of one build did. */
export interface Log {
  readonly verbose: boolean;
  readonly commands: string[][];
  warnings: string;
}

const SEARCH_VARIABLE = /^(CPATH|\w+_INCLUDE_PATH|LIBRARY_PATH)$/;

function missing(language: Language, what: string): Error {
  return failure('TOOL_NOT_FOUND', `Cannot build ${language.name}: ${what}. ${language.install ?? ''}`.trim());
}

function compilerOf(language: Language): [string, ...string[]] {
  const stated = process.env[language.toolVariable ?? '']?.trim();
  if (stated) {
    const [name = '', ...rest] = findTool(stated) ? [stated] : splitWords(stated);
    const path = findTool(name);
    if (path) return [path, ...rest];
    throw missing(language, `${language.toolVariable} names ${name}, which was not found`);
  }
  for (const name of language.tools) {
    const path = findTool(name);
    if (path) return [path];
  }
  throw missing(language, `found no ${language.tools.join(' or ')} on PATH`);
}

/** The folders in a variable such as `CPATH`. */
export function foldersIn(variable: string): string[] {
  const value = process.env[variable];
  return value ? value.split(delimiter).map((folder) => resolve(folder)) : [];
}

export class Toolchain {
  readonly language: Language;
  /** All that decides what the compiler makes, but for its inputs and flags. */
  readonly identity: unknown;
  /** The folders that the environment adds to its search. */
  readonly searched: readonly string[];
  readonly #values: Values;
  readonly #environment: Environment;
  readonly #log: Log;
  #answers: Promise<Values> | undefined;

  constructor(language: Language, c: Language, log: Log) {
    const row = JSON.stringify(language);
    const tool = compilerOf(language);
    const cc = row.includes('{cc}') ? compilerOf(c) : [];
    const home = row.includes('{home}') ? process.getBuiltinModule('node:os').homedir() : '';
    this.language = language;
    this.#log = log;
    this.#values = { tool, cc, home, toolFolder: dirname(realpathSync.native(tool[0])) };
    const variables = [...(language.environment ?? []), 'LIBRARY_PATH'];
    const inherited = (name: string): string | undefined =>
      SEARCH_VARIABLE.test(name) && process.env[name] ? foldersIn(name).join(delimiter) : process.env[name];
    this.#environment = Object.fromEntries(variables.map((name) => [name, inherited(name)]));
    this.searched = variables
      .filter((name) => SEARCH_VARIABLE.test(name) && name !== 'LIBRARY_PATH')
      .flatMap(foldersIn);

    const helpers = [...language.compile, ...(language.shared ?? [])].flatMap((command) => command.slice(0, 1).flat());
    const names = new Set([...tool, ...cc, ...helpers].filter((name) => !/^[-{]/.test(name)));
    const files = [
      ...Array.from(names, (name) => findTool(name) ?? ''),
      ...expand(language.identity ?? [], this.#values),
    ];
    this.identity = [row, this.#values, this.#environment, files.map((path) => stampOf(statusOf(path)))];
  }

  /** The placeholders that do not depend on the unit. The first call runs the row's queries. */
  values(work: string): Promise<Values> {
    this.#answers ??= (async () => {
      const values = { ...this.#values };
      for (const [name, command] of Object.entries(this.language.queries ?? {}))
        values[name] = (await this.#start(expand(command, values), work, {}, true)).trim();
      return values;
    })();
    return this.#answers;
  }

  /** `originals` has the user's path for each source that was copied. */
  async run(command: Command, values: Values, work: string, originals?: ReadonlyMap<string, string>): Promise<void> {
    const settings = Object.entries(this.language.setEnvironment ?? {});
    const setting = (name: string, words: string[]): string =>
      SEARCH_VARIABLE.test(name) ? [...words, ...foldersIn(name)].join(delimiter) : words.join(' ');
    const set = Object.fromEntries(settings.map(([name, value]) => [name, setting(name, expand([value], values))]));
    await this.#start(expand(command, values), work, set, false, originals);
  }

  async #start(
    [name = '', ...args]: string[],
    cwd: string,
    set: Environment,
    quiet: boolean,
    originals: ReadonlyMap<string, string> = new Map(),
  ): Promise<string> {
    const program = findTool(name);
    if (program === undefined) throw missing(this.language, `found no ${name}`);
    const command = [program, ...args];
    this.#log.commands.push(command);
    if (this.#log.verbose) process.stderr.write(`${showCommand(command)}\n`);
    const outcome = await run(command, { cwd, env: { ...process.env, ...this.#environment, PWD: cwd, ...set } });
    let { output } = outcome;
    for (const [copy, original] of originals) output = output.replaceAll(copy, () => original);
    if (outcome.problem !== undefined)
      throw failure('BUILD_FAILED', `This command ${outcome.problem}:\n  ${showCommand(command)}\n${output}`.trimEnd());
    if (this.#log.verbose) process.stderr.write(output);
    if (!quiet) this.#log.warnings += output;
    return outcome.stdout;
  }
}
