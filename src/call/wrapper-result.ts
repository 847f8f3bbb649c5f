/** The end of a hot call's wrapper: the lines that read the result and return it. */
import { SHARED } from '../kernel/layout.js';
import { catalog, codecOf, pointeeOf } from '../marshal/catalog.js';
import { HotArguments, isInText } from '../marshal/hot-arguments.js';
import { type CallInliner, sharedArea } from '../marshal/hot-frame.js';
import { isPlainPointer } from '../marshal/inline.js';
import { indent } from '../marshal/source.js';
import { joinAddress } from '../memory/area.js';
import { Block, FOREIGN, type Reader } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import { adoptOutPointers } from '../memory/out-pointers.js';
import { Pointer } from '../memory/pointer.js';
import { readForeignText, readText } from '../memory/strings.js';
import { calleeOf, contains, isOwned, type PointerType } from '../types/model.js';
import type { Callee } from './callee.js';

/** Where the copies of string arguments are. */
const SHARED_BLOCK = Block.of(sharedArea.bytes);

export interface ArrayOperand {
  readonly name: string;
  /** Where the trampoline left its address. */
  readonly offset: number;
}

export interface ResultPlace {
  readonly offset: number;
  readonly arrays: readonly ArrayOperand[];
  readonly hasText: boolean;
}

interface Reading {
  readonly lines: readonly string[];
  readonly value: string;
  /** What to do instead of throwing the `Fault` of `value` as it is. */
  readonly onFault?: string | undefined;
}

const hasOutPointers = ({ pointers }: CallInliner): boolean => pointers.some(({ outOffsets }) => outOffsets.length > 0);

/** What the general route does for the pointers that C leaves in our memory. These lines declare `given`. */
function outPointerLines(inliner: CallInliner, { arrays, hasText }: ResultPlace): string[] {
  if (!hasOutPointers(inliner)) return [];
  const { source, pointers } = inliner;
  const names = [...pointers, ...arrays].map(({ name }) => name);
  const adopt = source.constant(adoptOutPointers, 'adoptOutPointers');
  return [
    `const given = new ${source.constant(HotArguments, 'HotArguments')}(${hasText}, ${names.join(', ')});`,
    ...pointers.flatMap(({ name, outOffsets }) =>
      outOffsets.length > 0 ? [`${adopt}(${name}, ${source.constant(outOffsets, 'offsets')}, given);`] : [],
    ),
  ];
}

function copyBackLines(callee: Callee, { source, copies }: CallInliner): string[] {
  const lines = copies.flatMap(({ copyBack }) => copyBack);
  if (lines.length === 0) return [];
  return [
    'try {',
    ...indent(lines),
    `} catch (error) { throw ${source.constant(callee, 'callee')}.blameCopyBack(error); }`,
  ];
}

/** A pointer that points into an argument shares that argument's block. */
function readPointer(type: PointerType, callee: Callee, inliner: CallInliner, place: ResultPlace): Reading {
  const { source, access } = inliner;
  const join = source.constant(joinAddress, 'join');
  const halvesAt = (offset: number): string[] => [access.get('Int32', offset), access.get('Int32', offset + 4)];
  const [low, high] = halvesAt(place.offset);
  const lines = [`const low = ${low}, high = ${high}, address = ${join}(low, high);`];
  const owners = inliner.pointers.map(({ name }) => [`${name}.block.holds(address)`, `${name}.block`]);
  for (const { name, offset } of place.arrays) {
    const start = source.local('start');
    lines.push(`const ${start} = ${join}(${halvesAt(offset).join(', ')});`);
    owners.push([
      `address >= ${start} && address < ${start} + ${name}.byteLength`,
      `${source.constant(Block, 'Block')}.of(${name}, ${start})`,
    ]);
  }
  const foreign = source.constant(FOREIGN, 'FOREIGN');
  if (type.readsAs === 'string') {
    const within = (block = foreign): string =>
      `${source.constant(readText, 'readText')}(address, ${block}, ${type.to.size})`;
    const elsewhere =
      type.to.size === 1 ? `${source.constant(readForeignText, 'readForeignText')}(low, high)` : within();
    const value = `(low | high) === 0 ? null : ${owners.map(([test, block]) => `${test} ? ${within(block)} : `).join('')}${elsewhere}`;
    return { lines, value, onFault: `throw ${source.constant(callee, 'callee')}.blameResult(error);` };
  }
  const owner = owners.map(([test, block]) => `${test} ? ${block} : `).join('') + foreign;
  const pointee = source.constant(pointeeOf(type.to), 'pointee');
  const rescued = place.hasText
    ? `${source.constant(isInText, 'isInText')}(address) ? ${hasOutPointers(inliner) ? 'given' : `new ${source.constant(HotArguments, 'HotArguments')}(true)`}.pointerInText(address, ${pointee}) : `
    : '';
  return {
    lines,
    value: `(low | high) === 0 ? null : ${rescued}new ${source.constant(Pointer, 'Pointer')}(low, high, ${pointee}, ${owner})`,
  };
}

