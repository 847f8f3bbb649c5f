/**
 * The pragmas that change what declarations mean: `pack`, `weak` and `redefine_extname`. A pragma can stand between any two
 * tokens, so all are taken out before parsing, and take effect once the parser has passed their place.
 */
import type { Token } from '../token.js';

interface Listener {
  readonly position: number;
  warn(at: Token, message: string): void;
}

const PACK = /^\s*pack\s*\(([^)]*)\)/;
const WEAK = /^\s*weak\s+([\w$]+)(?:\s*=\s*([\w$]+))?/;
const RENAME = /^\s*redefine_extname\s+([\w$]+)\s+([\w$]+)/;

export class Pragmas {
  /** The greatest alignment of a member. */
  pack: number | undefined = undefined;
  /** Names to the linker, by name in C. */
  readonly renamed = new Map<string, string>();
  /** The names that are weak, each with what it is an alias of, if anything. */
  readonly weak = new Map<string, string | undefined>();
  private readonly saved: { readonly name: string | undefined; readonly pack: number | undefined }[] = [];
  /** The last is the next to take effect. */
  private waiting: { readonly token: Token; readonly position: number }[] = [];

  /** The tokens that are not pragmas. */
  extract(tokens: readonly Token[]): readonly Token[] {
    this.waiting = [];
    if (!tokens.some((token) => token.kind === 'pragma')) return tokens;
    const kept: Token[] = [];
    for (const token of tokens) {
      if (token.kind === 'pragma') this.waiting.push({ token, position: kept.length });
      else kept.push(token);
    }
    this.waiting.reverse();
    return kept;
  }

  /** Holds back those that are still to come, until the result is called. */
  suspend(parser: Listener): () => void {
    this.catchUp(parser);
    const { waiting } = this;
    this.waiting = [];
    return () => {
      this.waiting = waiting;
    };
  }

  /** Obeys those that stand before the current token. */
  catchUp(parser: Listener): void {
    for (let next = this.waiting.at(-1); next !== undefined; next = this.waiting.at(-1)) {
      if (next.position > parser.position) return;
      this.waiting.pop();
      const { text } = next.token;
      const [, name, label] = RENAME.exec(text) ?? [];
      if (name !== undefined && label !== undefined) this.renamed.set(name, label);
      const [, weak, alias] = WEAK.exec(text) ?? [];
      if (weak !== undefined) this.weak.set(weak, alias);
      const list = PACK.exec(text)?.[1];
      const fault = list === undefined ? undefined : this.repack(list.split(',').map((word) => word.trim()));
      if (fault !== undefined) parser.warn(next.token, `This '#pragma pack' is ignored: ${fault}`);
    }
  }

  /** pack = "(" number? ")" | "(" ("push" | "pop") ("," name)? ("," number)? ")". Returns what is wrong, if anything. */
  private repack(words: string[]): string | undefined {
    const action = words[0] === 'push' || words[0] === 'pop' ? words.shift() : undefined;
    const digits = words.find((word) => /^\d/.test(word));
    const name = words.find((word) => word !== digits);
    const size = digits === undefined ? undefined : Number(digits.replace(/[ul]+$/i, ''));
    if (size !== undefined && ![0, 1, 2, 4, 8, 16].includes(size)) return 'the alignment must be 1, 2, 4, 8 or 16';
    if (action === undefined && name) return `'${name}' is not push, pop or a number`;
    if (action === 'push') this.saved.push({ name, pack: this.pack });
    if (action === 'pop') {
      if (this.saved.length === 0) return 'nothing has been pushed';
      const named = name === undefined ? -1 : this.saved.findLastIndex((entry) => entry.name === name);
      this.pack = this.saved.splice(named)[0]?.pack;
    }
    if (size !== undefined || action === undefined) this.pack = size || undefined;
    return undefined;
  }
}
