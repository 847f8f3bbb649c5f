/**
 * The operands of a fast call. V8 passes them as to any C function, after a receiver that is of no use.
 *
 * A number that V8 puts in a register and the callee wants in one of that bank goes straight across. A typed array
 * or string becomes an address in the frame, and from there is loaded like any other argument.
 */
import { ARGUMENT_REGISTERS } from '../../abi/aapcs64.js';
import type { Placement, Plan } from '../../abi/plan.js';
import type { EntryStyle, Operand } from '../frame.js';
import { type Assembler, at, isVector, type Label, type Memory, type Register, shift } from './assembler.js';

type FastEntry = Extract<EntryStyle, { kind: 'fast' }>;

const isFloat = ({ kind }: Operand): boolean => kind === 'float32' || kind === 'float64';
const isObject = ({ kind }: Operand): boolean => kind === 'array' || kind === 'text';

function registerOf(plan: Plan, { parameter }: Operand): Register | undefined {
  const { location } = plan.parameters[parameter] as Placement;
  return location.in === 'registers' ? location.parts[0]?.register : undefined;
}

export function chooseOperands(plan: Plan, candidates: readonly Operand[]): Operand[] {
  const objects = candidates.filter(isObject);
  // Copying a string needs the registers, and then the frame is as good a route as any.
  if (objects.some(({ kind }) => kind === 'text')) return objects;
  const numbers = candidates.filter(
    (operand) => !isObject(operand) && registerOf(plan, operand)?.startsWith(isFloat(operand) ? 'v' : 'x'),
  );
  const integers = numbers.filter((operand) => !isFloat(operand)).slice(0, ARGUMENT_REGISTERS - 1);
  return [...integers, ...numbers.filter(isFloat), ...objects];
}

/** The number of each operand's register in its bank. Beyond the last register, they count words of the stack. */
function arrivals(operands: readonly Operand[]): number[] {
  let general = 1;
  let vectors = 0;
  return operands.map((operand) => (isFloat(operand) ? vectors++ : general++));
}

/** Puts the address of each typed array and string in its slot, or jumps to `decline`. x19 is the shared memory. */
export function locateObjects(
  code: Assembler,
  entry: FastEntry,
  callersStack: Memory,
  slotOf: (parameter: number) => Memory,
  decline: Label,
): void {
  const places = arrivals(entry.operands);
  for (const [index, operand] of entry.operands.entries()) {
    if (!isObject(operand)) continue;
    const place = places[index] as number;
    const register = place < ARGUMENT_REGISTERS ? `x${place}` : 'x9';
    if (register === 'x9') code.load(register, shift(callersStack, 8 * (place - ARGUMENT_REGISTERS)));
    if (operand.kind === 'array') {
      // The operand is a handle. Data that is still inside V8's heap could move, so C must not see its address.
      code.load(register, at(register));
      code.load('x10', at(register, entry.dataField + 8));
      code.jumpIf('x10', 'notZero', decline);
      code.load(register, at(register, entry.dataField));
    }
    code.store(register, slotOf(operand.parameter));
  }
  const texts = entry.operands.filter(({ kind }) => kind === 'text');
  for (const [index, { parameter }] of texts.entries()) {
    code.add('x0', 'x19', 0);
    code.load('x1', slotOf(parameter));
    code.loadConstant('x2', index === 0 ? 1 : 0);
    code.loadConstant('x9', entry.latin1Copier);
    code.call('x9');
    code.jumpIf('x0', 'zero', decline);
    code.store('x0', slotOf(parameter));
  }
}

/**
 * Moves the numbers to the callee's registers, and returns which parameters they were. Both sides use each bank in
 * the same order, so it is safe to do the moves towards the front from the front, and then the others from the back.
 */
export function moveNumbers(code: Assembler, plan: Plan, operands: readonly Operand[]): Set<number> {
  const places = arrivals(operands);
  const moves = operands.flatMap((operand, index) => {
    if (isObject(operand)) return [];
    const to = registerOf(plan, operand) as Register;
    const place = places[index] as number;
    return [{ parameter: operand.parameter, to, from: `${to[0]}${place}`, back: Number(to.slice(1)) > place }];
  });
  const ordered = [...moves.filter(({ back }) => !back), ...moves.filter(({ back }) => back).reverse()];
  for (const { parameter, to, from } of ordered) {
    if (plan.parameters[parameter]?.widen === 'double') code.widenFloat(to, from);
    else if (to !== from || !isVector(to)) code.moveNumber(to, from);
  }
  return new Set(moves.map(({ parameter }) => parameter));
}
