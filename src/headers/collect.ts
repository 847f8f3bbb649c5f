/** Goes through a parsed header, and sorts what it declares into what can be bound and what cannot. */
import { LazyTypes } from '../bindings/lazy-types.js';
import { describeAt, positionOf } from '../c/diagnostics.js';
import { Modeller, Unbindable } from '../c/model.js';
import { parse, type Unit } from '../c/parse/index.js';
import { type Preprocessed, preprocess } from '../c/preprocess/index.js';
import { spell } from '../c/print.js';
import type { Routine, Variable } from '../c/symbols.js';
import { type Macro, siteOf, type Token } from '../c/token.js';
import type { Enumerator, EnumTag, Tag, Typedef } from '../c/types.js';
import { HOST, type Target, targetNamed } from '../types/target.js';
import { commentOf } from './comments.js';
import type * as Data from './declarations.js';
import { Functions } from './functions.js';
import { definitionOf, Macros } from './macros.js';
import type { Settings } from './options.js';
import { allowOnly, Overrides } from './overrides.js';
import { ownFiles } from './own-files.js';
import { targetsOf } from './portability.js';
import { Selection } from './selection.js';
import { describeType, keyOf } from './type-declarations.js';

class Collector {
  readonly #settings: Settings;
  readonly #target: Target;
  readonly #preprocessed: Preprocessed;
  readonly #unit: Unit;
  readonly #own: ReadonlySet<string>;
  readonly #selection: Selection;
  readonly #overrides: Overrides;
  readonly #modeller: Modeller;
  readonly #types: LazyTypes;
  readonly #binder: Functions;
  /** All share one set of names, as in C. */
  readonly #functions = new Map<string, Data.FunctionDeclaration>();
  readonly #macros = new Map<string, Data.MacroDeclaration>();
  readonly #constants = new Map<string, Data.ConstantDeclaration>();
  readonly #variables = new Map<string, Data.VariableDeclaration>();
  readonly #skipped = new Map<string, Data.Skipped>();
  readonly #wantedTypes = new Set<Typedef | Tag>();
  readonly #usedFiles = new Set<string>();

