import { typeOf } from './assert.js';
import {
  alloc,
  type BoundFunction,
  type Callback,
  callback,
  func,
  load,
  type Pointer,
  pointer,
  t,
  thread,
  typed,
} from './ferrule.js';

const lib = load(['m', 'c'], { version: 6, paths: ['lib'], symbols: ['pow'], mangle: (name) => name, global: true });
const pow = lib.func('pow', '(double, double) -> double');
typeOf(pow.async(2, 10)).is<Promise<number>>();
typeOf(pow.address).is<bigint>();
typeOf(pow.name).is<string>();
typeOf(pow.type.kind).is<'function'>();
pow satisfies BoundFunction;
pow satisfies BoundFunction<(x: number, y: number) => number>;
// @ts-expect-error too few
pow(2);
// @ts-expect-error too many
pow(2, 3, 4);
// @ts-expect-error a float takes no bigint
pow(2n, 3);
// @ts-expect-error
pow.async('2', 3);
// @ts-expect-error the result is a number
pow(2, 3) satisfies bigint;

// Options.
typeOf(lib.func('f', '()->int', { errno: true })()).is<{ value: number; errno: number }>();
typeOf(lib.func('f', '()->int', { errno: true }).async()).is<Promise<{ value: number; errno: number }>>();
typeOf(lib.func('f', '()->int', { errno: pow(1, 1) > 0 })()).is<number | { value: number; errno: number }>();
typeOf(lib.func('f', '()->int', { lastError: true })()).is<{ value: number; lastError: number }>();
typeOf(lib.bind({ f: '()->int' }, { errno: true, lastError: true }).f()).is<{
  value: number;
  errno: number;
  lastError: number;
}>();
typeOf(func(1n, '()->int', { lastError: true, abi: 'win64' }).async()).is<
  Promise<{ value: number; lastError: number }>
>();
// @ts-expect-error no such convention
lib.func('f', '()->int', { abi: 'pascal' });
typeOf(lib.func('f', '()->int', { optional: true })).is<BoundFunction<() => number> | undefined>();
typeOf(lib.func('f', '()->int', { leaf: true, joins: false, throws: true, abi: 'sysv' })).is<
  BoundFunction<() => number>
>();
typeOf(lib.bind({ f: '()->int', g: t.fn([], t.long) }, { optional: true })).is<{
  f: BoundFunction<() => number> | undefined;
  g: BoundFunction<() => bigint> | undefined;
}>();
typeOf(func(1n, '()->long', { errno: true })().value).is<bigint>();
typeOf(func(pointer(1), '()->long')()).is<bigint>();
// @ts-expect-error an address is never absent
func(1n, '()->int', { optional: true });
// @ts-expect-error a misspelt option
lib.func('f', '()->int', { leaf: true, erno: true });
// @ts-expect-error not a type
lib.bind({ f: 3 });

// Structs, unions and arrays by value.
const shape = lib.func('f', '({x:int,in:{y:double},name:[8:char],v:[2:float],k:e:int{A,B}}) -> void');
shape({});
shape({ x: 1n, in: { y: 2 }, name: 'a', v: Float32Array.of(1, 2), k: 'A' });
shape(alloc('{x:int,in:{y:double},name:[8:char],v:[2:float],k:e:int{A,B}}').value);
// @ts-expect-error no such member
shape({ z: 1 });
// @ts-expect-error
shape({ in: { y: '2' } });
// @ts-expect-error only characters take a string
shape({ v: 'ab' });
// @ts-expect-error
shape({ v: Float64Array.of(1, 2) });
// @ts-expect-error no such enumerator
shape({ k: 'C' });
// @ts-expect-error
shape(null);

const pair = lib.func('f', '({int,bool}) -> {int,bool}');
pair(pair([1, true]));
pair(alloc('{int,bool}').value);
// @ts-expect-error
pair([true, 1]);

