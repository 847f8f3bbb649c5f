/**
 * Macro replacement (C23 6.10.5.4). Each replacement is pushed on a stack and read again, and its macro is active
 * until a token beyond its end is asked for. A name that is read while its macro is active is painted, for good.
 */
import type { FerruleError } from '../../support/errors.js';
import { errorAt } from '../diagnostics.js';
import { type Lexeme, LINE_START, lexeme, PAINTED } from '../lexeme.js';
import {
  CHARACTERS_PER_TOKEN,
  EARNED_PER_QUERY,
  EARNED_PER_TOKEN,
  MAX_EXPANDED_TOKENS,
  MAX_PREPROCESSOR_NESTING,
  MAX_TOKENS_PER_QUERY,
} from '../limits.js';
import { type Definition, withSpace } from './macro.js';
import { Substitution } from './substitute.js';

/** Where tokens come from when no replacement is being read. */
export interface Feed {
  /** Carries out any directives on the way. */
  read(): Lexeme;
  /** Carries out none. */
  peek(): Lexeme;
  /** How many tokens have earned work for macros. */
  readonly earned: number;
  /** Takes the name of each macro that is expanded. */
  readonly consulted: Set<string>;
}

interface Context {
  readonly tokens: readonly Lexeme[];
  index: number;
  /** `undefined` for tokens that are expanded in isolation. Reading stops at their end, and gives `end`. */
  readonly macro: Definition | undefined;
  readonly end: Lexeme | undefined;
  readonly spaceAfter: boolean;
  readonly below: Context | undefined;
}

export class Expander {
  /** The name of the outermost macro that is being replaced, or that last was. */
  site: Lexeme | undefined = undefined;
  /** How many arguments and directives are being expanded in isolation. */
  depth = 0;
  private readonly macros: ReadonlyMap<string, Definition>;
  private readonly feed: Feed;
  private context: Context | undefined = undefined;
  /** Whether the next token follows white space that came before a macro's name. */
  private space = false;
  /** How many replacements are being made or read. */
  private open = 0;
  private allowance = MAX_EXPANDED_TOKENS;
  private earned = 0;
  private limit = MAX_EXPANDED_TOKENS;
  /** What is left for all queries. */
  private shared = MAX_EXPANDED_TOKENS;

  constructor(macros: ReadonlyMap<string, Definition>, feed: Feed) {
    this.macros = macros;
    this.feed = feed;
  }

  /** The next token that is not a macro to replace. */
  next(): Lexeme {
    for (;;) {
      let token = this.context || this.space ? this.unexpanded() : this.feed.read();
      const replaced = this.open > 0;
      const macro = token.kind === 'identifier' ? this.macros.get(token.text) : undefined;
      if (macro && !(token.flags & PAINTED)) {
        if (macro.active) token = painted(token);
        else if (this.replace(macro, token)) continue;
      }
      return replaced ? this.stamped(token) : token;
    }
  }

  unexpanded(): Lexeme {
    const context = this.current();
    const token = context ? (context.tokens[context.index++] ?? (context.end as Lexeme)) : this.feed.read();
    if (!this.space) return token;
    this.space = false;
    return token.spaceBefore ? token : withSpace(token, true);
  }

  /** Runs `read`, for which `next` gives the expansion of `tokens` alone. Its `end` token is at `end`. */
  isolated<Result>(tokens: readonly Lexeme[], end: Lexeme, read: () => Result): Result {
    const { context, space, open, site } = this;
    const last = lexeme('end', '', end.source, end.offset, false, undefined, 0);
    this.context = { tokens, index: 0, macro: undefined, end: last, spaceAfter: false, below: context };
    this.space = false;
    try {
      return this.nested(end, read);
    } finally {
      for (let left: Context | undefined = this.context; left && left !== context; left = left.below) {
        if (left.macro) left.macro.active = false;
      }
      this.context = context;
      this.space = space;
      this.open = open;
      if (open > 0) this.site = site;
    }
  }

