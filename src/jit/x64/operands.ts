/**
 * The operands of a fast call. V8 passes them by the host's convention, after a receiver that is of no use.
 *
 * A number that V8 puts in a register and the callee wants in one goes straight across. A typed array or string
 * becomes an address in the frame, and from there is loaded like any other argument.
 */
import type { Part, Plan } from '../../abi/plan.js';
import { ARGUMENT_INTEGERS } from '../../abi/sysv.js';
import { POSITIONS } from '../../abi/win64.js';
import type { EntryStyle, Operand } from '../frame.js';
import {
  type Assembler,
  at,
  isVector,
  type Label,
  type Memory,
  type Operand as Place,
  type Register,
} from './assembler.js';
import { argumentsOf, callKernel, type Host } from './prologue.js';
import { isLongCopy } from './transfer.js';

type FastEntry = Extract<EntryStyle, { kind: 'fast' }>;

const VECTOR_COUNT = 8;

const isFloat = ({ kind }: Operand): boolean => kind === 'float32' || kind === 'float64';
const isObject = ({ kind }: Operand): boolean => kind === 'array' || kind === 'text';

export function chooseOperands(host: Host, plan: Plan, candidates: readonly Operand[]): Operand[] {
  const objects = candidates.filter(isObject);
  // Copying a string or a large argument needs the registers, and then the frame is as good a route as any.
  const clobbered = objects.some(({ kind }) => kind === 'text') || plan.parameters.some(({ size }) => isLongCopy(size));
  const numbers = candidates.filter(
    (operand) => !clobbered && !isObject(operand) && plan.parameters[operand.parameter]?.location.in === 'registers',
  );
  if (host === 'win64') return [...numbers.slice(0, POSITIONS.length - 1), ...objects];
  const integers = numbers.filter((operand) => !isFloat(operand)).slice(0, ARGUMENT_INTEGERS.length - 1);
  return [...integers, ...numbers.filter(isFloat).slice(0, VECTOR_COUNT), ...objects];
}

function arrivals(host: Host, operands: readonly Operand[]): Place[] {
  if (host === 'win64') {
    return operands.map((operand, index) =>
      isFloat(operand) ? `xmm${index + 1}` : (POSITIONS[index + 1] ?? at('rbp', 24 + 8 * index)),
    );
  }
  let general = 1;
  let vectors = 0;
  return operands.map((operand) => {
    if (isFloat(operand)) return `xmm${vectors++}`;
    const index = general++;
    return ARGUMENT_INTEGERS[index] ?? at('rbp', 16 + 8 * (index - ARGUMENT_INTEGERS.length));
  });
}

/** Puts the address of each typed array and string in its slot, or jumps to `decline`. rbx is the shared memory. */
export function locateObjects(
  code: Assembler,
  host: Host,
  entry: FastEntry,
  slotOf: (parameter: number) => Memory,
  decline: Label,
): void {
  const places = arrivals(host, entry.operands);
  for (const [index, operand] of entry.operands.entries()) {
    if (!isObject(operand)) continue;
    code.move('rax', places[index] as Place);
    if (operand.kind === 'array') {
      // The operand is a handle. Data that is still inside V8's heap could move, so C must not see its address.
      code.move('rax', at('rax'));
      code.arithmetic('cmp', at('rax', entry.dataField + 8), 0);
      code.jumpIf('notZero', decline);
      code.move('rax', at('rax', entry.dataField));
    }
    code.move(slotOf(operand.parameter), 'rax');
  }
  const texts = entry.operands.filter(({ kind }) => kind === 'text');
  const [shared, text, isFirst] = argumentsOf(host) as [Register, Register, Register];
  for (const [index, { parameter }] of texts.entries()) {
    code.move(shared, 'rbx');
    code.move(text, slotOf(parameter));
    code.loadConstant(isFirst, index === 0 ? 1 : 0);
    callKernel(code, host, entry.latin1Copier);
    code.arithmetic('cmp', 'rax', 0);
    code.jumpIf('zero', decline);
    code.move(slotOf(parameter), 'rax');
  }
}

const rankOf = (register: Register): number =>
  isVector(register) ? Number(register.slice(3)) : ARGUMENT_INTEGERS.indexOf(register);

/**
 * Moves the numbers to the callee's registers, and returns which parameters they were. Both sides take the numbers of a
 * bank in the same order, so the moves form no circle, and one can always be made without spoiling another's source.
 */
export function moveNumbers(code: Assembler, host: Host, plan: Plan, operands: readonly Operand[]): Set<number> {
  const places = arrivals(host, operands);
  const moves = operands.flatMap((operand, index) => {
    const placement = plan.parameters[operand.parameter];
    if (isObject(operand) || placement?.location.in !== 'registers') return [];
    const to = (placement.location.parts[0] as Part).register;
    return [{ parameter: operand.parameter, to, from: places[index] as Register, widen: placement.widen }];
  });
  const forwards = moves.filter(({ to, from }) => rankOf(to) <= rankOf(from));
  const backwards = moves.filter(({ to, from }) => rankOf(to) > rankOf(from)).reverse();
  const pending = [...forwards, ...backwards];
  while (pending.length > 0) {
    const next = pending.findIndex((move) => pending.every((other) => other === move || other.from !== move.to));
    const { to, from, widen } = pending.splice(next, 1)[0] as (typeof moves)[number];
    if (widen === 'double') code.widenFloat(to, from);
    else if (!isVector(to)) code.move(to, from, 4);
    else if (to !== from) code.copyVector(to, from);
  }
  return new Set(moves.map(({ parameter }) => parameter));
}
