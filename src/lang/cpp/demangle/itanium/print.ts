/** Prints a parsed Itanium symbol as c++filt does, oddities included, since people compare and search for its text. */
import { Budget, refuse } from '../limits.js';
import { arrayOf, functionOf, type Halves, modified, qualified } from './declarators.js';
import { childrenOf, type FunctionType, type Node, type NodeOf, type Part, templateOf } from './tree.js';

/** What template parameters mean at a place. */
interface Scope {
  arguments: Node[];
  outer?: Scope | undefined;
  /** In the signature of a lambda they stay parameters, and `arguments` has their declarations. */
  lambda?: true;
}

/** The index into packs, inside a fold. */
const WHOLE_PACK = -1;

function isBare(node: Node): boolean {
  return node.kind === 'scoped' || (node.kind === 'word' && !node.builtin) || (node.kind === 'phrase' && !!node.bare);
}

class Printer {
  private readonly budget = new Budget();
  private packIndex = 0;
  /** The template whose name is being printed, for the type of a conversion operator. */
  private template: NodeOf<'template'> | undefined;
  /** A reference to a parameter means, as a substitution, what it meant where it was first printed. */
  private readonly firstScopes = new Map<Node, Scope | undefined>();
  /** Inside its own argument, though, a parameter is another template's. */
  private readonly open: Node[] = [];
  /** Whether the last list ended in an empty pack, after which no space separates two `>`. */
  private endedEmpty = false;

  text(part: Part, scope: Scope | undefined): string {
    if (typeof part === 'string') return part;
    return this.budget.charge(this.budget.nested(() => this.spell(part, scope)));
  }

  private spell(node: Node, scope: Scope | undefined): string {
    this.endedEmpty = false;
    switch (node.kind) {
      case 'word':
      case 'structor':
        return node.text;
      case 'phrase':
        return this.parts(node.parts, scope);
      case 'operand':
        return this.operand(node.of, scope);
      case 'list':
      case 'pack':
        return this.list(node.items, scope);
      case 'scoped':
      case 'local':
        return `${this.text(node.scope, scope)}::${this.text(node.name, scope)}`;
      case 'module':
        return this.text(node.name, scope);
      case 'tagged':
        return `${this.text(node.name, scope)}[abi:${node.tag}]`;
      case 'conversion':
        return `operator ${this.text(node.type, this.template ? { arguments: this.template.arguments, outer: scope } : scope)}`;
      case 'lambda':
        return this.lambda(node, scope);
      case 'declared':
        return `${this.text(node.introducer, scope)} ${node.prefix}`;
      case 'template':
        return this.instance(node, scope);
      case 'expansion':
        return this.expansion(node.pattern, scope);
      case 'packSize':
        return `${this.packIn(node.of, scope)?.length ?? 0}`;
      case 'argumentCount':
        return `${node.items.reduce((count, item) => count + this.countOf(item, scope), 0)}`;
      case 'fold':
        return this.atPackIndex(WHOLE_PACK, node.of, scope);
      case 'function':
        return this.function(node, scope);
      default: {
        const { left, right } = this.declarator(node, scope);
        return left + right;
      }
    }
  }

  private parts(parts: Part[], scope: Scope | undefined): string {
    return parts.reduce<string>((text, part) => text + this.text(part, scope), '');
  }

  private operand(node: Node, scope: Scope | undefined): string {
    return isBare(node) ? this.text(node, scope) : `(${this.text(node, scope)})`;
  }

  /** An empty pack keeps its comma unless it is at the end. */
  private list(items: Node[], scope: Scope | undefined): string {
    const texts = items.map((item) => this.text(item, scope));
    while (texts.length > 1 && texts.at(-1) === '') {
      texts.pop();
      this.endedEmpty = true;
    }
    return texts.join(', ');
  }

  private instance(node: NodeOf<'template'>, scope: Scope | undefined): string {
    const outer = this.template;
    this.template = node;
    const name = this.text(node.name, scope);
    const items = this.list(node.arguments, scope);
    const close = items.endsWith('>') && !this.endedEmpty ? ' >' : '>';
    this.template = outer;
    this.endedEmpty = false;
    return `${name}${name.endsWith('<') ? ' <' : '<'}${items}${close}`;
  }

  private lambda({ head, parameters, number }: NodeOf<'lambda'>, outer: Scope | undefined): string {
    const scope: Scope = { arguments: head, outer, lambda: true };
    const declared = head.length > 0 ? `<${head.map((each, index) => this.text(each, scope) + index).join(', ')}>` : '';
    return `{lambda${declared}(${this.list(parameters, scope)})#${number}}`;
  }

