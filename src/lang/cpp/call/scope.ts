/** What the types in one declaration mean: its names are looked up from the class or namespace that it is in. */
import { t } from '../../../signature/builders.js';
import { failure } from '../../../support/errors.js';
import { makeType, mutablePointerTo, pointerTo } from '../../../types/construct.js';
import type { CType } from '../../../types/model.js';
import { KEYWORDS } from '../../../types/primitives.js';
import type { ClassModel } from '../class/model.js';
import type { Linkage } from '../linkage.js';
import { spellName, spellType } from '../print.js';
import {
  type BuiltinName,
  type CppType,
  type FunctionType,
  lastOf,
  type NamedType,
  type QualifiedName,
} from '../syntax.js';

type Meaning =
  | { readonly kind: 'plain'; readonly type: CType }
  | { readonly kind: 'string' | 'view' }
  | { readonly kind: 'class'; readonly model: ClassModel }
  | { readonly kind: 'unknown'; readonly name: string };

const BUILTINS: Partial<Record<BuiltinName, CType>> = {
  'signed char': t.int8,
  'unsigned char': t.uint8,
  'unsigned short': t.ushort,
  'unsigned int': t.uint,
  'unsigned long': t.ulong,
  'long long': t.longlong,
  'unsigned long long': t.ulonglong,
  __int128: t.int128,
  'unsigned __int128': t.uint128,
  _Float16: t.float16,
  'long double': t.longdouble,
  'float _Complex': t.complex(t.float),
  'double _Complex': t.complex(t.double),
  'long double _Complex': t.complex(t.longdouble),
  'decltype(nullptr)': t.pointer(t.void),
};

function standardTypedef(name: string): CType | undefined {
  const bare = name.replace(/^std::/, '');
  if (/^(s?size|ptrdiff)_t$|^va_list$/.test(bare)) return KEYWORDS.get(bare);
  if (bare === 'nullptr_t') return BUILTINS['decltype(nullptr)'];
  if (name === 'std::byte') return t.uint8;
  const [, sign, bits] = /^(u?)int(?:_least)?(8|16|32|64|ptr|max)_t$/.exec(bare) ?? [];
  return bits === undefined ? undefined : KEYWORDS.get(`${sign}int${Number(bits) || 64}`);
}

const STANDARD_TEXT =
  /^std::(?:__\w+::)?(?:string(_view)?|basic_string(_view)?<char(?:, std::(?:__\w+::)?char_traits<char>(?:, std::(?:__\w+::)?allocator<char>)?)?>)$/;

/** As in C notation, constant characters read as a string, under any name. */
function constantPointerTo(to: CType): CType {
  const unit = [t.char, t.wchar_t, t.char16_t].find(({ keyword }) => to.kind === 'integer' && to.keyword === keyword);
  return unit ? makeType({ kind: 'pointer', to: unit, const: true, readsAs: 'string' }) : pointerTo(to, true);
}

export const unsupported = (type: CppType, why: string): Error => failure('UNSUPPORTED', `${spellType(type)} ${why}`);

export class Scope {
  readonly linkage: Linkage;
  readonly #within: QualifiedName;

  constructor(linkage: Linkage, within: QualifiedName) {
    this.linkage = linkage;
    this.#within = within;
  }

