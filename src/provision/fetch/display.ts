/** One line on a terminal that shows the step under way. It leaves the cursor and the signals alone. */
import type { Progress } from './download.js';

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

interface Display {
  /** Starts a step, whose time is shown as it runs. */
  step(label: string): void;
  /** Adds how far a download has come to the step. */
  progress(progress: Progress): void;
  /** Clears the line. */
  stop(): void;
}

const CLEAR = '\r\x1b[K';
const INTERVAL = 200;

function sizeOf(bytes: number): string {
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function amountOf({ received, total }: Progress): string {
  return total ? `${Math.floor((100 * received) / total)}% of ${sizeOf(total)}` : sizeOf(received);
}

/** Shows nothing unless it has a terminal, and nothing for a step that ends at once. */
export function terminalDisplay(terminal: Terminal = process.stderr): Display {
  const enabled = terminal.isTTY === true && process.env.TERM !== 'dumb';
  let [label, amount, ticks] = ['', '', 0];
  let timer: ReturnType<typeof setInterval> | undefined;
  const draw = () => {
    ticks++;
    const figures = ` ${amount}(${Math.floor((ticks * INTERVAL) / 1000)} s)`;
    // A line that wraps cannot be cleared.
    const width = (terminal.columns || 80) - 1;
    const start = `${'|/-\\'[ticks % 4]} ${label}`.slice(0, Math.max(0, width - figures.length));
    terminal.write(CLEAR + (start + figures).slice(0, width));
  };
  const stop = () => {
    clearInterval(timer);
    if (ticks > 0) terminal.write(CLEAR);
    [timer, amount, ticks] = [undefined, '', 0];
  };
  const step = (text: string) => {
    stop();
    label = text.replace(/\p{Cc}/gu, ' ');
    if (enabled) timer = setInterval(draw, INTERVAL).unref();
  };
  const progress = (state: Progress) => {
    if (timer === undefined) step(`Fetching ${state.name}`);
    amount = `${amountOf(state)} `;
  };
  return { step, progress, stop };
}
