/** The pragmas that are the preprocessor's own. The others become tokens for the parser. */
import { errorAt } from '../diagnostics.js';
import { type Lexeme, lexeme, spellingOfAll } from '../lexeme.js';
import type { Preprocessor } from './state.js';

/** What is between a string's quotes, with only `\"` and `\\` undone (C23 6.10.11). */
export function unquoted({ text }: Lexeme): string {
  return text.slice(text.indexOf('"') + 1, -1).replace(/\\(["\\])/g, '$1');
}

/** `tokens` follow the word `pragma`. Gives the token to pass on, if there is one. */
export function runPragma(state: Preprocessor, at: Lexeme, tokens: readonly Lexeme[]): Lexeme[] {
  const [first, second] = tokens;
  if (state.finished) return [];
  const name = first?.text === 'GCC' || first?.text === 'clang' ? `GCC ${second?.text}` : first?.text;
  switch (name) {
    case 'once':
      state.search.markOnce(state.reading.found.file);
      return [];
    case 'push_macro':
    case 'pop_macro':
      saveOrRestore(state, name, stringIn(tokens, at));
      return [];
    case 'GCC system_header':
      state.reading.quiet = true;
      return [];
    case 'GCC poison':
      for (const token of tokens.slice(2)) state.poisoned.add(token.text);
      return [];
    case 'GCC warning':
      state.warnings.push({ at, message: stringIn(tokens, at) });
      return [];
    case 'GCC error':
      throw errorAt(at, stringIn(tokens, at));
    case 'GCC dependency':
      return [];
    default: {
      const operands = expands(state, name) ? state.expander.expandAll(tokens.slice(1)) : undefined;
      const text = operands ? `${name} ${spellingOfAll(operands)}` : spellingOfAll(tokens);
      return [lexeme('pragma', text, at.source, at.offset, true, undefined, 0)];
    }
  }
}

/** gcc takes a name in `pack` for a label even if it is a macro. clang, the only compiler of some targets, expands it. */
function expands({ target }: Preprocessor, name: string | undefined): boolean {
  return name === 'redefine_extname' || (name === 'pack' && (target.os === 'darwin' || target.name === 'win32-arm64'));
}

function stringIn(tokens: readonly Lexeme[], at: Lexeme): string {
  const string = tokens.find((token) => token.kind === 'string');
  if (!string) throw errorAt(at, 'expected a string in this pragma');
  return unquoted(string);
}

function saveOrRestore({ macros, savedMacros }: Preprocessor, pragma: string, name: string): void {
  const saved = savedMacros.get(name) ?? [];
  savedMacros.set(name, saved);
  if (pragma === 'push_macro') saved.push(macros.get(name));
  else if (saved.length > 0) {
    const macro = saved.pop();
    if (macro) macros.set(name, macro);
    else macros.delete(name);
  }
}
