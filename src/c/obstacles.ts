/** What keeps the type model from holding a value of a C type. A pointer is never kept out: at worst it is `*void`. */
import { MAX_ALIGN, MAX_VECTOR_SIZE } from '../types/limits.js';
import type { Target } from '../types/target.js';
import type { Callable, Floating, Parameter, RecordTag, Type } from './types.js';

/** Leaves room, below the model's limit, for the pointers and functions that a text may hold besides. */
const MAX_VALUE_DEPTH = 24;

const TOO_DEEP = `it is nested more than ${MAX_VALUE_DEPTH} levels deep`;
const OVERALIGNED = `its alignment is over the limit of ${MAX_ALIGN}`;
const PLAIN_NAME = /^[A-Za-z_]\w*$/;

/** Whether signature text can spell the name. */
export function isPlainName(name: string): boolean {
  return PLAIN_NAME.test(name);
}

export function floatKeyword({ name }: Floating, target: Target): string | undefined {
  switch (name) {
    case '_Float16':
      return 'float16';
    case 'float':
    case '_Float32':
      return 'float';
    case 'double':
    case '_Float64':
    case '_Float32x':
      return 'double';
    case 'long double':
    case '_Float64x':
      return 'longdouble';
    default:
      return name === '_Float128' && target.longDouble === 'binary128' ? 'longdouble' : undefined;
  }
}

export function hasTypedef(type: Type, name: string): boolean {
  for (let typedef = type.typedef; typedef !== undefined; typedef = typedef.type.typedef) {
    if (typedef.name.text === name) return true;
  }
  return false;
}

export function isVaList({ declared }: Parameter): boolean {
  return hasTypedef(declared, '__builtin_va_list');
}

/** The type that travels: for a transparent union, that of its first member. */
export function passedAs({ type }: Parameter): Type {
  return (type.kind === 'record' && type.tag.body?.transparent && type.tag.body.members[0]?.type) || type;
}

export class Obstacles {
  readonly #target: Target;
  /** An obstacle, or how many levels the record holds by value. */
  readonly #records = new Map<RecordTag, string | number>();

  constructor(target: Target) {
    this.#target = target;
  }

  /** Keeps a struct opaque although it has a definition. */
  hide(tag: RecordTag, reason: string): void {
    this.#records.set(tag, reason);
  }

  /** Why there can be no value of the type or, for a function, no call. */
  of(type: Type): string | undefined {
    const found = type.kind === 'function' ? this.#call(type) : this.#measure(type, 0);
    return typeof found === 'string' ? found : undefined;
  }

  #call({ result, parameters }: Callable): string | undefined {
    let obstacle = this.of(result);
    for (const parameter of parameters) {
      if (parameter.type.kind === 'void') return 'a parameter is void';
      if (!isVaList(parameter)) obstacle ??= this.of(passedAs(parameter));
    }
    return obstacle;
  }

  #measure(type: Type, depth: number): string | number {
    if (depth > MAX_VALUE_DEPTH) return TOO_DEEP;
    if ((type.align ?? 0) > MAX_ALIGN) return OVERALIGNED;
    switch (type.kind) {
      case 'floating':
        return floatKeyword(type, this.#target) === undefined ? `${type.name} is not supported` : 0;
      case 'complex':
        if (type.element.kind === 'floating' && type.element.size > 2) return this.#measure(type.element, depth);
        return `_Complex ${type.element.name} is not supported`;
      case 'vector': {
        const size = type.length * type.element.size;
        if (size > MAX_VECTOR_SIZE) return `a vector of ${size} bytes is over the limit of ${MAX_VECTOR_SIZE}`;
        if (type.element.size > 8) return `a vector of ${type.element.name} is not supported`;
        return this.#measure(type.element, depth);
      }
      case 'array': {
        if (type.variable !== undefined) return 'a variable-length array has no fixed layout';
        const found = this.#measure(type.element, depth + 1);
        return typeof found === 'string' ? found : found + 1;
      }
      case 'enum':
        return type.tag.base === undefined ? `enum ${type.tag.name} is incomplete` : 0;
      case 'record': {
        const found = this.#records.get(type.tag) ?? this.#record(type.tag, depth);
        // Met from less deep, the same record may be fine.
        if (found !== TOO_DEEP) this.#records.set(type.tag, found);
        return typeof found === 'number' && depth + found > MAX_VALUE_DEPTH ? TOO_DEEP : found;
      }
      default:
        return 0;
    }
  }

  #record({ keyword, name, body }: RecordTag, depth: number): string | number {
    if (body === undefined) return `${keyword} ${name} is incomplete`;
    if ((body.align ?? 0) > MAX_ALIGN) return OVERALIGNED;
    if (body.bigEndian) return 'big-endian members are not supported';
    const hasOtherRules = body.microsoftBitfields === !this.#target.microsoftBitfields;
    if (hasOtherRules && body.members.some(({ bitWidth }) => bitWidth !== undefined)) {
      return `bitfields under ${body.microsoftBitfields ? 'ms_struct' : 'gcc_struct'} are not supported`;
    }
    let height = 0;
    for (const member of body.members) {
      const { text } = member.name ?? { text: '_' };
      if (!isPlainName(text)) return `the name of the member '${text}' is not plain ASCII`;
      if ((member.align ?? 0) > MAX_ALIGN) return OVERALIGNED;
      const found = this.#measure(member.type, depth + 1);
      if (typeof found === 'string') return found;
      height = Math.max(height, found);
    }
    return height + 1;
  }
}
