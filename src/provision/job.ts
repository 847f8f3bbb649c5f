/** One attempt at one package: its stages, their hooks, its commands and its log. */
import { fs, paths } from '../call/search/files.js';
import { describe } from '../support/describe.js';
import { FerruleError, failure, isCodedError, typeError } from '../support/errors.js';
import { type Environment, type Outcome, run, showCommand, splitWords } from '../support/process.js';
import { fillCommand, type Values } from './placeholders.js';
import type { Places } from './places.js';
import type { Plan } from './plan.js';
import type { Reporter } from './progress.js';
import type { Command, Hooks, Progress, ProvisionOptions, Stage } from './recipe.js';

const LAST_LINES = 20;
const KEPT_CHARACTERS = 4000;

function toolValues(): Values {
  const { CC, CXX, MAKE } = process.env;
  const os = process.getBuiltinModule('node:os');
  return {
    cc: splitWords(CC || 'cc'),
    cxx: splitWords(CXX || 'c++'),
    make: splitWords(MAKE || 'make'),
    node: process.execPath,
    jobs: `${os.availableParallelism()}`,
    so: process.platform === 'win32' ? 'dll' : process.platform === 'darwin' ? 'dylib' : 'so',
  };
}

export class Job {
  readonly plan: Plan;
  readonly places: Places;
  readonly options: ProvisionOptions;
  readonly #reporter: Reporter;
  readonly #log: string;
  #recent = '';
  #stage: Stage = 'probe';
  /** Of the placeholders. Stages add to them. */
  values: Values;
  env: Environment = process.env;
  /** This attempt's own, since what a killed run started may still be writing in its folder. */
  readonly work: string;
  /** Where commands run. */
  folder: string;

  constructor(plan: Plan, places: Places, options: ProvisionOptions, reporter: Reporter) {
    this.plan = plan;
    this.places = places;
    this.options = options;
    this.#reporter = reporter;
    this.#log = paths.join(places.home, `${plan.key}.log`);
    this.values = { ...toolValues(), name: plan.recipe.name, recipe: plan.folder };
    fs.mkdirSync(places.work, { recursive: true });
    this.work = fs.mkdtempSync(places.work + paths.sep);
    this.folder = this.work;
  }

  clearLog(): void {
    fs.writeFileSync(this.#log, '');
  }

  define(values: Values): void {
    this.values = { ...this.values, ...values };
  }

  write(text: string): void {
    try {
      fs.appendFileSync(this.#log, text);
    } catch {
      // A command's output comes in an event, where a full disk or a deleted cache would end the user's program.
    }
    this.#recent = (this.#recent + text).slice(-KEPT_CHARACTERS);
    if (this.options.verbose) process.stderr.write(text);
  }

  report(detail?: string, amount?: Pick<Progress, 'received' | 'total'>): void {
    this.#reporter.report({ name: this.plan.recipe.name, stage: this.#stage, detail, ...amount });
  }

  /** Runs a command that may fail. */
  attempt(command: Command): Promise<Outcome> {
    this.write(`$ ${showCommand(command)}\n`);
    this.report(showCommand(command));
    return run(command, { cwd: this.folder, env: this.env, onOutput: (text) => this.write(text) });
  }

  /** Runs a command that may have placeholders, and must succeed. */
  async run(template: Command): Promise<string> {
    const command = fillCommand(template, this.values);
    const { problem, stdout } = await this.attempt(command);
    if (problem === undefined) return stdout;
    const absent = /^could not start.*ENOENT/.test(problem);
    if (absent) throw failure('TOOL_NOT_FOUND', `${command[0]} was not found. Install it, or add it to PATH`);
    throw failure('BUILD_FAILED', `${showCommand(command)} ${problem}`);
  }

  async #hook(when: 'before' | 'after'): Promise<void> {
    const stage = this.#stage;
    const hook = this.plan.recipe.hooks?.[`${when}${stage[0]?.toUpperCase()}${stage.slice(1)}` as keyof Hooks];
    if (typeof hook !== 'function') {
      for (const command of hook ?? []) await this.run(command);
      return;
    }
    const { version, archive, source, prefix } = this.values as Record<string, string | undefined>;
    const run = async (command: Command): Promise<string> => {
      if (Array.isArray(command) && command.every((word) => typeof word === 'string')) return this.run(command);
      throw typeError('WRONG_TYPE', `run: expected an array of arguments, got ${describe(command)}`);
    };
    await hook({ stage, name: this.plan.recipe.name, version, archive, source, prefix, run });
  }

  /** Does the work between its hooks. A failure keeps its code, and gains the log's path and last lines. */
  async stage<Result>(stage: Stage, work: () => Promise<Result> | Result): Promise<Result> {
    this.#stage = stage;
    this.write(`== ${stage}\n`);
    this.#recent = '';
    try {
      this.report();
      await this.#hook('before');
      const result = await work();
      await this.#hook('after');
      return result;
    } catch (cause) {
      const problem = cause instanceof Error ? cause.message : String(cause);
      const lines = (this.#recent.match(/.+/g) ?? []).slice(-LAST_LINES).map((line) => `\n  ${line}`);
      this.write(`${problem}\n`);
      throw new FerruleError(
        isCodedError(cause) ? cause.code : 'ERR_FERRULE_PROVISION_FAILED',
        `${this.plan.recipe.name}: the ${stage} stage failed: ${problem}\nThe log is ${this.#log}${lines.join('')}`,
        { cause },
      );
    }
  }
}
