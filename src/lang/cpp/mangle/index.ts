import { toType } from '../../../signature/registry.js';
import { describe } from '../../../support/describe.js';
import { typeError } from '../../../support/errors.js';
import type { FunctionType } from '../../../types/model.js';
import { HOST, targetNamed } from '../../../types/target.js';
import { parseDeclaration, parseName } from '../declaration.js';
import { spellDeclaration } from '../print.js';
import { Expander, statedArguments } from '../resolve/expand.js';
import { type Declaration, isUnstated, lastOf } from '../syntax.js';
import { functionFromC } from './from-c.js';
import { mangleItanium } from './itanium.js';
import { mangleMsvc } from './msvc.js';
import { cannotMangle } from './refusals.js';

export interface MangleOptions {
  /** `'itanium'`, the default, is that of g++, clang++ and MinGW. */
  readonly abi?: 'itanium' | 'msvc';
  /** Such as `'darwin-arm64'`. It decides what `size_t` and `int64_t` are. The default is this machine, or Windows for MSVC. */
  readonly target?: string;
  /** For Itanium names. The default is `'libc++'` for macOS and `'libstdc++'` elsewhere. */
  readonly stdlib?: 'libstdc++' | 'libc++';
  /** What names stand for: `{ real: 'double', Point: 'struct geo::Point' }`. */
  readonly types?: Readonly<Record<string, string>>;
}

function checked(options: MangleOptions): MangleOptions {
  const refuse = (what: string, value: unknown): Error =>
    typeError('WRONG_TYPE', `mangle: expected ${what}, got ${describe(value)}`);
  if (typeof options !== 'object' || options === null) throw refuse('a function type or options', options);
  const { abi = 'itanium', stdlib = 'libc++', types = {}, target: _target, ...others } = options;
  if (abi !== 'itanium' && abi !== 'msvc') throw refuse("the abi 'itanium' or 'msvc'", abi);
  if (stdlib !== 'libstdc++' && stdlib !== 'libc++') throw refuse("the stdlib 'libstdc++' or 'libc++'", stdlib);
  if (typeof types !== 'object' || types === null) throw refuse('types in an object', types);
  for (const key of Object.keys(others)) throw refuse('the options abi, target, stdlib and types', key);
  return options;
}

/** `A::f()` does not say whether `A` is a class. These do. */
function isMember({ kind, name, type, ...traits }: Declaration): boolean {
  if (name.length === 1) return false;
  if (traits.access || traits.static || traits.virtual || name.at(-2)?.arguments) return true;
  if (kind !== 'function') return kind !== 'variable';
  const { name: last } = lastOf(name);
  const isOperator =
    /^operator(=|\(\)|\[\]|->)$/.test(last) || (/^operator\W/.test(last) && type.parameters.length === 0);
  return Boolean(isOperator || type.const || type.volatile || type.ref);
}

function mangleDeclaration(written: Declaration, { abi, target, stdlib, types }: MangleOptions): string {
  if (written.externC) return lastOf(written.name).name;
  if (written.kind === 'name') throw cannotMangle(`the name ${spellDeclaration(written)} without its type`);
  const system = target === undefined ? (abi === 'msvc' ? targetNamed('win32-x64') : HOST) : targetNamed(target);
  const runtime = abi === 'msvc' ? abi : (stdlib ?? (system.os === 'darwin' ? 'libc++' : 'libstdc++'));
  const parameters = written.templateParameters ?? [];
  const stated = statedArguments(written);
  if (parameters.some((parameter) => !stated.has(parameter))) {
    throw cannotMangle('a template without its arguments. Write it as in: template <class T> T max<int>(T, T)');
  }
  const setting = { system, types, runtime, scope: [] };
  const declaration = new Expander({ ...setting, parameters }).declaration(written);
  if (abi !== 'msvc') return mangleItanium(declaration, parameters, isMember(declaration));
  if (declaration.kind === 'function' && isUnstated(declaration.type.result)) {
    throw cannotMangle(`${spellDeclaration(written)} for MSVC without its result type`);
  }
  const bindings = statedArguments(declaration);
  return mangleMsvc(new Expander({ ...setting, bindings }).declaration(written), isMember(declaration));
}

/**
 * The symbol that a compiler gives a C++ function, method or variable, without the underscore that Mach-O adds.
 *
 * There is no header to consult, so qualify every type's name, and start a method with `public:` (or `protected:` or
 * `private:`) to say that its scope is a class. For MSVC, say `struct`, `union` or `enum` of what is not a class.
 * Give a template's instance as `template <class T> T max<int>(T, T)`. `loadCpp` needs none of this.
 *
 * @example
 * mangle('double geo::area(const geo::Shape &)'); // '_ZN3geo4areaERKNS_5ShapeE'
 * mangle('public: virtual double geo::Shape::area() const', { abi: 'msvc' }); // '?area@Shape@geo@@UEBANXZ'
 * mangle('add', t.fn([t.int, t.int], t.int), { abi: 'msvc' }); // '?add@@YAHHH@Z'
 */
export function mangle(declaration: string, options?: MangleOptions): string;
export function mangle(name: string, type: string | { readonly kind: 'function' }, options?: MangleOptions): string;
export function mangle(text: string, second: string | object = {}, third: MangleOptions = {}): string {
  const type = (typeof second === 'string' ? toType(second) : second) as FunctionType | null;
  if (typeof type?.mangledName !== 'function' || type.kind !== 'function') {
    return mangleDeclaration(parseDeclaration(text), checked(second as MangleOptions));
  }
  return mangleDeclaration({ kind: 'function', name: parseName(text), type: functionFromC(type) }, checked(third));
}
