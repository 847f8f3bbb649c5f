/**
 * Turns slots into registers. A slot can go if its address is used only to load, store, copy and fill at fixed places.
 * Its copies and fills become loads and stores of its fields. Then each group of overlapping accesses is a register.
 */
import { LOADS, STORES, type ValueType } from '../../wasm/operators.js';
import { MISALIGNED, touchesOnlyMarks } from '../checks/values/model.js';
import type { Copy, Fill, Instruction, Procedure, Value } from '../ir/model.js';
import { mapOperands, mapValues, type Step, valuesOf, visitSteps } from '../ir/walk.js';
import { type Cell, cellsOf, type Field, readCell, writeCell } from './cells.js';
import { splitBlockStep } from './pieces.js';
import { depthOf, newRegister, set } from './values.js';

/** A slot that is copied in larger blocks, or has more fields, is better off in memory. */
const LARGEST_BLOCK = 128;
const MOST_FIELDS = 64;

/** Reading or writing part of a cell adds a few levels to a tree. */
const DEEPEST_PROMOTED = 48;

/** The fields of each slot, or nothing for one that must stay. */
type Layouts = (Field[] | undefined)[];

function addField(layouts: Layouts, slot: number, field: Field): void {
  const fields = layouts[slot];
  if (fields === undefined) return;
  if (fields.some(({ at, size, type }) => at === field.at && size === field.size && type === field.type)) return;
  if (fields.push(field) > MOST_FIELDS) layouts[slot] = undefined;
}

const sizeOfBlock = ({ size }: Copy | Fill) => (size.op === 'constant' ? Number(size.value) : -1);

function calleeOf(step: Step | undefined): string {
  return step?.op === 'call' && step.callee.op === 'symbol' ? step.callee.symbol : '';
}

function checksAlignmentOfSlot(step: Step): boolean {
  if (step.op !== 'branch' || calleeOf(step.consequent.instructions.at(-1)) !== MISALIGNED) return false;
  const low = step.condition.op === 'binary' ? step.condition.left : undefined;
  return low?.op === 'unary' && low.operand.op === 'slot';
}

function survey({ blocks, slots }: Procedure): { layouts: Layouts; copies: Copy[] } {
  const layouts: Layouts = slots.map(() => []);
  const copies: Copy[] = [];
  let isTooDeep = false;

  /** Notes that `size` bytes are touched, and says whether that is in a slot and allowed. */
  const touch = (address: Value, offset: number, size: number, isAllowed: boolean): boolean => {
    if (address.op !== 'slot') {
      look(address);
      return false;
    }
    const at = address.offset + offset;
    if (isAllowed && !isTooDeep && at >= 0 && at + size <= (slots[address.slot]?.size ?? 0)) return true;
    layouts[address.slot] = undefined;
    return false;
  };
  const access = (address: Value, offset: number, { size, type }: Omit<Field, 'at'>, isVolatile: boolean) => {
    if (touch(address, offset, size, !isVolatile) && address.op === 'slot')
      addField(layouts, address.slot, { at: address.offset + offset, size, type });
  };
  const look = (node: Value): Value => {
    if (node.op === 'slot') layouts[node.slot] = undefined;
    else if (node.op === 'load') access(node.address, node.offset, LOADS[node.operator], node.isVolatile);
    else mapOperands(node, look);
    return node;
  };

  visitSteps(blocks, (step) => {
    const values = valuesOf(step);
    isTooDeep = values.some((value) => depthOf(value) > DEEPEST_PROMOTED);
    if (step.op === 'store') {
      access(step.address, step.offset, STORES[step.operator], step.isVolatile);
      look(step.value);
    } else if (step.op === 'copy' || step.op === 'fill') {
      const size = sizeOfBlock(step);
      const isAllowed = size >= 0 && size <= LARGEST_BLOCK && (step.op === 'copy' || step.byte.op === 'constant');
      touch(step.to, 0, size, isAllowed);
      if (step.op === 'copy') touch(step.from, 0, size, isAllowed);
      else look(step.byte);
      look(step.size);
      if (step.op === 'copy') copies.push(step);
    } else if (step.op === 'call' && (touchesOnlyMarks(calleeOf(step)) || calleeOf(step) === MISALIGNED)) {
      // The slot keeps its room, whose address the check goes by.
      for (const operand of step.operands) if (operand.op !== 'slot') look(operand);
    } else if (!checksAlignmentOfSlot(step)) values.forEach(look);
  });
  return { layouts, copies };
}