  constructor(settings: Settings) {
    const { inputs, includePaths, systemPaths, defines, undefines } = settings;
    const target = settings.target === undefined ? HOST : targetNamed(settings.target);
    this.#settings = settings;
    this.#target = target;
    this.#preprocessed = preprocess(inputs, { target, includePaths, systemPaths, defines, undefines });
    this.#unit = parse(this.#preprocessed.tokens, { target });
    this.#own = ownFiles(this.#preprocessed);
    this.#selection = new Selection(this.#own, settings);
    this.#overrides = new Overrides(this.#unit, target, settings.overrides);
    this.#modeller = new Modeller(target, {
      declared: this.#unit.declared,
      replacement: (owner) => this.#overrides.replacement(owner, this.#modeller),
    });
    this.#types = new LazyTypes((name) => {
      const definition = this.#modeller.definitions.get(name);
      return definition && (definition.text ?? null);
    });
    this.#binder = new Functions(this.#unit, this.#modeller, this.#overrides, this.#types);
  }

  #place(token: Token): { file: string; line: number } {
    const site = siteOf(token);
    const { file, line } = positionOf(site);
    this.#usedFiles.add(site.source.path);
    return { file, line };
  }

  #skip(name: string, kind: Data.Skipped['kind'], token: Token, error: unknown): void {
    if (!(error instanceof Unbindable)) throw error;
    this.#skipped.set(name, { name, kind, reason: error.message, ...this.#place(token) });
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
      this.#functions.set(name, { ...this.#binder.prepare(entity, name), declaration, file, line, doc, deprecated });
      return;
    }
    if (entity.linkage !== 'external') throw new Unbindable('it is static, so no library exports it');
    const override = this.#overrides.of(name);
    if (override !== undefined) allowOnly(name, override, 'a variable', ['type']);
    const type =
      override?.type === undefined
        ? this.#modeller.pointee(entity.type)
        : this.#overrides.text(name, override.type, entity.type, this.#modeller);
    this.#variables.set(name, { name, symbol: entity.label ?? entity.name.text, type, declaration, file, line, doc });
  }

  #addEnumerator({ name, value }: Enumerator): void {
    const number = Number(value);
    const doc = commentOf(name, name, 'line');
    const constant = { kind: 'integer', value: Number.isSafeInteger(number) ? number : value } as const;
    this.#constants.set(name.text, { name: name.text, ...constant, ...this.#place(name), doc });
  }

  #addDeclared(): void {
    const selection = this.#selection;
    for (const entity of this.#unit.declared) {
      if ('starts' in entity) {
        const start = entity.starts.find((token) => selection.isOwn(token)) ?? (entity.starts[0] as Token);
        try {
          if (selection.wants(entity.name.text, start)) this.#addEntity(entity, start);
        } catch (error) {
          const constant = entity.kind === 'variable' ? this.#staticConstant(entity) : false;
          if (!constant) this.#skip(entity.name.text, entity.kind, start, error);
        }
        continue;
      }
      const key = keyOf(entity);
      if (key !== undefined && selection.wants(key, entity.start)) {
        if (this.#modeller.reach(entity) !== undefined) this.#wantedTypes.add(entity);
        else this.#skip(key, 'type', entity.start, new Unbindable('its name is not plain ASCII'));
      }
      for (const enumerator of 'enumerators' in entity ? entity.enumerators : []) {
        if (selection.wants(enumerator.name.text, enumerator.name)) this.#addEnumerator(enumerator);
      }
    }
  }

  /** `static const int LIMIT = 3;` is a constant, as many a header means it. */
  #staticConstant(variable: Variable): boolean {
    const value = this.#reader.constantOf(variable);
    const { name, starts } = variable;
    const doc = commentOf(starts[0] as Token, name, 'semicolon');
    if (value !== undefined) this.#constants.set(name.text, { name: name.text, ...value, ...this.#place(name), doc });
    return value !== undefined;
  }

  get #reader(): Macros {
    const context = { unit: this.#unit, target: this.#target, modeller: this.#modeller, functions: this.#binder };
    return new Macros(this.#preprocessed, context);
  }

  #addMacro(macro: Macro, reader: Macros): void {
    const name = macro.name.text;
    // A function-like macro beside a function of its name is only a faster or stricter way to call that.
    if (macro.parameters !== undefined && this.#functions.has(name)) return;
    if (macro.parameters !== undefined && this.#constants.has(name)) {
      this.#skip(name, 'macro', macro.name, new Unbindable('a constant has its name'));
      return;
    }
    const meaning = reader.meaningOf(macro);
    if (meaning.kind === 'function' || meaning.kind === 'variable') {
      // Such as `#define stdin stdin`, which is there for `#ifdef`.
      if (meaning.name.text === name && (this.#functions.has(name) || this.#variables.has(name))) return;
      this.#forget(name);
      const value = meaning.kind === 'variable' ? reader.constantOf(meaning) : undefined;
      if (value === undefined) this.#addEntity(meaning, meaning.starts[0] as Token, macro);
      else this.#constants.set(name, { name, ...value, ...this.#place(macro.name) });
      return;
    }
    const doc = commentOf(macro.name, macro.name, 'line') ?? this.#constants.get(name)?.doc;
    const { file, line } = this.#place(macro.name);
    // `#define RED RED` leaves an enumerator in its place in the list.
    const isEnumerator = meaning.kind !== 'forwarder' && this.#constants.has(name);
    if (macro.parameters !== undefined) this.#skipped.delete(name);
    else if (!isEnumerator) this.#forget(name);
    if (meaning.kind === 'forwarder') {
      const { parameters, variadic, result, call } = meaning;
      const declaration = definitionOf(macro);
      this.#macros.set(name, { name, parameters, variadic, result, call, declaration, file, line, doc });
    } else {
      this.#constants.set(name, { name, ...meaning, file, line, doc });
    }
  }

  /** A macro with no parameters hides whatever else has its name. */
  #forget(name: string): void {
    for (const list of [this.#functions, this.#constants, this.#variables, this.#skipped]) list.delete(name);
  }

  #addMacros(): void {
    const reader = this.#reader;
    for (const [name, macro] of this.#preprocessed.macros) {
      try {
        if (this.#selection.wants(name, macro.name)) this.#addMacro(macro, reader);
      } catch (error) {
        const bound = this.#functions.has(name) || this.#variables.has(name) || this.#constants.has(name);
        if (!(bound || this.#skipped.has(name)) || !(error instanceof Unbindable))
          this.#skip(name, 'macro', macro.name, error);
      }
    }
  }

  /** Those that are wanted, and those that anything bound needs. */
  #typeDeclarations(): Data.TypeDeclaration[] {
    const { definitions } = this.#modeller;
    const needed = new Set(Array.from(definitions.values(), ({ source }) => source));
    const declarations: Data.TypeDeclaration[] = [];
    for (const entity of this.#unit.declared) {
      if ('starts' in entity) continue;
      const namesNeeded =
        'kind' in entity && 'tag' in entity.type && definitions.get(entity.name.text)?.source === entity.type.tag;
      if (!this.#wantedTypes.has(entity) && !needed.has(entity) && !namesNeeded) continue;
      if ('enumerators' in entity) this.#addNeededEnumerators(entity);
      const key = keyOf(entity);
      if (key === undefined || this.#selection.excludes(key)) continue;
      const text = this.#modeller.reach(entity) as string;
      const { file, line } = positionOf(siteOf(entity.start));
      const obstacle = definitions.get(text.slice(1))?.obstacle;
      if (obstacle !== undefined) {
        this.#skipped.set(`type ${key}`, {
          name: key,
          kind: 'type',
          reason: `${obstacle}, so it is opaque`,
          file,
          line,
        });
      }
      declarations.push({
        name: key,
        type: text,
        ...describeType(entity, this.#types.parse(text), this.#target),
        file,
        line,
      });
    }
    return declarations;
  }

  #addNeededEnumerators({ enumerators }: EnumTag): void {
    for (const enumerator of enumerators) {
      const { text } = enumerator.name;
      const taken =
        this.#constants.has(text) || this.#functions.has(text) || this.#macros.has(text) || this.#variables.has(text);
      if (!taken && !this.#selection.excludes(text)) this.#addEnumerator(enumerator);
    }
  }

  #warnings(): string[] {
    const doubts = this.#unit.warnings.filter(({ at }) => siteOf(at as Token).source.origin === 'user');
    return [...this.#preprocessed.warnings, ...doubts].map(({ at, message }) => describeAt(at, message));
  }

  #targets(): string[] {
    const { defines, undefines } = this.#settings;
    const { definitions } = this.#modeller;
    return targetsOf(this.#target, {
      preprocessed: this.#preprocessed,
      own: this.#own,
      stated: new Set([...Object.keys(defines), ...undefines]),
      used: this.#usedFiles,
      definitions,
      types: this.#types,
      unit: this.#unit,
      constants: [...this.#constants.values()],
    });
  }

  run(): Data.Declarations {
    this.#addDeclared();
    this.#addMacros();
    this.#selection.finish();
    this.#overrides.finish(this.#types, () => [
      ...this.#functions.keys(),
      ...this.#variables.keys(),
      ...this.#macros.keys(),
    ]);
    const types = this.#typeDeclarations();
    return {
      format: 1,
      target: this.#target.name,
      targets: this.#targets(),
      files: [...this.#own],
      functions: [...this.#functions.values()],
      macros: [...this.#macros.values()],
      constants: [...this.#constants.values()],
      variables: [...this.#variables.values()],
      types,
      definitions: Object.fromEntries(
        Array.from(this.#modeller.definitions, ([name, { text }]) => [name, text ?? null]),
      ),
      skipped: [...this.#skipped.values()],
      warnings: this.#warnings(),
    };
  }
}

export function collect(settings: Settings): Data.Declarations {
  return new Collector(settings).run();
}
