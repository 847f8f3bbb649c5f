/**
 * Generates the wrapper of a hot call, for the forms of value that it was just given. For `ddot`, in outline:
 *
 *     function ddot(a0, a1, a2, a3, a4) {
 *       if (!(a0 is an int32 && a1 is a Float64Array && ... && the cells are free)) pass the call to the next link;
 *       Int32[0] = a0; Int32[4] = a2; Int32[8] = a4;
 *       busy[0] = callbackDepth() + 1;
 *       const result = native(address of Int32[0], a1, address of Int32[4], a3, address of Int32[8]);
 *       busy[0] = 0;
 *       return result;
 *     }
 *
 * `native` is an ordinary bound function, which gets onto the fast path by itself. The cells belong to the wrapper, and
 * a call that a callback makes meanwhile finds them busy and goes on down the chain. A call that throws leaves them
 * marked, which the next call that is no deeper in callbacks ignores: a `try` would cost the fast path on Node 22.
 */
import type { Bound } from '../../call/bind.js';
import { callbackDepth } from '../../call/outcome.js';
import { type Draft, passOn, type Wrapper } from '../../call/wrapper.js';
import { kernel } from '../../kernel/addon.js';
import { pointeeOf } from '../../marshal/catalog.js';
import { type Access, type Cell, Inliner } from '../../marshal/inline.js';
import { indent, quote, Source } from '../../marshal/source.js';
import { Area, writeWide } from '../../memory/area.js';
import { isTypedArray, typedArrayName } from '../../memory/buffers.js';
import { addressOf, Pointer } from '../../memory/pointer.js';
import { type CType, type FunctionType, nativeOf } from '../../types/model.js';
import { PRIMITIVES } from '../../types/primitives.js';
import { arrange, descriptorWords, nativeType } from './convention.js';
import { OPERATIONS } from './expressions.js';
import {
  type Dummy,
  type Element,
  type Expression,
  hasDescriptor,
  isInput,
  isOutput,
  isScalar,
  type Procedure,
  resultKey,
} from './model.js';

/** The bytes that each argument has: enough for a short string, or the descriptor of a vector. */
const CELL = 64;
/** The most numbers in a plain array that a wrapper copies. */
const LONGEST_COPY = 1024;

/** How one argument is passed. */
interface Passing {
  readonly code: string;
  readonly type?: CType;
  readonly length?: string;
  /** For a bound that names it: its value, or its size. */
  readonly value?: string;
  readonly count?: string;
  readonly output?: string | undefined;
}

function isShortAscii(text: string, most: number): boolean {
  if (text.length > most) return false;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 127) return false;
  return true;
}

function storeAscii(bytes: Uint8Array, at: number, text: string, length: number): void {
  for (let i = 0; i < length; i++) bytes[at + i] = i < text.length ? text.charCodeAt(i) : 32;
}

const roomAt = (pointer: Pointer): number => pointer.block.end - addressOf(pointer);

class WrapperDraft {
  readonly #procedure: Procedure;
  readonly #source = new Source();
  readonly #cells: Area;
  readonly #access: Access;
  readonly #guards: string[] = [];
  /** These come after any getter, which could free or detach something. */
  readonly #lastGuards: string[] = [];
  readonly #locals: string[] = [];
  readonly #stores: string[] = [];
  readonly #releases: string[] = [];
  readonly #helpers: string[] = [];
  readonly #copiesBack: string[] = [];
  readonly #written: string[] = [];
  readonly #passings: Passing[] = [];

