/** Finding tools and running them. A command is a list of arguments, and no shell sees it. */
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';

export type Environment = Readonly<Record<string, string | undefined>>;

interface RunOptions {
  cwd?: string | undefined;
  /** The whole environment. The default is this process's. */
  env?: Environment | undefined;
  /** Is given each piece of either stream as it comes. */
  onOutput?: ((text: string) => void) | undefined;
}

export interface Outcome {
  /** `null` if the command could not start, or a signal ended it. */
  status: number | null;
  /** What went wrong, such as `exited with status 1`, or `undefined` on success. */
  problem: string | undefined;
  stdout: string;
  /** Both streams, in the order of arrival. */
  output: string;
}

/** Of each stream, only the last so many characters are kept. */
const OUTPUT_LIMIT = 1 << 24;
/** How long output is read after a command ends. A server that it started may hold the streams open for ever. */
const LINGER_MS = 1000;

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The absolute path of a program, given its name or a path. A name is never looked for in the working folder. */
export function findTool(name: string, env: Environment = process.env): string | undefined {
  const windows = process.platform === 'win32';
  const names = windows && !/\.(exe|com)$/i.test(name) ? [`${name}.exe`, `${name}.com`] : [name];
  if (name.includes('/') || (windows && name.includes('\\'))) return names.map((each) => resolve(each)).find(isProgram);
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  return folders.flatMap((folder) => names.map((each) => join(folder, each))).find(isProgram);
}

/** A command as one would type it, for messages. */
export function showCommand(command: readonly string[]): string {
  const quote = (word: string): string =>
    process.platform === 'win32' ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
  return command.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quote(word))).join(' ');
}

/** The words of a variable such as `CC` or `CFLAGS`. Quotes group, and outside Windows a backslash escapes. */
export function splitWords(text: string): string[] {
  if (process.platform === 'win32')
    return (text.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ''));
  const unquote = (word: string): string =>
    word.replace(
      /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs,
      (_, single?: string, double?: string, escaped?: string) =>
        single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? '',
    );
  return (text.match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|\S)+/gs) ?? []).map(unquote);
}

/** Runs a command with no input. The promise is never rejected: look at `problem`. */
export function run(command: readonly string[], { cwd, env, onOutput }: RunOptions = {}): Promise<Outcome> {
  const { spawn } = process.getBuiltinModule('node:child_process');
  const [program = '', ...args] = command;
  return new Promise((settle) => {
    let stdout = '';
    let output = '';
    const append = (kept: string, text: string): string =>
      (kept.length > 2 * OUTPUT_LIMIT ? kept.slice(-OUTPUT_LIMIT) : kept) + text;
    const receive = (text: string): void => {
      output = append(output, text);
      onOutput?.(text);
    };
    const unstarted = (error: unknown): void =>
      settle({ status: null, problem: `could not start (${(error as Error).message})`, stdout, output });
    try {
      // A makefile's `$(PWD)` comes from the environment, and would be our own working folder.
      const whole = cwd === undefined ? env : { ...(env ?? process.env), PWD: resolve(cwd) };
      const child = spawn(program, args, { cwd, env: whole, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
      let linger: NodeJS.Timeout | undefined;
      const hangUp = (): void => {
        child.stdout.destroy();
        child.stderr.destroy();
      };
      child.on('error', unstarted);
      child.on('exit', () => {
        // The immediate lets what is in the pipes be read first, however late the timer is.
        linger = setTimeout(() => setImmediate(hangUp), LINGER_MS);
      });
      child.on('close', (status, signal) => {
        clearTimeout(linger);
        const problem = signal ? `was ended by ${signal}` : status === 0 ? undefined : `exited with status ${status}`;
        settle({ status, problem, stdout, output });
      });
      child.stderr.setEncoding('utf8').on('data', receive);
      child.stdout.setEncoding('utf8').on('data', (text: string) => {
        stdout = append(stdout, text);
        receive(text);
      });
    } catch (error) {
      unstarted(error);
    }
  });
}
