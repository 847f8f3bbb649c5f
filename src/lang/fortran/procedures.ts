/** Procedures as arguments. A JavaScript function is called as a bound one is, from the other side. */
import { pointeeOf } from '../../marshal/catalog.js';
import { codeOf } from '../../marshal/code-pointers.js';
import { Block } from '../../memory/block.js';
import { typedArrayName } from '../../memory/buffers.js';
import { explain, Fault, inside, mismatch } from '../../memory/fault.js';
import { addressOf, Pointer } from '../../memory/pointer.js';
import { PRIMITIVES } from '../../types/primitives.js';
import { readCharacters, writeCharacters } from './characters.js';
import { arrange } from './convention.js';
import { evaluate, type Facts } from './expressions.js';
import { type Dummy, type Element, hasDescriptor, isInput, isScalar, type Procedure, resultKey } from './model.js';
import { Copy, product } from './storage.js';

const RETURNED = new Fault('USE_AFTER_FREE', 'the procedure that was given it has returned');

type Handler = (...args: unknown[]) => unknown;

/** One call from Fortran. What JavaScript sees of Fortran's memory ends with it. */
class Visit implements Facts {
  readonly #procedure: Procedure;
  readonly #native: readonly unknown[];
  /** The places among the native arguments, by `presence 2` or `length 2`. */
  readonly #hidden: readonly string[];
  readonly #blocks: Block[] = [];

  constructor(procedure: Procedure, hidden: readonly string[], native: readonly unknown[]) {
    this.#procedure = procedure;
    this.#hidden = hidden;
    this.#native = native;
  }

  value(name: string): number {
    const index = this.#procedure.dummies.findIndex((dummy) => dummy.name === name && isScalar(dummy));
    return index < 0 ? Number.NaN : Number(this.argument(index));
  }

  inquire(): number {
    return Number.NaN;
  }

  #pointer(index: number, { type }: Element, count?: number): Pointer {
    const given = this.#native[index] as Pointer;
    if (count === undefined) return new Pointer(given.low, given.high, pointeeOf(type), given.block);
    const start = addressOf(given);
    const block = Number.isNaN(count) ? Block.unbounded() : new Block(start, start + count * type.size);
    this.#blocks.push(block);
    return Pointer.at(start, pointeeOf(type), block);
  }

  #length(index: number, { length = 1 }: Element): number {
    return length === '*'
      ? (this.#native[this.#hidden.indexOf(`length ${index}`)] as number)
      : Math.max(0, evaluate(length, this));
  }

  #characters(index: number, element: Element): Buffer {
    const length = this.#length(index, element);
    const { buffer, byteOffset, byteLength } = this.#pointer(index, element, length).view(length);
    return Buffer.from(buffer, byteOffset, byteLength);
  }

  argument(index: number): unknown {
    const { element, dimensions, byValue } = this.#procedure.dummies[index] as Dummy;
    const given = this.#native[index];
    if (byValue && this.#native[this.#hidden.indexOf(`presence ${index}`)] === false) return undefined;
    if (byValue) return element?.category === 'character' ? String.fromCodePoint(given as number) : given;
    if (given === null) return undefined;
    if (element === undefined || element.category === 'derived') return given;
    if (dimensions !== undefined) {
      const count =
        product(dimensions.extents.map((extent) => Math.max(0, evaluate(extent, this)))) * this.#length(index, element);
      const pointer = this.#pointer(index, element, count);
      const isNumeric =
        element.category !== 'character' && element.kind <= 8 && typedArrayName(element.type) !== undefined;
      return isNumeric && !Number.isNaN(count) ? pointer.view(count) : pointer;
    }
    if (element.category === 'character') return readCharacters(this.#characters(index, element), element.kind);
    return this.#pointer(index, element).read();
  }

  #set(name: string, value: unknown): void {
    const { dummies } = this.#procedure;
    const index = dummies.findIndex(
      (dummy) => dummy.name === name && isScalar(dummy) && !dummy.byValue && dummy.intent !== 'in',
    );
    const element = dummies[index]?.element;
    if (element === undefined) throw new Fault('WRONG_TYPE', 'there is no scalar of this name that can be set');
    if (this.#native[index] === null || value === undefined) return;
    if (element.category === 'character') writeCharacters(this.#characters(index, element), element.kind, value);
    else this.#pointer(index, element).write(new Copy(element, 1, 1).set(0, value).first());
  }

  /** Stores the outputs that the function returned, and gives its value. */
  finish(returned: unknown): unknown {
    const procedure = this.#procedure;
    const key = procedure.result && resultKey(procedure);
    const isRecord =
      typeof returned === 'object' && returned !== null && Object.getPrototypeOf(returned) === Object.prototype;
    const outputs = (isRecord && (key === undefined || key in returned) ? returned : undefined) as
      | Record<string, unknown>
      | undefined;
    if (returned instanceof Promise) throw new Fault('WRONG_TYPE', 'Fortran cannot wait for a promise');
    const missing = procedure.dummies.find(
      (dummy) =>
        isScalar(dummy) && dummy.intent === 'out' && !dummy.optional && outputs?.[dummy.name as string] === undefined,
    );
    if (missing !== undefined) throw mismatch(`an object with '${missing.name}'`, returned);
    for (const [name, value] of Object.entries(outputs ?? {})) {
      try {
        if (name !== key) this.#set(name, value);
      } catch (error) {
        throw inside(error, name);
      }
    }
    return key === undefined ? undefined : outputs === undefined ? returned : outputs[key];
  }

  end(): void {
    for (const block of this.#blocks) block.finish(RETURNED);
  }
}

function adapt(procedure: Procedure, handler: Handler, subject: string): Handler {
  if (procedure.dummies.some((dummy) => hasDescriptor(dummy, procedure)))
    throw new Fault('UNSUPPORTED', 'a JavaScript function cannot take an array of assumed shape');
  const hidden = arrange<string>(procedure, {
    resultBuffer: () => ['', ''],
    argument: () => '',
    presence: (index) => `presence ${index}`,
    length: (index) => `length ${index}`,
  });
  const inputs = procedure.dummies.flatMap((dummy, index) => (isInput(dummy) ? index : []));
  const adapted: Handler = (...native) => {
    const visit = new Visit(procedure, hidden, native);
    try {
      return visit.finish(handler(...inputs.map((index) => visit.argument(index))));
    } catch (error) {
      throw explain(error, `${subject}: what it returned`);
    } finally {
      visit.end();
    }
  };
  return Object.defineProperty(adapted, 'name', { value: handler.name });
}

/** What the native function is given for a procedure argument. */
export function procedureArgument({ procedure, optional }: Dummy, value: unknown, subject: string): unknown {
  if (optional && (value === undefined || value === null)) return null;
  const code = codeOf(value);
  code?.block.check();
  // Native code goes as it is. Its C type cannot be compared with Fortran's, where every argument is an address.
  if (code !== undefined) return Pointer.exact(code.address, pointeeOf(PRIMITIVES.void), code.block);
  if (value instanceof Pointer && !value.block.bounded) return value.cast(PRIMITIVES.void);
  if (typeof value !== 'function') throw mismatch('a function, a callback or a Pointer to code', value);
  if (procedure !== undefined) return adapt(procedure, value as Handler, subject);
  throw new Fault('WRONG_TYPE', 'its arguments are not declared. Give it an interface block, or pass a callback()');
}
