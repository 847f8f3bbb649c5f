/**
 * C as a notation for types: C text in, signature text and plain data out. This file is bundled alone, and the core
 * loads it on first use, so no class and no state is shared with the core.
 */
import type { CType } from '../types/model.js';
import type { Target } from '../types/target.js';
import { qualifiersOf } from './basic-types.js';
import { errorAt } from './diagnostics.js';
import { tokenize } from './lexer.js';
import { ABI_NAMES, Modeller, Unbindable } from './model.js';
import { advised } from './notation-advice.js';
import { withoutMacros } from './notation-words.js';
import { hasTypedef } from './obstacles.js';
import { type Find, type Note, Outside } from './outside.js';
import { parse, parseDeclarator } from './parse/index.js';
import type { Parser } from './parse/state.js';
import { preprocess } from './preprocess/index.js';
import { isDefined } from './relations.js';
import type { Declared, Format, Routine, Variable } from './symbols.js';
import type { Token } from './token.js';
import { CONST, type Tag, type Typedef } from './types.js';

export type { Named, Note } from './outside.js';

export interface Translation {
  /** Registry text for the names that the C text brings. */
  readonly definitions: string;
  /** One for each of those names. */
  readonly notes: ReadonlyMap<string, Note>;
  /** The types that the texts call `@part::_0` and so on. */
  readonly parts: readonly CType[];
}

export interface Entity {
  readonly kind: 'function' | 'variable';
  readonly name: string;
  /** Its symbol, if an `asm` label gives one. */
  readonly label: string | undefined;
  readonly format: { readonly style: 'printf' | 'scanf'; readonly parameter: number } | undefined;
}

export interface Declaration extends Translation {
  readonly text: string;
  readonly entity: Entity | undefined;
  readonly abi: string | undefined;
}

const NAME = '<text>';
/** Directives, `_Pragma`, and what could be a predefined macro. Other text is spared the preprocessor. */
const NEEDS_PREPROCESSOR = /#|%:|\b_[_A-Z](?!attribute|asm|restrict|const|extension|ool\b|omplex\b|int128\b)/;
/** The parser knows the rest of the family. */
const FORMATTED = /^(?:asprintf|[fs]?w(?:print|scan)f)$/;

function tokensOf(text: string, target: Target): Token[] {
  if (!NEEDS_PREPROCESSOR.test(text)) return tokenize(text, NAME);
  return preprocess([{ text, name: NAME }], { target, systemPaths: [], readFile: () => undefined }).tokens;
}

const isEntity = (item: Declared): item is Routine | Variable => 'kind' in item && item.kind !== 'typedef';

function modellerFor(declared: readonly Declared[], outside: Outside, target: Target): Modeller {
  const namesakes = declared.flatMap((item) => ('kind' in item ? [] : (outside.namesake(item) ?? [])));
  return new Modeller(target, { declared: [...namesakes, ...declared], known: outside.known });
}

function noteOf(source: Typedef | Tag): Note {
  if (!('kind' in source)) return { keyword: source.keyword, constant: false, code: undefined };
  const { type } = source;
  const isCode = type.kind === 'function' || (type.kind === 'pointer' && type.to.kind === 'function');
  return { keyword: 'typedef', constant: (qualifiersOf(type) & CONST) !== 0, code: isCode ? type.kind : undefined };
}

/** `taken` says which names may not be defined. */
function translationOf(
  modeller: Modeller,
  { parts }: Outside,
  taken?: (name: string, by: Typedef | Tag) => boolean,
): Translation {
  const notes = new Map<string, Note>();
  let definitions = '';
  for (const [name, { source, text, obstacle }] of modeller.definitions) {
    if (obstacle !== undefined) throw errorAt(source.start, `Cannot define ${name}: ${obstacle}`, 'UNSUPPORTED');
    if (taken?.(name, source)) {
      // Only a mention, or a header that an earlier text included too.
      if (text === undefined || source.start.source.origin === 'builtin') continue;
      throw errorAt('kind' in source ? source.name : source.start, `${name} is defined already`, 'REDEFINED');
    }
    notes.set(name, noteOf(source));
    definitions += text === undefined ? `@${name};\n` : `@${name} = ${text};\n`;
  }
  return { definitions, notes, parts };
}

