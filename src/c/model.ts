/** C types as signature text, which is how they reach the type model and how generated modules store them. */
import { failure } from '../support/errors.js';
import type { Target } from '../types/target.js';
import { floatKeyword, hasTypedef, isPlainName, isVaList, Obstacles, passedAs } from './obstacles.js';
import { isDefined } from './relations.js';
import type { Declared } from './symbols.js';
import {
  type Callable,
  CONST,
  type EnumTag,
  type Integer,
  type IntegerName,
  type Member,
  type RecordBody,
  type RecordTag,
  type Tag,
  type Type,
  type Typedef,
} from './types.js';

/** The `abi` option for each attribute that names a calling convention. */
export const ABI_NAMES: Readonly<Record<string, string>> = { ms_abi: 'win64', sysv_abi: 'sysv' };

/** A type that Ferrule cannot pass or hold. The message is the reason. */
export class Unbindable extends Error {}

export interface Definition {
  readonly source: Typedef | Tag;
  /** `undefined` for an opaque type. */
  readonly text: string | undefined;
  /** Why it is opaque, although C defines it. */
  readonly obstacle: string | undefined;
}

export interface Signature {
  readonly parameters: readonly { readonly name: string | undefined; readonly type: string }[];
  readonly variadic: boolean;
  readonly result: string;
}

interface ModellerOptions {
  /** What the unit declares, so that a tag and a typedef can share a name or keep apart. */
  readonly declared?: readonly Declared[];
  /** The text for a name that is defined elsewhere. */
  readonly known?: (name: Typedef | Tag) => string | undefined;
  /** Text to use in place of the type that C gives a typedef or a member. */
  readonly replacement?: (owner: Typedef | Member) => string | undefined;
}

const INTEGERS: Readonly<Record<IntegerName, string>> = {
  bool: 'bool',
  char: 'char',
  'signed char': 'int8',
  'unsigned char': 'uint8',
  short: 'short',
  'unsigned short': 'ushort',
  int: 'int',
  'unsigned int': 'uint',
  long: 'long',
  'unsigned long': 'ulong',
  'long long': 'longlong',
  'unsigned long long': 'ulonglong',
  __int128: 'int128',
  'unsigned __int128': 'uint128',
};

const STANDARD_NAME = /^(?:u?int(?:8|16|32|64|ptr|max)|s?size|ptrdiff|wchar|char(?:8|16|32))_t$/;
/** Past these, a pointer is `*void` and a typedef stands for the end of its chain, so as to stay within the model's limits. */
const MAX_POINTER_DEPTH = 16;
const MAX_ALIASES = 32;
/** Of types that are written out deep inside others. One with no name can be used twice a level, which doubles the text. */
const MAX_INNER_TYPES = 500_000;

/** The keyword for one of C's standard typedefs, unless a header has given the name another meaning. */
function standardKeyword({ name: { text }, type }: Typedef, target: Target): string | undefined {
  if (type.kind !== 'integer' || type.align !== undefined || !STANDARD_NAME.test(text)) return undefined;
  if (text === 'wchar_t') return type.size === target.wcharSize ? text : undefined;
  const bits = Number(text.replace(/\D/g, '')) || target.pointerSize * 8;
  if (type.size * 8 !== bits || type.signed !== /^(?:int|ssize|ptrdiff)/.test(text)) return undefined;
  return text.includes('int') ? `${type.signed ? 'int' : 'uint'}${bits}` : text;
}

/** Windows spells its 32-bit types, such as `DWORD`, with `long`. They are numbers, as they are in ferrule/win32. */
function windowsInteger({ name, type }: Typedef): string | undefined {
  const isLong = type.kind === 'integer' && type.size === 4 && type.name.endsWith('long');
  if (!isLong || type.typedef !== undefined || type.align !== undefined || name.source.origin !== 'system') return;
  return type.signed ? 'int32' : 'uint32';
}

/** The tag that a typedef is simply another name for. */
function tagNamedBy({ type }: Typedef): Tag | undefined {
  return 'tag' in type && type.align === undefined ? type.tag : undefined;
}

function isConst(type: Type): boolean {
  return type.kind === 'array' ? isConst(type.element) : (type.qualifiers & CONST) !== 0;
}

/** Where a name may stand, `e:` would be read as one. */
function labelled(name: string | undefined, text: string): string {
  return name !== undefined ? `${name}: ${text}` : text.startsWith('e:') ? `(${text})` : text;
}

export function signatureText({ parameters, variadic, result }: Signature): string {
  const texts = parameters.map(({ name, type }) => labelled(name, type));
  if (variadic) texts.push('...');
  return `(${texts.join(', ')}) -> ${result}`;
}

export class Modeller {
  readonly #target: Target;
  readonly #options: ModellerOptions;
  readonly #obstacles: Obstacles;
  readonly #typedefs = new Map<string, Typedef>();
  /** For a tag with no name, that of its first typedef. */
  readonly #borrowed = new Map<Tag, string>();
  /** The tags at file scope. One that a parameter list declares may have the name of another. */
  readonly #tags: Map<string | undefined, Tag> | undefined;
  readonly #reached = new Set<string>();
  /** In the order in which they were reached, and are defined. */
  readonly #queue: [name: string, source: Typedef | Tag][] = [];
  readonly #definitions = new Map<string, Definition>();
  #file: RecordTag | undefined;
  #innerTypes = 0;

