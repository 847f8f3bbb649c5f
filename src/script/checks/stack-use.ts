/** Measures the stack. Each function keeps a record in static data, which the manifest lists as it does any other. */
import { layOutFrame } from '../emit/frame.js';
import { survey } from '../emit/survey.js';
import type { DataEntry } from '../format/manifest.js';
import type { LinearMemory } from '../instance/memory.js';
import type { Block, Data, Definition, Get, Instruction, Linked, Procedure, Value } from '../ir/model.js';
import { binary, i32, select, unary } from '../lower/values.js';
import { copyBlocks } from '../optimize/blocks.js';
import type { StackUse } from './error.js';

const SUFFIX = '.stack-use';
/** `lowest` is the negated pointer, so that it starts as zero and only grows. */
const RECORD = { calls: 0, frame: 8, lowest: 12, size: 16 } as const;

/** A function that was inlined would have no frame of its own to report. */
export function withoutInlining<T extends Linked>(program: T): T {
  const definitions = new Map(program.definitions);
  for (const [symbol, definition] of definitions) {
    if (definition.kind === 'function' && !definition.isFromLibrary)
      definitions.set(symbol, { ...definition, inline: 'never' });
  }
  return { ...program, definitions };
}

/** It runs last, when frames are as they will be. The library's functions share one record, which has no name. */
export function measureStack<T extends Linked>(optimized: T): T {
  const definitions = new Map<string, Definition>(optimized.definitions);
  for (const procedure of optimized.definitions.values()) {
    if (procedure.kind !== 'function') continue;
    const isOwn = !procedure.isFromLibrary && procedure.site !== undefined;
    const record = isOwn ? recordFor(procedure.symbol, procedure.name) : recordFor('', '');
    definitions.set(procedure.symbol, measured(procedure, record.symbol)).set(record.symbol, record);
  }
  return { ...optimized, definitions };
}

function recordFor(owner: string, name: string): Data {
  const contents = { size: RECORD.size, align: 8, pieces: [], relocations: [], isConstant: false };
  return { kind: 'data', symbol: owner + SUFFIX, name, linkage: 'internal', site: undefined, ...contents };
}

function change(symbol: string, offset: number, type: 'i32' | 'i64', next: (old: Value) => Value): Instruction {
  const place = { address: { op: 'symbol', type: 'i64', symbol, offset: 0 }, offset } as const;
  const access = { ...place, isVolatile: false, site: undefined };
  const value = next({ op: 'load', type, operator: `${type}.load`, ...access });
  return { op: 'store', operator: `${type}.store`, value, ...access };
}

function measured(procedure: Procedure, record: string): Procedure {
  const { size, movesTop } = layOutFrame(procedure, survey(procedure));
  const count = procedure.registers.length;
  const [atEntry, atPresent] = [count, count + 1].map((register): Get => ({ op: 'get', type: 'i64', register })) as [
    Get,
    Get,
  ];
  const raise = (offset: number, value: Value) =>
    change(record, offset, 'i32', (old) => select(binary('gt_u', value, old), value, old));
  const look = (top: Get): Instruction[] => {
    const [first, last] = [unary('i32.wrap_i64', atEntry), unary('i32.wrap_i64', top)];
    return [
      { op: 'mark', register: top.register, site: undefined },
      raise(RECORD.frame, binary('add', binary('sub', first, last), size)),
      raise(RECORD.lowest, binary('sub', i32(movesTop ? 0 : size), last)),
    ];
  };
  const blocks = copyBlocks(procedure.blocks);
  for (const block of blocks) {
    block.instructions = block.instructions.flatMap((step) =>
      step.op === 'reserve' ? [step, ...look(atPresent)] : step,
    );
  }
  const entry: Block = {
    instructions: [change(record, RECORD.calls, 'i64', (old) => binary('add', old, 1)), ...look(atEntry)],
    exit: { op: 'jump', target: blocks[0] as Block, site: procedure.site },
  };
  return { ...procedure, registers: [...procedure.registers, 'i64', 'i64'], blocks: [entry, ...blocks] };
}

/** `undefined` if the program does not measure it. */
export function stackUseIn(data: readonly DataEntry[], memory: LinearMemory): StackUse | undefined {
  const { start, end } = memory.stack;
  const records = data
    .filter(({ symbol }) => symbol.endsWith(SUFFIX))
    .map(({ name, address }) => {
      const bytes = memory.bytes(address, RECORD.size);
      const calls = Number(bytes.readBigUInt64LE(RECORD.calls));
      const peak = calls === 0 ? 0 : end - (-bytes.readInt32LE(RECORD.lowest) >>> 0);
      return { name, calls, frame: bytes.readUInt32LE(RECORD.frame), peak };
    });
  if (records.length === 0) return undefined;
  return {
    peak: records.reduce((most, { peak }) => Math.max(most, peak), 0),
    limit: end - start,
    functions: records
      .filter(({ name, calls }) => name && calls > 0)
      .sort((a, b) => b.frame - a.frame || b.peak - a.peak),
  };
}
