import { type Degraded, type Integer, plain, same, typeOf } from './assert.js';
import { type BoundFunction, type InValue, load, type OutValue, type Pointer } from './ferrule.js';

const lib = load('c');

// Primitives.
same<OutValue<'{char,uchar,short,ushort,int,uint,int8,sint16,uint32}'>[number], number>();
same<OutValue<'{wchar_t,char8_t,char16_t,char32_t,size_t,ssize_t,ptrdiff_t}'>[number], number>();
same<OutValue<'{long,ulong,longlong,ulonglong,int64,sint64,uint64,int128,sint128,uint128}'>[number], bigint>();
same<OutValue<'{float16,float,float32,double,float64,longdouble}'>[number], number>();
same<OutValue<'{m256,m256d,m512,m512d,m512i}'>, [number[], number[], number[], number[], bigint[]]>();
same<OutValue<'{string,*char,*const char,* const  char,wstring,utf16}'>[number], string | null>();
same<OutValue<'strings'>, string[] | null>();
same<OutValue<'bool'>, boolean>();
same<InValue<'int'>, Integer>();
same<InValue<'uint128'>, Integer>();
same<InValue<'double'>, number>();

// Arrays, vectors, complex numbers and enums.
same<OutValue<'[2:[3:short]]'>, number[][]>();
same<OutValue<'[ ? : long ]'>, bigint[]>();
same<OutValue<'[4:char]'>, number[]>();
same<OutValue<'[4:*char]'>, (string | null)[]>();
same<OutValue<'v[2:double]'>, number[]>();
same<OutValue<'c[longdouble]'>, { re: number; im: number }>();
same<OutValue<'e:uint64'>, number>();
same<InValue<'e:int{A=0, B = -1,C}'>, 'A' | 'B' | 'C' | Integer>();
same<InValue<'(e:int{A})'>, 'A' | Integer>();
same<InValue<'{k:e:int{A,B},n:int}'>, { k?: 'A' | 'B' | Integer; n?: Integer }>();

// Structs and unions.
same<OutValue<'{x:int,y:{z:long}}'>, { x: number; y: { z: bigint } }>();
same<OutValue<'{char,long}'>, [number, bigint]>();
same<OutValue<'{}'>, Record<never, never>>();
same<OutValue<'{e:long,c:int,const:bool,int:int}'>, { e: bigint; c: number; const: boolean; int: number }>();
same<OutValue<'{a:uint:3,(int):5,z:int:0,b:uint64:40,c:bool:1}'>, { a: number; b: bigint; c: boolean }>();
same<OutValue<'{(int):3,(int):0,(e:int):2,long}'>, [number, number, bigint]>();
same<OutValue<'{a:int,<b:int,{c:long,d:bool}>}'>, { a: number; b: number; c: bigint; d: boolean }>();
same<OutValue<'{a:int,long,{int,int}}'>, { a: number; 1: bigint; 2: [number, number] }>();
same<OutValue<'<int,[5:char]>'>, { 0: number; 1: number[] }>();
same<OutValue<'<(int):0,long>'>, { 0: bigint }>();
same<OutValue<'!{a:int}' | '!4:{a:int}' | '^16:{a:int}' | '^16:!{a:int}' | '^16:!2:{a:int}'>['a'], number>();
same<OutValue<'!<a:int>' | '!4:<a:int>' | '^16:<a:int>'>['a'], number>();

// Functions.
typeOf(lib.func('pow', '(double, double) -> double')).is<BoundFunction<(x: number, y: number) => number>>();
typeOf(plain(lib.func('f', '()->void'))).is<() => void>();
typeOf(plain(lib.func('f', '(e:int)->e:int'))).is<(e: Integer) => number>();
typeOf(plain(lib.func('f', '((double))->(long)'))).is<(x: number) => bigint>();
typeOf(plain(lib.func('f', '(n:double;long,float)->bool'))).is<(n: number, a: Integer, b: number) => boolean>();
typeOf(lib.func('f', '()->(double)->long')()).is<BoundFunction<(x: number) => bigint> | null>();
typeOf(lib.func('f', '()->*((double)->long)')()).is<BoundFunction<(x: number) => bigint> | null>();
typeOf(lib.func('f', '()->*(double)->long')()).is<BoundFunction<(x: number) => bigint> | null>();
typeOf(lib.func('f', '()-><f:()->int>')().f).is<BoundFunction<() => number> | null>();
typeOf(lib.func('f', '()->*void')()).is<Pointer<void> | null>();
typeOf(lib.func('f', '()->*wchar_t')()).is<Pointer<number, 'wchar_t'> | null>();
same<OutValue<'(*char;)->int'>, OutValue<'( *char , ... ) -> int'>>();

const spaced = lib.func(
  'f',
  `
  # a comment with ) and ; and }
  (	x : double,   # first
    y : { a : long }
  ) -> bool # last`,
);
typeOf(plain(spaced)).is<(x: number, y: { a?: Integer }) => boolean>();

same<OutValue<'{a:int # one\r, b:int # two\r\n, c:int} # three'>, { a: number; b: number; c: number }>();

// What is malformed or not a literal is unknown.
same<OutValue<''>, unknown>();
same<OutValue<'half'>, unknown>();
same<OutValue<'{x:int'>, unknown>();
same<OutValue<'{x:int,}'>, unknown>();
same<OutValue<'{x:int>'>, unknown>();
same<OutValue<'{x:half,y:int}'>, { x: unknown; y: number }>();
same<OutValue<'[-2:char]'>, unknown>();
same<OutValue<'(int,int)'>, unknown>();
same<OutValue<'(int,)->int'>, unknown>();
same<OutValue<'(int)->'>, unknown>();
same<OutValue<'int)'>, unknown>();
same<OutValue<'*'>, unknown>();
same<OutValue<'*@Missing'>, unknown>();
same<OutValue<'constructor'>, unknown>();
same<OutValue<`{x:${string}}`>, unknown>();
same<OutValue<`[${number}:int]`>, unknown>();
same<InValue<string>, unknown>();
declare const text: string;
typeOf(plain(lib.func('f', text))).is<Degraded>();
typeOf(plain(lib.func('f', JSON.parse(text)))).is<Degraded>();
typeOf(plain(lib.func('f', '(int -> int'))).is<Degraded>();
typeOf(plain(lib.func('f', 'int'))).is<Degraded>();
typeOf(plain(lib.func('f', '(@Missing, double) -> long'))).is<(a: unknown, b: number) => bigint>();
