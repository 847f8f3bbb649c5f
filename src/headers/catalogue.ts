/** The functions, variables, constants and macros of a header: each is bound, or listed with the reason why not. */
import { positionOf } from '../c/diagnostics.js';
import { type Modeller, Unbindable } from '../c/model.js';
import type { Preprocessed } from '../c/preprocess/index.js';
import { spell } from '../c/print.js';
import type { Routine, Variable } from '../c/symbols.js';
import { type Macro, siteOf, type Token } from '../c/token.js';
import type { Enumerator, EnumTag } from '../c/types.js';
import { commentOf } from './comments.js';
import type * as Data from './declarations.js';
import type { Context } from './forwarders.js';
import type { Functions } from './functions.js';
import { definitionOf, Macros } from './macros.js';
import { allowOnly, type Overrides } from './overrides.js';
import type { Selection } from './selection.js';

export class Catalogue {
  /** All share one set of names, as in C. */
  readonly functions = new Map<string, Data.FunctionDeclaration>();
  readonly macros = new Map<string, Data.MacroDeclaration>();
  readonly constants = new Map<string, Data.ConstantDeclaration>();
  readonly variables = new Map<string, Data.VariableDeclaration>();
  readonly skipped = new Map<string, Data.Skipped>();
  readonly usedFiles = new Set<string>();
  readonly #selection: Selection;
  readonly #overrides: Overrides;
  readonly #modeller: Modeller;
  readonly #binder: Functions;
  readonly #reader: Macros;

  constructor(preprocessed: Preprocessed, context: Context, selection: Selection, overrides: Overrides) {
    this.#selection = selection;
    this.#overrides = overrides;
    this.#modeller = context.modeller;
    this.#binder = context.functions;
    this.#reader = new Macros(preprocessed, context);
  }

  #place(token: Token): { file: string; line: number } {
    const site = siteOf(token);
    const { file, line } = positionOf(site);
    this.usedFiles.add(site.source.path);
    return { file, line };
  }

  skip(name: string, kind: Data.Skipped['kind'], token: Token, error: unknown): void {
    if (!(error instanceof Unbindable)) throw error;
    this.skipped.set(name, { name, kind, reason: error.message, ...this.#place(token) });
  }

  /** `alias` is the macro that gives it another name. */
  #addEntity(entity: Routine | Variable, start: Token, alias?: Macro): void {
    const name = (alias ?? entity).name.text;
    const own = commentOf(start, start === entity.starts[0] ? entity.name : start, 'semicolon');
    const doc = (alias && commentOf(alias.name, alias.name, 'line')) ?? own;
    const declaration = `${spell(entity.type, entity.name.text)};`;
    const { file, line } = this.#place(alias?.name ?? start);
    if (entity.kind === 'function') {
      const { deprecated } = entity;
      this.functions.set(name, { ...this.#binder.prepare(entity, name), declaration, file, line, doc, deprecated });
      return;
    }
    if (entity.linkage !== 'external') throw new Unbindable('it is static, so no library exports it');
    const override = this.#overrides.of(name);
    if (override !== undefined) allowOnly(name, override, 'a variable', ['type']);
    const type =
      override?.type === undefined
        ? this.#modeller.pointee(entity.type)
        : this.#overrides.text(name, override.type, entity.type, this.#modeller);
    this.variables.set(name, { name, symbol: entity.label ?? entity.name.text, type, declaration, file, line, doc });
  }

  addEnumerator({ name, value }: Enumerator): void {
    const number = Number(value);
    const doc = commentOf(name, name, 'line');
    const constant = { kind: 'integer', value: Number.isSafeInteger(number) ? number : value } as const;
    this.constants.set(name.text, { name: name.text, ...constant, ...this.#place(name), doc });
  }

  addDeclared(entity: Routine | Variable): void {
    const selection = this.#selection;
    const start = entity.starts.find((token) => selection.isOwn(token)) ?? (entity.starts[0] as Token);
    try {
      if (selection.wants(entity.name.text, start)) this.#addEntity(entity, start);
    } catch (error) {
      const constant = entity.kind === 'variable' ? this.#staticConstant(entity) : false;
      if (!constant) this.skip(entity.name.text, entity.kind, start, error);
    }
  }

  /** `static const int LIMIT = 3;` is a constant, as many a header means it. */
  #staticConstant(variable: Variable): boolean {
    const value = this.#reader.constantOf(variable);
    const { name, starts } = variable;
    const doc = commentOf(starts[0] as Token, name, 'semicolon');
    if (value !== undefined) this.constants.set(name.text, { name: name.text, ...value, ...this.#place(name), doc });
    return value !== undefined;
  }

  #addMacro(macro: Macro): void {
    const name = macro.name.text;
    // A function-like macro beside a function of its name is only a faster or stricter way to call that.
    if (macro.parameters !== undefined && this.functions.has(name)) return;
    if (macro.parameters !== undefined && this.constants.has(name)) {
      this.skip(name, 'macro', macro.name, new Unbindable('a constant has its name'));
      return;
    }
    const meaning = this.#reader.meaningOf(macro);
    if (meaning.kind === 'function' || meaning.kind === 'variable') {
      // Such as `#define stdin stdin`, which is there for `#ifdef`.
      if (meaning.name.text === name && (this.functions.has(name) || this.variables.has(name))) return;
      this.#forget(name);
      const value = meaning.kind === 'variable' ? this.#reader.constantOf(meaning) : undefined;
      if (value === undefined) this.#addEntity(meaning, meaning.starts[0] as Token, macro);
      else this.constants.set(name, { name, ...value, ...this.#place(macro.name) });
      return;
    }
    const doc = commentOf(macro.name, macro.name, 'line') ?? this.constants.get(name)?.doc;
    const { file, line } = this.#place(macro.name);
    // `#define RED RED` leaves an enumerator in its place in the list.
    const isEnumerator = meaning.kind !== 'forwarder' && this.constants.has(name);
    if (macro.parameters !== undefined) this.skipped.delete(name);
    else if (!isEnumerator) this.#forget(name);
    if (meaning.kind === 'forwarder') {
      const { parameters, variadic, result, call } = meaning;
      const declaration = definitionOf(macro);
      this.macros.set(name, { name, parameters, variadic, result, call, declaration, file, line, doc });
    } else {
      this.constants.set(name, { name, ...meaning, file, line, doc });
    }
  }

  /** A macro with no parameters hides whatever else has its name. */
  #forget(name: string): void {
    for (const list of [this.functions, this.constants, this.variables, this.skipped]) list.delete(name);
  }

  addMacros(macros: Preprocessed['macros']): void {
    for (const [name, macro] of macros) {
      try {
        if (this.#selection.wants(name, macro.name)) this.#addMacro(macro);
      } catch (error) {
        const bound = this.functions.has(name) || this.variables.has(name) || this.constants.has(name);
        if (!(bound || this.skipped.has(name)) || !(error instanceof Unbindable))
          this.skip(name, 'macro', macro.name, error);
      }
    }
  }

  addNeededEnumerators({ enumerators }: EnumTag): void {
    for (const enumerator of enumerators) {
      const { text } = enumerator.name;
      const taken =
        this.constants.has(text) || this.functions.has(text) || this.macros.has(text) || this.variables.has(text);
      if (!taken && !this.#selection.excludes(text)) this.addEnumerator(enumerator);
    }
  }
}
