/** Types as signature text. */
import type { AggregateType, CType, Declared, EnumType, FunctionType, Parameter, PointerType } from './model.js';

export const VECTOR_ALIASES: ReadonlyMap<string, string> = new Map([
  ['v[8:float]', 'm256'],
  ['v[4:double]', 'm256d'],
  ['v[16:float]', 'm512'],
  ['v[8:double]', 'm512d'],
  ['v[8:sint64]', 'm512i'],
]);

/** A user's conversion has no text, so a custom type prints as its base. */
export function printType(type: CType): string {
  if (type.name !== undefined) return `@${type.name}`;
  switch (type.kind) {
    case 'void':
    case 'bool':
      return type.kind;
    case 'integer':
    case 'float':
      return type.keyword;
    case 'opaque':
      return `@${type.tag}`;
    case 'custom':
      return printType(type.base);
    case 'enum':
      return printEnum(type);
    case 'complex':
      return `c[${printType(type.element)}]`;
    case 'vector': {
      const text = `v[${type.length}:${printType(type.element)}]`;
      return VECTOR_ALIASES.get(text) ?? text;
    }
    case 'array':
      return `[${type.length ?? '?'}:${printType(type.element)}]`;
    case 'pointer':
      return printPointer(type);
    case 'struct':
    case 'union':
      return printAggregate(type);
    case 'function':
      return printFunction(type);
  }
}

function printEnum({ base, values }: EnumType): string {
  const list = Object.entries(values).map(([name, value]) => `${name}=${value}`);
  return `e:${printType(base)}${list.length > 0 ? `{${list.join(',')}}` : ''}`;
}

function printPointer(type: PointerType): string {
  const to = printType(type.to);
  if (type.readsAs === 'strings') return 'strings';
  if (type.readsAs === 'string' && to !== 'char') return to === 'wchar_t' ? 'wstring' : 'utf16';
  return type.const ? `*const ${to}` : `*${to}`;
}

/** Where a name may stand, `word:` is read as one. Parentheses keep an enum or a bitfield's type from looking so. */
function printLabelled({ name, type }: Parameter, colonFollows = false): string {
  const text = printType(type);
  if (name !== undefined) return `${name}:${text}`;
  return text.startsWith('e:') || (colonFollows && !text.startsWith('@')) ? `(${text})` : text;
}

function printMember(member: Declared): string {
  return member.bitWidth === undefined ? printLabelled(member) : `${printLabelled(member, true)}:${member.bitWidth}`;
}

function printAggregate({ kind, declared, pack, minimumAlign }: AggregateType): string {
  const aligned = minimumAlign === undefined ? '' : `^${minimumAlign}:`;
  const packed = pack === undefined ? '' : pack === 1 ? '!' : `!${pack}:`;
  const members = declared.map(printMember).join(',');
  return aligned + packed + (kind === 'struct' ? `{${members}}` : `<${members}>`);
}

function printFunction({ parameters, fixedCount, variadic, result }: FunctionType): string {
  const texts = parameters.map((parameter) => printLabelled(parameter));
  const tail = variadic ? `;${texts.slice(fixedCount).join(',')}` : '';
  return `(${texts.slice(0, fixedCount).join(',')}${tail})->${printType(result)}`;
}
