/** The values of default arguments that are literals. */
import { type CType, nativeOf } from '../../../types/model.js';

const ESCAPES: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const CAST = /^(?:static_cast\s*<[\w:\s]+>|(?:std::)?(?:size_t|u?int\d+_t|string|string_view))\s*[({](.*)[)}]$/s;
const INTEGER = /^([+-]?)\s*(0x[\da-f]+|0b[01]+|\d+)([ulz]*)$/i;
const REAL = /^([+-]?)\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)([fl]?)$/i;

/** The bytes that the inside of a quoted literal stands for. */
function bytesOf(text: string): Buffer {
  const source = Buffer.from(text).toString('latin1');
  const plain = source.replace(/\\(?:x([\da-fA-F]+)|([0-7]{1,3})|u(\w{4})|U(\w{8})|(.))/gs, (...match) => {
    const [, hex, octal, short, long, letter] = match;
    if (letter !== undefined) return ESCAPES[letter] ?? letter;
    if (hex ?? octal) return String.fromCharCode(Number.parseInt(hex ?? octal, hex ? 16 : 8));
    return Buffer.from(String.fromCodePoint(Number.parseInt(short ?? long, 16))).toString('latin1');
  });
  return Buffer.from(plain, 'latin1');
}

function numberIn(text: string): bigint | number | undefined {
  if (text === 'true' || text === 'false') return BigInt(text === 'true');
  if (text === '' || text === '{}') return 0n;
  const character = /^'(.+)'$/s.exec(text);
  if (character) {
    const bytes = bytesOf(character[1] as string);
    return bytes.length === 1 ? BigInt(bytes.readInt8(0)) : undefined;
  }
  const digitsOnly = text.replaceAll("'", '');
  const [, sign, digits, suffix] = INTEGER.exec(digitsOnly) ?? [];
  if (digits !== undefined) {
    if (/^0\d*[89]/.test(digits)) return undefined;
    const value = BigInt(digits.replace(/^0(?=\d)/, '0o')) * (sign === '-' ? -1n : 1n);
    return value < 0n && /^u$/i.test(suffix as string) ? BigInt.asUintN(32, value) : value;
  }
  const real = REAL.exec(digitsOnly);
  if (real === null) return undefined;
  const value = Number(`${real[1]}${real[2]}`);
  return /f/i.test(real[3] as string) ? Math.fround(value) : value;
}

function scalarIn(text: string, type: CType): unknown {
  const number = numberIn(text);
  if (type.kind === 'enum') {
    const member = text.replace(/^[\w:]*::/, '');
    return Object.hasOwn(type.values, member) ? type.values[member] : scalarIn(text, type.base);
  }
  if (number === undefined) return undefined;
  if (type.kind === 'bool') return Number(number) !== 0;
  if (type.kind === 'float') return Number(number);
  if (type.kind !== 'integer' || typeof number !== 'bigint') return undefined;
  const value = (type.signed ? BigInt.asIntN : BigInt.asUintN)(type.size * 8, number);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** What to pass for a parameter of `type` whose default is `source`, or `undefined` if that is no literal. */
export function literalIn(source: string, type: CType | 'string'): unknown {
  const text = (CAST.exec(source.trim())?.[1] ?? source).trim();
  const quoted = /^"((?:[^"\\]|\\.)*)"$/s.exec(text)?.[1];
  // As a `const char *`, which is also how it reaches a `std::string`, it ends at its first NUL.
  const string = quoted === undefined ? undefined : bytesOf(quoted).toString().split('\0')[0];
  if (type === 'string') return text === '' || text === '{}' ? '' : string;
  if (type.kind === 'custom') return undefined;
  const { kind } = nativeOf(type);
  if (kind === 'pointer' || kind === 'function') return /^(nullptr|NULL|0L?|\{\})$/.test(text) ? null : string;
  return kind === 'struct' && text === '{}' ? {} : scalarIn(text, type);
}
