import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, asPointer, errno, load, pointer, registry, t } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { EXTERNAL_BUFFERS } from '../support/platform.js';
import { coldAndHot } from '../support/tiers.js';

const path = compileLibrary(`
  #include <errno.h>
  #include <stdlib.h>
  #include <string.h>
  typedef struct { int id, inner[2]; } Thing;
  int alive;
  Thing *make(int id) { if (id < 0) return 0; Thing *thing = calloc(1, sizeof *thing); thing->id = id; alive++; errno = 42; return thing; }
  void make_into(Thing **out, int id) { *out = make(id); }
  char *copy_text(const char *text) { alive++; return strdup(text); }
  void copy_into(char **out, const char *text) { *out = copy_text(text); }
  char *copy_after(void (*f)(void)) { f(); return copy_text("orphan"); }
  char *fill_or_copy(char *buffer) { return buffer ? strcpy(buffer, "yours") : copy_text("mine"); }
  void destroy(void *thing) { alive--; free(thing); }
  int id_of(Thing *thing) { return thing->id; }
  void give(void (*f)(char *)) { f(copy_text("gift")); }
`);
const lib = load(path);
const alive = lib.variable('alive', t.int);
const destroy = lib.func('destroy', '(*void) -> void');
const Thing = t.struct({ id: t.int, inner: '[2:int]' });
const OwnedThing = t.owned(t.pointer(Thing), destroy);
// A release runs in a `try`, where Node 22 makes no fast call if it can inline the function.
const OwnedText = t.owned(t.string, new Proxy(destroy, {}));
const make = lib.func('make', t.fn([t.int], OwnedThing));

test('an owned string is released as soon as it is read', () => {
  coldAndHot(
    () => lib.func('copy_text', t.fn([t.string], OwnedText)),
    ['warm'],
    (copy) => assert.deepEqual([copy('héllo'), alive.value], ['héllo', 0]),
  );
  const out = [null];
  lib.func('copy_into', t.fn([t.pointer(OwnedText), t.string], t.void))(out, 'out');
  lib.func('give', t.fn([t.fn([OwnedText], t.void)], t.void))((text) => out.push(text));
  assert.deepEqual([out, alive.value], [['out', 'gift'], 0]);
});

test('what points into an argument is not released, and an abandoned result is', () => {
  for (const buffer of [Buffer.alloc(8), alloc('[8:char]')]) {
    coldAndHot(
      () => lib.func('fill_or_copy', t.fn(['*void'], OwnedText)),
      [alloc('[8:char]')],
      (fill) => assert.deepEqual([fill(buffer), fill(null), alive.value], ['yours', 'mine', 0]),
    );
  }
  assert.throws(() => lib.func('copy_after', t.fn(['() -> void'], OwnedText))(assert.fail));
  assert.equal(alive.value, 0);
});

test('an owned handle is released exactly once, by free() or using', () => {
  const thing = make(1);
  assert.deepEqual([thing.owned, thing.value.id, alive.value], [true, 1, 1]);
  {
    using _ = thing;
    refuses(() => thing.member('inner').free(), 'TypeError', 'NOT_OWNED');
    thing.free();
    thing.free();
  }
  assert.deepEqual([alive.value, errno(), make(-1)], [0, 42, null]);
  refuses(() => thing.value, 'TypeError', 'USE_AFTER_FREE');
  refuses(() => destroy(thing), 'TypeError', 'USE_AFTER_FREE');
});

test('take() hands a handle or an allocation to C', () => {
  {
    using thing = make(1);
    destroy(thing.take());
    refuses(() => thing.take(), 'TypeError', 'NOT_OWNED');
    using block = alloc(Thing);
    load('c').func('free', '(*void) -> void')(block.take());
  }
  assert.equal(alive.value, 0);
});

test('an out parameter in memory is adopted once, and can be filled again', () => {
  const makeInto = lib.func('make_into', t.fn([t.pointer(OwnedThing), t.int], t.void));
  const out = alloc(OwnedThing);
  for (let id = 0; id < 100; id++) {
    makeInto(out, id);
    const [first, second] = [out.value, out.read()];
    assert.equal(second.value.id, id);
    first.free();
    second.free();
    assert.deepEqual([alive.value, out.value], [0, null]);
  }
});

