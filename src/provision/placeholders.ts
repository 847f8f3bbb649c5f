/** `%{name}` in a command's arguments. `%%{` stands for `%{`. */
import { failure } from '../support/errors.js';

export type Values = Readonly<Record<string, string | readonly string[] | undefined>>;

export const PLACEHOLDERS: readonly string[] =
  'prefix source archive recipe name version jobs cc cxx make node so cflags libs ldflags'.split(' ');

const PLACEHOLDER = /%%\{|%\{([^{}]*)\}/g;

export function placeholdersIn(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].flatMap((match) => match[1] ?? []);
}

/** A list is joined by spaces. */
export function fill(text: string, values: Values): string {
  return text.replace(PLACEHOLDER, (whole, name: string | undefined) => {
    const value = name === undefined ? '%{' : values[name];
    if (value === undefined) throw failure('PROVISION_FAILED', `${whole} has no value at this point`);
    return typeof value === 'string' ? value : value.join(' ');
  });
}

/** A list that is a whole argument becomes as many arguments as it has items. */
export function fillCommand(command: readonly string[], values: Values): string[] {
  return command.flatMap((word) => {
    const name = /^%\{([^{}]*)\}$/.exec(word)?.[1];
    return (name === undefined ? undefined : values[name]) ?? fill(word, values);
  });
}
