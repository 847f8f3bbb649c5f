/** The top of the Itanium grammar: functions, variables, and the things that a compiler makes for them. */
import { refuse } from '../limits.js';
import { SPECIAL_NAMES } from './codes.js';
import { ExpressionParser } from './parse-expressions.js';
import { type Node, phrase, templateOf } from './tree.js';

/** Only the symbol of a template has its result, and constructors, destructors and conversions have none. */
function hasResult(name: Node): boolean {
  let last = templateOf(name)?.name;
  while (last?.kind === 'scoped' || last?.kind === 'tagged') last = last.name;
  return last !== undefined && last.kind !== 'structor' && last.kind !== 'conversion';
}

export class SymbolParser extends ExpressionParser {
  wholeSymbol(): Node {
    this.expect('_Z');
    const symbol = this.specialName() ?? this.entity(true);
    let clones = '';
    while (!this.done) clones += ` [clone ${this.match(/\.[a-z0-9_]+(\.\d+)*/y) ?? refuse()}]`;
    return phrase(symbol, clones);
  }

  wholeType(): Node {
    const type = this.type();
    return this.done ? type : refuse();
  }

  protected encoding(): Node {
    return this.budget.nested(() => this.specialName() ?? this.entity(false));
  }

  private entity(outermost: boolean): Node {
    const { name, qualifiers } = this.name();
    if (this.endsEncoding()) return qualifiers.length === 0 ? name : phrase(name, ...qualifiers);
    const written = hasResult(name) ? this.type() : undefined;
    // It would be taken for the result of the function around it.
    const result = name.kind === 'local' && !outermost ? undefined : written;
    return {
      kind: 'function',
      name,
      type: { kind: 'functionType', result, parameters: this.parameters(), qualifiers },
    };
  }

  private specialName(): Node | undefined {
    if (!this.sees('T') && !this.sees('G')) return undefined;
    const [words, subject] = this.lookUp(SPECIAL_NAMES) ?? [];
    if (words === undefined)
      return this.accept('GR') ? this.temporary() : this.accept('TC') ? this.constructionTable() : this.thunk();
    if (subject === 'type') return phrase(words, this.type());
    if (subject === 'name') return phrase(words, this.plainName());
    return phrase(words, subject === 'encoding' ? this.encoding() : this.templateArgument());
  }

  private temporary(): Node {
    const name = this.plainName();
    const number = this.match(/[0-9A-Z]{1,6}_/y);
    if (number === undefined) this.accept('_');
    return phrase(`reference temporary #${number === undefined ? 0 : Number.parseInt(number, 36) + 1} for `, name);
  }

  private constructionTable(): Node {
    const derived = this.type();
    this.digits();
    this.expect('_');
    return phrase('construction vtable for ', this.type(), '-in-', derived);
  }

  private thunk(): Node {
    this.expect('T');
    const covariant = this.accept('c');
    const kind = covariant ? 'covariant return' : this.sees('v') ? 'virtual' : 'non-virtual';
    for (let offsets = covariant ? 2 : 1; offsets > 0; offsets--) {
      if (!this.match(/(h|vn?\d+_)n?\d+_/y)) refuse();
    }
    return phrase(`${kind} thunk to `, this.encoding());
  }
}
