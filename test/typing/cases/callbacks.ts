import { plain, typeOf } from './assert.js';
import { alloc, callback, load, type Pointer, t, typed, type VaList } from './ferrule.js';

const lib = load('c');

// A va_list as an argument.
const vprintf = lib.func('vprintf', '(*char, va_list) -> int');
vprintf('', []);
vprintf('', ['a', 1, 2n, null, alloc(t.int), typed(t.float, 1)] as const);
lib.func('vprintf', t.fn([t.string, t.va_list], t.int))('', [1]);
typeOf(t.va_list.kind).is<'pointer'>();
// @ts-expect-error
vprintf('', null);
// @ts-expect-error
vprintf('', 1);
// @ts-expect-error
vprintf('', [true]);
// @ts-expect-error
vprintf('', alloc(t.int));

// A va_list in a callback.
callback('(*char, va_list) -> int', (format, list) => {
  typeOf(list).is<VaList>();
  typeOf(list.next('long')).is<bigint>();
  typeOf(list.copy().next(t.string)).is<string | null>();
  typeOf(list.next('{x:double}')).is<{ x: number }>();
  list.next('[2:int]') satisfies Pointer<number> | null;
  // @ts-expect-error the type must be stated
  list.next();
  // @ts-expect-error it is not one variadic argument
  lib.func('printf', '(*char, ...) -> int')('', list);
  return vprintf(format, list);
});

// An open tail.
callback('(int, ...) -> void', (...args) => typeOf(args).is<[number, VaList]>());
callback('(int;) -> void', (...args) => typeOf(args).is<[number, VaList]>());
callback(t.fn([t.int], t.void, { variadic: true }), (...args) => typeOf(args).is<[number, VaList]>());
callback('(int; double) -> void', (...args) => typeOf(args).is<[number, number]>());
const setLogger = lib.func('f', '((*char, ...) -> int) -> void');
setLogger((format, rest) => vprintf(format, rest));
setLogger(() => 0);
setLogger(lib.func('printf', '(*char, ...) -> int'));
setLogger(lib.func('printf', '(*char, ...) -> int', { errno: true }));
setLogger(callback('(*char, ...) -> int', () => 0));
// @ts-expect-error
setLogger((_format: string | null, first: number) => first);
// @ts-expect-error
setLogger(lib.func('f', '(double, ...) -> int'));
// @ts-expect-error
setLogger(callback('(*char, va_list) -> int', () => 0));

// What a void callback returns is ignored.
const seen: number[] = [];
callback('(int) -> void', (n) => seen.push(n));
callback('() -> void', async () => 'later');
lib.func('f', '((int) -> void) -> void')((n) => (n > 0 ? 'positive' : undefined));
typeOf(plain(lib.func('f', '() -> void'))).is<() => void>();
