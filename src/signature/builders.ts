/** `t`: types made by calling functions. They are the same objects that signature text gives. */
import { abridge, checkOptions, describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { makeType, mutablePointerTo, pointerTo, withAlignment } from '../types/construct.js';
import { tooDeep } from '../types/layout.js';
import { MAX_NESTING } from '../types/limits.js';
import type { CType, CustomType, Declared, Parameter } from '../types/model.js';
import { definitionOf, isRealigned } from '../types/named.js';
import { PRIMITIVES } from '../types/primitives.js';
import { checkAlignment, checkBitfield, settle } from '../types/validate.js';
import { toType } from './registry.js';
import { IDENTIFIER, QUALIFIED_NAME } from './scanner.js';

interface AggregateOptions {
  readonly pack?: number | boolean;
  readonly align?: number;
}

/** What `t.bits` and `t.member` give: not a type, since only a member can have a width or be packed. */
class MemberOnly {
  readonly declared: Declared;

  constructor(declared: Declared) {
    this.declared = declared;
  }

  get [Symbol.toStringTag](): string {
    return this.declared.bitWidth === undefined ? 'member' : 'bitfield';
  }
}

const nestings = new WeakMap<CType, number>();

function partsOf(type: CType): CType[] {
  if (isRealigned(type)) return [definitionOf(type)];
  if (type.name !== undefined) return [];
  if ('declared' in type) return type.declared.map((member) => member.type);
  if ('parameters' in type) return [type.result, ...type.parameters.map((parameter) => parameter.type)];
  return 'to' in type ? [type.to] : 'base' in type ? [type.base] : 'element' in type ? [type.element] : [];
}

/** How deep the type's text is, which the parser limits too. */
function nestingOf(type: CType): number {
  let nesting = nestings.get(type);
  if (nesting === undefined) {
    nesting = partsOf(type).reduce((deepest, part) => Math.max(deepest, nestingOf(part) + 1), 0);
    nestings.set(type, nesting);
  }
  return nesting;
}

function finish(type: CType): CType {
  if (nestingOf(type) > MAX_NESTING) throw tooDeep();
  return settle(type);
}

function wrong(caller: string, expected: string, value: unknown): Error {
  return typeError('WRONG_TYPE', `${caller}: expected ${expected}, got ${describe(value)}`);
}

function count(caller: string, value: unknown): number {
  if (typeof value !== 'number') throw wrong(caller, 'a number', value);
  return value;
}

function entriesOf(caller: string, members: unknown): [string, unknown][] {
  const plain = Object.prototype.toString.call(members) === '[object Object]';
  if (!plain) throw wrong(caller, 'an object of members', members);
  const entries = Object.entries(members as object);
  for (const [name] of entries) {
    if (!IDENTIFIER.test(name)) throw failure('INVALID_TYPE', `${caller}: '${abridge(name)}' is not a C identifier`);
  }
  return entries;
}

function declare(name: string | undefined, member: unknown): Declared {
  if (member instanceof MemberOnly) return { ...member.declared, name };
  return { name, type: toType(member), bitWidth: undefined };
}

function aggregate(kind: 'struct' | 'union', members: unknown, options: AggregateOptions | undefined): CType {
  const caller = `t.${kind}`;
  checkOptions(caller, options, { pack: 'checked later', align: 'number' });
  const declared = Array.isArray(members)
    ? Array.from(members, (member) => declare(undefined, member))
    : entriesOf(caller, members).map(([name, member]) => declare(name, member));
  const given = options?.pack ?? false;
  const pack = typeof given === 'boolean' ? undefined : count(caller, given);
  const all = given === true ? declared.map((member) => ({ ...member, packed: true })) : declared;
  return finish(makeType({ kind, declared: all, pack, minimumAlign: options?.align }));
}

function parametersOf(types: unknown): Parameter[] {
  if (!Array.isArray(types)) throw wrong('t.fn', 'an array of parameter types', types);
  return Array.from(types, (type) => ({ name: undefined, type: toType(type) }));
}

/** The type that gcc gives an enum with no stated base, except that `int` is preferred to `unsigned`. */
function baseFor(values: readonly number[]): CType {
  if (values.every((value) => value === (value | 0))) return PRIMITIVES.int;
  if (values.every((value) => value === value >>> 0)) return PRIMITIVES.uint;
  return PRIMITIVES.int64;
}

function owned(type: CType, release: unknown): CType {
  if (type.kind === 'custom') throw failure('INVALID_TYPE', 't.owned: put it inside t.custom, around the base');
  if (type.kind !== 'pointer' || type.readsAs === 'va_list' || type.to.kind === 'function') {
    throw failure('INVALID_TYPE', `t.owned: expected a string or a pointer to data, got ${type}`);
  }
  if (typeof release !== 'function') throw wrong('t.owned', 'a function that releases it', release);
  const { to, readsAs } = type;
  const made = makeType({ kind: 'pointer', to, const: type.const, readsAs, release: release as () => unknown });
  return type.statedAlign === undefined ? made : withAlignment(made, type.statedAlign);
}

export const t = Object.freeze({
  ...PRIMITIVES,

  struct: (members: unknown, options?: AggregateOptions): CType => aggregate('struct', members, options),

  union: (members: unknown, options?: AggregateOptions): CType => aggregate('union', members, options),

  bits(base: unknown, width: unknown): MemberOnly {
    const type = toType(base);
    const bitWidth = count('t.bits', width);
    checkBitfield(type, bitWidth);
    return new MemberOnly({ name: undefined, type, bitWidth });
  },

  member(of: unknown, options: Pick<Declared, 'align' | 'packed'>): MemberOnly {
    checkOptions('t.member', options ?? null, { align: 'number', packed: 'boolean' });
    const { align, packed } = options;
    checkAlignment('An alignment', align);
    return new MemberOnly({ ...declare(undefined, of), ...(align && { align }), ...(packed && { packed }) });
  },

  aligned: (of: unknown, align: unknown): CType => finish(withAlignment(toType(of), count('t.aligned', align))),

  array(of: unknown, length?: unknown): CType {
    const stated = length === undefined ? undefined : count('t.array', length);
    return finish(makeType({ kind: 'array', element: toType(of), length: stated }));
  },

  pointer(to: unknown, options?: { readonly const?: boolean; readonly mut?: boolean }): CType {
    checkOptions('t.pointer', options, { const: 'boolean', mut: 'boolean' });
    if (options?.const && options.mut) throw failure('INVALID_TYPE', 't.pointer: a pointer is const or mut, not both');
    return finish(options?.mut ? mutablePointerTo(toType(to)) : pointerTo(toType(to), options?.const));
  },

  opaque(name: unknown): CType {
    if (typeof name !== 'string' || !QUALIFIED_NAME.test(name)) throw wrong('t.opaque', "a name such as 'FILE'", name);
    return makeType({ kind: 'opaque', tag: name });
  },

  enum(members: unknown, base?: unknown): CType {
    const entries = entriesOf('t.enum', members).map(([name, value]) => [name, count('t.enum', value) + 0] as const);
    const chosen = base === undefined ? baseFor(entries.map(([, value]) => value)) : toType(base);
    return finish(makeType({ kind: 'enum', base: chosen, values: Object.freeze(Object.fromEntries(entries)) }));
  },

  complex: (of: unknown): CType => finish(makeType({ kind: 'complex', element: toType(of) })),

  vector: (of: unknown, length: unknown): CType =>
    finish(makeType({ kind: 'vector', element: toType(of), length: count('t.vector', length) })),

  fn(args: unknown, result: unknown, options?: { readonly variadic?: unknown }): CType {
    checkOptions('t.fn', options, { variadic: 'checked later' });
    const fixed = parametersOf(args);
    const tail = options?.variadic ?? false;
    const parameters = typeof tail === 'boolean' ? fixed : [...fixed, ...parametersOf(tail)];
    const variadic = tail !== false;
    return finish(
      makeType({ kind: 'function', parameters, fixedCount: fixed.length, variadic, result: toType(result) }),
    );
  },

  owned: (base: unknown, release: unknown): CType => owned(toType(base), release),

  custom(base: unknown, conversions: Partial<Pick<CustomType, 'toNative' | 'fromNative'>>): CType {
    checkOptions('t.custom', conversions ?? null, { toNative: 'function', fromNative: 'function' });
    const { toNative, fromNative } = conversions;
    return finish(makeType({ kind: 'custom', base: toType(base), toNative, fromNative }));
  },
});
