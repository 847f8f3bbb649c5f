/** How long a `va_list` lasts. Its values are the differential test's concern. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, load, typed } from 'ferrule';
import { compileLibrary } from '../support/native.js';

const library = load(
  compileLibrary(`
    #include <stdarg.h>
    void lend(void (*f)(va_list), ...) { va_list list; va_start(list, f); f(list); va_end(list); }
    void nest(void (*f)(va_list), ...) { va_list list; va_start(list, f); lend(f, list); va_end(list); }
    long first(va_list list) { return va_arg(list, long); }
  `),
);
const lend = library.func('lend', '((va_list) -> void;) -> void');
const nest = library.func('nest', '((va_list) -> void;) -> void');
const first = library.func('first', '(va_list) -> long');
const ENDED = { code: 'ERR_FERRULE_USE_AFTER_FREE', message: /lasts only until its callback returns/ };

test('a list and its copy end with their callback', () => {
  const kept = [];
  lend((list) => kept.push(list, list.copy()), 7);
  assert.equal(kept.length, 2);
  for (const list of kept) {
    assert.throws(() => list.next('long'), ENDED);
    assert.throws(() => first(list), ENDED);
  }
});

test('a list that is read from a list ends with the callback too', () => {
  let inner = null;
  nest((list) => {
    inner = list.next('va_list');
    assert.equal(first(inner), 7n);
  }, 7);
  assert.throws(() => first(inner), ENDED);
});

test("an asynchronous call takes an array, but not a callback's list", async () => {
  let pending = null;
  lend((list) => {
    pending = first.async(list);
  }, 7);
  await assert.rejects(pending, { code: 'ERR_FERRULE_NOT_OWNED', message: /argument 1: .* would outlive it/ });
  assert.equal(await first.async([7]), 7n);
});

test('a value that takes no room in a list is still checked', () => {
  assert.throws(() => first([typed('{e: {}, (int):3}', 'text'), 7]), { message: /argument 1 at \[0\]/ });
});

test('a list is neither read nor written through a pointer', () => {
  const memory = alloc('[3:long]');
  const refusal = { message: /va_list is only for parameters/ };
  assert.throws(() => memory.cast('va_list').value, refusal);
  assert.throws(() => memory.cast('va_list').write([7]), refusal);
});