/** The fields that lie in a block of a slot, as offsets in the block. Nothing, if it is in no slot that can go. */
function fieldsIn(layouts: Layouts, address: Value, size: number): Field[] | undefined {
  if (address.op !== 'slot') return undefined;
  return layouts[address.slot]
    ?.map((field) => ({ ...field, at: field.at - address.offset }))
    .filter((field) => field.at >= 0 && field.at + field.size <= size);
}

/** A struct that is only passed along has no accesses of its own, so it takes the fields of those it is copied with. */
function shareFields(layouts: Layouts, copies: readonly Copy[]): void {
  const share = (from: Value, to: Value, size: number) => {
    if (to.op !== 'slot') return;
    for (const field of fieldsIn(layouts, from, size) ?? [])
      addField(layouts, to.slot, { ...field, at: field.at + to.offset });
  };
  for (const copy of [...copies, ...copies.toReversed()]) {
    share(copy.from, copy.to, sizeOfBlock(copy));
    share(copy.to, copy.from, sizeOfBlock(copy));
  }
}

/** Says whether there were any to split. */
function splitBlockSteps(procedure: Procedure, layouts: Layouts): boolean {
  let found = false;
  const split = (step: Instruction): Instruction | Instruction[] => {
    if (step.op !== 'copy' && step.op !== 'fill') return step;
    const size = sizeOfBlock(step);
    const written = fieldsIn(layouts, step.to, size);
    const read = step.op === 'copy' ? fieldsIn(layouts, step.from, size) : undefined;
    if (written === undefined && read === undefined) return step;
    found = true;
    return splitBlockStep(procedure, step, size, [...(written ?? []), ...(read ?? [])]);
  };
  for (const block of procedure.blocks) block.instructions = block.instructions.flatMap(split);
  return found;
}

function replaceAccesses(procedure: Procedure, cells: readonly (readonly Cell[] | undefined)[]): void {
  const find = (address: Value, offset: number) => {
    if (address.op !== 'slot') return undefined;
    const at = address.offset + offset;
    const cell = cells[address.slot]?.find((candidate) => at < candidate.at + candidate.size);
    return cell && { cell, at };
  };
  const change = (node: Value): Value => {
    if (node.op !== 'load') return mapOperands(node, change);
    const place = find(node.address, node.offset);
    return place === undefined ? mapOperands(node, change) : readCell(place.cell, place.at, node.operator);
  };
  const changeStep = <T extends Step>(step: T) => mapValues(step, change);
  for (const block of procedure.blocks) {
    block.instructions = block.instructions.map(changeStep).map((step) => {
      const place = step.op === 'store' ? find(step.address, step.offset) : undefined;
      if (place === undefined || step.op !== 'store') return step;
      return set(place.cell.holder.register, writeCell(place.cell, place.at, step.operator, step.value), step.site);
    });
    block.exit = changeStep(block.exit);
  }
}

/** Says whether anything changed. */
export function promoteSlots(procedure: Procedure): boolean {
  if (procedure.slots.length === 0) return false;
  let { layouts, copies } = survey(procedure);
  shareFields(layouts, copies);
  const wasSplit = splitBlockSteps(procedure, layouts);
  if (wasSplit) layouts = survey(procedure).layouts.map((fields, slot) => layouts[slot] && fields);
  const holderFor = (type: ValueType) => newRegister(procedure, type);
  const cells = layouts.map((fields) => fields && cellsOf(fields, holderFor));
  if (!cells.some((found) => found?.length)) return wasSplit;
  replaceAccesses(procedure, cells);
  return true;
}
