/** The functions of <ferrule/reflection.h> that ask about nodes and types. */
import { enumOf, qualifiersOf, recordOf, unqualified } from '../../c/basic-types.js';
import { evaluate } from '../../c/constants.js';
import { alignOf, type FoundMember, findMember, memberIndices, sizeOf } from '../../c/layout.js';
import { quote } from '../../c/parse/nodes.js';
import { spell } from '../../c/print.js';
import { compatible, derivedFrom, hasVariableSize, integerOf, isComplete, isInteger } from '../../c/relations.js';
import type { Constant, Expression } from '../../c/tree.js';
import { type Callable, CONST, type Enumerator, type RecordBody, type Type } from '../../c/types.js';
import { isCodedError } from '../../support/errors.js';
import { bytesOf } from '../lower/symbols.js';
import { SCRIPT_TARGET as target } from '../machine.js';
import type { Call } from './call.js';
import { Misuse, type Node, nodeOf } from './nodes.js';
import type { Natives, Scratch } from './sandbox.js';

/** In the order of the header's enums. */
const KINDS = 'integer float string variable function member call expression name type statement list';
const TYPE_KINDS = 'void bool integer floating complex vector enum pointer array struct union function';

const memberLists = new WeakMap<RecordBody, readonly FoundMember[]>();

export function questions(call: Call, scratch: Scratch): Natives {
  const member = (type: bigint, index: number) => itemAt(membersOf(call.type(type)), index);
  const enumerator = (type: bigint, index: number) => itemAt(enumeratorsOf(call.type(type)), index);
  const tree = (node: bigint) => call.treeOf(call.node(node));
  const refuse = (wanted: string, node: bigint): never => {
    throw new Misuse(`expected ${wanted}, got '${call.spelling(call.node(node)).slice(0, 60)}'`);
  };
  return {
    ast_kind: (node: bigint) => KINDS.split(' ').indexOf(kindOf(call, call.node(node))),
    ast_type_of: (node: bigint) => call.handle(call.typeOf(call.node(node))),
    ast_spelling: (node: bigint) => scratch.put(call.spelling(call.node(node))),
    ast_integer_value(node: bigint) {
      const constant = constantOf(tree(node));
      return constant?.kind === 'integer' ? BigInt.asIntN(64, constant.value) : refuse('an integer constant', node);
    },
    ast_float_value(node: bigint) {
      const constant = constantOf(tree(node));
      return constant && 'value' in constant ? Number(constant.value) : refuse('a constant number', node);
    },
    ast_string_value(node: bigint) {
      const found = tree(node);
      const isPlain = found.kind === 'string' && found.literal.element.size === 1;
      return isPlain ? scratch.put(bytesOf(found.literal)) : refuse('a string literal of char', node);
    },

    ast_find_type: (name: bigint) => call.handle(findType(call, scratch.text(name))),
    ast_type_kind: (type: bigint) => TYPE_KINDS.split(' ').indexOf(typeKindOf(call.type(type))),
    ast_type_name: (type: bigint) => scratch.put(spell(call.type(type))),
    ast_type_size(handle: bigint) {
      const type = call.type(handle);
      return BigInt(isComplete(type) && !hasVariableSize(type) ? sizeOf(type, target) : -1);
    },
    ast_type_align: (type: bigint) => BigInt(alignOf(call.type(type), target)),
    ast_is_signed: (type: bigint) => Number(integerOf(call.type(type))?.signed ?? call.type(type).kind === 'floating'),
    ast_is_const: (type: bigint) => Number((qualifiersOf(call.type(type)) & CONST) !== 0),
    ast_same_type(first: bigint, second: bigint) {
      const [a, b] = [unqualified(call.type(first)), unqualified(call.type(second))];
      return Number(a.kind === b.kind && compatible(a, b));
    },
    ast_inner_type: (type: bigint) => call.handle(innerOf(call.type(type))),
    ast_array_length(handle: bigint) {
      const type = call.type(handle);
      if (type.kind !== 'array' && type.kind !== 'vector') throw wrongType('an array', type);
      return BigInt(type.length ?? -1);
    },

    ast_member_count: (type: bigint) => membersOf(call.type(type)).length,
    ast_member_name: (type: bigint, index: number) => scratch.put(member(type, index).member.name?.text as string),
    ast_member_type: (type: bigint, index: number) => call.handle(member(type, index).member.type),
    ast_member_offset: (type: bigint, index: number) => BigInt(member(type, index).offset),
    ast_member_bits: (type: bigint, index: number) => member(type, index).member.bitWidth ?? 0,

    ast_enum_count: (type: bigint) => enumeratorsOf(call.type(type)).length,
    ast_enum_name: (type: bigint, index: number) => scratch.put(enumerator(type, index).name.text),
    ast_enum_value: (type: bigint, index: number) => BigInt.asIntN(64, enumerator(type, index).value),

    ast_parameter_count: (type: bigint) => parametersOf(call.type(type)).length,
    ast_parameter_type: (type: bigint, index: number) => call.handle(itemAt(parametersOf(call.type(type)), index).type),
  };
}

