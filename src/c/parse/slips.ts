/** Warns of common slips that are legal C. What a macro wrote is left alone, since it must suit many uses. */
import { alignOf } from '../layout.js';
import { siteOf, type Token } from '../token.js';
import type { Expression } from '../tree.js';
import type { Parser } from './state.js';

function isReviewed(p: Parser, token: Token): boolean {
  return p.reviewer !== undefined && siteOf(token) === token;
}

function isLiteral(node: Expression): boolean {
  return node.kind === 'decay' && node.operand.kind === 'string';
}

/** For two pointers that are compared. */
export function checkComparison(p: Parser, token: Token, a: Expression, b: Expression): void {
  if (!isReviewed(p, token) || a.kind === 'convert' || b.kind === 'convert') return;
  if (isLiteral(a) || isLiteral(b)) p.warn(token, "This compares addresses, and not text. Use 'strcmp'");
}

/** For the expression of a statement, once its `;` is read. The last in a block may be the value of `({ ... })`. */
export function checkEffect(p: Parser, node: Expression): void {
  if (node.kind !== 'compare' || node.operator !== '==' || !isReviewed(p, node.token)) return;
  if (p.at('}') && p.peek(1).text === ')') return;
  p.warn(node.token, "The result of this comparison is not used. Write '=' to assign");
}

/** Before the body of an `if`. */
export function checkBody(p: Parser): void {
  if (!p.at(';') || !isReviewed(p, p.token) || p.peek(1).text === 'else') return;
  const before = p.peek(-1);
  // A macro that expands to nothing may stand between the two.
  if (before.source !== p.token.source || before.offset + 1 !== p.token.offset) return;
  p.warn(p.token, "This ';' is the whole body of the 'if'");
}

/** At the `]`. Only for a variable: a struct's last array is often longer than it says. `&a[length]` is valid. */
export function checkIndex(p: Parser, token: Token, pointer: Expression, index: Expression): void {
  if (index.kind !== 'integer' || pointer.kind !== 'decay' || pointer.operand.kind !== 'variable') return;
  const { type, token: name } = pointer.operand;
  if (type.kind !== 'array' || typeof type.length !== 'number' || type.length === 0) return;
  if (index.value < type.length || !isReviewed(p, token)) return;
  if (index.value === BigInt(type.length) && p.peek(1).text !== '=') return;
  p.warn(token, `Index ${index.value} is past the end of '${name.text}', whose last is ${type.length - 1}`);
}

/** The most alignment that the packed structs around an lvalue leave it. */
function packingOf(lvalue: Expression): number {
  let most = Number.POSITIVE_INFINITY;
  for (let node = lvalue; ; ) {
    if (node.kind === 'member' && node.operand.type.kind === 'record') {
      const { body } = node.operand.type.tag;
      most = Math.min(most, body?.pack ?? most, node.member.packed || body?.packed ? (node.member.align ?? 1) : most);
      node = node.operand;
    } else if (node.kind === 'dereference' && node.operand.kind === 'advance' && node.operand.left.kind === 'decay') {
      node = node.operand.left.operand;
    } else return most;
  }
}

/** For the operand of `&`. */
export function checkPacked(p: Parser, token: Token, lvalue: Expression): void {
  if (p.reviewer === undefined || packingOf(lvalue) >= alignOf(lvalue.type, p.target)) return;
  p.pointsIntoPacked = true;
  if (isReviewed(p, token)) p.warn(token, 'This is in a packed struct, so the pointer may be misaligned');
}
