/** A pass over the linked program, the C library included, that keeps the marks of model.ts true as memory is written. */
import { STORES } from '../../../wasm/operators.js';
import type { Call, Copy, Fill, Instruction, Linked, Procedure, Reserve, Store, Value } from '../../ir/model.js';
import { type Step, symbolsUsedBy, visitStep } from '../../ir/walk.js';
import { binary, bitsOf, i32, i64, moved, resized } from '../../lower/values.js';
import { ORIGIN } from '../../machine.js';
import type { CheckName, Checks } from '../options.js';
import { ALLOCATOR_HELPERS, dutiesOf, withDuties } from './allocator.js';
import { addressedIn } from './calls.js';
import { FRESH, MARKS } from './model.js';
import { callOf, Rewriter } from './rewriter.js';
import { amongst, hasFreshByte, isStatic } from './runtime.js';

/** A copy of up to so many bytes is looked at in line. */
const LARGEST_INSPECTED = 32;

/** The library's functions that use each byte that they read. The others may be copying. */
const READS_TEXT = /^(?:__)?(?:str|stp|ato[fil])/;

const READS_NUMBERS = /\/stdlib\/integers\.c$/;
/** Those that take whole strings, and read them by words. Any other may rightly stop short of a terminator. */
const READS_STRING = /^(?:strlen|strcmp)$/;

const FORGET_TYPES = '__check_untyped';

/** What the pass calls, which must be linked. */
export function trackingHelpers(checks: Checks): string[] {
  return dutiesOf(new Set(checks)) === 0 ? [] : [...Object.values(MARKS), ...ALLOCATOR_HELPERS, FORGET_TYPES];
}

interface Context {
  readonly on: ReadonlySet<CheckName>;
  /** Whether an address can be seen never to be marked. */
  readonly isUnmarked: (address: Value) => boolean;
  /** Set inside `memcpy` and its like, for a call through a pointer. A direct call moves the marks itself. */
  readonly launders?: boolean;
  /** What the library's function of a symbol does to a block, if it is one of those that only do that. */
  readonly blockRole: (symbol: string) => 'copy' | 'fill' | undefined;
}

const long = (size: Value): Value => resized(size, 'i64', false);

class Tracker {
  readonly #r: Rewriter;
  readonly #context: Context;
  readonly #marks: boolean;

  constructor(rewriter: Rewriter, context: Context) {
    this.#r = rewriter;
    this.#context = context;
    this.#marks = context.on.has('uninitialized');
  }

  visit(step: Instruction, next: Instruction | undefined): void {
    if (step.op === 'store') this.#store(step);
    else if (step.op === 'copy') this.#copy(step);
    else if (step.op === 'fill' && !isCallOf(next, MARKS.set)) this.#fill(step);
    else if (step.op === 'reserve') this.#reserve(step);
    else if (step.op === 'call') this.#call(step);
    else this.#r.add(step);
  }

  /** Checks the bytes that a step of the library loads. */
  readText(step: Step): void {
    visitStep(step, (node) => {
      if (node.op !== 'load' || this.#context.isUnmarked(node.address)) return;
      const address = moved(long(node.address), node.offset);
      if (node.operator.includes('load8')) this.#r.callIf(hasFreshByte(node, 1), MARKS.use, address, i64(1));
      else if (node.operator === 'i64.load' && READS_STRING.test(node.site?.within ?? ''))
        this.#r.callIf(hasFreshByte(node, 8), MARKS.text, address, node);
    });
  }

  #store(step: Store): void {
    const r = this.#r;
    const { size } = STORES[step.operator];
    if (!this.#marks || this.#context.isUnmarked(step.address) || !mayHaveFresh(step.value, size)) {
      r.add(step);
      return;
    }
    const [address, value] = [r.pin(step.address), r.pin(step.value)];
    r.add({ ...step, address, value });
    r.callIf(hasFreshByte(bitsOf(value), size), MARKS.clear, moved(long(address), step.offset), i64(size));
  }

