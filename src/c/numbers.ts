/** The values and types of integer and floating constants (C11 6.4.4.1 and 6.4.4.2). */
import { complexOf, integerOfSize } from './basic-types.js';
import { errorAt } from './diagnostics.js';
import type { LiteralContext } from './literals.js';
import { type FloatFormat, formatOf, fromDecimal, isFiniteReal, QUAD, rounded } from './reals.js';
import type { Token } from './token.js';
import type { FloatNode, IntegerNode, Real } from './tree.js';
import type { FloatingName, Integer } from './types.js';

const SMALL = /^(?:0|[1-9]\d{0,8}|0[xX][\da-fA-F]{1,7})$/;
const HEXADECIMAL = /^0x([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d*))?/i;
const BINARY = /^0b(\d+)(?:\.(\d*))?/i;
const DECIMAL = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d*))?/i;
const INTEGER_SUFFIX = /^(?:[uU]?(?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU])$/;

const FLOATING_SUFFIXES: ReadonlyMap<string, FloatingName> = new Map([
  ['', 'double'],
  ['d', 'double'],
  ['f', 'float'],
  ['l', 'long double'],
  ['w', 'long double'],
  ['q', '_Float128'],
  ['f16', '_Float16'],
  ['f32', '_Float32'],
  ['f64', '_Float64'],
  ['f128', '_Float128'],
  ['f32x', '_Float32x'],
  ['f64x', '_Float64x'],
  ['bf16', '__bf16'],
  ['df', '_Decimal32'],
  ['dd', '_Decimal64'],
  ['dl', '_Decimal128'],
]);

export function numberOf(context: LiteralContext, token: Token): IntegerNode | FloatNode {
  if (SMALL.test(token.text)) {
    return { kind: 'integer', type: context.types.int, token, value: BigInt(token.text), enumerator: undefined };
  }
  const text = withoutSeparators(token);
  const radix = /^0x\.?[\da-f]/i.test(text) ? 16 : /^0b[01]/i.test(text) ? 2 : 10;
  const pattern = radix === 16 ? HEXADECIMAL : radix === 2 ? BINARY : DECIMAL;
  const [matched, whole = '', fraction, exponent] = pattern.exec(text) as RegExpExecArray;
  const suffix = text.slice(matched.length);
  if (fraction === undefined && exponent === undefined) {
    return integer(context, token, whole, radix === 10 && whole[0] === '0' ? 8 : radix, suffix);
  }
  if (radix === 2) throw errorAt(token, 'A binary constant cannot have a fraction');
  if (suffix[0] === '.') throw errorAt(token, 'This number has too many decimal points');
  if (exponent !== undefined && !/\d/.test(exponent)) throw errorAt(token, 'This exponent has no digits');
  if (radix === 16 && exponent === undefined) {
    throw errorAt(token, "A hexadecimal floating constant needs an exponent, such as 'p0'");
  }

  const plain = suffix.replace(/^[ij]|[ij]$/i, '');
  const name = FLOATING_SUFFIXES.get(plain.toLowerCase());
  if (name === undefined) throw errorAt(token, `'${suffix.slice(0, 60)}' is not a suffix of a floating constant`);
  const type = context.types.floatings[name];
  const digits = whole + (fraction ?? '');
  const power = Math.max(-1e12, Math.min(Number(exponent ?? 0), 1e12));
  const places = digits.length - whole.length;
  const format = formatOf(type, context.target);
  const real = radix === 16 ? fromHex(digits, power - 4 * places, format) : fromDecimal(digits, power - places, format);
  if (!isFiniteReal(real)) context.warn(token, `This constant is beyond the range of '${name}'`);
  return { kind: 'float', type: plain === suffix ? type : complexOf(type), token, real };
}

function withoutSeparators(token: Token): string {
  const { text } = token;
  if (!text.includes("'")) return text;
  const misplaced = /^0x/i.test(text) ? /[^\da-f]'|'(?![\da-f])/i : /\D'|'(?!\d)/;
  if (misplaced.test(text)) throw errorAt(token, 'A digit separator must stand between two digits');
  return text.replaceAll("'", '');
}

function fromHex(digits: string, exponent: number, format: FloatFormat): Real {
  // Beyond the widest significand, it only matters whether any digit is not 0.
  const significant = digits.replace(/^0+/, '');
  const kept = significant.slice(0, 40) + (/[^0]/.test(significant.slice(40)) ? '1' : '0');
  return rounded(BigInt(`0x${kept}`), 1n, exponent + 4 * (significant.length - kept.length), format);
}

function integer(
  context: LiteralContext,
  token: Token,
  digits: string,
  radix: number,
  suffix: string,
): IntegerNode | FloatNode {
  const wrong = radix === 8 ? /[89]/.exec(digits) : radix === 2 ? /[2-9]/.exec(digits) : null;
  if (wrong) throw errorAt(token, `'${wrong[0]}' is not ${radix === 8 ? 'an octal' : 'a binary'} digit`);
  // Digits before the last 64 cannot change the low 64 bits, which are all that gcc keeps.
  const prefix = radix === 16 ? '0x' : radix === 8 ? '0o' : radix === 2 ? '0b' : '';
  const written = BigInt(prefix + digits.slice(-64));
  const value = BigInt.asUintN(64, written);
  if (value !== written || /[^0]/.test(digits.slice(0, -64))) {
    context.warn(token, 'This constant is too large for any integer type');
  }

  const sized = /^(u?)i(8|16|32|64)$/i.exec(suffix);
  if (sized) {
    const type = microsoftType(context, Number(sized[2]), sized[1] === '');
    const wrapped = type.signed ? BigInt.asIntN(type.size * 8, value) : BigInt.asUintN(type.size * 8, value);
    return { kind: 'integer', type, token, value: wrapped, enumerator: undefined };
  }
  const plain = suffix.replace(/[ij]/i, '');
  if (!INTEGER_SUFFIX.test(plain)) {
    throw errorAt(token, `'${suffix.slice(0, 60)}' is not a suffix of an integer constant`);
  }
  const type = integerType(context, value, plain.toLowerCase(), radix === 10);
  if (type.size > 8) context.warn(token, "This constant is too large for 'long long'");
  if (plain === suffix) return { kind: 'integer', type, token, value, enumerator: undefined };
  return { kind: 'float', type: complexOf(type), token, real: rounded(value, 1n, 0, QUAD) };
}

function microsoftType({ types }: LiteralContext, bits: number, signed: boolean): Integer {
  if (bits === 64) return signed ? types.longLong : types.unsignedLongLong;
  return bits === 8 && signed ? types.char : (integerOfSize(types, bits / 8, signed) as Integer);
}

/** The first that the suffix allows and that holds the value. Without `u`, a decimal constant is never unsigned. */
function integerType({ types }: LiteralContext, value: bigint, suffix: string, decimal: boolean): Integer {
  const unsigned = suffix.includes('u');
  const longs = suffix.length - (unsigned ? 1 : 0);
  const all = [types.int, types.unsignedInt, types.long, types.unsignedLong, types.longLong, types.unsignedLongLong];
  for (let i = 2 * longs; i < all.length; i++) {
    const type = all[i] as Integer;
    const allowed = type.signed ? !unsigned : unsigned || !decimal;
    if (allowed && value >> BigInt(type.size * 8 - (type.signed ? 1 : 0)) === 0n) return type;
  }
  return types.int128;
}
