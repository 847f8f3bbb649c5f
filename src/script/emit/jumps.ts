/**
 * `setjmp` and `longjmp`, as an exception. Each function that has a `setjmp` catches it, and passes it on unless the
 * buffer is its own. A script can write to the buffer, but can then only choose among the function's landings.
 */
import type { LongJump, SetJump } from '../ir/model.js';
import { ORIGIN } from '../machine.js';
import { type Body, JUMP_TAG } from './body.js';
import type { Frame } from './frame.js';
import type { Meter } from './fuel.js';
import type { Landings } from './shape.js';
import type { Values } from './values.js';

/** Offsets in the buffer. */
const BUFFER = { frame: 0, owner: 4, choice: 8, top: 12 } as const;

export function writeLongJump(body: Body, values: Values, { buffer, value, site }: LongJump): void {
  values.writeLow(buffer);
  values.writeLow(value);
  body.mark(site).throw(JUMP_TAG);
}

export class Jumps {
  private readonly body: Body;
  private readonly values: Values;
  private readonly frame: Frame;
  private readonly landings: Landings;
  /** Tells this function's buffers from one that another left behind, with a frame at the same place. */
  private readonly owner: number;

  constructor(body: Body, values: Values, frame: Frame, landings: Landings, owner: number) {
    this.body = body;
    this.values = values;
    this.frame = frame;
    this.landings = landings;
    this.owner = owner;
  }

  writeSetJump(exit: SetJump): void {
    const { body, values, frame } = this;
    const buffer = body.scratch('i32');
    const choice = this.landings.choices.get(exit.buffer) as number;
    values.writeOffset(exit.buffer);
    const code = body.mark(exit.site);
    code.tee(buffer).get(frame.base).store('i32.store', BUFFER.frame);
    code.get(buffer).i32(this.owner).store('i32.store', BUFFER.owner);
    code.get(buffer).i32(choice).store('i32.store', BUFFER.choice);
    code.get(buffer);
    frame.getTop();
    code.store('i32.store', BUFFER.top);
    code.i32(0).set(values.localOf(exit.register));
  }

  /** Writes the function's blocks, and around them the code that catches a jump and starts them again. */
  writeAround(writeBlocks: () => void, meter: Meter | undefined): void {
    const { body, values, frame, landings } = this;
    const { code } = body;
    const again = code.open('loop');
    const attempt = code.open('try');
    writeBlocks();
    const buffer = body.scratch('i32');
    const value = values.localOf(landings.value);
    code.catch(JUMP_TAG).tee(value).get(value).unary('i32.eqz').binary('i32.or').set(value);
    code.i32(ORIGIN).binary('i32.sub').tee(buffer);
    code.load('i32.load', BUFFER.frame).get(frame.base).binary('i32.ne');
    code.get(buffer).load('i32.load', BUFFER.owner).i32(this.owner).binary('i32.ne');
    code.binary('i32.or').open('if');
    code.rethrow(attempt).end();
    code.get(buffer).load('i32.load', BUFFER.choice).set(values.localOf(landings.choice));
    frame.setTop(() => code.get(buffer).load('i32.load', BUFFER.top));
    meter?.land();
    code.branch(again).end().end();
  }
}
