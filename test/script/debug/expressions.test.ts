import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { debugging, fixture, lineOf } from './support.js';

const VALUES = readFileSync(fixture('values.c'), 'utf8');

/** Runs `look` at the line that says STOP, and gives the exit status. */
function at(source, look, options) {
  const run = debugging(source, options);
  run.onStop = ({ frame }) => void look(frame, run.session);
  run.session.break(lineOf(Array.isArray(source) ? source[0].code : source, 'STOP'));
  const status = run.session.instantiate().run();
  assert.equal(run.stops.length, 1);
  return status;
}

const shown = (variables) => variables.map(({ name, value, shadowed }) => `${name}=${value}${shadowed ? '!' : ''}`);

for (const checks of [undefined, true]) {
  describe(checks ? 'expressions in a checked build' : 'expressions', () => {
    it('give JavaScript values', () => {
      const look = (frame) => {
        const value = (text) => frame.evaluate(text).value;
        assert.deepEqual(value('shape.corners'), [
          { x: 1, y: 2 },
          { x: 3, y: 4 },
        ]);
        assert.deepEqual(['big', 'yes', 'ratio', 'z', '(void)0'].map(value), [
          2n ** 64n - 1n,
          true,
          0.1,
          { real: 1.5, imaginary: 2 },
          undefined,
        ]);
        assert.equal(value('p'), frame.evaluate('shape').address);
        assert.deepEqual(
          ['element == &table[2]', 'element - table', 'p == &shape', '0 && *(int *)0', 'n ?: 9'].map(value),
          [1, 2n, 1, 0, 3],
        );
        assert.deepEqual(
          frame
            .evaluate('*p')
            .children()
            .slice(1, 4)
            .map(({ name }) => name),
          ['corners', 'whole', 'bytes'],
        );
        const { type, kind, size } = frame.evaluate('grid');
        assert.deepEqual([type, kind, size], ['int[2][3]', 'array', 24]);
      };
      at(VALUES, look, { checks });
    });

    it('call functions, and change what the program goes on with', () => {
      const look = (frame) => {
        assert.equal(frame.evaluate('strcmp(p->name, "box") + sum(2, n, 4) + p->measure(2)').value, 11);
        assert.equal(frame.evaluate('strlen(buffer) + strlen(&exact[1] + 0 == exact ? "" : p->name)').value, 13n);
        assert.deepEqual(frame.evaluate('shape.corners[0] = flipped((point){30, 1})').value, { x: 1, y: 30 });
        assert.match(`${frame.evaluate('p->name = "other"')}`, /^0x\w+ "other"$/);
        frame.evaluate('buffer[2] = 0');
      };
      assert.equal(at(VALUES, look, { checks }), 32);
    });

    it('can set a local that had no value', () => {
      const source = 'int main(void) {\n  int unset;\n  return unset; // STOP\n}';
      assert.equal(
        at(source, (frame) => frame.evaluate('unset = 6'), { checks }),
        6,
      );
    });

    it('see locals after a jump into their block', () => {
      const source = `int main(int count, char **words) {
        switch (count) { int inner; case 0: return 1; default: inner = 8;
          return inner; // STOP
        } }`;
      at(source, (frame) => assert.deepEqual(shown(frame.locals()), ['inner=8']), { checks });
    });
  });
}

