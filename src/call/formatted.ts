/**
 * Calls whose variadic types come from a format. Each list of conversions has a callee of its own, with those types
 * stated and wrappers of its own, and every call goes to the one for its format.
 */
import { Typed } from '../marshal/typed.js';
import { Fault, mismatch } from '../memory/fault.js';
import { textUnitOf } from '../memory/strings.js';
import { abridge } from '../support/describe.js';
import { typeError } from '../support/errors.js';
import { makeType } from '../types/construct.js';
import type { CType, Parameter, PointerType } from '../types/model.js';
import { settle } from '../types/validate.js';
import { Callee, type Format } from './callee.js';
import { type Conversion, parseFormat } from './format.js';
import { asUnsigned, checkEnded, checkRoom, LONGEST_CHARACTER, passesAs, textOf } from './format-values.js';
import type { Wrapper } from './wrapper.js';

const REMEMBERED_FORMATS = 1024;
const LONGEST_REMEMBERED = 4096;

/** The function with one list of variadic types. */
class Variant {
  readonly callee: Callee;
  link: { enter: Wrapper } | undefined = undefined;
  readonly #stated: WeakMap<CType, Variant>[] = [];

  constructor({ name, address, type, block, options }: Callee, parameters: readonly Parameter[]) {
    const { fixedCount, result } = type;
    const shape = settle(makeType({ kind: 'function', parameters, fixedCount, variadic: true, result }));
    this.callee = new Callee(name, address, shape, block, { ...options, format: undefined });
  }

  /** The same, for a call that states the type of one argument. */
  stating(index: number, type: CType): Variant {
    this.#stated[index] ??= new WeakMap();
    let variant = this.#stated[index].get(type);
    if (variant === undefined) {
      const parameters = this.callee.type.parameters.map((old, at) => (at === index ? { ...old, type } : old));
      variant = new Variant(this.callee, parameters);
      this.#stated[index].set(type, variant);
    }
    return variant;
  }
}

interface Reading {
  readonly conversions: readonly Conversion[];
  readonly variant: Variant;
  /** What C gets, if not the format itself. */
  readonly classic: string | undefined;
}

/** One parameter for each argument, named for its conversion. */
function tailOf(conversions: readonly Conversion[]): Parameter[] {
  const tail: Parameter[] = [];
  for (const { index, type, text, letter } of [...conversions].sort((a, b) => a.index - b.index)) {
    if (index > tail.length)
      throw new Fault('WRONG_TYPE', `the format has ${abridge(text)}, but no %${tail.length + 1}$`);
    const first = tail[index];
    if (first && !passesAs(type, first.type)) {
      throw new Fault('WRONG_TYPE', `the format uses one argument for both ${first.name} and ${abridge(text)}`);
    }
    // Of two pointers the stricter is kept, since `%p` takes any.
    if (!first || first.name?.endsWith('p'))
      tail[index] = { name: (letter === '*' ? 'the * of ' : '') + abridge(text), type };
  }
  return tail;
}

export class Formats {
  readonly #callee: Callee;
  readonly #parameter: number;
  readonly #scans: boolean;
  readonly #isWide: boolean;
  readonly #readings = new Map<string, Reading>();
  /** Formats that differ only in their plain text share one. */
  readonly #variants = new Map<string, Variant>();

  constructor(callee: Callee) {
    const { style, parameter } = callee.format as Format;
    this.#callee = callee;
    this.#parameter = parameter;
    this.#scans = style === 'scanf';
    const { type } = callee.type.parameters[parameter] as Parameter;
    this.#isWide = type.kind === 'pointer' && (textUnitOf(type.to) ?? 1) > 1;
  }

