/** The functions of the C library, as the compiler knows them without their headers. */
import type { Routine } from '../symbols.js';
import type { Token } from '../token.js';
import type { Callable, FloatingName } from '../types.js';
import { newRoutine } from './entities.js';
import { floatingNamed, LIBRARY, MATHEMATICS, signatureIn, typeOfSignature } from './signatures.js';
import type { Parser } from './state.js';

function signatureOf(name: string): { signature: string; floating?: FloatingName } | undefined {
  const signature = signatureIn(LIBRARY, name);
  if (signature !== undefined) return { signature };
  for (let end = name.length; end > 0 && end >= name.length - 4; end--) {
    const generic = signatureIn(MATHEMATICS, name.slice(0, end));
    const floating = generic && floatingNamed(name.slice(end));
    if (generic && floating) return { signature: generic, floating };
  }
  return undefined;
}

export function isLibraryFunction(name: string): boolean {
  return signatureOf(name) !== undefined;
}

export function libraryType(p: Parser, name: string): Callable | undefined {
  const found = signatureOf(name);
  return found && typeOfSignature(p, found.signature, found.floating && p.types.floatings[found.floating]);
}

/** `__builtin_memcpy` is a function whose label is `memcpy`. */
export function libraryRoutine(p: Parser, token: Token): Routine | undefined {
  if (!token.text.startsWith('__builtin_')) return undefined;
  const known = p.linked.get(token.text);
  if (known?.kind === 'function') return known;
  const name = token.text.slice('__builtin_'.length);
  const declared = p.linked.get(name);
  const type = libraryType(p, name) ?? (declared?.kind === 'function' ? declared.type : undefined);
  if (type === undefined) return undefined;
  const routine = newRoutine(token, type, false);
  routine.label = name;
  p.linked.set(token.text, routine);
  return routine;
}