function readValue(callee: Callee, inliner: CallInliner, place: ResultPlace): Reading | undefined {
  const { source } = inliner;
  const type = callee.type.result;
  const hasTargets = place.hasText || place.arrays.length > 0 || inliner.pointers.length > 0;
  const codec = codecOf(type);
  const readWith = (reader: Reader): unknown => {
    try {
      return codec.read(sharedArea, place.offset, reader);
    } catch (error) {
      throw callee.blameResult(error);
    }
  };
  if (contains(type, isOwned)) {
    if (!isOwned(type) || place.arrays.length > 0) return undefined;
    // What points into an argument is not ours to release.
    const adopt = (...pointers: Pointer[]): unknown => {
      const scope = new CallScope();
      scope.keep(sharedArea, 0, SHARED_BLOCK);
      for (const { block } of pointers) scope.keep(sharedArea, 0, block);
      return readWith(scope);
    };
    return {
      lines: [],
      value: `${source.constant(adopt, 'adopt')}(${inliner.pointers.map(({ name }) => name).join(', ')})`,
    };
  }
  if (type.kind === 'pointer' && isPlainPointer(type)) {
    return readPointer(type, callee, inliner, place);
  }
  // A user's conversion could make another call, over the rest of this result.
  if (contains(type, (part) => part.kind === 'custom' || (hasTargets && part.kind === 'pointer' && !calleeOf(part))))
    return undefined;
  const read = (): unknown => readWith(FOREIGN);
  inliner.owners = { catalog, reader: source.constant(FOREIGN, 'FOREIGN'), slot: () => '0' };
  const value = inliner.decode(type, place.offset);
  if (value === undefined) return { lines: [], value: `${source.constant(read, 'read')}()` };
  // The codec fails in the same way, and knows at which member.
  return {
    lines: [],
    value,
    onFault: inliner.mayFail ? `${source.constant(read, 'read')}(); throw error;` : undefined,
  };
}

export function resultLines(callee: Callee, inliner: CallInliner, place: ResultPlace): string[] | undefined {
  // A pointer into the copy of an array would outlast it.
  const givesPointers = hasOutPointers(inliner) || contains(callee.type.result, ({ kind }) => kind === 'pointer');
  if (inliner.copies.length > 0 && givesPointers) return undefined;
  const reading = readValue(callee, inliner, place);
  if (reading === undefined) return undefined;
  const { lines, value, onFault } = reading;
  const errors = [
    ...(callee.options.errno ? [`errno: ${inliner.access.get('Int32', SHARED.errno)}`] : []),
    ...(callee.options.lastError ? [`lastError: ${inliner.access.get('Int32', SHARED.lastError)} >>> 0`] : []),
  ];
  const result = errors.length > 0 ? `{ value: ${value}, ${errors.join(', ')} }` : value;
  return [
    ...outPointerLines(inliner, place),
    ...copyBackLines(callee, inliner),
    ...lines,
    onFault === undefined ? `return ${result};` : `try { return ${result}; } catch (error) { ${onFault} }`,
  ];
}
