/** Which struct, union or enum a tag means (C11 6.7.2.3). */
import { enumOf, recordOf } from '../basic-types.js';
import { isComplete } from '../relations.js';
import type { Token } from '../token.js';
import type { Tag, Type } from '../types.js';
import type { Parser } from './state.js';

function typeOfTag(tag: Tag): Type {
  return tag.keyword === 'enum' ? enumOf(tag) : recordOf(tag);
}

/** A mention with no body. `struct s;`, and nothing else, hides an `s` of an outer scope. */
export function mentionTag(parser: Parser, start: Token, name: Token, standsAlone: boolean): Type {
  const keyword = start.text as Tag['keyword'];
  const tag = standsAlone ? parser.tags.getAt(name.text, parser.scope) : parser.tags.get(name.text);
  if (tag !== undefined) return typeOfTag(checkKeyword(parser, tag, keyword, name));
  const known = standsAlone && parser.scope > 0 ? undefined : parser.outside?.(name.text, keyword);
  return known ?? typeOfTag(newTag(parser, start, name));
}

/** The tag of this scope that has the name, which is made if there is none. */
export function ownTag(parser: Parser, start: Token, name: Token | undefined): Tag {
  const tag = name === undefined ? undefined : parser.tags.getAt(name.text, parser.scope);
  if (name === undefined) return newTag(parser, start, name);
  if (tag === undefined) return adopt(parser, start, name) ?? newTag(parser, start, name);
  return checkKeyword(parser, tag, start.text, name);
}

/** A tag that is incomplete outside the text is completed in place, so that its earlier mentions are too. */
function adopt(parser: Parser, start: Token, name: Token): Tag | undefined {
  const known = parser.scope === 0 ? parser.outside?.(name.text, start.text as Tag['keyword']) : undefined;
  if (known === undefined || !('tag' in known) || isComplete(known)) return undefined;
  parser.tags.set(name.text, known.tag, 0);
  parser.declared.push(known.tag);
  return known.tag;
}

/** The tag that a body is about to define. It stays in `parser.defining` until the caller takes it out. */
export function beginDefinition(parser: Parser, start: Token, name: Token | undefined): Tag {
  const tag = ownTag(parser, start, name);
  const isDefined = tag.keyword === 'enum' ? tag.enumerators.length > 0 : tag.body !== undefined;
  if (name !== undefined && (isDefined || parser.defining.includes(tag))) {
    throw parser.redefined(name, `'${tag.keyword} ${name.text}' is already defined`, tag.start);
  }
  tag.start = start;
  parser.defining.push(tag);
  return tag;
}

function checkKeyword(parser: Parser, tag: Tag, keyword: string, name: Token): Tag {
  if (tag.keyword === keyword) return tag;
  throw parser.redefined(name, `'${keyword} ${name.text}' was declared as '${tag.keyword} ${name.text}'`, tag.start);
}

function newTag(parser: Parser, start: Token, name: Token | undefined): Tag {
  const keyword = start.text as Tag['keyword'];
  const tag: Tag =
    keyword === 'enum'
      ? { keyword, name: name?.text, start, base: undefined, enumerators: [] }
      : { keyword, name: name?.text, start, body: undefined };
  if (name !== undefined) parser.tags.set(name.text, tag, parser.scope);
  if (parser.scope === 0 || parser.isNotation) parser.declared.push(tag);
  else if (parser.prototypes > 0 && name !== undefined) {
    parser.warn(name, `'${keyword} ${name.text}' is declared in a parameter list, and is not visible outside it`);
  }
  return tag;
}
