/** The keywords that name a basic type between them, in any order: `long unsigned int long`. */
import { complexOf } from '../basic-types.js';
import type { Token } from '../token.js';
import type { Floating, FloatingName, Integer, IntegerName, Type } from '../types.js';
import type { Parser } from './state.js';

/** Microsoft's and gcc's other names for the standard words. */
const SYNONYMS = new Map([
  ['__int8', ['char']],
  ['__int16', ['short']],
  ['__int32', ['int']],
  ['__int64', ['long', 'long']],
  ['__float80', ['long', 'double']],
]);

export class TypeWords {
  /** A word that needs no other: `int`, `char`, `double`, `void`. */
  private base = '';
  private length: '' | 'short' | 'long' | 'long long' = '';
  private sign = '';
  private isComplex = false;

  /** Whether `word` can join those so far. If not, they are spoilt. */
  add(word: string): boolean {
    const synonyms = word[1] === '_' ? SYNONYMS.get(word) : undefined;
    if (synonyms !== undefined) return synonyms.every((synonym) => this.add(synonym));
    if (word === 'long' && this.length === 'long') this.length = 'long long';
    else if (word === 'long' || word === 'short') {
      if (this.length !== '') return false;
      this.length = word;
    } else if (word === 'signed' || word === 'unsigned') {
      if (this.sign !== '') return false;
      this.sign = word;
    } else if (word === '_Complex') {
      if (this.isComplex) return false;
      this.isComplex = true;
    } else {
      if (this.base !== '') return false;
      this.base = word;
    }
    return this.agree();
  }

  /** As `add`, but nothing changes. */
  admits(word: string): boolean {
    return Object.assign(new TypeWords(), this).add(word);
  }

  private agree(): boolean {
    const { base, length, sign } = this;
    if (base === '' || base === 'int') return true;
    if (base === 'char' || base === '__int128') return length === '';
    if (base === 'double') return sign === '' && (length === '' || length === 'long');
    if (sign !== '' || length !== '') return false;
    return !this.isComplex || base === 'float' || base.startsWith('_Float');
  }

  type(parser: Parser, at: Token): Type {
    if (this.base === 'void') return parser.types.void;
    if (this.base === '_Float64x' && parser.target.longDouble === 'double') {
      throw parser.error(at, `There is no _Float64x on ${parser.target.name}`, 'UNSUPPORTED');
    }
    const real = this.real(parser);
    return this.isComplex ? complexOf(real) : real;
  }

  private real({ types }: Parser): Integer | Floating {
    const { base, length, sign } = this;
    switch (base) {
      case '_Bool':
        return types.bool;
      case 'char':
        return sign === '' ? types.char : sign === 'signed' ? types.signedChar : types.unsignedChar;
      case '':
      case 'int':
      case '__int128': {
        if (this.isComplex && base === '' && length === '' && sign === '') return types.double;
        const name = length || base || 'int';
        return types.integers[(sign === 'unsigned' ? `unsigned ${name}` : name) as IntegerName];
      }
      case 'double':
        return length === '' ? types.double : types.longDouble;
      default:
        return types.floatings[base as FloatingName];
    }
  }
}
