/** `#if` and its kin: which groups are read, and which files have an include guard. */
import { errorAt } from '../diagnostics.js';
import type { Lexeme } from '../lexeme.js';
import { MAX_CONDITIONAL_DEPTH } from '../limits.js';
import { evaluateCondition } from './condition.js';
import type { Conditional, Preprocessor } from './state.js';

const OPENERS = ['if', 'ifdef', 'ifndef'];
const CONTINUATIONS = ['endif', 'else', 'elif', 'elifdef', 'elifndef'];

export function openConditional(state: Preprocessor, directive: Lexeme): void {
  const { conditionals, count } = state.reading;
  checkDepth(conditionals.length, directive);
  const tokens = conditionLine(state);
  const taken = holds(state, directive, tokens);
  const guard = count === 1 ? guardOf(directive, tokens) : undefined;
  conditionals.push({ directive, taken, hasElse: false, guard });
  if (!taken) skipGroups(state);
}

/** For `#elif`, `#else` or `#endif` at the end of a group that was read. */
export function continueConditional(state: Preprocessor, directive: Lexeme): void {
  if (!resumesAt(state, directive)) skipGroups(state);
}

function checkDepth(depth: number, directive: Lexeme): void {
  if (depth < MAX_CONDITIONAL_DEPTH) return;
  throw errorAt(directive, `#if is nested past the limit of ${MAX_CONDITIONAL_DEPTH}`, 'LIMIT');
}

/** Whether what follows one of the CONTINUATIONS is read. */
function resumesAt(state: Preprocessor, directive: Lexeme): boolean {
  const { conditionals } = state.reading;
  const conditional = conditionals[conditionals.length - 1];
  if (!conditional) throw errorAt(directive, `this #${directive.text} has no #if`);
  const tokens = conditionLine(state);
  if (directive.text === 'endif') {
    close(state, conditional);
    return true;
  }
  if (conditional.hasElse) throw errorAt(directive, `#${directive.text} cannot follow #else`);
  conditional.guard = undefined;
  conditional.hasElse = directive.text === 'else';
  if (conditional.taken) return false;
  conditional.taken = conditional.hasElse || holds(state, directive, tokens);
  return conditional.taken;
}

function close(state: Preprocessor, { guard }: Conditional): void {
  const { conditionals, lexer, found } = state.reading;
  conditionals.pop();
  lexer.inDirective = false;
  if (guard !== undefined && state.peek().kind === 'end') found.file.guard = guard;
}

/** Up to the next group that is read, or the end of the file. */
function skipGroups(state: Preprocessor): void {
  const { lexer, conditionals } = state.reading;
  for (let depth = 0; ; ) {
    lexer.skipToDirective();
    if (lexer.next().kind === 'end') return;
    lexer.inDirective = true;
    const directive = lexer.next();
    if (OPENERS.includes(directive.text)) checkDepth(conditionals.length + depth++, directive);
    else if (depth > 0) depth -= directive.text === 'endif' ? 1 : 0;
    else if (CONTINUATIONS.includes(directive.text) && resumesAt(state, directive)) return;
  }
}

/** The operand of `__has_include` is a header's name, in which `//` begins no comment. */
function conditionLine(state: Preprocessor): Lexeme[] {
  const { lexer } = state.reading;
  const tokens: Lexeme[] = [];
  let previous = '';
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) {
    tokens.push(token);
    const name = token.text === '(' && /^__has_(?:include|embed)/.test(previous) && lexer.headerName();
    if (name) tokens.push(name);
    previous = token.text;
  }
  state.earn(tokens.length);
  return tokens;
}

function holds(state: Preprocessor, directive: Lexeme, tokens: Lexeme[]): boolean {
  if (!directive.text.endsWith('def')) return evaluateCondition(state, directive, tokens) !== 0n;
  const name = tokens[0];
  if (name?.kind !== 'identifier') throw errorAt(name ?? directive, `expected a macro's name after #${directive.text}`);
  state.consulted.add(name.text);
  return state.macros.has(name.text) !== directive.text.endsWith('ndef');
}

function guardOf(directive: Lexeme, tokens: Lexeme[]): string | undefined {
  if (directive.text === 'ifndef') return tokens[0]?.text;
  if (tokens[0]?.text !== '!' || tokens[1]?.text !== 'defined') return undefined;
  if (tokens.length === 3) return tokens[2]?.text;
  return tokens.length === 5 && tokens[2]?.text === '(' ? tokens[3]?.text : undefined;
}