const either = lib.func('f', '(<i:int,f:float,s:*char>) -> <i:int,f:float,s:*char>');
either(either({ f: 1 }));
either(alloc('<i:int,f:float,s:*char>').value);
lib.func('f', '(<all:long,{low:int,high:int}>) -> void')({ low: 1, high: 2 });
lib.func('f', '(<int,*char>) -> void')({ 1: 'a' });
// @ts-expect-error two members
either({ i: 1, f: 1 });
// @ts-expect-error none
either({});

// Strings.
const text = lib.func('f', '(*char, wstring, utf16, *char32_t, strings) -> void');
text('a', 'b', 'c', 'd', ['e'] as const);
text(new Uint8Array(), new Int32Array(), new Uint16Array(), new Uint32Array(), alloc('[2:*char]'));
text(alloc('[4:char]'), alloc(t.wchar_t), alloc(t.char16_t), pointer(0), null);
// @ts-expect-error
text(1, null, null, null, null);
// @ts-expect-error
text(null, null, new Float32Array(), null, null);
// @ts-expect-error
text(null, null, null, null, 'e');

// Variadic tails.
const printf = lib.func('printf', '(*char, ...) -> int');
printf('');
printf('', 'a', 1, 2n, null, alloc(t.int), new Float32Array(), pow, typed(t.float, 1), typed('{x:int}', { x: 1 }));
// @ts-expect-error
printf('', { x: 1 });
// @ts-expect-error
printf('', true);
// @ts-expect-error
printf('', () => 1);
// @ts-expect-error
typed(t.float, 'a');

// Function pointers.
const qsort = lib.func('qsort', '(*void, size_t, size_t, (*int, *int) -> int) -> void');
const compare = callback('(*int, *int) -> int', (a, b) => a.value - b.value, { keepAlive: true });
qsort(Int32Array.of(1), 1, 4, (a, b) => a.value - b.value);
qsort(null, 1, 4, (a: Pointer<number>, b: Pointer<number> | null) => BigInt(a.value - (b?.value ?? 0)));
qsort(null, 1, 4, compare);
qsort(null, 1, 4, compare as Callback);
qsort(null, 1, 4, pointer(0));
qsort(null, 1, 4, null);
qsort(null, 1, 4, lib.func('f', '(*void, *void) -> int'));
qsort(null, 1, 4, lib.func('f', '(*int, *int) -> int', { errno: true }));
const untyped = callback('*(*void, *void) -> int', () => 0);
qsort(null, 1, 4, untyped);
printf('', compare);
const others = {
  result: callback('(*int, *int) -> float', () => 0),
  count: callback('(*int) -> int', () => 0),
  parameter: callback('(*int, *double) -> int', () => 0),
};
// @ts-expect-error
qsort(null, 1, 4, others.result);
// @ts-expect-error
qsort(null, 1, 4, others.count);
// @ts-expect-error
qsort(null, 1, 4, others.parameter);
// @ts-expect-error
qsort(null, 1, 4, pow);
// @ts-expect-error
qsort(null, 1, 4, alloc(t.int));
// @ts-expect-error
qsort(null, 1, 4, () => 'less');
// @ts-expect-error
callback('(int) -> int', () => {});
callback('(*char, long, [2:int], {x:int}, ()->int) -> void', (name, n, array, point, next) => {
  typeOf(name).is<string | null>();
  typeOf(n).is<bigint>();
  typeOf(array.value).is<number>();
  typeOf(point).is<{ x: number }>();
  return next();
});
callback(String(), (n: number) => n);
callback(String(), (n) => typeOf(n).is<unknown>());
lib.func('f', '({on:(long)->void}) -> void')({ on: (n) => typeOf(n).is<bigint>() });

using worker = thread();
typeOf(worker.call(pow, 2, 10)).is<Promise<number>>();
worker.call(qsort, null, 1, 4, (a, b) => a.value - b.value);
worker.call(printf, '%d', 1);
// @ts-expect-error
worker.call(pow, 2, '10');
// @ts-expect-error not a bound function
worker.call(Math.pow, 2, 10);