  #copy(step: Copy): void {
    const r = this.#r;
    const { isUnmarked } = this.#context;
    const [to, from, size] = [r.pin(step.to), r.pin(step.from), r.pin(step.size)];
    r.add({ ...step, to, from, size });
    if (isUnmarked(step.to)) return;
    this.#copied(long(to), isUnmarked(step.from) || this.#context.launders ? undefined : long(from), long(size));
  }

  /** With no source, all that was copied counts as set. */
  #copied(to: Value, from: Value | undefined, size: Value): void {
    this.#forgetTypes(to, size);
    if (!this.#marks || this.#context.isUnmarked(to)) return;
    const bytes = size.op === 'constant' ? Number(size.value) : -1;
    const isInspected = bytes >= 0 && bytes <= LARGEST_INSPECTED;
    const mayMatter = isInspected ? this.#holdsFresh(to, bytes) : i32(1);
    if (from === undefined) this.#r.callIf(mayMatter, MARKS.clear, to, size);
    else this.#r.callIf(mayMatter, MARKS.copy, to, from, size);
  }

  #holdsFresh(address: Value, bytes: number): Value {
    let found: Value = i32(0);
    for (let offset = 0, piece = 8; offset < bytes; offset += piece) {
      while (offset + piece > bytes) piece /= 2;
      const operator =
        piece === 8 ? 'i64.load' : piece === 4 ? 'i32.load' : piece === 2 ? 'i32.load16_u' : 'i32.load8_u';
      const [type, site] = [piece === 8 ? 'i64' : 'i32', this.#r.site] as const;
      const word = this.#r.pin({ op: 'load', type, operator, address, offset, isVolatile: false, site });
      found = binary('or', hasFreshByte(word, piece), found);
    }
    return found;
  }

  #fill(step: Fill): void {
    const r = this.#r;
    const [to, byte, size] = [r.pin(step.to), r.pin(step.byte), r.pin(step.size)];
    r.add({ ...step, to, byte, size });
    if (!this.#context.isUnmarked(step.to)) this.#filled(long(to), byte, long(size));
  }

  #filled(to: Value, byte: Value, size: Value): void {
    this.#forgetTypes(to, size);
    if (this.#marks && !this.#context.isUnmarked(to)) this.#r.callIf(hasFreshByte(byte, 1), MARKS.clear, to, size);
  }

  #forgetTypes(to: Value, size: Value): void {
    if (this.#context.on.has('types') && to.op !== 'slot' && !isStatic(to)) this.#r.call(FORGET_TYPES, to, size);
  }

  #reserve(step: Reserve): void {
    const r = this.#r;
    const size = r.snapshot(step.size);
    const to: Value = { op: 'get', type: 'i64', register: step.register };
    r.add({ ...step, size });
    if (this.#marks || this.#context.on.has('poison'))
      r.add({ op: 'fill', to, byte: i32(FRESH), size: resized(size, 'i32', false), site: step.site });
    if (this.#marks) r.call(MARKS.set, to, size);
  }

  /** The optimiser may yet turn such a call into instructions, so it is followed here and not inside. */
  #call(step: Call): void {
    const r = this.#r;
    const role = step.callee.op === 'symbol' ? this.#context.blockRole(step.callee.symbol) : undefined;
    if (role === undefined) {
      r.add(step);
      return;
    }
    const operands = step.operands.map((operand) => r.snapshot(operand));
    const [to, source, size] = operands as [Value, Value, Value];
    r.add({ ...step, operands });
    if (role === 'copy') this.#copied(to, source, size);
    else this.#filled(to, source, size);
  }
}

function isCallOf(step: Instruction | undefined, symbol: string): boolean {
  return step?.op === 'call' && step.callee.op === 'symbol' && step.callee.symbol === symbol;
}

function mayHaveFresh(value: Value, size: number): boolean {
  if (value.op === 'binary' && /\.(?:eq|ne|[lg][te](?:_.)?)$/.test(value.operator)) return false;
  if (value.op !== 'constant') return true;
  const bytes = Buffer.alloc(8);
  if (value.type === 'f32') bytes.writeFloatLE(Number(value.value));
  else if (value.type === 'f64') bytes.writeDoubleLE(Number(value.value));
  else bytes.writeBigInt64LE(BigInt(value.value));
  return bytes.subarray(0, size).includes(FRESH);
}

function tracked({ untracked = [], ...original }: Procedure, context: Context): Procedure {
  const rewriter = new Rewriter(original);
  const isUntracked = amongst(untracked);
  const tracker = new Tracker(rewriter, {
    ...context,
    isUnmarked: (address) => context.isUnmarked(address) || isUntracked(address),
  });
  const readsText =
    original.isFromLibrary &&
    (READS_TEXT.test(original.name) || READS_NUMBERS.test(original.site?.file ?? '')) &&
    context.on.has('uninitialized');
  return rewriter.rewrite(
    (step, next) => {
      if (readsText) tracker.readText(step);
      tracker.visit(step, next);
    },
    readsText ? ({ exit }) => tracker.readText(exit) : undefined,
  );
}

/** `isLive` is for a further module of an instance, whose static data lies in the heap. */
export function trackValues<T extends Linked>(linked: T, checks: Checks, isLive: boolean): T {
  const on = new Set(checks);
  const duties = dutiesOf(on);
  if (duties === 0) return linked;
  const blockRole = (symbol: string) => {
    const callee = linked.definitions.get(symbol);
    if (callee?.kind !== 'function' || !callee.isFromLibrary) return undefined;
    return callee.name === 'memcpy' || callee.name === 'memmove'
      ? 'copy'
      : callee.name === 'memset'
        ? 'fill'
        : undefined;
  };
  const context: Context = { on, blockRole, isUnmarked: (address) => !isLive && isStatic(address) };
  const addressed = addressedIn(linked.definitions.values());
  const movers = new Set([...linked.definitions.keys()].filter(blockRole));
  const areAddressed = [...movers].some((symbol) => addressed.has(symbol));
  // With the helpers that they have not inlined.
  for (const symbol of movers) {
    const own = linked.definitions.get(symbol);
    for (const used of own?.kind === 'function' ? symbolsUsedBy(own) : []) movers.add(used);
  }
  const definitions = new Map(linked.definitions);
  for (const [symbol, own] of linked.definitions) {
    if (own.kind !== 'function') continue;
    const file = own.isFromLibrary ? (own.site?.file ?? '') : '';
    if (file.endsWith('/checks/values.c') || (movers.has(symbol) && !areAddressed)) continue;
    const isAllocator = file.endsWith('/stdlib/malloc.c');
    // What the allocator writes for itself is overwritten before a program can read it.
    const changed =
      isAllocator && own.name !== 'realloc' ? own : tracked(own, { ...context, launders: movers.has(symbol) });
    if (symbol === '__initialize' && on.has('uninitialized'))
      changed.blocks[0]?.instructions.unshift(callOf(MARKS.set, [i64(ORIGIN), i64(0)], undefined));
    definitions.set(symbol, isAllocator ? withDuties(changed, duties) : changed);
  }
  return { ...linked, definitions };
}
