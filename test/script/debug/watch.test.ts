import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { debugging } from './support.js';

const SOURCE = `#include <stdio.h>
#include <string.h>
int count; char text[8]; struct { unsigned a : 4, b : 4; } bits; int one = 1, two = 2, *p;
void set(int *to, int value) { *to = value; }
int own(void) { int local = 1;
  set(&local, 2);
  return local; }
int main(void) {
  count = 1;
  count = 1;
  set(&count, count + 1);
  strcpy(text, "abc");
  int length = strlen(text);
  bits.a = 3;
  bits.b = 4;
  p = &one;
  p = &two;
  one = 10;
  two = 20;
  own();
  own();
  return fgets(text, 8, stdin) ? length : 0;
}`;

for (const checks of [undefined, true]) {
  describe(checks ? 'a watchpoint in a checked build' : 'a watchpoint', () => {
    const run = debugging(SOURCE, { checks });
    const { session } = run;

    /** `atBreakpoint` may set more. */
    function hitsOf(expression, options, atBreakpoint) {
      const hits = [];
      run.onStop = ({ frame, watches, reason }) => {
        if (reason === 'breakpoint') atBreakpoint(frame);
        for (const { event, previous, value } of watches)
          hits.push([frame.line, event, previous, value].filter(Boolean).join(' '));
      };
      if (expression !== undefined) session.watch(expression, options);
      assert.equal(session.instantiate({ stdin: 'xyz' }).run(), 3);
      for (const each of session.breakpoints) each.remove();
      return hits;
    }

    it('stops when the value changes', () => {
      assert.deepEqual(hitsOf('count'), ['9 write 0 1', '4 write 1 2']);
      assert.deepEqual(hitsOf('bits.b'), ['15 write 0 4']);
      assert.deepEqual(hitsOf('one + two > 25'), ['19 write 0 1']);
    });

    it('stops at reads, or at any access', () => {
      assert.deepEqual(hitsOf('count', { on: 'read' }), ['11 read 1']);
      assert.deepEqual(hitsOf('count', { on: 'access' }), ['9 write 0 1', '10 write 1', '11 read 1', '4 write 1 2']);
    });

    it('sees what the library and the system do', () => {
      assert.deepEqual(hitsOf('text[1]'), ["12 write 0 '\\000' 98 'b'", "22 write 98 'b' 121 'y'"]);
      assert.deepEqual(hitsOf('text[1]', { on: 'read' }), ["13 read 98 'b'"]);
    });

    it('follows a pointer', () => {
      assert.deepEqual(hitsOf('*p'), ['16 write 1', '17 write 1 2', '19 write 2 20']);
    });

    it('has a condition, and may be for once', () => {
      assert.deepEqual(hitsOf('count', { condition: 'count > 1' }), ['4 write 1 2']);
      assert.deepEqual(hitsOf('count', { once: true }), ['9 write 0 1']);
    });

    it('of a local ends with its frame', () => {
      session.break(6, { once: true });
      assert.deepEqual(
        hitsOf(undefined, undefined, (frame) => frame.watch('local')),
        ['4 write 1 2', '20 ended'],
      );
    });

    it("of a global outlasts the frame that set it, and ignores the debugger's own changes", () => {
      session.break(6, { once: true });
      const look = (frame) => frame.watch('text[0]') && frame.evaluate("text[0] = 'q'");
      assert.deepEqual(hitsOf(undefined, undefined, look), ["22 write 113 'q' 120 'x'"]);
    });

    it('needs something that can change, and changes nothing', () => {
      assert.throws(() => session.watch('1 + 2'), /Cannot watch the constant/);
      assert.throws(() => session.watch('count + own()'), /neither assign nor call/);
      assert.throws(() => session.watch('count', { on: 'change' }), { code: 'ERR_FERRULE_OUT_OF_RANGE' });
      assert.deepEqual(session.breakpoints, []);
    });
  });
}
