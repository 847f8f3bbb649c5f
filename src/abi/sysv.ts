/** The System V AMD64 convention: hands out registers and stack slots to classified values. */
import { alignUp, layoutOf, naturalLayoutOf } from '../types/layout.js';
import { type CType, type FunctionType, nativeOf } from '../types/model.js';
import type { Target } from '../types/target.js';
import type { Location, Machine, Part, Placement, Plan } from './plan.js';
import { type Class, type Classes, Classifier } from './sysv-classes.js';

export const ARGUMENT_INTEGERS = ['rdi', 'rsi', 'rdx', 'rcx', 'r8', 'r9'];
const RESULT_INTEGERS = ['rax', 'rdx'];
const ARGUMENT_VECTORS = 8;
const NOWHERE: Location = { in: 'registers', parts: [] };

/** The offsets of a `va_list`'s members, and where each bank ends in the saved registers that it points to. */
export const VA_LIST = {
  nextInteger: 0,
  nextVector: 4,
  nextOnStack: 8,
  savedRegisters: 16,
  size: 24,
  integersEnd: ARGUMENT_INTEGERS.length * 8,
  vectorsEnd: ARGUMENT_INTEGERS.length * 8 + ARGUMENT_VECTORS * 16,
} as const;

class Registers {
  readonly #integers: readonly string[];
  integersUsed = 0;
  vectorsUsed = 0;

  constructor(integers: readonly string[]) {
    this.#integers = integers;
  }

  /** A value takes all the registers it needs or none; later, smaller values may still get one. */
  take(classes: readonly Class[], size: number): Location | undefined {
    const parts: Part[] = [];
    let { integersUsed, vectorsUsed } = this;
    for (const [index, kind] of classes.entries()) {
      const offset = index * 8;
      let width = 8;
      while (classes[index + width / 8] === 'sseup') width += 8;
      const bytes = Math.min(width, size - offset);
      if (kind === 'integer') {
        parts.push({ register: this.#integers[integersUsed++] as string, offset, size: bytes });
      } else if (kind === 'sse') {
        const bank = width > 32 ? 'zmm' : width > 16 ? 'ymm' : 'xmm';
        parts.push({ register: `${bank}${vectorsUsed++}`, offset, size: bytes });
      } else if (kind === 'x87') {
        parts.push({ register: 'st0', offset, size: 16 });
      }
    }
    if (integersUsed > this.#integers.length || vectorsUsed > ARGUMENT_VECTORS) return undefined;
    this.integersUsed = integersUsed;
    this.vectorsUsed = vectorsUsed;
    return { in: 'registers', parts };
  }
}

/** The document leaves a small integer's upper bits open, but compilers extend it and clang's callees rely on that. */
export function widening(type: CType, size: number, variadic: boolean, target: Target): Placement['widen'] {
  const base = type.kind === 'enum' ? type.base : type;
  if (base.kind === 'float') return variadic && base.keyword === 'float' ? 'double' : undefined;
  if (base.kind !== 'integer' && base.kind !== 'bool') return undefined;
  if (size >= 4) return undefined;
  return base.kind === 'integer' && (base.keyword === 'char' ? target.charSigned : base.signed) ? 'sign' : 'zero';
}

function within(classes: Classes, vectorSize: number): Classes {
  return classes !== undefined && classes.length * 8 <= vectorSize ? classes : undefined;
}

function placeResult(declared: CType, classifier: Classifier, { target, vectorSize }: Machine): Placement {
  const type = nativeOf(declared);
  const { size, align: natural } = naturalLayoutOf(type, target);
  const classes = within(classifier.classify(type), vectorSize);
  let location = classes && new Registers(RESULT_INTEGERS).take(classes, size);
  if (type.kind === 'complex' && size === 32) {
    location = {
      in: 'registers',
      parts: [0, 1].map((half) => ({ register: `st${half}`, offset: half * 16, size: 16 })),
    };
  }
  // clang passes a vector of one double in memory, as gcc does, but returns it in a register.
  if (target.os === 'darwin' && type.kind === 'vector' && size === 8)
    location ??= new Registers([]).take(['sse'], size);
  location ??= classifier.isEmpty(type) ? NOWHERE : { in: 'memory', register: 'rdi' };
  // The callee may count on either alignment of the memory that it is given.
  const align = location.in === 'memory' ? Math.max(natural, layoutOf(declared, target).align) : natural;
  return { location, size, align, widen: widening(type, size, false, target) };
}

export function planSystemV(type: FunctionType, machine: Machine): Plan {
  const classifier = new Classifier(machine.target);
  const registers = new Registers(ARGUMENT_INTEGERS);
  const result = placeResult(type.result, classifier, machine);
  if (result.location.in === 'memory') registers.integersUsed++;
  let stackSize = 0;
  let stackAlign = 16;
  const parameters = type.parameters.map((parameter, index): Placement => {
    const native = nativeOf(parameter.type);
    // A typedef's alignment has no say in how a value is passed.
    const { size, align } = naturalLayoutOf(native, machine.target);
    const variadic = index >= type.fixedCount;
    // `va_arg` has room for 16 bytes of each vector register, so a wider variadic vector goes on the stack.
    const classes = within(classifier.classify(native), variadic ? 16 : machine.vectorSize);
    // With no size there is nothing for a register to hold, but a flexible array's alignment still moves the stack.
    let location = classes && size > 0 && !classes.includes('x87') ? registers.take(classes, size) : undefined;
    if (location === undefined && classifier.isEmpty(native)) location = NOWHERE;
    if (location === undefined) {
      location = { in: 'stack', offset: alignUp(stackSize, Math.max(align, 8)) };
      stackSize = location.offset + alignUp(size, 8);
      stackAlign = Math.max(stackAlign, align);
    }
    return { location, size, align, widen: widening(native, size, variadic, machine.target) };
  });
  const vectorCount = type.variadic ? registers.vectorsUsed : undefined;
  return { convention: 'sysv', parameters, result, stackSize, stackAlign, vectorCount };
}
