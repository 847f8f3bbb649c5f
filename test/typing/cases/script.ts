import type { Pointer } from 'ferrule';
import { check, compile, type Diagnostic, type Instance, loadModule } from 'ferrule/script';
import { type Degraded, type Integer, plain, typeOf } from './assert.js';

const instance = compile(`
  long twice(int n) { return n * 2; }
  const char *name(void) { return "a"; }
  static int hidden(void) { return 1; }`).instantiate({ natives: { scale: (n: number) => n * 2 } });

typeOf(instance.call('twice', 1)).is<bigint>();
typeOf(instance.call('name')).is<string | null>();
typeOf(plain(instance.func('twice'))).is<(n: Integer) => bigint>();
// @ts-expect-error
instance.call('twice', 'one');
// @ts-expect-error
instance.call('twice');

const shapes = compile(`
  struct point { int x; };
  struct point *move(struct point *p, int *by) { return p; }
  int *count(void) { return 0; }
  int apply(int (*f)(int)) { return f(1); }`).instantiate();
typeOf(shapes.call('move', { x: 1 }, [2])).is<Pointer | null>();
typeOf(shapes.call('count')?.value).is<number | undefined>();
shapes.call('move', shapes.alloc('struct point'), shapes.alloc('int'));
shapes.call('apply', (n) => n + 1);
// @ts-expect-error
shapes.call('move', 1, null);

// Code can be added, so any other name may be there.
typeOf(instance.call('later', 1, 'two')).is<unknown>();
typeOf(plain(compile({ path: 'a.c' }).instantiate().func('f'))).is<Degraded>();
typeOf(plain(compile('#define int long\nint f(void) { return 1; }').instantiate().func('f'))).is<Degraded>();

const stated = loadModule<{ add(a: number, b: number): number }>('a.wasm').instantiate({ natives: instance });
typeOf(stated.call('add', 1, 2)).is<number>();
stated.link(instance);
export const general: Instance = stated;

typeOf(instance.variable<number>('score')).is<Pointer<number>>();
typeOf(check('int n;')).is<readonly Diagnostic[]>();
instance.free(instance.alloc('int'));
instance.regionOf(instance.callback('(int) -> int', (n: number) => n));
// @ts-expect-error
compile('', { optimize: 3 });
