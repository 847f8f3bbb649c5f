import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { describe, it } from 'node:test';
import { CheckError, compile } from 'ferrule/script';
import { casesOf } from './cases.js';

const CHECKS = readdirSync('test/script/checks').flatMap((file) => /^(.*)\.cases$/.exec(file)?.[1] ?? []);

function outcomeOf(text: string, check: string, optimize: 0 | 2): unknown {
  const program = compile({ code: text, name: 'case.c' }, { checks: { [check]: true }, optimize });
  try {
    return program.instantiate({ stdin: 'a line that is longer than eight bytes' }).run();
  } catch (error) {
    return error;
  }
}

for (const check of CHECKS) {
  describe(check, () => {
    for (const [index, { title, kind, faulty, corrected, lineOf }] of casesOf(check).entries()) {
      it(`${kind}: ${title}`, () => {
        for (const optimize of index % 8 === 0 ? ([0, 2] as const) : ([2] as const)) {
          const error = outcomeOf(faulty, check, optimize);
          assert.ok(error instanceof CheckError, `at level ${optimize} it gave ${error}`);
          const { location, object } = error.report;
          assert.deepEqual([error.report.kind, location?.line], [kind, lineOf('fault')], error.message);
          for (const event of ['made', 'freed'] as const) {
            const line = object?.[event]?.find(({ file }) => file === 'case.c')?.line;
            if (lineOf(event)) assert.equal(line, lineOf(event), `${event}: ${error.message}`);
          }
        }
        assert.equal(outcomeOf(corrected, check, 2), 0);
      });
    }
  });
}
