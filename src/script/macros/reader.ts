/** Between the parser and nodes: it reads a call's arguments, and has the parser read what a macro has built. */
import { errorAt } from '../../c/diagnostics.js';
import { MAX_EXPANDED_TOKENS } from '../../c/limits.js';
import { Body } from '../../c/parse/body.js';
import type { Parser } from '../../c/parse/state.js';
import { isVariablyModified } from '../../c/relations.js';
import type { Token } from '../../c/token.js';
import type { Expression } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import { flatten, type Node, nodeOf, type StandIn, tokenAt } from './nodes.js';

export class Reader {
  readonly parser: Parser;
  /** Running counts, of the tokens and of the braces that macros have given. */
  #tokens = 0;
  #braces = 0;
  /** The tokens that have gone into the tree, with an argument's counted at each use. */
  #weight = 0;
  #isTrying = false;
  /** Whether what is being read comes from a call in a scope that has ended. */
  #isDisplaced = false;

  constructor(parser: Parser) {
    this.parser = parser;
  }

  /** arguments = "(" (argument ("," argument)*)? ")" */
  arguments(): Node[] {
    const { parser } = this;
    const nodes: Node[] = [];
    parser.expect('(');
    if (parser.accept(')')) return nodes;
    do nodes.push(this.#argument());
    while (parser.accept(','));
    parser.expect(')');
    return nodes;
  }

  /** argument = bare-name | type-name | assignment */
  #argument(): Node {
    const { parser } = this;
    const { token: at, position } = parser;
    const isAlone = parser.peek().text === ',' || parser.peek().text === ')';
    if (isAlone && 'node' in at) {
      const { node } = parser.next() as StandIn;
      if (!this.#isDisplaced) return node;
      parser.seek(position);
    } else if (isAlone && atBareName(parser)) return { ...nodeOf('name', [parser.next()]), at };
    const written = () => {
      const count = parser.position - position;
      return Array.from({ length: count }, (_, index) => parser.peek(index - count));
    };
    if (parser.grammar.atTypeName()) {
      const type = parser.grammar.typeName();
      return { ...nodeOf('type', written()), type, at };
    }
    const [weight, braces] = [this.#weight, this.#braces];
    const [tree, height] = parser.measure(() => parser.grammar.assignment());
    const parts = written();
    const isShareable = braces === this.#braces && !parts.some(({ text }) => text === '{');
    const argument = { tree, height, isShareable, isTaken: false };
    const inner = this.#weight - weight;
    this.#weight = weight;
    return { form: 'argument', parts, weight: parts.length + inner, at, argument };
  }

  /** Runs a rule, which must read the whole of the node. `call` is the name in the macro's call. */
  read<T>(node: Node, call: Token, rule: () => T): T {
    this.spend(node, call);
    const tokens = flatten(node, (part) => standInFor(part, call));
    this.#weight += node.weight;
    if (tokens.some(({ text }) => text === '{')) this.#braces++;
    return this.parser.insert(tokens, tokenAt(tokens.at(-1) ?? call, '', 'end'), rule);
  }

  spend({ weight }: Node, call: Token): void {
    this.#tokens += weight + 1;
    if (this.#tokens <= MAX_EXPANDED_TOKENS) return;
    throw errorAt(call, `The macros of this file make more than the limit of ${MAX_EXPANDED_TOKENS} tokens`, 'LIMIT');
  }

  /** Reads it only to learn something, and leaves no trace. */
  try<T>(node: Node, call: Token, rule: () => T): T {
    const { parser } = this;
    const { body, reviewer } = parser;
    const checkpoint = parser.checkpoint();
    const [warnings, wasTrying, weight] = [parser.warnings.length, this.#isTrying, this.#weight];
    parser.openScope();
    parser.body = body && Object.assign(new Body(body.routine), { breakable: body.breakable, loop: body.loop });
    parser.reviewer = undefined;
    this.#isTrying = true;
    try {
      return this.read(node, call, rule);
    } finally {
      parser.unwind(checkpoint);
      parser.reviewer = reviewer;
      parser.warnings.length = warnings;
      this.#isTrying = wasTrying;
      this.#weight = weight;
    }
  }

  get isTrying(): boolean {
    return this.#isTrying;
  }

  /** Runs a job that reads nodes away from their call, where an argument's variables may be gone. */
  displaced(job: () => void): void {
    this.#isDisplaced = true;
    try {
      job();
    } finally {
      this.#isDisplaced = false;
    }
  }

  /** The expression for a stand-in, which has been consumed. */
  resolve(token: StandIn): Expression {
    const { parser } = this;
    const { argument, type, parts } = token.node;
    if (argument === undefined) return this.#valueOf(type as Type, token);
    if (this.#isDisplaced || (argument.isTaken && !argument.isShareable && !this.#isTrying)) {
      return this.read(nodeOf('expression', parts), token, () => parser.grammar.assignment());
    }
    argument.isTaken ||= !this.#isTrying;
    if (!argument.isShareable) this.#braces++;
    parser.reach(argument.height, token);
    return { ...argument.tree };
  }

  /** Only `typeof` sees it. */
  #valueOf(type: Type, token: Token): Expression {
    if (this.#isDisplaced && isVariablyModified(type)) {
      throw errorAt(token, 'The type of a variable-length array cannot be used outside its function', 'INVALID_TYPE');
    }
    return { kind: 'integer', type, token, value: 0n, enumerator: undefined };
  }
}

/** A name that has no value: one that is not declared, or a macro's. */
function atBareName(parser: Parser): boolean {
  const { kind, text } = parser.token;
  if (kind !== 'identifier' || parser.keyword() || /^__(?:func|FUNCTION|PRETTY_FUNCTION)__$/.test(text)) return false;
  const meaning = parser.lookup(text);
  return meaning === undefined || (meaning.kind === 'function' && meaning.isCompileTime === true);
}

function standInFor(node: Node, call: Token): Token[] | undefined {
  if (node.form !== 'argument' && node.form !== 'type') return undefined;
  // A function's name stays a name, so that a macro can define the function.
  if (node.argument?.tree.kind === 'function' && node.parts.length === 1) return undefined;
  const at = node.at ?? call;
  const standIn: StandIn = { ...tokenAt(at, `<${node.form}>`), node };
  if (node.form === 'argument') return [standIn];
  return [tokenAt(at, '__typeof__', 'identifier'), tokenAt(at, '('), standIn, tokenAt(at, ')')];
}
