/** The natives of one instance: those that its code needs, and those that the host has offered. */
import { describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { FunctionType } from '../../types/model.js';
import type { ImportEntry } from '../format/manifest.js';
import type { Handler, RawFunction } from '../interface/calls.js';
import type { Entry } from '../interface/directory.js';
import { Native } from '../interface/natives.js';
import { signatureFor, signatureKey, typeFor } from '../interface/operands.js';
import type { Space } from '../interface/space.js';
import type { Signature } from '../ir/model.js';

const MISSING_SHOWN = 20;

/** Functions by name. */
export interface Offer {
  find(name: string): unknown;
  names(): Iterable<string>;
}

/** Only an object's own properties are offered: a script that declares `constructor` or `valueOf` must not get those. */
export function offerOf(caller: string, natives: unknown): Offer {
  if (typeof natives !== 'object' || natives === null || Array.isArray(natives) || natives instanceof Map) {
    throw typeError(
      'WRONG_TYPE',
      `${caller}: expected the natives as an object of functions, got ${describe(natives)}`,
    );
  }
  return {
    find: (name) => (Object.hasOwn(natives, name) ? Reflect.get(natives, name) : undefined),
    names: () => Object.keys(natives),
  };
}

/** The declared type, unless the code has other operands, as it may where there is no prototype. */
export function callableType(entry: Entry | undefined, signature: Signature): FunctionType {
  const type = entry?.type;
  const declared = type?.kind === 'function' ? type : undefined;
  const agrees = declared !== undefined && signatureKey(signatureFor(declared)) === signatureKey(signature);
  return agrees ? declared : typeFor(signature, declared);
}

function handlerIn(offer: Offer, name: string): Handler | undefined {
  const found = offer.find(name);
  if (found === undefined || typeof found === 'function') return found as Handler | undefined;
  throw typeError('WRONG_TYPE', `The native '${name}' must be a function, got ${describe(found)}`);
}

export class Linkage {
  readonly #space: Space;
  /** Two modules may declare one name differently. */
  #natives: Native[] = [];
  /** The latest first. */
  readonly #offers: Offer[] = [];

  constructor(space: Space) {
    this.#space = space;
  }

  get missing(): string[] {
    return [...new Set(this.#natives.filter(({ isAttached }) => !isAttached).map(({ name }) => name))];
  }

  /** Attaches all that the offer has or, if one cannot serve, none. */
  link(offer: Offer): void {
    const prepared = this.#natives.flatMap((native) => {
      const handler = handlerIn(offer, native.name);
      return handler === undefined ? [] : [{ native, attachment: native.prepare(handler) }];
    });
    for (const { native, attachment } of prepared) native.attach(attachment);
    this.#offers.unshift(offer);
  }

  /** Gives natives that nothing serves yet to functions that the instance now has. */
  fill(find: (name: string) => Handler | undefined): void {
    for (const native of this.#natives) {
      const handler = native.isAttached ? undefined : find(native.name);
      if (handler !== undefined) native.attach(native.prepare(handler));
    }
  }

  /** What a new module imports from `natives`. */
  importsFor(
    wanted: readonly ImportEntry[],
    entries: ReadonlyMap<string, Entry>,
    mayMiss: boolean,
  ): Record<string, RawFunction> {
    const imports: Record<string, RawFunction> = Object.create(null);
    const missing: ImportEntry[] = [];
    const natives = wanted.map((entry) => {
      const { name, symbol, signature } = entry;
      const native = new Native(symbol, callableType(entries.get(symbol), signature), this.#space);
      const handler = this.#find(symbol);
      if (handler === undefined) missing.push(entry);
      else native.attach(native.prepare(handler));
      imports[name] = native.toImport();
      return native;
    });
    if (missing.length > 0 && !mayMiss) throw this.#notFound(missing);
    this.#natives = [...this.#natives, ...natives];
    return imports;
  }

  #find(name: string): Handler | undefined {
    for (const offer of this.#offers) {
      const handler = handlerIn(offer, name);
      if (handler !== undefined) return handler;
    }
    return undefined;
  }

  #notFound(missing: readonly ImportEntry[]): Error {
    const offered = this.#offers.flatMap((offer) => [...offer.names()]);
    const lines = missing.slice(0, MISSING_SHOWN).map(({ symbol, place }) => {
      const what = `the function '${symbol}' is not defined${offered.length > 0 ? ', and no native has that name' : ''}.`;
      return `${place && `${place}: `}${what}${didYouMean(symbol, offered)}`;
    });
    if (missing.length > MISSING_SHOWN) lines.push(`... and ${missing.length - MISSING_SHOWN} more`);
    return failure('SYMBOL_NOT_FOUND', lines.join('\n'));
  }
}
