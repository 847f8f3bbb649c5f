/** Runs JavaScript functions for the calls that C makes through one function type. */
import { frameOf, RESULT_SLOT } from '../jit/frame.js';
import { reverseTrampoline } from '../jit/trampolines.js';
import { SHARED } from '../kernel/layout.js';
import { catalog, codecOf } from '../marshal/catalog.js';
import type { Codec } from '../marshal/codec.js';
import { HOT_FRAME_SIZE, sharedAccess, sharedArea } from '../marshal/hot-frame.js';
import { Inliner } from '../marshal/inline.js';
import { indent, Source } from '../marshal/source.js';
import { parameterCodec } from '../marshal/va-list.js';
import { memoryAt } from '../memory/address-space.js';
import { Area, readAddress } from '../memory/area.js';
import { type Block, FOREIGN } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import { explain } from '../memory/fault.js';
import { StoreScope } from '../memory/store-scope.js';
import { failure } from '../support/errors.js';
import { type CType, contains, type FunctionType, isOpenVariadic, isOwned } from '../types/model.js';
import { underlying } from '../types/named.js';
import { PRIMITIVES } from '../types/primitives.js';
import { shapeOf } from './shape.js';

export type Handler = (...args: unknown[]) => unknown;

/** What a receiver needs of a callback. */
export interface Recipient {
  readonly handler: Handler;
  /** Names it in errors. */
  readonly title: string;
  /** Keeps alive what the result points to, for the thread that asked. */
  keep(thread: number, blocks: readonly Block[]): void;
}

/** Where the kernel expects the result of the callback that is starting. A nested one overwrites what says so. */
interface Destination {
  readonly thread: number;
  readonly frame: number;
}

const WARM_UP_CALLS = 32;

export class Receiver {
  readonly trampoline: number;
  /** With a `va_list` for an open tail. */
  readonly parameters: readonly { readonly type: CType; readonly slot: number }[];
  readonly #result: CType;
  readonly #size: number;
  readonly #codecs: readonly Codec[];
  #calls = 0;
  #generated: Receiver['receive'] | undefined;

  constructor(type: FunctionType, abi: string | undefined) {
    if (contains(type.result, isOwned)) {
      throw failure(
        'INVALID_TYPE',
        'A callback cannot return an owned type. Declare a plain pointer, and return memory from take()',
      );
    }
    const { plan } = shapeOf(type, abi);
    const { slots, size } = frameOf(plan);
    const tail = isOpenVariadic(type) ? [{ type: PRIMITIVES.va_list, slot: size }] : [];
    this.trampoline = Number(reverseTrampoline(plan, tail.length > 0));
    this.parameters = [...type.parameters.map(({ type }, index) => ({ type, slot: slots[index] as number })), ...tail];
    this.#result = type.result;
    this.#size = size + 8 * tail.length;
    this.#codecs = this.parameters.map((parameter) => parameterCodec(catalog, parameter.type, plan.convention));
  }

  /** Converts the arguments, runs the handler, and leaves its result for the kernel. */
  receive(recipient: Recipient): void {
    if (this.#generated === undefined) this.#receiveGenerally(recipient);
    else this.#generated(recipient);
  }

  #receiveGenerally(recipient: Recipient): void {
    const destination = {
      thread: sharedArea.getInt32(SHARED.visitThread, true),
      frame: readAddress(sharedArea, SHARED.visitFrame),
    };
    // The kernel has copied a small frame to shared memory, where a user's conversion could overwrite it.
    const [memory, at] = this.#locate(destination);
    const frame = new Area(memory.copyOut(at, this.#size), destination.frame);
    const scope = new CallScope();
    const args: unknown[] = [];
    try {
      try {
        for (const { slot } of this.parameters)
          args.push((this.#codecs[args.length] as Codec).read(frame, slot, scope));
      } catch (error) {
        throw explain(error, `${recipient.title}: argument ${args.length + 1}`);
      }
      const { handler } = recipient;
      const result = handler(...args);
      if (++this.#calls === WARM_UP_CALLS) this.#generated = this.#specialise(result);
      this.#answer(recipient, result, destination);
    } finally {
      scope.end();
    }
  }

  #locate({ frame }: Destination): [Pick<Area, 'copyIn' | 'copyOut'>, number] {
    if (this.#size <= HOT_FRAME_SIZE) return [sharedArea, SHARED.frame];
    const memory = memoryAt(frame);
    return [memory, frame - memory.origin];
  }

  #answer(recipient: Recipient, result: unknown, destination: Destination): void {
    const type = this.#result;
    if (type.kind === 'void') return;
    const staged = new Area(Buffer.allocUnsafe(type.size).fill(0), 0);
    const scope = new StoreScope();
    try {
      codecOf(type).write(staged, 0, result, scope);
    } catch (error) {
      throw explain(error, `${recipient.title}: the result`);
    }
    recipient.keep(destination.thread, scope.kept);
    const [memory, at] = this.#locate(destination);
    memory.copyIn(at + RESULT_SLOT, staged.bytes);
  }

  /** The same as generated code, if every argument has an inline form. A result like `sample` is stored inline too. */
  #specialise(sample: unknown): Receiver['receive'] | undefined {
    if (this.#size > HOT_FRAME_SIZE) return undefined;
    const source = new Source();
    const access = sharedAccess(source);
    const inliner = new Inliner(source, access, {
      catalog,
      reader: source.constant(FOREIGN, 'FOREIGN'),
      slot: () => '0',
    });
    const values = this.parameters.map(({ type, slot }) => inliner.decode(type, SHARED.frame + slot));
    if (values.includes(undefined)) return undefined;
    const names = values.map((_, index) => `a${index}`);
    const decode = values.map((value, index) => `a${index} = ${value};`).join(' ');
    // The general route fails in the same way, before it runs the handler, and knows at which argument.
    const general = source.constant((recipient: Recipient) => this.#receiveGenerally(recipient), 'general');
    const answer = source.constant(
      (recipient: Recipient, result: unknown, thread: number) => this.#answer(recipient, result, { thread, frame: 0 }),
      'answer',
    );
    const encoding = inliner.encode(this.#result, SHARED.frame + RESULT_SLOT, 'result', sample);
    return source.compile('callback', [
      'return function receive(recipient) {',
      ...indent([
        `let ${[...names, ...(encoding?.locals ?? []), 'result'].join(', ')};`,
        `const thread = ${access.get('Int32', SHARED.visitThread)}, handler = recipient.handler;`,
        inliner.mayFail ? `try { ${decode} } catch { return ${general}(recipient); }` : decode,
        `result = handler(${names.join(', ')});`,
        ...(encoding ? [`if (${encoding.guards.join(' && ')}) { ${encoding.stores.join(' ')} return; }`] : []),
        ...(this.#result.kind === 'void' ? [] : [`${answer}(recipient, result, thread);`]),
      ]),
      '};',
    ]);
  }
}

const receivers = new WeakMap<FunctionType, Map<string | undefined, Receiver>>();

export function receiverOf(named: FunctionType, abi?: string): Receiver {
  const type = underlying(named);
  let receiver = receivers.get(type)?.get(abi);
  if (receiver === undefined) {
    receiver = new Receiver(type, abi);
    receivers.set(type, new Map(receivers.get(type)).set(abi, receiver));
  }
  return receiver;
}
