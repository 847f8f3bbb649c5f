/** A function type made ready to call: its plan, its frame, and the codecs of its values. */
import { planCall, stackNeed } from '../abi/conventions.js';
import type { Plan } from '../abi/plan.js';
import { type Frame, frameOf } from '../jit/frame.js';
import { frameTrampoline, THIS_MACHINE } from '../jit/trampolines.js';
import { catalog, codecOf } from '../marshal/catalog.js';
import type { Codec } from '../marshal/codec.js';
import { parameterCodec } from '../marshal/va-list.js';
import { outOffsets } from '../memory/out-pointers.js';
import { contains, type FunctionType, isOwned } from '../types/model.js';
import { underlying } from '../types/named.js';

/** What only a call needs, and binding does not wait for. */
export interface Prepared extends Frame {
  readonly codecs: readonly Codec[];
  readonly result: Codec;
  /** The parameters through which C can hand back pointers, and where. */
  readonly outParameters: readonly (readonly [index: number, offsets: readonly number[]])[];
  readonly ownsResult: boolean;
  readonly stackNeed: number;
}

export class Shape {
  readonly type: FunctionType;
  readonly abi: string | undefined;
  readonly plan: Plan;
  #prepared: Prepared | undefined;
  #plain: number | undefined;
  #catching: number | undefined;

  constructor(type: FunctionType, abi: string | undefined) {
    this.type = type;
    this.abi = abi;
    this.plan = planCall(type, THIS_MACHINE, abi);
  }

  get prepared(): Prepared {
    const { type, plan } = this;
    this.#prepared ??= {
      ...frameOf(plan),
      codecs: type.parameters.map((parameter) => parameterCodec(catalog, parameter.type, plan.convention)),
      result: codecOf(type.result),
      outParameters: type.parameters
        .map(({ type }, index) => [index, outOffsets(type)] as const)
        .filter(([, offsets]) => offsets.length > 0),
      ownsResult: contains(type.result, isOwned),
      stackNeed: stackNeed(plan),
    };
    return this.#prepared;
  }

  trampoline(throws: boolean | undefined): number {
    if (throws) this.#catching ??= Number(frameTrampoline(this.plan, true));
    else this.#plain ??= Number(frameTrampoline(this.plan));
    return (throws ? this.#catching : this.#plain) as number;
  }
}

const shapes = new WeakMap<FunctionType, Shape>();

export function shapeOf(named: FunctionType, abi?: string): Shape {
  const type = underlying(named);
  let shape = shapes.get(type);
  if (shape === undefined || shape.abi !== abi) {
    shape = new Shape(type, abi);
    shapes.set(type, shape);
  }
  return shape;
}
