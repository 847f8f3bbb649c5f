/** One call on the general route, which takes any value and raises every error. */
import { explain, Fault, mismatch } from '../../memory/fault.js';
import { typeError } from '../../support/errors.js';
import { lengthOf } from './characters.js';
import { arrange, descriptorWords } from './convention.js';
import { evaluate, type Facts } from './expressions.js';
import {
  type Dummy,
  type Element,
  hasDescriptor,
  isInput,
  isOutput,
  type Procedure,
  resultKey,
  returnsInBuffer,
} from './model.js';
import { procedureArgument } from './procedures.js';
import { Copy, copyOfList, copyOfScalar, inPlace, product, refuse, type Storage } from './storage.js';

const { NaN: UNKNOWN } = Number;

const isShaped = (value: unknown): value is { data: unknown; shape: unknown } =>
  typeof value === 'object' && value !== null && 'shape' in value && 'data' in value;

function withShape(storage: Storage, shape: unknown): Storage {
  if (
    !Array.isArray(shape) ||
    shape.length === 0 ||
    !shape.every((extent) => Number.isSafeInteger(extent) && extent >= 0)
  )
    throw mismatch('a shape that is an array of whole numbers', shape);
  const count = product(shape);
  if (storage.count < count)
    throw new Fault(
      'OUT_OF_BOUNDS',
      `the shape [${shape.join(', ')}] needs ${count} elements, and the data has ${storage.count}`,
    );
  return { ...storage, shape: [...shape], count };
}

/** The fewest arguments and the most: optional ones at the end may be left out. */
function countsOf({ dummies }: Procedure): [least: number, most: number] {
  const inputs = dummies.filter(isInput);
  return [inputs.findLastIndex(({ optional }) => !optional) + 1, inputs.length];
}

function checkCount(procedure: Procedure, count: number): void {
  const [least, most] = countsOf(procedure);
  if (count >= least && count <= most) return;
  const names = (dummies: readonly Dummy[]): string => dummies.flatMap(({ name }) => name ?? []).join(', ');
  const [inputs, outputs] = [
    procedure.dummies.filter(isInput),
    procedure.dummies.filter((dummy) => !isInput(dummy)),
  ].map(names);
  const wanted = `${least === most ? '' : `${least} to `}${most} argument${most === 1 ? '' : 's'}${inputs && ` (${inputs})`}`;
  throw typeError(
    'ARGUMENT_COUNT',
    `${procedure.name}: expected ${wanted}, got ${count}${outputs && `. The result has ${outputs}`}`,
  );
}

export class Invocation implements Facts {
  readonly nativeArguments: unknown[];
  readonly #procedure: Procedure;
  /** By dummy: what was given, its place among the arguments or else 0, and its memory, which is null if absent. */
  readonly #values: unknown[] = [];
  readonly #positions: number[] = [];
  readonly #storages: (Storage | null | undefined)[] = [];
  /** The plain arrays that are written back. */
  readonly #lists: { list: unknown; type: Element['type']; length: number; storage: Storage }[] = [];
  #result: Copy | undefined;

  constructor(procedure: Procedure, args: readonly unknown[]) {
    checkCount(procedure, args.length);
    this.#procedure = procedure;
    let taken = 0;
    for (const dummy of procedure.dummies) {
      this.#values.push(isInput(dummy) ? args[taken++] : undefined);
      this.#positions.push(isInput(dummy) ? taken : 0);
    }
    this.nativeArguments = arrange<unknown>(procedure, {
      resultBuffer: () => this.#resultBuffer(),
      argument: (dummy, index) => this.#about(index, () => this.#argument(dummy, index)),
      presence: (index) => this.#storage(index) !== null,
      length: (index) => this.#storage(index)?.length ?? 0,
    });
  }

