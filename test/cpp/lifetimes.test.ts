import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findLibrary } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { skipUnless } from '../support/native.js';
import { BUILDS, describeClasses, GCC, SHAPE_VIRTUALS } from './fixture.js';

const run = (build, body) =>
  outputOf(
    `import { loadCpp } from 'ferrule/cpp'; ${COLLECT}
    const lib = loadCpp(${JSON.stringify(build.path())});
    const { Tag, Square, alive } = (${describeClasses})(lib, ${JSON.stringify(SHAPE_VIRTUALS)});
    ${body}`,
    { flags: ['--expose-gc'] },
  );

test('collection destroys an object, but not while something borrows from it', { skip: GCC.skip }, () => {
  const body = `
    const make = lib.func('Shape *geo::make_triangle()', { owned: true });
    let corner = (() => { new Tag(1).next(); make(); return new Square(2).origin(); })();
    const counts = [alive()];
    await collect();
    counts.push(alive(), corner.y);
    corner = undefined;
    await collect();
    console.log(...counts, alive());`;
  assert.equal(run(GCC, body), '5 1 2 0');
});

const isGlibc = process.report.getReport().header.glibcVersionRuntime !== undefined;

// The two that have the same strings need not both run.
for (const build of BUILDS.filter(({ name }) => name !== 'clang++')) {
  const skip = build.skip || (!isGlibc && 'only glibc counts the bytes in use');
  test(`no string leaks from ${build.name}, whether the call returns, throws or is refused`, { skip }, () => {
    const body = `
      const mallinfo = load('c').func('mallinfo', t.fn([], t.struct({ counts: t.array(t.int, 10) })));
      const used = () => { const { counts } = mallinfo(); return counts[4] + counts[7]; };
      const shout = lib.func('std::string geo::shout(std::string)');
      const refuse = lib.func('std::string geo::refuse(std::string, const std::string &)');
      const append = lib.func('void geo::append(std::string &, std::string_view)');
      const text = 'x'.repeat(100_000);
      const round = async () => {
        for (let i = 0; i < 40; i++) {
          shout(text);
          append({ value: text }, 'y');
          assert.throws(() => refuse('no', text), { message: 'no' });
          assert.throws(() => refuse(text, 1), TypeError);
          await assert.rejects(refuse.async('no', text), { message: 'no' });
        }
        await collect();
        return used();
      };
      const before = await round();
      console.log((await round()) - before);`;
    // One leak in each turn would be 4 MB.
    const growth = Number(run(build, body));
    assert.ok(growth < 2e6, `${growth} bytes`);
  });
}

const noTinyxml = process.platform === 'linux' ? skipUnless(findLibrary('tinyxml2'), 'tinyxml2') : 'it is for Linux';

test('the example uses tinyxml2 through its classes', { skip: noTinyxml }, () => {
  assert.deepEqual(outputOf(`await import('./examples/cpp.js');`).split('\n'), [
    'Dune (1965)',
    'Solaris (1961)',
    '<shelf><book year="1965">Dune</book><book year="1961">Solaris</book><book>Ubik</book><count>3</count></shelf>',
    'XML_ERROR_MISMATCHED_ELEMENT',
    'tinyxml2::XMLElement::GetText: the object: it was disposed of, or the object that it was borrowed from was',
  ]);
});
