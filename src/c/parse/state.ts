/** What every rule of the grammar shares: the place in the tokens, the open scopes, and the means to complain. */

import type { FerruleError } from '../../support/errors.js';
import type { Target } from '../../types/target.js';
import { type BasicTypes, basicTypes } from '../basic-types.js';
import { errorAt, positionOf, type Warning, withNote } from '../diagnostics.js';
import type { Declared, Ordinary, Routine, Variable } from '../symbols.js';
import { siteOf, type Token } from '../token.js';
import type { Statement } from '../tree.js';
import type { Tag, Type } from '../types.js';
import type { Body } from './body.js';
import type { Extension } from './extension.js';
import type { Grammar } from './grammar.js';
import { type Keyword, keywordsFor } from './keywords.js';
import { Pragmas } from './pragmas.js';
import type { Construct, Reviewer } from './reviewer.js';
import { Names } from './scopes.js';
import { strayError } from './strays.js';

/** Levels of brackets, operators, statements and declarators inside one another, and of types inside types. */
export const MAX_DEPTH = 256;

/** Supplies the typedef names and tags that the text does not declare. */
export type Lookup = (name: string, keyword?: Tag['keyword']) => Type | undefined;

/** What one scope declares. */
export interface Declarations {
  readonly ordinary: Iterable<readonly [string, Ordinary]>;
  readonly tags: Iterable<readonly [string, Tag]>;
}

/** Each block's declarations and closing brace, by its list of statements. */
export type Blocks = Map<readonly Statement[], Declarations & { readonly end: Token }>;

/** What `unwind` needs to go on after an error. */
interface Checkpoint {
  readonly scope: number;
  readonly depth: number;
  readonly prototypes: number;
  readonly defining: number;
  readonly routine: Routine | undefined;
  readonly body: Body | undefined;
}

export class Parser {
  readonly target: Target;
  readonly types: BasicTypes;
  readonly grammar: Grammar;
  readonly outside: Lookup | undefined;
  readonly warnings: Warning[] = [];
  readonly declared: Declared[] = [];
  readonly ordinary = new Names<Ordinary>();
  readonly tags = new Names<Tag>();
  /** Everything with linkage, even if it was declared in a block that has ended. */
  readonly linked = new Map<string, Variable | Routine>();
  readonly pragmas = new Pragmas();
  /** Functions whose definition is only for inlining, so that another may follow. */
  readonly replaceable = new Set<Routine>();
  /** Functions that only a call has declared. */
  readonly implicit = new Set<Routine>();
  /** The tags whose bodies are being read. */
  readonly defining: Tag[] = [];
  /** How many levels of types a record or a list of parameters holds. */
  readonly depths = new Map<object, number>();
  /** The name of a parameter that has none. */
  readonly noName = builtinToken('');
  /**
   * Whether the text is C notation. There an unknown name is always a mistake, and never an implicit `int` or an
   * old-style parameter, and parameters may be written as in manual pages.
   */
  isNotation = false;
  /** Whether errors are expected by the thousand, and so are not worth a search for a near name. */
  isProbing = false;
  pointsIntoPacked = false;
  reviewer: Reviewer | undefined = undefined;
  extension: Extension | undefined = undefined;
  /** Kept only for a debugger. */
  blocks: Blocks | undefined = undefined;
  /** Whether the braces are in such doubt that nothing after an error can be trusted. */
  isLost = false;
  /** The current token. It is never a pragma. */
  token!: Token;
  /** The index of the current token. */
  position = 0;
  /** How many scopes are open inside the file's. */
  scope = 0;
  /** How many parameter lists are open. */
  prototypes = 0;
  /** The function whose body is being read. */
  routine: Routine | undefined = undefined;
  /** Its labels, and the statements that are open in it. */
  body: Body | undefined = undefined;
  private tokens: readonly Token[] = [];
  private depth = 0;
  private deepest = 0;
  /** How many runs of inserted tokens are being read. */
  private insertions = 0;
  private shift = 0;
  private readonly keywords: ReadonlyMap<string, Keyword>;

