/** The front end's advice is for those who can include a header. This is for those who paste a declaration. */
import { failure, isCodedError } from '../support/errors.js';
import { errorAt, messageOf, placeOf } from './diagnostics.js';
import type { Token } from './token.js';

const MACRO = /^(?:__\w+|[A-Z][A-Z\d_]+)$/;
const UNKNOWN = /^Unknown type name '([^']+)'\./;
const UNSIGNED = /^u_?(char|short|int|long)(long)?$/;
const NO_MIXING = 'Text that starts with a word is C, and signature text cannot be mixed in';

/** How C writes a word of signature text, or of another FFI. */
function spellingInC(name: string): string | undefined {
  if (/^[su]?int(?:8|16|32|64)$/.test(name)) return `${name.replace(/^s/, '')}_t`;
  if (/^(?:str|string)$/.test(name)) return 'const char *';
  return UNSIGNED.test(name) ? name.replace(UNSIGNED, 'unsigned $1 $2').trim() : undefined;
}

function forUnknownType(message: string, name: string): string {
  const spelling = spellingInC(name);
  if (spelling !== undefined) return `Unknown type name '${name}'. In C, write '${spelling}'.`;
  if (UNKNOWN.exec(message)?.[0] === message) {
    return `${message} Write the type that it stands for, or give it a typedef in a registry.`;
  }
  return message
    .replace(/Is '#include (<\S+>)' missing\?/, "Define it in a registry, or bind $1 with 'ferrule/headers'.")
    .replace('it has not been defined', 'leave it out');
}

function forSyntax(token: Token, before: Token | undefined): string | undefined {
  if (token.text === '@') return `${NO_MIXING}. In C, a registry's name has no @`;
  if (token.text === '->' || (token.text === '*' && /^[(,]$/.test(before?.text ?? ''))) return NO_MIXING;
  if (token.text === '&' || (token.text === '"C"' && before?.text === 'extern'))
    return 'This is C++. Write a reference as a pointer, and leave out extern "C"';
  if (token.kind !== 'identifier') return undefined;
  const macro = [before, token].find((near) => MACRO.test(near?.text ?? ''));
  return macro && `If ${macro.text} is a macro, leave it out`;
}

/** The message for an error at `tokens[index]`. */
function reworded(message: string, tokens: readonly Token[], index: number): string {
  const name = UNKNOWN.exec(message)?.[1];
  if (name !== undefined) return forUnknownType(message, name);
  const [before, token] = [tokens[index - 1], tokens[index]];
  if (token === undefined || !/^(?:Expected|Stray)/.test(message)) return message;
  const isSecond = before?.text === ';' && message.startsWith('Expected nothing more');
  const advice = isSecond ? 'Give one declaration at a time' : forSyntax(token, before);
  return advice === undefined ? message : `${message}. ${advice}`;
}

export function advised<T>(tokens: readonly Token[], read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!isCodedError(error)) throw error;
    const [message, place] = [messageOf(error), placeOf(error)];
    if (error.code === 'ERR_FERRULE_FILE_NOT_FOUND') {
      const advice = "C notation reads no files. Use 'ferrule/headers' to bind a header, or leave this line out";
      throw place ? errorAt(place, advice, 'UNSUPPORTED') : failure('UNSUPPORTED', advice);
    }
    error.message = error.message.replace(message, () => reworded(message, tokens, tokens.indexOf(place as Token)));
    throw error;
  }
}
