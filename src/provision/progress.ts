/** Sends progress to the user's function, or else to a line on the terminal. */
import { terminalDisplay } from './fetch/display.js';
import type { Progress, ProvisionOptions } from './recipe.js';

export interface Reporter {
  report(progress: Progress): void;
  end(): void;
}

export function reporterFor({ onProgress, verbose }: ProvisionOptions): Reporter {
  if (onProgress || verbose) return { report: (progress) => onProgress?.(progress), end() {} };
  const display = terminalDisplay();
  return {
    report({ name, stage, detail = '', received, total }) {
      if (!received) display.step(`${name}: ${stage} ${detail}`.trimEnd());
      else display.progress({ name: detail, received, total });
    },
    end: display.stop,
  };
}
