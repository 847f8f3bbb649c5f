/** The system calls behind <wctype.h>. The engine has Unicode's tables, so the C library need not carry them. */
import type { Word } from './memory.js';

/** In the order of their bits in clib/src/system.h. As in glibc, the digits of other scripts count as letters. */
const CLASSES = [
  '[\\p{Alphabetic}\\p{Nd}]',
  '\\p{Lowercase}',
  '[\\p{Uppercase}\\p{Lt}]',
  '[^\\p{Cc}\\p{Cs}\\p{Cn}\\p{Zl}\\p{Zp}]',
  '(?![\\u00a0\\u2007\\u202f])\\p{Zs}',
];

/** They are slow to make, and few scripts need them. */
let patterns: RegExp[] | undefined;

function characterOf(code: Word): string {
  return code >= 0 && code <= 0x10ffff ? String.fromCodePoint(Number(code)) : '';
}

export const UNICODE_CALLS = {
  character_class(code: Word): number {
    const character = characterOf(code);
    patterns ??= CLASSES.map((source) => new RegExp(source, 'u'));
    return patterns.reduce((bits, pattern, index) => bits | (Number(pattern.test(character)) << index), 0);
  },
  /** A letter whose other case is several letters stays as it is. */
  change_case(code: Word, toUpper: Word): Word {
    const character = characterOf(code);
    const [first, second] = toUpper ? character.toUpperCase() : character.toLowerCase();
    return first && !second ? (first.codePointAt(0) as number) : code;
  },
};
