/** Symbol names by section 5.1 of the Itanium C++ ABI, for a declaration whose typedefs have been expanded. */
import { LITERAL_OPERATOR, OPERATORS } from '../declaration-words.js';
import { spellName, spellType } from '../print.js';
import { identifierOf } from '../resolve/expand.js';
import { sourceName } from '../resolve/table.js';
import {
  type BuiltinName,
  type CppType,
  type FunctionDeclaration,
  type FunctionType,
  lastOf,
  type NamePart,
  partsOf,
  type QualifiedName,
  type Qualifiers,
  type TemplateArgument,
  unqualified,
  type VariableDeclaration,
} from '../syntax.js';
import { cannotMangle, integerOf } from './refusals.js';

type Declared = FunctionDeclaration | VariableDeclaration;

const BUILTINS: Readonly<Record<BuiltinName, string>> = {
  void: 'v',
  bool: 'b',
  char: 'c',
  'signed char': 'a',
  'unsigned char': 'h',
  short: 's',
  'unsigned short': 't',
  int: 'i',
  'unsigned int': 'j',
  long: 'l',
  'unsigned long': 'm',
  'long long': 'x',
  'unsigned long long': 'y',
  __int128: 'n',
  'unsigned __int128': 'o',
  wchar_t: 'w',
  char8_t: 'Du',
  char16_t: 'Ds',
  char32_t: 'Di',
  _Float16: 'DF16_',
  float: 'f',
  double: 'd',
  'long double': 'e',
  __float128: 'g',
  'float _Complex': 'Cf',
  'double _Complex': 'Cd',
  'long double _Complex': 'Ce',
  'decltype(nullptr)': 'Dn',
  auto: 'Da',
};

const ABBREVIATIONS = new Map([
  ['std', 'St'],
  ['std::allocator', 'Sa'],
  ['std::basic_string', 'Sb'],
  ['std::basic_string<char, std::char_traits<char>, std::allocator<char>>', 'Ss'],
  ['std::basic_istream<char, std::char_traits<char>>', 'Si'],
  ['std::basic_ostream<char, std::char_traits<char>>', 'So'],
  ['std::basic_iostream<char, std::char_traits<char>>', 'Sd'],
]);

const qualifiers = (type: Qualifiers): string => (type.volatile ? 'V' : '') + (type.const ? 'K' : '');

const referenceQualifier = ({ ref }: FunctionType): string => (ref === '&' ? 'R' : ref === '&&' ? 'O' : '');

const isNested = (name: QualifiedName): boolean => name.length > (name[0]?.name === 'std' ? 2 : 1);

/** The inline namespace `__cxx11` has a tag of its own. */
function tagsIn(type: TemplateArgument): string[] {
  const own =
    type.kind === 'named' ? type.name.flatMap((part) => (part.name === '__cxx11' ? 'cxx11' : (part.tags ?? []))) : [];
  return [...own, ...partsOf(type).flatMap(tagsIn)];
}

class Mangler {
  readonly #seen = new Map<string, number>();
  readonly #parameters: readonly string[];
  readonly #substitutes: boolean;
  #count = 0;

  /** Without `substitutes`, everything is written in full, which identifies it. */
  constructor(parameters: readonly string[], substitutes = true) {
    this.#parameters = parameters;
    this.#substitutes = substitutes;
  }

