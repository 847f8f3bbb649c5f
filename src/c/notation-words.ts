/** Macros that prototypes are published with, and that C notation has no header to define. */
import type { Token } from './token.js';

/** `<stdnoreturn.h>`'s, and Microsoft's notes on which way a parameter goes, which `const` says already. */
const ANNOTATION = /^(?:noreturn|_(?:In|Out|Inout)_(?:opt_)?(?:z_)?)$/;
const REAL = /^(?:float|double)$/;
const MODIFIER = /^(?:long|const|volatile)$/;
/** As in `double long const volatile complex`. */
const MOST_MODIFIERS = 3;

function hasRealBeside(tokens: readonly Token[], index: number, step: 1 | -1): boolean {
  for (let distance = 1; distance <= MOST_MODIFIERS + 1; distance++) {
    const text = tokens[index + distance * step]?.text ?? '';
    if (!MODIFIER.test(text)) return REAL.test(text);
  }
  return false;
}

/** As `<complex.h>` has it. Taken for a parameter's name, it would quietly leave a real number. */
function isComplex(tokens: readonly Token[], index: number): boolean {
  if (tokens[index]?.text !== 'complex' || tokens[index + 1]?.text === ';') return false;
  return hasRealBeside(tokens, index, -1) || hasRealBeside(tokens, index, 1);
}

export function withoutMacros(tokens: readonly Token[]): Token[] {
  return tokens
    .map((token, index) => (isComplex(tokens, index) ? { ...token, text: '_Complex' } : token))
    .filter(({ text }, index) => !ANNOTATION.test(text) || tokens[index + 1]?.kind !== 'identifier');
}
