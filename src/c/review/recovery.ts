/**
 * Goes on after an error. The construct that holds it is skipped, and the names that it might have declared are in
 * doubt from then on. A later error in a construct that uses such a name is likely an echo, and is not reported.
 */
import { type CodedError, isCodedError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { errorAt, placeOf, type Warning } from '../diagnostics.js';
import type { Construct, Reviewer } from '../parse/reviewer.js';
import type { Parser } from '../parse/state.js';
import type { Preprocessed } from '../preprocess/index.js';
import { isComplete } from '../relations.js';
import type { Ordinary, Routine } from '../symbols.js';
import { siteOf, type Token } from '../token.js';
import type { Call } from '../tree.js';
import { checkReturns } from './flow.js';
import { checkFormat } from './formats.js';
import { headerOf } from './headers.js';
import { skip, startsLine } from './skipping.js';

const MOST_ERRORS = 20;
/** Those that are not reported cost time too. */
const MOST_FAILURES = 2000;
/** Each is a search of all names. */
const MOST_SUGGESTIONS = 40;

/** Thrown when nothing more can be learnt from the input. */
export class Abandoned {}

export class Recovery implements Reviewer {
  isDamaged = false;
  private parser!: Parser;
  private readonly macros: Preprocessed['macros'];
  /** Each with the count of warnings before it. */
  private readonly errors: [CodedError, number][] = [];
  private failures = 0;
  private suggestions = 0;
  private readonly inFile = new Set<string>();
  private readonly inFunction = new Set<string>();
  private readonly members = new Set<string>();
  /** What is declared, but only in part. */
  private readonly broken = new Set<Ordinary>();

  constructor({ macros }: Preprocessed) {
    this.macros = macros;
  }

  watch(parser: Parser): this {
    this.parser = parser;
    return this;
  }

  get hasFailed(): boolean {
    return this.errors.length > 0;
  }

  findings(): (CodedError | Warning)[] {
    const found: (CodedError | Warning)[] = [...this.parser.warnings];
    for (const [error, place] of this.errors.toReversed()) found.splice(place, 0, error);
    return found;
  }

  /** For an error that ended the parse. The checks at the end of a unit hold only if all of it was read. */
  last(error: CodedError): void {
    if (!this.hasFailed) this.errors.push([error, this.parser.warnings.length]);
  }

  report(error: CodedError): void {
    const { errors, parser } = this;
    const isLast = errors.length === MOST_ERRORS;
    const kept = isLast ? errorAt(parser.token, `Reading stops here, after ${MOST_ERRORS} errors`, 'LIMIT') : error;
    errors.push([kept, parser.warnings.length]);
    if (isLast) throw new Abandoned();
  }

  attempt<T>(construct: Construct, rule: () => T): T | undefined {
    const { parser } = this;
    const { position, body } = parser;
    const checkpoint = parser.checkpoint();
    const restore = body?.saved();
    if (construct === 'external' && this.isDamaged) {
      this.isDamaged = false;
      this.inFunction.clear();
    }
    try {
      return rule();
    } catch (error) {
      if (!isCodedError(error) || placeOf(error) === undefined) throw error;
      if (!this.hasFailed || !this.usesDoubted(position)) this.report(error);
      const isFatal = error.code === 'ERR_FERRULE_LIMIT' || parser.atEnd() || parser.isLost;
      if (isFatal || ++this.failures > MOST_FAILURES) throw new Abandoned();
      this.isDamaged = true;
      parser.unwind(checkpoint);
      restore?.(parser.scope, parser.progress);
      skip(parser, construct, position);
      this.castDoubt(construct, position, error);
      return undefined;
    }
  }

  supplySemicolon(): boolean {
    const { parser } = this;
    const { token } = parser;
    const begins = token.kind === 'identifier' || /^(?:\*|\+\+|--)$/.test(token.text);
    if (token.text !== '}' && !(begins && startsLine(token))) return false;
    this.report(parser.error(siteOf(parser.peek(-1)), "Expected ';' after this"));
    return true;
  }

  doubts({ text }: Token): boolean {
    const meaning = this.parser.lookup(text);
    return meaning === undefined ? this.inFile.has(text) || this.inFunction.has(text) : this.broken.has(meaning);
  }

  advise(name: Token): string {
    if (this.doubts(name)) return '';
    const header = headerOf(name.text);
    if (header !== undefined) return ` Is '#include <${header}>' missing?`;
    if (++this.suggestions > MOST_SUGGESTIONS) return '';
    // One letter is near to every other.
    const known = [
      ...this.parser.ordinary.names(),
      ...this.macros.keys(),
      'return',
      'while',
      'switch',
      'sizeof',
      'break',
      'continue',
    ];
    return name.text.length > 1 ? didYouMean(name.text, known) : '';
  }

  checkCall(call: Call, routine: Routine): void {
    if (routine.format !== undefined && siteOf(call.token).source.origin === 'user') {
      checkFormat(this.parser, call, routine.format);
    }
  }

  checkDefinition(routine: Routine, end: Token): void {
    if (!this.isDamaged && end.source.origin === 'user') checkReturns(this.parser, routine, end);
  }

  /** Whether a name in doubt stands between `start` and the current token. */
  private usesDoubted(start: number): boolean {
    const { parser } = this;
    for (let ahead = start - parser.position; ahead <= 0; ahead++) {
      const token = parser.peek(ahead);
      if (token.kind !== 'identifier') continue;
      const before = parser.peek(ahead - 1).text;
      if (before === '.' || before === '->' ? this.members.has(token.text) : this.doubts(token)) return true;
    }
    return false;
  }

  /** For what has been skipped, from `start` to the current token. */
  private castDoubt(construct: Construct, start: number, error: CodedError): void {
    const { parser } = this;
    const culprit = placeOf(error) as Token;
    const declares = construct !== 'statement' && construct !== 'condition';
    if (error.code === 'ERR_FERRULE_UNKNOWN_TYPE') this.inFile.add(culprit.text);
    let braces = 0;
    let inBody = false;
    for (let ahead = start - parser.position; ahead < 0; ahead++) {
      const token = parser.peek(ahead);
      // A function's body declares nothing that lasts.
      if (token.text === '{' && braces++ === 0) inBody = parser.peek(ahead - 1).text === ')';
      else if (token.text === '}') braces--;
      if (!parser.isName(token) || (inBody && braces > 0) || !(declares || token === culprit)) continue;
      const meaning = parser.lookup(token.text);
      if (construct === 'member') this.members.add(token.text);
      else if (meaning === undefined) (parser.body ? this.inFunction : this.inFile).add(token.text);
      else if (token === culprit ? error.code === 'ERR_FERRULE_REDEFINED' : isPartial(meaning, token)) {
        this.broken.add(meaning);
      }
    }
  }
}

function isPartial(meaning: Ordinary, token: Token): boolean {
  return meaning.name === token && meaning.kind === 'variable' && !isComplete(meaning.type);
}
