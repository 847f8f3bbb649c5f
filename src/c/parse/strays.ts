/** What to say of a token that is no part of C. The preprocessor lets one pass, and no rule of the grammar takes it. */
import type { FerruleError } from '../../support/errors.js';
import { errorAt } from '../diagnostics.js';
import type { Token } from '../token.js';

export function strayError(token: Token): FerruleError {
  const { text } = token;
  const quote = /["']/.exec(text)?.[0];
  if (quote !== undefined) {
    return errorAt(token, `This ${quote === '"' ? 'string' : 'character constant'} is never closed with ${quote}`);
  }
  const code = `U+${text.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  const shown = /[!-~]/.test(text) ? `'${text}'` : /\p{C}|\p{Z}/u.test(text) ? code : `'${text}' (${code})`;
  const advice = /[\u2018-\u201f]/.test(text) ? '. Use a straight quote' : '';
  return errorAt(token, `Stray ${shown}, which C allows only in strings and comments${advice}`);
}
