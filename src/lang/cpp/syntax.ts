/** The tree of a C++ type or declaration. It holds what was written: no name in it has been looked up. */

/** Each fundamental type has one spelling here, the one that demanglers print. `auto` is a type that is not stated. */
export type BuiltinName =
  | 'void'
  | 'bool'
  | 'char'
  | 'signed char'
  | 'unsigned char'
  | 'short'
  | 'unsigned short'
  | 'int'
  | 'unsigned int'
  | 'long'
  | 'unsigned long'
  | 'long long'
  | 'unsigned long long'
  | '__int128'
  | 'unsigned __int128'
  | 'wchar_t'
  | 'char8_t'
  | 'char16_t'
  | 'char32_t'
  | '_Float16'
  | 'float'
  | 'double'
  | 'long double'
  | '__float128'
  | 'float _Complex'
  | 'double _Complex'
  | 'long double _Complex'
  | 'decltype(nullptr)'
  | 'auto';

export interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
}

/** One step of a qualified name: `vector<int>`, `~Shape`, `operator+=`, `operator new[]`, or `operator` to convert. */
export interface NamePart {
  readonly name: string;
  readonly arguments?: readonly TemplateArgument[];
  /** ABI tags, such as `cxx11`. */
  readonly tags?: readonly string[];
}

/** Outermost first. */
export type QualifiedName = readonly NamePart[];

export interface ValueArgument {
  readonly kind: 'value';
  /** An integer in decimal, with `true` as 1. Any other expression is its text. */
  readonly value: string;
  /** What a suffix, a cast or the form of the literal says. */
  readonly type?: CppType;
}

export type TemplateArgument = CppType | ValueArgument;

export interface BuiltinType extends Qualifiers {
  readonly kind: 'builtin';
  readonly name: BuiltinName;
}

/** A class, an enumeration or a typedef. */
export interface NamedType extends Qualifiers {
  readonly kind: 'named';
  readonly name: QualifiedName;
  readonly keyword?: 'class' | 'struct' | 'union' | 'enum';
  /** Written with a leading `::`. */
  readonly global?: boolean;
}

export interface PointerType extends Qualifiers {
  readonly kind: 'pointer';
  readonly to: CppType;
  readonly restrict?: boolean;
}

export interface ReferenceType extends Qualifiers {
  readonly kind: 'reference';
  readonly to: CppType;
  readonly rvalue: boolean;
}

export interface MemberPointerType extends Qualifiers {
  readonly kind: 'member-pointer';
  readonly owner: NamedType;
  readonly to: CppType;
}

/** An array is const through its elements. */
export interface ArrayType extends Qualifiers {
  readonly kind: 'array';
  readonly element: CppType;
  /** In decimal, or the text of an expression. */
  readonly length?: string;
}

export interface Parameter {
  /** Arrays and functions have decayed to pointers. */
  readonly type: CppType;
  /** What it was before it decayed, which shows in MSVC's names. */
  readonly declaredAs?: 'array' | 'function';
  readonly name?: string;
  /** The text of the default argument. */
  readonly default?: string;
}

/** Its qualifiers are those of a method's object. */
export interface FunctionType extends Qualifiers {
  readonly kind: 'function';
  /** `void` for a constructor or destructor, and `auto` where it is not stated. */
  readonly result: CppType;
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  readonly ref?: '&' | '&&';
  readonly noexcept?: boolean;
}

export type CppType =
  BuiltinType | NamedType | PointerType | ReferenceType | MemberPointerType | ArrayType | FunctionType;

export type Access = 'public' | 'protected' | 'private';

interface Declared {
  /** With the class or namespace that it was parsed `within`. */
  readonly name: QualifiedName;
  readonly static?: boolean;
  /** Also set by `override`, `final` and `= 0`. */
  readonly virtual?: boolean;
  readonly pure?: boolean;
  /** Marked `inline` or `constexpr`, or given a body or `= default`. */
  readonly inline?: boolean;
  readonly deleted?: boolean;
  readonly externC?: boolean;
  readonly access?: Access;
  /** The names in a leading `template <...>`. The last part of `name` has the arguments for them. */
  readonly templateParameters?: readonly string[];
}

/**
 * `A::f()` does not say whether `A` is a class, so methods and operators are of kind `function` too. The type that a
 * conversion gives is its result.
 */
export interface FunctionDeclaration extends Declared {
  readonly kind: 'function' | 'constructor' | 'destructor' | 'conversion';
  readonly type: FunctionType;
}

export interface VariableDeclaration extends Declared {
  readonly kind: 'variable';
  readonly type: CppType;
}

/** A name alone, such as `geo::area`. It resolves if the library has only one thing of that name. */
export interface BareName extends Declared {
  readonly kind: 'name';
  readonly type?: undefined;
}

export type Declaration = FunctionDeclaration | VariableDeclaration | BareName;

export const builtin = (name: BuiltinName): BuiltinType => ({ kind: 'builtin', name });

export const lastOf = (name: QualifiedName): NamePart => name[name.length - 1] as NamePart;

export const isUnstated = (type: CppType): boolean => type.kind === 'builtin' && type.name === 'auto';

/** `type` with more qualifiers. They pass to an array's elements, and mean nothing on a reference or function. */
export function qualified(type: CppType, more: Qualifiers): CppType {
  if ((!more.const && !more.volatile) || type.kind === 'reference' || type.kind === 'function') return type;
  if (type.kind === 'array') return { ...type, element: qualified(type.element, more) };
  return { ...type, ...(more.const && { const: true }), ...(more.volatile && { volatile: true }) };
}

export function unqualified(type: CppType): CppType {
  if (type.kind === 'function' || (!type.const && !type.volatile)) return type;
  const { const: _const, volatile: _volatile, ...rest } = type;
  return rest;
}

/** The type of a parameter that is declared as `type`. */
export function decayed(type: CppType): CppType {
  if (type.kind === 'array') return { kind: 'pointer', to: type.element };
  return type.kind === 'function' ? { kind: 'pointer', to: type } : type;
}

/** A reference to a reference collapses. */
export function referenceTo(to: CppType, rvalue: boolean): ReferenceType {
  return to.kind === 'reference' ? { ...to, rvalue: rvalue && to.rvalue } : { kind: 'reference', to, rvalue };
}

export function parameterOf(type: CppType): Parameter {
  return type.kind === 'array' || type.kind === 'function' ? { type: decayed(type), declaredAs: type.kind } : { type };
}

/** The types and values that `type` is directly made of. */
export function partsOf(type: TemplateArgument): readonly TemplateArgument[] {
  if (type.kind === 'builtin' || type.kind === 'value') return [];
  if (type.kind === 'named') return type.name.flatMap((part) => part.arguments ?? []);
  if (type.kind === 'function') return [type.result, ...type.parameters.map((parameter) => parameter.type)];
  if (type.kind === 'array') return [type.element];
  return type.kind === 'member-pointer' ? [type.owner, type.to] : [type.to];
}

/** Whether `test` holds for `type` or anything in it. */
export function contains(type: TemplateArgument, test: (part: TemplateArgument) => boolean): boolean {
  return test(type) || partsOf(type).some((part) => contains(part, test));
}
