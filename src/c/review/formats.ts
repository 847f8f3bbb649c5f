/** Checks the arguments of `printf`, `scanf` and their kin against a format that is written out. */

import { pointerTo } from '../basic-types.js';
import { sizeOf } from '../layout.js';
import { quote } from '../parse/nodes.js';
import type { Parser } from '../parse/state.js';
import { spell } from '../print.js';
import { integerOf } from '../relations.js';
import type { Format } from '../symbols.js';
import type { Call, Expression } from '../tree.js';
import type { Type } from '../types.js';

/** Groups: the place, the stars, the length and the letter. */
const PRINT = /%(\d+\$)?[-+ #0'I]*(\*?[\d$]*(?:\.\*?[\d$]*)?)(hh|ll|[hlLqjzt]?)(.?)/gs;
const SCAN = /%(\d+\$)?(\*?\d*m?)(hh|ll|[hlLqjzt]?)(\[\^?\]?[^\]]*\]|.?)/gs;

export function checkFormat(parser: Parser, call: Call, { style, parameter, checksTail }: Format): void {
  let format = call.operands[parameter];
  while (format?.kind === 'convert' || format?.kind === 'decay') format = format.operand;
  const isScan = style === 'scanf';
  if (format?.kind !== 'string' || !checksTail || !(isScan || style === 'printf')) return;
  const text = Buffer.from(format.literal.units).toString('latin1').split('\0', 1)[0] as string;
  let next = call.signature.parameters.length;
  for (const [written, place, stars = '', length = '', letter = ''] of text.matchAll(isScan ? SCAN : PRINT)) {
    // Arguments that are taken by number may be used in any order, or twice.
    if (place !== undefined) return;
    if (letter === '%' || (letter === 'm' && !isScan)) continue;
    const shown = `'${written.replace(/[^ -~]/g, '?')}'`;
    const own = isScan ? scanned(parser, length, letter, stars.endsWith('m')) : printed(parser, length, letter);
    if (own === undefined) {
      parser.warn(format.token, `${shown} is not a conversion. Write '%%' for a percent sign`);
      return;
    }
    const counts = isScan ? [] : Array.from(stars.matchAll(/\*/g), () => parser.types.int);
    for (const wanted of isScan && stars.startsWith('*') ? [] : [...counts, own]) {
      const given = call.operands[next++];
      if (given === undefined) {
        parser.warn(format.token, `${shown} needs an argument of type '${spell(wanted)}', and there is none left`);
        return;
      }
      if (fits(parser, given.type, wanted)) continue;
      parser.warn(
        given.token,
        `${shown} takes '${spell(wanted)}', but argument ${next} is ${quote(writtenType(given))}`,
      );
    }
  }
  const extra = call.operands[next];
  if (extra !== undefined) parser.warn(extra.token, `The format has no conversion for argument ${next + 1}`);
}

/** Before promotion. */
function writtenType(node: Expression): Type {
  return node.kind === 'convert' && !node.explicit ? node.operand.type : node.type;
}

function integer({ types }: Parser, length: string, letter: string): Type {
  const name = ({ hh: 'char', h: 'short', '': 'int', ll: 'long long', q: 'long long', L: 'long long' } as const)[
    length
  ];
  if (length === 'z') return types.size;
  return types.integers[/[din]/.test(letter) ? (name ?? 'long') : (`unsigned ${name ?? 'long'}` as const)];
}

function printed(parser: Parser, length: string, letter: string): Type | undefined {
  const { types } = parser;
  if (/[diouxXb]/.test(letter)) return integer(parser, length.startsWith('h') ? '' : length, letter);
  if (/[aefg]/i.test(letter)) return length === 'L' ? types.longDouble : types.double;
  if (letter === 'c' || letter === 'C') return types.int;
  if (letter === 's' || letter === 'S') return pointerTo(length === 'l' || letter === 'S' ? types.wchar : types.char);
  if (letter === 'n') return pointerTo(integer(parser, length, letter));
  return letter === 'p' ? types.voidPointer : undefined;
}

function scanned(parser: Parser, length: string, letter: string, allocates: boolean): Type | undefined {
  const { types } = parser;
  if (/^[diouxXbn]/.test(letter)) return pointerTo(integer(parser, length, letter));
  if (/^[aefg]/i.test(letter))
    return pointerTo(length === 'L' ? types.longDouble : length ? types.double : types.float);
  if (letter === 'p') return pointerTo(types.voidPointer);
  if (!/^[cs[]/.test(letter)) return undefined;
  const text = pointerTo(length === 'l' ? types.wchar : types.char);
  return allocates ? pointerTo(text) : text;
}

/** Only a difference in kind or size counts, since only that gives a wrong value. */
function fits(parser: Parser, given: Type, wanted: Type): boolean {
  if (wanted.kind === 'pointer') {
    if (given.kind !== 'pointer') return false;
    return wanted.to.kind === 'void' || given.to.kind === 'void' || fits(parser, given.to, wanted.to);
  }
  const isAlike = wanted.kind === 'integer' ? integerOf(given) !== undefined : given.kind === wanted.kind;
  return isAlike && sizeOf(given, parser.target) === sizeOf(wanted, parser.target);
}
