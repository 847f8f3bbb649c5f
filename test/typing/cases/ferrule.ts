// The values of the package, as the type tests see them.
import type * as typing from '../../../src/typing/index.js';

export type * from '../../../src/typing/index.js';
export type Pointer<Value = unknown, C = unknown> = typing.Pointer<Value, C>;

export declare const Pointer: typing.PointerConstructor;
export declare const load: typing.Load;
export declare const func: typing.Func;
export declare const type: typing.ParseType;
export declare const registry: typing.CreateRegistry;
export declare const t: typing.Builders;
export declare const alloc: typing.Alloc;
export declare const pointer: typing.MakePointer;
export declare const typed: typing.Typed;
export declare const callback: typing.MakeCallback;
export declare const thread: typing.MakeThread;
