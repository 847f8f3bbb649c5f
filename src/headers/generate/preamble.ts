/** The top of a generated module. */
import type { Collected, NamedType } from '../declarations.js';
import { functionType, resultType } from './annotations.js';
import type { Language } from './module.js';

interface Body {
  readonly aliases: Iterable<NamedType>;
  /** Whether it binds functions that it does not export. */
  readonly hasHelpers: boolean;
}

/** The imports and helpers that the body uses, since a strict compiler refuses the others. */
export function preamble(declarations: Collected, language: Language, { aliases, hasHelpers }: Body): string[] {
  const { functions, macros, constants } = declarations;
  const [typed, runs] = [language !== 'js', language !== 'dts'];
  const callables = [...functions, ...macros];
  const uses = (helper: string, texts: readonly string[]): boolean =>
    typed && texts.some((text) => text.includes(helper));
  const usesIn = typed && callables.some((callable) => functionType('', callable, {}).includes('In<'));
  const usesOut = uses(
    'Out<',
    [...callables.map(({ result }) => result), ...Array.from(aliases, ({ type }) => type)].map(resultType),
  );
  const names = [
    (functions.length > 0 || (runs && hasHelpers)) && 'BoundFunction',
    'BoundLibrary',
    macros.length > 0 && 'MacroFunction',
    constants.some(({ kind, value }) => kind === 'pointer' && value !== 0n) && 'PointerToText',
    'Types',
    usesIn && 'ValueIn',
    usesOut && 'ValueOut',
    'Variables',
    callables.some(({ variadic }) => variadic) && 'VariadicArgument',
  ].filter(Boolean);
  const imports = [
    typed ? `import type { ${names.join(', ')} } from 'ferrule/bindings';\n` : '',
    runs ? "import { Bindings } from 'ferrule/bindings';\n" : '',
  ];
  const helpers = [
    usesIn ? 'type In<Text extends string> = ValueIn<Text, typeof definitions>;\n' : '',
    usesOut ? 'type Out<Text extends string> = ValueOut<Text, typeof definitions>;\n' : '',
  ];
  return [imports.join(''), helpers.join('')];
}
