/** A parsed Itanium symbol. A substitution is the same node again, so the tree may be far larger than its nodes. */

export type Part = Node | string;

export type Node =
  /** A name or a builtin type. */
  | { kind: 'word'; text: string; builtin?: true }
  /** Whatever prints as its parts in turn. One that is `bare` needs no parentheses as an operand. */
  | { kind: 'phrase'; parts: Part[]; bare?: true }
  | { kind: 'operand'; of: Node }
  | { kind: 'list'; items: Node[] }
  | { kind: 'scoped'; scope: Node; name: Node }
  | { kind: 'local'; scope: Node; name: Node }
  | { kind: 'tagged'; name: Node; tag: string }
  | { kind: 'module'; name: Node }
  | { kind: 'structor'; text: string }
  | { kind: 'conversion'; type: Node }
  | { kind: 'lambda'; head: Node[]; parameters: Node[]; number: number }
  /** A template parameter that a lambda declares. */
  | { kind: 'declared'; prefix: string; introducer: Node }
  | { kind: 'template'; name: Node; arguments: Node[] }
  | { kind: 'parameter'; index: number }
  | { kind: 'pack'; items: Node[] }
  | { kind: 'expansion'; pattern: Node }
  | { kind: 'packSize'; of: Node }
  | { kind: 'argumentCount'; items: Node[] }
  | { kind: 'fold'; of: Node }
  | { kind: 'function'; name: Node; type: FunctionType }
  | FunctionType
  | { kind: 'qualified'; type: Node; qualifier: string }
  /** A type with a word after it, such as `_Complex`. */
  | { kind: 'suffixed'; type: Node; suffix: Node }
  | { kind: 'pointer'; type: Node }
  | { kind: 'reference'; type: Node; sign: '&' | '&&' }
  | { kind: 'memberPointer'; type: Node; owner: Node }
  | { kind: 'array'; type: Node; length: Node };

export interface FunctionType {
  kind: 'functionType';
  result: Node | undefined;
  parameters: Node[];
  /** What follows the parameters. */
  qualifiers: Part[];
}

export type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>;

export const word = (text: string): Node => ({ kind: 'word', text });
export const phrase = (...parts: Part[]): Node => ({ kind: 'phrase', parts });
export const barePhrase = (...parts: Part[]): Node => ({ kind: 'phrase', parts, bare: true });
export const list = (items: Node[]): Node => ({ kind: 'list', items });
export const operand = (of: Node): Node => ({ kind: 'operand', of });

/** The template arguments that the parameters in a function's type refer to. */
export function templateOf(name: Node): NodeOf<'template'> | undefined {
  let entity = name;
  while (entity.kind === 'local') entity = entity.name;
  return entity.kind === 'template' ? entity : undefined;
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((value) => typeof value === 'object');
}
