/** Writes declarations as a module. The text depends on nothing but them: no date, and no folder that headers are in. */
import { basename } from 'node:path';
import { FORMAT } from '../../bindings/format.js';
import type { Binding, Call, Callable, Collected, MacroDeclaration, NamedType, Value } from '../declarations.js';
import { functionType, resultType } from './annotations.js';
import { Names } from './names.js';
import { preamble } from './preamble.js';
import { definitionLiteral, jsDoc, key, numeral, oneLine, quoted } from './text.js';

/** TypeScript, JavaScript, or the declaration file that goes with the JavaScript. */
export type Language = 'ts' | 'js' | 'dts';

export interface ModuleOptions {
  readonly language: Language;
  /** What the first line calls the headers. */
  readonly title: string;
  /** `null` is the process. A relative path starts at the module. */
  readonly libraries: readonly (string | null)[];
  readonly paths: readonly string[];
}

const list = (items: readonly string[]): string => `[${items.join(', ')}]`;
const block = (lines: readonly string[]): string => (lines.length === 0 ? '{}' : `{\n${lines.join('')}}`);

function docOf({ doc, declaration, deprecated }: Callable): string {
  return jsDoc([`\`${declaration}\``, doc, deprecated !== undefined && `@deprecated ${deprecated}`.trim()]);
}

function typeDoc({ doc, memberDocs }: NamedType): string {
  const items = [...(memberDocs ?? [])].flatMap(([name, doc]) =>
    doc === undefined ? [] : [`- \`${name}\`: ${doc.replace(/\s+/g, ' ')}`],
  );
  return jsDoc([doc, items.join('\n')]);
}

class Writer {
  readonly #declarations: Collected;
  readonly #options: ModuleOptions;
  readonly #typed: boolean;
  readonly #runs: boolean;
  readonly #values: ReadonlySet<string>;
  readonly #aliases: ReadonlyMap<string, NamedType>;
  readonly #names: Names;
  /** The identifier of each bound function, by its source text. */
  readonly #bound = new Map<string, string>();
  /** Functions that are not exported as a macro or an owned pointer needs them. */
  readonly #helpers: string[] = [];

  constructor(declarations: Collected, options: ModuleOptions) {
    const { functions, macros, constants, types } = declarations;
    this.#declarations = declarations;
    this.#options = options;
    this.#typed = options.language !== 'js';
    this.#runs = options.language !== 'dts';
    this.#values = new Set([...functions, ...macros, ...constants].map(({ name }) => name));
    // A typedef and a tag of one name are one alias, with the comment of whichever has more to say.
    const aliases = new Map<string, NamedType>();
    for (const declaration of types) {
      const name = declaration.name.includes(' ') ? declaration.type.slice(1) : declaration.name;
      const other = aliases.get(name);
      const merged = {
        ...declaration,
        doc: other?.doc ?? declaration.doc,
        memberDocs: other?.memberDocs ?? declaration.memberDocs,
      };
      if (!name.includes(':')) aliases.set(name, merged);
    }
    this.#aliases = aliases;
    this.#names = new Names(new Set([...this.#values, ...aliases.keys()]));
  }

  /** One `const`, with as much of its type and its value as the language has. */
  #constant(modifier: string, name: string, type: string | undefined, value: string): string {
    const annotation = this.#typed && type !== undefined ? `: ${type}` : '';
    if (!this.#runs) return `${modifier}declare const ${name}${annotation || ` = ${value}`};\n`;
    const head = `${modifier}const ${name}${annotation} =`;
    const fits = value.includes('\n') || head.length - head.lastIndexOf('\n') + value.length < 120;
    return `${head}${fits ? ' ' : '\n  '}${value};\n`;
  }

