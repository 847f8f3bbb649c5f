/** A native function: where it is, its type and options, and how its errors name it. */
import { kernel } from '../kernel/addon.js';
import type { Code } from '../marshal/code-pointers.js';
import { typeOfArgument } from '../marshal/typed.js';
import { ADDRESS_LIMIT, LOWEST_ADDRESS } from '../memory/address-space.js';
import type { Block } from '../memory/block.js';
import { explain } from '../memory/fault.js';
import { abridge, checkOptions } from '../support/describe.js';
import { about, failure, typeError } from '../support/errors.js';
import { MAX_FRAME_SIZE, MAX_VECTOR_SIZE } from '../types/limits.js';
import { type CType, type FunctionType, isOpenVariadic, type Parameter } from '../types/model.js';
import { HOST } from '../types/target.js';
import type { CallOptions, Format } from './options.js';
import { type Shape, shapeOf } from './shape.js';
import { Tails } from './variadic.js';

export type { CallOptions, Format };

export const CALL_OPTIONS = {
  errno: 'boolean',
  lastError: 'boolean',
  leaf: 'boolean',
  joins: 'boolean',
  throws: 'boolean',
  abi: 'string',
  format: 'checked later',
} as const;

const NO_OPTIONS: CallOptions = {};

/** Trampolines hold the addresses of names, so these last for ever. Each is at a multiple of 8. */
const names = new Map<string, Buffer>();

function intern(name: string): number {
  const bytes = names.get(name) ?? Buffer.from(`${name}\0`);
  names.set(name, bytes);
  return kernel.addressOf(bytes);
}

const isScalar = ({ kind }: CType): boolean => kind !== 'struct' && kind !== 'union' && kind !== 'custom';

function mayExceedLimits({ parameters, result }: FunctionType): boolean {
  if (!isScalar(result) || parameters.length > MAX_FRAME_SIZE / MAX_VECTOR_SIZE / 2) return true;
  for (let index = 0; index < parameters.length; index++)
    if (!isScalar((parameters[index] as Parameter).type)) return true;
  return false;
}

function checkFormat(name: string, type: FunctionType, given: Format['style'] | Format): Format {
  const { style, parameter = type.fixedCount - 1 } = typeof given === 'string' ? { style: given } : { ...given };
  const refuse = (need: string): Error => typeError('WRONG_TYPE', `${name}: option 'format' ${need}`);
  if (style !== 'printf' && style !== 'scanf') throw refuse("must be 'printf', 'scanf' or { style, parameter }");
  if (typeof given !== 'string') checkOptions(name, given, { style: 'string', parameter: 'number' });
  if (!isOpenVariadic(type)) throw refuse('is for a function whose parameters end in ...');
  const pointer = type.parameters[parameter]?.type;
  if (pointer?.kind === 'pointer' && pointer.to.kind === 'integer' && /^(char|wchar_t)$/.test(pointer.to.keyword)) {
    return { style, parameter };
  }
  throw refuse(`needs a pointer to char or wchar_t as parameter ${parameter}, counting from 0`);
}

export class Callee implements Code {
  readonly name: string;
  readonly address: bigint;
  readonly type: FunctionType;
  readonly block: Block;
  readonly options: CallOptions;
  readonly open: boolean;
  /** If it has one, it is not called itself: see formatted.ts. */
  readonly format: Format | undefined;
  /** Whether it must keep off the fast path while the shared gate is closed. */
  readonly gated: boolean;
  private planned: Shape | undefined;
  private tails: Tails | undefined;
  private interned: number;

  constructor(name: string, address: bigint, type: FunctionType, block: Block, options?: CallOptions) {
    this.name = name;
    this.address = address;
    this.type = type;
    this.block = block;
    this.options = options === undefined ? NO_OPTIONS : { ...options };
    this.open = isOpenVariadic(type);
    this.format = options?.format === undefined ? undefined : checkFormat(name, type, options.format);
    this.gated = !this.options.leaf;
    // Planning waits for the first call, unless it could refuse the function.
    this.planned = options?.abi !== undefined || mayExceedLimits(type) ? this.plan() : undefined;
    this.tails = undefined;
    this.interned = 0;
    if (options?.leaf && options.joins) throw typeError('WRONG_TYPE', `${name}: a function that joins is no leaf`);
    if (options?.lastError && HOST.os !== 'win32') {
      throw failure('UNSUPPORTED', `${name}: option 'lastError' is only for Windows. On ${HOST.name}, use 'errno'`);
    }
  }

  private plan(): Shape {
    try {
      return shapeOf(this.type, this.options.abi);
    } catch (error) {
      throw about(this.name, error);
    }
  }

  get shape(): Shape {
    this.planned ??= this.plan();
    return this.planned;
  }

  /** Its name as a C string, for the kernel's warnings. */
  get nameAddress(): number {
    this.interned ||= intern(this.name);
    return this.interned;
  }

  /** The shape of a call with these arguments, after checking that it can be made at all. */
  shapeFor(args: readonly unknown[]): Shape {
    this.checkLive();
    if (this.interned === 0) this.checkAddress();
    const wanted = this.type.parameters.length;
    if (args.length === wanted) return this.shape;
    if (!this.open || args.length < wanted) {
      const count = `${this.open ? 'at least ' : ''}${wanted} argument${wanted === 1 ? '' : 's'}`;
      throw typeError(
        'ARGUMENT_COUNT',
        `${this.name}: expected ${count}, got ${args.length}. Its type is ${abridge(`${this.type}`, 200)}`,
      );
    }
    const tail: CType[] = [];
    try {
      while (wanted + tail.length < args.length) tail.push(typeOfArgument(args[wanted + tail.length]));
    } catch (error) {
      throw this.blameArgument(error, wanted + tail.length);
    }
    this.tails ??= new Tails(this.shape);
    return this.tails.shapeFor(tail);
  }

  /** C uses addresses such as -1 and 1 as markers. Such a function can be compared and passed on, but not called. */
  private checkAddress(): void {
    if (this.address >= LOWEST_ADDRESS && this.address < ADDRESS_LIMIT) return;
    throw typeError('NULL_POINTER', `${this.name}: no code can be at this address`);
  }

  checkLive(): void {
    if (this.block.live) return;
    try {
      this.block.check();
    } catch (error) {
      throw explain(error, this.name);
    }
  }

  blameArgument(thrown: unknown, index: number): unknown {
    const name = this.type.parameters[index]?.name;
    return explain(thrown, `${this.name}: argument ${index + 1}${name === undefined ? '' : ` (${name})`}`);
  }

  blameCopyBack(thrown: unknown): unknown {
    return explain(thrown, `${this.name}: an argument, as C left it`);
  }

  blameResult(thrown: unknown): unknown {
    return explain(thrown, `${this.name}: the result`);
  }
}
