/** Writes out what a declaration abbreviates: typedefs, default template arguments and a class's own name. */
import { abridge } from '../../../support/describe.js';
import { about, failure } from '../../../support/errors.js';
import { MAX_NESTING } from '../../../types/limits.js';
import { parseType, parseTypeOrValue } from '../declaration.js';
import { spellName, spellType } from '../print.js';
import {
  type CppType,
  contains,
  type Declaration,
  type FunctionType,
  lastOf,
  type NamedType,
  type NamePart,
  parameterOf,
  partsOf,
  type QualifiedName,
  qualified,
  referenceTo,
  type TemplateArgument,
} from '../syntax.js';
import {
  cTypedef,
  defaultArguments,
  inlineNamespace,
  type Runtime,
  STRUCTS,
  type System,
  standardIndex,
  textTypedef,
} from './standard.js';

/** By name, qualified or not, what a typedef, a namespace alias or a constant stands for. */
export type Typedefs = Readonly<Record<string, string | TemplateArgument>>;

export type Bindings = ReadonlyMap<string, TemplateArgument>;

export interface Setting {
  readonly system: System;
  readonly types?: Typedefs | undefined;
  /** Where names are looked up first. */
  readonly scope: QualifiedName;
  /** If stated, the members of `std` go into its inline namespaces. */
  readonly runtime?: Runtime | undefined;
  /** Template parameters with their arguments. */
  readonly bindings?: Bindings | undefined;
  /** Template parameters that stay as they are. */
  readonly parameters?: readonly string[] | undefined;
}

/** A typedef or a default argument may use a type twice, which doubles the size at each level. */
const MAX_PARTS = 10_000;
const sizes = new WeakMap<TemplateArgument, number>();

function sizeOf(type: TemplateArgument): number {
  const size = sizes.get(type) ?? partsOf(type).reduce((sum, part) => sum + sizeOf(part), 1);
  sizes.set(type, size);
  return size;
}

/** The name of a type that is one identifier. */
export function identifierOf(type: TemplateArgument): string | undefined {
  if (type.kind !== 'named' || type.global || type.name.length > 1) return undefined;
  return type.name[0]?.arguments === undefined ? type.name[0]?.name : undefined;
}

/** What `template <class T> T f<int>(T)` says of `T`. */
export function statedArguments({ name, templateParameters = [] }: Declaration): Map<string, TemplateArgument> {
  const isOpen = (part: TemplateArgument): boolean => templateParameters.includes(identifierOf(part) ?? ' ');
  const own = templateParameters.filter((parameter) => {
    const scope: NamedType = { kind: 'named', name: name.slice(0, -1) };
    return !partsOf(scope).some((part) => contains(part, (inner) => identifierOf(inner) === parameter));
  });
  const stated = (lastOf(name).arguments ?? []).slice(0, own.length);
  return new Map(stated.flatMap((given, index) => (contains(given, isOpen) ? [] : [[own[index] as string, given]])));
}

