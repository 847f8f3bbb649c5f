import { typeOf } from './assert.js';
import {
  alloc,
  asPointer,
  type HasPointer,
  load,
  type Opaque,
  type Pointer,
  type PointerOf,
  pointer,
  registry,
  t,
} from './ferrule.js';

const types = registry('@Db; @Statement;');
const c = load(null, { types }).bind({
  close: '(*@Db) -> int',
  finalize: '(*@Statement) -> int',
  free: '(*void) -> void',
  int: '(*int) -> void',
  text: '(*char, strings) -> void',
  member: '({ db: *@Db }) -> void',
  printf: '(*char, ...) -> int',
  vprintf: '(*char, va_list) -> int',
  run: '(() -> void) -> void',
  two: '(*@Db, int) -> void',
});

// Release functions.
const Db = t.pointer(types.get('Db'));
t.owned(Db, c.close);
t.owned(Db, c.free);
t.owned(Db, (db) => typeOf(db).is<Pointer<Opaque<'Db'>>>());
t.owned('*void', c.close);
t.owned('*int', c.int);
t.owned(t.string, c.free);
t.owned(t.string, (text) => typeOf(text).is<PointerOf<'char'>>());
t.owned(t.wstring, (text) => typeOf(text).is<PointerOf<'wchar_t'>>());
t.owned(t.strings, (list) => typeOf(list.at(0).value).is<string | null>());
t.owned(String(), (unknown) => typeOf(unknown).is<Pointer>());
// @ts-expect-error
t.owned(Db, c.finalize);
// @ts-expect-error
t.owned(Db, c.two);
// @ts-expect-error
t.owned(t.string, c.close);
// @ts-expect-error
t.owned('*double', c.int);
// @ts-expect-error it gets a Pointer
t.owned(t.string, (text: string) => text);

// Objects that stand for a pointer.
class Database implements HasPointer<Pointer<Opaque<'Db'>>> {
  get [asPointer]() {
    return pointer(1, types.get('Db'));
  }
}
const db = new Database();
const count = { [asPointer]: alloc(t.int) };
declare const any: HasPointer;
c.close(db);
c.close(any);
c.free(db);
c.int(count);
c.text({ [asPointer]: alloc('[4:char]') }, { [asPointer]: alloc('[2:*char]') });
c.member({ db });
c.printf('', db, count, alloc('{x:int}').value);
c.vprintf('', [db]);
alloc(Db).value = db;
// @ts-expect-error
c.finalize(db);
// @ts-expect-error
c.member({ db: count });
// @ts-expect-error
c.int(db);
// @ts-expect-error
c.int({ [asPointer]: alloc(t.float) });
// @ts-expect-error
c.free({ [asPointer]: 1n });
// @ts-expect-error
c.printf('', { [asPointer]: new Uint8Array() });
// @ts-expect-error only data pointers take one
c.run(any);
