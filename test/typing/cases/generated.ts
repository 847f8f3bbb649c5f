// What generated modules are made of.
import type { PointerToText, TypeOf, ValueIn, ValueOut } from '../../../dist/types/typing/index.js';
import { type Integer, same, typeOf } from './assert.js';
import { alloc, type BoundFunction, type InValue, type Opaque, type OutValue, type Pointer } from './ferrule.js';

same<OutValue<'*mut char'>, Pointer<number, '@char'> | null>();
same<OutValue<'* mut long'>, OutValue<'*long'>>();
same<OutValue<'*mut *char'>, OutValue<'**char'>>();
same<OutValue<'*(char ^4)'>, OutValue<'*mut char'>>();
same<OutValue<'{mut:long}'>, { mut: bigint }>();
['text', new Uint8Array(1), alloc('[4:char]'), null] satisfies InValue<'*mut char'>[];
// @ts-expect-error
alloc('double') satisfies InValue<'*mut char'>;

same<OutValue<'{a:int!, b:long ^16, c:uint:3 ! ^2, z:int: 0 ^8}'>, { a: number; b: bigint; c: number }>();
same<OutValue<'{int!, long^16}'>, [number, bigint]>();
same<OutValue<'{a:(long ^4), b:(e:int ^8), c:({x:bool} ^ 32)}'>, { a: bigint; b: number; c: { x: boolean } }>();
same<OutValue<'{...{a:int}, ...<b:long, ...{c:bool}> ^8}'>, { a: number; b: bigint; c: boolean }>();
same<OutValue<'{...(int):3, a:long}'>, { a: bigint }>();
same<OutValue<'{a:int, {}, {...{b:long}}}'>, { a: number; b: bigint }>();
same<InValue<'<...{a:int, b:int}>'>, { a?: Integer; b?: Integer }>();
same<OutValue<'{a:int, ...@Missing}'>, unknown>();

const definitions = {
  Bytef: 'uchar',
  z_stream: '@z_stream_s',
  z_stream_s: '{\n  next_in: *@Bytef,\n  msg: *mut char,\n  total: ulong\n}',
  sqlite3: null,
  foo: 'long',
  'struct::foo': '{ ...@z_stream, own: @foo }',
  toString: 'bool',
  Endless: '{ ...@Endless }',
} as const;
type In<Text extends string> = ValueIn<Text, typeof definitions>;
type Out<Text extends string> = ValueOut<Text, typeof definitions>;

same<Out<'*@sqlite3'>, Pointer<Opaque<'sqlite3'>> | null>();
same<keyof Out<'@struct::foo'>, 'next_in' | 'msg' | 'total' | 'own'>();
same<Out<'{@toString, @valueOf, @Endless}'>, [boolean, unknown, unknown]>();
same<TypeOf<'@z_stream', typeof definitions>['kind'], 'struct'>();

declare const expand: BoundFunction<(db: In<'*@sqlite3'>, sql: In<'*const char'>) => Out<'*mut char'>>;
declare const stream: PointerToText<'@z_stream', typeof definitions>;
typeOf(expand(null, 'select')?.string()).is<string | undefined>();
typeOf(stream.value.total).is<bigint>();
// @ts-expect-error
expand(stream, 'select');
