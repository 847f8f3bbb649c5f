/** What attributes do to types and declarations, by gcc's rules. */
import { arrayOf, complexOf, integerOfSize, pointerTo, qualified, vectorOf } from '../basic-types.js';
import { spell } from '../print.js';
import { integerOf } from '../relations.js';
import type { Format } from '../symbols.js';
import type { Callable, Floating, FloatingName, Integer, Type } from '../types.js';
import { type Attribute, type Attributes, findAttribute } from './attributes.js';
import type { Parser } from './state.js';

/** What `aligned` means with no argument, on all our targets. */
const BIGGEST_ALIGNMENT = 16;

const MAX_VECTOR_LENGTH = 1 << 16;

export function alignmentIn(attribute: Attribute): number {
  return attribute.numbers[0] ?? BIGGEST_ALIGNMENT;
}

/** For a variable or a member, the strictest request wins. */
export function strictestAlignment(list: Attributes, least: number | undefined): number | undefined {
  let align = least;
  for (const attribute of list) if (attribute.name === 'aligned') align = Math.max(align ?? 1, alignmentIn(attribute));
  return align;
}

export function isConvention({ name }: Attribute): boolean {
  return name === 'ms_abi' || name === 'sysv_abi' || name === 'vectorcall';
}

/**
 * The type as the attributes change it, in their order. `aligned` changes it only if they are the type's own, as in a
 * typedef or a type name; otherwise it is for the variable or member.
 */
export function withAttributes(parser: Parser, type: Type, list: Attributes, own: boolean): Type {
  let result = type;
  for (const attribute of list) {
    const { name } = attribute;
    if (name === 'mode') result = withMode(parser, result, attribute);
    else if (name.includes('vector_')) result = vectorised(parser, result, attribute);
    else if (isConvention(attribute)) result = withConvention(parser, result, attribute);
    else if (own && name === 'aligned') result = realigned(result, alignmentIn(attribute));
    else if (own && name === 'transparent_union' && result.kind === 'record') {
      const { keyword, body } = result.tag;
      if (keyword === 'union' && body !== undefined) body.transparent = body.members.length > 0;
    }
  }
  return result;
}

function realigned(type: Type, align: number): Type {
  return type.kind === 'function' ? type : { ...type, align };
}

/** The function that an attribute for functions applies to: the type itself, or what it points to. */
export function functionIn(type: Type): Callable | undefined {
  const inner = type.kind === 'pointer' ? type.to : type;
  return inner.kind === 'function' ? inner : undefined;
}

function withConvention(parser: Parser, type: Type, { name, token }: Attribute): Type {
  const callable = functionIn(type);
  if (callable === undefined) {
    parser.warn(token, `'${name}' is ignored: it applies only to functions`);
    return type;
  }
  const { os, arch } = parser.target;
  const native = name === (os === 'win32' ? 'ms_abi' : 'sysv_abi');
  if (callable.convention !== undefined && callable.convention !== name) {
    throw parser.invalid(token, `A function cannot be both '${callable.convention}' and '${name}'`);
  }
  if (native || arch !== 'x64' || callable.convention === name) return type;
  const changed = { ...callable, typedef: undefined, convention: name };
  return type.kind === 'pointer' ? pointerTo(changed, type.qualifiers) : changed;
}

/** It applies to the innermost type, through pointers, arrays and functions. */
function vectorised(parser: Parser, type: Type, attribute: Attribute): Type {
  if (type.kind === 'pointer') return pointerTo(vectorised(parser, type.to, attribute), type.qualifiers);
  if (type.kind === 'array') return arrayOf(vectorised(parser, type.element, attribute), type.length, type.variable);
  if (type.kind === 'function') {
    return { ...type, typedef: undefined, result: vectorised(parser, type.result, attribute) };
  }
  const { name, token, numbers } = attribute;
  const element = elementOf(parser, type);
  if (element === undefined || element.name === 'bool') {
    throw parser.invalid(token, `A vector cannot hold '${spell(type)}'`);
  }
  const count = numbers[0] as number;
  // clang's two attributes count elements, and a vector of three has the room of four.
  const length = name === 'vector_size' ? count / element.size : count === 3 ? 4 : count;
  return qualified(checkedVector(parser, element, length, attribute), type.qualifiers);
}

function elementOf(parser: Parser, type: Type): Integer | Floating | undefined {
  if (type.kind === 'floating') return parser.types.floatings[type.name];
  const name = integerOf(type)?.name;
  return name === undefined ? undefined : parser.types.integers[name];
}

