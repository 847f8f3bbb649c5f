// gdb is the judge of values, types and steps, on the same programs as gcc builds them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { skipWithoutTool } from '../../support/native.js';
import { onlyOn } from '../../support/platform.js';
import { askGdb, debugging, fixture, lineOf } from './support.js';

const skip = onlyOn('linux-x64', 'scripts have the types of x86-64 Linux') || skipWithoutTool('gdb');

const EXPRESSIONS = `
  shape; *p; p; &shape.corners; p->next->corners[1]; p->name; *p->name; p->name[1]; p->bytes; p->range; p->measure
  *p->measure; square; p->small; p->negative * 2; p->color; (enum color)6; (enum color)7; GREEN; distance; NEAR + 1
  flags; odd; (enum flags)0; grid; grid[1]; *grid@2; grid[0][1]@3; varying; varying[2][1]; sizeof varying; &varying[1]
  table; ramp; buffer; exact; &buffer[3]; element; *element; element - table; element == &table[2]; ratio; calls
  big; big + 1; little; (local_t)70000; yes; letter; letter + 1; high; third; tiny; huge; z; wide; 1.0 / 3
  7 / 2; -7 % 3; 7 / 2.0; 1u - 2; 1L << 40; n > 2 ? ratio : 1; (char)321; (int)-2.7; 100000.0 * 1e12; 0.0001
  sizeof(struct shape); sizeof p->corners; TWICE(n + 1); (count_t)-n; *(unsigned char *)&p->whole; (void *)0; "text"
  square(n); p->measure(4); half(3); sum(3, 1, n, letter); flipped(shape.corners[1]); flipped(p->corners[0]).x
  /x shape.corners; /x little; /t 10; /o 8; /c 65; /d letter; /u little; /x exact; /z n; /x grid
  n += 4; n++; n; p->small = 2; p->negative = -16; shape.corners[0] = shape.corners[1]; third = 2; shape`;

const TYPES =
  'struct shape; p; point; *p->corners; count_t; big; enum color; distance; grid; &grid; p->measure; varying; n + 1L';

const listed = (text) => text.trim().split(/; |\n\s*/);
const withoutAddresses = (text) => text.replace(/0x[0-9a-f]{8,}|0x[0-9a-f]+(?= <square)/g, 'ADDRESS');

describe('the debugger, beside gdb', { skip }, () => {
  it('prints the same values and types', () => {
    const path = fixture('values.c');
    const line = lineOf(readFileSync(path, 'utf8'), 'STOP');
    const commands = [
      ...listed(TYPES).flatMap((text) => [`whatis ${text}`, `ptype ${text}`]),
      ...listed(EXPRESSIONS).map((text) => `print ${text}`),
    ];
    const run = debugging({ path });
    let ours;
    run.onStop = ({ frame }) => {
      ours = commands.map((command) => {
        const [, verb, letter, text] = /^(\w+) (?:\/(\w) )?(.*)/.exec(command);
        if (verb !== 'print') return frame.typeOf(text, { expand: verb === 'ptype' });
        return frame.evaluate(text).format({ letter, top: true });
      });
    };
    run.session.break(line);
    run.session.instantiate().run();
    const theirs = askGdb(path, [`break ${line}`, 'run', ...commands]).slice(2);
    const table = (answers) => commands.map((command, i) => `${command}: ${withoutAddresses(answers[i])}`);
    assert.deepEqual(table(ours), table(theirs.map((text) => text.replace(/^(\$\d+|type) = /, ''))));
  });

  it('comes to the same lines', () => {
    const path = fixture('steps.c');
    const actions = ['step', 'next'];
    const walks = actions.map((action) => {
      const run = debugging({ path });
      const lines = [];
      run.onStop = ({ frame }) => lines.push(frame.line) && action;
      run.session.break('main');
      run.session.instantiate().run();
      return lines;
    });
    const commands = walks.flatMap((lines, i) => ['run', ...lines.slice(1).map(() => actions[i])]);
    const theirs = askGdb(path, ['break main', ...commands]).slice(1);
    assert.deepEqual(
      walks.flat(),
      theirs.map((text) => Number(/^(\d+)\t/m.exec(text)?.[1])),
    );
  });
});
