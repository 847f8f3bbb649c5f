/**
 * Whether a declaration, with its typedefs expanded, means one that a library exports. What has to be assumed for that,
 * such as an inline namespace or a default argument, has a cost, and the candidate that costs least is the one meant.
 */
import { spellName } from '../print.js';
import {
  type CppType,
  type Declaration,
  type FunctionType,
  isUnstated,
  type NamedType,
  type NamePart,
  type QualifiedName,
  qualified,
  type TemplateArgument,
  unqualified,
} from '../syntax.js';
import { identifierOf } from './expand.js';
import { isStandardInline, standardIndex, textTypedef, VARIADIC } from './standard.js';

export const NEVER = Number.POSITIVE_INFINITY;

/** A name from an inner scope hides the same name further out, at any price. */
const COST = { assumed: 1, outerScope: 100, deduced: 10_000 };

const unless = (holds: boolean): number => (holds ? 0 : NEVER);

const sameQualifiers = (a: CppType, b: CppType): boolean => !a.const === !b.const && !a.volatile === !b.volatile;

export class Matcher {
  /** What the template parameters turned out to be. */
  readonly bindings = new Map<string, TemplateArgument>();
  readonly #scope: QualifiedName;
  readonly #isInline: (name: string) => boolean;
  #open: readonly string[];

  /** `scope` is the candidate's, and `open` the template parameters that may stand for anything. */
  constructor(scope: QualifiedName, open: readonly string[], isInline: (name: string) => boolean) {
    this.#scope = scope;
    this.#open = open;
    this.#isInline = isInline;
  }

  /** Results and the types of variables are not compared: C++ cannot overload on them. */
  declaration(wanted: Declaration, actual: Declaration): number {
    const cost = this.name(wanted.name, actual.name, true);
    if (cost === NEVER || wanted.kind === 'name') return cost;
    if (wanted.kind !== actual.kind) return NEVER;
    if (wanted.kind === 'variable' || actual.kind === 'variable') return cost;
    const result = wanted.kind === 'conversion' ? this.type(wanted.type.result, actual.type.result) : 0;
    return cost + result + this.#signature(wanted.type, actual.type);
  }

  /** The arguments of a function template may be left out, if `deducible`. */
  name(wanted: QualifiedName, actual: QualifiedName, deducible = false): number {
    let cost = 0;
    let next = 0;
    for (const [index, part] of actual.entries()) {
      const isLast = index === actual.length - 1;
      const mine = wanted[next];
      if (mine?.name === part.name && isLast === (next === wanted.length - 1)) {
        cost += this.#part(mine, part, deducible && isLast);
        next++;
      } else if (isLast || part.arguments || !this.#isInline(part.name)) return NEVER;
      else if (!isStandardInline(part.name)) cost += COST.assumed;
      if (cost === NEVER) break;
    }
    return cost + unless(next === wanted.length);
  }

  #part(wanted: NamePart, actual: NamePart, deducible: boolean): number {
    if (wanted.tags?.some((tag) => !actual.tags?.includes(tag))) return NEVER;
    if (actual.arguments === undefined) return unless(wanted.arguments === undefined);
    if (wanted.arguments === undefined) return deducible ? COST.deduced : NEVER;
    const omitted = actual.arguments.length - wanted.arguments.length;
    if (omitted < 0 || (omitted > 0 && VARIADIC.has(actual.name))) return NEVER;
    return this.#all(wanted.arguments, actual.arguments) + (omitted > 0 ? COST.assumed : 0);
  }

