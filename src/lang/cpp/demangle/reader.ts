/** A place in a symbol, for the parsers of both schemes. */
import { Budget, refuse } from './limits.js';

export function isDigit(character: string): boolean {
  return character >= '0' && character <= '9';
}

export class Reader {
  protected readonly budget = new Budget();
  protected readonly symbol: string;
  protected position = 0;

  constructor(symbol: string) {
    this.symbol = symbol;
  }

  protected get done(): boolean {
    return this.position >= this.symbol.length;
  }

  /** Empty at the end. */
  protected peek(ahead = 0): string {
    return this.symbol.charAt(this.position + ahead);
  }

  protected sees(text: string): boolean {
    return this.symbol.startsWith(text, this.position);
  }

  protected accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.position += text.length;
    return true;
  }

  protected expect(text: string): void {
    if (!this.accept(text)) refuse();
  }

  protected take(length = 1): string {
    if (this.position + length > this.symbol.length) refuse();
    this.position += length;
    return this.symbol.slice(this.position - length, this.position);
  }

  /** Takes what a sticky pattern matches here. */
  protected match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.test(this.symbol) ? this.take(pattern.lastIndex - this.position) : undefined;
  }

  /** Takes a code of the table, whose codes have up to four characters, and gives its meaning. */
  protected lookUp<T>(table: ReadonlyMap<string, T>): T | undefined {
    for (let length = 1; length <= 4; length++) {
      const code = this.symbol.slice(this.position, this.position + length);
      if (table.has(code)) return table.get(this.take(length));
    }
    return undefined;
  }

  protected until<T>(end: string, read: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(end)) items.push(read());
    return items;
  }
}

export function codes<T>(meanings: Record<string, T>): ReadonlyMap<string, T> {
  return new Map(Object.entries(meanings));
}