export class Expander {
  #setting: Setting;
  /** The typedefs being expanded. In `typedef struct Point Point`, the inner name is not one. */
  readonly #active = new Set<string>();
  #depth = 0;

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  #with<T>(change: Partial<Setting>, expand: () => T): T {
    const setting = this.#setting;
    this.#setting = { ...setting, ...change };
    const result = expand();
    this.#setting = setting;
    return result;
  }

  /** The name of a class or namespace. */
  scope(name: QualifiedName): QualifiedName {
    if (name.length === 0) return name;
    const type = this.#with({ scope: [] }, () => this.type({ kind: 'named', name }));
    if (type.kind === 'named') return type.name;
    throw failure('INVALID_TYPE', `'${abridge(spellName(name))}' is not a class or a namespace`);
  }

  /** Also makes the scope of the declaration the one that later names are looked up in. */
  declaration<T extends Declaration>(declaration: T): T {
    const scope = this.scope(declaration.name.slice(0, -1));
    this.#setting = { ...this.#setting, scope };
    let last = this.#part(lastOf(declaration.name));
    const owner = scope.at(-1)?.name;
    if (owner && declaration.kind === 'constructor') last = { ...last, name: owner };
    if (owner && declaration.kind === 'destructor') last = { ...last, name: `~${owner}` };
    return { ...declaration, name: [...scope, last], ...(declaration.type && { type: this.type(declaration.type) }) };
  }

  type(type: CppType): CppType {
    const expanded = this.argument(type);
    if (expanded.kind !== 'value') return expanded;
    throw failure('INVALID_TYPE', `'${abridge(spellType(type))}' is a value, not a type`);
  }

  argument(type: TemplateArgument): TemplateArgument {
    if (++this.#depth > 2 * MAX_NESTING) throw failure('LIMIT', 'This C++ type nests too deeply through its typedefs');
    const expanded = this.#expand(type);
    this.#depth--;
    if (sizeOf(expanded) <= MAX_PARTS) return expanded;
    throw failure('LIMIT', `Written out in full, a C++ type may have at most ${MAX_PARTS} parts`);
  }

  #expand(type: TemplateArgument): TemplateArgument {
    switch (type.kind) {
      case 'builtin':
        return type;
      case 'value':
        return type.type ? { ...type, type: this.type(type.type) } : type;
      case 'named': {
        const meaning = this.#named(type);
        return meaning.kind === 'value' ? meaning : qualified(meaning, type);
      }
      case 'pointer':
        return { ...type, to: this.type(type.to) };
      case 'reference':
        return referenceTo(this.type(type.to), type.rvalue);
      case 'member-pointer': {
        const owner = this.type(type.owner);
        if (owner.kind === 'named') return { ...type, owner, to: this.type(type.to) };
        throw failure('INVALID_TYPE', `'${abridge(spellType(type.owner))}' is not a class`);
      }
      case 'array':
        return { ...type, element: this.type(type.element), ...(type.length && { length: this.#length(type.length) }) };
      case 'function':
        return this.#function(type);
    }
  }

  #length(text: string): string {
    if (!/^[a-z_]\w*(::\w+)*$/i.test(text)) return text;
    const meaning = this.argument({ kind: 'named', name: text.split('::').map((name) => ({ name })) });
    return meaning.kind === 'value' ? meaning.value : text;
  }

  #function(type: FunctionType): FunctionType {
    const parameters = type.parameters.map((parameter) => ({
      ...parameter,
      ...parameterOf(this.type(parameter.type)),
    }));
    return { ...type, result: this.type(type.result), parameters };
  }

  #part(part: NamePart): NamePart {
    return part.arguments ? { ...part, arguments: part.arguments.map((given) => this.argument(given)) } : part;
  }

  #named(type: NamedType): TemplateArgument {
    const { bindings, parameters, scope, system } = this.#setting;
    const identifier = identifierOf(type) ?? ' ';
    const bound = bindings?.get(identifier);
    if (bound !== undefined) return bound;
    if (parameters?.includes(identifier)) return type;
    const name = type.name.map((part) => this.#part(part));
    const defined = this.#typedef({ ...type, name });
    if (defined !== undefined) return defined;
    const [first, ...rest] = name as [NamePart, ...NamePart[]];
    const enclosing = type.global ? -1 : scope.findLastIndex((part) => part.name === first.name);
    if (enclosing >= 0) {
      // Inside `Box<int>`, `Box` is that class.
      const own = first.arguments ? first : (scope[enclosing] as NamePart);
      return this.#standard({ ...type, name: [...scope.slice(0, enclosing), own, ...rest] });
    }
    const isC = name.length === 1 || (name.length === 2 && first.name === 'std');
    const fromC = isC ? cTypedef(lastOf(name).name, system) : undefined;
    return fromC === undefined ? this.#standard({ ...type, name }) : parseType(fromC);
  }

  /** The longest start of the name that the user defines, in the innermost scope. */
  #typedef(type: NamedType): TemplateArgument | undefined {
    const { types, scope } = this.#setting;
    if (types === undefined) return undefined;
    for (let length = type.name.length; length > 0; length--) {
      for (let depth = type.global ? 0 : scope.length; depth >= 0; depth--) {
        const path = [...scope.slice(0, depth), ...type.name.slice(0, length)];
        const key = spellName(path);
        if (!Object.hasOwn(types, key) || this.#active.has(key)) continue;
        this.#active.add(key);
        const inside = path.length > 1 ? path.slice(0, -1) : scope;
        const meaning = this.#with({ scope: inside }, () => this.argument(definition(key, types[key])));
        this.#active.delete(key);
        if (length === type.name.length) return meaning;
        if (meaning.kind !== 'named') throw failure('INVALID_TYPE', `'${abridge(key)}' is not a class or a namespace`);
        return { ...type, name: [...meaning.name, ...type.name.slice(length)] };
      }
    }
    return undefined;
  }

  #standard(type: NamedType): NamedType {
    const index = standardIndex(type.name);
    if (index === undefined) return type;
    let part = type.name[index] as NamePart;
    const text = part.arguments ? undefined : textTypedef(part.name);
    if (text !== undefined) part = { name: text[0], arguments: [parseType(text[1])] };
    if (part.arguments) part = { ...part, arguments: this.#withDefaults(part.name, part.arguments) };
    const { runtime } = this.#setting;
    const inline = index === 1 && runtime && inlineNamespace(part.name, runtime);
    const name = type.name.toSpliced(index, 1, ...(inline ? [{ name: inline }] : []), part);
    const isStruct = STRUCTS.has(part.name) && index === type.name.length - 1;
    return { ...type, name, ...(isStruct && { keyword: 'struct' }) };
  }

  #withDefaults(template: string, given: readonly TemplateArgument[]): readonly TemplateArgument[] {
    const missing = defaultArguments(template).slice(given.length);
    if (missing.includes('')) return given;
    const bindings = new Map(given.map((argument, index) => [`$${index}`, argument]));
    const defaults = this.#with({ bindings, scope: [] }, () => missing.map((text) => this.type(parseType(text))));
    return [...given, ...defaults];
  }
}

function definition(key: string, meaning: string | TemplateArgument | undefined): TemplateArgument {
  try {
    return typeof meaning === 'object' && meaning?.kind ? meaning : parseTypeOrValue(meaning as string);
  } catch (error) {
    throw about(`types['${abridge(key)}']`, error);
  }
}
