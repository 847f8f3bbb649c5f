/** A C function, with its attributes and overrides, as a binding. */
import type { LazyTypes } from '../bindings/lazy-types.js';
import { ABI_NAMES, type Modeller, type Signature, signatureText, Unbindable } from '../c/model.js';
import type { Unit } from '../c/parse/index.js';
import type { Routine } from '../c/symbols.js';
import { didYouMean } from '../support/suggest.js';
import { type CType, calleeOf } from '../types/model.js';
import type { Binding } from './declarations.js';
import type { Override, ValueOverride } from './options.js';
import { allowOnly, type Overrides, refuseOverride } from './overrides.js';

type Prepared = Binding & Signature;

const FREE: Binding = { name: 'free', symbol: 'free', type: '(*void) -> void', options: {} };

export function bindingOf({ name, symbol, type, options, release }: Binding): Binding {
  return { name, symbol, type, options, release };
}

function attributeOptions({ type, format }: Routine): Binding['options'] {
  const abi = type.convention && ABI_NAMES[type.convention];
  if (type.convention !== undefined && abi === undefined) {
    throw new Unbindable(`the ${type.convention} convention is not supported`);
  }
  const style = format?.checksTail && type.variadic ? format.style : undefined;
  const checked = style === 'printf' || style === 'scanf';
  return { ...(abi && { abi }), ...(checked && { format: { style, parameter: format?.parameter as number } }) };
}

const isDataPointer = (type: CType): boolean => type.kind === 'pointer' && calleeOf(type) === undefined;

export class Functions {
  readonly #unit: Unit;
  readonly #modeller: Modeller;
  readonly #overrides: Overrides;
  readonly #types: LazyTypes;

  constructor(unit: Unit, modeller: Modeller, overrides: Overrides, types: LazyTypes) {
    this.#unit = unit;
    this.#modeller = modeller;
    this.#overrides = overrides;
    this.#types = types;
  }

  /** As the header has it. */
  #plain(routine: Routine, name: string): Prepared {
    if (routine.linkage !== 'external') throw new Unbindable('it is static, so no library exports it');
    const options = attributeOptions(routine);
    const { parameters, variadic, result } = this.#modeller.signature(routine.type);
    const type = signatureText({ parameters, variadic, result });
    return { name, symbol: routine.label ?? routine.name.text, type, options, parameters, variadic, result };
  }

  isOverridden(name: string): boolean {
    return this.#overrides.of(name) !== undefined;
  }

  /** `name` is that of a macro, if one leads to the function. Its override is preferred to the function's own. */
  prepare(routine: Routine, name = routine.name.text): Prepared {
    const override = this.#overrides.of(name) ?? this.#overrides.of(routine.name.text);
    const plain = this.#plain(routine, name);
    return override === undefined ? plain : this.#overridden(plain, routine, override);
  }

  #overridden(plain: Prepared, routine: Routine, override: Override): Prepared {
    const { name } = plain;
    allowOnly(name, override, 'a function', [
      'type',
      'result',
      'parameters',
      'errno',
      'lastError',
      'leaf',
      'joins',
      'throws',
      'format',
    ]);
    const declared = override.type === undefined ? routine.type : undefined;
    const base = override.type === undefined ? plain : this.#stated(name, override.type);
    const parameters = [...base.parameters];
    const release: Record<string, Binding> = {};
    const change = (key: string | number, given: ValueOverride, old: string): string => {
      const { type, release: releaser } = typeof given === 'string' ? { type: given, release: undefined } : given;
      const original = typeof key === 'number' ? declared?.parameters[key]?.type : declared?.result;
      const text = type === undefined ? old : this.#overrides.text(name, type, original, this.#modeller);
      if (releaser !== undefined) release[key] = this.#releaser(name, releaser, text, key !== 'result');
      return text;
    };
    for (const [key, given] of Object.entries(override.parameters ?? {})) {
      const names = parameters.map((parameter) => parameter.name ?? '');
      const index = /^\d+$/.test(key) ? Number(key) : names.indexOf(key);
      const old = parameters[index];
      if (old === undefined) throw refuseOverride(name, `it has no parameter '${key}'.${didYouMean(key, names)}`);
      parameters[index] = { name: old.name, type: change(index, given, old.type) };
    }
    const result = override.result === undefined ? base.result : change('result', override.result, base.result);
    const signature = { parameters, variadic: base.variadic, result };
    const type = signatureText(signature);
    this.#overrides.parse(name, type, this.#types);
    const options = this.#options(plain, signature, override);
    return { ...plain, ...signature, type, options, ...(Object.keys(release).length > 0 && { release }) };
  }

  #options({ name, options }: Prepared, { parameters, variadic }: Signature, override: Override): Binding['options'] {
    const { errno, lastError, leaf, joins, throws, format: style } = override;
    if (leaf && joins) throw refuseOverride(name, 'a function that joins is no leaf');
    if (style && !variadic) throw refuseOverride(name, 'only a variadic function can have a format');
    const stated = style ? { style, parameter: parameters.length - 1 } : undefined;
    const format = style === undefined && variadic ? options.format : stated;
    const entries = Object.entries({ abi: options.abi, format, errno, lastError, leaf, joins, throws });
    return Object.fromEntries(entries.filter(([, value]) => value));
  }

  #stated(name: string, written: string): Signature {
    const text = this.#overrides.text(name, written, undefined, this.#modeller);
    const type = calleeOf(this.#overrides.parse(name, text, this.#types));
    if (type === undefined) throw refuseOverride(name, `it is a function, and ${text} is not`);
    if (type.fixedCount < type.parameters.length)
      throw refuseOverride(name, 'variadic arguments cannot be stated here');
    const parameters = type.parameters.map((parameter) => ({ name: parameter.name, type: String(parameter.type) }));
    return { parameters, variadic: type.variadic, result: String(type.result) };
  }

  #releaser(name: string, releaser: string, text: string, indirect: boolean): Binding {
    const type = this.#overrides.parse(name, text, this.#types);
    if (!isDataPointer(indirect && type.kind === 'pointer' ? type.to : type) || type.kind !== 'pointer') {
      throw refuseOverride(name, `release needs a pointer to ${indirect ? 'a pointer' : 'data'}, not ${text}`);
    }
    const routine = this.#unit.lookup(releaser);
    if (routine === undefined && releaser === 'free') return FREE;
    const [first, ...others] = routine?.kind === 'function' ? routine.type.parameters : [];
    if (
      routine?.kind !== 'function' ||
      routine.linkage !== 'external' ||
      first?.type.kind !== 'pointer' ||
      others.length > 0
    ) {
      throw refuseOverride(name, `the headers declare no function ${releaser} that takes one pointer`);
    }
    return bindingOf(this.#plain(routine, releaser));
  }
}
