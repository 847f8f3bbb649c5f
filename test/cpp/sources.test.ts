import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { loadCpp } from 'ferrule/cpp';
import { compileLibrary } from '../support/native.js';
import { GCC } from './fixture.js';

const SOURCE = `
#include <string>
int lists;
int alive() { return lists; }
struct List { List(); ~List(); };
struct Cursor { ~Cursor(); };
List::List() { lists++; }
List::~List() { lists--; }
Cursor::~Cursor() {}
Cursor begin(const List &) { return {}; }
Cursor next(const Cursor &) { return {}; }
List rest(const Cursor &) { return {}; }
void set(std::string &text, int (*then)()) { text = "set"; then(); }
`;

describe('what a call leaves behind', { skip: GCC.skip }, () => {
  const lib = loadCpp(compileLibrary(SOURCE, ['-std=c++17'], process.env.CXX || 'g++', 'c++'));
  const List = lib.class('List', { size: 1, constructors: ['List()'] });
  lib.class('Cursor', { size: 1 });
  const alive = lib.func('int alive()');

  test('a result by value keeps what it came from, but no chain', async () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const begin = lib.func('Cursor begin(const List &)');
    const next = lib.func('Cursor next(const Cursor &)');
    const rest = lib.func('List rest(const Cursor &)');
    const kept = [];
    (() => {
      kept.push(next(next(begin(new List()))));
      let cursor = begin(new List());
      for (let i = 0; i < 20; i++) cursor = begin(rest(cursor));
      kept.push(cursor);
    })();
    for (let round = 0; round < 6 || (round < 100 && alive() > 1); round++) {
      await setTimeout(1);
      collect();
    }
    assert.equal(alive(), 1);
    assert.equal(kept.length, 2);
  });

  test("a callback's refused call is not taken for a refusal of the outer one", () => {
    const set = lib.func('void set(std::string &, int (*)())');
    const box = { value: '' };
    assert.throws(() => set(box, () => set({ value: '' }, 'no function')), /argument 2/);
    assert.equal(box.value, 'set');
  });
});