test('collection releases what nothing refers to, and a view or member is such a reference', () => {
  const program = `${COLLECT}
    const lib = load(${JSON.stringify(path)});
    const alive = lib.variable('alive', t.int);
    const make = lib.func('make', t.fn([t.int], t.owned('*{ id: int, inner: [2:int] }', lib.func('destroy', '(*void) -> void'))));
    const churn = () => {
      for (let i = 0; i < 3000; i++) i % 3 ? make(i) : make(i).free();
      const late = Array.from({ length: 1000 }, (_, i) => make(i));
      for (const thing of late) thing.free();
      return [make(1).value, make(2).value.inner, make(3).member('id'), make(4).member('inner').${EXTERNAL_BUFFERS ? 'view()' : 'value'}, alloc('*void', make(5))];
    };
    globalThis.kept = churn();
    await collect();
    const whileKept = alive.value;
    globalThis.kept = undefined;
    await collect();
    console.log(whileKept, alive.value);`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '5 0');
});

test("a handle maps to a user's class, and is checked by type", () => {
  const types = registry('@Thing; @Other;');
  class Wrapped {
    constructor(handle) {
      this.handle = handle;
    }
    get [asPointer]() {
      return this.handle;
    }
  }
  const Handle = t.owned(t.pointer(types.get('Thing')), destroy);
  types.define(
    'Wrapped',
    t.custom(Handle, { fromNative: (handle) => new Wrapped(handle), toNative: ({ handle }) => handle }),
  );
  const typed = load(path, { types });
  const thing = typed.func('make', '(int) -> @Wrapped')(7);
  assert.ok(thing instanceof Wrapped);
  assert.equal(typed.func('id_of', '(@Wrapped) -> int')(thing), 7);
  refuses(() => typed.func('id_of', '(*@Other) -> int')(thing), 'TypeError', 'WRONG_TYPE', /Pointer to @Other/);
  coldAndHot(
    () => typed.func('id_of', '(*@Thing) -> int'),
    [thing],
    (idOf) => {
      const other = typed.func('make', '(int) -> @Wrapped')(8);
      assert.equal(idOf(other), 8);
      other.handle.free();
      refuses(() => idOf(other), 'TypeError', 'USE_AFTER_FREE');
    },
  );
  thing.handle.free();
});

test('only a string or a pointer to data can be owned', () => {
  for (const base of [t.int, '() -> void', t.va_list])
    refuses(() => t.owned(base, destroy), 'FerruleError', 'INVALID_TYPE');
  refuses(() => t.owned(t.string), 'TypeError', 'WRONG_TYPE');
  refuses(() => t.union({ text: OwnedText }), 'FerruleError', 'INVALID_TYPE');
});

test('a handle in an out parameter can be taken, and one in a buffer is adopted once', () => {
  const makeInto = lib.func('make_into', t.fn([t.pointer(OwnedThing), t.int], t.void));
  const out = alloc(OwnedThing);
  for (let id = 0; id < 100; id++) {
    makeInto(out, id);
    destroy(out.value.take());
  }
  const bytes = new Uint8Array(8);
  makeInto(bytes, 1);
  for (const handle of [pointer(bytes, OwnedThing).value, pointer(bytes, OwnedThing).value]) handle.free();
  assert.equal(alive.value, 0);
});

test('a release that fails after its call stops no other, and one for a closed library is skipped', () => {
  const program = `${COLLECT}
    process.on('uncaughtException', ({ message }) => console.log(message));
    const lib = load(${JSON.stringify(path)});
    const makeWith = (release) => lib.func('make', t.fn([t.int], t.owned('*void', release)))(1);
    const handles = [makeWith(() => assert.fail('first')), makeWith(() => console.log('second'))];
    const call = load('c').func('memcmp', '(*void, *void, size_t) -> int').async(...handles, 1);
    for (const handle of handles) handle.free();
    await call;
    makeWith(lib.func('destroy', '(*void) -> void'));
    lib.close();
    await collect();`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), 'second\nfirst');
});