  constructor(procedure: Procedure) {
    this.#procedure = procedure;
    this.#cells = new Area(Buffer.allocUnsafeSlow(CELL * (procedure.dummies.length + 2)).fill(0));
    const views = new Map<Cell, unknown>();
    const element = (cell: Cell, offset: number): string => {
      const View = Reflect.get(globalThis, `${cell}Array`);
      if (!views.has(cell)) views.set(cell, new View(this.#cells.buffer));
      return `${this.#source.constant(views.get(cell), cell)}[${offset / View.BYTES_PER_ELEMENT}]`;
    };
    this.#access = { get: element, set: (cell, offset, value) => `${element(cell, offset)} = ${value};` };
  }

  #inCell(at: number): Passing {
    return { code: `${this.#cells.origin + at}`, type: PRIMITIVES.uint64 };
  }

  #pass(dummy: Dummy, at: number, name: string, sample: unknown): Passing | undefined {
    const { element } = dummy;
    if (element === undefined || element.category === 'address') return undefined;
    if (!isInput(dummy)) return element.category === 'character' ? undefined : this.#number(dummy, at, undefined, 0);
    if (sample === undefined || sample === null) {
      this.#guards.push(`${name} === ${sample}`);
      return dummy.byValue
        ? undefined
        : { code: '0', type: PRIMITIVES.uint64, length: '0', value: 'NaN', output: 'undefined' };
    }
    if (element.category === 'character') return this.#string(dummy, at, name, sample);
    if (Array.isArray(sample)) return this.#list(dummy, name, sample);
    if (!(sample instanceof Pointer || isTypedArray(sample)))
      return isScalar(dummy) ? this.#number(dummy, at, name, sample) : undefined;
    return isOutput(dummy) ? undefined : this.#memory(dummy, at, name, sample);
  }

