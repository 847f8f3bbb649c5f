/** Structs and unions. */
import { isCodedError } from '../../support/errors.js';
import { recordOf } from '../basic-types.js';
import { memberIndices, sizeOf } from '../layout.js';
import { spell } from '../print.js';
import { hasVariableSize, integerOf, isComplete, isVariablyModified } from '../relations.js';
import type { Token } from '../token.js';
import { ATOMIC, type Member, type RecordBody, type RecordTag, type Type } from '../types.js';
import { atStaticAssertion, staticAssertion } from './assertions.js';
import { alignmentIn, strictestAlignment } from './attribute-effects.js';
import {
  type Attribute,
  type Attributes,
  attributes,
  findAttribute,
  joined,
  trailingAttributes,
} from './attributes.js';
import { assumeInt, declarator } from './declarators.js';
import { type Declarator, depthOf, derive, refuseAlignment, requestedAlignment } from './derivations.js';
import type { Specifiers } from './grammar.js';
import { MAX_DEPTH, type Parser } from './state.js';
import { beginDefinition, mentionTag } from './tags.js';

const NO_DECLARATOR: Declarator = { name: undefined, steps: [] };

/**
 * record = ("struct" | "union") attributes (name | name? "{" member-declaration* "}" attributes)
 *
 * `before` are the attributes that came earlier among the specifiers. They are the declaration's, with one exception.
 */
export function recordSpecifier(parser: Parser, isFirst: boolean, before: Attribute[]): Type {
  const start = parser.next();
  const leading = attributes(parser);
  const name = parser.at('{') ? undefined : parser.expectName("a name or '{'");
  if (name !== undefined && !parser.at('{')) return mentionTag(parser, start, name, isFirst && parser.at(';'));
  const tag = beginDefinition(parser, start, name) as RecordTag;
  const members: Member[] = [];
  parser.enter();
  parser.next();
  const next = () => memberDeclaration(parser, members);
  while (!parser.at('}')) parser.attempt('member', next);
  parser.pragmas.catchUp(parser);
  const { pack } = parser.pragmas;
  parser.next();
  // Microsoft's `__declspec(align(n))` before the keyword is the type's.
  const declspecs = before.filter(({ token }) => token.text === 'align');
  const list = joined(joined(declspecs, leading), trailingAttributes(parser));
  parser.leave();
  checkMembers(parser, tag, members);
  complete(parser, tag, bodyOf(tag, members, pack, list));
  parser.defining.pop();
  return recordOf(tag);
}

function bodyOf(tag: RecordTag, members: Member[], pack: number | undefined, list: Attributes): RecordBody {
  const aligned = findAttribute(list, 'aligned');
  const rules = list.find(({ name }) => name === 'ms_struct' || name === 'gcc_struct');
  return {
    members,
    packed: findAttribute(list, 'packed') !== undefined,
    pack,
    align: aligned === undefined ? undefined : alignmentIn(aligned),
    transparent: tag.keyword === 'union' && members.length > 0 && !!findAttribute(list, 'transparent_union'),
    microsoftBitfields: rules === undefined ? undefined : rules.name === 'ms_struct',
    bigEndian: findAttribute(list, 'scalar_storage_order')?.text === 'big-endian',
  };
}

/** It is laid out at once, so that a fault shows here, and no later question recurses through the records in it. */
function complete(parser: Parser, tag: RecordTag, body: RecordBody): void {
  let depth = 0;
  for (const { type } of body.members) {
    if (type.kind === 'record' || type.kind === 'array') depth = Math.max(depth, depthOf(parser, type));
  }
  if (depth >= MAX_DEPTH) throw parser.tooDeep(tag.start);
  parser.depths.set(tag, depth + 1);
  tag.body = body;
  try {
    sizeOf(recordOf(tag), parser.target);
  } catch (error) {
    tag.body = undefined;
    throw isCodedError(error) ? parser.error(tag.start, error.message, 'LIMIT') : error;
  }
}

/** member-declaration = ";" | static-assertion | specifiers (member ("," member)*)? ";" */
function memberDeclaration(parser: Parser, members: Member[]): void {
  if (parser.accept(';')) return;
  const start = parser.token;
  while (parser.accept('__extension__'));
  if (atStaticAssertion(parser)) {
    staticAssertion(parser);
    return;
  }
  if (parser.atEnd()) throw parser.expected("'}'");
  const specifiers = parser.grammar.specifiers('type');
  if (parser.at(';') || parser.at('}')) anonymousMember(parser, specifiers, start, members);
  else {
    do members.push(member(parser, specifiers, start));
    while (parser.accept(','));
  }
  if (parser.at('}')) parser.warn(parser.token, "The last member has no ';'");
  else if (!parser.accept(';') && !parser.reviewer?.supplySemicolon()) throw parser.expected("',' or ';'");
}

