/** The types in an MSVC symbol. Names are kept as text, since the scheme itself compares them as text. */

export type Type =
  | { kind: 'named'; name: string; qualifiers: string[] }
  | { kind: 'pointer'; sign: string; owner: string | undefined; target: Type; qualifiers: string[] }
  | { kind: 'array'; lengths: string[]; element: Type; qualifiers: string[] }
  | FunctionType;

export interface FunctionType {
  kind: 'function';
  convention: string;
  result: Type | undefined;
  parameters: string;
  qualifiers: string[];
}

export function withQualifiers(type: Type, added: string[]): Type {
  const all = [...type.qualifiers, ...added];
  const order = ['const', 'volatile', '__restrict', '__unaligned'];
  return type.kind === 'function' ? type : { ...type, qualifiers: order.filter((each) => all.includes(each)) };
}
