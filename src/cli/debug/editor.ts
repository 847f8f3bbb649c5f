/** Line editing, history and completion. Between prompts the terminal is the program's. */
import type { Interface } from 'node:readline';

export class Editor {
  readonly #commands: readonly string[];
  readonly #symbols: readonly string[];
  /** Pasted text may bring several at once. */
  readonly #typed: string[] = [];
  #lines: Interface | undefined;
  #isClosed = false;
  #isRemembered = true;
  #wake = (): void => {};

  constructor(commands: readonly string[], symbols: readonly string[]) {
    this.#commands = commands;
    this.#symbols = symbols;
  }

  /** `undefined` at the end of input. */
  async ask(prompt: string, isRemembered: boolean): Promise<string | undefined> {
    if (this.#typed.length > 0 || this.#isClosed) return this.#typed.shift();
    this.#lines ??= this.#open();
    this.#isRemembered = isRemembered;
    process.stdin.setRawMode(this.#lines.terminal);
    this.#lines.setPrompt(prompt);
    this.#lines.prompt(true);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    if (!this.#isClosed) this.#lines.pause();
    process.stdin.setRawMode(false);
    // Node stops reading a moment after the pause, and until then would take the program's input.
    await new Promise(setImmediate);
    return this.#typed.shift();
  }

  close(): void {
    this.#lines?.close();
  }

  #open(): Interface {
    const lines = process.getBuiltinModule('node:readline').createInterface({
      input: process.stdin,
      output: process.stdout,
      historySize: 1000,
      completer: (line: string) => this.#complete(line),
    });
    lines.on('line', (line) => {
      this.#typed.push(line);
      this.#wake();
    });
    lines.on('close', () => {
      this.#isClosed = true;
      this.#wake();
    });
    lines.on('history', (history) => {
      if (!this.#isRemembered) history.shift();
    });
    lines.on('SIGINT', () => {
      lines.write('', { ctrl: true, name: 'e' });
      process.stdout.write('^C\nQuit\n');
      Object.assign(lines, { line: '' });
      lines.prompt();
    });
    return lines;
  }

  #complete(line: string): [string[], string] {
    const start = line.trimStart();
    const commands = this.#commands.filter((name) => name.startsWith(start) && /\s/.test(name) === /\s/.test(start));
    if (commands.length > 0 || !/\s/.test(start)) return [commands, start];
    const word = line.split(/\W/).at(-1) as string;
    return [this.#symbols.filter((name) => name.startsWith(word)), word];
  }
}