  /** From the innermost scope outwards, with each class's bases after it. */
  *#candidates({ name, global }: NamedType): Generator<string> {
    const written = spellName(name);
    for (let depth = global ? 0 : this.#within.length; depth > 0; depth--) {
      const scope = this.#within.slice(0, depth);
      // Inside `Box<int>`, `Box` is that instance.
      if (written === lastOf(scope).name) yield spellName(scope);
      yield `${spellName(scope)}::${written}`;
      for (const base of this.linkage.classes.get(spellName(scope))?.ancestors() ?? []) {
        yield written === lastOf(base.qualifiedName).name ? base.name : `${base.name}::${written}`;
      }
    }
    yield written;
  }

  #lookUp(type: NamedType): Meaning {
    const { classes, types } = this.linkage;
    for (const name of this.#candidates(type)) {
      const model = classes.get(name);
      if (model !== undefined) return { kind: 'class', model };
      if (types?.has(name)) return { kind: 'plain', type: types.get(name) };
    }
    const name = spellName(type.name);
    const text = STANDARD_TEXT.exec(name);
    if (text !== null) return { kind: (text[1] ?? text[2]) ? 'view' : 'string' };
    const plain = standardTypedef(name) ?? (type.keyword === 'enum' ? t.int : undefined);
    return plain === undefined ? { kind: 'unknown', name } : { kind: 'plain', type: plain };
  }

  meaningOf(type: CppType): Meaning {
    return type.kind === 'named' ? this.#lookUp(type) : { kind: 'plain', type: this.plain(type) };
  }

  /** Whether every name in it means something yet. */
  knows(type: CppType): boolean {
    if (type.kind === 'named') return this.#lookUp(type).kind !== 'unknown';
    if (type.kind === 'function')
      return [type.result, ...type.parameters.map((each) => each.type)].every(this.knows, this);
    return type.kind === 'builtin' || this.knows(type.kind === 'array' ? type.element : type.to);
  }

  /** The same text for all spellings of a type. */
  identify(type: CppType): string {
    if (type.kind === 'pointer' || type.kind === 'reference') {
      const mark = type.kind === 'pointer' ? '*' : type.rvalue ? '&&' : '&';
      return `${this.identify(type.to)}${type.to.const ? ' const' : ''}${mark}`;
    }
    if (type.kind !== 'named' && type.kind !== 'builtin') return spellType(type);
    if (type.kind === 'builtin') return (BUILTINS[type.name] ?? KEYWORDS.get(type.name) ?? type.name).toString();
    const meaning = this.#lookUp(type);
    if (meaning.kind === 'plain') return String(meaning.type);
    return meaning.kind === 'class' ? meaning.model.name : meaning.kind === 'unknown' ? meaning.name : meaning.kind;
  }

  /** The type as C has it, with no conversion of C++'s. A class is opaque behind a pointer. */
  plain(type: CppType): CType {
    switch (type.kind) {
      case 'builtin': {
        const plain = BUILTINS[type.name] ?? KEYWORDS.get(type.name);
        if (type.name === 'auto') throw failure('INVALID_TYPE', 'its symbol does not tell its type, so state that');
        if (plain === undefined) throw unsupported(type, 'is not supported');
        return plain;
      }
      case 'pointer':
      case 'reference': {
        const to = this.#pointee(type.to);
        if (to.kind === 'function') return to;
        return type.to.const ? constantPointerTo(to) : mutablePointerTo(to);
      }
      case 'array':
        return t.array(this.plain(type.element), type.length === undefined ? undefined : Number(type.length));
      case 'function':
        return this.#callback(type);
      case 'member-pointer':
        throw unsupported(type, 'is a pointer to a member, which is not supported');
      default:
        return this.#byValue(type);
    }
  }

  #pointee(type: CppType): CType {
    const meaning = this.meaningOf(type);
    if (meaning.kind === 'plain') return meaning.type;
    if (meaning.kind === 'view') return this.linkage.standard.view;
    const tag =
      meaning.kind === 'class' ? meaning.model.name : meaning.kind === 'unknown' ? meaning.name : 'std::string';
    return makeType({ kind: 'opaque', tag });
  }

  #byValue(type: NamedType): CType {
    const meaning = this.#lookUp(type);
    if (meaning.kind === 'plain') return meaning.type;
    if (meaning.kind === 'class' && meaning.model.struct !== undefined) return meaning.model.struct;
    if (meaning.kind !== 'unknown') throw unsupported(type, 'cannot be held by value in a callback, array or struct');
    const advice = "Describe it with lib.class, or if it is a plain struct, an enum or a typedef, put it in 'types'";
    throw failure('UNKNOWN_TYPE', `the type '${meaning.name}' is unknown. ${advice}`);
  }

  #callback({ parameters, result, variadic }: FunctionType): CType {
    const types = parameters.map(({ type }) => this.plain(type));
    return t.fn(types, this.plain(result), { variadic });
  }
}
