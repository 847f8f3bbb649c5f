/** C++ symbol names for free functions, by section 5.1 of the Itanium C++ ABI. */
import { failure } from '../support/errors.js';
import { type CType, calleeOf, type FloatKeyword, type FunctionType, type IntegerKeyword, nativeOf } from './model.js';
import { tagOf } from './named.js';

/** As LP64 Linux defines them: `int64_t` and `size_t` are `long`s there. */
const BUILTINS: Readonly<Record<IntegerKeyword | FloatKeyword, string>> = {
  char: 'c',
  sint8: 'a',
  uint8: 'h',
  sint16: 's',
  uint16: 't',
  sint32: 'i',
  uint32: 'j',
  sint64: 'l',
  uint64: 'm',
  long: 'l',
  ulong: 'm',
  ssize_t: 'l',
  ptrdiff_t: 'l',
  size_t: 'm',
  longlong: 'x',
  ulonglong: 'y',
  sint128: 'n',
  uint128: 'o',
  wchar_t: 'w',
  char8_t: 'Du',
  char16_t: 'Ds',
  char32_t: 'Di',
  float16: 'DF16_',
  float: 'f',
  double: 'd',
  longdouble: 'e',
};

/** A piece of a name: as it is written here, and in full, which is how a repeat is recognised. */
interface Piece {
  readonly text: string;
  readonly full: string;
}

const literal = (text: string): Piece => ({ text, full: text });

class Mangler {
  readonly #seen = new Map<string, string>();

  /** Joins pieces into a component. A repeat of a component is written `S_`, `S0_`, `S1_`, ... in base 36. */
  #component(...pieces: Piece[]): Piece {
    const full = pieces.map((piece) => piece.full).join('');
    const earlier = this.#seen.get(full);
    if (earlier !== undefined) return { text: earlier, full };
    const index = this.#seen.size;
    this.#seen.set(full, `S${index === 0 ? '' : (index - 1).toString(36).toUpperCase()}_`);
    return { text: pieces.map((piece) => piece.text).join(''), full };
  }

  /** A type's name is itself a component; a function's is not, though its namespaces are. */
  name(qualified: string, isType: boolean): Piece {
    const parts = qualified.split('::');
    const inStd = parts.length > 1 && parts[0] === 'std';
    const names = parts.slice(inStd ? 1 : 0).map((part) => literal(`${Buffer.byteLength(part)}${part}`));
    let piece = literal(inStd ? 'St' : '');
    for (const [index, name] of names.entries()) {
      const plain = !isType && index === names.length - 1;
      piece = plain ? literal(piece.text + name.text) : this.#component(piece, name);
    }
    const nested = names.length > 1 && this.#seen.get(piece.full) !== piece.text;
    return nested ? { text: `N${piece.text}E`, full: piece.full } : piece;
  }

  parameters({ parameters, fixedCount, variadic }: FunctionType): Piece[] {
    const pieces = parameters.slice(0, fixedCount).map(({ type }) => this.#type(type));
    return variadic ? [...pieces, literal('z')] : pieces.length > 0 ? pieces : [literal('v')];
  }

  #type(declared: CType): Piece {
    const type = nativeOf(declared);
    const callee = calleeOf(type);
    if (callee !== undefined) {
      const signature = [literal('F'), this.#type(callee.result), ...this.parameters(callee), literal('E')];
      return this.#component(literal('P'), this.#component(...signature));
    }
    switch (type.kind) {
      case 'void':
        return literal('v');
      case 'bool':
        return literal('b');
      case 'integer':
      case 'float':
        return literal(BUILTINS[type.keyword]);
      case 'complex':
        return this.#component(literal('C'), this.#type(type.element));
      case 'vector':
        return this.#component(literal(`Dv${type.length}_`), this.#type(type.element));
      case 'array':
        return this.#component(literal(`A${type.length ?? ''}_`), this.#type(type.element));
      case 'pointer':
        return this.#component(literal('P'), type.const ? this.#constant(type.to) : this.#type(type.to));
      default: {
        const tag = tagOf(type);
        if (tag === undefined) {
          throw failure('INVALID_TYPE', `C++ cannot mangle the unnamed ${type.kind} ${type}. Name it in a registry`);
        }
        return this.name(tag, true);
      }
    }
  }

  /** An array is const through its elements. */
  #constant(type: CType): Piece {
    if (type.kind !== 'array') return this.#component(literal('K'), this.#type(type));
    return this.#component(literal(`A${type.length ?? ''}_`), this.#constant(type.element));
  }
}

export function mangleItanium(name: string, type: FunctionType): string {
  const mangler = new Mangler();
  const pieces = [mangler.name(name, false), ...mangler.parameters(type)];
  return `_Z${pieces.map((piece) => piece.text).join('')}`;
}
