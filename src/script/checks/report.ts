/** From what a check has found to the error that the host gets. */
import { LIBRARY } from '../../c/preprocess/search.js';
import { markAt } from '../../c/source.js';
import type { Source } from '../../c/token.js';
import type { ScriptFrame } from '../error.js';
import { framesIn } from '../instance/modules.js';
import { withHostTrace } from '../instance/traps.js';
import { CheckError, type CheckLocation, type CheckReport } from './error.js';
import { reportText } from './wording.js';

/** A report, but for where the script is. */
export type Finding = Omit<CheckReport, 'location' | 'frames'>;

export type SourceTexts = readonly (readonly [path: string, text: string])[];

export const isInLibrary = ({ file }: { readonly file: string }): boolean => file.startsWith(`${LIBRARY}/`);

/** The program's own. After a `#line`, a number is no longer that of a line in the text. */
export function textsOf(sources: readonly Source[]): SourceTexts {
  const own = sources.filter((source) => !isInLibrary({ file: source.path }) && !markAt(source, source.text.length));
  return [...new Map(own.map(({ path, text }) => [path, text]))];
}

/** Of the functions that do the checking, only one that the program or the library proper has called by name stays. */
function withoutChecks(frames: readonly ScriptFrame[]): ScriptFrame[] {
  const isCheck = (frame: ScriptFrame | undefined) => frame?.file.startsWith(`${LIBRARY}/src/checks/`);
  return frames.filter((frame, at) => !isCheck(frame) || !(frame.name.startsWith('__') || isCheck(frames[at + 1])));
}

function locationIn(frames: readonly ScriptFrame[], texts: ReadonlyMap<string, string>): CheckLocation | undefined {
  const frame = frames.find((each) => !isInLibrary(each));
  const source = frame && texts.get(frame.file)?.split('\n', frame.line)[frame.line - 1];
  return frame && source !== undefined ? { ...frame, source } : frame;
}

/** It must be called while the script's calls are still on the stack. */
export function checkError({ kind, message, ...more }: Finding, texts: ReadonlyMap<string, string>): CheckError {
  const stack = String(new Error().stack);
  const frames = more.leaks ? [] : withoutChecks(framesIn(stack));
  const location = locationIn(more.leaks?.[0]?.made ?? frames, texts);
  const report = { kind, message, ...(location && { location }), frames, ...more };
  return withHostTrace(new CheckError(report, reportText(report)), stack);
}
