/** The identifiers of a generated module. A C name is exported as it is, even where it could not be declared. */
import { isUsableName, quoted } from './text.js';

/** Exports that the module has of its own, or that mean something to `import`. A C name gains a `_`. */
const TAKEN_EXPORTS = ['types', 'variables', 'library', 'default', 'then', '__esModule'];
const TAKEN_LOCALS = [
  ...TAKEN_EXPORTS,
  ...['bindings', 'definitions', 'typeTexts', 'variableTexts', 'Bindings', 'In', 'Out', 'ValueIn', 'ValueOut'],
  ...['BoundFunction', 'BoundLibrary', 'MacroFunction', 'PointerToText', 'Types', 'VariadicArgument', 'Variables'],
];

export class Names {
  readonly #declared: ReadonlySet<string>;
  readonly #taken = new Set(TAKEN_LOCALS);
  readonly #renamed = new Map<string, string>();

  /** `declared` has every C name that will be exported. */
  constructor(declared: ReadonlySet<string>) {
    this.#declared = declared;
  }

  /** An identifier that nothing else has. */
  fresh(name: string): string {
    let local = `$${name.replace(/[^\w$]/g, '_')}`;
    while (this.#declared.has(local) || this.#taken.has(local)) local += '_';
    this.#taken.add(local);
    return local;
  }

  isTaken(name: string): boolean {
    return this.#taken.has(name);
  }

  local(name: string): string {
    if (isUsableName(name) && !this.#taken.has(name)) return name;
    const local = this.#renamed.get(name) ?? this.fresh(name);
    this.#renamed.set(name, local);
    return local;
  }

  /** What goes before the declaration. */
  modifier(name: string): string {
    return this.local(name) === name ? 'export ' : '';
  }

  /** Exports those that were declared under another name. `isValue` is false for what is only a type. */
  exports(isValue: (name: string) => boolean, withTypes: boolean): string[] {
    return [...this.#renamed].flatMap(([name, local]) => {
      let exported = name;
      if (TAKEN_EXPORTS.includes(name)) while (exported === name || this.#declared.has(exported)) exported += '_';
      const spelt = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(exported) ? exported : quoted(exported);
      return isValue(name) || withTypes ? [`export ${isValue(name) ? '' : 'type '}{ ${local} as ${spelt} };`] : [];
    });
  }

  /** Distinct identifiers for a function's parameters. glibc's `__stream` reads better as `stream`. */
  static parameters(
    parameters: readonly { readonly name: string | undefined }[],
    hidden: (name: string) => boolean,
  ): string[] {
    const used = new Set<string>();
    return parameters.map(({ name }, index) => {
      const bare = name?.replace(/^_+(?=[A-Za-z])/, '');
      let unique = bare !== undefined && /^[\w$]+$/.test(bare) ? bare : `arg${index + 1}`;
      while (!isUsableName(unique) || used.has(unique) || hidden(unique)) unique += '_';
      used.add(unique);
      return unique;
    });
  }
}
