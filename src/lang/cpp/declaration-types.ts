/**
 * The grammar of C++ names, types and declarators. No name is known in advance, so where C++ asks whether a name is a
 * type, this goes by what follows it. It reads what demanglers print too.
 */
import type { Tokens } from './declaration-tokens.js';
import {
  builtinOf,
  CLASS_KEYS,
  isKeyword,
  isSurelyMacro,
  LITERAL_OPERATOR,
  literalValue,
  looksLikeMacro,
  OPERATORS,
  RESTRICT,
  SPECIFIERS,
  TYPE_WORDS,
} from './declaration-words.js';
import {
  builtin,
  type CppType,
  type FunctionType,
  isUnstated,
  type NamedType,
  type NamePart,
  type Parameter,
  parameterOf,
  type Qualifiers,
  qualified,
  referenceTo,
  type TemplateArgument,
} from './syntax.js';

/** Makes the declared type from the type on its left. */
type Derivation = (type: CppType) => CppType;

interface Declarator {
  readonly name: NamedType | undefined;
  readonly derive: Derivation;
}

const isVoid = (type: CppType): boolean => type.kind === 'builtin' && type.name === 'void';

export class TypeParser {
  /** The type in the name of the conversion that was parsed last. */
  conversion: CppType | undefined;
  readonly #tokens: Tokens;

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
  }

  #isIdentifier(ahead = 0): boolean {
    const { kind, text } = this.#tokens.peek(ahead);
    return kind === 'word' && !isKeyword(text);
  }

  identifier(): string {
    if (!this.#isIdentifier()) throw this.#tokens.expected('a name');
    return this.#tokens.next().text;
  }

  /** Looks past the identifiers, tags and template arguments of a name that starts `ahead`, without parsing them. */
  #pastName(ahead: number): number {
    const tokens = this.#tokens;
    let end = tokens.is('::', ahead) ? ahead + 1 : ahead;
    while (this.#isIdentifier(end)) {
      end++;
      while (tokens.is('[', end) && tokens.is(':', end + 2)) end += 5;
      end += tokens.argumentsLength(end);
      if (!tokens.is('::', end)) break;
      end++;
    }
    return end;
  }

  #isMemberPointer(ahead: number): boolean {
    const end = this.#pastName(ahead);
    return end > ahead + 1 && this.#tokens.is('::', end - 1) && this.#tokens.is('*', end);
  }

  #isIndirection(ahead: number): boolean {
    return ['*', '&', '&&'].includes(this.#tokens.peek(ahead).text) || this.#isMemberPointer(ahead);
  }

  /** Whether the name that comes next is the one being declared, and so not a type. */
  #isDeclaredName(): boolean {
    const end = this.#pastName(0);
    const { text } = this.#tokens.peek(end);
    // In `Vec operator+`, the name has ended, and in `Vec::operator+` it goes on.
    if (text === '~' || text === 'operator') return end === 0 || this.#tokens.is('::', end - 1);
    return text === '(' ? !this.#isIndirection(end + 1) : ['', ';', '=', '[', '{'].includes(text);
  }

  /** name: `::`? part (`::` part)* */
  name(): NamedType {
    const tokens = this.#tokens;
    const global = tokens.accept('::');
    return tokens.nested(() => {
      const name = [this.#part()];
      while (tokens.is('::') && !tokens.is('*', 1)) {
        tokens.next();
        tokens.accept('template');
        if (name.length % 4 === 0) tokens.deepen();
        name.push(this.#part());
      }
      return { kind: 'named', name, ...(global && { global }) };
    });
  }

  /** part: (`~`? identifier | operator) (`[abi:` identifier `]`)* template-arguments? */
  #part(): NamePart {
    const tokens = this.#tokens;
    const name = tokens.accept('operator') ? this.#operator() : (tokens.accept('~') ? '~' : '') + this.identifier();
    const tags: string[] = [];
    while (tokens.is('[') && tokens.is('abi', 1) && tokens.is(':', 2)) {
      tokens.position += 3;
      tags.push(tokens.next().text);
      tokens.expect(']');
    }
    let list: TemplateArgument[] | undefined;
    // For MSVC, a constructor template has its class's arguments and then its own.
    while (tokens.accept('<')) list = this.#templateArguments();
    return { name, ...(list && { arguments: list }), ...(tags.length > 0 && { tags }) };
  }

  #operator(): string {
    const tokens = this.#tokens;
    if (tokens.accept('""')) return LITERAL_OPERATOR + this.identifier();
    // The longest that leaves something sensible: `operator<<int>` is an instance of `operator<`.
    for (let length = 3; length > 0; length--) {
      const marks = Array.from({ length }, (_, ahead) => tokens.peek(ahead).text || '?').join('');
      const name = `operator${tokens.peek().kind === 'word' ? ' ' : ''}${marks}`;
      if (!OPERATORS.has(name) || !['(', ')', '<', '[', ';', ''].includes(tokens.peek(length).text)) continue;
      tokens.position += length;
      return name;
    }
    if (tokens.peek().kind !== 'word' && !tokens.is('::')) throw tokens.expected('an operator and its parameters');
    const base = this.specifiers();
    const derive = this.#indirections();
    this.conversion = derive(base);
    return 'operator';
  }

  #templateArguments(): TemplateArgument[] {
    const list: TemplateArgument[] = [];
    if (this.#tokens.accept('>')) return list;
    do list.push(this.templateArgument());
    while (this.#tokens.accept(','));
    this.#tokens.expect('>', "',' or '>'");
    return list;
  }

  /** template-argument: type | (`(` type `)`)? literal | expression */
  templateArgument(): TemplateArgument {
    const tokens = this.#tokens;
    const { kind, text } = tokens.peek();
    const isValue = kind === 'word' ? ['true', 'false', 'nullptr', 'sizeof'].includes(text) : text !== '::';
    const after = tokens.peek(this.#pastName(0)).text;
    if (!isValue && !/^[-+/%|^!?]$/.test(after)) return this.type();
    const type = this.#cast();
    const value = tokens.expression(',', '>');
    return { ...(literalValue(value) ?? { kind: 'value', value }), ...(type && { type }) };
  }

  #cast(): CppType | undefined {
    const tokens = this.#tokens;
    if (!tokens.is('(')) return undefined;
    let end = this.#pastName(1);
    while (TYPE_WORDS.has(tokens.peek(end).text)) end++;
    const operand = tokens.peek(tokens.is('-', end + 1) ? end + 2 : end + 1);
    if (end === 1 || !tokens.is(')', end) || operand.kind !== 'number') return undefined;
    tokens.next();
    const type = this.type();
    tokens.expect(')');
    return type;
  }

  /** type: specifiers abstract-declarator */
  type(): CppType {
    const base = this.specifiers();
    return this.declarator('abstract').derive(base);
  }

  /** With `found`, these lead a declaration: words such as `static` go there, and the type may be left out. */
  specifiers(found?: Set<string>): CppType {
    const tokens = this.#tokens;
    const first = tokens.peek();
    const words: string[] = [];
    const qualifiers = { const: false, volatile: false };
    let type: CppType | undefined;
    for (;;) {
      const { text } = tokens.peek();
      const typed = type !== undefined || words.length > 0;
      if (text === 'const' || text === 'volatile') qualifiers[text] = tokens.accept(text);
      else if (text === 'typename') tokens.next();
      else if (found && SPECIFIERS.has(text)) this.#specifier(found);
      else if (found && this.#skipMacro(typed)) continue;
      else if (TYPE_WORDS.has(text) && type === undefined) words.push(tokens.next().text);
      else if (typed) break;
      else if (text === 'decltype') type = this.#decltype();
      else if (CLASS_KEYS.has(text)) type = this.#elaborated();
      else if (found && this.#isDeclaredName()) return builtin('auto');
      else if (this.#isIdentifier() || text === '::') type = this.name();
      else throw tokens.expected('a type');
    }
    if (type !== undefined) return qualified(type, qualifiers);
    const name = builtinOf(words);
    if (name === undefined) throw tokens.error(`'${words.slice(0, 6).join(' ')}' is not a type`, first);
    return qualified(builtin(name), qualifiers);
  }

  #specifier(found: Set<string>): void {
    const tokens = this.#tokens;
    const { text } = tokens.next();
    found.add(text === 'extern' && tokens.peek().kind === 'quoted' ? `extern ${tokens.next().text}` : text);
    if (text === 'explicit' && tokens.is('(')) tokens.skipGroup();
  }

  /** A word in capitals is a macro if the declaration has a type and a name without it. */
  #skipMacro(typed: boolean): boolean {
    const tokens = this.#tokens;
    if (!looksLikeMacro(tokens.peek().text)) return false;
    const start = tokens.position;
    const word = tokens.next().text;
    const called = tokens.is('(') && !typed && !this.#isIndirection(1);
    if (called) tokens.skipGroup();
    while (!typed && (tokens.is('const') || tokens.is('volatile'))) tokens.next();
    const { kind, text } = tokens.peek();
    const trailing = ['noexcept', 'throw', 'override', 'final'].includes(text);
    const followed = kind === 'word' && !trailing && !this.#isMemberPointer(0);
    const isType = !called && !isSurelyMacro(word) && isSurelyMacro(text);
    const isMacro = followed && (typed || !(isType || this.#isDeclaredName()));
    tokens.position = isMacro ? start + 1 : start;
    if (isMacro && called) tokens.skipGroup();
    return isMacro;
  }

  #decltype(): CppType {
    const tokens = this.#tokens;
    tokens.next();
    if (!tokens.is('(')) throw tokens.expected("'('");
    const isNull = tokens.is('nullptr', 1) && tokens.is(')', 2);
    tokens.skipGroup();
    return builtin(isNull ? 'decltype(nullptr)' : 'auto');
  }

  #elaborated(): NamedType {
    const keyword = this.#tokens.next().text as NamedType['keyword'];
    if (keyword === 'enum') this.#tokens.accept('class');
    return { ...this.name(), keyword };
  }

  #qualifiers(): Qualifiers & { restrict?: boolean } {
    const found: { const?: boolean; volatile?: boolean; restrict?: boolean } = {};
    for (; ; this.#tokens.next()) {
      const { text } = this.#tokens.peek();
      if (text === 'const' || text === 'volatile') found[text] = true;
      else if (RESTRICT.has(text)) found.restrict = true;
      else return found;
    }
  }

  /** indirection: (`*` | `&` | `&&` | name `::*`) qualifiers */
  #indirections(): Derivation {
    const tokens = this.#tokens;
    const steps: Derivation[] = [];
    while (this.#isIndirection(0)) {
      tokens.deepen();
      const owner = this.#isMemberPointer(0) ? this.name() : undefined;
      if (owner) tokens.expect('::');
      const mark = tokens.next();
      const qualifiers = this.#qualifiers();
      steps.push((to) => {
        if (mark.text !== '*') {
          if (isVoid(to)) throw tokens.error('There is no reference to void', mark);
          return referenceTo(to, mark.text === '&&');
        }
        if (to.kind === 'reference') throw tokens.error('There is no pointer to a reference', mark);
        return owner ? { kind: 'member-pointer', owner, to, ...qualifiers } : { kind: 'pointer', to, ...qualifiers };
      });
    }
    return (type) => steps.reduce((inner, step) => step(inner), type);
  }

  /** declarator: indirection* (name | `(` declarator `)`)? (parameters | `[` expression? `]`)* */
  declarator(mode: 'named' | 'parameter' | 'abstract'): Declarator {
    const tokens = this.#tokens;
    return tokens.nested(() => {
      const indirect = this.#indirections();
      let inner: Declarator = { name: undefined, derive: (type) => type };
      if (tokens.is('(') && (mode === 'named' || this.#isIndirection(1))) {
        tokens.next();
        inner = this.declarator(mode);
        tokens.expect(')');
      } else if (mode === 'named') {
        while (looksLikeMacro(tokens.peek().text) && this.#isIdentifier(1)) tokens.next();
        inner = { ...inner, name: this.name() };
      } else if (mode === 'parameter' && this.#isIdentifier()) {
        inner = { ...inner, name: { kind: 'named', name: [{ name: this.identifier() }] } };
      }
      const suffixes: Derivation[] = [];
      while (tokens.is('(') || tokens.is('[')) {
        tokens.deepen();
        suffixes.push(tokens.is('(') ? this.#function() : this.#array());
      }
      const derive: Derivation = (type) => inner.derive(suffixes.reduceRight((of, step) => step(of), indirect(type)));
      return { name: inner.name, derive };
    });
  }

  #array(): Derivation {
    const tokens = this.#tokens;
    const open = tokens.next();
    const text = tokens.is(']') ? undefined : tokens.expression(']');
    tokens.expect(']');
    return (element) => {
      if (isVoid(element) || element.kind === 'function' || element.kind === 'reference') {
        throw tokens.error('An array cannot hold void, functions or references', open);
      }
      return { kind: 'array', element, ...(text && { length: literalValue(text)?.value ?? text }) };
    };
  }

  /** parameters: `(` (parameter `,`)* `...`? `)` qualifiers (`&` | `&&`)? exceptions? (`->` type)? */
  #function(): Derivation {
    const tokens = this.#tokens;
    const open = tokens.next();
    const parameters: Parameter[] = [];
    if (tokens.is('void') && tokens.is(')', 1)) tokens.next();
    if (!tokens.is(')')) {
      do if (!tokens.is('...')) parameters.push(this.#parameter());
      while (!tokens.is('...') && tokens.accept(','));
    }
    const variadic = tokens.accept('...');
    tokens.expect(')', variadic ? "')'" : "',' or ')'");
    // Demanglers put `noexcept` first, or before the `&`.
    let noexcept = this.#exceptions();
    const { restrict: _restrict, ...qualifiers } = this.#qualifiers();
    noexcept ||= this.#exceptions();
    const ref = this.#referenceQualifier();
    noexcept ||= this.#exceptions();
    const arrow = tokens.peek();
    const trailing = tokens.accept('->') ? this.type() : undefined;
    return (leading): FunctionType => {
      if (trailing && !isUnstated(leading)) throw tokens.error("A function with '->' starts with 'auto'", arrow);
      const result = trailing ?? leading;
      if (result.kind === 'function' || result.kind === 'array') {
        throw tokens.error('A function cannot return a function or an array', open);
      }
      const traits = { ...qualifiers, ...(ref && { ref }), ...(noexcept && { noexcept }) };
      return { kind: 'function', result, parameters, variadic, ...traits };
    };
  }

  #referenceQualifier(): FunctionType['ref'] {
    return this.#tokens.accept('&') ? '&' : this.#tokens.accept('&&') ? '&&' : undefined;
  }

  /** Whether the function surely throws nothing. */
  #exceptions(): boolean {
    const tokens = this.#tokens;
    const isThrow = tokens.accept('throw');
    if (!isThrow && !tokens.accept('noexcept')) return false;
    if (!tokens.is('(')) return !isThrow;
    const never = isThrow ? tokens.is(')', 1) : tokens.is('true', 1) && tokens.is(')', 2);
    tokens.skipGroup();
    return never;
  }

  /** parameter: specifiers declarator (`=` expression)? */
  #parameter(): Parameter {
    const tokens = this.#tokens;
    const first = tokens.peek();
    const base = this.specifiers();
    const { name, derive } = this.declarator('parameter');
    const parameter = parameterOf(derive(base));
    if (isVoid(parameter.type)) throw tokens.error('A parameter cannot be void', first);
    const fallback = tokens.accept('=') && tokens.expression(',', ')');
    return { ...parameter, ...(name && { name: name.name[0]?.name }), ...(fallback && { default: fallback }) };
  }
}
