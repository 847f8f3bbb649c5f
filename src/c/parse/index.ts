/** The parser and type checker: preprocessed tokens in, declarations with typed trees out. */
import type { Target } from '../../types/target.js';
import type { Warning } from '../diagnostics.js';
import type { Declared, Ordinary, Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Expression } from '../tree.js';
import type { Tag, Type } from '../types.js';
import { attributes } from './attributes.js';
import { rvalue } from './conversions.js';
import {
  asmLabel,
  atDeclaration,
  atTypeName,
  declaration,
  declare,
  externalDeclaration,
  finishUnit,
} from './declarations.js';
import { assumeInt, declarator, typeName } from './declarators.js';
import { derive } from './derivations.js';
import { assignment, expression, integerConstant } from './expressions.js';
import type { Extension } from './extension.js';
import type { Grammar } from './grammar.js';
import { initializer } from './initializers.js';
import { predeclare } from './predeclared.js';
import type { Reviewer } from './reviewer.js';
import { specifiers } from './specifiers.js';
import { type Blocks, type Declarations, type Lookup, Parser } from './state.js';
import { functionBody } from './statements.js';

export type { Declarations };

interface ParseOptions {
  readonly target: Target;
  /** Runs before the tokens are read, to declare what they may use. */
  prelude?(parser: Parser): void;
  readonly lookup?: Lookup;
  readonly keepsBlocks?: boolean | undefined;
  reviewer?(parser: Parser): Reviewer;
  extension?(parser: Parser): Extension | undefined;
}

export interface Unit {
  readonly declared: readonly Declared[];
  /** Every function and variable with linkage, even one that only a block declares. */
  readonly linked: ReadonlyMap<string, Routine | Variable>;
  readonly warnings: readonly Warning[];
  /** With a reviewer: whether it takes the address of a member that packing may have misaligned. */
  readonly pointsIntoPacked: boolean;
  /** With `keepsBlocks`. */
  readonly blocks: Blocks | undefined;
  lookup(name: string): Ordinary | undefined;
  lookupTag(name: string): Tag | undefined;
  /** Each reads the whole of some further tokens, in a scope of its own at the end of the file, which has `inner` in it. */
  expression(tokens: readonly Token[], inner?: Declarations): Expression;
  typeName(tokens: readonly Token[], inner?: Declarations): Type;
}

interface LoneDeclaration {
  readonly type: Type;
  /** `undefined` if it has no name. */
  readonly entity: Routine | Variable | undefined;
  /** Those that it declared, in its parameter lists too. */
  readonly tags: readonly Tag[];
}

/** unit = external-declaration* */
export function parse(tokens: readonly Token[], options: ParseOptions): Unit {
  const parser = begin(tokens, options);
  parser.reviewer = options.reviewer?.(parser);
  if (options.keepsBlocks) parser.blocks = new Map();
  const extension = options.extension?.(parser);
  parser.extension = extension;
  const usual = () => externalDeclaration(parser);
  const next = extension ? () => extension.external(usual) : usual;
  while (!parser.atEnd()) parser.attempt('external', next);
  finishUnit(parser);
  parser.reviewer = undefined;
  parser.isProbing = true;
  return {
    declared: parser.declared,
    linked: parser.linked,
    warnings: parser.warnings,
    pointsIntoPacked: parser.pointsIntoPacked,
    blocks: parser.blocks,
    lookup: (name) => parser.lookup(name),
    lookupTag: (name) => parser.tags.get(name),
    expression: (more, inner) => aside(parser, more, inner, () => parser.grammar.expression()),
    typeName: (more, inner) => aside(parser, more, inner, () => typeName(parser)),
  };
}

/** One declaration, whose name and `;` are optional: `double hypot(double, double)`, `int (*)(int)`, `const char *`. */
export function parseDeclarator(tokens: readonly Token[], options: ParseOptions): LoneDeclaration {
  const parser = begin(tokens, options);
  const known = parser.declared.length;
  parser.isNotation = true;
  const { token: start } = parser;
  while (parser.accept('__extension__'));
  const shared = specifiers(parser, 'declaration', start);
  if (shared.storage === 'typedef')
    throw parser.error(start, 'Expected a function, a variable or a type, not a typedef');
  const read = declarator(parser, 'either');
  const label = asmLabel(parser);
  const following = attributes(parser);
  parser.accept(';');
  expectEnd(parser);
  assumeInt(parser, shared, read.name);
  if (read.name !== undefined) declare(parser, shared, read, following, label, []);
  const entity = read.name === undefined ? undefined : parser.linked.get(read.name.text);
  return {
    type: entity?.type ?? derive(parser, shared, read, following, 'type').type,
    entity,
    tags: parser.declared.slice(known).filter((declared) => 'keyword' in declared),
  };
}

function begin(tokens: readonly Token[], options: ParseOptions): Parser {
  const parser = new Parser(options.target, grammarFor, options.lookup);
  predeclare(parser);
  options.prelude?.(parser);
  parser.read(tokens);
  return parser;
}

function aside<T>(parser: Parser, tokens: readonly Token[], inner: Declarations | undefined, rule: () => T): T {
  const checkpoint = parser.checkpoint();
  const warnings = parser.warnings.length;
  parser.read(tokens);
  parser.openScope();
  for (const [name, meaning] of inner?.ordinary ?? []) parser.bind(name, meaning);
  for (const [name, tag] of inner?.tags ?? []) parser.tags.set(name, tag, parser.scope);
  try {
    const result = rule();
    expectEnd(parser);
    return result;
  } finally {
    parser.unwind(checkpoint);
    parser.warnings.length = warnings;
  }
}

function expectEnd(parser: Parser): void {
  if (!parser.atEnd()) throw parser.expected('nothing more');
}

function grammarFor(parser: Parser): Grammar {
  return {
    specifiers: (context, start) => specifiers(parser, context, start),
    atTypeName: (ahead) => atTypeName(parser, ahead),
    typeName: () => typeName(parser),
    atDeclaration: () => atDeclaration(parser),
    blockDeclaration: () => declaration(parser),
    skipAttributes: () => void attributes(parser),
    expression: () => expression(parser),
    assignment: () => assignment(parser),
    value: () => rvalue(parser, assignment(parser)),
    integerConstant: (what) => integerConstant(parser, what),
    initializer: (type, isStatic) => initializer(parser, type, isStatic),
    functionBody: (routine) => functionBody(parser, routine),
  };
}
