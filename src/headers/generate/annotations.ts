/** The TypeScript types in a generated module. Plain ones are written out, and the compiler derives the rest from text. */
import type { Callable } from '../declarations.js';
import { Names } from './names.js';
import { quoted } from './text.js';

const NUMBER = /^(?:u?int(?:8|16|32)?|u?short|char|s?size_t|ptrdiff_t|wchar_t)$/;
const BIGINT = /^(?:u?int(?:64|128)|u?long(?:long)?)$/;
const FLOAT = /^(?:float|double|longdouble)$/;

function plain(text: string): string | undefined {
  return FLOAT.test(text) ? 'number' : text === 'bool' ? 'boolean' : text === 'void' ? text : undefined;
}

function argumentType(text: string): string {
  return NUMBER.test(text) || BIGINT.test(text) ? 'number | bigint' : (plain(text) ?? `In<${quoted(text)}>`);
}

export function resultType(text: string): string {
  if (text === '*const char' || text === 'string') return 'string | null';
  return NUMBER.test(text) ? 'number' : BIGINT.test(text) ? 'bigint' : (plain(text) ?? `Out<${quoted(text)}>`);
}

/** The options that put a number beside the result. */
const ERRORS = ['errno', 'lastError'] as const;

/** `Kind<(parameters) => result>`, over several lines if it is long. */
export function functionType(
  kind: string,
  { parameters, variadic, result }: Callable,
  options: Partial<Record<(typeof ERRORS)[number], boolean | undefined>>,
): string {
  const names = Names.parameters(variadic ? [...parameters, { name: 'args' }] : parameters, () => false);
  const list = parameters.map(({ type }, index) => `${names[index]}: ${argumentType(type)}`);
  if (variadic) list.push(`...${names.at(-1)}: VariadicArgument[]`);
  const errors = ERRORS.map((name) => (options[name] ? `; ${name}: number` : '')).join('');
  const value = errors ? `{ value: ${resultType(result)}${errors} }` : resultType(result);
  const line = `(${list.join(', ')}) => ${value}`;
  if (line.length <= 60) return `${kind}<${line}>`;
  return `${kind}<\n  ${line.length <= 116 ? line : `(\n    ${list.join(',\n    ')}${variadic ? '' : ','}\n  ) => ${value}`}\n>`;
}
