/** Checks of the form of parsed JSON. Each gives the path to what is wrong, or `undefined` if all is well. */

export type Shape = (value: unknown) => string | undefined;

export function holding(test: (value: unknown) => boolean): Shape {
  return (value) => (test(value) ? undefined : '');
}

export const TEXT = holding((value) => typeof value === 'string');

export function integer(least: number, most: number): Shape {
  return holding((value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most);
}

export function oneOf(...words: readonly unknown[]): Shape {
  return holding((value) => words.includes(value));
}

export function optional(shape: Shape): Shape {
  return (value) => (value === undefined ? undefined : shape(value));
}

export function listOf(item: Shape): Shape {
  return (value) => {
    if (!Array.isArray(value)) return '';
    for (let index = 0; index < value.length; index++) {
      const wrong = item(value[index]);
      if (wrong !== undefined) return `.${index}${wrong}`;
    }
    return undefined;
  };
}

/** An object, or a list with a shape for each place. Further fields pass, so a later release may add some. */
export function recordOf(fields: Readonly<Record<string, Shape>> | readonly Shape[]): Shape {
  const entries = Object.entries(fields);
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value) !== Array.isArray(fields)) return '';
    for (const [name, field] of entries) {
      const wrong = field((value as Record<string, unknown>)[name]);
      if (wrong !== undefined) return `.${name}${wrong}`;
    }
    return undefined;
  };
}
