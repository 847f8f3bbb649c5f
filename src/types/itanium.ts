/** C++ symbol names for free functions, by section 5.1 of the Itanium C++ ABI. */
import { abridge, describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { tooDeep } from './layout.js';
import { MAX_NESTING } from './limits.js';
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

const IDENTIFIER = /^(?!\d)[\w$\xA1-\uFFFF]+$/;

/** A piece of a name: as it is written here, and as a repeat of it is written, which also identifies it. */
interface Piece {
  readonly text: string;
  readonly repeat: string;
}

const literal = (text: string): Piece => ({ text, repeat: text });

class Mangler {
  readonly #components = new Map<string, string>();
  /** Names let one type occur exponentially often in another, so each is walked only once. */
  readonly #types = new Map<CType, string>();
  #depth = 0;

  /** Joins pieces into a component. A repeat of a component is written `S_`, `S0_`, `S1_`, ... in base 36. */
  #component(pieces: readonly Piece[]): Piece {
    const key = pieces.map((piece) => piece.repeat).join('');
    const earlier = this.#components.get(key);
    if (earlier !== undefined) return literal(earlier);
    const index = this.#components.size;
    const repeat = `S${index === 0 ? '' : (index - 1).toString(36).toUpperCase()}_`;
    this.#components.set(key, repeat);
    return { text: pieces.map((piece) => piece.text).join(''), repeat };
  }

  #prefixed(prefix: string, inner: Piece): Piece {
    return this.#component([literal(prefix), inner]);
  }

  /** A type's name is itself a component; a function's is not, though its namespaces are. */
  name(qualified: string, isType: boolean): Piece {
    const parts = qualified.split('::');
    const inStd = parts.length > 1 && parts[0] === 'std';
    const names = parts.slice(inStd ? 1 : 0).map((part) => literal(`${Buffer.byteLength(part)}${part}`));
    let piece = literal(inStd ? 'St' : '');
    for (const [index, name] of names.entries()) {
      const plain = !isType && index === names.length - 1;
      piece = plain ? literal(piece.text + name.text) : this.#component([piece, name]);
    }
    const nested = names.length > 1 && (!isType || piece.text !== piece.repeat);
    return nested ? { text: `N${piece.text}E`, repeat: piece.repeat } : piece;
  }

  parameters({ parameters, fixedCount, variadic }: FunctionType): Piece[] {
    const pieces = parameters.slice(0, fixedCount).map(({ type }) => this.#type(type));
    return variadic ? [...pieces, literal('z')] : pieces.length > 0 ? pieces : [literal('v')];
  }

  #type(declared: CType): Piece {
    const earlier = this.#types.get(declared);
    if (earlier !== undefined) return literal(earlier);
    // Through names, pointers and functions can nest without end: `@P = *@P`.
    if (this.#depth++ > MAX_NESTING) throw tooDeep();
    const piece = this.#newType(nativeOf(declared));
    this.#depth--;
    this.#types.set(declared, piece.repeat);
    return piece;
  }

  #newType(type: CType): Piece {
    const callee = calleeOf(type);
    if (callee !== undefined) {
      const signature = [literal('F'), this.#type(callee.result), ...this.parameters(callee), literal('E')];
      return this.#prefixed('P', this.#component(signature));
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
        return this.#prefixed('C', this.#type(type.element));
      case 'vector':
        return this.#prefixed(`Dv${type.length}_`, this.#type(type.element));
      case 'array':
        return this.#prefixed(`A${type.length ?? ''}_`, this.#type(type.element));
      case 'pointer':
        return this.#prefixed('P', type.const ? this.#constant(type.to) : this.#type(type.to));
      default: {
        const tag = tagOf(type);
        if (tag === undefined) {
          throw failure(
            'INVALID_TYPE',
            `C++ cannot mangle the unnamed ${type.kind} ${abridge(String(type))}. Name it in a registry`,
          );
        }
        return this.name(tag, true);
      }
    }
  }

  /** An array is const through its elements. */
  #constant(declared: CType): Piece {
    const type = nativeOf(declared);
    if (type.kind !== 'array') return this.#prefixed('K', this.#type(type));
    return this.#prefixed(`A${type.length ?? ''}_`, this.#constant(type.element));
  }
}

export function mangleItanium(name: string, type: FunctionType): string {
  if (typeof name !== 'string' || !name.split('::').every((part) => IDENTIFIER.test(part))) {
    throw typeError('WRONG_TYPE', `mangledName: expected a name such as 'geo::area', got ${describe(name)}`);
  }
  const mangler = new Mangler();
  const pieces = [mangler.name(name, false), ...mangler.parameters(type)];
  return `_Z${pieces.map((piece) => piece.text).join('')}`;
}
