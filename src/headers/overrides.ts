/** The types that a user puts in place of a header's. */
import { type LazyTypes, namesIn } from '../bindings/lazy-types.js';
import { sizeOf } from '../c/layout.js';
import { tokenize } from '../c/lexer.js';
import type { Modeller } from '../c/model.js';
import type { Unit } from '../c/parse/index.js';
import { isComplete } from '../c/relations.js';
import type { Member, Type, Typedef } from '../c/types.js';
import { about, failure } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { layoutOf } from '../types/layout.js';
import type { CType } from '../types/model.js';
import { KEYWORDS } from '../types/primitives.js';
import type { Target } from '../types/target.js';
import type { Override } from './options.js';
import { namedMembers } from './type-declarations.js';

const SIGNATURE_TEXT = /@|->|^\s*(?:[*[({<^!]|[ecv][:[])/;

export function refuseOverride(name: string, problem: string): Error {
  return failure('INVALID_TYPE', `The override for ${name}: ${problem}`);
}

/** Refuses a setting that would do nothing. */
export function allowOnly(name: string, override: Override, what: string, keys: readonly (keyof Override)[]): void {
  const [other] =
    Object.entries(override).find(([key, value]) => value !== undefined && !keys.includes(key as never)) ?? [];
  if (other !== undefined) throw refuseOverride(name, `it is ${what}, so it takes ${keys.join(', ')} but not ${other}`);
}

export class Overrides {
  readonly #unit: Unit;
  readonly #target: Target;
  readonly #given: ReadonlyMap<string, Override>;
  readonly #unused: Set<string>;
  readonly #replacements = new Map<Typedef | Member, { readonly name: string; readonly text: string }>();
  /** Checked at the end, when every name has its definition. */
  readonly #checks: { readonly name: string; readonly text: string; readonly original: Type }[] = [];

  constructor(unit: Unit, target: Target, given: ReadonlyMap<string, Override>) {
    this.#unit = unit;
    this.#target = target;
    this.#given = given;
    this.#unused = new Set(given.keys());
    for (const [name, override] of given) this.#noteType(name, override);
  }

  #noteType(name: string, override: Override): void {
    const [, keyword, bare = name] = /^(struct|union) (.*)/.exec(name) ?? [];
    const tag = keyword === undefined ? undefined : this.#unit.lookupTag(bare);
    const found = keyword === undefined ? this.#unit.lookup(name) : undefined;
    const typedef = found?.kind === 'typedef' ? found : undefined;
    if (typedef === undefined && (tag === undefined || tag.keyword !== keyword)) return;
    this.#unused.delete(name);
    const isRecord = typedef === undefined || typedef.type.kind === 'record';
    allowOnly(name, override, isRecord ? 'a struct or union' : 'a typedef', isRecord ? ['members'] : ['type']);
    if (typedef !== undefined && override.type !== undefined)
      this.#replacements.set(typedef, { name, text: override.type });
    const members = namedMembers(typedef?.type.kind === 'record' ? typedef.type.tag : tag);
    for (const [key, text] of Object.entries(override.members ?? {})) {
      const names = members.map((member) => member.name?.text ?? '');
      const member = members[names.indexOf(key)];
      if (member === undefined) throw refuseOverride(name, `it has no member '${key}'.${didYouMean(key, names)}`);
      this.#replacements.set(member, { name: `${name}.${key}`, text });
    }
  }

  /** That of a function, a variable or a macro. */
  of(name: string): Override | undefined {
    this.#unused.delete(name);
    return this.#given.get(name);
  }

  replacement(owner: Typedef | Member, modeller: Modeller): string | undefined {
    const found = this.#replacements.get(owner);
    return found && this.text(found.name, found.text, owner.type, modeller);
  }

  /** The signature text for what the user wrote, in either notation. It must be as large as `original`, if that is given. */
  text(name: string, written: string, original: Type | undefined, modeller: Modeller): string {
    let text = written.trim();
    try {
      if (!SIGNATURE_TEXT.test(text) && !KEYWORDS.has(text)) {
        text = modeller.text(this.#unit.typeName(tokenize(text, '<override>')));
      }
    } catch (error) {
      throw refuseOverride(name, (error as Error).message);
    }
    for (const used of namesIn(text)) {
      const ordinary = this.#unit.lookup(used);
      const source = ordinary?.kind === 'typedef' ? ordinary : this.#unit.lookupTag(used.replace(/^\w+::/, ''));
      if (source !== undefined) modeller.reach(source);
    }
    if (original !== undefined) this.#checks.push({ name, text, original });
    return text;
  }

  parse(name: string, text: string, types: LazyTypes): CType {
    try {
      return types.parse(text);
    } catch (error) {
      throw about(`The override for ${name}`, error);
    }
  }

  finish(types: LazyTypes, known: () => Iterable<string>): void {
    for (const name of this.#unused) {
      throw failure(
        'SYMBOL_NOT_FOUND',
        `The override for ${name}: nothing of that name is bound.${didYouMean(name, known())}`,
      );
    }
    for (const { name, text, original } of this.#checks) {
      const { size } = layoutOf(this.parse(name, text, types), this.#target);
      // `void` ignores a result, and an array of unknown length may be given one.
      if (!isComplete(original) || (text === 'void' && original.kind !== 'record')) continue;
      const wanted = sizeOf(original, this.#target);
      if (size !== wanted) throw refuseOverride(name, `${text} takes ${size} bytes, where C has ${wanted}`);
    }
  }
}
