/** Symbol names as MSVC gives them on 64-bit targets. Microsoft publishes no rules; clang's MSVC target is the judge. */
import { LITERAL_OPERATOR, OPERATORS } from '../declaration-words.js';
import { spellType } from '../print.js';
import {
  type ArrayType,
  type BuiltinName,
  type CppType,
  type FunctionDeclaration,
  type FunctionType,
  lastOf,
  type NamePart,
  type Parameter,
  type QualifiedName,
  type Qualifiers,
  type TemplateArgument,
  unqualified,
  type VariableDeclaration,
} from '../syntax.js';
import { cannotMangle, integerOf } from './refusals.js';

const BUILTINS: Readonly<Partial<Record<BuiltinName, string>>> = {
  void: 'X',
  bool: '_N',
  char: 'D',
  'signed char': 'C',
  'unsigned char': 'E',
  short: 'F',
  'unsigned short': 'G',
  int: 'H',
  'unsigned int': 'I',
  long: 'J',
  'unsigned long': 'K',
  'long long': '_J',
  'unsigned long long': '_K',
  __int128: '_L',
  'unsigned __int128': '_M',
  wchar_t: '_W',
  char8_t: '_Q',
  char16_t: '_S',
  char32_t: '_U',
  float: 'M',
  double: 'N',
  'long double': 'O',
  'decltype(nullptr)': '$$T',
};

const KEYWORDS = { union: 'T', struct: 'U', class: 'V', enum: 'W4' };

/** For a plain method, a static one, a virtual one and a static variable. */
const ACCESS = { private: 'ACE0', protected: 'IKM1', public: 'QSU2' };

const SPECIAL = new Map(Object.entries({ constructor: '?0', destructor: '?1', conversion: '?B' }));

/** Names, and parameter types, are each referred back to by one digit. */
const REMEMBERED = 10;

const pick = (letters: string, type: Qualifiers): string =>
  letters[(type.const ? 1 : 0) + (type.volatile ? 2 : 0)] as string;

const isIndirect = (type: CppType): boolean => type.kind === 'pointer' || type.kind === 'member-pointer';

const elementOf = (type: CppType): CppType => (type.kind === 'array' ? elementOf(type.element) : type);

/** 1 to 10 are a digit, and the rest hexadecimal from `A` to `P`. */
function number(value: bigint): string {
  if (value < 0n) return `?${number(-value)}`;
  if (value >= 1n && value <= 10n) return String(value - 1n);
  return `${value.toString(16).replace(/./g, (digit) => 'ABCDEFGHIJKLMNOP'[Number.parseInt(digit, 16)] as string)}@`;
}

/** A function type as C++ identifies it, with nothing left of how its parameters were written. */
function canonical(type: CppType): CppType {
  if (type.kind === 'array') return { ...type, element: canonical(type.element) };
  if ('to' in type) return { ...type, to: canonical(type.to) };
  if (type.kind !== 'function') return type;
  const parameters = type.parameters.map((parameter) => ({ type: canonical(unqualified(parameter.type)) }));
  return { ...type, result: canonical(type.result), parameters };
}

class Mangler {
  readonly #names: string[] = [];
  readonly #parameters: string[] = [];

  #remembered(text: string): string {
    const index = this.#names.indexOf(text);
    if (index >= 0) return String(index);
    if (this.#names.length < REMEMBERED) this.#names.push(text);
    return text;
  }

