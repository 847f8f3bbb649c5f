/**
 * The test's own description of a C type, from which both the C and Ferrule's type are written. By `kind`:
 *
 *     void, bool, integer, float, string   one of the constants here, with its `word` and its `c` spelling
 *     enum                                 base, values
 *     pointer                              to, const
 *     code                                 starred: a pointer to `int (int)`, in either notation
 *     complex, vector, array               element, length (`undefined` for a flexible array)
 *     struct, union                        members, pack (the pragma), packed (the attribute), align
 *
 * A member is { name, type, width, align, packed, anonymous }. Any type may have a `typedefAlign`, and then `original`
 * is the type without it.
 */
import { DATA_MODEL } from './platform.js';

const integer = (word, c, bits, signed, more = {}) => ({ kind: 'integer', word, c, bits, signed, ...more });
const float = (word, c, bits) => ({ kind: 'float', word, c, bits });
const string = (word, unit) => ({ kind: 'string', word, c: `const ${unit} *`, unit, bits: 64 });

export const VOID = { kind: 'void', word: 'void', c: 'void' };
export const BOOL = { kind: 'bool', word: 'bool', c: '_Bool', bits: 8 };

export const INTEGERS = [
  ...[8, 16, 32, 64].flatMap((bits) => [
    integer(`sint${bits}`, `int${bits}_t`, bits, true),
    integer(`uint${bits}`, `uint${bits}_t`, bits, false),
  ]),
  integer('char', 'char', 8, DATA_MODEL.charSigned),
  integer('uchar', 'unsigned char', 8, false),
  integer('short', 'short', 16, true),
  integer('ushort', 'unsigned short', 16, false),
  integer('int', 'int', 32, true),
  integer('uint', 'unsigned', 32, false),
  integer('long', 'long', DATA_MODEL.longBits, true, { big: true }),
  integer('ulong', 'unsigned long', DATA_MODEL.longBits, false, { big: true }),
  integer('longlong', 'long long', 64, true),
  integer('ulonglong', 'unsigned long long', 64, false),
  integer('sint128', '__int128', 128, true),
  integer('uint128', 'unsigned __int128', 128, false),
  integer('size_t', 'size_t', 64, false, { isSize: true }),
  integer('ssize_t', 'ssize_t', 64, true, { isSize: true }),
  integer('ptrdiff_t', 'ptrdiff_t', 64, true, { isSize: true }),
  integer('wchar_t', 'wchar_t', DATA_MODEL.wchar.bits, DATA_MODEL.wchar.signed),
  integer('char8_t', 'unsigned char', 8, false),
  integer('char16_t', 'uint_least16_t', 16, false),
  integer('char32_t', 'uint_least32_t', 32, false),
];

export const FLOATS = [
  float('float16', '_Float16', 16),
  float('float', 'float', 32),
  float('double', 'double', 64),
  float('longdouble', 'long double', 128),
];

export const STRINGS = [string('string', 'char'), string('utf16', 'uint_least16_t'), string('wstring', 'wchar_t')];

export const WORDS = Object.fromEntries([VOID, BOOL, ...INTEGERS, ...FLOATS, ...STRINGS].map((t) => [t.word, t]));

export const realigned = (type, typedefAlign) => ({ ...type, typedefAlign, original: type });

export const isAggregate = ({ kind }) => kind === 'struct' || kind === 'union';

/** Whether no member has a name, so that JavaScript knows them by number. */
export const isPositional = ({ members }) =>
  members.length > 0 &&
  members.every(({ name, width, anonymous }) => !anonymous && (name === undefined || width === 0));

/**
 * The members, each with its `role`. A 'value' has a `key` in JavaScript and a `c` name; an 'anonymous' struct or
 * union lends its members to its parent; 'padding' is an unnamed bitfield.
 */
export function membersOf(type) {
  const positional = isPositional(type);
  let position = 0;
  return type.members.map((member, index) => {
    const nameless = member.name === undefined && !positional;
    if (member.width === 0 || (nameless && member.width !== undefined)) return { ...member, role: 'padding' };
    if (nameless && isAggregate(member.type) && !isPositional(member.type)) return { ...member, role: 'anonymous' };
    const key = member.name ?? String(positional ? position++ : index);
    return { ...member, role: 'value', key, c: member.name ?? `at${key}` };
  });
}

/** The type and all that it holds by value. */
export function partsOf(type) {
  const inner = type.members?.map((member) => member.type) ?? (type.kind === 'array' ? [type.element] : []);
  return [type, ...inner.flatMap(partsOf)];
}

/** The size without padding, which is enough to steer by. */
export function roughSize(type) {
  if (type.element) return roughSize(type.element) * (type.length ?? 0);
  if (!isAggregate(type)) return ((type.base ?? type).bits ?? 64) / 8;
  const sizes = type.members.map(({ type, width }) => (width === undefined ? roughSize(type) : width / 8));
  return type.kind === 'union' ? Math.max(0, ...sizes) : sizes.reduce((sum, size) => sum + size, 0);
}

/** Whether it holds no value, though unnamed bitfields may give it a size. */
export function isEmpty(type) {
  if (type.kind === 'array') return type.length === 0 || isEmpty(type.element);
  return isAggregate(type) && membersOf(type).every((member) => member.role === 'padding' || isEmpty(member.type));
}
