/** From a symbol to the C++ name that it stands for. */
import { SymbolParser } from './itanium/parse-symbols.js';
import { print } from './itanium/print.js';
import type { Node } from './itanium/tree.js';
import { MAX_SYMBOL_LENGTH, unlessRefused } from './limits.js';
import { MsvcParser } from './msvc/parse-symbols.js';

/** Old compilers wrote `A::b` in an expression otherwise, and only a failure to parse tells the two ways apart. */
function itanium(text: string, read: (parser: SymbolParser) => Node): string | undefined {
  const parse = (oldScopes: boolean) => unlessRefused(() => read(new SymbolParser(text, oldScopes)));
  const tree = parse(false) ?? (text.includes('sr') ? parse(true) : undefined);
  return tree && unlessRefused(() => print(tree));
}

/**
 * The C++ name that a symbol stands for. Symbols of gcc and clang read as `c++filt` prints them, with or without the
 * extra underscore of macOS, and those of MSVC as `llvm-undname` does.
 *
 * @returns `undefined` if the symbol is not that of a C++ name, is malformed, has over 65,536 characters, or stands
 * for a name too large or too deeply nested to print.
 * @example
 * demangle('_ZN3geo4areaEdd'); // 'geo::area(double, double)'
 * demangle('cos'); // undefined
 */
export function demangle(symbol: string): string | undefined {
  if (symbol.length > MAX_SYMBOL_LENGTH) return undefined;
  if (symbol.startsWith('?')) return unlessRefused(() => new MsvcParser(symbol).wholeSymbol());
  const text = symbol.startsWith('__Z') ? symbol.slice(1) : symbol;
  return text.startsWith('_Z') ? itanium(text, (parser) => parser.wholeSymbol()) : undefined;
}

/** The type that the name in a `std::type_info` stands for, such as `St13runtime_error`. */
export function demangleType(name: string): string | undefined {
  if (name.length > MAX_SYMBOL_LENGTH) return undefined;
  // gcc puts a star before the name of a type that is private to its file.
  return itanium(name.replace(/^\*/, ''), (parser) => parser.wholeType());
}
