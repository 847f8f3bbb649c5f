/** GNU's `asm` statements. Their text means nothing to us, and is kept for whoever can run it. */
import { isLvalue } from '../constants.js';
import type { Asm, AsmOperand } from '../tree.js';
import type { Body } from './body.js';
import { rvalue } from './conversions.js';
import { stringLiteral } from './nodes.js';
import { checkModifiable } from './operators.js';
import type { Parser } from './state.js';

// asm = "asm" ("volatile" | "inline" | "goto")* "(" string (":" operands (":" operands (":" strings (":" labels)?)?)?)? ")"
export function asmStatement(p: Parser, body: Body): Asm {
  const token = p.next();
  const qualifiers = new Set<string>();
  for (let word = p.keyword()?.word; word === 'volatile' || word === 'inline' || word === 'goto'; ) {
    if (qualifiers.has(word)) throw p.error(p.token, `This asm is already '${word}'`);
    qualifiers.add(word);
    p.next();
    word = p.keyword()?.word;
  }
  p.expect('(');
  const text = narrowString(p);
  const outputs = section(p, () => operand(p, true));
  const inputs = section(p, () => operand(p, false));
  const clobbers = section(p, () => narrowString(p));
  const labels = qualifiers.has('goto') ? section(p, () => body.use(p.expectName('a label'), p.progress)) : [];
  if (qualifiers.has('goto') && labels.length === 0) throw p.expected('a label');
  p.expect(')');
  const isVolatile = qualifiers.has('volatile') || outputs.length === 0;
  return { kind: 'asm', token, text, isVolatile, outputs, inputs, clobbers, labels };
}

// section = (":" (item ("," item)*)?)?
function section<T>(p: Parser, item: () => T): T[] {
  const items: T[] = [];
  if (!p.accept(':') || p.at(':') || p.at(')')) return items;
  do items.push(item());
  while (p.accept(','));
  return items;
}

function narrowString(p: Parser): string {
  const { token, literal } = stringLiteral(p);
  if (!(literal.units instanceof Uint8Array)) throw p.error(token, 'An asm cannot have a wide string');
  return Buffer.from(literal.units).toString();
}

// operand = ("[" identifier "]")? string "(" expression ")"
function operand(p: Parser, isOutput: boolean): AsmOperand {
  const name = p.accept('[') ? p.expectName().text : undefined;
  if (name !== undefined) p.expect(']');
  const at = p.token;
  const constraint = narrowString(p);
  if (/[=+]/.test(constraint) !== isOutput) {
    throw p.error(at, `The constraint of an ${isOutput ? 'output must' : 'input cannot'} have '=' or '+'`);
  }
  p.expect('(');
  const node = p.grammar.expression();
  p.expect(')');
  if (isOutput && node.type.kind !== 'array') checkModifiable(p, at, node, 'An output');
  const isPlace = isOutput || (/^[moV<>]+$/.test(constraint) && isLvalue(node));
  return { name, constraint, expression: isPlace ? node : rvalue(p, node) };
}
