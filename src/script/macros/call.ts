/** One call of a macro: its handles, and what it asks of the parser. */
import { errorAt, messageOf } from '../../c/diagnostics.js';
import { spellingOf } from '../../c/lexeme.js';
import { tokenize } from '../../c/lexer.js';
import { MAX_EXPANDED_TOKENS } from '../../c/limits.js';
import { spell } from '../../c/print.js';
import { siteOf, type Token } from '../../c/token.js';
import type { Expression } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import { isCodedError } from '../../support/errors.js';
import { flatten, Misuse, type Node, nodeOf, type StandIn, tokenAt } from './nodes.js';
import type { Reader } from './reader.js';

/** Past the end of any memory, so that to follow a handle traps. */
const FIRST_HANDLE = 0xa000_0000;
const HANDLE_RANGE = 0x4000_0000;
/** Of handles, tokens and the like. They are in the host's memory, which the sandbox's limit does not cover. */
const MOST_HELD = MAX_EXPANDED_TOKENS;
const HANDLE_COST = 2;
const CHARACTERS_PER_UNIT = 16;

/** What the calls in one file share. */
export interface Context {
  readonly reader: Reader;
  /** How many handles there have been. None is given twice, so a stale one is known. */
  handles: number;
  /** The names of the functions in which an error was skipped. */
  readonly damaged: Set<string>;
  /** Counts up for fresh names. */
  names: number;
  /** Has declarations read at file scope, after the one that holds the call. */
  defer(node: Node, call: Token): void;
}

export class Call {
  readonly context: Context;
  /** The macro's name, where it is called. */
  readonly at: Token;
  readonly #values = new Map<number, Node | Type>();
  readonly #trees = new Map<Node, Expression>();
  readonly #texts = new Map<string, readonly Token[]>();
  #held = 0;

  constructor(context: Context, at: Token) {
    this.context = context;
    this.at = at;
  }

  hold(count: number): void {
    this.#held += count;
    if (this.#held <= MOST_HELD) return;
    throw errorAt(this.at, `The macro '${this.at.text}' builds more than the limit of ${MOST_HELD} tokens`, 'LIMIT');
  }

  holdText({ length }: string): void {
    this.hold(length / CHARACTERS_PER_UNIT);
  }

  handle(value: Node | Type | undefined): bigint {
    if (value === undefined) return 0n;
    this.hold(HANDLE_COST);
    const handle = FIRST_HANDLE + (this.context.handles++ % HANDLE_RANGE);
    this.#values.set(handle, value);
    return BigInt(handle);
  }

  #value(handle: bigint, wanted: string): Node | Type {
    const number = Number(BigInt.asUintN(64, handle));
    const value = this.#values.get(number);
    if (value !== undefined) return value;
    const isStale = number >= FIRST_HANDLE && number < FIRST_HANDLE + this.context.handles;
    const other = isStale ? 'a handle from another call' : `0x${number.toString(16)}, which is no handle`;
    throw new Misuse(`expected ${wanted}, got ${number === 0 ? 'NULL' : other}`);
  }

  node(handle: bigint): Node {
    const value = this.#value(handle, 'a node');
    if ('form' in value) return value;
    throw new Misuse('expected a node, got a type');
  }

  type(handle: bigint): Type {
    const value = this.#value(handle, 'a type');
    if ('form' in value) throw new Misuse('expected a type, got a node');
    return value;
  }

  /** A node, or a type as one. */
  part(handle: bigint): Node {
    const value = this.#value(handle, 'a node or a type');
    return 'form' in value ? value : { form: 'type', parts: [], weight: 1, type: value };
  }

  /** A message shows them in their text, and then the call. */
  tokens(text: string): readonly Token[] {
    let tokens = this.#texts.get(text);
    if (tokens !== undefined) return tokens;
    if (text.length > MOST_HELD) throw new Misuse(`the text is longer than the limit of ${MOST_HELD} characters`);
    this.holdText(text);
    const expandedAt = siteOf(this.at);
    try {
      tokens = tokenize(text, `<${this.at.text}>`).map((token) => ({ ...token, expandedAt }));
    } catch (error) {
      throw isCodedError(error) ? new Misuse(messageOf(error)) : error;
    }
    tokens = tokens.slice(0, -1);
    this.hold(tokens.length);
    this.#texts.set(text, tokens);
    return tokens;
  }

  treeOf(node: Node): Expression {
    if (node.form === 'statement' || node.form === 'list' || node.form === 'type') {
      throw new Misuse(`expected an expression, got a ${node.form}`);
    }
    const { reader } = this.context;
    const tree =
      node.argument?.tree ?? this.#trees.get(node) ?? reader.try(node, this.at, reader.parser.grammar.expression);
    this.#trees.set(node, tree);
    return tree;
  }

  typeOf(node: Node): Type {
    return node.type ?? this.treeOf(node).type;
  }

  /** As `#` would give it. */
  spelling(root: Node): string {
    this.context.reader.spend(root, this.at);
    const word = (text: string) => [{ ...tokenAt(this.at, text, 'identifier'), spaceBefore: true }];
    const tokens = flatten(root, (node) => {
      if (node.type !== undefined && node.at === undefined) return word(spell(node.type));
      if (node === root || node.form !== 'argument' || node.parts.length === 1) return undefined;
      return word(`(${this.spelling(nodeOf('expression', node.parts))})`);
    });
    let text = '';
    let last = '';
    for (const token of tokens) {
      const own = 'node' in token ? this.spelling(nodeOf('expression', [(token as StandIn).node])) : spellingOf(token);
      const wouldJoin = /[\w$]/.test(last) && /^[\w$]/.test(own);
      text += text !== '' && (wouldJoin || (token.spaceBefore && last !== '(')) ? ` ${own}` : own;
      last = own.slice(-1);
      this.holdText(own);
    }
    return text;
  }
}
