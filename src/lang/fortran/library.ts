/** A loaded Fortran library. */
import { Library, load } from '../../call/library.js';
import type { Pointer } from '../../memory/pointer.js';
import { t } from '../../signature/builders.js';
import { abridge, checkOptions, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import type { CType } from '../../types/model.js';
import { PRIMITIVES } from '../../types/primitives.js';
import { bindProcedure } from './bind.js';
import { readCharacters, writeCharacters } from './characters.js';
import { NAMED_KINDS } from './elements.js';
import type { Constants } from './expressions.js';
import { type Element, type Procedure, Refusal } from './model.js';
import { parseItem, procedureOf, within } from './notation.js';
import { parseProcedure } from './parse.js';
import { Symbols, type Wanted } from './symbols.js';

interface Options {
  readonly constants?: unknown;
  readonly module?: string;
  readonly symbol?: string;
  readonly bindC?: boolean;
  readonly leaf?: boolean;
  readonly joins?: boolean;
}

const LATER = 'checked later';
const LOAD_OPTIONS = { version: LATER, paths: LATER, symbols: LATER, global: 'boolean', constants: LATER } as const;
const OPTIONS = { constants: LATER, module: 'string', symbol: 'string', leaf: 'boolean', joins: 'boolean' } as const;

const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function withConstants(caller: string, outer: Constants, given: unknown = {}): Constants {
  if (!isRecord(given) || !Object.values(given).every(Number.isSafeInteger))
    throw typeError('WRONG_TYPE', `${caller}: option 'constants' must be an object of integers, such as { wp: 8 }`);
  const own = new Map(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value as number]));
  return (name) => own.get(name) ?? outer(name);
}

function checkName(wanted: Wanted, name: unknown): asserts name is string {
  if (typeof name === 'string' && /^(\w+::)?[\w$]+$/.test(name)) return;
  throw typeError('WRONG_TYPE', `Expected the name of a ${wanted}, or 'module::name', got ${describe(name)}`);
}

function stringType({ kind, length }: Element): CType {
  if (typeof length !== 'number' || length < 1)
    throw new Refusal('INVALID_TYPE', "state its length, as in 'character*8'");
  return t.custom(t.array(PRIMITIVES.uint8, length * kind), {
    toNative: (text: unknown) => writeCharacters(Buffer.alloc(length * kind), kind, text),
    fromNative: (bytes: unknown) => readCharacters(Buffer.from(bytes as number[]), kind),
  });
}

/** An array is flat, in Fortran's order. */
function storedType(given: unknown, constants: Constants): CType {
  const { element, dimensions } = parseItem(given, constants);
  if (element === undefined || element.category === 'derived')
    throw new Refusal('UNSUPPORTED', 'a derived type is not supported');
  const type = element.category === 'character' ? stringType(element) : element.type;
  if (dimensions === undefined) return type;
  let count = 1;
  for (const extent of dimensions.extents) {
    if (typeof extent !== 'number') throw new Refusal('INVALID_TYPE', "state its bounds, as in 'real*8[3,4]'");
    count *= Math.max(0, extent);
  }
  return t.array(type, count);
}

export class FortranLibrary {
  readonly path: string | null;
  readonly #library: Library;
  readonly #symbols: Symbols;
  readonly #constants: Constants;

  constructor(library: Library, constants: Constants) {
    this.path = library.path;
    this.#library = library;
    this.#symbols = new Symbols(library);
    this.#constants = constants;
  }

  func(text: unknown, second?: unknown, result?: unknown, last?: Options): unknown {
    if (typeof text !== 'string')
      throw typeError('WRONG_TYPE', `func: expected a name or Fortran text, got ${describe(text)}`);
    if (second === undefined || isRecord(second)) {
      if (/^[\w:]+$/.test(text))
        throw typeError('WRONG_TYPE', `${abridge(text)}: expected an array of types after the name`);
      checkOptions('func', second, OPTIONS);
      const options: Options = second ?? {};
      return this.#bind(parseProcedure(text, withConstants('func', this.#constants, options.constants)), options);
    }
    if (isRecord(result) && last === undefined) return this.func(text, second, undefined, result);
    checkName('procedure', text);
    checkOptions(text, last, { ...OPTIONS, bindC: 'boolean' });
    const constants = withConstants(text, this.#constants, last?.constants);
    return this.#bind(procedureOf(text, second, result, constants, last?.bindC === true), last ?? {});
  }

  #bind(procedure: Procedure, { module = procedure.module, symbol: stated, leaf, joins }: Options): unknown {
    const { name, label } = procedure;
    const symbol = this.#symbols.find('procedure', module ? `${module}::${name}` : name, stated ?? label);
    return bindProcedure(procedure, (type) => Library.labelled(this.#library, name, symbol, type, { leaf, joins }));
  }

  #data(name: string, symbol: string, type: CType, used = type.size): Pointer {
    const size = this.#symbols.sizeOf(symbol);
    if (size > 0 && used > size)
      throw failure('INVALID_TYPE', `${name}: it has ${size} bytes, and its declaration needs ${used}`);
    return this.#library.variable(symbol, type);
  }

  variable(name: unknown, given: unknown): Pointer {
    checkName('variable', name);
    const type = within(name, () => storedType(given, this.#constants));
    return this.#data(name, this.#symbols.find('variable', name), type);
  }

  common(name: unknown, members: unknown): Pointer {
    if (name !== '') checkName('common block', name);
    const title = `common /${name}/`;
    if (!isRecord(members) || Object.keys(members).length === 0)
      throw typeError('WRONG_TYPE', `${title}: expected an object of types by name, got ${describe(members)}`);
    const types = Object.entries(members).map(
      ([key, given]) => [key, within(`${title}: ${key}`, () => storedType(given, this.#constants))] as const,
    );
    const type = t.struct(Object.fromEntries(types));
    // A block need not be padded at its end, as a struct is.
    const last = type.kind === 'struct' ? type.members.at(-1) : undefined;
    const symbol = this.#symbols.find('common block', name, name === '' ? '__BLNK__' : undefined);
    return this.#data(title, symbol, type, last && last.offset + last.type.size);
  }

  close(): void {
    this.#library.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export function loadFortran(
  what: string | readonly string[] | null,
  options: { constants?: unknown } = {},
): FortranLibrary {
  checkOptions('loadFortran', options, LOAD_OPTIONS);
  const { constants, ...rest } = options;
  const known = withConstants('loadFortran', (name) => NAMED_KINDS.get(name), constants);
  return new FortranLibrary(load(what, rest), known);
}
