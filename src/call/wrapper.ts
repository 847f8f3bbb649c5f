/**
 * Generates the wrapper of a hot call, for one function and the forms of value that it was just given. For
 * `(int, *uint8) -> int`, given a number and a Uint8Array, that is in outline:
 *
 *     function wrapper(a0, a1) {
 *       if (arguments.length !== 2 || !(a0 is an int32) || !(a1 is a Uint8Array)) pass the call to the next link;
 *       Int32[status] = NOT_RUN;
 *       fast(a0, a1);
 *       if (Int32[status] !== DONE && !finish(a0, a1)) return general([a0, a1]);
 *       return Int32[result];
 *     }
 *
 * `fast` does nothing until V8 has optimised the wrapper, and `finish` then makes the call on the portable path. It
 * is a function apart so that the wrapper stays small enough for V8 to inline.
 */
import { frameOf, type Operand, RESULT_SLOT } from '../jit/frame.js';
import { backend, fastTrampoline, portableTrampoline } from '../jit/trampolines.js';
import { kernel } from '../kernel/addon.js';
import { fastEngine } from '../kernel/fast.js';
import { LEAF, SHARED, STATUS } from '../kernel/layout.js';
import { CallInliner, HOT_FRAME_SIZE, sharedArea } from '../marshal/hot-frame.js';
import type { Encoding } from '../marshal/inline.js';
import { indent, quote, Source } from '../marshal/source.js';
import { Typed } from '../marshal/typed.js';
import { writeWide } from '../memory/area.js';
import type { TypedArray } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import type { CType } from '../types/model.js';
import type { Callee } from './callee.js';
import { abandonFrame } from './frames.js';
import { gate } from './gate.js';
import { callGenerally } from './general.js';
import { takeOutcome } from './outcome.js';
import type { Shape } from './shape.js';
import { type ArrayOperand, resultLines } from './wrapper-result.js';

const SHARED_FRAME = { area: sharedArea, at: SHARED.frame, size: HOT_FRAME_SIZE };

export type Wrapper = (...args: unknown[]) => unknown;

/** A wrapper that could be generated. Equal keys mean that the guards are the same. */
export interface Draft {
  readonly key: string;
  compile(next: { enter: Wrapper }): Wrapper;
}

export function passOn(source: Source, next: object): string {
  const link = source.constant(next, 'next');
  return `return ${link}.enter.apply(${link}, arguments);`;
}

/** In an open tail, the guards must also let through only values that would be given this type. */
function encodeTail(
  inliner: CallInliner,
  type: CType,
  offset: number,
  name: string,
  sample: unknown,
): Encoding | undefined {
  const { source } = inliner;
  if (!(sample instanceof Typed)) {
    const encoding = inliner.encode(type, offset, name, sample);
    if (encoding === undefined || type.kind !== 'float') return encoding;
    return { ...encoding, guards: [...encoding.guards, `!Number.isSafeInteger(${name})`] };
  }
  const value = source.local('value');
  const encoding = inliner.encode(type, offset, value, sample.value);
  const stated = source.constant(sample.type, `type_${String(sample.type).replace(/\W+/g, '_').slice(0, 32)}`);
  const guards = [
    `${name} instanceof ${source.constant(Typed, 'Typed')}`,
    `(${value} = ${name}.value, ${name}.type === ${stated})`,
  ];
  return encoding && { ...encoding, guards: [...guards, ...encoding.guards], locals: [value, ...encoding.locals] };
}

class WrapperDraft {
  readonly #callee: Callee;
  readonly #shape: Shape;
  readonly #names: readonly string[];
  readonly #offsets: readonly number[];
  readonly #inliner = new CallInliner(new Source());
  readonly #encodings: Encoding[] = [];

  constructor(callee: Callee, shape: Shape) {
    this.#callee = callee;
    this.#shape = shape;
    this.#names = shape.type.parameters.map((_, index) => `a${index}`);
    this.#offsets = frameOf(shape.plan).slots.map((slot) => SHARED.frame + slot);
  }

  draft(args: readonly unknown[]): Draft | undefined {
    const inliner = this.#inliner;
    for (const [index, { type }] of this.#shape.type.parameters.entries()) {
      const rest = [type, this.#offsets[index] as number, `a${index}`, args[index]] as const;
      const encoding =
        index < this.#callee.type.parameters.length ? inliner.encode(...rest) : encodeTail(inliner, ...rest);
      if (encoding === undefined) return undefined;
      this.#encodings.push(encoding);
    }
    const operands = this.#encodings.flatMap(({ operand }, parameter) =>
      operand ? [{ parameter, kind: operand.kind }] : [],
    );
    const hasText = operands.some(({ kind }) => kind === 'text');
    const arrays = operands
      .filter(({ kind }) => kind === 'array')
      .map(
        (operand): ArrayOperand => ({
          name: this.#valueOf(operand),
          offset: this.#offsets[operand.parameter] as number,
        }),
      );
    const result = resultLines(this.#callee, inliner, { offset: SHARED.frame + RESULT_SLOT, arrays, hasText });
    if (result === undefined) return undefined;
    const guards = [
      `arguments.length === ${args.length}`,
      ...this.#encodings.flatMap(({ guards }) => guards),
      ...inliner.lastGuards,
    ];
    return {
      key: guards.join(' && '),
      compile: (next) => this.#compile(guards, operands, result, next),
    };
  }

  #valueOf({ parameter }: Operand): string {
    return this.#encodings[parameter]?.operand?.value as string;
  }