  /** JavaScript leaves the comments to its declaration file, and is the quicker to import. */
  #doc(comment: string): string {
    return this.#typed ? comment : '';
  }

  #export(name: string, type: string | undefined, value: string): string {
    return this.#constant(this.#names.modifier(name), this.#names.local(name), type, value);
  }

  /** A table of texts, from which the compiler derives types. */
  #table(name: string, lines: readonly string[]): string {
    if (!this.#runs) return `declare const ${name}: ${block(lines)};\n`;
    return `const ${name} = ${block(lines)}${this.#typed ? ' as const' : ''};\n`;
  }

  #binding({ name, symbol, type, options, release }: Binding): string {
    const { format, ...others } = options;
    const settings = Object.entries(others).map(
      ([option, value]) => `${option}: ${value === true || quoted(`${value}`)}`,
    );
    if (symbol !== name) settings.unshift(`symbol: ${quoted(symbol)}`);
    if (format !== undefined) settings.push(`format: { style: '${format.style}', parameter: ${format.parameter} }`);
    const releasers = Object.entries(release ?? {}).map(
      ([what, binding]) => `${what}: () => ${this.#reference(binding)}`,
    );
    if (releasers.length > 0) settings.push(`release: { ${releasers.join(', ')} }`);
    return `bindings.func(${quoted(name)}, ${quoted(type)}${settings.length > 0 ? `, { ${settings.join(', ')} }` : ''})`;
  }

  #reference(binding: Binding): string {
    const source = this.#binding(binding);
    let local = this.#bound.get(source);
    if (local === undefined) {
      local = this.#names.fresh(binding.name);
      this.#bound.set(source, local);
      this.#helpers.push(this.#constant('', local, 'BoundFunction<(...args: unknown[]) => unknown>', source));
    }
    return local;
  }

  #value(value: Value): string {
    if (value.kind === 'string') return quoted(value.value);
    if (value.kind === 'boolean') return String(value.value);
    if (value.kind !== 'pointer') return numeral(value.value);
    return value.value === 0n
      ? 'null'
      : `bindings.pointer(${value.value}n${value.to === 'void' ? '' : `, ${quoted(value.to)}`})`;
  }

  #valueType(value: Value): string | undefined {
    if (value.kind === 'pointer')
      return value.value === 0n ? 'null' : `PointerToText<${quoted(value.to)}, typeof definitions>`;
    return value.kind === 'float' && !Number.isFinite(value.value) ? 'number' : undefined;
  }

  #arguments(call: Call, names: readonly string[]): string {
    const texts = call.arguments.map((argument) => {
      if (argument.kind === 'parameter') return names[argument.index] as string;
      if (argument.kind === 'rest') return names.slice(argument.index).join(', ');
      if (argument.kind !== 'call') return this.#value(argument);
      return `${this.#reference(argument.function)}(${this.#arguments(argument, names)})`;
    });
    return texts.filter(Boolean).join(', ');
  }

  #macro(macro: MacroDeclaration): string {
    const { name, parameters, variadic, call } = macro;
    // A parameter must not hide a function that an inner call names.
    const hidden = (word: string): boolean => this.#values.has(word) || word === 'args' || this.#names.isTaken(word);
    const names = Names.parameters(parameters, hidden);
    if (variadic) names.push('...args');
    const arrange = `(${names.join(', ')}) => [${this.#arguments(call, names)}]`;
    const value = `bindings.macro(${quoted(name)}, ${this.#reference(call.function)}, ${arrange}${variadic ? ', true' : ''})`;
    return (
      this.#doc(docOf(macro)) + this.#export(name, functionType('MacroFunction', macro, call.function.options), value)
    );
  }

  #functions(): string[] {
    const { functions, macros } = this.#declarations;
    for (const declaration of functions) {
      if (declaration.release === undefined)
        this.#bound.set(this.#binding(declaration), this.#names.local(declaration.name));
    }
    const own = functions.map((declaration) => {
      const type = functionType('BoundFunction', declaration, declaration.options);
      return this.#doc(docOf(declaration)) + this.#export(declaration.name, type, this.#binding(declaration));
    });
    const forwarders = macros.map((macro) => this.#macro(macro));
    return [...own, ...(this.#runs ? this.#helpers : []), ...forwarders];
  }

  #constants(): string {
    const line = (constant: Collected['constants'][number]): string =>
      this.#doc(jsDoc([constant.doc])) + this.#export(constant.name, this.#valueType(constant), this.#value(constant));
    return this.#declarations.constants.map(line).join('');
  }

  #variables(): string {
    const { variables } = this.#declarations;
    const lines = variables.map(
      ({ name, type, declaration, doc }) =>
        `${jsDoc([`\`${declaration}\``, doc], '  ')}  ${key(name)}: ${quoted(type)},\n`,
    );
    const symbols = variables.flatMap(({ name, symbol }) =>
      symbol === name ? [] : [`  ${key(name)}: ${quoted(symbol)},\n`],
    );
    const value = `bindings.variables(variableTexts${symbols.length > 0 ? `, ${block(symbols)}` : ''})`;
    const type = 'Variables<typeof variableTexts, typeof definitions>';
    return `${this.#table('variableTexts', lines)}\n/** A pointer to each global variable. */\n${this.#constant('export ', 'variables', type, value)}`;
  }

  #types(): string {
    const lines = this.#declarations.types.map(({ name, type }) => `  ${key(name)}: ${quoted(type)},\n`);
    const table = this.#constant(
      'export ',
      'types',
      'Types<typeof typeTexts, typeof definitions>',
      'bindings.types(typeTexts)',
    );
    return `${this.#table('typeTexts', lines)}\n/** The type objects, for \`alloc\`, \`callback\` and \`cast\`. */\n${table}`;
  }

  #typeAliases(): string {
    const line = ([name, declaration]: [string, NamedType]): string =>
      `${typeDoc(declaration)}${this.#names.modifier(name)}type ${this.#names.local(name)} = ${resultType(declaration.type)};\n`;
    return this.#typed ? Array.from(this.#aliases, line).join('') : '';
  }

  #manifest(): string {
    const { libraries, paths } = this.#options;
    const names = libraries.map((library) => (library === null ? 'null' : quoted(library)));
    const relative = [...libraries, ...paths].some((path) => path !== null && /^\.\.?(?:[/\\]|$)/.test(path));
    const fields = [
      `format: ${FORMAT}`,
      `targets: ${list(this.#declarations.targets.map(quoted))}`,
      `library: ${names.length === 1 ? names[0] : list(names)}`,
      ...(paths.length > 0 ? [`paths: ${list(paths.map(quoted))}`] : []),
      ...(relative ? ['url: import.meta.url'] : []),
      'definitions',
    ];
    return this.#runs ? `const bindings = new Bindings(${block(fields.map((field) => `  ${field},\n`))});\n` : '';
  }

  #skipped(): string {
    const lines = this.#declarations.skipped.map(
      ({ name, kind, reason, file }) => `//   ${oneLine(`${name} (${kind} in ${basename(file)}): ${reason}`)}\n`,
    );
    return lines.length === 0 ? '' : `// Not bound:\n${lines.join('')}`;
  }

  write(): string {
    const { target, definitions } = this.#declarations;
    const texts = Object.entries(definitions).map(([name, text]) => `  ${key(name)}: ${definitionLiteral(text)},\n`);
    const body = [
      this.#table('definitions', texts),
      this.#manifest(),
      `/** Chooses the library, and tells what it has. */\n${this.#constant('export ', 'library', 'BoundLibrary', 'bindings.library()')}`,
      this.#types(),
      this.#typeAliases(),
      this.#variables(),
      this.#constants(),
      ...this.#functions(),
    ];
    // In a declaration file, everything is exported unless a statement says what is.
    const exports = [
      ...this.#names.exports((name) => this.#values.has(name), this.#typed),
      ...(this.#runs ? [] : ['export {};']),
    ];
    const title = `// Generated by Ferrule from ${oneLine(this.#options.title)} for ${target}. Do not edit it: use overrides.\n`;
    const top = preamble(this.#declarations, this.#options.language, {
      aliases: this.#aliases.values(),
      hasHelpers: this.#helpers.length > 0,
    });
    const parts = [title, ...top, ...body, exports.map((line) => `${line}\n`).join(''), this.#skipped()];
    return parts.filter(Boolean).join('\n');
  }
}

export function writeModule(declarations: Collected, options: ModuleOptions): string {
  return new Writer(declarations, options).write();
}
