/** Warns of a function that can end without giving its result, or that gives the address of its own variable. */
import { evaluate } from '../constants.js';
import type { Parser } from '../parse/state.js';
import type { Routine } from '../symbols.js';
import type { Token } from '../token.js';
import type { Expression, Loop, Statement, Switch } from '../tree.js';

export function checkReturns(parser: Parser, { name, type, definition }: Routine, end: Token): void {
  if (type.result.kind === 'void' || definition === undefined) return;
  if (new Flow(parser).passes(definition.body, true) && name.text !== 'main') {
    parser.warn(end, `'${name.text}' can reach its end without returning a value`);
  }
}

/** One pass in the order of the text. Any label counts as reached. */
class Flow {
  private readonly parser: Parser;
  private readonly broken = new Set<Loop | Switch>();
  private readonly continued = new Set<Loop>();

  constructor(parser: Parser) {
    this.parser = parser;
  }

  /** Whether control can come out at a statement's end, given whether it comes in at the start. */
  passes(statement: Statement, reached: boolean): boolean {
    switch (statement.kind) {
      case 'block':
        return statement.body.reduce((live, inner) => this.passes(inner, live), reached);
      case 'label':
      case 'case':
      case 'default':
        return true;
      case 'expression':
        return reached && !this.stops(statement.expression);
      case 'if': {
        let rest = reached;
        let passes = false;
        for (const { condition, body } of statement.branches) {
          const truth = this.truthOf(condition);
          passes = this.passes(body, rest && truth !== false) || passes;
          rest &&= truth !== true;
        }
        return (statement.otherwise ? this.passes(statement.otherwise, rest) : rest) || passes;
      }
      case 'loop': {
        const repeats = this.passes(statement.body, reached) || this.continued.has(statement);
        const isTested = repeats || (reached && statement.testsFirst);
        const ends = statement.condition !== undefined && this.truthOf(statement.condition) !== true;
        return (isTested && ends) || this.broken.has(statement);
      }
      case 'switch':
        return (
          this.passes(statement.body, false) || this.broken.has(statement) || (reached && !isExhaustive(statement))
        );
      case 'break':
        if (reached) this.broken.add(statement.target);
        return false;
      case 'continue':
        if (reached) this.continued.add(statement.target);
        return false;
      case 'return':
        if (statement.value?.type.kind === 'pointer') this.checkEscape(statement.value);
        return false;
      case 'goto':
      case 'computed-goto':
        return false;
      default:
        return reached;
    }
  }

  private truthOf(condition: Expression): boolean | undefined {
    const constant = evaluate(condition, this.parser.target);
    return constant?.kind === 'integer' ? constant.value !== 0n : undefined;
  }

  /** Whether it surely calls what never returns, as `exit(1)` and `assert(0)` do. */
  private stops(expression: Expression): boolean {
    for (let node: Expression | undefined = expression; node !== undefined; ) {
      if (node.kind === 'convert') node = node.operand;
      else if (node.kind === 'comma') return node.operands.some((operand) => this.stops(operand));
      else if (node.kind === 'statements') return !node.body.reduce((live, inner) => this.passes(inner, live), true);
      else if (node.kind === 'conditional') {
        const truth = this.truthOf(node.condition);
        node = truth === undefined ? undefined : truth ? node.consequent : node.otherwise;
      } else if (node.kind === 'logical') {
        node =
          node.left.kind === 'convert' && this.truthOf(node.left) === (node.operator === '&&') ? node.right : undefined;
      } else if (node.kind === 'builtin') return /_(?:unreachable|trap|abort|longjmp)$/.test(node.name);
      else if (node.kind !== 'call' || node.callee.kind !== 'decay') return false;
      else {
        const routine = node.callee.operand.kind === 'function' ? node.callee.operand.routine : undefined;
        return (
          routine !== undefined &&
          (routine.noreturn || /^(?:__builtin_)?(?:abort|exit|longjmp)$/.test(routine.name.text))
        );
      }
    }
    return false;
  }

  private checkEscape(value: Expression): void {
    let node = value;
    while (node.kind === 'convert') node = node.operand;
    if (node.kind !== 'address' && node.kind !== 'decay') return;
    node = node.operand;
    while (node.kind === 'member') node = node.operand;
    if (node.kind !== 'variable' || node.variable.storage !== 'automatic') return;
    this.parser.warn(node.token, `This returns the address of '${node.token.text}', which ends with the function`);
  }
}

/** With a default, or with a case for each member of an enum. */
function isExhaustive({ otherwise, value, cases }: Switch): boolean {
  const { type } = value.kind === 'convert' ? value.operand : value;
  if (otherwise !== undefined || type.kind !== 'enum') return otherwise !== undefined;
  const covered = new Set(cases.map(({ low }) => low));
  return type.tag.enumerators.every((enumerator) => covered.has(enumerator.value));
}
