/** The expression of an `#if`, in the arithmetic of `intmax_t` and `uintmax_t` (C23 6.10.2). */
import type { Target } from '../../types/target.js';
import { errorAt } from '../diagnostics.js';
import type { Lexeme } from '../lexeme.js';
import { clangAnswer } from './features.js';
import type { Preprocessor } from './state.js';
import { shortened } from './substitute.js';

interface Value {
  readonly value: bigint;
  readonly unsigned: boolean;
}

const FALSE: Value = { value: 0n, unsigned: false };
const TRUE: Value = { value: 1n, unsigned: false };

/** From the loosest binding to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((text) => [text, index + 1])));

const INTEGER =
  /^(?:(0[xX][\da-fA-F]+|0[bB][01]+|[1-9]\d*)|(0[0-7]*))([uU]?)(?:ll|LL|[lL]|wb|WB|[iI](?:8|16|32|64))?([uU]?)$/;

export function evaluateCondition(state: Preprocessor, directive: Lexeme, tokens: readonly Lexeme[]): bigint {
  if (tokens.length === 0) throw errorAt(directive, `#${directive.text} needs an expression`);
  return state.expander.isolated(tokens, tokens[tokens.length - 1] as Lexeme, () => new Condition(state).whole());
}

/** In each rule, `live` is false in an operand that is not evaluated, where dividing by zero is no fault. */
class Condition {
  private readonly state: Preprocessor;
  private token: Lexeme;

  constructor(state: Preprocessor) {
    this.state = state;
    this.token = state.expander.next();
  }

  whole(): bigint {
    const { value } = this.expression(true);
    if (this.token.kind !== 'end') throw this.expected('an operator');
    return value;
  }

  private advance(): Lexeme {
    const { token } = this;
    this.token = this.state.expander.next();
    return token;
  }

  private expect(text: string): void {
    if (this.token.text !== text) throw this.expected(`'${text}'`);
    this.advance();
  }

  private expected(what: string): Error {
    const found = this.token.kind === 'end' ? 'the line ends' : `found '${shortened(this.token)}'`;
    return errorAt(this.token, `expected ${what} in this condition, but ${found}`);
  }

  private nested(read: () => Value): Value {
    return this.state.expander.nested(this.token, read);
  }

  /** expression: conditional (',' conditional)* */
  private expression(live: boolean): Value {
    let result = this.conditional(live);
    while (this.token.text === ',') {
      this.advance();
      result = this.conditional(live);
    }
    return result;
  }

  /** conditional: binary ('?' expression ':' conditional)? */
  private conditional(live: boolean): Value {
    const test = this.binary(1, live);
    if (this.token.text !== '?') return test;
    this.advance();
    const holds = test.value !== 0n;
    const first = this.nested(() => this.expression(live && holds));
    this.expect(':');
    const second = this.nested(() => this.conditional(live && !holds));
    return wrapped((holds ? first : second).value, first.unsigned || second.unsigned);
  }

  /** binary: unary (operator unary)*, of the operators that bind at least as tightly as `lowest` */
  private binary(lowest: number, live: boolean): Value {
    let left = this.unary(live);
    for (;;) {
      const precedence = PRECEDENCE.get(this.token.text) ?? 0;
      if (precedence < lowest) return left;
      const operator = this.advance();
      const decided = operator.text === (left.value === 0n ? '&&' : '||');
      const right = this.binary(precedence + 1, live && !decided);
      if (precedence <= 2) left = truth((decided ? left : right).value !== 0n);
      else left = operate(operator, left, right, live);
    }
  }

  /** unary: ('+' | '-' | '~' | '!') unary | '(' expression ')' | number | character | identifier */
  private unary(live: boolean): Value {
    const { kind, text } = this.token;
    if (kind === 'identifier') return this.identifier();
    if (kind === 'number') return integerOf(this.advance());
    if (kind === 'character') return characterOf(this.advance(), this.state.target);
    if (text.length !== 1 || !'(+-~!'.includes(text)) throw this.expected('a value');
    this.advance();
    const operand = this.nested(() => (text === '(' ? this.expression(live) : this.unary(live)));
    if (text === '(') this.expect(')');
    if (text === '!') return truth(operand.value === 0n);
    if (text === '-' || text === '~') return wrapped(text === '-' ? -operand.value : ~operand.value, operand.unsigned);
    return operand;
  }

  private identifier(): Value {
    const name = this.token;
    if (name.text === 'defined') return this.defined();
    this.state.consulted.add(name.text);
    this.advance();
    if (this.token.text !== '(') return FALSE;
    // Headers that know only clang ask its questions without testing that they may.
    const answer = clangAnswer(name.text, this.state.expander.unexpanded().text, this.state.target);
    if (answer === undefined) throw errorAt(name, `${name.text} is used as a macro with arguments, but is not defined`);
    this.advance();
    this.expect(')');
    return truth(answer);
  }

