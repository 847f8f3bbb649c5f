/** Fills in the placeholders of a language's commands. What is filled in is never scanned again. */
import type { Command } from './language.js';

export type Values = Readonly<Record<string, string | readonly string[]>>;

const PLACEHOLDER = /\{((?:\*\.)?\w+)\}/g;

function expandGroup(group: readonly string[], values: Values): string[] {
  const named = (name: string): Values[string] | undefined => (Object.hasOwn(values, name) ? values[name] : undefined);
  const names = group.flatMap((word) => Array.from(word.matchAll(PLACEHOLDER), (match) => match[1] as string));
  const list = names.find((name) => Array.isArray(named(name)));
  if (list !== undefined)
    return (values[list] as readonly string[]).flatMap((item) => expandGroup(group, { ...values, [list]: item }));
  return group.map((word) => word.replace(PLACEHOLDER, (whole, name) => (named(name) as string | undefined) ?? whole));
}

export function expand(command: Command, values: Values): string[] {
  return command.flatMap((part) => expandGroup(typeof part === 'string' ? [part] : part, values));
}

export function expandText(text: string, values: Values): string {
  return expand(text.split('\n'), values).join('\n');
}
