/** The functions of <ferrule/reflection.h> that build nodes, and those that report. */
import { errorAt, printable } from '../../c/diagnostics.js';
import type { Token } from '../../c/token.js';
import type { Call } from './call.js';
import { Misuse, type Node, nodeOf, spliced, tokenAt } from './nodes.js';
import type { Natives, Scratch } from './sandbox.js';

const LONGEST_MESSAGE = 2000;

export function builders(call: Call, scratch: Scratch): Natives {
  const { at, context } = call;
  const { parser } = context.reader;
  const literal = (text: string) => call.handle(nodeOf('expression', call.tokens(text)));
  const template = (form: Node['form']) => (text: bigint, row: bigint, count: number) =>
    call.handle(fill(call, form, scratch.text(text), scratch.words(row, count).slice(1)));
  const message = (text: bigint) => messageFrom(scratch.text(text));
  const placeOf = (node: bigint) => (node === 0n ? at : (call.node(node).at ?? at));
  return {
    __ast_expression: template('expression'),
    __ast_statement: template('statement'),
    ast_integer: (value: bigint) => literal(integerText(value)),
    ast_float: (value: number) => literal(floatText(value)),
    ast_string: (text: bigint) => literal(stringText(scratch.text(text, 'latin1'))),
    ast_name(pointer: bigint) {
      const text = scratch.text(pointer);
      const tokens = call.tokens(text);
      if (tokens.length === 1 && parser.isName(tokens[0])) return call.handle(nodeOf('name', tokens));
      throw new Misuse(`'${messageFrom(text).slice(0, 60)}' cannot be a name`);
    },
    ast_fresh_name: () => call.handle(nodeOf('name', call.tokens(`__fresh_${++context.names}`))),
    ast_sequence(first: bigint, second: bigint) {
      const nodes = [first, second].filter((handle) => handle !== 0n).map((handle) => call.node(handle));
      const parts = nodes.flatMap((node) => (node.form === 'statement' ? [node] : [node, tokenAt(at, ';')]));
      return call.handle(nodeOf('statement', parts));
    },
    ast_list(first: bigint, second: bigint) {
      const nodes = [first, second].filter((handle) => handle !== 0n).map((handle) => call.part(handle));
      const items = nodes.filter(({ weight }) => weight > 0);
      const parts = items.flatMap((node, index) => [...(index > 0 ? [tokenAt(at, ',')] : []), ...spliced(node, at)]);
      return call.handle(nodeOf('list', parts));
    },
    ast_define(handle: bigint) {
      const node = call.node(handle);
      if (node.form !== 'statement') throw new Misuse('expected declarations, as ast_statement builds them');
      context.reader.spend(node, at);
      context.defer(node, at);
    },
    __ast_scratch: (size: bigint) => scratch.take(Number(BigInt.asUintN(64, size))),
    __ast_error(node: bigint, text: bigint) {
      throw errorAt(placeOf(node), message(text), 'MACRO_FAILED');
    },
    __ast_warning(node: bigint, text: bigint) {
      call.hold(LONGEST_MESSAGE);
      parser.warn(placeOf(node), message(text));
    },
  };
}

/** A macro's text as one line that is safe to show. */
export function messageFrom(text: string): string {
  return printable(text.slice(0, LONGEST_MESSAGE)).trim();
}

/** Puts the parts in place of `$1`, `$2` and so on. */
function fill(call: Call, form: Node['form'], text: string, handles: readonly bigint[]): Node {
  const parts = call.tokens(text).flatMap((token): readonly (Token | Node)[] => {
    if (token.kind !== 'identifier' || !/^\$\d+$/.test(token.text)) return [token];
    const handle = handles[Number(token.text.slice(1)) - 1];
    if (handle === undefined) throw new Misuse(`the text has ${token.text}, and ${handles.length} parts follow it`);
    try {
      return spliced(call.part(handle), token);
    } catch (error) {
      throw error instanceof Misuse ? new Misuse(`${token.text}: ${error.message}`) : error;
    }
  });
  call.hold(parts.length);
  return nodeOf(form, parts);
}

/** It is an `int` if it fits. C has no literal for the least value of a type. */
function integerText(value: bigint): string {
  return value === -(2n ** 63n) || value === -(2n ** 31n) ? `${value + 1n} - 1` : `${value}`;
}

function floatText(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("")';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  return sign + (Number.isFinite(value) ? Math.abs(value).toExponential() : '__builtin_inf()');
}

/** Each character of `bytes` is one byte. */
function stringText(bytes: string): string {
  const octal = (byte: string) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${bytes.replace(/["\\]/g, '\\$&').replace(/[^ -~]/g, octal)}"`;
}
