/** Prints the types of an MSVC symbol as llvm-undname does. */
import type { FunctionType, Type } from './tree.js';

function spaced(text: string): string {
  return /[A-Za-z0-9>]/.test(text.slice(-1)) ? `${text} ` : text;
}

function trailing(qualifiers: string[]): string {
  return qualifiers.map((qualifier) => ` ${qualifier}`).join('');
}

function beforeConvention({ result }: FunctionType): string {
  return result ? `${before(result)} ` : '';
}

/** The text before the place of a name. */
function before(type: Type): string {
  if (type.kind === 'named') return type.name + trailing(type.qualifiers);
  if (type.kind === 'array') return before(type.element) + trailing(type.qualifiers);
  if (type.kind === 'function') return beforeConvention(type) + type.convention;
  const { target, owner, sign, qualifiers } = type;
  const start = spaced(target.kind === 'function' ? beforeConvention(target) : before(target));
  const unaligned = qualifiers.includes('__unaligned') ? '__unaligned ' : '';
  const open = target.kind === 'function' ? `(${target.convention} ` : target.kind === 'array' ? '(' : '';
  const own = qualifiers.filter((qualifier) => qualifier !== '__unaligned').join(' ');
  return `${start}${unaligned}${open}${owner === undefined ? '' : `${owner}::`}${sign}${own}`;
}

function after(type: Type): string {
  if (type.kind === 'named') return '';
  if (type.kind === 'array') return `[${type.lengths.join('][')}]${after(type.element)}`;
  if (type.kind === 'function')
    return `(${type.parameters})${trailing(type.qualifiers)}${type.result ? after(type.result) : ''}`;
  return (type.target.kind === 'function' || type.target.kind === 'array' ? ')' : '') + after(type.target);
}

export function spell(type: Type): string {
  return before(type) + after(type);
}

export function declare(type: Type, name: string): string {
  return spaced(before(type)) + name + after(type);
}
