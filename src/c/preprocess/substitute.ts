/** A macro's body with its arguments put in, and `#`, `##` and `__VA_OPT__` carried out (C23 6.10.5.1 to 3). */
import type { FerruleError } from '../../support/errors.js';
import { type Lexeme, lexeme, spellingOf } from '../lexeme.js';
import { tokensOf } from '../lexer.js';
import { CHARACTERS_PER_TOKEN } from '../limits.js';
import { SourceFile } from '../source.js';
import { type Definition, OPTION, OPTION_END, PASTE, PLAIN, STRINGIFY, withSpace } from './macro.js';

/** What a substitution needs of the expander. */
interface Host {
  expandAll(tokens: readonly Lexeme[]): readonly Lexeme[];
  spend(tokens: number): void;
  errorAt(token: Lexeme, message: string): FerruleError;
}

const NOTHING: readonly Lexeme[] = [];

export class Substitution {
  /** Whether white space follows the last token, as when an empty argument comes after it. */
  space = false;
  private readonly host: Host;
  private readonly macro: Definition;
  /** One is missing if the variadic arguments were left out altogether. */
  private readonly written: readonly (readonly Lexeme[])[];
  private readonly expanded: (readonly Lexeme[] | undefined)[];
  private readonly result: Lexeme[] = [];
  private pasting = false;
  /** Whether the last operand had no tokens: the standard's placemarker. */
  private empty = true;

  constructor(
    host: Host,
    macro: Definition,
    written: readonly (readonly Lexeme[])[],
    expanded: Substitution['expanded'],
  ) {
    this.host = host;
    this.macro = macro;
    this.written = written;
    this.expanded = expanded;
  }

  /** Of the part of the body from `start` up to `end`. */
  run(start: number, end: number): Lexeme[] {
    const { body } = this.macro;
    const roles = this.macro.roles as readonly number[];
    for (let index = start; index < end; index++) {
      const token = body[index] as Lexeme;
      const role = roles[index] as number;
      if (role === PLAIN && !this.pasting) {
        this.result.push(this.space && !token.spaceBefore ? withSpace(token, true) : token);
        this.space = this.empty = false;
      } else if (role === PLAIN) this.append([token], token);
      else if (role === PASTE) this.pasting = true;
      else if (role === STRINGIFY) index = this.stringify(index);
      else if (role === OPTION) index = this.enterOption(index);
      else if (role !== OPTION_END) this.parameter(index, role);
    }
    return this.result;
  }

  private parameter(index: number, role: number): void {
    const { body, roles, variadic, parameters } = this.macro;
    const written = this.written[role];
    const pastedAfter = roles?.[index + 1] === PASTE;
    const pastedBefore = roles?.[index - 1] === PASTE;
    if (pastedBefore && variadic && role + 1 === parameters?.length && body[index - 2]?.text === ',') {
      // GNU's `, ## __VA_ARGS__` pastes nothing, and drops the comma if the arguments were left out.
      this.pasting = false;
      if (!written) this.result.pop();
      else if (written[0]) this.append(written, written[0]);
    } else {
      this.append(
        pastedBefore || pastedAfter ? (written ?? NOTHING) : this.expandedArgument(role),
        body[index] as Lexeme,
      );
    }
  }

  private expandedArgument(role: number): readonly Lexeme[] {
    this.expanded[role] ??= this.host.expandAll(this.written[role] ?? NOTHING);
    return this.expanded[role];
  }

  /** `tokens` stand for `place`, and take its spacing. */
  private append(tokens: readonly Lexeme[], place: Lexeme): void {
    const { result, pasting } = this;
    const first = tokens[0];
    this.pasting = false;
    if (!pasting && place.spaceBefore) this.space = true;
    if (!first) {
      if (!pasting) this.empty = true;
      return;
    }
    this.host.spend(tokens.length);
    const left = pasting && !this.empty ? result.pop() : undefined;
    if (left) result.push(this.paste(left, first));
    else result.push(first.spaceBefore === this.space ? first : withSpace(first, this.space));
    for (let index = 1; index < tokens.length; index++) result.push(tokens[index] as Lexeme);
    this.space = this.empty = false;
  }

  /** This and `stringify` give the index of the last token that they have dealt with. */
  private enterOption(index: number): number {
    const end = this.macro.roles?.indexOf(OPTION_END, index) as number;
    const token = this.macro.body[index] as Lexeme;
    if (end === index + 2 || !this.hasVariadicTokens()) {
      this.append(NOTHING, token);
      return end;
    }
    if (!this.pasting && token.spaceBefore) this.space = true;
    return index + 1;
  }

  private hasVariadicTokens(): boolean {
    return this.expandedArgument((this.macro.parameters?.length ?? 0) - 1).length > 0;
  }

  private stringify(index: number): number {
    const { host, macro } = this;
    const role = macro.roles?.[index + 1] as number;
    const end = role === OPTION ? (macro.roles?.indexOf(OPTION_END, index) as number) : index + 1;
    const operand =
      role === OPTION
        ? new Substitution(host, macro, this.written, this.expanded).run(index + 1, end)
        : (this.written[role] ?? NOTHING);
    let text = '';
    for (const token of operand) {
      host.spend(1 + token.text.length);
      if (token.spaceBefore && text !== '') text += ' ';
      text += token.kind === 'string' || token.kind === 'character' ? escaped(token.text) : spellingOf(token);
    }
    const hash = macro.body[index] as Lexeme;
    this.append([lexeme('string', `"${text}"`, hash.source, hash.offset, false, undefined, 0)], hash);
    return end;
  }

  private paste(left: Lexeme, right: Lexeme): Lexeme {
    const text = spellingOf(left) + spellingOf(right);
    this.host.spend(text.length / CHARACTERS_PER_TOKEN);
    const { source, offset, spaceBefore } = left;
    if (left.kind === 'identifier' && right.kind === 'identifier') {
      return lexeme('identifier', text, source, offset, spaceBefore, undefined, 0);
    }
    this.host.spend(4);
    const tokens = text.startsWith('/*') ? [] : tokensOf(new SourceFile('', text, 'builtin'));
    const token = tokens[0];
    if (!token || spellingOf(token) !== text) {
      throw this.host.errorAt(left, `pasting '${shortened(left)}' and '${shortened(right)}' does not give a token`);
    }
    return lexeme(token.kind, token.text, source, offset, spaceBefore, undefined, token.flags);
  }
}

/** For the inside of a string literal. */
export function escaped(text: string): string {
  return text.replace(/["\\]/g, '\\$&');
}

export function shortened({ text }: Lexeme): string {
  return text.length > 60 ? `${text.slice(0, 60)}...` : text;
}
