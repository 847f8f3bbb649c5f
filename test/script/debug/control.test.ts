import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { CheckError, compile, createDebugger, loadModule } from 'ferrule/script';
import { debugging, lineOf } from './support.js';

const SOURCE = `#include <stdio.h>
struct pair { long a, b; };
int factorial(int n) {
  if (n < 2) return 1; // test
  return n * factorial(n - 1); // recurse
}
struct pair both(void) { return (struct pair){1, 2}; }
int main(void) {
  int total = 0; // first
  // comment
  for (int i = 0; i < 5; i++)
    total += i; // add
  printf("total %d", total);
  total += both().b + // sum
           factorial(4); // call
  return total; // last
}`;
const line = (mark) => lineOf(SOURCE, `// ${mark}`);
const wait = (milliseconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

describe('breakpoints', () => {
  it('are set by line, file or function', () => {
    const { session } = debugging({ code: SOURCE, name: 'src/game.c' });
    const lines = [line('comment'), `game.c:${line('add')}`, 'main', 'src/game.c:factorial'].map(
      (at) => session.break(at).places[0].line,
    );
    assert.deepEqual(lines, [line('comment') + 1, line('add'), line('first'), line('test')]);
    assert.throws(() => session.break('factorail'), /no function 'factorail'. Did you mean/);
    assert.throws(() => session.break('ame.c:3'), { code: 'ERR_FERRULE_FILE_NOT_FOUND' });
    assert.throws(() => session.break(99), /no code at or after line 99/);
    assert.throws(() => session.break(1.5), { code: 'ERR_FERRULE_OUT_OF_RANGE' });
    assert.throws(() => session.break('main', { condition: 'n > 1' }), /'n' is not declared/);
    assert.throws(() => session.break('main', { condition: 'both()' }), /must be a number or a pointer/);
    assert.deepEqual(
      session.breakpoints.map(({ id }) => id),
      [1, 2, 3, 4],
    );
  });

  it('heed conditions, counts and being disabled, in each instance', () => {
    const run = debugging(SOURCE);
    const seen = [];
    run.onStop = ({ frame, breakpoints }) =>
      void seen.push(`${breakpoints.map(({ id }) => id)}@${frame.evaluate('i')}`);
    const odd = run.session.break(line('add'), { condition: 'i % 2' });
    run.session.break(line('add'), { once: true, ignore: 3 });
    assert.equal(run.session.instantiate().run(), 36);
    assert.deepEqual([seen.splice(0), odd.hits, run.session.breakpoints], [['1@1', '1,2@3'], 2, [odd]]);
    odd.condition = 'total == 6';
    const earlier = run.session.instantiate();
    run.session.instantiate().run();
    earlier.run();
    assert.deepEqual([seen.splice(0), odd.hits], [['1@4'], 1]);
    odd.enabled = false;
    run.session.instantiate().run();
    assert.deepEqual(seen, []);
  });

  it('stop if their condition fails', () => {
    const run = debugging(SOURCE);
    run.onStop = ({ conditionError }) => assert.match(conditionError.message, /Cannot access memory/);
    run.session.break('main', { condition: '*(int *)0' });
    run.session.instantiate().run();
    assert.equal(run.stops.length, 1);
  });

  it('on a function are hit once a call, though it starts with a loop', () => {
    const run = debugging(
      'void f(int n) {\n  while (n)\n    n--;\n}\n__attribute__((constructor)) void early(void) { f(2); }',
    );
    const [entry, test] = ['f', 2].map((at) => run.session.break(at));
    run.session.instantiate();
    assert.deepEqual([entry.hits, test.hits], [1, 3]);
  });
});

describe('a stop', () => {
  it('has the frames, and what has been printed', () => {
    const run = debugging(SOURCE);
    const output = [];
    let kept;
    run.onStop = ({ frames }) => {
      const calls = frames.map(
        (frame) => `${frame.name}(${frame.arguments().map(({ value }) => value)}):${frame.line}`,
      );
      const outer = [3, 4].map((n) => `factorial(${n}):${line('recurse')}`);
      assert.deepEqual(calls, [`factorial(2):${line('test')}`, ...outer, `main():${line('call')}`]);
      assert.equal(new Set(frames.map(({ id }) => id)).size, 4);
      assert.equal(output.join(''), 'total 10');
      assert.equal(frames[3].evaluate('factorial(3)').value, 6);
      frames[0].evaluate('printf(", n %d", n)');
      assert.equal(output.join(''), 'total 10, n 2');
      frames[0].evaluate('n = 1');
      kept = frames[3];
    };
    run.session.break('factorial', { condition: 'n == 2' });
    assert.equal(run.session.instantiate({ stdout: (text) => void output.push(text) }).run(), 24);
    assert.equal(run.stops.length, 1);
    assert.throws(() => kept.locals(), /has gone on/);
  });

  it('finishes a frame, with its result', () => {
    const run = debugging(SOURCE);
    const results = [];
    run.onStop = ({ reason, returned, frames }) => {
      if (reason === 'breakpoint') return { action: 'finish', frame: frames[frames.length > 2 ? 2 : 0] };
      results.push(returned.value);
    };
    run.session.break('both');
    run.session.break('factorial', { condition: 'n == 1' });
    run.session.instantiate().run();
    assert.deepEqual(results, [{ a: 1n, b: 2n }, 6]);
    assert.deepEqual(
      [run.stops[1], run.stops[3]],
      [`finish main:${line('sum')}`, `finish factorial:${line('recurse')}`],
    );
  });

  it('leaves a loop with until', () => {
    const run = debugging(SOURCE);
    run.onStop = ({ reason }) => (reason === 'breakpoint' ? 'until' : 'continue');
    run.session.break(line('add'), { once: true });
    run.session.instantiate().run();
    assert.deepEqual(run.stops, [`breakpoint main:${line('add')}`, `step main:${line('add') + 1}`]);
  });

  it('steps through callbacks, natives and long jumps', () => {
    const run = debugging(`#include <setjmp.h>
      #include <stdlib.h>
      jmp_buf back; void host(void);
      int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
      int fails(int *p) { return *p; }
      void leap(void) { longjmp(back, 1); }
      int main(void) { int pair[] = {2, 1};
        qsort(pair, 2, sizeof *pair, order);
        host();
        if (!setjmp(back))
          leap();
        return pair[0];
      }`);
    const depths = [];
    run.onStop = ({ frames }) => depths.push(frames.length) && 'step';
    run.session.break(8);
    const instance = run.session.instantiate({
      natives: { host: () => assert.throws(() => instance.call('fails', null), /null/) },
    });
    assert.equal(instance.run(), 1);
    const stops = 'main:8 order:4 main:9 fails:5 fails:5 main:10 main:11 leap:6 main:12 main:13';
    assert.deepEqual([run.stops.map((stop) => stop.split(' ')[1]).join(' '), depths.join('')], [stops, '1212211211']);
  });

  it('ends the call with what the callback throws, or wrongly returns', () => {
    const run = debugging(SOURCE);
    run.session.break('factorial');
    const instance = run.session.instantiate();
    const thrown = new Error('enough');
    run.onStop = () => {
      throw thrown;
    };
    assert.throws(
      () => instance.call('factorial', 3),
      (error) => error === thrown,
    );
    run.onStop = async () => 'next';
    assert.throws(() => instance.call('factorial', 3), /cannot wait for a promise/);
    run.onStop = ({ frames }) => assert.equal(frames.length, 1);
    assert.equal(instance.call('factorial', 1), 1);
  });

  it('does not use up the time limit, which still holds', () => {
    const run = debugging(
      'int f(int n) {\n for (int i = 0; i < 1000000; i++) {}\n n++;\n for (int i = 0; i < 1000000 || n > 1; i++) {}\n return n; }',
    );
    run.onStop = ({ reason }) => (reason === 'breakpoint' ? wait(350) : undefined);
    const breakpoint = run.session.break(3);
    const instance = run.session.instantiate({ limits: { time: 300 } });
    assert.equal(instance.call('f', 0), 1);
    breakpoint.remove();
    assert.throws(() => instance.call('f', 1), { code: 'ERR_FERRULE_TIME_LIMIT' });
    assert.equal(run.stops.at(-1), 'error f:4');
  });

  it('comes when it is asked for, in a loop or a sleep', () => {
    const run = debugging('#include <unistd.h>\nvoid spin(void) { for (;;); }\nvoid nap(void) { sleep(100); }');
    run.interrupt = () => true;
    run.onStop = ({ frame }) => frame.evaluate('spin()');
    const instance = run.session.instantiate({ limits: { time: Number.POSITIVE_INFINITY } });
    for (const name of ['spin', 'nap']) assert.throws(() => instance.call(name), /interrupted/);
    assert.deepEqual(run.stops, ['interrupt spin:2', 'interrupt nap:3']);
  });
});

describe('a failure', () => {
  const failing = (statement) => `#include <assert.h>
    #include <stdlib.h>
    #include <string.h>
    int fail(int zero, char *null) {
      int local = 41; char *small = malloc(4);
      local++;
      ${statement};
      return 0;
    }
    int main(void) { int outer = 5; return fail(0, 0); }`;

  for (const [statement, code, checks] of [
    ['local = *null', 'BAD_ACCESS'],
    ['local = strlen(null)', 'BAD_ACCESS'],
    ['local /= zero', 'ARITHMETIC'],
    ['assert(zero)', 'ABORTED'],
    ['local += 2147483647', 'CHECK_FAILED', true],
    ['free(small), *small = 1', 'CHECK_FAILED', true],
    ['small[4] = 1', 'CHECK_FAILED', true],
    ['strcpy(small, "too long")', 'CHECK_FAILED', true],
  ]) {
    it(`stops at ${statement}, with the state intact`, () => {
      const run = debugging(failing(statement), { checks });
      let seen;
      run.onStop = ({ frames, error }) => {
        seen = error;
        assert.deepEqual(
          [frames[0].evaluate('local + strlen("four")').value, frames[1].evaluate('outer').value],
          [46n, 5],
        );
        return 'next';
      };
      assert.throws(
        () => run.session.instantiate().run(),
        (error) => error === seen,
      );
      assert.deepEqual(
        [run.stops, seen.code, seen instanceof CheckError],
        [['error fail:7'], `ERR_FERRULE_${code}`, checks === true],
      );
    });
  }

  it('of the stack has all its frames', () => {
    const run = debugging('int down(int n) { return down(n + 1) + 1; }');
    run.onStop = ({ frames }) => assert.equal(frames[0].evaluate('n').value, frames.length - 1);
    for (const stack of [1 << 14, 1 << 24]) {
      const instance = run.session.instantiate({ limits: { stack } });
      assert.throws(() => instance.call('down', 0), { code: 'ERR_FERRULE_STACK_OVERFLOW' });
    }
    assert.equal(run.stops.length, 2);
  });

  it('has its backtrace though a buffer has overrun the stack', () => {
    const run = debugging(
      'void smash(void) { char b[8]; __builtin_memset(b, 1, 400);\n__builtin_trap(); }\nint main(void) { smash(); }',
    );
    run.onStop = ({ frames }) =>
      assert.deepEqual(
        frames.map(({ line }) => line),
        [2, 3],
      );
    assert.throws(() => run.session.instantiate().run(), { code: 'ERR_FERRULE_TRAP' });
    assert.equal(run.stops.length, 1);
  });
});

describe('a debug build', () => {
  it('runs with no debugger, and when it has been saved', () => {
    const program = compile(SOURCE, { debug: true });
    assert.deepEqual(
      [program, loadModule(program.save())].map((own) => own.instantiate().run()),
      [36, 36],
    );
    assert.deepEqual([...program.functions.keys()], [...compile(SOURCE).functions.keys()]);
    assert.deepEqual([...program.natives.keys()], []);
  });

  it('prints what a plain one does, while it is stepped through', () => {
    for (const name of ['control', 'jumps']) {
      const source = { path: `test/script/programs/language/${name}.c` };
      const run = debugging(source);
      run.onStop = ({ frame }) =>
        frame.locals().map(({ value }) => `${value}`) && run.stops.length < 1000 ? 'step' : 'continue';
      run.session.break('main');
      const [plain, stepped] = [compile(source), run.session].map((maker) => {
        const output = [];
        maker.instantiate({ stdout: (text) => void output.push(text) }).run();
        return output.join('');
      });
      assert.equal(stepped, plain);
      assert.ok(run.stops.length > 100);
    }
  });

  it('is needed, and takes no more code', () => {
    const program = compile(SOURCE, { debug: true });
    const onStop = () => {};
    for (const other of [compile(SOURCE), loadModule(program.save())]) {
      assert.throws(() => createDebugger(other, { onStop }), /from its source, with \{ debug: true \}/);
    }
    assert.throws(() => createDebugger(program), /'onStop' is missing/);
    assert.throws(() => createDebugger({}, { onStop }), /expected a program/);
    assert.throws(() => program.instantiate().add('int more;'), /debug build/);
  });
});
