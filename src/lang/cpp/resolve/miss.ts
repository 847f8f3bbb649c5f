/** Says why a declaration was not found, and what the library has instead. */
import { type FerruleError, failure } from '../../../support/errors.js';
import { didYouMean } from '../../../support/suggest.js';
import { spellDeclaration, spellName } from '../print.js';
import { type Declaration, lastOf, type QualifiedName } from '../syntax.js';
import type { Library } from './library.js';
import { looksInline } from './standard.js';
import type { Entry, SymbolTable } from './table.js';

const MOST_LISTED = 20;

/** How many symbols are worth demangling for a hint. */
const MOST_READ = 2000;

const STRING = /\bbasic_string<char, std::(?:\w+::)?char_traits<char>, std::(?:\w+::)?allocator<char>>/g;

export function shortly(declaration: Declaration): string {
  const text = spellDeclaration(declaration).replace(STRING, 'string');
  return text.length > 500 ? `${text.slice(0, 500)}…` : text;
}

export function listed(entries: readonly Entry[]): string {
  const lines = [...new Set(entries.map(({ declaration }) => shortly(declaration)))].sort();
  const more = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more`] : [];
  return [...lines.slice(0, MOST_LISTED), ...more].map((line) => `\n  ${line}`).join('');
}

/** Without template arguments or versions. */
const outline = (name: QualifiedName): string =>
  name.flatMap((part, index) => (index < name.length - 1 && looksInline(part.name) ? [] : part.name)).join('::');

function nearNames(table: SymbolTable, { name }: Declaration): string {
  const scope = name.at(-2)?.name;
  const symbols = scope ? table.inside(scope) : [...table.containing('\n_Z'), ...table.containing('\n?')];
  const last = lastOf(name).name;
  // In a large library, a misspelling must keep the start or the end of the name.
  const isNear = (symbol: string): boolean => symbol.includes(last.slice(0, 3)) || symbol.includes(last.slice(-3));
  const read = table.entries(symbols.length > MOST_READ ? symbols.filter(isNear).slice(0, MOST_READ) : symbols);
  const prefix = outline(name).slice(0, -last.length);
  const siblings = read.map(({ declaration }) => outline(declaration.name)).filter((other) => other.startsWith(prefix));
  const names = siblings.map((other) => other.slice(prefix.length));
  return didYouMean(last, names, 3);
}

function stringAbi(wanted: Declaration, overloads: readonly Entry[], { runtime }: Library): string | undefined {
  const stated = /std::(__\w+)::(?:basic_)?string/.exec(spellDeclaration(wanted))?.[1];
  const tagged = lastOf(wanted.name).tags?.includes('cxx11');
  if (overloads.length === 0 || (stated === undefined && !tagged)) return undefined;
  if (runtime === ((stated ?? '__cxx11') === '__cxx11' ? 'libstdc++' : 'libc++')) return undefined;
  const its = runtime === 'libstdc++-cow' ? 'libstdc++ with _GLIBCXX_USE_CXX11_ABI=0' : runtime;
  return `The library has the other std::string ABI (${its}). Write plain std::string, with no tag, to match any.`;
}

function causes(wanted: Declaration, overloads: readonly Entry[], { system }: Library): string[] {
  if (wanted.deleted) return ['It is deleted.'];
  if (wanted.pure) return ['It is pure virtual, so it can be called only through a vtable.'];
  if (wanted.inline) return ['It is inline, and a library usually has no code for an inline function.'];
  const isTemplate = ({ name, templateParameters }: Declaration): boolean =>
    templateParameters !== undefined || name.some((part) => part.arguments);
  const hidden = system.os === 'win32' ? 'lack __declspec(dllexport)' : 'have hidden visibility';
  const inline = wanted.kind === 'variable' ? 'an inline variable or a constant' : 'an inline function';
  const all = [`It may be ${inline}, which exists only in the header, or ${hidden}.`];
  if (isTemplate(wanted) || overloads.some(({ declaration }) => isTemplate(declaration))) {
    all.unshift('It may be a template that was not instantiated for these arguments: only compiled instances exist.');
  }
  if (overloads.length > 0) all.push("If the declaration uses a typedef, say what it stands for in 'types'.");
  return all;
}

export function miss(path: string, library: Library, written: Declaration, wanted: Declaration): FerruleError {
  const { table } = library;
  const last = lastOf(wanted.name).name;
  const read = (anyScope: boolean): Entry[] =>
    table
      .entries(table.named(wanted, anyScope).slice(0, MOST_READ))
      .filter((entry) => lastOf(entry.declaration.name).name === last);
  const overloads = read(false).filter(({ declaration }) => outline(declaration.name) === outline(wanted.name));
  const elsewhere = overloads.length > 0 ? [] : read(true);
  let text = `${path} does not export ${shortly(written)}.`;
  if (overloads.length > 0) text += ` It has:${listed(overloads)}`;
  else if (elsewhere.length > 0) text += ` It has ${spellName([{ name: last }])} in other scopes:${listed(elsewhere)}`;
  else if (table.has(last)) text += ` It has a C symbol ${last}: declare that extern "C".`;
  else text += nearNames(table, wanted);
  const abi = stringAbi(written, overloads, library);
  return failure('SYMBOL_NOT_FOUND', [text, ...(abi ? [abi] : causes(written, overloads, library))].join('\n'));
}