  #compile(guards: readonly string[], operands: readonly Operand[], after: readonly string[], next: object): Wrapper {
    const { source } = this.#inliner;
    const { name, block } = this.#callee;
    const locals = this.#encodings.flatMap((encoding) => encoding.locals);
    const live = `${source.constant(block, 'library')}.live`;
    const { helpers, call } = this.#callLines(operands);
    return source.compile(name, [
      ...helpers,
      `return { [${quote(name)}](${this.#names.join(', ')}) {`,
      ...indent([
        ...(locals.length > 0 ? [`let ${locals.join(', ')};`] : []),
        `if (!(${[...guards, live].join('\n    && ')})) ${passOn(source, next)}`,
        ...call,
        ...after,
      ]),
      `} }[${quote(name)}];`,
    ]);
  }

  #callLines(operands: readonly Operand[]): { helpers: string[]; call: string[] } {
    const { source, access, pointers } = this.#inliner;
    const callee = this.#callee;
    const { plan } = this.#shape;
    const { throws } = callee.options;
    const chosen = fastEngine ? backend.chooseOperands(plan, operands) : [];
    const storesOf = (passed: boolean): string[] =>
      this.#encodings.flatMap(({ stores }, index) =>
        chosen.some(({ parameter }) => parameter === index) === passed ? stores : [],
      );
    const objects = operands.filter(({ kind }) => kind === 'array' || kind === 'text');
    const fixed = { address: callee.address, mark: callee.nameAddress + (callee.options.leaf ? LEAF : 0) };
    const portable = source.constant(portableTrampoline(plan, fixed, objects, throws), 'portable');
    const enterPortably = `${portable}(${objects.map((operand) => this.#valueOf(operand)).join(', ')})`;
    const general = `return ${source.constant(callGenerally, 'general')}(${source.constant(callee, 'callee')}, [${this.#names.join(', ')}]);`;
    const status = access.get('Int32', SHARED.status);
    const attend = [`${source.constant(attendant(callee), 'attend')}();`, ...this.#relocateArrays(objects)].join(' ');
    // Naming every object after the call keeps it alive during the call, when a callback may start a collection.
    const held = [...chosen, ...objects].flatMap(({ parameter }) => [
      `a${parameter}`,
      ...(this.#encodings[parameter]?.locals ?? []),
    ]);
    const finish = `finish(${[...new Set([...held, ...pointers.map(({ name }) => name)])].join(', ')})`;
    if (fastEngine === undefined) {
      return {
        helpers: [`function ${finish} { ${attend} }`],
        call: [
          ...storesOf(false),
          `if (${enterPortably} === false) ${general}`,
          `if (${status} !== ${STATUS.done}) ${finish};`,
        ],
      };
    }
    const fast = source.constant(fastTrampoline(fastEngine, plan, fixed, chosen, throws), 'fast');
    const enterFast = `${fast}(${chosen.map((operand) => this.#valueOf(operand)).join(', ')})`;
    const body = [
      `if (${status} === ${STATUS.notRun}) {`,
      ...indent([...storesOf(true), `if (${enterPortably} === false) return false;`]),
      '}',
      `if (${status} !== ${STATUS.done}) { ${attend} }`,
      'return true;',
    ];
    return {
      helpers: [`function ${finish} {`, ...indent(body), '}'],
      call: [
        ...storesOf(false),
        access.set('Int32', SHARED.status, `${STATUS.notRun}`),
        `${callee.gated ? `if (${source.constant(gate, 'gate')}[0] === 0) ` : ''}${enterFast};`,
        `if (${status} !== ${STATUS.done} && !${finish}) ${general}`,
      ],
    };
  }

  /** A pointer result is compared with the arrays' addresses in the frame, which a callback overwrites. */
  #relocateArrays(objects: readonly Operand[]): string[] {
    if (this.#callee.type.result.kind !== 'pointer') return [];
    const relocate = this.#inliner.source.constant(relocateArray, 'relocate');
    const arrays = objects.filter(({ kind }) => kind === 'array');
    return arrays.map((operand) => `${relocate}(${this.#valueOf(operand)}, ${this.#offsets[operand.parameter]});`);
  }
}

function relocateArray(array: TypedArray, offset: number): void {
  writeWide(sharedArea, offset, kernel.addressOf(array));
}

/** What a wrapper calls if C called back or threw. */
function attendant({ name, shape }: Callee): () => void {
  return () => {
    const thrown = takeOutcome(name);
    if (thrown !== undefined) throw abandonFrame(shape.prepared, new CallScope(), SHARED_FRAME, thrown);
  };
}

/** The wrapper for calls like the one that was just made with `args`, if they are of forms that it can take. */
export function draftWrapper(callee: Callee, args: readonly unknown[]): Draft | undefined {
  const shape = callee.shapeFor(args);
  return shape.prepared.size > HOT_FRAME_SIZE ? undefined : new WrapperDraft(callee, shape).draft(args);
}
