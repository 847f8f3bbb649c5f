// A user's module. Every type that is inferred here must be one that its declaration file can spell.
import { alloc, callback, load, registry, t, thread, typed } from 'ferrule';

export const types = registry('@Div = { quot: int, rem: int }; @Db; @Node = { next: *@Node }').define('Id', t.int);
export const lib = load('c', { types });
export const functions = lib.bind({
  pointers: '(*void, *int, *@Div, *@Db, *@Node, *[2:int], *{int,int}, *c[float], *float16) -> *@Db',
  strings: '(*char, wstring, strings, ...) -> strings',
  values: '(@Div, <a:int,b:float>, {int,int}, {name:[2:char]}, v[2:double], e:int{A}) -> @Div',
  lists: '(va_list, (*char, ...) -> void, (va_list) -> int) -> void',
  code: '((*int) -> int, {f:()->void}) -> (int) -> int',
});
export const optional = lib.func('f', '() -> int', { errno: true, optional: true });
export const later = functions.pointers.async;
export const memory = alloc('{int,{a:[2:int]}}');
export const view = memory.value;
export const custom = t.custom('*int', {});
export const flags = t.union([t.int, t.bits(t.int, 3)]);
export const others = [t.bits(t.int, 1), callback('(int) -> int', (n) => n), typed(t.int, 1), thread()];
export const declared = registry('typedef struct { int quot; } div_t; enum color { RED }; struct db; int f() {}');
export const bare = [load('m'), registry(), registry(String()).define('typedef long id;')] as const;
export const prototype = load('c', { types: declared }).func('div_t f(enum color, struct db *, char *, int (*)(int))');
