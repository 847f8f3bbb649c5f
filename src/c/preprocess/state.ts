/** All that one run of the preprocessor knows, and the stack of files that it is reading. */
import type { Target } from '../../types/target.js';
import { errorAt, type Warning } from '../diagnostics.js';
import { type Lexeme, LINE_START } from '../lexeme.js';
import { Lexer } from '../lexer.js';
import { FREE_READINGS, MAX_INCLUDE_DEPTH, MAX_INCLUSIONS, MAX_REPEATED_TOKENS } from '../limits.js';
import { SourceFile } from '../source.js';
import type { Inclusion, Place, Source } from '../token.js';
import { Expander, type Feed } from './expander.js';
import type { Definition } from './macro.js';
import { type Found, Search, type SearchOptions } from './search.js';

/** An `#if` whose `#endif` has not come. */
export interface Conditional {
  readonly directive: Lexeme;
  taken: boolean;
  hasElse: boolean;
  /** If it begins its file, and has only tested that a macro is not defined: that macro. */
  guard: string | undefined;
}

interface Reading {
  readonly found: Found;
  readonly lexer: Lexer;
  readonly conditionals: Conditional[];
  /** Tokens to give before the lexer's, last first. */
  readonly waiting: Lexeme[];
  readonly consulted: Set<string>;
  /** How many tokens it has given, counting a directive as one. */
  count: number;
  /** Whether it is a system header, whose faults are not the user's to hear of. */
  quiet: boolean;
  readonly depth: number;
  readonly includer: Reading | undefined;
}

export class Preprocessor implements Feed {
  readonly target: Target;
  readonly search: Search;
  readonly macros = new Map<string, Definition>();
  readonly expander: Expander = new Expander(this.macros, this);
  readonly output: Lexeme[] = [];
  readonly sources: Source[] = [];
  readonly repeated: { inclusion: Inclusion; path: string }[] = [];
  readonly warnings: Warning[] = [];
  readonly consultations = new Map<Source, Set<string>>();
  /** From `push_macro`. */
  readonly savedMacros = new Map<string, (Definition | undefined)[]>();
  readonly poisoned = new Set<string>();
  /** Set by the first `enter`. The last input stays here when it has ended. */
  reading!: Reading;
  consulted = new Set<string>();
  earned = 0;
  embedded = 0;
  /** Once it is set, macros are expanded only to see what they give, and pragmas have no effect. */
  finished = false;
  private readonly runDirective: (state: Preprocessor) => void;
  private earning = 1;
  private inclusions = 0;
  private repeatedTokens = 0;

  constructor(options: SearchOptions, runDirective: (state: Preprocessor) => void) {
    this.target = options.target;
    this.search = new Search(options);
    this.runDirective = runDirective;
  }

  /** Gives an `end` at the end of every file, so that a macro's arguments cannot run on. `leave` goes past it. */
  read(): Lexeme {
    for (;;) {
      const { reading } = this;
      const token = reading.waiting.length > 0 ? (reading.waiting.pop() as Lexeme) : reading.lexer.next();
      reading.count++;
      this.earned += this.earning;
      if (!(token.flags & LINE_START) || token.text !== '#') {
        if (this.poisoned.size > 0) this.checkPoison(token);
        return token;
      }
      reading.lexer.inDirective = true;
      this.runDirective(this);
      reading.lexer.inDirective = false;
    }
  }

  peek(): Lexeme {
    const { waiting, lexer } = this.reading;
    if (waiting.length === 0) waiting.push(lexer.next());
    return waiting[waiting.length - 1] as Lexeme;
  }

  /** The rest of a directive. */
  line(): Lexeme[] {
    const tokens = this.reading.lexer.restOfLine();
    this.earn(tokens.length);
    return tokens;
  }

  earn(tokens: number): void {
    this.earned += tokens * this.earning;
  }

  /** Begins to read a file, unless that would give nothing. With no `inclusion`, it is an input. */
  enter(found: Found, inclusion: Inclusion | undefined): { source: Source; skipped: boolean } {
    const { file, origin } = found;
    if (inclusion) this.countInclusion(inclusion);
    const earlier = file.guard !== undefined && this.macros.has(file.guard) ? file : this.search.markedOnce(file);
    if (earlier?.first) {
      if (inclusion) this.repeated.push({ inclusion, path: earlier.path });
      return { source: earlier.first, skipped: true };
    }
    file.readings++;
    const source = new SourceFile(file.path, file.text, origin, inclusion);
    const consulted = new Set<string>();
    file.first ??= source;
    this.sources.push(source);
    this.consultations.set(source, consulted);
    const includer = inclusion && this.reading;
    const quiet = origin !== 'user';
    const depth = includer ? includer.depth + 1 : 0;
    const lexer = new Lexer(source);
    lexer.steps = file.text.length >> 6;
    this.resume({ found, lexer, conditionals: [], waiting: [], consulted, count: 0, quiet, depth, includer });
    return { source, skipped: false };
  }

  /** At the end of a file. False if it was an input. */
  leave(): boolean {
    const { conditionals, includer } = this.reading;
    const open = conditionals.pop()?.directive;
    if (open) throw errorAt(open, `this #${open.text} is never closed with #endif`);
    this.countRepetition();
    if (includer) this.resume(includer);
    return includer !== undefined;
  }

  warn(at: Place, message: string): void {
    if (!this.reading.quiet) this.warnings.push({ at, message });
  }

  checkPoison(token: Lexeme): void {
    if (this.poisoned.has(token.text)) throw errorAt(token, `${token.text} was forbidden by #pragma GCC poison`);
  }

  private resume(reading: Reading): void {
    this.reading = reading;
    this.consulted = reading.consulted;
    this.earning = reading.found.file.readings > FREE_READINGS ? 0 : 1;
  }

  private countInclusion(at: Inclusion): void {
    this.countRepetition();
    if (this.reading.depth + 1 >= MAX_INCLUDE_DEPTH) {
      const hint = `Does ${at.name} include itself, with no guard?`;
      throw errorAt(at, `#include is nested past the limit of ${MAX_INCLUDE_DEPTH}. ${hint}`, 'LIMIT');
    }
    if (++this.inclusions > MAX_INCLUSIONS) {
      throw errorAt(at, `the number of inclusions passes the limit of ${MAX_INCLUSIONS}`, 'LIMIT');
    }
  }

  /** Counts what has been read of this file since the last time. */
  private countRepetition(): void {
    const { lexer, found } = this.reading;
    const { inclusion } = lexer.source;
    if (found.file.readings > FREE_READINGS) this.repeatedTokens += lexer.steps;
    lexer.steps = 0;
    if (!inclusion || this.repeatedTokens <= MAX_REPEATED_TOKENS) return;
    const message = `files with no guard are included over and over, past the limit of ${MAX_REPEATED_TOKENS} tokens`;
    throw errorAt(inclusion, message, 'LIMIT');
  }
}
