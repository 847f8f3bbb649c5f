/** The test's descriptions of types in Ferrule's two notations, and back. */
import { type as parse, t } from 'ferrule';
import { isPositional, realigned, WORDS } from './model.js';

export const CODE_TEXT = '(int) -> int';

/** Without a name before it, a word that a colon follows would be taken for one. */
function labelledText({ name, type, width }) {
  const text = textOf(type);
  const grouped = (width !== undefined || type.kind === 'enum') && name === undefined ? `(${text})` : text;
  return `${name === undefined ? '' : `${name}: `}${grouped}${width === undefined ? '' : `:${width}`}`;
}

/** The text has room for the pragma or the attribute before an aggregate. With both, the attribute goes on each member. */
const withOwnPacking = ({ members, pack, packed }) =>
  pack && packed ? members.map((member) => ({ ...member, packed })) : members;

function memberText(member) {
  const { anonymous, packed, align } = member;
  return `${anonymous ? '...' : ''}${labelledText(member)}${packed ? '!' : ''}${align ? `^${align}` : ''}`;
}

export function textOf(type) {
  if (type.typedefAlign) return `(${textOf(type.original)} ^${type.typedefAlign})`;
  switch (type.kind) {
    case 'enum': {
      const values = Object.entries(type.values).map(([name, value]) => `${name} = ${value}`);
      return `e:${type.base.word}${values.length > 0 ? `{${values.join(', ')}}` : ''}`;
    }
    case 'pointer':
      return `*${type.const ? 'const ' : ''}${textOf(type.to)}`;
    case 'code':
      return type.starred ? `*(${CODE_TEXT})` : CODE_TEXT;
    case 'complex':
      return `c[${type.element.word}]`;
    case 'vector':
      return `v[${type.length}:${type.element.word}]`;
    case 'array':
      return `[${type.length ?? '?'}:${textOf(type.element)}]`;
    case 'struct':
    case 'union': {
      const members = withOwnPacking(type).map(memberText).join(', ');
      const packed = type.pack ? `!${type.pack}:` : type.packed ? '!' : '';
      return `${type.align ? `^${type.align}:` : ''}${packed}${type.kind === 'struct' ? `{${members}}` : `<${members}>`}`;
    }
    default:
      return type.word;
  }
}

/** The builders take members that all have names, or none. A mixture, or an anonymous member, needs text. */
function buildAggregate(type) {
  const names = type.members.map(({ name }) => name).filter((name) => name !== undefined);
  const mixed = names.length > 0 && names.length < type.members.length;
  if (mixed || type.members.some(({ anonymous }) => anonymous)) return parse(textOf(type));
  const members = withOwnPacking(type).map(({ type, width, align, packed }) => {
    const member = width === undefined ? build(type) : t.bits(build(type), width);
    return align || packed ? t.member(member, { align, packed }) : member;
  });
  const given =
    isPositional(type) && names.length === 0 ? members : Object.fromEntries(names.map((name, i) => [name, members[i]]));
  return t[type.kind](given, { pack: type.pack ?? type.packed, align: type.align });
}

export function build(type) {
  if (type.typedefAlign) return t.aligned(build(type.original), type.typedefAlign);
  switch (type.kind) {
    case 'enum':
      return t.enum(type.values, build(type.base));
    case 'pointer':
      return t.pointer(build(type.to), { const: type.const });
    case 'code':
      return type.starred ? t.pointer(t.fn([t.int], t.int)) : t.fn([t.int], t.int);
    case 'complex':
      return t.complex(build(type.element));
    case 'vector':
      return t.vector(build(type.element), type.length);
    case 'array':
      return t.array(build(type.element), type.length);
    case 'struct':
    case 'union':
      return buildAggregate(type);
    default:
      return t[type.word];
  }
}

export const typeIn = (notation, type) => (notation === 'text' ? parse(textOf(type)) : build(type));

const statedTail = ({ args, fixedCount, tail }) => (tail === 'stated' ? args.slice(fixedCount) : []);

export function signatureText(example) {
  const { args, fixedCount, tail, result } = example;
  const list = (samples) => samples.map(({ type }) => labelledText({ type })).join(', ');
  return `(${list(args.slice(0, fixedCount))}${tail ? `; ${list(statedTail(example))}` : ''}) -> ${textOf(result.type)}`;
}

export function buildSignature(example) {
  const { args, fixedCount, tail, result } = example;
  const list = (samples) => samples.map(({ type }) => build(type));
  return t.fn(list(args.slice(0, fixedCount)), build(result.type), { variadic: tail && list(statedTail(example)) });
}

/** The description of a parsed type, taken from its declaration and not from its layout. Any code is `CODE_TEXT`. */
export function describeType(type) {
  return type.statedAlign ? realigned(describeOriginal(type), type.statedAlign) : describeOriginal(type);
}

function describeOriginal(type) {
  const { kind } = type;
  switch (kind) {
    case 'enum':
      return { kind, base: describeType(type.base), values: type.values };
    case 'pointer':
      if (type.to.kind === 'function') return describeType(type.to);
      return type.readsAs === 'string' ? WORDS.string : { kind, to: describeType(type.to), const: type.const };
    case 'function':
      return { kind: 'code' };
    case 'complex':
    case 'vector':
    case 'array':
      return { kind, element: describeType(type.element), length: kind === 'complex' ? 2 : type.length };
    case 'struct':
    case 'union': {
      const members = type.declared.map((member) => ({
        ...member,
        type: describeType(member.type),
        width: member.bitWidth,
      }));
      return { kind, members, pack: type.pack, align: type.minimumAlign };
    }
    default:
      return WORDS[type.keyword ?? kind];
  }
}
