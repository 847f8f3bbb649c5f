// What to tell a user who asked for a symbol that is not there.
import { abridge } from '../../support/describe.js';
import { didYouMean } from '../../support/suggest.js';
import type { Export } from './platform.js';

const MOST_SHOWN = 3;

/**
 * `geo::add` for `_ZN3geo3addEii`. Of the Itanium ABI's grammar this reads plain identifiers only:
 *   name = "_Z" identifier | "_ZN" qualifier* identifier+ ("E" | template-arguments | abi-tag)
 * Microsoft's form, `?add@geo@@YAHHH@Z`, has them in reverse.
 */
function qualifiedName(symbol: string): string | undefined {
  if (symbol.startsWith('?')) return /^\?(\w[\w@]*?)@@/.exec(symbol)?.[1]?.split('@').reverse().join('::');
  const start = /^_Z(N[rVKRO]*)?/.exec(symbol);
  if (start === null) return undefined;
  const nested = start[1] !== undefined;
  const parts: string[] = [];
  const digits = /\d+/y;
  let at = start[0].length;
  do {
    digits.lastIndex = at;
    const length = digits.exec(symbol);
    if (length === null) break;
    at = digits.lastIndex + Number(length[0]);
    parts.push(symbol.slice(digits.lastIndex, at));
  } while (nested);
  return parts.length === 0 || (nested && !/[EIB]/.test(symbol.charAt(at))) ? undefined : parts.join('::');
}

function mangledForms(name: string, symbols: readonly string[]): string[] {
  const exact = symbols.filter((symbol) => qualifiedName(symbol) === name);
  return exact.length > 0 ? exact : symbols.filter((symbol) => qualifiedName(symbol)?.endsWith(`::${name}`));
}

export function hintFor(name: string, exported: readonly Export[]): string {
  const current = [...new Set(exported.filter(({ retired }) => !retired).map((symbol) => symbol.name))].sort();
  const near = didYouMean(name, current, MOST_SHOWN);
  if (current.includes(name)) return near;
  if (current.includes(`${name}W`)) {
    const narrow = current.includes(`${name}A`) ? `, or '${name}A', for the ANSI code page` : '';
    return ` Did you mean '${name}W', for UTF-16 text${narrow}?`;
  }
  const retired = exported.find((symbol) => symbol.name === name);
  if (retired !== undefined) {
    return ` It exists only as ${name}@${retired.version}, an old version that cannot be found by name.${near}`;
  }
  const mangled = mangledForms(name, current).slice(0, MOST_SHOWN);
  if (mangled.length === 0) return near;
  const shown = mangled.map((symbol) => `'${abridge(symbol, 200)}'`).join(', ');
  return ` It exists only as a mangled C++ symbol: ${shown}. Use that name, or declare it extern "C".${near}`;
}
