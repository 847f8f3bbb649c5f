/** Trees back into C++. */
import {
  type CppType,
  type Declaration,
  type FunctionType,
  isUnstated,
  type NamePart,
  type QualifiedName,
  type Qualifiers,
  type TemplateArgument,
} from './syntax.js';

const words = (...all: (string | false | undefined)[]): string => all.filter(Boolean).join(' ');

const qualifiers = (type: Qualifiers): string => words(type.const && 'const', type.volatile && 'volatile');

function spellPart({ name, arguments: list }: NamePart): string {
  return list === undefined ? name : `${name}${name.endsWith('<') ? ' ' : ''}<${list.map(spellType).join(', ')}>`;
}

/** Without ABI tags. */
export const spellName = (name: QualifiedName): string => name.map(spellPart).join('::');

function parameterList(type: FunctionType): string {
  const list = type.parameters.map((parameter) => around(parameter.type, parameter.name ?? ''));
  if (type.variadic) list.push('...');
  return words(`(${list.join(', ')})`, qualifiers(type), type.ref, type.noexcept && 'noexcept');
}

function indirect(to: CppType, mark: string, type: Qualifiers, inner: string): string {
  const text = mark + words(qualifiers(type), inner);
  return around(to, to.kind === 'function' || to.kind === 'array' ? `(${text})` : text);
}

/** The declaration of the declarator `inner` as a `type`. */
function around(type: CppType, inner: string): string {
  switch (type.kind) {
    case 'builtin':
      return words(qualifiers(type), type.name, inner);
    case 'named':
      return words(qualifiers(type), spellName(type.name), inner);
    case 'pointer':
      return indirect(type.to, '*', type, inner);
    case 'reference':
      return indirect(type.to, type.rvalue ? '&&' : '&', {}, inner);
    case 'member-pointer':
      return indirect(type.to, `${spellName(type.owner.name)}::*`, type, inner);
    case 'array':
      return around(type.element, `${inner}[${type.length ?? ''}]`);
    case 'function':
      return around(type.result, inner + parameterList(type));
  }
}

export function spellType(type: TemplateArgument): string {
  if (type.kind !== 'value') return around(type, '');
  return type.type?.kind === 'builtin' && type.type.name === 'bool' ? String(type.value !== '0') : type.value;
}

export function spellDeclaration(declaration: Declaration): string {
  const name = spellName(declaration.name);
  if (declaration.kind === 'name') return name;
  if (declaration.kind === 'variable') return isUnstated(declaration.type) ? name : around(declaration.type, name);
  const { kind, type } = declaration;
  if (kind === 'conversion') return `${name} ${spellType(type.result)}${parameterList(type)}`;
  return kind === 'function' && !isUnstated(type.result) ? around(type, name) : name + parameterList(type);
}

const isName = (what: object): what is QualifiedName => Array.isArray(what);

const isDeclaration = (what: Declaration | TemplateArgument): what is Declaration =>
  'name' in what && what.kind !== 'builtin' && what.kind !== 'named';

export function spell(what: Declaration | TemplateArgument | QualifiedName): string {
  if (isName(what)) return spellName(what);
  return isDeclaration(what) ? spellDeclaration(what) : spellType(what);
}
