/** Puts a function in front of each of the allocator's, which itself sees only bare addresses, and traces calls to them. */
import type { Block, Definition, Get, Instruction, Procedure, Site, Value } from '../../ir/model.js';
import { visitSteps } from '../../ir/walk.js';
import { rename } from '../../link/rewrite.js';
import { binary, i32, i64, not, select } from '../../lower/values.js';
import { ORIGIN } from '../../machine.js';
import { callOf, Rewriter } from '../values/rewriter.js';
import { calleeOf } from './escapes.js';
import { HELPERS, TABLES } from './model.js';
import { loadFrom } from './table.js';

const BARE = '.bare';
const ENTRIES = /^(?:[mc]alloc|realloc(?:array)?|free|aligned_alloc|(?:posix_)?memalign|malloc_usable_size)$/;

/** Whether it is the allocator's, and not one that stands in front. */
export function isInAllocator({ isFromLibrary, site }: Procedure): boolean {
  return isFromLibrary === true && site?.file.endsWith('/stdlib/malloc.c') === true;
}

const isEntry = (definition: Definition): definition is Procedure =>
  definition.kind === 'function' && isInAllocator(definition) && ENTRIES.test(definition.name);

function frontOf(bare: Procedure): Procedure {
  const { name, signature, site } = bare;
  const registers = [...signature.parameters];
  const instructions: Instruction[] = [];
  const call = (symbol: string, operands: Value[], type: Get['type'] = 'i64'): Get => {
    const result: Get = { op: 'get', type, register: registers.push(type) - 1 };
    instructions.push(callOf(symbol, operands, site, result));
    return result;
  };
  const given = signature.parameters.map((type, register): Value => ({ op: 'get', type, register }));
  const [first, second, third] = given as [Value, Value, Value];
  const inner = (...operands: Value[]) => call(bare.symbol + BARE, operands, signature.result);
  const resize = (size: Value) =>
    call(HELPERS.remade, [inner(call(HELPERS.block, [first]), ...given.slice(1)), size, first]);
  let value: Value | undefined;
  if (name === 'free') instructions.push(callOf(bare.symbol + BARE, [call(HELPERS.free, [first])], site));
  else if (name === 'realloc') value = resize(second);
  else if (name === 'reallocarray') {
    // A product that overflows to 0 does not free the block.
    const product = binary('mul', second, third);
    value = resize(select(binary('or', not(second), not(third)), i64(0), select(not(product), i64(1), product)));
  } else if (name === 'malloc_usable_size') value = call(HELPERS.size, [inner(call(HELPERS.block, [first])), first]);
  else if (name === 'posix_memalign') {
    const access = { address: first, offset: 0, isVolatile: true, site };
    const held: Value = { op: 'load', type: 'i64', operator: 'i64.load', ...access };
    // The pointer is checked before the allocator writes through it.
    instructions.push({ op: 'store', operator: 'i64.store', value: held, ...access });
    value = inner(...given);
    const block = call(HELPERS.made, [select(value, i64(0), held), third]);
    instructions.push({ op: 'store', operator: 'i64.store', value: select(value, held, block), ...access });
  } else {
    const size = name === 'calloc' ? binary('mul', first, second) : (given.at(-1) as Value);
    value = call(HELPERS.made, [inner(...given), size]);
  }
  const blocks: Block[] = [{ instructions, exit: { op: 'return', value, site } }];
  return { ...bare, site: undefined, registers, slots: [], blocks, inline: 'never' };
}

/** The allocator's own frames would say again what the one in front says. */
export function wrapAllocator(definitions: Map<string, Definition>): void {
  const entries = [...definitions.values()].filter(isEntry);
  const symbols = new Set(entries.map(({ symbol }) => symbol));
  for (const definition of [...definitions.values()]) {
    if (definition.kind !== 'function' || !isInAllocator(definition)) continue;
    const bare = rename(definition, (symbol) => (symbols.has(symbol) ? symbol + BARE : symbol));
    definitions.set(bare.symbol, bare);
  }
  for (const entry of entries) definitions.set(entry.symbol, frontOf(entry));
}

/** Says of a callee whether it may come to the allocator. One that is not known may. */
export function allocatingIn(definitions: ReadonlyMap<string, Definition>): (callee: string | undefined) => boolean {
  const isUnknown = (callee: string | undefined) =>
    callee === undefined || !(definitions.has(callee) || /^__(?:system|math)_/.test(callee));
  const callers = new Map<string | undefined, Set<string>>();
  const found = new Set<string | undefined>();
  for (const definition of definitions.values()) {
    if (definition.kind !== 'function') continue;
    if (isEntry(definition)) found.add(definition.symbol);
    visitSteps(definition.blocks, (step) => {
      if (step.op !== 'call') return;
      const callee = calleeOf(step);
      if (isUnknown(callee)) found.add(definition.symbol);
      else callers.set(callee, (callers.get(callee) ?? new Set<string>()).add(definition.symbol));
    });
  }
  for (const symbol of found) for (const caller of callers.get(symbol) ?? []) found.add(caller);
  return (callee) => isUnknown(callee) || found.has(callee);
}

/** Adds each such call to the trace while it lasts. `note` gives a call's number. */
export function withTraces(
  original: Procedure,
  mayAllocate: (callee: string | undefined) => boolean,
  note: (site: Site) => number,
): Procedure {
  const r = new Rewriter(original);
  let outer: Get | undefined;
  const setTrace = (value: Value) => {
    const place = { address: i32(ORIGIN), offset: TABLES.trace };
    r.add({ op: 'store', operator: 'i64.store', ...place, value, isVolatile: false, site: r.site });
  };
  const procedure = r.rewrite((step) => {
    if (step.op !== 'call' || step.site === undefined || !mayAllocate(calleeOf(step))) return r.add(step);
    outer ??= r.register('i64');
    setTrace(binary('or', binary('shl', outer, 16), note(step.site)));
    r.add(step);
    setTrace(outer);
  });
  if (outer === undefined) return original;
  const { site, blocks } = procedure;
  const start: Instruction = { op: 'set', register: outer.register, value: loadFrom('i64.load', TABLES.trace), site };
  blocks.unshift({ instructions: [start], exit: { op: 'jump', target: blocks[0] as Block, site } });
  return procedure;
}
