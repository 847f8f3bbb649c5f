/** Reads a printf or scanf format: C23's, with the positions of POSIX and the extensions of glibc or Microsoft. */
import { Fault } from '../memory/fault.js';
import { abridge } from '../support/describe.js';
import { makeType, pointerTo } from '../types/construct.js';
import type { CType } from '../types/model.js';
import { KEYWORDS, PRIMITIVES, VOID_POINTER } from '../types/primitives.js';

/** What a format asks of one variadic argument. */
export interface Conversion {
  /** As it was written. */
  readonly text: string;
  /** Among the variadic arguments, from 0. */
  readonly index: number;
  readonly type: CType;
  /** `*` for a width or precision, and `[` for a set. */
  readonly letter: string;
  /** For printf, the precision, or `~index` of the argument that gives it. For scanf, the width. */
  readonly limit: number | undefined;
  /** Whether C writes through it. */
  readonly writes: boolean;
}

const WINDOWS = process.platform === 'win32';

const PRINTF =
  /%(?:(?<position>\d+)\$)?[-+ #0'I]*(?:[1-9]\d*|(?<width>\*(?:\d+\$)?))?(?:\.(?<limit>\*(?:\d+\$)?|\d*))?(?<length>hh|ll|wf?\d+|[hlqLjzZt])?(?<letter>.?)/gsu;
const SCANF =
  /%(?:(?<position>\d+)\$)?(?<flags>[*'I]*)(?<limit>\d+)?(?<allocates>m)?(?<length>hh|ll|wf?\d+|[hlqLjzt])?(?<letter>\[\^?.?[^\]]*\]?|.?)/gsu;

/** To Microsoft `I` is no flag. It is a length, and so are `I32`, `I64` and `w`. */
function microsoft({ source, flags }: RegExp): RegExp {
  return new RegExp(source.replace("'I]", "']").replace('wf?\\d+', 'wf?\\d+|w|I(?:32|64)?'), flags);
}

const [PRINTS, SCANS] = WINDOWS ? [microsoft(PRINTF), microsoft(SCANF)] : [PRINTF, SCANF];

/** The signed and the unsigned type of each length. */
const INTEGERS: Readonly<Record<string, string>> = {
  '': 'int uint',
  hh: 'sint8 uint8',
  h: 'short ushort',
  l: 'long ulong',
  ll: 'longlong ulonglong',
  q: 'longlong ulonglong',
  L: 'longlong ulonglong',
  j: 'sint64 uint64',
  z: 'ssize_t size_t',
  Z: 'ssize_t size_t',
  t: 'ptrdiff_t size_t',
  I: 'ptrdiff_t size_t',
  I32: 'int uint',
  I64: 'longlong ulonglong',
};

/** glibc before 2.38 does not know C23's lengths, and would take the later arguments for the wrong ones. */
const CLASSIC: Readonly<Record<string, string>> = {
  w8: 'hh',
  w16: 'h',
  w32: '',
  w64: 'll',
  wf8: 'hh',
  wf16: 'l',
  wf32: 'l',
  wf64: 'll',
};

/**
 * The length and letter that mean the same to every C library on Windows. To Microsoft's, `long double` is `double`,
 * and `%s` is as wide as its format, while `%S` is the other width. MinGW's own follows the standard in both.
 */
function spelledForWindows(length: string, letter: string, isWide: boolean): [length: string, letter: string] {
  if (/[cs[]/i.test(letter)) {
    const implied = isWide === /[CS]/.test(letter) ? 'h' : 'l';
    const stated = length === 'w' ? 'l' : length || implied;
    return [stated === 'h' && !isWide ? '' : stated, letter.toLowerCase()];
  }
  if (/[aefg]/i.test(letter)) return [length === 'L' ? 'l' : length, letter];
  return [{ q: 'll', L: 'll', Z: 'z' }[length] ?? length, letter];
}

/** The type of the value that is printed or stored, or of each of its characters. */
function valueType(letter: string, length: string, scans: boolean): CType | undefined {
  let name: string | undefined;
  if (/[diouxXbBn]/.test(letter)) name = INTEGERS[length]?.split(' ')[/[din]/.test(letter) ? 0 : 1];
  else if (/[aefg]/i.test(letter)) name = { '': scans ? 'float' : 'double', l: 'double', L: 'longdouble' }[length];
  else if ((scans ? /[cs[]/ : /[cs]/).test(letter)) name = { '': 'char', l: 'wchar_t' }[length];
  else if (/[CS]/.test(letter) && length === '') name = 'wchar_t';
  if (WINDOWS && length === 'h' && /[cs[]/.test(letter)) name = 'char';
  return letter === 'p' && length === '' ? VOID_POINTER : KEYWORDS.get(name as string);
}

/** The conversions in order, and the format as C should get it. Throws a `Fault`. */
export function parseFormat(format: string, scans: boolean, isWide: boolean): [Conversion[], string] {
  const conversions: Conversion[] = [];
  let numbered: boolean | undefined;
  const classic = format.replace(scans ? SCANS : PRINTS, (text: string, ...rest) => {
    const { position, width, limit, flags, allocates, length = '', letter: whole } = rest.at(-1);
    const letter = whole[0] ?? '';
    const refuse = (why: string): never => {
      throw new Fault('WRONG_TYPE', `'${abridge(text, 40)}' in the format ${why}`);
    };
    const add = (place: string | undefined, type: CType, letter: string, limit?: number): number => {
      numbered ??= !!place;
      if (numbered !== !!place) refuse('mixes numbered and unnumbered arguments');
      const index = place ? Number.parseInt(place, 10) - 1 : conversions.length;
      if (index < 0) refuse('has position 0, but positions start at 1');
      conversions.push({ text, index, type, letter, limit, writes: scans || letter === 'n' });
      return index;
    };
    if (text === '%%') return text;
    if (letter === '' || (scans && letter === '[' && !/^\[(?:\^.|[^^]).*\]$/s.test(whole))) refuse('is not finished');
    if (width) add(width.slice(1), PRIMITIVES.int, '*');
    const most = limit?.[0] === '*' ? ~add(limit.slice(1), PRIMITIVES.int, '*') : limit && Number(limit);
    if (letter === 'm' && !scans && length === '') return text;
    const isText = /[cs[]/i.test(letter);
    const plain = CLASSIC[length] ?? length;
    const [sentLength, sentLetter] = WINDOWS ? spelledForWindows(plain, letter, isWide) : [plain, letter];
    let type = valueType(sentLetter, sentLength, scans);
    if (type === undefined || (allocates && !isText)) return refuse(`is no ${scans ? 'scanf' : 'printf'} conversion`);
    if (scans && most === 0) refuse('has a width of 0');
    if (allocates) type = makeType({ kind: 'pointer', to: type, const: false, readsAs: 'pointer' });
    if (scans || letter === 'n') type = pointerTo(type);
    else if (/s/i.test(letter)) type = pointerTo(type, true);
    else if (isText) type = type.size === 1 ? PRIMITIVES.uint8 : type.size === 2 ? PRIMITIVES.uint16 : PRIMITIVES.uint;
    if (!flags?.includes('*')) add(position, type, allocates ?? letter, most === '' ? 0 : most);
    const known = text.slice(0, -(length + whole).length) + sentLength + sentLetter + whole.slice(1);
    // To glibc's unprefixed scanf, `%as` is `%ms`, and stores a pointer. `%f` means what C means by `%a`.
    const isAmbiguous = scans && letter === 'a' && /[sS[]/.test(format.charAt(rest.at(-3) + text.length));
    return isAmbiguous ? known.replace('a', 'f') : known;
  });
  return [conversions, classic];
}