  #all(wanted: readonly TemplateArgument[], actual: readonly TemplateArgument[]): number {
    let cost = 0;
    for (let index = 0; index < wanted.length && cost < NEVER; index++) {
      cost += this.type(wanted[index] as TemplateArgument, actual[index] as TemplateArgument);
    }
    return cost;
  }

  #signature(wanted: FunctionType, actual: FunctionType): number {
    const alike = sameQualifiers(wanted, actual) && wanted.ref === actual.ref && wanted.variadic === actual.variadic;
    if (!alike || wanted.parameters.length !== actual.parameters.length) return NEVER;
    const types = (type: FunctionType): CppType[] => type.parameters.map((parameter) => unqualified(parameter.type));
    return this.#all(types(wanted), types(actual));
  }

  type(wanted: TemplateArgument, actual: TemplateArgument): number {
    const identifier = identifierOf(wanted);
    if (identifier && this.#open.includes(identifier)) return this.#deduce(identifier, wanted as NamedType, actual);
    if (wanted.kind === 'value') return unless(actual.kind === 'value' && wanted.value === actual.value);
    if (actual.kind === 'value' || !sameQualifiers(wanted, actual)) return NEVER;
    switch (wanted.kind) {
      case 'builtin':
        return unless(actual.kind === 'builtin' && wanted.name === actual.name);
      case 'named':
        return actual.kind === 'named' ? this.#lookUp(wanted, actual.name) : NEVER;
      case 'pointer':
        return actual.kind === 'pointer' ? this.type(wanted.to, actual.to) : NEVER;
      case 'reference':
        return actual.kind === 'reference' && wanted.rvalue === actual.rvalue ? this.type(wanted.to, actual.to) : NEVER;
      case 'member-pointer':
        return actual.kind === wanted.kind ? this.#all([wanted.owner, wanted.to], [actual.owner, actual.to]) : NEVER;
      case 'array':
        if (actual.kind !== 'array') return NEVER;
        return this.#length(wanted.length, actual.length) + this.type(wanted.element, actual.element);
      case 'function': {
        if (actual.kind !== 'function') return NEVER;
        // `noexcept` is part of a type only from C++17 on.
        const cost = !wanted.noexcept === !actual.noexcept ? 0 : wanted.noexcept ? COST.assumed : NEVER;
        const result = isUnstated(wanted.result) ? 0 : this.type(wanted.result, actual.result);
        return cost + result + this.#signature(wanted, actual);
      }
    }
  }

  #length(wanted: string | undefined, actual: string | undefined): number {
    if (wanted === undefined || actual === undefined || !this.#open.includes(wanted)) return unless(wanted === actual);
    return this.type({ kind: 'named', name: [{ name: wanted }] }, { kind: 'value', value: actual });
  }

  #deduce(parameter: string, wanted: NamedType, actual: TemplateArgument): number {
    let meaning = actual;
    if (actual.kind !== 'value') {
      if ((wanted.const && !actual.const) || (wanted.volatile && !actual.volatile)) return NEVER;
      const left = { const: actual.const && !wanted.const, volatile: actual.volatile && !wanted.volatile };
      meaning = qualified(unqualified(actual), left);
    }
    const earlier = this.bindings.get(parameter) ?? meaning;
    this.bindings.set(parameter, earlier);
    const open = this.#open;
    this.#open = [];
    const cost = this.type(earlier, meaning);
    this.#open = open;
    return unless(cost < NEVER);
  }

  /** Tries the name in each scope around the candidate, and last in `std`, as after `using namespace std`. */
  #lookUp({ name, global }: NamedType, actual: QualifiedName): number {
    const scope = global ? [] : this.#scope;
    // One attempt for each start of `actual`, and only where the names agree, or nested arguments would multiply them.
    for (let depth = Math.min(scope.length, actual.length - name.length); depth >= 0; depth--) {
      const rest = actual.slice(depth);
      if (!this.#startsWith(rest, name) || spellName(scope.slice(0, depth)) !== spellName(actual.slice(0, depth)))
        continue;
      return this.name(name, rest) + this.#stepsOutTo(depth) * COST.outerScope;
    }
    const index = standardIndex(actual);
    if (global || index === undefined) return NEVER;
    const text = name.length === 1 && !name[0]?.arguments ? textTypedef(name[0]?.name ?? '') : undefined;
    const meant = text ? [{ name: text[0], arguments: [{ kind: 'builtin', name: text[1] } as CppType] }] : name;
    return this.name(meant, actual.slice(index)) + (this.#stepsOutTo(0) + 1) * COST.outerScope;
  }

  #stepsOutTo(depth: number): number {
    return this.#scope.slice(depth).filter((part) => !this.#isInline(part.name)).length;
  }

  #startsWith(actual: QualifiedName, wanted: QualifiedName): boolean {
    const first = wanted[0]?.name;
    return actual.find((part) => part.name === first || !this.#isInline(part.name))?.name === first;
  }
}
