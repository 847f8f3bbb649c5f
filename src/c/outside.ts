/**
 * The names that C notation can use without declaring them: a registry's, and the standard ones. The parser gets a
 * stand-in for each, with the right kind and layout, and the name takes its place again in the signature text.
 */
import { layoutOf } from '../types/layout.js';
import { type CType, nativeOf } from '../types/model.js';
import { underlying } from '../types/named.js';
import type { Target } from '../types/target.js';
import {
  arrayOf,
  type BasicTypes,
  basicTypes,
  complexOf,
  enumOf,
  functionOf,
  integerOfSize,
  pointerTo,
  qualified,
  recordOf,
  useOf,
  vectorOf,
} from './basic-types.js';
import { builtinToken } from './parse/state.js';
import { isDefined } from './relations.js';
import { CONST, type Floating, type Integer, type RecordBody, type Tag, type Type, type Typedef } from './types.js';

/** What C said of a name that its signature text does not keep. */
export interface Note {
  readonly keyword: 'typedef' | Tag['keyword'];
  readonly constant: boolean;
  /** A function and a pointer to it have the same text, but pointers to them do not. */
  readonly code: 'function' | 'pointer' | undefined;
}

export interface Named {
  /** In the registry. */
  readonly name: string;
  readonly type: CType;
  readonly note: Note | undefined;
}

/** What a registry has for a name or, given a keyword, for a tag. */
export type Find = (name: string, keyword?: Tag['keyword']) => Named | undefined;

const FIXED_WIDTH = /^(u?)int(8|16|32|64|ptr|max)_t$/;
const VA_LIST = /^(?:__builtin_|__gnuc_)?va_list$/;

function typedefOf(name: string, type: Type): Typedef {
  const token = builtinToken(name);
  return { kind: 'typedef', name: token, start: token, type };
}

function opaque(name: string): Type {
  return recordOf({ keyword: 'struct', name, start: builtinToken(name), body: undefined });
}

export class Outside {
  /** Unnamed types from the registry, which the text refers to as `@part::_0` and so on. */
  readonly parts: CType[] = [];
  readonly #target: Target;
  readonly #types: BasicTypes;
  readonly #find: Find;
  readonly #typedefs = new Map<string, Type | undefined>();
  readonly #tags = new Map<string, Tag>();
  readonly #texts = new Map<Typedef | Tag, string>();
  /** The stand-ins for opaque types, which the text may complete. */
  readonly #open = new Set<Tag>();

  constructor(target: Target, find: Find) {
    this.#target = target;
    this.#types = basicTypes(target);
    this.#find = find;
  }