function formatOf({ format, name, type }: Routine): Format | undefined {
  if (format !== undefined || !type.variadic || !FORMATTED.test(name.text)) return format;
  const last = type.parameters.at(-1)?.type;
  const to = last?.kind === 'pointer' ? last.to : undefined;
  if (to?.kind !== 'integer' || (to.name !== 'char' && !hasTypedef(to, 'wchar_t'))) return undefined;
  return {
    style: name.text.endsWith('scanf') ? 'scanf' : 'printf',
    parameter: type.parameters.length - 1,
    checksTail: true,
  };
}

function entityOf(entity: Routine | Variable): Entity {
  const { style, parameter = 0, checksTail } = (entity.kind === 'function' && formatOf(entity)) || {};
  const format = checksTail && (style === 'printf' || style === 'scanf') ? ({ style, parameter } as const) : undefined;
  return { kind: entity.kind, name: entity.name.text, label: entity.label, format };
}

/** One type name, prototype or declaration of a variable. */
export function declaration(source: string, target: Target, find: Find): Declaration {
  const outside = new Outside(target, find);
  const tokens = withoutMacros(
    advised([], () => tokensOf(source, target)),
    (name) => find(name) !== undefined,
  );
  const {
    type: whole,
    entity,
    tags,
  } = advised(tokens, () => parseDeclarator(tokens, { target, lookup: outside.lookup }));
  const modeller = modellerFor(tags, outside, target);
  // A pointer to a function that cannot be called would quietly be `*void`.
  const type = whole.kind === 'pointer' && whole.to.kind === 'function' && !whole.typedef && !entity ? whole.to : whole;
  const convention = type.kind === 'function' ? type.convention : undefined;
  let text: string;
  try {
    const isOpaque = 'tag' in type && !isDefined(type.tag);
    text = isOpaque ? modeller.pointee(type) : modeller.text(type);
  } catch (error) {
    if (!(error instanceof Unbindable)) throw error;
    const incomplete = error.message.endsWith('incomplete');
    const message = incomplete ? `${error.message}. Define it in a registry, or use a pointer` : error.message;
    throw errorAt(tokens[0] as Token, message, incomplete ? 'INVALID_TYPE' : 'UNSUPPORTED');
  }
  const abi = convention && (ABI_NAMES[convention] ?? convention);
  const { definitions, notes, parts } = translationOf(modeller, outside);
  return { definitions, notes, parts, text, entity: entity && entityOf(entity), abi };
}

/** The types that some declarations define. Functions and `extern` variables among them define none. */
export function definitions(source: string, target: Target, find: Find): Translation {
  const outside = new Outside(target, find);
  const tokens = withoutMacros(
    advised([], () => tokensOf(source, target)),
    (name) => find(name) !== undefined,
  );
  const end = tokens.at(-1) as Token;
  const last = tokens.at(-2);
  if (last !== undefined && last.text !== ';') tokens.splice(-1, 0, { ...end, kind: 'punctuator', text: ';' });
  const prelude = (parser: Parser): void => {
    parser.isNotation = true;
  };
  const { declared } = advised(tokens, () => parse(tokens, { target, lookup: outside.lookup, prelude }));
  const modeller = modellerFor(declared, outside, target);
  const defined = new Set(declared.flatMap((item) => ('keyword' in item && isDefined(item) ? [item.name] : [])));
  for (const item of declared) {
    if (!isEntity(item)) {
      // A tag that is first met in a parameter list is another than the one that is defined later.
      const isEarly = 'keyword' in item && !isDefined(item) && defined.has(item.name);
      if (item.start.source.origin === 'builtin' || isEarly) continue;
      if (modeller.reach(item) === undefined && 'kind' in item) {
        throw errorAt(item.name, "A type's name can have only ASCII letters, digits and '_'", 'UNSUPPORTED');
      }
    } else if (item.kind === 'variable' && item.defined && item.linkage === 'external') {
      throw errorAt(item.name, `A registry holds types, but ${item.name.text} is a variable. Is 'typedef' missing?`);
    }
  }
  return translationOf(modeller, outside, (name, by) => {
    const old = find(name);
    // A name that signature text has declared may become anything, but a tag stays a tag.
    return old !== undefined && (old.type.kind !== 'opaque' || (old.note !== undefined && 'kind' in by));
  });
}