  /** 'defined' (identifier | '(' identifier ')') */
  private defined(): Value {
    const { expander, macros, consulted } = this.state;
    this.token = expander.unexpanded();
    const parenthesised = this.token.text === '(';
    if (parenthesised) this.token = expander.unexpanded();
    if (this.token.kind !== 'identifier') throw this.expected("a macro's name");
    const { text } = this.advance();
    if (parenthesised) this.expect(')');
    consulted.add(text);
    return truth(macros.has(text));
  }
}

function truth(holds: boolean): Value {
  return holds ? TRUE : FALSE;
}

function wrapped(value: bigint, unsigned: boolean): Value {
  return { value: unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), unsigned };
}

function operate(operator: Lexeme, first: Value, second: Value, live: boolean): Value {
  const { text } = operator;
  if (text === '<<' || text === '>>') {
    const count = text === '<<' ? second.value : -second.value;
    return wrapped(first.value << (count > 64n ? 64n : count < -64n ? -64n : count), first.unsigned);
  }
  const unsigned = first.unsigned || second.unsigned;
  const left = unsigned ? BigInt.asUintN(64, first.value) : first.value;
  const right = unsigned ? BigInt.asUintN(64, second.value) : second.value;
  switch (text) {
    case '==':
      return truth(left === right);
    case '!=':
      return truth(left !== right);
    case '<':
      return truth(left < right);
    case '>':
      return truth(left > right);
    case '<=':
      return truth(left <= right);
    case '>=':
      return truth(left >= right);
    case '|':
      return wrapped(left | right, unsigned);
    case '^':
      return wrapped(left ^ right, unsigned);
    case '&':
      return wrapped(left & right, unsigned);
    case '+':
      return wrapped(left + right, unsigned);
    case '-':
      return wrapped(left - right, unsigned);
    case '*':
      return wrapped(left * right, unsigned);
    default:
      if (right === 0n && live) throw errorAt(operator, 'this condition divides by zero');
      return wrapped(right === 0n ? 0n : text === '/' ? left / right : left % right, unsigned);
  }
}

function integerOf(token: Lexeme): Value {
  if (token.text.length === 1) return { value: BigInt(token.text), unsigned: false };
  const match = token.text.length < 200 && INTEGER.exec(token.text.replaceAll("'", ''));
  if (!match || (match[3] && match[4])) throw errorAt(token, `${shortened(token)} is not an integer`);
  const value = BigInt.asUintN(64, BigInt(match[1] ?? `0o${match[2]}`));
  return { value, unsigned: Boolean(match[3] || match[4]) || value >> 63n > 0n };
}

const ESCAPES: Record<string, number> = { a: 7, b: 8, e: 27, E: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };

/** As in gcc, several plain characters make one `int`, and of several wide ones the last counts. */
function characterOf(token: Lexeme, target: Target): Value {
  const quote = token.text.indexOf("'");
  const prefix = token.text.slice(0, quote);
  const bits = prefix === 'L' ? target.wcharSize * 8 : prefix === 'U' ? 32 : prefix === 'u' ? 16 : 8;
  const pieces = token.text
    .slice(quote + 1, -1)
    .match(/\\(?:[0-7]{1,3}|x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)|./gsu);
  if (!pieces) throw errorAt(token, 'this character constant is empty');
  const units = pieces.slice(-4).flatMap((piece) => unitsOf(piece, bits === 8));
  if (prefix === '' && units.length > 1) {
    return wrapped(BigInt(units.reduce((sum, unit) => (sum << 8) | (unit & 255), 0)), false);
  }
  const signed = prefix === '' ? target.charSigned : prefix === 'L' && target.wcharSigned;
  const last = BigInt(units[units.length - 1] as number);
  return { value: signed ? BigInt.asIntN(bits, last) : BigInt.asUintN(bits, last), unsigned: !signed };
}

function unitsOf(piece: string, narrow: boolean): number[] {
  let code = piece.codePointAt(0) as number;
  if (piece[0] === '\\') {
    const letter = piece.charAt(1);
    if (letter >= '0' && letter <= '7') return [Number.parseInt(piece.slice(1), 8)];
    if (!'xuU'.includes(letter) || piece.length === 2) return [ESCAPES[letter] ?? letter.charCodeAt(0)];
    code = Number.parseInt(piece.slice(2).slice(-8), 16);
    if (letter === 'x' || code > 0x10ffff) return [code];
  }
  return narrow ? [...Buffer.from(String.fromCodePoint(code))] : [code];
}