  /** For the parser. */
  readonly lookup = (name: string, keyword?: Tag['keyword']): Type | undefined => {
    if (keyword !== undefined) {
      const named = this.#find(name, keyword);
      return named && this.#tagged(named.name, named.type, keyword);
    }
    if (!this.#typedefs.has(name)) this.#typedefs.set(name, this.#registered(name) ?? this.#standard(name));
    return this.#typedefs.get(name);
  };

  /** For the modeller. */
  readonly known = (source: Typedef | Tag): string | undefined => {
    if ('kind' in source) {
      if (source.name.source.origin === 'builtin' && VA_LIST.test(source.name.text)) return 'va_list';
    } else if (this.#open.has(source) && isDefined(source)) {
      return undefined;
    }
    return this.#texts.get(source);
  };

  /** A typedef for the registry's name that keeps a new tag from having it, if there is one. */
  namesake({ name, keyword }: Tag): Typedef | undefined {
    const taken = name !== undefined && (this.#find(name, keyword)?.name ?? '') !== name;
    return taken && (this.#find(name) ?? this.#find(name, keyword)) ? typedefOf(name, this.#types.void) : undefined;
  }

  #use(name: string, type: Type, text?: string): Type {
    const typedef = typedefOf(name, type);
    if (text !== undefined) this.#texts.set(typedef, text);
    return useOf(typedef);
  }

  #registered(name: string): Type | undefined {
    const named = this.#find(name);
    if (named === undefined) return undefined;
    const { type, note } = named;
    const code = functionOf(this.#types.void, []);
    const bare =
      note?.code === undefined ? this.#standIn(name, type) : note.code === 'pointer' ? pointerTo(code) : code;
    const plain = note?.constant ? qualified(bare, CONST) : bare;
    return this.#use(name, { ...plain, align: type.statedAlign }, `@${name}`);
  }

  #standard(name: string): Type | undefined {
    const types = this.#types;
    const { os, pointerSize } = this.#target;
    const [, unsigned, bits] = FIXED_WIDTH.exec(name) ?? [];
    if (bits !== undefined)
      return this.#use(name, integerOfSize(types, Number(bits) / 8 || pointerSize, !unsigned) as Integer);
    switch (name) {
      case 'size_t':
        return this.#use(name, types.size);
      case 'ssize_t':
      case 'ptrdiff_t':
        return this.#use(name, types.ptrdiff);
      case 'wchar_t':
        return this.#use(name, types.wchar);
      case 'char8_t':
        return this.#use(name, types.unsignedChar);
      case 'char16_t':
        return this.#use(name, types.char16);
      case 'char32_t':
        return this.#use(name, types.char32);
      case 'va_list':
        return this.#use(name, this.#use('__builtin_va_list', types.voidPointer));
      case 'locale_t':
        return pointerTo(opaque('__locale_struct'));
      case 'DIR':
      case 'FILE':
        return opaque(name);
      case 'off_t':
        return os === 'darwin' ? types.longLong : types.long;
      case 'time_t':
        return os === 'win32' ? types.longLong : types.long;
      case 'pid_t':
        return os === 'win32' ? types.longLong : types.int;
      case 'mode_t':
        return os === 'linux' ? types.unsignedInt : types.unsignedShort;
      case 'clock_t':
        return os === 'darwin' ? types.unsignedLong : types.long;
      case 'clockid_t':
        return types.int;
      case 'socklen_t':
        return os === 'win32' ? types.int : types.unsignedInt;
      case 'wint_t':
        return os === 'linux' ? types.unsignedInt : os === 'win32' ? types.unsignedShort : types.int;
      case 'useconds_t':
      case 'uid_t':
      case 'gid_t':
        return types.unsignedInt;
      default:
        return undefined;
    }
  }

  #standIn(name: string, type: CType): Type {
    const types = this.#types;
    const native = nativeOf(type);
    switch (native.kind) {
      case 'void':
      case 'bool':
        return types[native.kind];
      case 'integer': {
        // Only text that the user has not converted reads as a string through a pointer.
        if (native === type && native.keyword === 'char') return types.char;
        const text = native === type && /^(?:wchar|char16)_t$/.test(native.keyword);
        return text ? (this.#standard(native.keyword) as Type) : this.#integer(native);
      }
      case 'float':
        return native.keyword === 'float16'
          ? types.floatings._Float16
          : native.keyword === 'longdouble'
            ? types.longDouble
            : types[native.keyword];
      case 'complex':
        return complexOf(this.#standIn(name, native.element) as Floating);
      case 'vector':
        return vectorOf(this.#standIn(name, native.element) as Floating, native.length);
      case 'array': {
        // As a parameter it decays, and then its element needs a text of its own.
        const part = `part::_${this.parts.push(native.element) - 1}`;
        const element = { ...this.#standIn(part, native.element), align: native.element.statedAlign };
        return arrayOf(this.#use(part, element, `@${part}`), native.length);
      }
      // A function is a code pointer as it stands, and one star before it changes nothing.
      case 'function':
        return types.voidPointer;
      case 'pointer':
        return native === type && native.readsAs === 'va_list'
          ? (this.#standard('va_list') as Type)
          : types.voidPointer;
      case 'opaque': {
        // Aliases of an opaque type are completed along with it.
        const home = this.#find(native.tag);
        const shared = home !== undefined && underlying(home.type) === underlying(native);
        const keyword = home?.note?.keyword;
        return this.#tagged(
          shared ? home.name : name,
          type,
          keyword === 'union' || keyword === 'enum' ? keyword : 'struct',
        );
      }
      default:
        return this.#tagged(name, type, native.kind);
    }
  }

  #integer(type: CType): Integer {
    const { size } = layoutOf(type, this.#target);
    return integerOfSize(this.#types, size, type.kind === 'integer' && type.signed) ?? this.#types.int;
  }

  #tagged(registered: string, type: CType, keyword: Tag['keyword']): Type {
    let tag = this.#tags.get(`${keyword} ${registered}`);
    if (tag === undefined) {
      const name = registered.replace(`${keyword}::`, '');
      const start = builtinToken(name);
      const native = nativeOf(type);
      const open = native.kind === 'opaque';
      const base = native.kind === 'enum' ? native.base : native;
      tag =
        keyword === 'enum'
          ? { keyword, name, start, base: open ? undefined : this.#integer(base), enumerators: [] }
          : { keyword, name, start, body: open ? undefined : this.#body(underlying(native)) };
      if (open) this.#open.add(tag);
      this.#tags.set(`${keyword} ${registered}`, tag);
      this.#texts.set(tag, `@${registered}`);
    }
    return tag.keyword === 'enum' ? enumOf(tag) : recordOf(tag);
  }

  #body(type: CType): RecordBody {
    const { size, align } = layoutOf(type, this.#target);
    const name = builtinToken('__bytes');
    const bytes = arrayOf(this.#types.unsignedChar, size);
    const members = [{ name, start: name, type: bytes, bitWidth: undefined, align: undefined, packed: false }];
    return { members, packed: false, pack: undefined, align, transparent: false };
  }
}