  #subject(index: number): string {
    const { name } = this.#procedure.dummies[index] as Dummy;
    const position = this.#positions[index];
    return `${this.#procedure.name}: ${position ? `argument ${position}${name ? ` (${name})` : ''}` : name}`;
  }

  #about<T>(index: number, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw explain(error, this.#subject(index));
    }
  }

  /** Made on demand, since a bound or a length may name a later argument. */
  #storage(index: number): Storage | null {
    if (this.#storages[index] === undefined) {
      this.#storages[index] = null;
      this.#storages[index] = this.#about(index, () =>
        this.#store(this.#procedure.dummies[index] as Dummy, this.#values[index]),
      );
    }
    return this.#storages[index];
  }

  #named(name: string): Storage | null {
    const index = this.#procedure.dummies.findIndex((dummy) => dummy.name === name && dummy.element && isInput(dummy));
    return index < 0 ? null : this.#storage(index);
  }

  value(name: string): number {
    const dummy = this.#procedure.dummies.find((each) => each.name === name);
    const storage = dummy?.element?.category === 'integer' && !dummy.dimensions ? this.#named(name) : null;
    return storage === null ? UNKNOWN : Number(storage.first());
  }

  inquire(inquiry: string, name: string, dimension: number | undefined): number {
    const dimensions = this.#procedure.dummies.find((each) => each.name === name)?.dimensions;
    const storage = this.#named(name);
    if (storage === null) return UNKNOWN;
    if (inquiry === 'len') return storage.length;
    if (inquiry === 'len_trim') return lengthOf(storage.first(), 1);
    if (inquiry !== 'size' || !dimensions?.assumed) return UNKNOWN;
    return dimension === undefined ? storage.count : ((storage.shape ?? [storage.count])[dimension - 1] ?? UNKNOWN);
  }

  /** NaN if it is that of the value. */
  #length({ length = 1 }: Element): number {
    if (length === '*') return UNKNOWN;
    const value = evaluate(length, this);
    if (Number.isFinite(value)) return Math.max(0, value);
    throw new Fault('UNSUPPORTED', "its length cannot be worked out. Give the names in it with the option 'constants'");
  }

  #resultBuffer(): [unknown, number] {
    const element = this.#procedure.result as Element;
    try {
      this.#result = new Copy(element, 1, this.#length(element));
    } catch (error) {
      throw explain(error, `${this.#procedure.name}: the result`);
    }
    return [this.#result.data, this.#result.length];
  }

  #store(dummy: Dummy, value: unknown): Storage | null {
    const element = dummy.element as Element;
    const length = this.#length(element);
    if (!isInput(dummy)) return new Copy(element, 1, length);
    const isAddress = element.category === 'address' && dummy.dimensions === undefined;
    if (dummy.optional && (value === undefined || (value === null && !isAddress))) return null;
    if (dummy.dimensions !== undefined) return this.#storeArray(dummy, value, length);
    if (dummy.byValue || (isAddress && !Array.isArray(value))) return copyOfScalar(element, value, length);
    if (isOutput(dummy) && dummy.intent === 'out') {
      if (!Number.isSafeInteger(value) || (value as number) < 0)
        throw mismatch('the length of the string to get back', value);
      return new Copy(element, 1, value as number);
    }
    const storage = this.#memory(dummy, value, length);
    if (storage === undefined && element.category === 'derived') throw refuse(element, value, true);
    if (storage !== undefined && storage.count < 1) throw new Fault('OUT_OF_BOUNDS', `it has no room for one value`);
    return storage ?? copyOfScalar(element, value, length);
  }

  #memory({ element, dimensions, intent }: Dummy, value: unknown, length: number): Storage | undefined {
    if (!Array.isArray(value)) return inPlace(element as Element, value, length, dimensions === undefined);
    if (element === undefined || element.category === 'derived') return undefined;
    if (intent === 'in') return copyOfList(element, value, length, intent);
    // Of two copies of one array, the second to be written back would undo what Fortran stored in the first.
    const earlier = this.#lists.find(
      (each) => each.list === value && each.type === element.type && Object.is(each.length, length),
    );
    if (earlier !== undefined) return earlier.storage;
    const storage = copyOfList(element, value, length, intent);
    this.#lists.push({ list: value, type: element.type, length, storage });
    return storage;
  }

  #storeArray(dummy: Dummy, value: unknown, length: number): Storage {
    const element = dummy.element as Element;
    if (typeof value === 'string' && element.length === 1) {
      // A string stands for an array of characters. C's interfaces look for a NUL at its end.
      const { data, length: count } = copyOfScalar(
        element,
        this.#procedure.bindC && !dummy.dimensions?.assumed ? `${value}\0` : value,
        UNKNOWN,
      );
      return { data, count, length: 1, first: () => value };
    }
    const shaped = isShaped(value);
    const storage = this.#memory(dummy, shaped ? value.data : value, length);
    if (storage === undefined) throw refuse(element, shaped ? value.data : value, false);
    return shaped ? withShape(storage, value.shape) : storage;
  }

  #checkExtents({ dimensions, name = '' }: Dummy, { count, shape }: Storage): void {
    if (dimensions === undefined || dimensions.assumed) return;
    const extents = dimensions.extents.map((extent) => Math.max(0, evaluate(extent, this)));
    const declared = `${name}(${dimensions.text})`;
    const needed = product(extents);
    if (count < needed) throw new Fault('OUT_OF_BOUNDS', `${declared} needs ${needed} elements, got ${count}`);
    if (shape === undefined || shape.length === 1 || extents.length === 1 || count === 0) return;
    // With other leading extents, Fortran would find the elements in other places.
    if (
      shape.length !== extents.length ||
      extents.slice(0, -1).some((extent, at) => extent >= 0 && extent !== shape[at])
    ) {
      const wanted = extents.map((extent) => (Number.isNaN(extent) ? 'any' : extent)).join(' by ');
      throw new Fault('OUT_OF_BOUNDS', `${declared} is ${wanted}, got ${shape.join(' by ')}`);
    }
  }

  #descriptor({ element, dimensions }: Dummy, storage: Storage): unknown {
    const rank = dimensions?.extents.length ?? 0;
    const shape = rank === 0 ? [] : (storage.shape ?? [storage.count]);
    if (element?.category === 'derived') throw new Fault('UNSUPPORTED', 'a derived type cannot have an assumed shape');
    if (shape.length !== rank || shape.some(Number.isNaN)) {
      const got = shape.some(Number.isNaN) ? 'memory of unknown size' : shape.length;
      throw new Fault(
        'WRONG_TYPE',
        `expected ${rank} dimension${rank === 1 ? '' : 's'}, got ${got}. Pass nested arrays, or { data, shape }`,
      );
    }
    return {
      data: storage.data,
      words: descriptorWords(element as Element, storage.length, shape, this.#procedure.bindC),
    };
  }

  #argument(dummy: Dummy, index: number): unknown {
    const { element } = dummy;
    if (element === undefined) return procedureArgument(dummy, this.#values[index], this.#subject(index));
    const storage = this.#storage(index);
    if (dummy.byValue) {
      if (element.category === 'character') return ((storage as Copy).data as Buffer).readUIntLE(0, element.kind);
      return storage === null ? new Copy(element, 1, 1).first() : this.#values[index];
    }
    if (storage === null) return null;
    this.#checkExtents(dummy, storage);
    return hasDescriptor(dummy, this.#procedure) ? this.#descriptor(dummy, storage) : storage.data;
  }

  /** Writes arrays back, and gives what the call returns. */
  finish(returned: unknown): unknown {
    const procedure = this.#procedure;
    const outputs: [string, unknown][] = [];
    for (const [index, dummy] of procedure.dummies.entries()) {
      const storage = this.#storages[index];
      if (storage?.copyBack) this.#about(index, storage.copyBack);
      if (isOutput(dummy)) outputs.push([dummy.name as string, this.#about(index, () => storage?.first())]);
    }
    let result = returned;
    if (returnsInBuffer(procedure)) result = this.#result?.first();
    else if (procedure.result?.category === 'character')
      result = String.fromCodePoint(returned as number).replace(' ', '');
    if (outputs.length === 0) return result;
    return Object.fromEntries(procedure.result === undefined ? outputs : [[resultKey(procedure), result], ...outputs]);
  }
}
