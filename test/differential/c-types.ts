/** C declarations of the test's types, and literals of its samples. */
import { BOOL, membersOf } from './model.js';
import { leavesOf } from './samples.js';

const MODES = { 8: 'QI', 16: 'HI', 32: 'SI', 64: 'DI' };
const PREFIXES = { string: '', utf16: 'u', wstring: 'L' };

function quoted({ word }, text) {
  const escaped = text.replace(/["\\?]/g, '\\$&');
  return `${PREFIXES[word]}"${escaped}"`;
}

function integerLiteral(value) {
  const hex = (bits) => `0x${BigInt.asUintN(64, bits).toString(16)}ull`;
  if (value > -(2n ** 63n) && value < 2n ** 63n) return String(value);
  return value > 0n && value < 2n ** 64n
    ? hex(value)
    : `((unsigned __int128)${hex(value >> 64n)} << 64 | ${hex(value)})`;
}

/** Gives each type a name, and collects the typedefs in `lines`. */
export class Declarations {
  lines = [];
  #prefix;
  #names = new Map();

  constructor(prefix) {
    this.#prefix = prefix;
  }

  nameOf(type) {
    if (type.c !== undefined && !type.typedefAlign) return type.c;
    if (!this.#names.has(type)) {
      const name = `${this.#prefix}${this.#names.size}`;
      this.#names.set(type, name);
      const declaration = this.#declare(type, name);
      this.lines.push(type.members ? packed(type, `typedef ${declaration};`) : `typedef ${declaration};`);
    }
    return this.#names.get(type);
  }

  #declare(type, name) {
    if (type.typedefAlign) return `${this.nameOf(type.original)} ${name}${attributesOf({ align: type.typedefAlign })}`;
    switch (type.kind) {
      case 'enum': {
        // Before C23 only a machine mode gives an enum its size, and only a negative member its sign.
        const members = Object.entries(type.values).map(([key, value]) => `${name}_${key} = ${value}`);
        const real =
          members.length > 0 &&
          type.base !== BOOL &&
          type.base.signed === Object.values(type.values).some((value) => value < 0);
        return `${real ? `enum __attribute__((mode(${MODES[type.base.bits]}))) { ${members.join(', ')} }` : type.base.c} ${name}`;
      }
      case 'pointer':
        return `${type.const ? 'const ' : ''}${type.to.c} *${name}`;
      case 'code':
        return `int (*${name})(int)`;
      case 'complex':
        return `${type.element.c} _Complex ${name}`;
      case 'vector':
        return `${type.element.c} ${name} __attribute__((vector_size(${(type.length * type.element.bits) / 8})))`;
      case 'array':
        return `${this.nameOf(type.element)} ${name}[${type.length ?? ''}]`;
      default:
        return `${this.#body(type)} ${name}`;
    }
  }

  #body(type) {
    const members = membersOf(type).map((member) => {
      if (member.role === 'anonymous') {
        // Naming an anonymous member's type is Microsoft's extension.
        if (member.type.typedefAlign) return `${this.nameOf(member.type)};`;
        return packed(member.type, `${this.#body(member.type)};`, true);
      }
      const width = member.width === undefined ? '' : `:${member.width}`;
      return `${this.nameOf(member.type)} ${member.c ?? ''}${width}${attributesOf(member)};`;
    });
    return `${type.kind}${attributesOf(type)} { ${members.join(' ')} }`;
  }

  /** A constant expression for a leaf, or for a vector its braces. */
  literal({ type, value, parts }) {
    const list = (samples) => samples.map((part) => this.literal(part)).join(', ');
    if (value === null) return '0';
    switch (type.kind) {
      case 'bool':
        return value ? '1' : '0';
      case 'float':
        return `(${type.c})${Number.isFinite(value) ? value.toExponential() : `${value < 0 ? '-' : ''}__builtin_inf()`}`;
      case 'string':
        return quoted(type, value);
      case 'pointer':
        return Array.isArray(value) ? `(${type.to.c}[]){${list(value)}}` : `(void *)${integerLiteral(value)}`;
      case 'code':
        return `target${value}`;
      case 'complex':
        return `__builtin_complex(${list(parts)})`;
      case 'vector':
        return `{${list(parts)}}`;
      default:
        return `(${this.nameOf(type)})${integerLiteral(value)}`;
    }
  }

  initializer(sample) {
    if (!sample.type.members) return this.literal(sample);
    return `{ ${leavesOf(sample)
      .map((leaf) => `${leaf.c} = ${this.literal(leaf.sample)}`)
      .join(', ')} }`;
  }

  /** The condition that the lvalue `place` holds a leaf's value. */
  holds(place, sample) {
    const { type, value } = sample;
    const literal = this.literal(sample);
    if (type.kind === 'vector') return `!memcmp(&${place}, &(${this.nameOf(type)})${literal}, sizeof ${place})`;
    if (typeof value === 'string' || Array.isArray(value)) return `POINTS_AT(${place}, (${literal}))`;
    return `${place} == ${literal}`;
  }

  /** The condition that the lvalue `place`, a leaf, is zero. */
  isZero(place, { type }) {
    if (type.kind === 'vector') return `!memcmp(&${place}, &(${this.nameOf(type)}){0}, sizeof ${place})`;
    return `${place} == 0`;
  }
}

function attributesOf({ packed, align }) {
  const attributes = [packed && 'packed', align && `aligned(${align})`].filter(Boolean);
  return attributes.length > 0 ? ` __attribute__((${attributes}))` : '';
}

/** An anonymous member must not inherit its parent's pragma. */
function packed({ pack }, declaration, nested = false) {
  if (!(pack || nested)) return declaration;
  return `_Pragma("pack(push)") _Pragma("pack(${pack ?? ''})") ${declaration} _Pragma("pack(pop)")`;
}
