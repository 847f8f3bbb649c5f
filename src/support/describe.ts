import { typeError } from './errors.js';
import { didYouMean } from './suggest.js';

/** `text`, cut short so that it can stand in a message. */
export function abridge(text: string, most = 80): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** The name of a class after 'a' or 'an'. */
export function withArticle(name: string): string {
  return `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}

/** A short phrase for a value in an error message. It never calls the value's own `toString`. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return `the string ${JSON.stringify(abridge(value, 40))}`;
    case 'bigint':
      return `${abridge(String(value))}n`;
    case 'function':
      return 'a function';
    case 'symbol':
      return 'a symbol';
    case 'object': {
      if (value === null) return 'null';
      if (Array.isArray(value)) return `an array of ${value.length}`;
      const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
      return tag === 'Object' ? 'an object' : withArticle(tag);
    }
    default:
      return String(value);
  }
}

export function wrong(place: string, expected: string, value: unknown): Error {
  return typeError('WRONG_TYPE', `${place}: expected ${expected}, got ${describe(value)}`);
}

/** Text that can be a path or a word of a command. */
export const isText = (value: unknown): value is string =>
  typeof value === 'string' && value !== '' && !value.includes('\0');

export type OptionKinds = Readonly<Record<string, 'boolean' | 'number' | 'string' | 'function' | 'checked later'>>;

/** Refuses an options object with a misspelt name or a value of the wrong kind, which would otherwise do nothing. */
export function checkOptions(caller: string, options: unknown, kinds: OptionKinds): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw typeError('WRONG_TYPE', `${caller}: expected an object of options, got ${describe(options)}`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name)) {
      throw typeError('WRONG_TYPE', `${caller}: unknown option '${name}'.${didYouMean(name, Object.keys(kinds))}`);
    }
    const kind = kinds[name];
    if (value !== undefined && kind !== 'checked later' && typeof value !== kind) {
      throw typeError('WRONG_TYPE', `${caller}: option '${name}' must be a ${kind}, got ${describe(value)}`);
    }
  }
}