  constructor(target: Target, grammarFor: (parser: Parser) => Grammar, outside?: Lookup) {
    this.target = target;
    this.types = basicTypes(target);
    this.keywords = keywordsFor(target);
    this.outside = outside;
    this.grammar = grammarFor(this);
  }

  /** Goes to the start of `tokens`, which need have no end. */
  read(tokens: readonly Token[]): void {
    const kept = this.pragmas.extract(tokens);
    const last = kept[kept.length - 1];
    this.tokens = last?.kind === 'end' ? kept : [...kept, endAfter(last)];
    this.seek(0);
  }

  /** Like `position`, but it counts inserted tokens too, so that any two places in a function can be compared. */
  get progress(): number {
    return this.position + this.shift;
  }

  /** Runs a rule on other tokens, as if they stood here. It must read them all, and an error in them is not skipped. */
  insert<T>(inserted: readonly Token[], end: Token, rule: () => T): T {
    const { tokens, position } = this;
    this.enter();
    const resume = this.pragmas.suspend(this);
    this.shift = this.progress;
    this.tokens = [...inserted, end];
    this.insertions++;
    this.seek(0);
    try {
      const result = rule();
      if (!this.atEnd()) throw this.expected('nothing more');
      this.leave();
      return result;
    } finally {
      this.insertions--;
      this.shift = this.progress + 1 - position;
      this.tokens = tokens;
      this.seek(position);
      resume();
    }
  }

  seek(position: number): void {
    this.position = position;
    this.token = this.tokens[position] as Token;
  }

  /** The token that is `ahead` of the current one, or the end. */
  peek(ahead = 1): Token {
    return this.tokens[this.position + ahead] ?? (this.tokens[this.tokens.length - 1] as Token);
  }

  /** Consumes the current token and returns it. The end is never passed. */
  next(): Token {
    const { token } = this;
    if (token.kind !== 'end') this.token = this.tokens[++this.position] as Token;
    return token;
  }

  /** Whether the current token is this punctuator, or a word spelt just so. */
  at(text: string): boolean {
    return this.token.text === text;
  }

  atEnd(): boolean {
    return this.token.kind === 'end';
  }

  accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.token = this.tokens[++this.position] as Token;
    return true;
  }

  expect(text: string): Token {
    if (this.token.text !== text) throw this.expected(`'${text}'`);
    return this.next();
  }

  /** The keyword that a token is here, if any. */
  keyword(token = this.token): Keyword | undefined {
    if (token.kind !== 'identifier') return undefined;
    const keyword = this.keywords.get(token.text);
    return keyword?.soft && this.ordinary.get(token.text) !== undefined ? undefined : keyword;
  }

  /** Whether a token can be declared as a name, as a soft keyword can. */
  isName(token = this.token): boolean {
    return token.kind === 'identifier' && this.keywords.get(token.text)?.soft !== false;
  }

  expectName(what = 'a name'): Token {
    if (!this.isName()) throw this.expected(what);
    return this.next();
  }

  /** Skips from an opening bracket to just after the one that closes it. */
  skipBrackets(): void {
    const closers: string[] = [];
    do {
      const { text } = this.token;
      const closer = text === '(' ? ')' : text === '[' ? ']' : text === '{' ? '}' : undefined;
      if (closer !== undefined) {
        if (closers.push(closer) > MAX_DEPTH) throw this.tooDeep();
      } else if (text === ')' || text === ']' || text === '}' || this.atEnd()) {
        const wanted = closers.pop() ?? '(';
        if (text !== wanted) throw this.expected(`'${wanted}'`);
      }
      this.next();
    } while (closers.length > 0);
  }

  /** Call before any rule that can hold itself, and `leave` after it. An error needs no `leave`. */
  enter(): void {
    if (++this.depth > MAX_DEPTH) throw this.tooDeep();
    if (this.depth > this.deepest) this.deepest = this.depth;
  }

  /** Runs a rule, and also gives how many levels it went down. */
  measure<T>(rule: () => T): [result: T, height: number] {
    const { deepest, depth } = this;
    this.deepest = depth;
    const result = rule();
    const height = this.deepest - depth;
    this.deepest = Math.max(deepest, this.deepest);
    return [result, height];
  }

  /** Counts the levels of a tree that was read elsewhere, and is put here. */
  reach(height: number, at: Token): void {
    if (this.depth + height > MAX_DEPTH) throw this.tooDeep(at);
    this.deepest = Math.max(this.deepest, this.depth + height);
  }

  leave(levels = 1): void {
    this.depth -= levels;
  }

  tooDeep(at = this.token): FerruleError {
    return errorAt(at, `This is nested deeper than the limit of ${MAX_DEPTH} levels`, 'LIMIT');
  }

  openScope(): void {
    this.scope++;
  }

  closeScope(): void {
    this.scope--;
    this.ordinary.closeTo(this.scope);
    this.tags.closeTo(this.scope);
  }

  lookup(name: string): Ordinary | undefined {
    return this.ordinary.get(name);
  }

  /** Binds a name in the innermost scope, whatever it meant there before. */
  bind(name: string, meaning: Ordinary): void {
    this.ordinary.set(name, meaning, this.scope);
  }

  /** Runs a rule. With a reviewer, an error in it is noted and skipped, and the result is `undefined`. */
  attempt<T>(construct: Construct, rule: () => T): T | undefined {
    return this.reviewer === undefined || this.insertions > 0 ? rule() : this.reviewer.attempt(construct, rule);
  }

  checkpoint(): Checkpoint {
    const { scope, depth, prototypes, routine, body } = this;
    return { scope, depth, prototypes, defining: this.defining.length, routine, body };
  }

  /** Closes all that an error left open. The place in the tokens stays. */
  unwind(checkpoint: Checkpoint): void {
    while (this.scope > checkpoint.scope) this.closeScope();
    this.depth = checkpoint.depth;
    this.prototypes = checkpoint.prototypes;
    this.defining.length = checkpoint.defining;
    this.routine = checkpoint.routine;
    this.body = checkpoint.body;
  }

  error(at: Token, message: string, reason: Parameters<typeof errorAt>[2] = 'SYNTAX'): FerruleError {
    return errorAt(at, message, reason);
  }

  /** For a declaration that is at odds with an earlier one, whose place is added. */
  redefined(at: Token, message: string, earlier: Token): FerruleError {
    const { file, line } = positionOf(siteOf(earlier));
    return withNote(errorAt(at, `${message} at ${file}:${line}`, 'REDEFINED'), earlier, 'The earlier one is here');
  }

  /** For a type that breaks a rule. */
  invalid(at: Token, message: string): FerruleError {
    return errorAt(at, message, 'INVALID_TYPE');
  }

  /** "Expected `what`, but found ...", at the current token. */
  expected(what: string): FerruleError {
    if (this.token.kind === 'other') return strayError(this.token);
    const found = this.atEnd() ? 'the end of the input' : `'${this.token.text.slice(0, 60)}'`;
    return errorAt(this.token, `Expected ${what}, but found ${found}`);
  }

  warn(at: Token, message: string): void {
    this.warnings.push({ at, message });
  }
}

/** A token that is in no file, to name what the compiler itself declares. */
export function builtinToken(text: string): Token {
  const source = { path: '<built-in>', text, origin: 'builtin', comments: [], inclusion: undefined } as const;
  return { kind: 'identifier', text, source, offset: 0, spaceBefore: false, expandedAt: undefined };
}

function endAfter(last = builtinToken('')): Token {
  const { source, expandedAt } = last;
  const offset = Math.min(last.offset + last.text.length, source.text.length);
  return { kind: 'end', text: '', source, offset, spaceBefore: false, expandedAt };
}