  nested<Result>(at: Lexeme, read: () => Result): Result {
    if (this.depth >= MAX_PREPROCESSOR_NESTING) {
      throw this.errorAt(at, `macros or operators are nested past the limit of ${MAX_PREPROCESSOR_NESTING}`, 'LIMIT');
    }
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  expandAll(tokens: readonly Lexeme[]): readonly Lexeme[] {
    if (!tokens.some((token) => token.kind === 'identifier' && this.macros.has(token.text))) return tokens;
    return this.isolated(tokens, tokens[tokens.length - 1] as Lexeme, () => {
      const result: Lexeme[] = [];
      for (let token = this.next(); token.kind !== 'end'; token = this.next()) result.push(token);
      return result;
    });
  }

  /** The tokens in the parentheses after an operator such as `_Pragma`, expanded unless `asWritten`. */
  operand(name: Lexeme, asWritten = false): readonly Lexeme[] {
    if (this.unexpanded().text !== '(') throw this.errorAt(name, `expected '(' after ${name.text}`);
    const tokens = this.collect(name, 1)[0] as Lexeme[];
    return asWritten ? tokens : this.expandAll(tokens);
  }

  /** `expandAll`, once the input has ended. */
  query(tokens: readonly Lexeme[]): readonly Lexeme[] {
    this.shared += EARNED_PER_QUERY;
    this.limit = Math.min(this.shared, MAX_TOKENS_PER_QUERY);
    this.allowance = this.limit;
    this.earned = this.feed.earned;
    try {
      return this.expandAll(tokens);
    } finally {
      this.shared -= this.limit - Math.max(0, Math.floor(this.allowance));
    }
  }

  spend(tokens: number): void {
    this.allowance -= tokens;
    if (this.allowance >= 0) return;
    const site = this.site as Lexeme;
    throw errorAt(site, `expanding ${site.text} passes the limit of ${this.limit} tokens' work`, 'LIMIT');
  }

  errorAt(token: Lexeme, message: string, reason: 'SYNTAX' | 'LIMIT' = 'SYNTAX'): FerruleError {
    const { site } = this;
    const inside = this.open > 0 && (token.source !== site?.source || token.offset !== site.offset);
    return errorAt({ ...token, expandedAt: inside ? site : undefined }, message, reason);
  }

  /** Leaves the replacements that have been read to their end. */
  private current(): Context | undefined {
    let { context } = this;
    while (context?.macro && context.index >= context.tokens.length) {
      context.macro.active = false;
      if (context.spaceAfter) this.space = true;
      this.open--;
      context = context.below;
      this.context = context;
    }
    return context;
  }

  private stamped(token: Lexeme): Lexeme {
    const { site } = this;
    const { text } = token;
    if (text.length > CHARACTERS_PER_TOKEN) this.spend(text.length / CHARACTERS_PER_TOKEN);
    if (token.expandedAt === site) return token;
    return lexeme(token.kind, text, token.source, token.offset, token.spaceBefore, site, token.flags & ~LINE_START);
  }

  /** False if the name stays as it is. */
  private replace(macro: Definition, name: Lexeme): boolean {
    if (this.open === 0) this.begin(name);
    if (macro.parameters) {
      const context = this.current();
      if ((context ? context.tokens[context.index] : this.feed.peek())?.text !== '(') return false;
      this.unexpanded();
    }
    this.open++;
    let tokens: readonly Lexeme[] | undefined = macro.body;
    let spaceAfter = false;
    this.spend(tokens.length + 1 + Math.floor(name.text.length / CHARACTERS_PER_TOKEN));
    if (macro.compute) tokens = macro.compute(name);
    else if (macro.roles) {
      const substitution = new Substitution(this, macro, macro.parameters ? this.argumentsOf(macro, name) : [], []);
      tokens = substitution.run(0, tokens.length);
      spaceAfter = substitution.space;
    }
    if (!tokens) {
      this.open--;
      return false;
    }
    this.feed.consulted.add(name.text);
    macro.active = true;
    this.space = name.spaceBefore;
    this.context = { tokens, index: 0, macro, end: undefined, spaceAfter, below: this.context };
    return true;
  }

  private begin(name: Lexeme): void {
    const { earned } = this.feed;
    this.site = name;
    this.allowance = Math.min(MAX_EXPANDED_TOKENS, this.allowance + (earned - this.earned) * EARNED_PER_TOKEN);
    this.earned = earned;
  }

  private argumentsOf(macro: Definition, name: Lexeme): Lexeme[][] {
    const { variadic } = macro;
    const wanted = (macro.parameters as readonly string[]).length;
    const given = this.collect(name, variadic ? wanted : Number.POSITIVE_INFINITY);
    const fixed = variadic ? wanted - 1 : wanted;
    if (fixed === 0 && given.length === 1 && given[0]?.length === 0) return [];
    if (given.length >= fixed && given.length <= wanted) return given;
    const count = `${variadic ? 'at least ' : ''}${fixed} argument${fixed === 1 ? '' : 's'}`;
    throw this.errorAt(name, `the macro ${name.text} takes ${count}, but was given ${given.length}`);
  }

  /** Reads through the closing parenthesis. The last of `most` arguments takes any further commas. */
  private collect(name: Lexeme, most: number): Lexeme[][] {
    let argument: Lexeme[] = [];
    const all = [argument];
    for (let depth = 0; ; ) {
      let token = this.unexpanded();
      const { kind, text } = token;
      if (this.context) this.spend(1);
      if (kind === 'identifier') {
        if (this.context && this.macros.get(text)?.active) token = painted(token);
      } else if (text === '(') depth++;
      else if (text === ')' && depth-- === 0) return all;
      else if (text === ',' && depth === 0 && all.length < most) {
        argument = [];
        all.push(argument);
        continue;
      } else if (kind === 'end') throw this.errorAt(name, `the arguments of ${name.text} are never closed with ')'`);
      argument.push(token);
    }
  }
}

function painted({ kind, text, source, offset, spaceBefore, expandedAt, flags }: Lexeme): Lexeme {
  return lexeme(kind, text, source, offset, spaceBefore, expandedAt, flags | PAINTED);
}
