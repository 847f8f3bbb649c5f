/** Reads a header, and gathers its declarations with the types that they need. */
import { LazyTypes } from '../bindings/lazy-types.js';
import { describeAt, positionOf } from '../c/diagnostics.js';
import { Modeller, Unbindable } from '../c/model.js';
import { parse, type Unit } from '../c/parse/index.js';
import { type Preprocessed, preprocess } from '../c/preprocess/index.js';
import { siteOf, type Token } from '../c/token.js';
import type { Tag, Typedef } from '../c/types.js';
import { HOST, type Target, targetNamed } from '../types/target.js';
import { Catalogue } from './catalogue.js';
import type * as Data from './declarations.js';
import { Functions } from './functions.js';
import type { Settings } from './options.js';
import { Overrides } from './overrides.js';
import { ownFiles } from './own-files.js';
import { targetsOf } from './portability.js';
import { Selection } from './selection.js';
import { commentsOfType, keyOf } from './type-declarations.js';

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
  readonly #catalogue: Catalogue;
  readonly #wantedTypes = new Set<Typedef | Tag>();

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
    const functions = new Functions(this.#unit, this.#modeller, this.#overrides, this.#types);
    const context = { unit: this.#unit, target, modeller: this.#modeller, functions };
    this.#catalogue = new Catalogue(this.#preprocessed, context, this.#selection, this.#overrides);
  }

  #addDeclared(): void {
    const selection = this.#selection;
    for (const entity of this.#unit.declared) {
      if ('starts' in entity) {
        this.#catalogue.addDeclared(entity);
        continue;
      }
      const key = keyOf(entity);
      if (key !== undefined && selection.wants(key, entity.start)) {
        if (this.#modeller.reach(entity) !== undefined) this.#wantedTypes.add(entity);
        else this.#catalogue.skip(key, 'type', entity.start, new Unbindable('its name is not plain ASCII'));
      }
      for (const enumerator of 'enumerators' in entity ? entity.enumerators : []) {
        if (selection.wants(enumerator.name.text, enumerator.name)) this.#catalogue.addEnumerator(enumerator);
      }
    }
  }

  /** Those that are wanted, and those that anything bound needs. */
  #typeDeclarations(): Data.NamedType[] {
    const { definitions } = this.#modeller;
    const needed = new Set(Array.from(definitions.values(), ({ source }) => source));
    const declarations: Data.NamedType[] = [];
    for (const entity of this.#unit.declared) {
      if ('starts' in entity) continue;
      const namesNeeded =
        'kind' in entity && 'tag' in entity.type && definitions.get(entity.name.text)?.source === entity.type.tag;
      if (!this.#wantedTypes.has(entity) && !needed.has(entity) && !namesNeeded) continue;
      if ('enumerators' in entity) this.#catalogue.addNeededEnumerators(entity);
      const key = keyOf(entity);
      if (key === undefined || this.#selection.excludes(key)) continue;
      const text = this.#modeller.reach(entity) as string;
      const { file, line } = positionOf(siteOf(entity.start));
      const obstacle = definitions.get(text.slice(1))?.obstacle;
      if (obstacle !== undefined) {
        this.#catalogue.skipped.set(`type ${key}`, {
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
        ...commentsOfType(entity),
        file,
        line,
      });
    }
    return declarations;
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
      used: this.#catalogue.usedFiles,
      definitions,
      types: this.#types,
      unit: this.#unit,
      constants: [...this.#catalogue.constants.values()],
    });
  }

  run(): Data.Collected {
    this.#addDeclared();
    this.#catalogue.addMacros(this.#preprocessed.macros);
    this.#selection.finish();
    this.#overrides.finish(this.#types, () => [
      ...this.#catalogue.functions.keys(),
      ...this.#catalogue.variables.keys(),
      ...this.#catalogue.macros.keys(),
    ]);
    const types = this.#typeDeclarations();
    return {
      format: 1,
      target: this.#target.name,
      targets: this.#targets(),
      files: [...this.#own],
      functions: [...this.#catalogue.functions.values()],
      macros: [...this.#catalogue.macros.values()],
      constants: [...this.#catalogue.constants.values()],
      variables: [...this.#catalogue.variables.values()],
      types,
      definitions: Object.fromEntries(
        Array.from(this.#modeller.definitions, ([name, { text }]) => [name, text ?? null]),
      ),
      skipped: [...this.#catalogue.skipped.values()],
      warnings: this.#warnings(),
    };
  }
}

export function collect(settings: Settings): Data.Collected {
  return new Collector(settings).run();
}
