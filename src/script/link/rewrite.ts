/** Changed copies of definitions. The originals may be linked again, so they are left alone. */
import type { Block, Definition, Instruction, Procedure, Value } from '../ir/model.js';
import { mapOperands, mapTargets, mapValues, symbolsUsedBy } from '../ir/walk.js';

export function symbolsIn(definition: Definition): Set<string> {
  if (definition.kind === 'function') return symbolsUsedBy(definition);
  return new Set(definition.relocations.map(({ symbol }) => symbol));
}

/** Its blocks are new, and lead to each other. */
export function copyBlocks(
  blocks: readonly Block[],
  change: (instruction: Instruction) => Instruction | Instruction[],
): Block[] {
  const copies = new Map(
    blocks.map((block) => [block, { instructions: block.instructions.flatMap(change), exit: block.exit }]),
  );
  for (const copy of copies.values()) copy.exit = mapTargets(copy.exit, (target) => copies.get(target) as Block);
  return [...copies.values()];
}

/** With its own symbol and each that it uses changed. One that becomes `undefined` is a null pointer. */
export function rename(definition: Definition, nameOf: (symbol: string) => string | undefined): Definition {
  const symbol = nameOf(definition.symbol) ?? definition.symbol;
  if (definition.kind === 'function') return { ...definition, symbol, blocks: renameInBlocks(definition, nameOf) };
  const relocations = definition.relocations.flatMap((relocation) => {
    const target = nameOf(relocation.symbol);
    return target === undefined ? [] : { ...relocation, symbol: target };
  });
  return { ...definition, symbol, relocations };
}

function renameInBlocks({ blocks }: Procedure, nameOf: (symbol: string) => string | undefined): Block[] {
  const change = (value: Value): Value => {
    if (value.op !== 'symbol') return mapOperands(value, change);
    const symbol = nameOf(value.symbol);
    if (symbol === undefined) return { op: 'constant', type: 'i64', value: BigInt(value.offset) };
    return symbol === value.symbol ? value : { ...value, symbol };
  };
  const copies = copyBlocks(blocks, (instruction) => mapValues(instruction, change));
  for (const copy of copies) copy.exit = mapValues(copy.exit, change);
  return copies;
}
