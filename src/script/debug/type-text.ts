/** Types as gdb's `whatis` and `ptype` give them. */
import { qualified, qualifiersOf } from '../../c/basic-types.js';
import { spell } from '../../c/print.js';
import type { EnumTag, RecordTag, Type } from '../../c/types.js';

const INDENT = '    ';

/** gdb leaves out the names of parameters, and puts a space before a length. */
export function typeText(type: Type, name = ''): string {
  const text = spell(withoutNames(type), name).replaceAll('<anonymous>', '{...}');
  return name === '' ? text.replace(/^([^[(]*[\w}])\[/, '$1 [') : text;
}

function withoutNames(type: Type): Type {
  if (type.typedef !== undefined) return type;
  if (type.kind === 'pointer') return { ...type, to: withoutNames(type.to) };
  if (type.kind === 'array') return { ...type, element: withoutNames(type.element) };
  if (type.kind !== 'function') return type;
  const parameters = type.parameters.map((own) => ({ ...own, name: undefined, declared: own.type }));
  return { ...type, result: withoutNames(type.result), parameters };
}

/** `whatis` of a typedef's name is what that stands for. */
export function unrolled(type: Type): Type {
  return type.typedef === undefined ? type : qualified(type.typedef.type, qualifiersOf(type));
}

/** With no typedef on the way to its base, whose members are listed. */
export function expanded(type: Type): string {
  return declaration(bare(type), '', '');
}

function bare(type: Type): Type {
  if (type.kind === 'pointer') return { ...type, typedef: undefined, to: bare(type.to) };
  if (type.kind === 'array') return { ...type, typedef: undefined, element: bare(type.element) };
  return type.kind === 'function'
    ? { ...type, typedef: undefined, result: bare(type.result) }
    : { ...type, typedef: undefined };
}

function baseOf(type: Type): Type {
  if (type.typedef !== undefined) return type;
  if (type.kind === 'pointer') return baseOf(type.to);
  return type.kind === 'array' ? baseOf(type.element) : type.kind === 'function' ? baseOf(type.result) : type;
}

/** A member's own members are listed only if its type has no name, and only one level down. */
function declaration(type: Type, name: string, indent: string): string {
  const [text, base] = [typeText(type, name), baseOf(type)];
  if (base.typedef !== undefined || (base.kind !== 'record' && base.kind !== 'enum')) return text;
  const { tag } = base;
  if (indent !== '' && (tag.name !== undefined || indent !== INDENT)) return text;
  const body = tag.keyword === 'enum' ? enumerators(tag) : members(tag, indent);
  const head = tag.name === undefined ? tag.keyword : `${tag.keyword} ${tag.name}`;
  return text.replace(`${tag.keyword} ${tag.name ?? '{...}'}`, () => `${head} ${body}`);
}

function members({ body }: RecordTag, indent: string): string {
  const inner = indent + INDENT;
  const lines = body?.members.map(({ name, type, bitWidth }) => {
    const width = bitWidth === undefined ? '' : ` : ${bitWidth}`;
    return `${declaration(type, name?.text ?? '', inner)}${width};`;
  }) ?? ['<incomplete type>'];
  return `{\n${lines.map((line) => `${inner}${line}\n`).join('')}${indent}}`;
}

function enumerators(tag: EnumTag): string {
  const names = tag.enumerators.map(({ name, value }, index) => {
    const expected = (tag.enumerators[index - 1]?.value ?? -1n) + 1n;
    return value === expected ? name.text : `${name.text} = ${value}`;
  });
  return `{${names.join(', ')}}`;
}