/** Standard C wants a definition with no tag. Microsoft's compiler, and so MinGW, takes any struct or union. */
function anonymousMember(parser: Parser, specifiers: Specifiers, start: Token, members: Member[]): void {
  const { type, origin } = specifiers;
  const isStandard = origin === 'tag' && type.kind === 'record' && type.tag.name === undefined;
  if (type.kind !== 'record' || !(isStandard || parser.target.os === 'win32')) {
    parser.warn(start, 'This declares no member');
    return;
  }
  if (!isComplete(type)) throw parser.invalid(start, `An anonymous member has the incomplete type '${spell(type)}'`);
  // gcc ignores attributes that stand before the keyword here.
  const align = requestedAlignment(parser, specifiers, type);
  members.push({ name: undefined, start, type, bitWidth: undefined, align, packed: false });
}

/** member = attributes (declarator | declarator? ":" constant) attributes */
function member(parser: Parser, specifiers: Specifiers, start: Token): Member {
  const leading = attributes(parser);
  const read = parser.at(':') ? NO_DECLARATOR : declarator(parser, 'named');
  const { name } = read;
  const at = name ?? parser.token;
  assumeInt(parser, specifiers, name);
  const middle = attributes(parser);
  const width = parser.accept(':') ? parser.grammar.integerConstant("A bitfield's width").value : undefined;
  const following = joined(joined(middle, attributes(parser)), leading);
  const { type, attributes: list } = derive(parser, specifiers, read, following, 'object');
  if (width === undefined) checkMemberType(parser, type, at);
  else {
    refuseAlignment(parser, specifiers, 'a bitfield');
    checkBitfield(parser, type, width, name, at);
  }
  return {
    name,
    start,
    type,
    bitWidth: width === undefined ? undefined : Number(width),
    align: strictestAlignment(list, requestedAlignment(parser, specifiers, type)),
    packed: findAttribute(list, 'packed') !== undefined,
  };
}

function checkMemberType(parser: Parser, type: Type, name: Token): void {
  if (type.kind === 'function') {
    throw parser.invalid(name, `The member '${name.text}' cannot be a function, only a pointer to one`);
  }
  if (type.kind !== 'array' && !isComplete(type)) {
    throw parser.invalid(name, `The member '${name.text}' has the incomplete type '${spell(type)}'`);
  }
  if (parser.scope === 0 ? isVariablyModified(type) : hasVariableSize(type)) {
    const reason = parser.scope === 0 ? 'INVALID_TYPE' : 'UNSUPPORTED';
    throw parser.error(name, `The member '${name.text}' has an array length that is not constant`, reason);
  }
}

function checkBitfield(parser: Parser, type: Type, width: bigint, name: Token | undefined, at: Token): void {
  const subject = name === undefined ? 'The bitfield' : `The bitfield '${name.text}'`;
  const integer = integerOf(type);
  if (integer === undefined || type.qualifiers & ATOMIC) {
    throw parser.invalid(at, `${subject} cannot have the type '${spell(type)}'`);
  }
  const least = name === undefined ? 0 : 1;
  const most = integer.name === 'bool' ? 1 : integer.size * 8;
  if (width < least || width > most) {
    throw parser.invalid(at, `${subject} has the width ${width}, which must be from ${least} to ${most}`);
  }
}

function checkMembers(parser: Parser, tag: RecordTag, members: readonly Member[]): void {
  const names = new Set<string>();
  const claim = (name: string, at: Token): void => {
    if (names.has(name)) throw parser.error(at, `Two members are named '${name}'`, 'REDEFINED');
    names.add(name);
  };
  let follows = false;
  for (const own of members) {
    const { name, type } = own;
    if (name !== undefined) {
      claim(name.text, name);
      if (type.kind === 'array' && !isComplete(type)) checkFlexible(parser, tag, name, follows, own === members.at(-1));
    } else if (type.kind === 'record' && type.tag.body !== undefined) {
      for (const inner of memberIndices(type.tag.body).keys()) claim(inner, own.start);
    }
    follows ||= name !== undefined || type.kind === 'record';
  }
}

function checkFlexible(parser: Parser, tag: RecordTag, name: Token, follows: boolean, isLast: boolean): void {
  const subject = `The flexible array '${name.text}'`;
  if (!isLast && tag.keyword === 'struct') throw parser.invalid(name, `${subject} must be the last member`);
  // Microsoft's compiler allows the rest.
  if (parser.target.os === 'win32') return;
  if (tag.keyword === 'union') throw parser.invalid(name, `${subject} cannot be in a union`);
  if (!follows) throw parser.invalid(name, `${subject} must follow a named member`);
}
