/** A described class: its members, its bases, and the pointers that may stand for one of its objects. */
import { pointeeOf } from '../../../marshal/catalog.js';
import { Fault, mismatch } from '../../../memory/fault.js';
import { pointerIn } from '../../../memory/live-view.js';
import { displace, type Pointee, Pointer } from '../../../memory/pointer.js';
import { t } from '../../../signature/builders.js';
import { about, failure } from '../../../support/errors.js';
import { isCompatible } from '../../../types/compatible.js';
import { makeType } from '../../../types/construct.js';
import type { CType } from '../../../types/model.js';
import { tagOf } from '../../../types/named.js';
import { EXACT, LOOSE } from '../call/fit.js';
import type { Routine } from '../call/routine.js';
import { Scope } from '../call/scope.js';
import type { ClassDescription } from '../description.js';
import type { Linkage } from '../linkage.js';
import { spellName } from '../print.js';
import { lastOf, type QualifiedName, type VariableDeclaration } from '../syntax.js';
import { Lifetime } from './lifetime.js';
import { type Base, type Parts, readDescription } from './parts.js';
import { Vtable } from './vtable.js';

/** Where a base is in an object, and how many derivations away. */
interface Path {
  readonly offset: number;
  readonly steps: number;
}

const MODELS = new WeakMap<Pointee, ClassModel>();

export class ClassModel {
  readonly linkage: Linkage;
  readonly qualifiedName: QualifiedName;
  readonly name: string;
  readonly scope: Scope;
  readonly parts: Parts;
  readonly vtable = new Vtable(this);
  readonly lifetime = new Lifetime(this);
  /** Makes the JavaScript object for a pointer of this class's `pointee`. */
  wrap!: (pointer: Pointer, owns: boolean) => object;
  readonly #paths = new Map<ClassModel, readonly Path[]>();
  #struct: CType | 'pending' | undefined;
  #pointee: Pointee | undefined;

  constructor(linkage: Linkage, name: QualifiedName, description: ClassDescription) {
    this.linkage = linkage;
    this.qualifiedName = name;
    this.name = spellName(name);
    this.scope = new Scope(linkage, name);
    this.parts = readDescription(linkage, name, description);
  }

  get constructors(): readonly Routine[] {
    return this.parts.constructors;
  }

  /** `undefined` until it has been described. */
  modelOf({ name }: Base): ClassModel | undefined {
    for (let depth = this.qualifiedName.length - 1; depth >= 0; depth--) {
      const model = this.linkage.classes.get(spellName([...this.qualifiedName.slice(0, depth), ...name]));
      if (model !== undefined && model !== this) return model;
    }
    return undefined;
  }

  /** Those that have been described so far. */
  ancestors(found = new Set<ClassModel>()): Set<ClassModel> {
    for (const base of this.parts.bases) {
      const model = this.modelOf(base);
      if (model !== undefined && !found.has(model)) model.ancestors(found.add(model));
    }
    return found;
  }

  bases(): { readonly model: ClassModel; readonly offset: number }[] {
    return this.parts.bases.map((base) => {
      const model = this.modelOf(base);
      const title = `${this.name}: its base ${spellName(base.name)}`;
      if (model === undefined) throw failure('UNKNOWN_TYPE', `${title} has not been described with lib.class`);
      // A class that brings the first vtable pointer puts it before its base.
      if (base.offset === undefined && this.vtable.exists && !model.vtable.exists) {
        throw failure(
          'INVALID_TYPE',
          `${title} shows no virtual function, so may not come first. Give { name, offset }`,
        );
      }
      return { model, offset: base.offset ?? 0 };
    });
  }

  /** The layout of a trivially copyable class. */
  get struct(): CType | undefined {
    const { members } = this.parts;
    if (members === undefined) return undefined;
    if (this.#struct === 'pending') throw failure('INVALID_TYPE', `${this.name} contains itself`);
    this.#struct ??= this.#layOut(members);
    return this.#struct;
  }

  #layOut(members: readonly VariableDeclaration[]): CType {
    this.#struct = 'pending';
    try {
      const entries = members.map(({ name, type }) => [lastOf(name).name, this.scope.plain(type)]);
      const { align } = this.parts;
      return t.struct(Object.fromEntries(entries), align === undefined ? undefined : { align: align() });
    } catch (error) {
      throw about(this.name, error);
    } finally {
      this.#struct = undefined;
    }
  }

  get pointee(): Pointee {
    if (this.#pointee === undefined) {
      this.#pointee = pointeeOf(this.struct ?? makeType({ kind: 'opaque', tag: this.name }));
      MODELS.set(this.#pointee, this);
    }
    return this.#pointee;
  }

  /** The class that a pointer is known to point to. */
  classAt({ pointee, type }: Pointer): ClassModel | undefined {
    const model = MODELS.get(pointee);
    return model?.linkage === this.linkage ? model : this.linkage.classes.get(model?.name ?? tagOf(type) ?? '');
  }

  pathsTo(base: ClassModel): readonly Path[] {
    if (base === this) return [{ offset: 0, steps: 0 }];
    let paths = this.#paths.get(base);
    if (paths === undefined) {
      paths = this.bases().flatMap(({ model, offset }) =>
        model.pathsTo(base).map((path) => ({ offset: offset + path.offset, steps: path.steps + 1 })),
      );
      this.#paths.set(base, paths);
    }
    return paths;
  }

  offsetOf(base: ClassModel): number | undefined {
    const [path, other] = this.pathsTo(base);
    if (other !== undefined) throw new Fault('WRONG_TYPE', `a ${this.name} has more than one ${base.name} in it`);
    return path?.offset;
  }

  #takesRaw({ type }: Pointer): boolean {
    return type.kind === 'void' || (this.struct !== undefined && isCompatible(type, this.struct));
  }

  fit(value: unknown): number {
    const pointer = pointerIn(value);
    if (pointer === undefined) return 0;
    const model = this.classAt(pointer);
    if (model === undefined) return this.#takesRaw(pointer) ? LOOSE / 2 : 0;
    const [path] = model.pathsTo(this);
    return path === undefined ? 0 : EXACT - path.steps;
  }

  /** The pointer to this class's part of an object. */
  pointerTo(value: unknown): Pointer {
    const pointer = pointerIn(value);
    if (pointer?.pointee === this.pointee) return pointer;
    const model = pointer && this.classAt(pointer);
    const offset = model ? model.offsetOf(this) : pointer && this.#takesRaw(pointer) ? 0 : undefined;
    if (value === null || (pointer && (pointer.low | pointer.high) === 0)) {
      throw new Fault('NULL_POINTER', `expected a ${this.name}, got null`);
    }
    if (pointer === undefined || offset === undefined) throw mismatch(`a ${this.name}`, value);
    if (offset !== 0) return displace(pointer, offset, this.pointee);
    return new Pointer(pointer.low, pointer.high, this.pointee, pointer.block);
  }
}
