/** Has the library's allocator fill and mark what it gives out, and poison what it takes back. */
import type { Block, Get, Instruction, Procedure, Value } from '../../ir/model.js';
import { binary, i32, i64, select } from '../../lower/values.js';
import type { CheckName } from '../options.js';
import { callOf, Rewriter } from './rewriter.js';

export const ALLOCATOR_HELPERS = ['__check_room', '__check_allocated', '__check_freeing', '__check_resized'];

/** As clib/src/checks/values.c numbers them. */
export function dutiesOf(on: ReadonlySet<CheckName>): number {
  const [marks, poisons] = [on.has('uninitialized'), on.has('poison')];
  return (marks || poisons ? 1 : 0) | (marks ? 2 : 0) | (poisons ? 4 : 0) | (on.has('types') ? 8 : 0);
}

type Parameters = readonly [Value, Value, Value];

/** What to call as a function returns, given its parameters as they came, and its result. */
function endingOf(
  name: string,
  duties: Value,
  room: Get,
): ((given: Parameters, result: Value) => Instruction) | undefined {
  const allocated = (block: Value, kept: Value) => callOf('__check_allocated', [block, kept, duties], undefined);
  switch (name) {
    case 'malloc':
    case 'aligned_alloc':
    case 'memalign':
      return (_, result) => allocated(result, i64(0));
    case 'calloc':
      return ([count, each], result) => allocated(result, binary('mul', count, each));
    case 'realloc':
      return ([old], result) => callOf('__check_resized', [result, old, room, duties], undefined);
    case 'posix_memalign':
      return ([address], result) => {
        const common = { offset: 0, isVolatile: false, site: undefined };
        const block: Value = { op: 'load', type: 'i64', operator: 'i64.load', address, ...common };
        return allocated(select(result, i64(0), block), i64(0));
      };
    default:
      return undefined;
  }
}

export function withDuties(original: Procedure, duties: number): Procedure {
  const { name, signature, site } = original;
  const rewriter = new Rewriter(original);
  const room = rewriter.register('i64');
  const ending = endingOf(name, i32(duties), room);
  if (ending === undefined && name !== 'free') return original;
  const given = signature.parameters.map((type) => rewriter.register(type));
  const procedure = rewriter.rewrite(
    (step) => rewriter.add(step),
    (block) => {
      const { exit } = block;
      if (exit.op !== 'return' || exit.value === undefined || ending === undefined) return;
      const value = rewriter.pin(exit.value);
      rewriter.add({ ...ending(given as readonly Value[] as Parameters, value), site: exit.site });
      block.exit = { ...exit, value };
    },
  );
  const instructions = given.map(
    ({ register, type }, i): Instruction => ({ op: 'set', register, value: { op: 'get', type, register: i }, site }),
  );
  if (name === 'free') instructions.push(callOf('__check_freeing', [given[0] as Get, i32(duties)], site));
  if (name === 'realloc') instructions.push(callOf('__check_room', [given[0] as Get], site, room));
  procedure.blocks.unshift({ instructions, exit: { op: 'jump', target: procedure.blocks[0] as Block, site } });
  return procedure;
}
