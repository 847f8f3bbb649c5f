/** The types that have keywords, and the ways to derive one type from another. */
import type { Target } from '../types/target.js';
import type {
  ArrayOf,
  Callable,
  Complex,
  Enum,
  EnumTag,
  Floating,
  FloatingName,
  Integer,
  IntegerName,
  Parameter,
  Pointer,
  RecordOf,
  RecordTag,
  Type,
  Typedef,
  VariableLength,
  Vector,
  Void,
} from './types.js';

export interface BasicTypes {
  readonly void: Void;
  readonly bool: Integer;
  readonly char: Integer;
  readonly signedChar: Integer;
  readonly unsignedChar: Integer;
  readonly short: Integer;
  readonly unsignedShort: Integer;
  readonly int: Integer;
  readonly unsignedInt: Integer;
  readonly long: Integer;
  readonly unsignedLong: Integer;
  readonly longLong: Integer;
  readonly unsignedLongLong: Integer;
  readonly int128: Integer;
  readonly unsignedInt128: Integer;
  readonly float: Floating;
  readonly double: Floating;
  readonly longDouble: Floating;
  /** `size_t`, and likewise the next four. */
  readonly size: Integer;
  readonly ptrdiff: Integer;
  readonly wchar: Integer;
  readonly char16: Integer;
  readonly char32: Integer;
  readonly voidPointer: Pointer;
  readonly integers: Readonly<Record<IntegerName, Integer>>;
  readonly floatings: Readonly<Record<FloatingName, Floating>>;
}

const byTarget = new WeakMap<Target, BasicTypes>();

export function basicTypes(target: Target): BasicTypes {
  let types = byTarget.get(target);
  if (types === undefined) {
    types = makeBasicTypes(target);
    byTarget.set(target, types);
  }
  return types;
}

function makeBasicTypes(target: Target): BasicTypes {
  const integers = {} as Record<IntegerName, Integer>;
  const floatings = {} as Record<FloatingName, Floating>;
  const integer = (name: IntegerName, size: number, signed: boolean): Integer => {
    integers[name] = { kind: 'integer', qualifiers: 0, typedef: undefined, align: undefined, name, size, signed };
    return integers[name];
  };
  const floating = (name: FloatingName, size: number): Floating => {
    floatings[name] = { kind: 'floating', qualifiers: 0, typedef: undefined, align: undefined, name, size };
    return floatings[name];
  };
  floating('__bf16', 2);
  floating('_Float32x', 8);
  floating('_Float64x', 16);
  for (const bits of [16, 32, 64, 128] as const) floating(`_Float${bits}`, bits / 8);
  for (const bits of [32, 64, 128] as const) floating(`_Decimal${bits}`, bits / 8);
  const nothing: Void = { kind: 'void', qualifiers: 0, typedef: undefined, align: undefined };
  const longHoldsPointer = target.longSize === target.pointerSize;
  return {
    void: nothing,
    bool: integer('bool', 1, false),
    char: integer('char', 1, target.charSigned),
    signedChar: integer('signed char', 1, true),
    unsignedChar: integer('unsigned char', 1, false),
    short: integer('short', 2, true),
    unsignedShort: integer('unsigned short', 2, false),
    int: integer('int', 4, true),
    unsignedInt: integer('unsigned int', 4, false),
    long: integer('long', target.longSize, true),
    unsignedLong: integer('unsigned long', target.longSize, false),
    longLong: integer('long long', 8, true),
    unsignedLongLong: integer('unsigned long long', 8, false),
    int128: integer('__int128', 16, true),
    unsignedInt128: integer('unsigned __int128', 16, false),
    float: floating('float', 4),
    double: floating('double', 8),
    longDouble: floating('long double', target.longDoubleSize),
    size: integers[longHoldsPointer ? 'unsigned long' : 'unsigned long long'],
    ptrdiff: integers[longHoldsPointer ? 'long' : 'long long'],
    wchar: integers[target.wcharSize === 2 ? 'unsigned short' : target.wcharSigned ? 'int' : 'unsigned int'],
    char16: integers['unsigned short'],
    char32: integers['unsigned int'],
    voidPointer: pointerTo(nothing),
    integers,
    floatings,
  };
}

