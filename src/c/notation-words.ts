/** Macros that prototypes are published with, and that C notation has no header to define. */
import { errorAt } from './diagnostics.js';
import type { Token } from './token.js';

/** `<stdnoreturn.h>`'s, and Microsoft's notes on what is done with a value. Some of those have arguments. */
const ANNOTATION =
  /^(?:noreturn|__drv_\w+|__kernel_entry|_(?:In|Out|Inout|Outptr|COM|Ret|Reserved|Check|Must|Success|Pre|Post|Frees|When|Null|NullNull|Printf)_(?:\w+_)?)$/;
/** On 64-bit Windows every convention is the same one. */
const WINDOWS_MACRO =
  /^(?:CONST|IN|OUT|FAR|CALLBACK|APIENTRY|PASCAL|STDAPICALLTYPE|WINAPIV?|NTAPI|WSAAPI|(?:WINBASE|WINUSER|WINADV|WINGDI|NTSYS|NTSYSCALL)API|DECLSPEC_(?:IMPORT|NORETURN|ALLOCATOR))$/;
const DIRECTION = /^(?:in|out|optional|ref|retval|reserved|,)$/;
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

const isWord = (token: Token | undefined): boolean => token?.kind === 'identifier';

/** The index after `[in, optional]` or `_Out_writes_(count)`, if such a note starts here, and otherwise `index`. */
function afterNote(tokens: readonly Token[], index: number): number {
  const textAt = (at: number): string => tokens[at]?.text ?? '';
  let end = index + 1;
  if (textAt(index) === '[' && /^[(,]$/.test(textAt(index - 1))) {
    while (DIRECTION.test(textAt(end))) end++;
    return end > index + 1 && textAt(end) === ']' ? end + 1 : index;
  }
  if (!ANNOTATION.test(textAt(index))) return index;
  if (textAt(end) === '(' && textAt(index) !== 'noreturn') {
    for (let depth = 1; depth > 0 && end < tokens.length; ) {
      end++;
      depth += textAt(end) === '(' ? 1 : textAt(end) === ')' ? -1 : 0;
    }
    if (end >= tokens.length) throw errorAt(tokens[index + 1] as Token, "This '(' is not closed");
    return end + 1;
  }
  return isWord(tokens[end]) ? end : index;
}

/** A word is the user's own name, and no macro, if a registry has it or it stands anywhere that a macro could not. */
function windowsMacros(tokens: readonly Token[], isDefined: (name: string) => boolean): Set<string> {
  const words = new Set(tokens.map(({ text }) => text).filter((text) => WINDOWS_MACRO.test(text) && !isDefined(text)));
  for (const [index, { text }] of tokens.entries()) {
    if (!isWord(tokens[index + 1]) && tokens[index + 1]?.text !== '*') words.delete(text);
    else if (/^(?:struct|union|enum)$/.test(tokens[index - 1]?.text ?? '')) words.delete(text);
  }
  return words;
}

export function withoutMacros(tokens: readonly Token[], isDefined: (name: string) => boolean): Token[] {
  const macros = windowsMacros(tokens, isDefined);
  const kept: Token[] = [];
  let resume = 0;
  for (const [index, token] of tokens.entries()) {
    if (index >= resume) resume = afterNote(tokens, index);
    if (index < resume) continue;
    if (!macros.has(token.text)) kept.push(isComplex(tokens, index) ? { ...token, text: '_Complex' } : token);
    else if (token.text === 'CONST') kept.push({ ...token, text: 'const' });
  }
  return kept;
}
