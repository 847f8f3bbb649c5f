// What the linker keeps and changes when code is added to a live instance, or replaced in it.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { compile, loadModule } from 'ferrule/script';

function start(source, { isLoaded = false } = {}) {
  const written = [];
  const program = compile(source);
  const stdout = { write: (bytes) => written.push(Buffer.from(bytes)) };
  const instance = (isLoaded ? loadModule(program.save()) : program).instantiate({ stdout });
  return { instance, output: () => written.join('') };
}

const refuses = (action, code, message) => assert.throws(action, { code: `ERR_FERRULE_${code}`, message });

for (const isLoaded of [false, true]) {
  describe(`adding to ${isLoaded ? 'a loaded' : 'a compiled'} program`, () => {
    test('shares its variables, functions and pointers, and initialises only what is new', () => {
      const { instance } = start('int n = 1; int up(void) { return ++n; } int (*held)(void) = up;', { isLoaded });
      instance.call('up');
      instance.add(`extern int n, (*held)(void); int up(void); int n;
        _Alignas(256) int *to_n = &n; static int (*const own[])(void) = {up};
        int f(int i) { own[i](); return *to_n * 100 + (held == own[i]) * 10 + ((long)&to_n % 256 == 0); }`);
      assert.equal(instance.call('f', 0), 311);
      instance.add('int f(int); int g(void) { return f(0); }');
      assert.deepEqual([instance.call('g'), instance.get('n')], [411, 4]);
    });

    test("shares the library's state, and links the parts of it that are new", () => {
      const first = '#include <stdlib.h>\nvoid *p; int roll(void) { p = malloc(40); return rand(); }';
      const { instance, output } = start(first, { isLoaded });
      const alone = start(first).instance;
      const rolls = [alone.call('roll'), alone.call('roll')];
      instance.call('roll');
      instance.add(`#include <stdio.h>\n#include <stdlib.h>
        extern void *p; void say(void) { printf("%d %d", rand(), malloc(40) != p); free(p); }`);
      instance.call('say');
      instance.add('#include <stdio.h>\nvoid more(void) { puts("!"); }');
      instance.call('more');
      instance.call('say');
      assert.ok(output().startsWith(`${rolls[1]} 1!\n`), output());
    });

    test('runs each constructor once, and all destructors, the latest first', () => {
      const text = (name) => `#include <stdio.h>
        __attribute__((constructor)) static void in(void) { printf("+${name}"); }
        __attribute__((destructor)) static void out(void) { printf("-${name}"); }`;
      const { instance, output } = start(text('a'), { isLoaded });
      instance.add(text('b'));
      instance.close();
      assert.equal(output(), '+a+b-b-a');
    });

    test('refuses what clashes, and leaves the instance as it was', () => {
      const { instance } = start({ name: 'a.c', code: 'int n = 5; int f(void) { return n; }' }, { isLoaded });
      refuses(() => instance.add('int f(void) { return 0; }'), 'REDEFINED', /replace it\na\.c:1:16: note/);
      refuses(() => instance.add('extern double n; double g(void) { return n; }'), 'REDEFINED', /a\.c:1:5: note/);
      refuses(() => instance.add('void free(void *p) {}'), 'REDEFINED', /heap is in use/);
      assert.equal(instance.call('f'), 5);
    });

    test('may take a name that the library was using', () => {
      const { instance, output } = start('#include <stdio.h>\nvoid say(void) { printf("%d", 1); }', { isLoaded });
      instance.add('int printf(const char *, ...); int stdout = 2; void again(void) { printf("%d", stdout); }');
      for (const name of ['say', 'again', 'say']) instance.call(name);
      assert.equal(output(), '121');
    });
  });
}

describe('replacing', () => {
  test('reaches inlined calls and stored pointers, and keeps static locals by name', () => {
    const { instance } = start(`int step(void) { static int other = 9, count; other++; return ++count; }
      int (*held)(void); int direct(void) { held = step; return step(); } int indirect(void) { return held(); }`);
    assert.equal(instance.call('direct'), 1);
    instance.replace('int step(void) { static int fresh = 100, count = 50; return (count += 10) + fresh++; }');
    assert.deepEqual([instance.call('indirect'), instance.call('direct')], [111, 122]);
    instance.replace('int step(void) { static int other, fresh; return other * 1000 + fresh; }');
    assert.equal(instance.call('direct'), 10_102);
  });

  test("finds the statics of the function's own file", () => {
    const text = (name, start) =>
      `static int n = ${start}; static int get(void) { return n++; } int ${name}(void) { return get(); }`;
    const { instance } = start([
      { name: 'a.c', code: text('a', 1) },
      { name: 'b.c', code: text('b', 100) },
    ]);
    instance.call('b');
    instance.replace('int get(void); int b(void) { return -get(); }');
    assert.deepEqual([instance.call('a'), instance.call('b')], [1, -101]);
    const replacement = 'extern int n; static int get(void) { return n * 2; }';
    refuses(() => instance.replace(replacement), 'REDEFINED', /several files have a static 'get'.*\na\.c.*\nb\.c/);
    instance.replace({ name: 'b.c', code: replacement });
    assert.deepEqual([instance.call('a'), instance.call('b')], [2, -204]);
  });

  test('takes an edited file, whose variables keep their values and whose constants do not', () => {
    const edition = (word) => ({
      name: 'a.c',
      code: `static const char same[] = "same", word[] = "${word}"; const char *const words[] = {"literal", word};
        const char *seen, *literal; int count = ${word.length};
        int look(void) { int was = seen == same && literal == words[0]; seen = same; literal = words[0]; return was; }`,
    });
    const reader =
      'extern const char *const words[]; const char *const *const all = words; const char *at(int i) { return all[i]; }';
    const { instance } = start([edition('old'), reader]);
    instance.call('look');
    for (const word of ['longer', 'old']) {
      instance.replace(edition(word));
      assert.deepEqual([instance.call('look'), instance.call('at', 1), instance.get('count')], [1, word, 3]);
    }
  });

  test('covers code that was added, and runs no constructor again', () => {
    const { instance } = start(
      'int runs; __attribute__((constructor)) void in(void) { runs++; } int f(void) { return 1; }',
    );
    instance.add('extern int runs; int f(void); static int sum; int g(void) { return sum += f() + runs; }');
    assert.equal(instance.call('g'), 2);
    instance.replace('int f(void) { return 10; }');
    assert.equal(instance.call('g'), 13);
  });

  test('refuses a change of type, a misspelt name and a loaded module', () => {
    const text = 'int count(void) { static int n; return ++n; }';
    const { instance } = start(text);
    refuses(() => instance.replace('double count(void) { return 1; }'), 'REDEFINED', /conflicting types for 'count'/);
    refuses(() => instance.replace(text.replace('int n', 'long n')), 'REDEFINED', /type of 'n' cannot change/);
    refuses(() => instance.replace(text.replace('count', 'cuont')), 'SYMBOL_NOT_FOUND', /Did you mean 'count'/);
    assert.equal(instance.call('count'), 1);
    refuses(() => start(text, { isLoaded: true }).instance.replace(text), 'UNSUPPORTED', /was loaded/);
  });
});
