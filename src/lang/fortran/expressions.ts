/** The integer expressions in kinds, lengths and bounds. */
import { abridge } from '../../support/describe.js';
import { HOST } from '../../types/target.js';
import { type Expression, Refusal } from './model.js';

export type Constants = (name: string) => number | undefined;

const MOST_TOKENS = 256;
const TOKEN = /(\d+\.\d*|\.\d+|\d+)([edq][-+]?\d+)?(_\w+)?|[a-z][\w$%]*=?|\*\*|'[^']*'|"[^"]*"|\.[a-z]+\.|./gs;
const UNKNOWN: Expression = { apply: 'unknown', to: [] };

/** Kind, decimal precision and decimal range. */
const REALS = [[4, 6, 37], [8, 15, 307], ...(HOST.longDouble === 'x87' ? [[10, 18, 4931]] : []), [16, 33, 4931]] as [
  number,
  number,
  number,
][];

export const OPERATIONS: ReadonlyMap<string, (...operands: number[]) => number> = new Map(
  Object.entries({
    '+': (a: number, b: number) => a + b,
    '-': (a: number, b: number) => a - b,
    '*': (a: number, b: number) => a * b,
    '/': (a: number, b: number) => Math.trunc(a / b),
    '**': (a: number, b: number) => Math.trunc(a ** b),
    mod: (a: number, b: number) => a % b,
    int: (a: number) => a,
    abs: Math.abs,
    iabs: Math.abs,
    max: Math.max,
    max0: Math.max,
    min: Math.min,
    min0: Math.min,
    selected_int_kind: (range: number) => 2 ** [2, 4, 9, 18, 38, Infinity].findIndex((most) => range <= most),
    selected_real_kind: (precision = 0, range = 0) => REALS.find(([, p, r]) => precision <= p && range <= r)?.[0] ?? -1,
  }),
);

function apply(name: string, to: Expression[]): Expression {
  const value = to.every((operand) => typeof operand === 'number') ? OPERATIONS.get(name)?.(...to) : undefined;
  return Number.isSafeInteger(value) ? (value as number) : { apply: name, to };
}

class Parser {
  readonly #text: string;
  readonly #tokens: string[];
  readonly #constants: Constants;
  #at = 0;

  constructor(text: string, constants: Constants) {
    this.#text = text;
    this.#tokens = text.match(TOKEN) ?? [];
    this.#constants = constants;
    if (this.#tokens.length > MOST_TOKENS) throw new Refusal('LIMIT', `an expression may have ${MOST_TOKENS} tokens`);
  }

  whole(): Expression {
    const value = this.#sum();
    if (this.#at < this.#tokens.length) throw this.#refuse();
    return value;
  }

  #refuse(): Refusal {
    return new Refusal('SYNTAX', `expected an integer expression, got '${abridge(this.#text, 40)}'`);
  }

  #take(...wanted: string[]): string | undefined {
    return wanted.includes(this.#tokens[this.#at] as string) ? this.#tokens[this.#at++] : undefined;
  }

  /** sum = [sign] product { sign product } */
  #sum(): Expression {
    let value = this.#take('+', '-') === '-' ? apply('-', [0, this.#product()]) : this.#product();
    for (let sign = this.#take('+', '-'); sign; sign = this.#take('+', '-'))
      value = apply(sign, [value, this.#product()]);
    return value;
  }

  /** product = power { ('*' | '/') power } */
  #product(): Expression {
    let value = this.#power();
    for (let sign = this.#take('*', '/'); sign; sign = this.#take('*', '/'))
      value = apply(sign, [value, this.#power()]);
    return value;
  }

  /** power = primary ['**' power] */
  #power(): Expression {
    const base = this.#primary();
    return this.#take('**') ? apply('**', [base, this.#power()]) : base;
  }

  /** primary = literal | name ['(' arguments ')'] | '(' sum ')' */
  #primary(): Expression {
    const token = this.#tokens[this.#at++] ?? '';
    if (/^\d+(_\w+)?$/.test(token)) return Number.parseInt(token, 10);
    if (/^(['"]|\.?\d|\.[a-z])/.test(token)) return UNKNOWN;
    if (token === '(') return this.#closed(this.#sum());
    if (!/^[a-z].*(?<!=)$/.test(token)) throw this.#refuse();
    if (!this.#take('(')) return this.#constants(token) ?? { name: token };
    const first = this.#tokens[this.#at] ?? '';
    const operands = this.#operands();
    if (token === 'kind') return this.#kindOf(first);
    if (token === 'selected_char_kind') return /iso_10646/i.test(first) ? 4 : 1;
    return apply(token, operands);
  }

  #operands(): Expression[] {
    const operands: Expression[] = [];
    if (this.#take(')')) return operands;
    do {
      const keyword = /^[a-z].*=$/.test(this.#tokens[this.#at] ?? '') ? this.#tokens[this.#at++] : undefined;
      // The range of selected_real_kind is its second argument, wherever it is written.
      if (keyword === 'r=' && operands.length === 0 && this.#tokens[this.#at - 3] === 'selected_real_kind')
        operands.push(0);
      operands[keyword === 'p=' ? 0 : operands.length] = this.#sum();
    } while (this.#take(','));
    return this.#closed(operands);
  }

  #closed<T>(value: T): T {
    if (!this.#take(')')) throw this.#refuse();
    return value;
  }

  #kindOf(literal: string): Expression {
    if (/^['"]/.test(literal)) return 1;
    if (!/^[.\d]/.test(literal)) return UNKNOWN;
    const suffix = /_(\w+)$/.exec(literal)?.[1];
    if (suffix !== undefined) return Number(suffix) || (this.#constants(suffix) ?? { name: suffix });
    return /\dq|\.q/.test(literal) ? 16 : literal.includes('d') ? 8 : 4;
  }
}

export const parseExpression = (text: string, constants: Constants): Expression => new Parser(text, constants).whole();

/** upper - lower + 1 */
export const extentBetween = (lower: Expression, upper: Expression): Expression =>
  apply('+', [apply('-', [upper, lower]), 1]);

/** What is known of the arguments of one call. What is not known is NaN, which no comparison refuses. */
export interface Facts {
  value(name: string): number;
  /** `size`, `len` or `len_trim` of an argument. */
  inquire(inquiry: string, name: string, dimension: number | undefined): number;
}

export function evaluate(expression: Expression | undefined, facts: Facts): number {
  if (typeof expression !== 'object') return expression ?? Number.NaN;
  if ('name' in expression) return facts.value(expression.name);
  const operation = OPERATIONS.get(expression.apply);
  if (operation !== undefined) return operation(...expression.to.map((operand) => evaluate(operand, facts)));
  const [subject, dimension] = expression.to;
  if (typeof subject !== 'object' || !('name' in subject)) return Number.NaN;
  return facts.inquire(
    expression.apply,
    subject.name,
    dimension === undefined ? undefined : evaluate(dimension, facts),
  );
}
