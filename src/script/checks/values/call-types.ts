/** Whether a function may be called as another type. Both the compiler and the host know types by these texts. */

/** For a function with no prototype. */
export const UNKNOWN_PARAMETERS = '?';

/** A `void *` may stand for a pointer to any object, as it does in `(void (*)(void *))free_node`. */
function agree(one: string, other: string): boolean {
  return one === other || (one.endsWith('*') && other.endsWith('*') && (one === 'void*' || other === 'void*'));
}

/** Each is the result and then the parameters, in a plain form. */
export function mayCallAs(own: readonly string[], called: readonly string[]): boolean {
  if (own[1] === UNKNOWN_PARAMETERS || called[1] === UNKNOWN_PARAMETERS) return agree(own[0] ?? '', called[0] ?? '');
  return own.length === called.length && own.every((part, i) => agree(part, called[i] as string));
}
