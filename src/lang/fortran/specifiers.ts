/** The parts of a declaration: types, bounds and attributes. Text is as `Statement.text` has it. */
import { abridge } from '../../support/describe.js';
import { elementOf } from './elements.js';
import { type Constants, extentBetween, parseExpression } from './expressions.js';
import { type Category, type Dimensions, type Element, hasPresenceFlag, type Procedure, Refusal } from './model.js';
import { splitOutside, takeGroup } from './statements.js';

const TYPE =
  /^(?:integer|unsigned|logical|real|complex|character|doubleprecision|doublecomplex|byte|(?:type|class)(?=\())/;
const HIGHEST_RANK = 15;

/** A type as written. It is resolved late: a function's kind may be defined below its head. */
export interface TypeText {
  readonly keyword: string;
  readonly selector: string | undefined;
  readonly star: string | undefined;
}

/** `*8`, or `*(n)` */
export function takeStar(text: string): [star: string | undefined, rest: string] {
  if (text.startsWith('*(')) return takeGroup(text.slice(1));
  const digits = /^\*(\d+)/.exec(text);
  return digits ? [digits[1], text.slice(digits[0].length)] : [undefined, text];
}

/** type = keyword ['*' size | '(' selector ')'] */
export function takeType(text: string): [TypeText, rest: string] | undefined {
  const keyword = TYPE.exec(text)?.[0];
  if (keyword === undefined) return undefined;
  const [star, afterStar] = takeStar(text.slice(keyword.length));
  const [selector, rest] = star === undefined ? takeGroup(afterStar) : [undefined, afterStar];
  return [{ keyword, selector, star }, rest];
}

function kindIn(text: string, constants: Constants): number {
  const kind = parseExpression(text.replace(/^kind=/, ''), constants);
  if (typeof kind === 'number') return kind;
  const name = 'name' in kind ? abridge(kind.name, 40) : 'wp';
  const advice = `Paste its parameter statement too, or give the option { constants: { ${name}: 8 } }`;
  throw new Refusal('UNKNOWN_TYPE', `the kind '${abridge(text, 40)}' is not known. ${advice}`);
}

function characterType({ selector = '', star }: TypeText, constants: Constants): Element {
  let length = '1';
  let kind = 1;
  for (const [index, part] of splitOutside(selector).entries()) {
    if (part.startsWith('kind=') || (index === 1 && !part.startsWith('len='))) kind = kindIn(part, constants);
    else length = part.replace(/^len=/, '');
  }
  length = star ?? length;
  if (length === ':') throw new Refusal('UNSUPPORTED', 'a deferred length is not supported');
  return elementOf('character', kind, length === '*' ? '*' : parseExpression(length, constants));
}

export function resolveType(type: TypeText, constants: Constants): Element {
  const { keyword, selector, star } = type;
  if (keyword === 'character') return characterType(type, constants);
  if (keyword === 'class') throw new Refusal('UNSUPPORTED', 'a polymorphic argument is not supported');
  if (keyword === 'type') {
    const [inner, rest] = takeType(selector ?? '') ?? [];
    if (inner !== undefined && inner.keyword !== 'type' && rest === '') return resolveType(inner, constants);
    return /^c_(fun)?ptr$/.test(selector ?? '') ? elementOf('address', 8) : elementOf('derived', 0);
  }
  if (keyword === 'byte' || keyword.startsWith('double')) {
    if ((selector ?? star) !== undefined) throw new Refusal('SYNTAX', 'this type takes no kind');
    return keyword === 'byte'
      ? elementOf('integer', 1)
      : elementOf(keyword === 'doublecomplex' ? 'complex' : 'real', 8);
  }
  // A size after a star counts both parts of a complex number.
  if (star !== undefined)
    return elementOf(keyword as Category, kindIn(star, constants) / (keyword === 'complex' ? 2 : 1));
  return elementOf(keyword as Category, selector === undefined ? 4 : kindIn(selector, constants));
}

/** bound = [lower ':'] (upper | '*') | [lower] ':' */
export function resolveDimensions(text: string, constants: Constants): Dimensions {
  if (text === '..') throw new Refusal('UNSUPPORTED', 'an array of assumed rank is not supported');
  const bounds = splitOutside(text);
  const assumed = text.endsWith(':');
  if (bounds.length > HIGHEST_RANK) throw new Refusal('LIMIT', `an array may have ${HIGHEST_RANK} dimensions`);
  const malformed = new Refusal('SYNTAX', `'(${abridge(text, 40)})' is not a list of bounds`);
  if (bounds.length === 0) throw malformed;
  const extents = bounds.map((bound, index) => {
    const parts = splitOutside(bound, ':');
    const upper = parts.at(-1);
    if (upper === undefined || parts.length > 2 || (upper === '') !== assumed) throw malformed;
    if (assumed || (upper === '*' && index === bounds.length - 1)) return undefined;
    const last = parseExpression(upper, constants);
    return parts.length === 1 ? last : extentBetween(parseExpression(parts[0] as string, constants), last);
  });
  return { assumed, extents, text };
}

/** Refuses an argument that has no one way to be passed. */
export function checkDummy({ dummies, bindC }: Pick<Procedure, 'dummies' | 'bindC'>, index: number): void {
  const dummy = dummies[index];
  if (dummy?.procedure?.result?.category === 'character')
    throw new Refusal('UNSUPPORTED', 'a character function as an argument is not supported');
  if (!dummy?.byValue) return;
  const { element, dimensions } = dummy;
  if (
    element === undefined ||
    dimensions !== undefined ||
    element.category === 'derived' ||
    (element.length ?? 1) !== 1
  )
    throw new Refusal('UNSUPPORTED', 'only a number, a logical, one character or a c_ptr can be passed by value');
  if (!hasPresenceFlag(dummy)) return;
  if (bindC || dummies.slice(0, index + 1).some((other) => other.element?.category === 'character')) {
    throw new Refusal(
      'UNSUPPORTED',
      'optional with value is not supported under bind(c), or after a character argument',
    );
  }
}

export function checkResult(result: Element, bindC: boolean): Element {
  if (result.category === 'derived') throw new Refusal('UNSUPPORTED', 'a result of derived type is not supported');
  if (result.length === '*' || (bindC && (result.length ?? 1) !== 1))
    throw new Refusal('UNSUPPORTED', 'a character result needs a stated length, which under bind(c) is 1');
  return result;
}
