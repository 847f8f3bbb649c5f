/** The expressions and template arguments of the Itanium grammar. */
import { refuse } from '../limits.js';
import { isDigit } from '../reader.js';
import { CASTS, INFIX_OPERATORS, LITERAL_SUFFIXES, PREFIX_OPERATORS } from './codes.js';
import { TypeParser } from './parse-types.js';
import { barePhrase, list, type Node, operand, phrase, word } from './tree.js';

export abstract class ExpressionParser extends TypeParser {
  /** Whether the scope of a dependent name is one type, with no `E` after it. */
  private readonly oldScopes: boolean;

  constructor(symbol: string, oldScopes: boolean) {
    super(symbol);
    this.oldScopes = oldScopes;
  }

  protected templateArgument(): Node {
    return this.budget.nested(() => {
      // clang may say what kind of parameter the argument is for.
      if (this.seesDeclaredParameter()) this.declaredParameter();
      if (this.accept('L')) return this.literal();
      if (this.match(/[JI]/y)) return { kind: 'pack', items: this.until('E', () => this.templateArgument()) };
      if (!this.accept('X')) return this.type();
      const expression = this.expression();
      this.expect('E');
      return expression;
    });
  }

  private literal(): Node {
    const literal = this.match(/_?Z/y) ? this.encoding() : this.value();
    this.expect('E');
    return literal;
  }

  private value(): Node {
    const code = this.peek();
    const type = this.type();
    const value = (this.match(/[^E]*/y) ?? '').replace(/^n/, '-');
    if (value === '') return type.kind === 'word' && type.text === 'decltype(nullptr)' ? type : refuse();
    if (code === 'b' && /^[01]$/.test(value)) return phrase(value === '1' ? 'true' : 'false');
    const suffix = LITERAL_SUFFIXES.get(code);
    if (suffix !== undefined) return phrase(value + suffix);
    const floating = type.kind === 'word' && /^(float|(long )?double|half|__float128|_Float\d+x?)$/.test(type.text);
    return phrase('(', type, ')', floating ? `[${value}]` : value);
  }

  protected expression(): Node {
    return this.budget.nested(() =>
      this.converting(false, () => this.primary() ?? this.construction() ?? this.packOperation() ?? this.operation()),
    );
  }

  private operand(): Node {
    return operand(this.expression());
  }

  private expressions(end = 'E'): Node {
    return list(this.until(end, () => this.expression()));
  }

  private primary(): Node | undefined {
    if (this.accept('L')) return this.literal();
    if (this.sees('T')) return this.templateParameter();
    if (this.accept('fpT')) return word('this');
    if (this.match(/(fp|fL\d+p)r?V?K?/y)) return word(`{parm#${this.index() + 1}}`);
    if (this.accept('sr')) return this.dependentName();
    if (this.accept('gs')) return phrase('::', this.expression());
    if (isDigit(this.peek()) || this.sees('on') || this.sees('dn')) return this.memberName();
    if (!this.accept('u')) return undefined;
    return phrase(this.identifier(), '(', list(this.until('E', () => this.templateArgument())), ')');
  }

  private dependentName(): Node {
    return this.memberName(!this.oldScopes && isDigit(this.peek()) ? this.path(false) : this.type());
  }

  private memberName(scope?: Node): Node {
    if (!this.accept('dn')) return this.withArguments(this.unqualifiedName(scope));
    const name = barePhrase('~', isDigit(this.peek()) ? this.memberName() : this.type());
    return scope ? { kind: 'scoped', scope, name } : name;
  }

  private construction(): Node | undefined {
    if (this.accept('il')) return barePhrase('{', this.expressions(), '}');
    if (this.accept('tl')) return barePhrase(this.type(), '{', this.expressions(), '}');
    if (this.accept('cv'))
      return phrase('(', this.type(), ')', this.accept('_') ? operand(this.expressions()) : this.operand());
    if (this.match(/n[wa]/y)) return this.allocation();
    if (this.seesDesignator()) return this.designated();
    const cast = this.lookUp(CASTS);
    return cast === undefined ? undefined : phrase(cast, '<', this.type(), '>(', this.expression(), ')');
  }

  private allocation(): Node {
    const placement = this.accept('_') ? '' : phrase(operand(this.expressions('_')), ' ');
    const type = this.type();
    if (this.accept('E')) return phrase('new ', placement, type);
    return phrase('new ', placement, type, this.accept('pi') ? operand(this.expressions()) : this.operand());
  }

  private seesDesignator(): boolean {
    return this.sees('d') && /[ixX]/.test(this.peek(1));
  }

  private designated(): Node {
    let designator: Node;
    if (this.accept('di')) designator = phrase('.', this.unqualifiedName());
    else if (this.take(2) === 'dx') designator = phrase('[', this.expression(), ']');
    else designator = phrase('[', this.expression(), ' ... ', this.expression(), ']');
    return this.seesDesignator() ? phrase(designator, this.expression()) : phrase(designator, '=', this.operand());
  }

  private packOperation(): Node | undefined {
    if (this.accept('sp')) return { kind: 'expansion', pattern: this.expression() };
    if (this.accept('sZ')) return { kind: 'packSize', of: this.expression() };
    if (this.accept('sP')) return { kind: 'argumentCount', items: this.until('E', () => this.templateArgument()) };
    const fold = this.match(/f[lrLR]/y);
    if (fold === undefined) return undefined;
    const sign = this.lookUp(INFIX_OPERATORS) ?? refuse();
    const before = fold === 'fl' ? '' : phrase(this.operand(), sign);
    const after = fold === 'fr' ? '' : phrase(sign, this.operand());
    return { kind: 'fold', of: phrase('(', before, '...', after, ')') };
  }

  private operation(): Node {
    if (this.accept('tr')) return phrase('throw');
    if (this.accept('st')) return phrase('sizeof (', this.type(), ')');
    if (this.accept('at')) return phrase('alignof (', this.type(), ')');
    if (this.accept('ti')) return phrase('typeid (', this.type(), ')');
    if (this.accept('te')) return phrase('typeid (', this.expression(), ')');
    if (this.accept('nx')) return phrase('noexcept (', this.expression(), ')');
    if (this.accept('cl')) return this.call();
    if (this.accept('ad')) return this.address();
    if (this.accept('ix')) return phrase(this.operand(), '[', this.expression(), ']');
    if (this.accept('qu')) return phrase(this.operand(), '?', this.operand(), ' : ', this.operand());
    const prefix = this.lookUp(PREFIX_OPERATORS);
    if ((prefix === '++' || prefix === '--') && !this.accept('_')) return phrase(this.operand(), prefix);
    if (prefix !== undefined) return phrase(prefix, this.operand());
    const sign = this.lookUp(INFIX_OPERATORS) ?? refuse();
    const operation = phrase(this.operand(), sign, this.operand());
    // A bare `>` would seem to end the template arguments.
    return sign === '>' ? phrase('(', operation, ')') : operation;
  }

  private call(): Node {
    let callee = this.expression();
    if (callee.kind === 'function') {
      const { name, type } = callee;
      callee = type.qualifiers.length === 0 ? name : phrase(name, ...type.qualifiers);
    }
    return phrase(operand(callee), operand(this.expressions()));
  }

  private address(): Node {
    const target = this.expression();
    const named = target.kind === 'function' && target.name.kind === 'scoped' && target.type.qualifiers.length === 0;
    return phrase('&', operand(named ? target.name : target));
  }
}
