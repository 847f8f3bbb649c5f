/** Compile-time macros: functions that run in a sandbox while their file is parsed, and give the code for their calls. */
import { errorAt, noteOf, placeOf, withNote } from '../../c/diagnostics.js';
import { externalDeclaration } from '../../c/parse/declarations.js';
import type { Extension } from '../../c/parse/extension.js';
import type { Parser } from '../../c/parse/state.js';
import type { Preprocessed } from '../../c/preprocess/index.js';
import type { Routine } from '../../c/symbols.js';
import type { Token } from '../../c/token.js';
import type { Expression } from '../../c/tree.js';
import type { FerruleError } from '../../support/errors.js';
import { type Limits, limitsFrom } from '../instance/limits.js';
import type { ScriptLimits } from '../types.js';
import type { Context } from './call.js';
import { checkMacro, isHeader, usesHandles } from './declarations.js';
import { type Node, nodeOf, type StandIn, tokenAt } from './nodes.js';
import { Reader } from './reader.js';
import { Runner } from './runner.js';

const MEMORY = 64 << 20;
const TIME = 5000;

const isMark = ({ kind, text }: Token) => kind === 'pragma' && text === 'macro';

/** A file that has no use for macros gets no extension. */
export function macrosFor(parser: Parser, { tokens, sources }: Preprocessed, limits?: ScriptLimits) {
  if (!sources.some(isHeader) && !tokens.some(isMark)) return undefined;
  const { memory = MEMORY, time = TIME, stack } = limits ?? {};
  return new Macros(parser, tokens, limitsFrom({ memory, time, ...(stack !== undefined && { stack }) }));
}

class Macros implements Extension, Context {
  readonly reader: Reader;
  readonly damaged = new Set<string>();
  handles = 0;
  names = 0;
  readonly #parser: Parser;
  readonly #runner: Runner;
  /** Each `#pragma macro` that has not been reached, by the token after it. */
  readonly #marks = new Map<Token, Token>();
  readonly #macros = new Set<Routine>();
  readonly #deferred: [Node, Token][] = [];
  /** The last function that the current declaration at file scope has declared. */
  #latest: Routine | undefined;

  constructor(parser: Parser, tokens: readonly Token[], limits: Limits) {
    this.#parser = parser;
    this.reader = new Reader(parser);
    this.#runner = new Runner(this, limits);
    let mark: Token | undefined;
    for (const token of tokens) {
      if (isMark(token)) mark = token;
      if (mark === undefined || token.kind === 'pragma') continue;
      this.#marks.set(token, mark);
      mark = undefined;
    }
  }

  declared(routine: Routine): void {
    const isProvided = isHeader(routine.name.source);
    if (isProvided) this.#runner.provided.add(routine.name.text);
    if (isProvided || usesHandles(routine)) routine.isCompileTime = true;
    if (this.#parser.scope === 0) this.#latest = routine;
  }

  defer(node: Node, call: Token): void {
    if (!this.reader.isTrying) this.#deferred.push([node, call]);
  }

  external(rule: () => void): void {
    const parser = this.#parser;
    const mark = this.#marks.get(parser.token);
    this.#marks.delete(parser.token);
    this.#latest = undefined;
    this.#declaration(rule);
    const routine = this.#latest as Routine | undefined;
    if (routine && parser.reviewer?.isDamaged) this.#discard(routine);
    if (mark !== undefined) {
      this.#reporting(() => {
        if (routine === undefined) throw misplaced(mark);
        checkMacro(routine);
        this.#macros.add(routine);
      });
    }
    this.#reporting(() => this.reader.displaced(() => this.#readDeferred()));
    if (parser.atEnd()) for (const left of this.#marks.values()) parser.reviewer?.report(misplaced(left));
  }

  /** What is read may define more, which counts as nested in it. */
  #readDeferred(): void {
    for (const [node, call] of this.#deferred.splice(0)) {
      this.#parser.enter();
      this.#declarations(node, call);
      this.#readDeferred();
      this.#parser.leave();
    }
  }

  /** A body with holes, where errors were skipped, cannot be lowered. */
  #discard(routine: Routine): void {
    const { definition, name } = routine;
    if (definition === undefined) return;
    routine.definition = { ...definition, body: { kind: 'block', token: definition.body.token, body: [] } };
    this.damaged.add(name.text);
  }

  /** For a job that comes after a whole declaration, so that an error leaves nothing to skip. */
  #reporting(job: () => void): void {
    const parser = this.#parser;
    const checkpoint = parser.checkpoint();
    try {
      job();
    } catch (error) {
      if (!(error instanceof Error && placeOf(error) && parser.reviewer)) throw error;
      parser.unwind(checkpoint);
      this.#deferred.length = 0;
      parser.reviewer.report(error as FerruleError);
    }
  }

  /** external-declaration = macro-name arguments ";" | ... */
  #declaration(rule: () => void): void {
    const parser = this.#parser;
    const macro = this.#macroHere();
    if (macro === undefined) {
      rule();
      return;
    }
    this.#expand(macro, (node, call) => {
      if (node.form !== 'statement') throw errorAt(call, 'Outside a function, this macro must give declarations');
      this.#declarations(node, call);
    });
    parser.expect(';');
  }

  #declarations(node: Node, call: Token): void {
    const parser = this.#parser;
    this.reader.read(node, call, () => {
      while (!parser.atEnd()) this.#declaration(() => externalDeclaration(parser));
    });
  }

  primary(): Expression | undefined {
    const parser = this.#parser;
    if ('node' in parser.token) return this.reader.resolve(parser.next() as StandIn);
    const { routine } = parser;
    const meaning = parser.lookup(parser.token.text);
    if (meaning?.kind !== 'function' || !meaning.isCompileTime) return undefined;
    // To a function that works on handles, a macro is a function like any other.
    const macro = routine && usesHandles(routine) ? undefined : this.#macroHere();
    if (macro === undefined) {
      if (routine?.linkage === 'internal') routine.isCompileTime = true;
      return undefined;
    }
    return this.#expand(macro, (node, call) => {
      if (node.form === 'type') throw errorAt(call, `The macro '${call.text}' gives a type, and a value is needed`);
      return this.reader.read(node.form === 'statement' ? enclosed(node, call) : node, call, parser.grammar.expression);
    });
  }

  #macroHere(): Routine | undefined {
    const parser = this.#parser;
    const meaning = parser.peek().text === '(' ? parser.lookup(parser.token.text) : undefined;
    return meaning?.kind === 'function' && this.#macros.has(meaning) ? meaning : undefined;
  }

  #expand<T>(macro: Routine, use: (node: Node, call: Token) => T): T {
    const call = this.#parser.next();
    const nodes = this.reader.arguments();
    try {
      return use(this.#runner.run(macro, call, nodes), call);
    } catch (error) {
      if (!(error instanceof Error) || !placeOf(error) || noteOf(error)) throw error;
      throw withNote(error as FerruleError, macro.name, `The macro '${call.text}' is here`);
    }
  }
}

function misplaced(mark: Token): FerruleError {
  return errorAt(mark, "'#pragma macro' must stand just before a function, outside any other");
}

/** `({ { statements } })`, which has no value. */
function enclosed(statements: Node, at: Token): Node {
  const tokens = (text: string) => [...text].map((character) => tokenAt(at, character));
  return nodeOf('expression', [...tokens('({{'), statements, ...tokens('}})')]);
}