/** The integer type of lowest rank that has this many bytes, though `int` is preferred to any other. */
export function integerOfSize(types: BasicTypes, size: number, signed: boolean): Integer | undefined {
  const candidates = signed
    ? [types.int, types.signedChar, types.short, types.long, types.longLong, types.int128]
    : [
        types.unsignedInt,
        types.unsignedChar,
        types.unsignedShort,
        types.unsignedLong,
        types.unsignedLongLong,
        types.unsignedInt128,
      ];
  return candidates.find((candidate) => candidate.size === size);
}

export function pointerTo(to: Type, qualifiers = 0): Pointer {
  return { kind: 'pointer', qualifiers, typedef: undefined, align: undefined, to };
}

export function arrayOf(element: Type, length: number | undefined, variable?: VariableLength): ArrayOf {
  return { kind: 'array', qualifiers: 0, typedef: undefined, align: undefined, element, length, variable };
}

export function complexOf(element: Integer | Floating): Complex {
  return { kind: 'complex', qualifiers: 0, typedef: undefined, align: undefined, element };
}

export function vectorOf(element: Integer | Floating, length: number): Vector {
  return { kind: 'vector', qualifiers: 0, typedef: undefined, align: undefined, element, length };
}

export function functionOf(
  result: Type,
  parameters: readonly Parameter[],
  variadic = false,
  prototyped = true,
  convention?: string,
): Callable {
  return {
    kind: 'function',
    qualifiers: 0,
    typedef: undefined,
    align: undefined,
    result,
    parameters,
    variadic,
    prototyped,
    convention,
  };
}

export function recordOf(tag: RecordTag): RecordOf {
  return { kind: 'record', qualifiers: 0, typedef: undefined, align: undefined, tag };
}

export function enumOf(tag: EnumTag): Enum {
  return { kind: 'enum', qualifiers: 0, typedef: undefined, align: undefined, tag };
}

/** The type that a use of a typedef's name has. */
export function useOf(typedef: Typedef): Type {
  return { ...typedef.type, typedef };
}

/** Its own qualifiers or, for an array, those of its elements. */
export function qualifiersOf(type: Type): number {
  let inner = type;
  while (inner.kind === 'array') inner = inner.element;
  return inner.qualifiers;
}

/** With these qualifiers added. An array passes them to its elements. */
export function qualified<T extends Type>(type: T, qualifiers: number): T {
  if (qualifiers === 0 || (qualifiersOf(type) & qualifiers) === qualifiers) return type;
  if (type.kind === 'array') return { ...type, element: qualified(type.element, qualifiers) };
  return { ...type, qualifiers: type.qualifiers | qualifiers };
}

/** Without qualifiers, `_Atomic` included, and so without any typedef name that implies them. */
export function unqualified<T extends Type>(type: T): T {
  if (qualifiersOf(type) === 0) return type;
  const typedef = plainName(type.typedef);
  if (type.kind === 'array') return { ...type, typedef, element: unqualified(type.element) };
  return { ...type, qualifiers: 0, typedef };
}

const plainNames = new WeakMap<Typedef, Typedef | undefined>();

/** The first typedef in a chain that implies no qualifiers. Each link is followed once, however long the chain. */
function plainName(first: Typedef | undefined): Typedef | undefined {
  const passed: Typedef[] = [];
  let typedef = first;
  while (typedef !== undefined && qualifiersOf(typedef.type) !== 0) {
    passed.push(typedef);
    typedef = plainNames.has(typedef) ? plainNames.get(typedef) : typedef.type.typedef;
  }
  for (const link of passed) plainNames.set(link, typedef);
  return typedef;
}

/** An array as a pointer to its first element, a function as a pointer to it, and any other type as it is. */
export function decayed(type: Type): Type {
  return type.kind === 'array' ? pointerTo(type.element) : type.kind === 'function' ? pointerTo(type) : type;
}