describe('names', () => {
  it('are those of the innermost scope', () => {
    const source = `int x = 1; struct s { int a; };
      int f(int x, char c) {
        { int gone = 0; x += gone; }
        { double x = 2.5; struct s { char b[3]; };
          for (int x = 7; ; ) {
            return x; // STOP
          } } }
      #define c 99
      int main(void) { return f(3, 'c'); }`;
    at(source, (frame, session) => {
      assert.deepEqual(shown(frame.locals()), ['x=7', 'x=2.5!']);
      assert.deepEqual(shown(frame.arguments()), ['x=3!', "c=99 'c'"]);
      assert.deepEqual(
        [frame, session].map((scope) => scope.evaluate('x * 10 + sizeof(struct s)').value),
        [73n, 14n],
      );
      assert.equal(frame.typeOf('c'), 'char');
      assert.throws(() => frame.evaluate('gone'), /'gone' is not declared/);
    });
  });

  it("may be another file's", () => {
    const first =
      'struct box *make(void); static int own = 1;\nint main(void) { struct box *b = make();\nreturn 0; } // STOP';
    const second =
      'static int own = 2, hidden = 3; struct box { int size; } one = {4};\nstruct box *make(void) { return &one; }';
    at(
      [
        { code: first, name: 'a.c' },
        { code: second, name: 'b.c' },
      ],
      (frame) => {
        assert.equal(frame.evaluate('own * 100 + hidden * 10 + b->size').value, 134);
      },
    );
  });

  it('may stand for earlier values', () => {
    at(VALUES, (frame) => {
      const earlier = frame.evaluate('shape');
      const options = { variables: (name) => (name === '$1' ? earlier : undefined) };
      frame.evaluate('shape.small = 1');
      assert.equal(frame.evaluate('$1.small * 10 + $1.next->small', options).value, 51);
      assert.throws(() => frame.evaluate('$1.small = 2', options), /not in memory/);
      assert.throws(() => frame.evaluate('$2', options), /'\$2' is not declared/);
    });
  });
});

describe('a faulty expression', () => {
  it('gets a clear error, and the program goes on', () => {
    const faults = [
      ['', /Expected an expression/],
      ['n +', /Expected an expression/],
      ['p->nothing', /nothing/],
      ['*(int *)8', /Cannot access memory at address 0x8/],
      ['*(char *)-1 = 0', /Cannot access memory/],
      ['n / 0', /Division by zero/],
      ['n@0', /positive integer/],
      ['3@2', /in memory/],
      ['*ramp@2000000000', /Cannot access memory/],
      ['square(1, 2)', /argument/],
      ['((int (*)(int))9999)(1)', /no function of this type/],
      ['({ 1; })', /statement expression/],
      ['puts("x")', /'puts' is not in the program/],
      ['__builtin_alloca(3)', /cannot compute/],
      ['(char[1 << 30]){0}', /at most/],
      [`${'1+'.repeat(5000)}1`, /at most 1024 tokens/],
      [`${'('.repeat(500)}1${')'.repeat(500)}`, /nested deeper/],
      [7, /Expected a C expression, got/],
    ];
    const status = at(VALUES, (frame) => {
      for (const [text, message] of faults)
        assert.throws(() => frame.evaluate(text), { message, code: /^ERR_FERRULE_/ }, String(text));
      assert.equal(frame.evaluate(`${'1+'.repeat(500)}1`).value, 501);
    });
    assert.equal(status, 12);
  });
});

describe('memory and code', () => {
  it('can be read and written, and have names', () => {
    const status = at(VALUES, (frame, session) => {
      const { address } = frame.evaluate('buffer');
      assert.equal(Buffer.from(session.read(address, 2)).toString(), 'hi');
      session.write(address + 1n, Uint8Array.of(0));
      assert.equal(session.symbolAt(address + 3n), 'buffer+3');
      assert.equal(session.symbolAt(frame.evaluate('flipped').address), 'flipped');
      assert.ok(frame.stackPointer <= frame.evaluate('n').address);
      assert.throws(() => session.read(0, 1), { code: 'ERR_FERRULE_OUT_OF_BOUNDS' });
    });
    assert.equal(status, 3);
  });

  it('have types, constants and addresses before there is an instance', () => {
    const { session } = debugging(VALUES);
    assert.equal(session.evaluate('sizeof table + BLUE').value, 126n);
    assert.match(`${session.evaluate('&table[1]')}`, /<table\+4>$/);
    assert.throws(() => session.evaluate('table'), /not running/);
    session.instantiate();
    assert.equal(session.evaluate('square(table[2])').value, 9);
  });

  it('map lines to positions and back', () => {
    const { session } = debugging(VALUES);
    const line = lineOf(VALUES, 'int square');
    const [place] = session.placesOf(line);
    assert.deepEqual(session.placeAt(place.position), { ...place, name: 'square', file: 'main.c', line });
    assert.equal(session.placeAt(2 ** 30), undefined);
    assert.deepEqual(session.files, ['main.c']);
    assert.match(session.source('main.c')[line - 1], /^int square/);
    assert.match(session.listing('square'), /mul/);
    assert.doesNotMatch(session.listing('square'), /debug/);
  });
});
