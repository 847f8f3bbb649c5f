/** C's declarator syntax, with the spacing of c++filt. */

/** A type as the text before and after the place of a name. */
export interface Halves {
  left: string;
  right: string;
  /** What binds tighter than a pointer to it would. */
  shape?: 'function' | 'array';
  /** The qualifiers that it ends with. */
  qualifiers?: string;
}

/** Adds `*`, `&`, ` const`, ` A::*` or the like. */
export function modified({ left, right, shape }: Halves, modifier: string): Halves {
  if (shape === undefined) return { left: left + modifier, right };
  const tight = shape === 'function' && (left.endsWith(' ') || (left.endsWith('*') && !modifier.startsWith(' ')));
  const text = modifier.endsWith('::*') ? modifier.slice(1) : modifier;
  return { left: `${left}${tight ? '' : ' '}(${text}`, right: `)${right}` };
}

/** A template argument may have the qualifier already, and that of an array belongs to its elements. */
export function qualified(type: Halves, qualifier: string): Halves {
  const { qualifiers = '' } = type;
  const at = type.left.length - qualifiers.length;
  const others = qualifiers.replace(qualifier, '');
  const start = type.left.slice(0, at);
  if (type.shape === 'array') return { ...type, left: start + qualifier + others, qualifiers: qualifier + others };
  const result = modified({ ...type, left: start + others }, qualifier);
  return { ...result, qualifiers: others + qualifier };
}

export function arrayOf({ left, right, shape, qualifiers }: Halves, length: string): Halves {
  return { left, right: ` [${length}]${shape === 'array' ? right.slice(1) : right}`, shape: 'array', qualifiers };
}

export function functionOf(result: Halves | undefined, signature: string): Halves {
  if (result === undefined) return { left: '', right: signature, shape: 'function' };
  const { left, right } = result;
  return { left: right === '' ? `${left} ` : left, right: signature + right, shape: 'function' };
}