function checkedVector(parser: Parser, element: Integer | Floating, length: number, { token }: Attribute): Type {
  if (length > MAX_VECTOR_LENGTH) {
    throw parser.error(token, `A vector may have at most ${MAX_VECTOR_LENGTH} elements`, 'LIMIT');
  }
  if (length < 1 || !Number.isInteger(Math.log2(length))) {
    throw parser.invalid(token, `A vector's size must be that of '${element.name}' times a power of 2`);
  }
  return vectorOf(element, length);
}

const INTEGER_MODES = new Map(Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, DI: 8, TI: 16 }));

/** In bytes, if the mode is an integer's. */
export function integerModeSize(parser: Parser, mode: string): number | undefined {
  return /^(pointer|(unwind_)?word)$/.test(mode) ? parser.target.pointerSize : INTEGER_MODES.get(mode);
}

function floatingMode(parser: Parser, mode: string): Floating | undefined {
  const { longDouble } = parser.target;
  const names: Record<string, FloatingName | undefined> = {
    HF: '_Float16',
    BF: '__bf16',
    SF: 'float',
    DF: 'double',
    XF: longDouble === 'x87' ? 'long double' : undefined,
    TF: longDouble === 'binary128' ? 'long double' : '_Float128',
    SD: '_Decimal32',
    DD: '_Decimal64',
    TD: '_Decimal128',
  };
  const name = Object.hasOwn(names, mode) ? names[mode] : undefined;
  return name === undefined ? undefined : parser.types.floatings[name];
}

/** A machine mode is a scalar's, such as `SI`; a complex number's, such as `SC`; or a vector's, such as `V4SI`. */
function withMode(parser: Parser, type: Type, attribute: Attribute): Type {
  const written = attribute.text as string;
  const lanes = /^V(\d+)(\w\w)$/.exec(written);
  const mode = lanes?.[2] ?? written;
  const isComplex = /^[HSDXT]C$/.test(mode);
  const size = integerModeSize(parser, mode);
  const floating = floatingMode(parser, isComplex ? `${mode[0]}F` : mode);
  if (size === undefined && floating === undefined) {
    throw parser.invalid(attribute.token, `Unknown machine mode '${written}'`);
  }
  if (type.kind === 'pointer' && size === parser.target.pointerSize && lanes === null) return type;
  const integer = integerOf(type);
  let scalar: Integer | Floating | undefined;
  if (size === undefined) scalar = type.kind === (isComplex ? 'complex' : 'floating') ? floating : undefined;
  else if (integer !== undefined && integer.name !== 'bool') scalar = integerOfSize(parser.types, size, integer.signed);
  if (scalar === undefined) {
    throw parser.invalid(attribute.token, `The mode '${written}' cannot apply to '${spell(type)}'`);
  }
  if (lanes !== null) return qualified(checkedVector(parser, scalar, Number(lanes[1]), attribute), type.qualifiers);
  return qualified(isComplex ? complexOf(scalar) : scalar, type.qualifiers);
}

/** The message of `deprecated`, which may be empty. */
export function deprecationIn(list: Attributes): string | undefined {
  const attribute = findAttribute(list, 'deprecated');
  return attribute === undefined ? undefined : (attribute.text ?? '');
}

export function formatIn(parser: Parser, list: Attributes, type: Callable): Format | undefined {
  const attribute = findAttribute(list, 'format');
  if (attribute === undefined || !type.prototyped) return undefined;
  const [place, first] = attribute.numbers as [number, number];
  const style = (attribute.text as string).replace(/^(gnu|ms)_/, '');
  const text = type.parameters[place - 1]?.type;
  if (text?.kind !== 'pointer') {
    throw parser.invalid(attribute.token, `'format' names parameter ${place}, which is not a string`);
  }
  if (first !== 0 && (!type.variadic || first !== type.parameters.length + 1)) {
    throw parser.invalid(attribute.token, `The last argument of 'format' must be 0, or the place of the '...'`);
  }
  return { style, parameter: place - 1, checksTail: first !== 0 };
}

const STANDARD_FORMAT = /^(v?)(?:(|f|s|sn|d)printf|(|f|s)scanf)$/;

/** gcc knows `printf` and its kin by name, so C libraries give them no attribute. */
export function standardFormat(name: string, type: Callable): Format | undefined {
  const match = type.parameters.length > 0 && name.endsWith('f') ? STANDARD_FORMAT.exec(name) : null;
  if (match === null) return undefined;
  const checksTail = match[1] === '';
  const prefix = match[2] ?? match[3];
  const parameter = prefix === '' ? 0 : prefix === 'sn' ? 2 : 1;
  const text = type.parameters[parameter]?.type;
  const isText = text?.kind === 'pointer' && text.to.kind === 'integer' && text.to.name === 'char';
  const fits = type.variadic === checksTail && type.parameters.length === parameter + (checksTail ? 1 : 2);
  return isText && fits ? { style: match[2] === undefined ? 'scanf' : 'printf', parameter, checksTail } : undefined;
}
