/** The builtins that are no library's functions. */
import type { Builtin, Expression } from '../../c/tree.js';
import type { Type, Vector } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import { atomic } from './atomics.js';
import type { Builder } from './builder.js';
import { alloca, longJump, setJump } from './intrinsics.js';
import { measure } from './lengths.js';
import { stackTop } from './locals.js';
import { numeric } from './numerics.js';
import { clearPadding } from './padding.js';
import { partTypes, pinnedParts, read, write } from './places.js';
import { scalarConversion } from './scalars.js';
import { memoryAt, NOTHING, type Operand, type Parts, size, TYPES, variadicSize } from './shapes.js';
import { binary, i32, i64, moved, resized } from './values.js';
import { pair } from './wide.js';

type Operands = readonly [Expression, Expression, ...Expression[]];

export function builtin(b: Builder, node: Builtin): Operand {
  if (!node.name.startsWith('__builtin_')) {
    if (node.name.startsWith('__atomic_') || node.name.startsWith('__sync_')) return atomic(b, node);
    throw b.unsupported(`A script cannot use '${node.name}', which is the processor's`);
  }
  const name = node.name.slice('__builtin_'.length);
  const result = variadic(b, name, node) ?? machine(b, name, node) ?? vector(b, name, node) ?? numeric(b, name, node);
  if (result === undefined) throw b.unsupported(`A script cannot use '${node.name}'`);
  return result;
}

function variadic(b: Builder, name: string, { operands, type }: Builtin): Operand | undefined {
  const [first, second] = operands as Operands;
  const { voidPointer } = TYPES;
  switch (name) {
    case 'va_start':
      write(b, memoryAt(b.scalar(first)), voidPointer, b.furtherArguments as Value);
      return NOTHING;
    case 'va_copy':
      write(b, memoryAt(b.scalar(first)), voidPointer, read(b, memoryAt(b.scalar(second)), voidPointer));
      return NOTHING;
    case 'va_end':
      b.discard(first);
      return NOTHING;
    case 'va_arg': {
      measure(b, type);
      const list = memoryAt(b.pin(b.scalar(first)));
      const next = b.snapshot(read(b, list, voidPointer) as Value);
      write(b, list, voidPointer, moved(next, variadicSize(type)));
      return read(b, memoryAt(next), type);
    }
    default:
      return undefined;
  }
}

function machine(b: Builder, name: string, { operands }: Builtin): Operand | undefined {
  const [first, second] = operands as Operands;
  const giving = (value: Value, ignored: readonly Expression[] = operands) => {
    for (const operand of ignored) b.discard(operand);
    return value;
  };
  switch (name) {
    case 'trap':
    case 'unreachable':
      b.trap(name);
      return NOTHING;
    case 'expect':
    case 'expect_with_probability':
    case 'assume_aligned':
    case 'extract_return_addr':
    case 'frob_return_addr':
      return giving(b.scalar(first), operands.slice(1));
    case 'alloca':
      return alloca(b, b.scalar(first), 16);
    case 'alloca_with_align':
      return alloca(b, b.scalar(first), alignmentInBits(b, b.scalar(second)));
    case 'setjmp':
      return setJump(b, b.scalar(first));
    case 'longjmp':
      return longJump(b, b.scalar(first), b.scalar(second));
    case 'frame_address':
      return giving(stackTop(b));
    // A script's return addresses are in no memory.
    case 'return_address':
      return giving(i64(0));
    // These say that the size is not known, and do not evaluate the pointer.
    case 'object_size':
    case 'dynamic_object_size':
      return resized(binary('sub', binary('shr_u', b.scalar(second), 1), 1), 'i64', true);
    case 'clear_padding':
      clearPadding(b, first);
      return NOTHING;
    case 'cpu_is':
    case 'cpu_supports':
    case 'cpu_init':
    case 'unwind_init':
    case 'prefetch':
    case '__clear_cache':
    case 'ia32_pause':
    case 'ia32_lfence':
    case 'ia32_mfence':
    case 'ia32_sfence':
      return giving(i32(0));
    default:
      return undefined;
  }
}

function alignmentInBits(b: Builder, bits: Value): number {
  const bytes = bits.op === 'constant' ? Number(bits.value) / 8 : 0;
  if (bytes >= 1 && bytes <= 2 ** 28 && Number.isInteger(Math.log2(bytes))) return bytes;
  throw b.unsupported('The alignment must be a constant count of bits, and a power of two from 8 to 2147483648');
}

function vector(b: Builder, name: string, { operands, type }: Builtin): Operand | undefined {
  const [first, second] = operands as Operands;
  const partsOf = (node: Expression) => (b.evaluate(node) as Parts).parts;
  switch (name) {
    case 'complex':
      return pair(b, b.scalar(first), b.scalar(second));
    case 'convertvector': {
      const [from, to] = [(first.type as Vector).element, (type as Vector).element];
      return pinnedParts(
        b,
        partsOf(first).map((part) => scalarConversion(b, part, from, to)),
      );
    }
    case 'shufflevector': {
      partTypes(b, type);
      const all = [...partsOf(first), ...partsOf(second)];
      const chosen = operands.slice(2).map((index) => all[index.kind === 'integer' ? Number(index.value) : 0]);
      return { op: 'parts', parts: chosen.map((part) => (part ?? all[0]) as Value) };
    }
    case 'shuffle':
      return shuffle(b, operands.slice(0, -1), partsOf(operands.at(-1) as Expression), type as Vector);
    default:
      return undefined;
  }
}

/** The vectors are laid end to end, and each index wraps within them. */
function shuffle(b: Builder, sources: readonly Expression[], indices: readonly Value[], type: Vector): Parts {
  const element: Type = type.element;
  const all = b.slot(size(type) * sources.length, 8, b.temporaries, 'if-needed');
  for (const [i, source] of sources.entries()) write(b, memoryAt(all, i * size(type)), type, b.evaluate(source));
  const lanes = indices.map((index) => {
    const wrapped = binary('and', resized(index, 'i64', false), type.length * sources.length - 1);
    return read(b, memoryAt(moved(all, binary('mul', wrapped, size(element)))), element) as Value;
  });
  return pinnedParts(b, lanes);
}