  constructor(target: Target, options: ModellerOptions = {}) {
    this.#target = target;
    this.#options = options;
    this.#obstacles = new Obstacles(target);
    this.#tags = options.declared && new Map();
    for (const entity of options.declared ?? []) {
      if (!('kind' in entity)) this.#tags?.set(entity.name, entity);
      else if (entity.kind === 'typedef') this.#note(entity);
    }
  }

  #note(typedef: Typedef): void {
    const name = typedef.name.text;
    const tag = tagNamedBy(typedef);
    this.#typedefs.set(name, typedef);
    if (tag === undefined || !isPlainName(name)) return;
    // Every C library has its own insides for FILE. As one opaque type, it passes between all bindings.
    if (name === 'FILE' && tag.keyword === 'struct' && typedef.name.source.origin !== 'user') {
      this.#file = tag;
      this.#obstacles.hide(tag, 'FILE is opaque');
      this.#borrowed.set(tag, name);
    } else if (tag.name === undefined && !this.#borrowed.has(tag)) {
      this.#borrowed.set(tag, name);
    }
  }

  /** The text of a type that values have. A function, and a pointer to one, give the function's. */
  text(type: Type): string {
    this.#require(type);
    return this.#spell(type, 0);
  }

  /** The text of a type that is only pointed to, and so may be opaque. */
  pointee(type: Type): string {
    return this.#nameFor(type) ?? this.text(type);
  }

  signature(type: Callable): Signature {
    this.#require(type);
    return this.#signature(type, 0);
  }

  /** The text that stands for a typedef or tag, which joins the definitions; none for a tag with no name at all. */
  reach(source: Typedef | Tag): string | undefined {
    const known = this.#options.known?.(source);
    if (known !== undefined) return known;
    if ('kind' in source) {
      const keyword = standardKeyword(source, this.#target);
      if (keyword !== undefined) return keyword;
      const tag = tagNamedBy(source);
      if (tag !== undefined && this.#nameOf(tag) === source.name.text) return this.reach(tag);
    }
    const name = this.#nameOf(source);
    if (name === undefined) return undefined;
    if (!('kind' in source) && source.name !== undefined && this.#tags !== undefined) {
      const outer = this.#tags.get(source.name);
      // A parameter list's own tag is written out if it has members, and otherwise is surely meant as the outer one.
      if (outer !== source && isDefined(source)) return undefined;
      if (outer !== source && outer !== undefined) return this.reach(outer);
    }
    if (!this.#reached.has(name)) {
      this.#reached.add(name);
      this.#queue.push([name, source]);
    }
    return `@${name}`;
  }

  /** Each name that has been reached, and all that those reach. */
  get definitions(): ReadonlyMap<string, Definition> {
    // The loop also visits what is added meanwhile, so a long chain of structs needs no deep stack.
    while (this.#definitions.size < this.#queue.length) {
      const [name, source] = this.#queue[this.#definitions.size] as [string, Typedef | Tag];
      this.#definitions.set(name, this.#define(source));
    }
    return this.#definitions;
  }

  #require(type: Type): void {
    const obstacle = this.#obstacles.of(type);
    if (obstacle !== undefined) throw new Unbindable(obstacle);
  }

  #nameOf(source: Typedef | Tag): string | undefined {
    if ('kind' in source) return isPlainName(source.name.text) ? source.name.text : undefined;
    const borrowed = this.#borrowed.get(source);
    const { name } = source;
    if (borrowed !== undefined || name === undefined) return borrowed;
    const plain = isPlainName(name) ? name : name.replace(/\W/gu, (odd) => `_u${odd.codePointAt(0)?.toString(16)}`);
    const namesake = this.#typedefs.get(plain);
    return namesake === undefined || tagNamedBy(namesake) === source ? plain : `${source.keyword}::${plain}`;
  }

  #define(source: Typedef | Tag): Definition {
    const plain = { qualifiers: 0, typedef: undefined, align: undefined };
    const type: Type =
      'kind' in source
        ? source.type
        : source.keyword === 'enum'
          ? { kind: 'enum', tag: source, ...plain }
          : { kind: 'record', tag: source, ...plain };
    const obstacle = this.#obstacles.of(type);
    if ('kind' in source) {
      const fitting = windowsInteger(source) ?? (obstacle === undefined ? this.#spell(type, 0) : this.#nameFor(type));
      const text = this.#options.replacement?.(source) ?? fitting;
      return { source, text, obstacle: text === undefined ? obstacle : undefined };
    }
    if (obstacle === undefined) return { source, text: this.#structure(type, 0), obstacle };
    const defined = isDefined(source) && source !== this.#file;
    return { source, text: undefined, obstacle: defined ? obstacle : undefined };
  }

  #nameFor(type: Type): string | undefined {
    let aliases = 0;
    for (let name = type.typedef; name !== undefined && aliases <= MAX_ALIASES; name = name.type.typedef) aliases++;
    const name = type.typedef !== undefined && aliases <= MAX_ALIASES ? this.reach(type.typedef) : undefined;
    return name ?? ('tag' in type ? this.reach(type.tag) : undefined);
  }

  /** `depth` counts the pointers and functions that the text is inside. */
  #spell(type: Type, depth: number): string {
    if (depth > 3 && ++this.#innerTypes > MAX_INNER_TYPES) {
      throw failure('LIMIT', `Types with no name hold over ${MAX_INNER_TYPES} others when written out. Name them`);
    }
    const name = this.#nameFor(type);
    const text = name ?? this.#structure(type, depth);
    const own =
      type.typedef !== undefined && name === `@${type.typedef.name.text}` ? type.typedef.type.align : undefined;
    return type.align === undefined || type.align === own ? text : `(${text} ^${type.align})`;
  }

  #structure(type: Type, depth: number): string {
    switch (type.kind) {
      case 'void':
        return 'void';
      case 'integer':
        return INTEGERS[type.name];
      case 'floating':
        return floatKeyword(type, this.#target) as string;
      case 'complex':
        return `c[${this.#structure(type.element, depth)}]`;
      case 'vector':
        return `v[${type.length}:${this.#structure(type.element, depth)}]`;
      case 'array':
        return `[${type.length ?? '?'}:${this.#spell(type.element, depth + 1)}]`;
      case 'pointer':
        return this.#pointer(type.to, depth + 1);
      case 'function':
        return signatureText(this.#signature(type, depth + 1));
      case 'enum':
        return enumText(type.tag);
      case 'record':
        return this.#record(type.tag, depth + 1);
    }
  }

  #isCallable(type: Callable): boolean {
    return type.convention === undefined && this.#obstacles.of(type) === undefined;
  }

  #pointer(to: Type, depth: number): string {
    if (depth > MAX_POINTER_DEPTH) return '*void';
    // In the model a function is a code pointer already, and one star before it changes nothing.
    if (to.kind === 'function') return this.#isCallable(to) ? this.#spell(to, depth) : '*void';
    if (to.kind === 'pointer' && to.to.kind === 'function' && this.#isCallable(to.to)) {
      return `**${this.#spell(to, depth)}`;
    }
    const constant = isConst(to);
    if (to.kind === 'integer') {
      if (to.name === 'char') return constant ? '*const char' : '*mut char';
      if (constant && to.size === this.#target.wcharSize && hasTypedef(to, 'wchar_t')) return 'wstring';
      if (constant && to.size === 2 && hasTypedef(to, 'char16_t')) return 'utf16';
    }
    const text = this.#obstacles.of(to) === undefined ? this.#spell(to, depth) : (this.#nameFor(to) ?? 'void');
    return constant ? `*const ${text}` : `*${text}`;
  }

  #signature({ parameters, variadic, result }: Callable, depth: number): Signature {
    return {
      parameters: parameters.map((parameter) => ({
        name: parameter.name !== undefined && isPlainName(parameter.name.text) ? parameter.name.text : undefined,
        type: isVaList(parameter) ? 'va_list' : this.#spell(passedAs(parameter), depth),
      })),
      variadic,
      result: this.#spell(result, depth),
    };
  }

  #record({ keyword, body }: RecordTag, depth: number): string {
    const { members, packed, pack, align } = body as RecordBody;
    // The whole takes the attribute or the pragma. With both, the attribute goes on each member.
    const packsWhole = packed && pack === undefined;
    const hasValues = members.some((member) => member.name !== undefined || member.bitWidth === undefined);
    const texts = members.map((member) => {
      const { name, bitWidth } = member;
      const type = this.#options.replacement?.(member) ?? this.#spell(member.type, depth);
      const unnamed = bitWidth === undefined ? `...${type}` : `${hasValues ? '' : '...'}(${type})`;
      const width = bitWidth === undefined ? '' : `:${bitWidth}`;
      const packing = !packsWhole && (packed || member.packed) ? ' !' : '';
      const alignment = member.align === undefined ? '' : ` ^${member.align}`;
      return `${name === undefined ? unnamed : `${name.text}: ${type}`}${width}${packing}${alignment}`;
    });
    const packing = packsWhole ? '!' : pack === undefined ? '' : `!${pack}:`;
    const list = texts.length === 0 ? '' : ` ${texts.join(', ')} `;
    return `${align === undefined ? '' : `^${align}:`}${packing}${keyword === 'struct' ? `{${list}}` : `<${list}>`}`;
  }
}

/** An enum's values are numbers, so one with a member that no number holds is only its base. */
function enumText({ base, enumerators }: EnumTag): string {
  const integer = INTEGERS[(base as Integer).name];
  if (!enumerators.every(({ value }) => Number.isSafeInteger(Number(value)))) return integer;
  const members = enumerators.filter(({ name }) => isPlainName(name.text));
  const list = members.map(({ name, value }) => `${name.text} = ${value}`).join(', ');
  return `e:${integer}${list && ` { ${list} }`}`;
}
