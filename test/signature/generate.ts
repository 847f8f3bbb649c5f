// Random valid types, each made twice: by the builders, and as text that the printer had no part in.
import fc from 'fast-check';
import { t } from 'ferrule';

const keywords = (...names) => fc.constantFrom(...names.map((text) => ({ text, built: t[text] })));
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const list = (item) => fc.array(item, { maxLength: 4 });
const texts = (items) => items.map(({ text }) => text).join(' , ');
const grouped = ({ text, built }) => ({ text: `(${text})`, built });

const integer = keywords('char', 'uint8', 'short', 'int', 'uint', 'long', 'ulonglong', 'size_t', 'char16_t');
const primitive = keywords(
  ...Object.keys(t).filter((name) => name !== 'void' && name !== 'va_list' && typeof t[name] === 'object'),
);
// Words that mean something else where no name can stand.
const identifier = fc.constantFrom('a', 'b', 'e', 'c', 'v', 'int', 'const', '_1', '__proto__', 'constructor');
const names = fc.uniqueArray(identifier, { minLength: 4, maxLength: 4 });

const enumeration = fc.tuple(names, list(fc.integer({ min: -128, max: 127 }))).map(([keys, values]) => {
  const entries = values.map((value, index) => [keys[index], value]);
  const members = values.length > 0 ? `{${entries.map((entry) => entry.join(' = '))}}` : '';
  return { text: `e:short${members}`, built: t.enum(Object.fromEntries(entries), t.short) };
});

const scalar = fc.oneof(
  primitive,
  enumeration,
  keywords('float', 'double', 'longdouble').map(({ text, built }) => ({ text: `c[${text}]`, built: t.complex(built) })),
  fc
    .tuple(keywords('float', 'double', 'int64', 'uint8'), fc.constantFrom(1, 2, 4, 8))
    .map(([{ text, built }, length]) => ({ text: `v[${length}:${text}]`, built: t.vector(built, length) })),
);

const bitfield = fc
  .tuple(fc.oneof(integer, enumeration), fc.nat(8))
  .map(([{ text, built }, width]) => ({ text: `(${text}) : ${width}`, built: t.bits(built, width) }));

function aggregate(inner) {
  const alignment = optional(fc.constantFrom(1, 2, 4, 32));
  const members = list(fc.oneof(inner.map(grouped), bitfield));
  return fc
    .tuple(fc.boolean(), members, optional(names), alignment, alignment)
    .map(([union, all, keys, pack, align]) => {
      const body = keys ? all.map(({ text }, index) => `${keys[index]}: ${text}`).join() : texts(all);
      const parts = all.map(({ built }) => built);
      const given = keys ? Object.fromEntries(parts.map((part, index) => [keys[index], part])) : parts;
      return {
        text: `${align ? `^${align}:` : ''}${pack ? `!${pack}:` : ''}${union ? `<${body}>` : `{${body}}`}`,
        built: t[union ? 'union' : 'struct'](given, { pack, align }),
      };
    });
}

function pointer(to) {
  return fc.tuple(to, fc.boolean()).map(([{ text, built }, isConst]) => ({
    text: `*${isConst ? 'const ' : ''}${text}`,
    built: t.pointer(built, { const: isConst }),
  }));
}

function array(of) {
  return fc.tuple(of, fc.nat(3)).map(([{ text, built }, n]) => ({ text: `[${n}:${text}]`, built: t.array(built, n) }));
}

function callable(inner) {
  const parameters = list(inner.map(grouped));
  const result = fc.oneof(keywords('void'), inner).filter(({ built }) => built.kind !== 'array');
  const types = (items) => items.map(({ built }) => built);
  return fc.tuple(parameters, optional(parameters), result).map(([fixed, tail, { text, built }]) => ({
    text: `(${texts(fixed)}${tail ? `;${texts(tail)}` : ''}) -> ${text}`,
    built: t.fn(types(fixed), built, { variadic: tail && types(tail) }),
  }));
}

/** `{ text, built }`. Pointers may lead to `targets`, which have the same form. */
export function anyType(targets = keywords('void'), depth = 3) {
  if (depth === 0) return fc.oneof(scalar, pointer(targets));
  const inner = anyType(targets, depth - 1);
  return fc.oneof(scalar, pointer(targets), pointer(inner), array(inner), aggregate(inner), callable(inner));
}

/** Everything about a type as plain data, down to the names in it. */
export function structureOf(type, isRoot = true) {
  if (type.name !== undefined && !isRoot) return `@${type.name}`;
  const open = (value) => (value?.kind === undefined ? value : structureOf(value, false));
  const plain = { size: type.size, align: type.align, members: undefined };
  for (const key in type) plain[key] = open(type[key]);
  for (const key of ['members', 'declared', 'parameters']) {
    plain[key] = type[key]?.map((part) => ({ ...part, type: open(part.type) }));
  }
  return plain;
}