  /** A repeat of a component is written `S_`, `S0_`, `S1_`, ... in base 36. */
  #component(key: string, write: () => string): string {
    const index = this.#seen.get(key);
    if (index !== undefined) return `S${index === 0 ? '' : (index - 1).toString(36).toUpperCase()}_`;
    const text = write();
    this.#seen.set(key, this.#count++);
    return text;
  }

  #prefix(name: QualifiedName): string {
    if (name.length === 0) return '';
    const short = name[0]?.name === 'std' && ABBREVIATIONS.get(spellName(name));
    if (short) return short;
    const { arguments: list, ...template } = lastOf(name);
    const write = (): string =>
      list
        ? this.#prefix(name.with(-1, template)) + this.#arguments(list)
        : this.#prefix(name.slice(0, -1)) + tagged(sourceName(template.name), template);
    return this.#substitutes ? this.#component(this.#plain().#prefix(name), write) : write();
  }

  #plain(): Mangler {
    return new Mangler(this.#parameters, false);
  }

  #arguments(list: readonly TemplateArgument[]): string {
    const one = (given: TemplateArgument): string => {
      if (given.kind !== 'value') return this.type(given);
      return `L${given.type ? this.type(given.type) : 'i'}${String(integerOf(given.value)).replace('-', 'n')}E`;
    };
    return `I${list.map(one).join('')}E`;
  }

  type(type: CppType): string {
    const isPlain =
      type.kind === 'function' || (qualifiers(type) === '' && !(type.kind === 'pointer' && type.restrict));
    if (isPlain && type.kind === 'builtin' && !type.name.endsWith('_Complex')) return BUILTINS[type.name];
    const parameter = this.#parameters.indexOf(identifierOf(type) ?? ' ');
    if (isPlain && type.kind === 'named' && parameter < 0) {
      const text = this.#prefix(type.name);
      return isNested(type.name) && !/^S[\dA-Z]*_$/.test(text) ? `N${text}E` : text;
    }
    const write = (): string => {
      if (isPlain) return parameter < 0 ? this.#compound(type) : `T${parameter === 0 ? '' : parameter - 1}_`;
      const restrict = type.kind === 'pointer' && type.restrict ? 'r' : '';
      return restrict + qualifiers(type) + this.type(bare(type));
    };
    return this.#substitutes ? this.#component(this.#plain().type(type), write) : write();
  }

  #compound(type: CppType): string {
    switch (type.kind) {
      case 'pointer':
        return `P${this.type(type.to)}`;
      case 'reference':
        return (type.rvalue ? 'O' : 'R') + this.type(type.to);
      case 'array':
        return `A${type.length === undefined ? '' : integerOf(type.length)}_${this.type(type.element)}`;
      case 'member-pointer': {
        const owner = this.type(type.owner);
        if (type.to.kind !== 'function') return `M${owner}${this.type(type.to)}`;
        // A method's type takes a number, but is never the same as another function type.
        const method = this.#compound(type.to);
        this.#count++;
        return `M${owner}${method}`;
      }
      case 'function': {
        const signature = this.type(type.result) + this.#parameterTypes(type) + referenceQualifier(type);
        return `${qualifiers(type)}${type.noexcept ? 'Do' : ''}F${signature}E`;
      }
      default:
        return BUILTINS[spellType(type) as BuiltinName];
    }
  }

  #parameterTypes({ parameters, variadic }: FunctionType): string {
    return parameters.map(({ type }) => this.type(bare(type))).join('') + (variadic ? 'z' : '') || 'v';
  }

  #ownName({ kind, name, type }: Declared): string {
    if (kind === 'constructor') return 'C1';
    if (kind === 'destructor') return 'D1';
    if (kind === 'conversion') return `cv${this.type(type.result)}`;
    const last = lastOf(name).name;
    if (last.startsWith(LITERAL_OPERATOR)) return `li${sourceName(last.slice(LITERAL_OPERATOR.length))}`;
    return OPERATORS.get(last)?.[0] ?? sourceName(last);
  }

  declaration(declaration: Declared, isMethod: boolean): string {
    const { kind, name, type } = declaration;
    const last = lastOf(name);
    const tags = tagsOf(declaration);
    if (kind === 'variable' && name.length === 1 && tags.length === 0 && !last.arguments) return last.name;
    let text = this.#prefix(name.slice(0, -1));
    const isUnary = kind === 'function' && type.parameters.length === (isMethod ? 0 : 1);
    text += tagged((isUnary && OPERATORS.get(last.name)?.[2]) || this.#ownName(declaration), { ...last, tags });
    if (last.arguments) {
      // The name of a function template takes a number too.
      this.#count++;
      text += this.#arguments(last.arguments);
    }
    if (kind === 'variable') return isNested(name) ? `_ZN${text}E` : `_Z${text}`;
    if (isNested(name)) text = `N${qualifiers(type)}${referenceQualifier(type)}${text}E`;
    const result = last.arguments && kind === 'function' ? this.type(type.result) : '';
    return `_Z${text}${result}${this.#parameterTypes(type)}`;
  }
}

function bare(type: CppType): CppType {
  return unqualified(type.kind === 'pointer' ? { ...type, restrict: false } : type);
}

function tagged(text: string, { tags = [] }: NamePart): string {
  return (
    text +
    [...new Set(tags)]
      .sort()
      .map((tag) => `B${sourceName(tag)}`)
      .join('')
  );
}

/** A name takes on the tags of a type that its symbol leaves out, unless they show in the symbol anyway. */
function tagsOf({ kind, name, type }: Declared): string[] {
  const { tags = [], arguments: list } = lastOf(name);
  if (kind !== 'variable' && (kind !== 'function' || list)) return [...tags];
  const parameters = kind === 'variable' ? [] : type.parameters.map((parameter) => parameter.type);
  const shown = [{ kind: 'named', name } as const, ...parameters].flatMap(tagsIn);
  return [...tags, ...tagsIn(kind === 'variable' ? type : type.result).filter((tag) => !shown.includes(tag))];
}

export function mangleItanium(declaration: Declared, parameters: readonly string[], isMethod: boolean): string {
  if (declaration.kind !== 'variable' && lastOf(declaration.name).arguments && parameters.length === 0) {
    throw cannotMangle('an instance without its template. Write it as in: template <class T> T max<int>(T, T)');
  }
  return new Mangler(parameters).declaration(declaration, isMethod);
}
