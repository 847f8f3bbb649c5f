/** Types as C text, with the typedef names and parameter names that they were written with. */
import { qualifiersOf } from './basic-types.js';
import { ATOMIC, type Callable, CONST, RESTRICT, type Type, VOLATILE } from './types.js';

/** Characters after which parameters are left out. With `typeof`, a type's text can double at each level. */
const LONGEST = 1 << 14;

interface Budget {
  left: number;
}

/** `int (*)(void *data)` or, with a name, `int (*callback)(void *data)`. */
export function spell(type: Type, name = ''): string {
  return declaration(type, name, { left: LONGEST });
}

function declaration(type: Type, name: string, budget: Budget): string {
  let inner = type;
  let text = name;
  let convention = '';
  while (inner.typedef === undefined) {
    if (inner.kind === 'pointer') {
      const own = qualifierWords(inner.qualifiers);
      text = `*${text === '' ? own.trimEnd() : own}${text}`;
      inner = inner.to;
    } else if (inner.kind === 'array' || inner.kind === 'function') {
      if (text.startsWith('*')) text = `(${text})`;
      if (inner.kind === 'array') {
        text += `[${inner.length ?? (inner.variable === undefined ? '' : '*')}]`;
        inner = inner.element;
      } else {
        if (inner.convention !== undefined) convention = `__attribute__((${inner.convention})) `;
        text += `(${parameterList(inner, budget)})`;
        inner = inner.result;
      }
    } else break;
  }
  const implied = inner.typedef === undefined ? 0 : qualifiersOf(inner.typedef.type);
  const base = convention + qualifierWords(qualifiersOf(inner) & ~implied) + specifier(inner);
  budget.left -= base.length + name.length;
  return text === '' || text.startsWith('[') ? base + text : `${base} ${text}`;
}

function parameterList(type: Callable, budget: Budget): string {
  if (!type.prototyped) return '';
  if (budget.left < 0) return '/* too long to show */';
  const parts = type.parameters.map(({ declared, name }) => declaration(declared, name?.text ?? '', budget));
  if (type.variadic) parts.push('...');
  return parts.length === 0 ? 'void' : parts.join(', ');
}

/** Each is followed by a space. */
function qualifierWords(qualifiers: number): string {
  if (qualifiers === 0) return '';
  return (
    (qualifiers & CONST ? 'const ' : '') +
    (qualifiers & VOLATILE ? 'volatile ' : '') +
    (qualifiers & RESTRICT ? 'restrict ' : '') +
    (qualifiers & ATOMIC ? '_Atomic ' : '')
  );
}

function specifier(type: Type): string {
  if (type.typedef !== undefined) return type.typedef.name.text;
  switch (type.kind) {
    case 'integer':
    case 'floating':
      return type.name;
    case 'complex':
      return `${type.element.name} _Complex`;
    case 'vector':
      return `${type.element.name} __attribute__((vector_size(${type.element.size * type.length})))`;
    case 'record':
    case 'enum':
      return `${type.tag.keyword} ${type.tag.name ?? '<anonymous>'}`;
    default:
      return 'void';
  }
}
