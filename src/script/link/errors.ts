/** What the linker refuses, as diagnostics. A place may be in a module that was loaded, so no source line is shown. */
import type { failure } from '../../support/errors.js';
import { CompileError } from '../compile-error.js';
import type { Site } from '../ir/model.js';

/** A site, or what `placeText` made of one. */
type Place = Pick<Site, 'file' | 'line' | 'column'> | string | undefined;

export function placeText(place: Place): string {
  return typeof place === 'object' ? `${place.file}:${place.line}:${place.column}` : (place ?? '');
}

export function linkError(
  reason: Parameters<typeof failure>[0],
  at: Place,
  message: string,
  notes: readonly (readonly [Place, string])[] = [],
): CompileError {
  const lineOf = (place: Place, text: string) => (place ? `${placeText(place)}: ${text}` : text);
  const text = [lineOf(at, `error: ${message}`), ...notes.map(([place, note]) => lineOf(place, `note: ${note}`))].join(
    '\n',
  );
  const [, file = '', line = 0, column = 0] = /^(.*):(\d+):(\d+)$/s.exec(placeText(at)) ?? [];
  const position = { file, line: Number(line), column: Number(column) };
  return new CompileError([{ severity: 'error', code: `ERR_FERRULE_${reason}`, message, ...position, text }]);
}
