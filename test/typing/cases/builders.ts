import { type Degraded, type Integer, plain, same, typeOf } from './assert.js';
import { alloc, type InValue, load, type OutValue, type Type, t, type } from './ferrule.js';

const lib = load('c');
declare function out<T extends Type>(type: T): OutValue<T>;

const Point = t.struct({ x: t.float, y: 'float' }, { pack: true, align: 16 });
same<OutValue<typeof Point>, { x: number; y: number }>();
same<InValue<typeof Point>, { x?: number; y?: number }>();
typeOf(out(t.struct([t.int, 'long', t.bits(t.int, 0), t.bits('bool', 1)]))).is<[number, bigint, boolean]>();
typeOf(out(t.struct({ a: t.bits(t.uint64, 3), z: t.bits(t.int, 0) }))).is<{ a: bigint }>();
typeOf(out(t.union({ i: t.int, p: Point }))).is<{ i: number; p: { x: number; y: number } }>();
typeOf(out(t.union([t.int, t.string]))).is<{ 0: number; 1: string | null }>();
typeOf(out(t.array(t.array('long', 2)))).is<bigint[][]>();
typeOf(out(t.pointer(t.char, { const: true }))).is<string | null>();
typeOf(out(t.complex(t.float))).is<{ re: number; im: number }>();
typeOf(out(t.vector(t.int64, 2))).is<bigint[]>();
typeOf(out(t.m256)).is<number[]>();
typeOf(out(t.owned(t.string, lib.func('free', '(*void) -> void')))).is<string | null>();
t.owned(t.pointer(t.opaque('Db')), lib.func('close', t.fn([t.pointer(t.opaque('Db'))], t.int)));

const Whence = t.enum({ SET: 0, CUR: 1 }, t.uint8);
same<InValue<typeof Whence>, 'SET' | 'CUR' | Integer>();
typeOf(alloc(Whence).view()).is<Uint8Array>();

typeOf(plain(lib.func('f', t.fn([t.double, 'long'], Point)))).is<(a: number, b: Integer) => { x: number; y: number }>();
typeOf(plain(lib.func('f', t.fn([t.bool], 'void', { variadic: [t.double] })))).is<(a: boolean, b: number) => void>();
lib.func('f', t.fn([t.string], t.int, { variadic: true }))('', 1, 'a');
lib.func('f', t.fn(['*{x:float,y:float}'], t.void))(alloc(Point));
// @ts-expect-error
lib.func('f', t.fn([t.string], t.int))('', 1);
// @ts-expect-error a bitfield is only a member
t.array(t.bits(t.int, 1));
// @ts-expect-error
t.struct({ x: 1 });
// @ts-expect-error
t.half;

const Time = t.custom(t.long, {
  toNative: (date: Date) => date.getTime(),
  fromNative: (milliseconds) => new Date(Number(milliseconds)),
});
typeOf(plain(lib.func('f', t.fn([Time], Time)))).is<(date: Date) => Date>();
typeOf(alloc(t.struct({ at: Time })).value.at).is<Date>();
lib.func('f', '(*long) -> void')(alloc(Time));
typeOf(plain(lib.func('f', t.fn([t.custom(t.int, { fromNative: String })], t.custom(t.int, {}))))).is<
  (n: Integer) => number
>();
// @ts-expect-error the base takes no string
t.custom(t.int, { toNative: (date: Date) => date.toJSON() });

// Introspection.
typeOf(Point.kind).is<'struct'>();
typeOf(t.int.signed).is<boolean>();
typeOf(t.string.to.size).is<number>();
typeOf(type('{x:int}').members.length).is<number>();
typeOf(type('(int)->int').parameters.length).is<number>();
typeOf(Time.base.align).is<number>();
[Point, Time, Whence, t.int, t.utf16, t.fn([], t.void)] satisfies Type[];
const unknownType = type(String());
// @ts-expect-error it has to be narrowed
unknownType.members;
if (unknownType.kind === 'struct') {
  for (const member of unknownType.members) typeOf(alloc(member.type).read()).is<unknown>();
}

// Types that are put together at run time.
declare const list: Type[];
declare const members: Record<string, Type>;
typeOf(plain(lib.func('f', unknownType))).is<Degraded>();
typeOf(plain(lib.func('f', t.fn(list, unknownType)))).is<Degraded>();
typeOf(out(t.struct(list))).is<unknown[]>();
typeOf(out(t.struct(members)).x).is<unknown>();
typeOf(out(t.pointer(unknownType))).is<unknown>();

// A user's generic code can pass types along.
const pairOf = <const T extends Type | string>(of: T) => t.struct({ first: of, rest: t.array(of, 2) });
typeOf(out(pairOf(t.long))).is<{ first: bigint; rest: bigint[] }>();
const bindIn = <T extends string>(name: string, text: T) => lib.func(name, text);
typeOf(bindIn('f', '() -> long')()).is<bigint>();

typeOf(out(t.struct({ a: t.member(t.long, { align: 16 }), b: t.member(t.bits('int', 3), { packed: true }) }))).is<{
  a: bigint;
  b: number;
}>();
typeOf(out(t.aligned(t.uint64, 4))).is<bigint>();
typeOf(out(t.pointer(t.char, { mut: true }))?.value).is<number | undefined>();
