/** Types as signature text. */
import { failure } from '../support/errors.js';
import { MAX_TEXT } from './limits.js';
import type { AggregateType, CType, Declared, EnumType, FunctionType, Parameter, PointerType } from './model.js';
import { definitionOf, isRealigned } from './named.js';

const VECTOR_ALIASES: ReadonlyMap<string, string> = new Map([
  ['v[8:float]', 'm256'],
  ['v[4:double]', 'm256d'],
  ['v[16:float]', 'm512'],
  ['v[8:double]', 'm512d'],
  ['v[8:sint64]', 'm512i'],
]);

function commaSeparated(texts: readonly string[]): string {
  if (texts.reduce((length, text) => length + text.length + 1, 0) <= MAX_TEXT) return texts.join(',');
  throw failure('LIMIT', `The type's text is over the limit of ${MAX_TEXT} characters. Name its parts in a registry`);
}

class Printer {
  readonly #texts = new Map<CType, string>();

  type(type: CType): string {
    if (isRealigned(type)) return `(${this.type(definitionOf(type))} ^${type.statedAlign})`;
    if (type.name !== undefined) return `@${type.name}`;
    const text = this.#texts.get(type) ?? this.#unnamed(type);
    this.#texts.set(type, text);
    return text;
  }

  /** A user's conversion has no text, so a custom type prints as its base. */
  #unnamed(type: CType): string {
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
        return this.type(type.base);
      case 'enum':
        return this.#enum(type);
      case 'complex':
        return `c[${this.type(type.element)}]`;
      case 'vector': {
        const text = `v[${type.length}:${this.type(type.element)}]`;
        return VECTOR_ALIASES.get(text) ?? text;
      }
      case 'array':
        return `[${type.length ?? '?'}:${this.type(type.element)}]`;
      case 'pointer':
        return this.#pointer(type);
      case 'struct':
      case 'union':
        return this.#aggregate(type);
      case 'function':
        return this.#function(type);
    }
  }

  #enum({ base, values }: EnumType): string {
    const list = Object.entries(values).map(([name, value]) => `${name}=${value}`);
    return `e:${this.type(base)}${list.length > 0 ? `{${commaSeparated(list)}}` : ''}`;
  }

  #pointer(type: PointerType): string {
    const to = this.type(type.to);
    if (type.readsAs === 'strings' || type.readsAs === 'va_list') return type.readsAs;
    if (type.readsAs === 'string' && to !== 'char') return to === 'wchar_t' ? 'wstring' : 'utf16';
    if (type.const) return `*const ${to}`;
    return type.readsAs === 'pointer' && to === 'char' ? '*mut char' : `*${to}`;
  }

  /** Where a name may stand, `word:` is read as one. Parentheses keep an enum or a bitfield's type from looking so. */
  #labelled({ name, type }: Parameter, colonFollows = false): string {
    const text = this.type(type);
    if (name !== undefined) return `${name}:${text}`;
    return text.startsWith('e:') || (colonFollows && !/^[@(]/.test(text)) ? `(${text})` : text;
  }

  #member(member: Declared, allPacked: boolean): string {
    const { bitWidth, align } = member;
    const text = bitWidth === undefined ? this.#labelled(member) : `${this.#labelled(member, true)}:${bitWidth}`;
    const packed = member.packed && !allPacked ? ' !' : '';
    return `${member.anonymous ? '...' : ''}${text}${packed}${align === undefined ? '' : ` ^${align}`}`;
  }

  #aggregate({ kind, declared, pack, minimumAlign }: AggregateType): string {
    const aligned = minimumAlign === undefined ? '' : `^${minimumAlign}:`;
    const allPacked = pack === undefined && declared.length > 0 && declared.every((member) => member.packed);
    const packed = allPacked ? '!' : pack === undefined ? '' : `!${pack}:`;
    const members = commaSeparated(declared.map((member) => this.#member(member, allPacked)));
    return aligned + packed + (kind === 'struct' ? `{${members}}` : `<${members}>`);
  }

  #function({ parameters, fixedCount, variadic, result }: FunctionType): string {
    const texts = parameters.map((parameter) => this.#labelled(parameter));
    const tail = variadic ? `;${commaSeparated(texts.slice(fixedCount))}` : '';
    return `(${commaSeparated(texts.slice(0, fixedCount))}${tail})->${this.type(result)}`;
  }
}

export function printType(type: CType): string {
  return new Printer().type(type);
}
