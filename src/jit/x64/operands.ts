/**
 * The operands of a fast call. V8 passes them by the System V convention, after a receiver that is of no use.
 *
 * A number that V8 puts in a register and the callee wants in one goes straight across. A typed array or string
 * becomes an address in the frame, and from there is loaded like any other argument.
 */
import type { Part, Plan } from '../../abi/plan.js';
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
import { isLongCopy } from './transfer.js';

type FastEntry = Extract<EntryStyle, { kind: 'fast' }>;

const GENERAL_ORDER = ['rdi', 'rsi', 'rdx', 'rcx', 'r8', 'r9'];
const VECTOR_COUNT = 8;

const isFloat = ({ kind }: Operand): boolean => kind === 'float32' || kind === 'float64';
const isObject = ({ kind }: Operand): boolean => kind === 'array' || kind === 'text';

export function chooseOperands(plan: Plan, candidates: readonly Operand[]): Operand[] {
  const objects = candidates.filter(isObject);
  // Copying a string or a large argument needs the registers, and then the frame is as good a route as any.
  const clobbered = objects.some(({ kind }) => kind === 'text') || plan.parameters.some(({ size }) => isLongCopy(size));
  const numbers = candidates.filter(
    (operand) => !clobbered && !isObject(operand) && plan.parameters[operand.parameter]?.location.in === 'registers',
  );
  const integers = numbers.filter((operand) => !isFloat(operand)).slice(0, GENERAL_ORDER.length - 1);
  return [...integers, ...numbers.filter(isFloat).slice(0, VECTOR_COUNT), ...objects];
}

function arrivals(operands: readonly Operand[]): Place[] {
  let general = 1;
  let vectors = 0;
  return operands.map((operand) => {
    if (isFloat(operand)) return `xmm${vectors++}`;
    const index = general++;
    return GENERAL_ORDER[index] ?? at('rbp', 16 + 8 * (index - GENERAL_ORDER.length));
  });
}

/** Puts the address of each typed array and string in its slot, or jumps to `decline`. rbx is the shared memory. */
export function locateObjects(
  code: Assembler,
  entry: FastEntry,
  slotOf: (parameter: number) => Memory,
  decline: Label,
): void {
  const places = arrivals(entry.operands);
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
  for (const [index, { parameter }] of texts.entries()) {
    code.move('rdi', 'rbx');
    code.move('rsi', slotOf(parameter));
    code.loadConstant('rdx', index === 0 ? 1 : 0);
    code.loadConstant('rax', entry.latin1Copier);
    code.call('rax');
    code.arithmetic('cmp', 'rax', 0);
    code.jumpIf('zero', decline);
    code.move(slotOf(parameter), 'rax');
  }
}

const rankOf = (register: Register): number =>
  isVector(register) ? Number(register.slice(3)) : GENERAL_ORDER.indexOf(register);

/**
 * Moves the numbers to the callee's registers, and returns which parameters they were. Both sides use each bank in
 * the same order, so it is safe to do the moves towards the front from the front, and then the others from the back.
 */
export function moveNumbers(code: Assembler, plan: Plan, operands: readonly Operand[]): Set<number> {
  const places = arrivals(operands);
  const moves = operands.flatMap((operand, index) => {
    const placement = plan.parameters[operand.parameter];
    if (isObject(operand) || placement?.location.in !== 'registers') return [];
    const to = (placement.location.parts[0] as Part).register;
    return [{ parameter: operand.parameter, to, from: places[index] as Register, widen: placement.widen }];
  });
  const forwards = moves.filter(({ to, from }) => rankOf(to) <= rankOf(from));
  const backwards = moves.filter(({ to, from }) => rankOf(to) > rankOf(from)).reverse();
  for (const { to, from, widen } of [...forwards, ...backwards]) {
    if (widen === 'double') code.widenFloat(to, from);
    else if (!isVector(to)) code.move(to, from, 4);
    else if (to !== from) code.copyVector(to, from);
  }
  return new Set(moves.map(({ parameter }) => parameter));
}