  /** An instance of a template has back references of its own. `code` stands for an operator's name. */
  #instance({ name, arguments: list = [] }: NamePart, code?: string): string {
    const inner = new Mangler();
    return `?$${code ?? inner.#remembered(`${name}@`)}${list.map((given) => inner.#argument(given)).join('')}@`;
  }

  #argument(given: TemplateArgument): string {
    if (given.kind === 'value') return `$0${number(BigInt.asIntN(64, integerOf(given.value)))}`;
    const type = canonical(given);
    if (type.kind === 'function') return `$$A6${this.#signature(type)}`;
    return type.kind === 'array' ? `$$B${this.#array(type)}` : this.#escaped(type);
  }

  /** Innermost first. */
  #name(name: QualifiedName): string {
    const parts = name
      .toReversed()
      .map((part) => this.#remembered(part.arguments ? this.#instance(part) : `${part.name}@`));
    return `${parts.join('')}@`;
  }

  #escaped(type: CppType): string {
    return ((type.const || type.volatile) && !isIndirect(type) ? `$$C${pick('ABCD', type)}` : '') + this.#type(type);
  }

  #array(type: ArrayType): string {
    const lengths: bigint[] = [];
    for (let level: CppType = type; level.kind === 'array'; level = level.element)
      lengths.push(integerOf(level.length ?? '0'));
    return `Y${[BigInt(lengths.length), ...lengths].map(number).join('')}${this.#escaped(elementOf(type))}`;
  }

  #pointee(to: CppType, restrict = false): string {
    if (to.kind === 'function') return `6${this.#signature(to)}`;
    return `E${restrict ? 'I' : ''}${pick('ABCD', to)}${this.#type(to)}`;
  }

  /** Only a pointer shows its own qualifiers. */
  #type(type: CppType): string {
    switch (type.kind) {
      case 'named':
        return KEYWORDS[type.keyword ?? 'class'] + this.#name(type.name);
      case 'pointer':
        return pick('PQRS', type) + this.#pointee(type.to, type.restrict);
      case 'reference':
        return (type.rvalue ? '$$Q' : 'A') + this.#pointee(type.to);
      case 'member-pointer': {
        const { to, owner } = type;
        if (to.kind === 'function')
          return `${pick('PQRS', type)}8${this.#name(owner.name)}${object(to)}${this.#signature(to)}`;
        return `${pick('PQRS', type)}E${pick('QRST', elementOf(to))}${this.#name(owner.name)}${this.#type(to)}`;
      }
      case 'array':
        return this.#array(type);
      default: {
        const code = type.kind === 'builtin' ? BUILTINS[type.name] : undefined;
        if (code === undefined) throw cannotMangle(`${spellType(type)} for MSVC`);
        return code;
      }
    }
  }

  #result(type: CppType): string {
    const isVoid = type.kind === 'builtin' && type.name === 'void';
    const isMarked = type.kind === 'named' || ((type.const || type.volatile) && !isIndirect(type) && !isVoid);
    return (isMarked ? `?${pick('ABCD', type)}` : '') + this.#type(type);
  }

  /** An array is written as a const pointer, but is not a repeat of one. */
  #parameter({ type, declaredAs }: Parameter): string {
    const key = `${declaredAs}:${spellType(canonical(type))}`;
    const index = this.#parameters.indexOf(key);
    if (index >= 0) return String(index);
    const text = this.#type(declaredAs === 'array' ? { ...type, const: true } : type);
    if (text.length > 1 && this.#parameters.length < REMEMBERED) this.#parameters.push(key);
    return text;
  }

  /** `A` is `__cdecl`. */
  #signature(type: FunctionType, result = this.#result(type.result), ending = type.noexcept ? '_E' : 'Z'): string {
    const parameters = type.parameters.map((parameter) => this.#parameter(parameter)).join('');
    return `A${result}${type.variadic ? `${parameters}Z` : parameters ? `${parameters}@` : 'X'}${ending}`;
  }

  #variable(type: CppType): string {
    if (type.kind === 'array') {
      const { element } = type;
      const start = pick('PQRS', elementOf(type)) + pick('ABCD', element) + this.#type(element);
      return start + (element.kind === 'array' ? 'A' : pick('ABCD', element));
    }
    if (type.kind === 'member-pointer') throw cannotMangle('a variable that points to a member, for MSVC');
    if (type.kind !== 'pointer' && type.kind !== 'reference') return this.#type(type) + pick('ABCD', type);
    return `${this.#type(type)}E${pick('ABCD', elementOf(type.to))}`;
  }

  declaration(declaration: FunctionDeclaration | VariableDeclaration, isMember: boolean): string {
    const last = lastOf(declaration.name);
    const operator = OPERATORS.get(last.name)?.[1];
    const literal = last.name.startsWith(LITERAL_OPERATOR)
      ? `?__K${last.name.slice(LITERAL_OPERATOR.length)}@`
      : undefined;
    const code = SPECIAL.get(declaration.kind) ?? (operator && `?${operator}`) ?? literal;
    const own = last.arguments ? this.#instance(last, code) : (code ?? this.#remembered(`${last.name}@`));
    const name = `?${own}${this.#name(declaration.name.slice(0, -1))}`;
    const codes = ACCESS[declaration.access ?? 'public'];
    if (declaration.kind === 'variable') return name + (isMember ? codes[3] : '3') + this.#variable(declaration.type);
    const { kind, type } = declaration;
    const isStatic = declaration.static || /^operator (new|delete)/.test(last.name);
    const role = !isMember ? 'Y' : isStatic ? codes[1] : codes[declaration.virtual ? 2 : 0] + object(type);
    const result = kind.endsWith('structor') ? '@' : this.#result(type.result);
    return name + role + this.#signature(last.arguments ? (canonical(type) as FunctionType) : type, result, 'Z');
  }
}

const object = (type: FunctionType): string => `E${type.ref === '&' ? 'G' : type.ref ? 'H' : ''}${pick('ABCD', type)}`;

/** MSVC writes a hash in place of a longer name. */
const LONGEST = 4095;

export function mangleMsvc(declaration: FunctionDeclaration | VariableDeclaration, isMember: boolean): string {
  const symbol = new Mangler().declaration(declaration, isMember);
  if (Buffer.byteLength(symbol) <= LONGEST) return symbol;
  return `??@${process.getBuiltinModule('node:crypto').createHash('md5').update(symbol).digest('hex')}@`;
}