  /** Without a `name`, it is only an output. */
  #number(dummy: Dummy, at: number, name: string | undefined, sample: unknown): Passing | undefined {
    const { category, type } = dummy.element as Element;
    const inliner = new Inliner(this.#source, this.#access);
    const isLogical = category === 'logical';
    if (type.size > 16 || (type.size === 16 && category !== 'complex')) return undefined;
    const stored = inliner.decode(nativeOf(type), at);
    if (stored === undefined) return undefined;
    const passing = { ...this.#inCell(at), output: isLogical ? `Boolean(${stored})` : stored };
    if (name === undefined) {
      this.#stores.push(...[0, 8].map((word) => this.#access.set('Float64', at + word, '0')));
      return passing;
    }
    const encoding = inliner.encode(isLogical ? PRIMITIVES.bool : type, at, name, sample);
    if (encoding === undefined || (dummy.byValue && category === 'complex')) return undefined;
    this.#guards.push(...encoding.guards);
    this.#locals.push(...encoding.locals);
    const value = category !== 'integer' ? 'NaN' : typeof sample === 'bigint' ? `Number(${name})` : name;
    if (dummy.byValue) return { code: name, value };
    if (isLogical) this.#stores.push(this.#access.set('Float64', at, '0'));
    this.#stores.push(...encoding.stores);
    return { ...passing, value };
  }

  #string(dummy: Dummy, at: number, name: string, sample: unknown): Passing | undefined {
    const { kind, length } = dummy.element as Element;
    const most = length === '*' ? CELL : length;
    if (!isScalar(dummy) || isOutput(dummy) || dummy.byValue || hasDescriptor(dummy, this.#procedure)) return undefined;
    if (kind !== 1 || typeof most !== 'number' || most > CELL || typeof sample !== 'string') return undefined;
    const source = this.#source;
    const room = length === '*' ? `${name}.length || 1` : most;
    this.#guards.push(
      `typeof ${name} === 'string'`,
      `${source.constant(isShortAscii, 'isShortAscii')}(${name}, ${most})`,
    );
    this.#stores.push(
      `${source.constant(storeAscii, 'storeAscii')}(${source.constant(this.#cells.bytes, 'bytes')}, ${at}, ${name}, ${room});`,
    );
    return { ...this.#inCell(at), length: length === '*' ? `${name}.length` : `${most}` };
  }

  #memory(
    dummy: Dummy,
    at: number,
    name: string,
    sample: Pointer | { [Symbol.toStringTag]: string },
  ): Passing | undefined {
    const source = this.#source;
    const { type } = dummy.element as Element;
    const size = type.size || 1;
    let count: string;
    if (sample instanceof Pointer) {
      const pointee = source.constant(pointeeOf(type), 'pointee');
      this.#guards.push(
        `${name} instanceof ${source.constant(Pointer, 'Pointer')}`,
        `${pointee}.accepts(${name}.pointee)`,
      );
      this.#lastGuards.push(`${name}.block.live`);
      count = `${source.constant(roomAt, 'roomAt')}(${name}) / ${size}`;
    } else {
      const tag = sample[Symbol.toStringTag];
      const View = Reflect.get(globalThis, tag);
      this.#guards.push(
        `${source.constant(ArrayBuffer.isView, 'isView')}(${name})`,
        `${name} instanceof ${source.constant(View, tag)}`,
      );
      const each = size / View.BYTES_PER_ELEMENT;
      count = each === 1 ? `${name}.length` : `Math.floor(${name}.length / ${each})`;
    }
    this.#lastGuards.push(`${count} >= 1`);
    if (!dummy.dimensions?.assumed) return { code: name, count };
    return sample instanceof Pointer ? undefined : this.#vector(dummy.element as Element, at, name, count);
  }

  /** A flat array of numbers, such as the out parameter `[0]`, is copied to a typed array that the wrapper keeps. */
  #list(dummy: Dummy, name: string, sample: readonly unknown[]): Passing | undefined {
    const { category, kind, type } = dummy.element as Element;
    const fits = category === 'real' ? kind <= 8 : category === 'integer' && kind <= 4;
    if (!fits || isOutput(dummy) || dummy.dimensions?.assumed) return undefined;
    if (typeof sample[0] !== 'number' || sample.length > LONGEST_COPY) return undefined;
    const array = new (Reflect.get(globalThis, typedArrayName(type) as string))(LONGEST_COPY);
    const copy = this.#source.constant(array, 'copy');
    const count = this.#source.local('count');
    this.#locals.push(count);
    this.#helpers.push(
      `function copy_${name}(list, count) {`,
      '  for (let i = 0; i < count; i++) {',
      '    const value = list[i];',
      "    if (typeof value !== 'number') return false;",
      `    ${copy}[i] = value;`,
      ...(category === 'integer' ? [`    if (${copy}[i] !== value) return false;`] : []),
      '  }',
      '  return true;',
      '}',
    );
    // The copy must not be touched while an outer call is using it.
    const isFree = `${this.#access.get('Int32', 0)} === 0`;
    this.#guards.push(`Array.isArray(${name})`, `(${count} = ${name}.length) >= 1`, `${count} <= ${LONGEST_COPY}`);
    if (!this.#guards.includes(isFree)) this.#guards.push(isFree);
    this.#guards.push(`copy_${name}(${name}, ${count})`);
    if (dummy.intent !== 'in') {
      // An array that is given twice needs one copy, which the general route makes.
      this.#guards.push(...this.#written.map((other) => `${name} !== ${other}`));
      this.#written.push(name);
      // Only what has changed is stored, since it is slow to ask whether an array is frozen.
      const store = `if (!Object.is(${name}[i], ${copy}[i])) { if (Object.isFrozen(${name})) break; ${name}[i] = ${copy}[i]; }`;
      this.#copiesBack.push(`for (let i = 0; i < ${count}; i++) ${store}`);
    }
    return { code: copy, count };
  }

  /** Of a vector's descriptor, only the address and the extent change. */
  #vector(element: Element, at: number, name: string, count: string): Passing {
    const source = this.#source;
    const { bindC } = this.#procedure;
    for (const [index, word] of descriptorWords(element, 1, [0], bindC).entries())
      this.#cells.setBigInt64(at + 8 + 8 * index, BigInt(word), true);
    const write = (offset: number, value: string): string =>
      `${source.constant(writeWide, 'writeWide')}(${source.constant(this.#cells, 'cells')}, ${at + offset}, ${value});`;
    // Nothing else keeps the array alive during the call.
    const held = `${source.constant([null], 'held')}[0]`;
    this.#stores.push(
      write(0, `${source.constant(kernel, 'kernel')}.addressOf(${held} = ${name})`),
      write(bindC ? 32 : 56, count),
    );
    this.#releases.push(`${held} = null;`);
    return { ...this.#inCell(at), count };
  }

  /** As `evaluate` would work it out. Undefined if that takes more than the wrapper knows. */
  #bound(expression: Expression | undefined): string | undefined {
    if (typeof expression !== 'object') return `${expression ?? Number.NaN}`;
    const indexOf = (name: string): number => this.#procedure.dummies.findIndex((dummy) => dummy.name === name);
    if ('name' in expression)
      return indexOf(expression.name) < 0 ? 'NaN' : this.#passings[indexOf(expression.name)]?.value;
    const { apply, to } = expression;
    const operation = OPERATIONS.get(apply);
    if (operation === undefined) {
      const index = to.length === 1 && typeof to[0] === 'object' && 'name' in to[0] ? indexOf(to[0].name) : -1;
      return apply === 'size' && this.#procedure.dummies[index]?.dimensions?.assumed
        ? this.#passings[index]?.count
        : undefined;
    }
    const operands = to.map((operand) => this.#bound(operand));
    if (operands.includes(undefined)) return undefined;
    return /^[-+*]$/.test(apply)
      ? `(${operands.join(` ${apply} `)})`
      : `${this.#source.constant(operation, 'operation')}(${operands.join(', ')})`;
  }

  #guardExtents({ dimensions }: Dummy, { count }: Passing): boolean {
    if (count === undefined || dimensions === undefined || dimensions.extents.includes(undefined)) return true;
    const extents = dimensions.extents.map((extent) => this.#bound(extent));
    this.#lastGuards.push(`!(${count} < ${extents.map((extent) => `Math.max(0, ${extent})`).join(' * ')})`);
    return !extents.includes(undefined);
  }

  draft(args: readonly unknown[], bind: (type: FunctionType) => Bound): Draft | undefined {
    const { dummies, result } = this.#procedure;
    if (result?.category === 'character') return undefined;
    const names: string[] = [];
    for (const [index, dummy] of dummies.entries()) {
      const passing = this.#pass(dummy, CELL * (index + 1), `a${names.length}`, args[names.length]);
      if (passing === undefined) return undefined;
      if (isInput(dummy)) names.push(`a${names.length}`);
      this.#passings.push(passing);
    }
    if (!dummies.every((dummy, index) => this.#guardExtents(dummy, this.#passings[index] as Passing))) return undefined;
    const guards = [`arguments.length === ${args.length}`, ...this.#guards, ...this.#lastGuards].join('\n    && ');
    return { key: guards, compile: (next) => this.#compile(names, guards, bind, next) };
  }

  #compile(names: readonly string[], guards: string, bind: (type: FunctionType) => Bound, next: object): Wrapper {
    const procedure = this.#procedure;
    const source = this.#source;
    const passings = this.#passings;
    const native = source.constant(bind(nativeType(procedure, (index) => passings[index]?.type)), 'native');
    const operands = arrange<string | undefined>(procedure, {
      resultBuffer: () => ['', ''],
      argument: (_, index) => passings[index]?.code,
      presence: () => 'true',
      length: (index) => passings[index]?.length,
    });
    const outputs = procedure.dummies.flatMap((dummy, index) =>
      isOutput(dummy) ? `${quote(dummy.name as string)}: ${passings[index]?.output}` : [],
    );
    const members = [...(procedure.result ? [`${quote(resultKey(procedure))}: result`] : []), ...outputs];
    const busy = this.#access.get('Int32', 0);
    const depth = `${source.constant(callbackDepth, 'callbackDepth')}()`;
    const name = quote(procedure.name);
    return source.compile(procedure.name, [
      ...this.#helpers,
      `return { [${name}](${names.join(', ')}) {`,
      ...indent([
        ...this.#locals.map((local) => `let ${local};`),
        `if (!(${guards}\n    && (${busy} === 0 || ${busy} > ${depth}))) ${passOn(source, next)}`,
        ...this.#stores,
        `${busy} = ${depth} + 1;`,
        `const result = ${native}(${operands.join(', ')});`,
        `${busy} = 0;`,
        ...this.#releases,
        ...this.#copiesBack,
        `return ${outputs.length === 0 ? 'result' : `{ ${members.join(', ')} }`};`,
      ]),
      `} }[${name}];`,
    ]);
  }
}

/** The wrapper for calls like the one that was just made with `args`, if they are of forms that it can take. */
export function draftWrapper(
  procedure: Procedure,
  args: readonly unknown[],
  bind: (type: FunctionType) => Bound,
): Draft | undefined {
  return new WrapperDraft(procedure).draft(args, bind);
}