function constantOf(tree: Expression): Constant | undefined {
  const isNumber = isInteger(tree.type) || tree.type.kind === 'floating';
  // A `constexpr` variable is a constant once it is loaded.
  const value: Expression = tree.kind === 'variable' ? { ...tree, kind: 'load', operand: tree } : tree;
  return isNumber ? evaluate(value, target) : undefined;
}

function kindOf(call: Call, node: Node): string {
  if (node.form !== 'argument' && node.form !== 'expression') return node.form;
  const tree = call.treeOf(node);
  return constantOf(tree)?.kind ?? (KINDS.split(' ').includes(tree.kind) ? tree.kind : 'expression');
}

function typeKindOf(type: Type): string {
  if (type.kind === 'record') return type.tag.keyword;
  return type.kind === 'integer' && type.name === 'bool' ? 'bool' : type.kind;
}

/** Any type name that could be written at the call, or a tag without its keyword. */
function findType(call: Call, name: string): Type | undefined {
  const { reader } = call.context;
  const { parser } = reader;
  const tokens = call.tokens(name);
  const isTag = (index: number) => /^(?:struct|union|enum)$/.test(tokens[index - 1]?.text ?? '');
  // To mention a tag would declare it.
  if (tokens.some(({ text }, index) => text === '{' || (isTag(index) && !parser.tags.get(text)))) return undefined;
  const tag = parser.lookup(name)?.kind === 'typedef' ? undefined : parser.tags.get(name);
  if (tag !== undefined) return tag.keyword === 'enum' ? enumOf(tag) : recordOf(tag);
  try {
    return reader.try(nodeOf('list', tokens), call.at, () => {
      if (!parser.grammar.atTypeName()) throw parser.expected('a type');
      return parser.grammar.typeName();
    });
  } catch (error) {
    if (isCodedError(error) && error.code !== 'ERR_FERRULE_LIMIT') return undefined;
    throw error;
  }
}

function innerOf(type: Type): Type | undefined {
  if (type.kind === 'enum') return type.tag.base;
  return 'element' in type ? type.element : derivedFrom(type);
}

function wrongType(wanted: string, type: Type): Misuse {
  const isOpen = (type.kind === 'record' || type.kind === 'enum') && !isComplete(type);
  return new Misuse(`expected ${wanted}, got ${isOpen ? 'the incomplete type ' : ''}${quote(type)}`);
}

/** All that can follow a `.`, so those of an anonymous member stand in its place. */
function membersOf(type: Type): readonly FoundMember[] {
  if (type.kind !== 'record' || type.tag.body === undefined) throw wrongType('a struct or a union', type);
  const { tag } = type;
  const { body } = type.tag;
  const list =
    memberLists.get(body) ??
    Array.from(memberIndices(body).keys(), (name) => findMember(tag, name, target) as FoundMember);
  memberLists.set(body, list);
  return list;
}

function enumeratorsOf(type: Type): readonly Enumerator[] {
  if (type.kind !== 'enum' || !isComplete(type)) throw wrongType('an enum', type);
  return type.tag.enumerators;
}

function parametersOf(type: Type): Callable['parameters'] {
  if (type.kind !== 'function') throw wrongType('a function', type);
  return type.parameters;
}

function itemAt<T>(items: readonly T[], index: number): T {
  const item = items[index];
  if (item === undefined) throw new Misuse(`the index is ${index}, and there are ${items.length}`);
  return item;
}
