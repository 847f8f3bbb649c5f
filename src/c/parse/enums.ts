/** Enums, whose base is what gcc would choose unless one is written. */
import { enumOf, integerOfSize, unqualified } from '../basic-types.js';
import { spell } from '../print.js';
import { integerOf } from '../relations.js';
import type { Token } from '../token.js';
import type { Enumerator, EnumTag, Integer, Type } from '../types.js';
import { integerModeSize } from './attribute-effects.js';
import { type Attributes, attributes, findAttribute, joined, trailingAttributes } from './attributes.js';
import { claimName } from './entities.js';
import type { Parser } from './state.js';
import { beginDefinition, mentionTag, ownTag } from './tags.js';

/** enum = "enum" attributes name? (":" specifiers)? ("{" enumerator ("," enumerator)* ","? "}" attributes)? */
export function enumSpecifier(parser: Parser, isFirst: boolean): Type {
  const start = parser.next();
  const leading = attributes(parser);
  const name = parser.at('{') || parser.at(':') ? undefined : parser.expectName("a name or '{'");
  const fixed = parser.at(':') && parser.grammar.atTypeName(1) ? fixedBase(parser) : undefined;
  if (!parser.at('{')) {
    if (name === undefined) throw parser.expected("'{'");
    if (fixed === undefined) return mentionTag(parser, start, name, isFirst && parser.at(';'));
    return enumOf(fix(parser, ownTag(parser, start, name) as EnumTag, fixed, name));
  }
  const tag = fix(parser, beginDefinition(parser, start, name) as EnumTag, fixed, name ?? start);
  parser.enter();
  parser.next();
  do tag.enumerators.push(enumerator(parser, tag));
  while (parser.accept(',') && !parser.at('}'));
  if (!parser.accept('}')) throw parser.expected("',' or '}'");
  const list = joined(leading, trailingAttributes(parser));
  parser.leave();
  parser.defining.pop();
  if (fixed === undefined) {
    const base = chooseBase(parser, tag, list);
    tag.base = base;
    for (const own of tag.enumerators) if (own.type !== parser.types.int) own.type = base;
  }
  return enumOf(tag);
}

function fixedBase(parser: Parser): Integer {
  parser.next();
  parser.enter();
  const { type, start } = parser.grammar.specifiers('type');
  parser.leave();
  if (type.kind !== 'integer') throw parser.invalid(start, `An enum's base must be an integer, not '${spell(type)}'`);
  return unqualified(type);
}

function fix(parser: Parser, tag: EnumTag, base: Integer | undefined, at: Token): EnumTag {
  if (tag.base !== undefined && tag.base.name !== base?.name) {
    throw parser.error(at, `'enum ${tag.name}' was declared with the base '${spell(tag.base)}'`, 'REDEFINED');
  }
  tag.base = base;
  return tag;
}

function fits(value: bigint, { name, size, signed }: Integer): boolean {
  const bits = name === 'bool' ? 1 : size * 8;
  return value === (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
}

/** enumerator = name attributes ("=" constant)? */
function enumerator(parser: Parser, { base, enumerators }: EnumTag): Enumerator {
  const { int } = parser.types;
  const name = parser.expectName("an enumerator's name");
  attributes(parser);
  const previous = enumerators.at(-1);
  const given = parser.accept('=') ? parser.grammar.integerConstant("An enumerator's value") : undefined;
  const value = given?.value ?? (previous === undefined ? 0n : previous.value + 1n);
  // Until the list ends, one that is too big for an `int` has the type of its value.
  const own = base ?? integerOf(given?.type ?? previous?.type ?? int) ?? int;
  if ((given === undefined || base !== undefined) && !fits(value, own)) {
    throw parser.invalid(name, `The value of '${name.text}' is ${value}, which does not fit '${spell(own)}'`);
  }
  const type = base ?? (fits(value, int) ? int : own);
  const result: Enumerator = { kind: 'enumerator', name, value, type };
  claimName(parser, name, result);
  return result;
}

/** It is unsigned unless a value is negative, and as small as it can be, though not below `int` unless packed. */
function chooseBase(parser: Parser, { enumerators, start }: EnumTag, list: Attributes): Integer {
  let least = 0n;
  let most = 0n;
  for (const { value } of enumerators) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const mode = findAttribute(list, 'mode');
  const packed = findAttribute(list, 'packed') !== undefined;
  const sizes = mode ? [integerModeSize(parser, mode.text as string) ?? 0] : packed ? [1, 2, 4, 8] : [4, 8];
  for (const size of sizes) {
    const base = integerOfSize(parser.types, size, least < 0n);
    if (base !== undefined && fits(least, base) && fits(most, base)) return base;
  }
  if (mode !== undefined) throw parser.invalid(mode.token, `The mode '${mode.text}' cannot hold the enum's values`);
  parser.warn(start, "The enum's values do not fit any one integer type");
  return integerOfSize(parser.types, 8, true) as Integer;
}
