/** A loaded C++ library. */
import { type LoadOptions, load } from '../../call/library.js';
import { checkOptions, describe } from '../../support/describe.js';
import { about, failure, typeError } from '../../support/errors.js';
import { type Callable, Invoker } from './call/invoker.js';
import { Overloads } from './call/overloads.js';
import { FUNC_OPTIONS, Routine } from './call/routine.js';
import { accessorFor, defineClass, inherit, type JavaScriptClass } from './class/define.js';
import { ClassModel } from './class/model.js';
import { placeOf, retyped } from './class/places.js';
import type { ClassDescription, CppFuncOptions } from './description.js';
import { className, Linkage } from './linkage.js';
import { spellName } from './print.js';

export class CppLibrary {
  /** The file that was loaded, or `null` for the process. */
  readonly path: string | null;
  readonly #linkage: Linkage;
  readonly #classes = new Map<ClassModel, JavaScriptClass>();
  /** Those that wait for a base to be described. */
  readonly #unlinked = new Set<ClassModel>();

  constructor(linkage: Linkage) {
    this.path = linkage.path;
    this.#linkage = linkage;
  }

  /** Called as a plain function, a method would take its first argument for its object. */
  #refuseMethod(routine: Routine): void {
    const { kind, type, name } = routine.declaration;
    const scope = name.slice(0, -1);
    const isMarked = kind !== 'function' || type.const || type.ref !== undefined || routine.isDeclaredVirtual;
    if (routine.isStatic || !(isMarked || this.#linkage.isInClass(name, routine.symbol as string))) return;
    const advice = `Describe it with lib.class('${spellName(scope)}', ...)${isMarked ? '' : ', or declare it static if it is'}`;
    throw failure('INVALID_TYPE', `${routine} is a member of a class. ${advice}`);
  }

  func(declaration: string, options?: CppFuncOptions): Callable | undefined {
    const written = this.#linkage.parse(declaration);
    checkOptions(spellName(written.name), options, FUNC_OPTIONS);
    if (options?.optional && this.#linkage.find(written) === undefined) return undefined;
    const routine = new Routine(this.#linkage, written, { ...options });
    const { address } = routine;
    this.#refuseMethod(routine);
    const overloads = new Overloads(() => [routine.blaming(() => new Invoker(routine, { address }))]);
    // A name that means nothing yet may be that of a class still to be described.
    const plain = routine.scope.knows(routine.declaration.type) ? overloads.invokers[0]?.plain : undefined;
    return plain ?? overloads.toFunction(routine.name, false);
  }

  variable(declaration: string): unknown {
    const { title, type, at, context } = this.#linkage.locate(this.#linkage.parse(declaration));
    try {
      const { scope } = context;
      const { kind } = scope.meaningOf(type.kind === 'pointer' || type.kind === 'reference' ? type.to : type);
      if (kind === 'plain' || kind === 'unknown') return retyped(at, scope.plain(type));
      const place = placeOf(type, context);
      if (kind === 'class' && type.kind !== 'pointer') return place.get(at);
      return Object.defineProperty(
        {},
        'value',
        accessorFor(
          title,
          () => place,
          () => at,
        ),
      );
    } catch (error) {
      throw about(title, error);
    }
  }

  class(name: string, description?: ClassDescription): JavaScriptClass {
    const { classes } = this.#linkage;
    const qualified = className(name);
    this.#linkage.checkOpen(name);
    const earlier = classes.get(spellName(qualified));
    if (earlier !== undefined) {
      if (description === undefined) return this.#classes.get(earlier) as JavaScriptClass;
      throw failure('REDEFINED', `${name} has been described already`);
    }
    const model = new ClassModel(this.#linkage, qualified, description === undefined ? {} : description);
    const made = defineClass(model);
    classes.set(model.name, model);
    if (model.ancestors().has(model)) {
      classes.delete(model.name);
      throw failure('INVALID_TYPE', `${name} would be its own base`);
    }
    this.#classes.set(model, made);
    this.#unlinked.add(model);
    this.#link();
    return made;
  }

  /** Bases first, since a derived class copies from all but one of them. */
  #link(): void {
    for (const model of this.#unlinked) {
      const bases = model.parts.bases.map((base) => model.modelOf(base));
      if (bases.some((base) => base === undefined || this.#unlinked.has(base))) continue;
      const [made, ...others] = [model, ...bases].map(
        (each) => this.#classes.get(each as ClassModel) as JavaScriptClass,
      );
      inherit(made as JavaScriptClass, others);
      this.#unlinked.delete(model);
      this.#link();
    }
  }

  close(): void {
    this.#linkage.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

interface CppLoadOptions extends LoadOptions {
  readonly classes?: Readonly<Record<string, ClassDescription>>;
}

const LOAD_KINDS = Object.fromEntries(
  ['version', 'paths', 'symbols', 'types', 'mangle', 'global', 'classes'].map((key) => [key, 'checked later' as const]),
);

export function loadCpp(what: string | readonly string[] | null, options: CppLoadOptions = {}): CppLibrary {
  checkOptions('loadCpp', options, LOAD_KINDS);
  const { classes = {}, ...rest } = options;
  if (Object.prototype.toString.call(classes) !== '[object Object]') {
    throw typeError(
      'WRONG_TYPE',
      `loadCpp: 'classes' must be an object of descriptions by name, got ${describe(classes)}`,
    );
  }
  const loaded = load(what, rest);
  try {
    const library = new CppLibrary(new Linkage(loaded, options.types));
    for (const [name, description] of Object.entries(classes)) library.class(name, description);
    return library;
  } catch (error) {
    loaded.close();
    throw error;
  }
}
