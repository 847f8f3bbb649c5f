/** Layouts on every target, against its own compiler. Nothing is run: the facts are assertions and constant data. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { toType } from '../../src/signature/registry.js';
import { layoutOf } from '../../src/types/layout.js';
import { TARGETS, targetNamed } from '../../src/types/target.js';
import { Declarations } from '../differential/c-types.js';
import { layoutFacts } from '../differential/layouts.js';
import { isAggregate, partsOf, VOID } from '../differential/model.js';
import { textOf } from '../differential/notation.js';
import { Random } from '../differential/random.js';
import { TypeMaker } from '../differential/random-types.js';
import { CC, SEED, skipWithoutTool, temporaryFolder } from '../support/native.js';

const COUNT = Number(process.env.TEST_SIGNATURES ?? 500);

const COMPILERS = {
  'linux-x64': [CC, '-mavx512f'],
  'linux-arm64': ['aarch64-linux-gnu-gcc'],
  'darwin-x64': ['clang', '--target=x86_64-apple-macos11', '-mavx512f'],
  'darwin-arm64': ['clang', '--target=arm64-apple-macos11'],
  'win32-x64': ['x86_64-w64-mingw32-gcc', '-mavx512f'],
  'win32-arm64': ['clang', '--target=aarch64-w64-mingw32'],
};

const PRELUDE = `#include <stddef.h>
#include <stdint.h>
#define ssize_t ptrdiff_t
#ifdef __clang__
#define _Float16 __fp16
#endif`;

const folder = temporaryFolder();

/** The object file's bytes. Each line of `lines` is `[C, what it is about]`, to explain an error. */
async function compile(name, lines) {
  const [compiler, ...flags] = COMPILERS[name];
  const [source, object] = ['c', 'o'].map((extension) => join(folder, `${name}.${extension}`));
  writeFileSync(source, `${PRELUDE}\n#line 1\n${lines.map(([line]) => line).join('\n')}\n`);
  const args = [...flags, '-w', '-ffreestanding', '-fms-extensions', '-c', source, '-o', object];
  await promisify(execFile)(compiler, args, { maxBuffer: 1 << 28 }).catch(({ stderr }) => {
    const errors = [...stderr.matchAll(/\.c:(\d+):\d+: error: (.*)/g)].slice(0, 8);
    assert.fail(errors.map(([, line, text]) => `${text}\n  in ${lines[line - 1]?.[1]}`).join('\n') || stderr);
  });
  return readFileSync(object);
}

/** A type as `layoutFacts` reads it, with the figures of `target`. */
function laidOut(type, target) {
  const { size, align, members } = layoutOf(type, target);
  const element = type.element && laidOut(type.element, target);
  return { size, align, element, members: members.map((each) => ({ ...each, type: laidOut(each.type, target) })) };
}

/** The generator knows only Linux's `long` and `wchar_t`. */
function hasWideBitfield(type, { longSize, wcharSize }) {
  const sizes = { long: longSize, ulong: longSize, wchar_t: wcharSize };
  return partsOf(type).some((part) => part.members?.some(({ type, width }) => width > sizes[type.word] * 8));
}

/** In C some of the generator's enums are plain integers, and clang's Microsoft rules tell the two apart. */
const hasRealignedEnum = (type) => partsOf(type).some(({ kind, typedefAlign }) => kind === 'enum' && typedefAlign);

function randomAggregate(id, target) {
  const maker = new TypeMaker(new Random(SEED, id), false);
  for (;;) {
    const type = maker.value();
    const unfit = hasWideBitfield(type, target) || (target.name === 'win32-arm64' && hasRealignedEnum(type));
    if (isAggregate(type) && !unfit) return type;
  }
}

function setBits(bytes) {
  const bits = Array.from({ length: bytes.length * 8 }, (_, bit) => bit).filter(
    (bit) => (bytes[bit >> 3] >> (bit & 7)) & 1,
  );
  return { first: bits[0], width: bits.length };
}

async function checkLayouts(target) {
  const lines = [];
  const bitfields = [];
  for (let id = 0; id < COUNT; id++) {
    const type = randomAggregate(id, target);
    const text = textOf(type);
    const declarations = new Declarations(`t${id}_`);
    const example = { args: [{ type }], result: { type: VOID } };
    const claims = layoutFacts(declarations, example, [laidOut(toType(text), target)]).map((fact) => {
      const { c, value, bits, name, member } = fact;
      if (!bits) return `_Static_assert(${c} == ${value}, "${c} == ${value}");`;
      const mark = `<bitfield ${String(bitfields.length).padStart(9, '0')}>`;
      const variable = `bits${bitfields.push({ ...fact, mark, text })}`;
      const holder = `struct __attribute__((packed)) { char mark[${mark.length}]; ${name} value; }`;
      return `${holder} ${variable} = { "${mark}", { .${member} = -1 } };`;
    });
    lines.push(...[...declarations.lines, ...claims].map((line) => [line, text]));
  }
  const object = await compile(target.name, lines);
  assert.ok(bitfields.length > COUNT / 10, 'too few bitfields');
  for (const { mark, member, bits, size, text } of bitfields) {
    const start = object.indexOf(mark) + mark.length;
    const found = setBits(object.subarray(start, start + size));
    assert.deepEqual(bits, found, `${member} is at ${JSON.stringify(found)}, not ${JSON.stringify(bits)}, in ${text}`);
  }
}

for (const [name, target] of TARGETS) {
  const skip = skipWithoutTool(COMPILERS[name][0]);

  test(`${name} has its compiler's data model`, { skip }, async () => {
    const claims = [
      `sizeof(void *) == ${target.pointerSize}`,
      `sizeof(long) == ${target.longSize}`,
      `((char)-1 < 0) == ${+target.charSigned}`,
      `sizeof(wchar_t) == ${target.wcharSize}`,
      `((wchar_t)-1 < 0) == ${+target.wcharSigned}`,
      `sizeof(long double) == ${target.longDoubleSize}`,
      `__LDBL_MANT_DIG__ == ${{ x87: 64, binary128: 113, double: 53 }[target.longDouble]}`,
    ];
    await compile(
      name,
      claims.map((claim) => [`_Static_assert(${claim}, "");`, claim]),
    );
  });

  test(`${COUNT} random types have the compiler's layout on ${name} (seed ${SEED})`, { skip }, () =>
    checkLayouts(target),
  );
}

test('a bitfield must fit its type on the target', () => {
  assert.throws(() => layoutOf(toType('{a: long:40}'), targetNamed('win32-x64')), {
    code: 'ERR_FERRULE_INVALID_TYPE',
    message: 'On win32-x64, a bitfield of long is 0 to 32 bits wide, not 40',
  });
});

test('an unknown target is refused, with the known ones', () => {
  assert.throws(() => targetNamed('vax'), {
    code: 'ERR_FERRULE_UNSUPPORTED',
    message: /'vax'.*linux-x64.*win32-arm64/,
  });
});