  private function({ name, type }: NodeOf<'function'>, outer: Scope | undefined): string {
    const template = templateOf(name);
    const scope = template && !outer?.lambda ? { arguments: template.arguments, outer } : outer;
    const result = type.result && this.halves(type.result, scope);
    const text = this.text(name, outer);
    const { left, right } = functionOf(result, this.signature(type, scope));
    return left + text + right;
  }

  private signature({ parameters, qualifiers }: FunctionType, scope: Scope | undefined): string {
    return `(${this.list(parameters, scope)})${this.parts(qualifiers, scope)}`;
  }

  private halves(node: Node, scope: Scope | undefined): Halves {
    const halves = this.budget.nested(() => this.declarator(node, scope));
    this.budget.charge(halves.left + halves.right);
    return halves;
  }

  private declarator(node: Node, scope: Scope | undefined): Halves {
    switch (node.kind) {
      case 'parameter':
        return this.parameter(node, scope);
      case 'pointer':
        return modified(this.halves(node.type, scope), '*');
      case 'reference':
        return this.reference(node, scope);
      case 'qualified':
        return qualified(this.halves(node.type, scope), node.qualifier);
      case 'suffixed':
        return modified(this.halves(node.type, scope), ` ${this.text(node.suffix, scope)}`);
      case 'memberPointer':
        return modified(this.halves(node.type, scope), ` ${this.text(node.owner, scope)}::*`);
      case 'array':
        return arrayOf(this.halves(node.type, scope), this.text(node.length, scope));
      case 'functionType':
        return functionOf(node.result && this.halves(node.result, scope), this.signature(node, scope));
      default:
        return { left: this.spell(node, scope), right: '' };
    }
  }

  private parameter(node: NodeOf<'parameter'>, scope: Scope | undefined): Halves {
    const { index } = node;
    if (!scope?.lambda) return this.inside(node, this.argument(index, scope), scope?.outer);
    const declared = scope.arguments[index];
    return { left: declared?.kind === 'declared' ? `${declared.prefix}${index}` : `auto:${index + 1}`, right: '' };
  }

  private inside(parameter: Node, argument: Node, scope: Scope | undefined): Halves {
    this.open.push(parameter);
    const halves = this.halves(argument, scope);
    this.open.pop();
    return halves;
  }

  private argument(index: number, scope: Scope | undefined): Node {
    const argument = scope?.arguments[index] ?? refuse();
    if (argument.kind !== 'pack' || this.packIndex === WHOLE_PACK) return argument;
    return argument.items[this.packIndex] ?? refuse();
  }

  /** A reference to a reference is an rvalue reference only if both are. */
  private reference({ type, sign }: NodeOf<'reference'>, current: Scope | undefined): Halves {
    let scope = current;
    let target = type;
    if (type.kind === 'parameter' && !current?.lambda) {
      if (!this.firstScopes.has(type)) this.firstScopes.set(type, current);
      if (!this.open.includes(type)) scope = this.firstScopes.get(type);
      target = this.argument(type.index, scope);
      scope = scope?.outer;
    }
    if (target.kind !== 'reference') return modified(this.inside(type, target, scope), sign);
    return modified(this.inside(type, target.type, scope), sign === '&' ? sign : target.sign);
  }

  private expansion(pattern: Node, scope: Scope | undefined): string {
    const pack = this.packIn(pattern, scope);
    if (pack === undefined) return `${this.operand(pattern, scope)}...`;
    return pack.map((_, index) => this.atPackIndex(index, pattern, scope)).join(', ');
  }

  private atPackIndex(index: number, node: Node, scope: Scope | undefined): string {
    const outer = this.packIndex;
    this.packIndex = index;
    const text = this.text(node, scope);
    this.packIndex = outer;
    return text;
  }

  private countOf(item: Node, scope: Scope | undefined): number {
    return this.budget.nested(() => (item.kind === 'expansion' ? (this.packIn(item.pattern, scope)?.length ?? 0) : 1));
  }

  /** The items of the first pack that a pattern names. */
  private packIn(node: Node, scope: Scope | undefined): Node[] | undefined {
    if (node.kind === 'parameter') {
      const argument = scope?.arguments[node.index];
      return argument?.kind === 'pack' ? argument.items : undefined;
    }
    if (node.kind === 'expansion' || node.kind === 'lambda') return undefined;
    const children = childrenOf(node);
    this.budget.spend(children.length);
    for (const child of children) {
      const pack = this.budget.nested(() => this.packIn(child, scope));
      if (pack) return pack;
    }
    return undefined;
  }
}

export function print(tree: Node): string {
  return new Printer().text(tree, undefined);
}