  #textAt(args: readonly unknown[], index: number): string | undefined {
    const type = this.#callee.type.parameters[index]?.type;
    const unit = type?.kind === 'pointer' ? textUnitOf(type.to) : undefined;
    return unit === undefined ? undefined : textOf(args[index], unit);
  }

  /** Of the format among `args`. Functions such as `warn` take a null one. */
  read(args: readonly unknown[]): Reading {
    const callee = this.#callee;
    if (args.length < callee.type.fixedCount) callee.shapeFor(args);
    const given = args[this.#parameter];
    try {
      const text = typeof given === 'string' ? given : given === null ? '' : this.#textAt(args, this.#parameter);
      if (text === undefined) throw mismatch('a format, as a string, a buffer or a Pointer', given);
      return this.#readings.get(text) ?? this.#parse(text);
    } catch (error) {
      throw callee.blameArgument(error, this.#parameter);
    }
  }

  #parse(text: string): Reading {
    const [conversions, classic] = parseFormat(text, this.#scans, this.#isWide);
    const key = conversions.map((conversion) => conversion.text).join('');
    const variant =
      this.#variants.get(key) ?? new Variant(this.#callee, [...this.#callee.type.parameters, ...tailOf(conversions)]);
    const reading = { conversions, variant, classic: classic === text ? undefined : classic };
    if (text.length > LONGEST_REMEMBERED) return reading;
    for (const cache of [this.#readings, this.#variants]) if (cache.size === REMEMBERED_FORMATS) cache.clear();
    this.#readings.set(text, reading);
    this.#variants.set(key, variant);
    return reading;
  }

  /** Checks `args` against their format, and changes them in place to what the variant takes. */
  choose(args: unknown[]): Variant {
    const reading = this.read(args);
    const { conversions } = reading;
    let { variant } = reading;
    const { fixedCount, parameters } = variant.callee.type;
    if (args.length !== parameters.length) throw this.#miscount(parameters, args.length);
    let index = 0;
    try {
      for (let i = 0; i < conversions.length; i++) {
        const conversion = conversions[i] as Conversion;
        const { type } = conversion;
        index = fixedCount + conversion.index;
        let value = args[index];
        if (typeof value === 'number' && value >= 0) continue;
        if (value instanceof Typed) {
          if (!passesAs(value.type, type))
            throw new Fault('WRONG_TYPE', `expected ${type}, got a typed ${abridge(`${value.type}`)}`);
          variant = variant.stating(index, value.type);
          args[index] = value = value.value;
        } else if (type.kind === 'integer' && !type.signed && type === variant.callee.type.parameters[index]?.type) {
          args[index] = asUnsigned(value, conversion);
        }
        if (type.kind === 'pointer' && (conversion.writes || typeof value === 'object'))
          this.#checkMemory(args, value, conversion, (variant.callee.type.parameters[index] as Parameter).type);
      }
    } catch (error) {
      throw variant.callee.blameArgument(error, index);
    }
    if (reading.classic !== undefined) args[this.#parameter] = reading.classic;
    return variant;
  }

  #checkMemory(args: readonly unknown[], value: unknown, conversion: Conversion, passed: CType): void {
    const { writes, letter, limit, type } = conversion;
    const isWide = this.#isWide;
    // As in `sscanf`, text right before the format is what is scanned.
    if (writes) checkRoom(value, conversion, { passed, isWide, input: () => this.#textAt(args, this.#parameter - 1) });
    else if (letter !== 'p') {
      const given = limit !== undefined && limit < 0 ? args[this.#callee.type.fixedCount + ~limit] : limit;
      const most = typeof given === 'number' || typeof given === 'bigint' ? Number(given) : -1;
      const { size } = (type as PointerType).to;
      // In a wide format the precision counts characters, and not their bytes.
      checkEnded(value, size, most < 0 ? undefined : most * (isWide && size === 1 ? LONGEST_CHARACTER : 1));
    }
  }

  #miscount(parameters: readonly Parameter[], count: number): Error {
    const wanted = parameters.length;
    const fault =
      count < wanted
        ? `argument ${count + 1} (${parameters[count]?.name}) is missing`
        : `argument ${wanted + 1} has no conversion`;
    return typeError(
      'ARGUMENT_COUNT',
      `${this.#callee.name}: ${fault}. With this format it takes ${wanted}, and got ${count}`,
    );
  }
}

const formats = new WeakMap<Callee, Formats>();

export function formatsOf(callee: Callee): Formats {
  if (!formats.has(callee)) formats.set(callee, new Formats(callee));
  return formats.get(callee) as Formats;
}

/** The entry of a formatted function. */
export function dispatcher(callee: Callee, link: (inner: Callee) => { enter: Wrapper }): Wrapper {
  const known = formatsOf(callee);
  return (...args) => {
    const variant = known.choose(args);
    variant.link ??= link(variant.callee);
    return variant.link.enter(...args);
  };
}
