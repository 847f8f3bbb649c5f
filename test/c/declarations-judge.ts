// Puts the same C text to our parser and to gcc.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { alignOf, findMember, memberIndices, sizeOf } from '../../src/c/layout.js';
import { tokenize } from '../../src/c/lexer.js';
import { parse } from '../../src/c/parse/index.js';
import { preprocess } from '../../src/c/preprocess/index.js';
import { isComplete } from '../../src/c/relations.js';
import { HOST, targetNamed } from '../../src/types/target.js';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';

export const COMPILERS = {
  'linux-x64': HOST.name === 'linux-x64' ? 'gcc' : 'x86_64-linux-gnu-gcc',
  'linux-arm64': 'aarch64-linux-gnu-gcc',
  'win32-x64': 'x86_64-w64-mingw32-gcc',
};

export const needs = (target = 'linux-x64') => ({ skip: skipWithoutTool(COMPILERS[target]) });

export function read(text, name = 'linux-x64') {
  const target = targetNamed(name);
  return parse(preprocess([{ text, name: 'test.c' }], { target }).tokens, { target });
}

export function gcc(text, target = 'linux-x64', flags = ['-fsyntax-only']) {
  const options = { input: text, encoding: 'utf8', maxBuffer: 1 << 28 } as const;
  return spawnSync(COMPILERS[target], ['-w', '-Wno-packed-bitfield-compat', ...flags, '-x', 'c', '-'], options);
}

export function bothAccept(text, target = 'linux-x64') {
  const { status, stderr } = gcc(text, target);
  assert.equal(status, 0, stderr.slice(0, 3000));
  return read(text, target);
}

/** gcc checks sizes, alignments and offsets as assertions. Each bitfield is set to ones in an object that is read back. */
export function checkLayouts(text, name = 'linux-x64') {
  const target = targetNamed(name);
  const unit = read(text, name);
  const lines = [text, '#pragma pack()'];
  const fields = [];
  const same = (expression, value) => lines.push(`_Static_assert(${expression} == ${value}, "");`);
  for (const declared of unit.declared) {
    const spelt = 'keyword' in declared ? declared.name && `${declared.keyword} ${declared.name}` : declared.name.text;
    if (!spelt || ('kind' in declared && declared.kind !== 'typedef')) continue;
    // Our own headers name their insides as they like, and a macro may hide a name.
    if (declared.start.source.origin === 'builtin') continue;
    lines.push(`#undef ${spelt.split(' ').at(-1)}`);
    const type = unit.typeName(tokenize(spelt, 'name'));
    if (!isComplete(type)) continue;
    const size = sizeOf(type, target);
    same(`sizeof(${spelt})`, size);
    same(`__alignof__(${spelt})`, alignOf(type, target));
    if (type.kind !== 'record') continue;
    for (const member of memberIndices(type.tag.body).keys()) {
      const { offset, bitOffset, member: found } = findMember(type.tag, member, target);
      lines.push(`#undef ${member}`);
      if (bitOffset === undefined) same(`__builtin_offsetof(${spelt}, ${member})`, offset);
      else {
        const mark = `@${String(fields.length).padStart(6, '0')}@`;
        const holder = `struct __attribute__((packed)) { char mark[8]; ${spelt} value; }`;
        lines.push(`${holder} probe${fields.length} = { "${mark}", { .${member} = -1 } };`);
        const bits = ((1n << BigInt(found.bitWidth)) - 1n) << BigInt(offset * 8 + bitOffset);
        fields.push({ mark, size, bits, place: `${spelt}.${member}` });
      }
    }
  }
  const file = join(temporaryFolder(), 'layouts.o');
  const { status, stderr } = gcc(lines.join('\n'), name, ['-c', '-o', file]);
  const definition = (place) => text.split('\n').filter((line) => line.includes(` ${place.match(/\b[SET]\d+\b/)} `));
  assert.equal(
    status,
    0,
    `${stderr.slice(0, 1000)}\n${definition(lines.join('\n').split('\n')[stderr.match(/:(\d+):/)?.[1] - 1] ?? '')}`,
  );
  const object = readFileSync(file);
  for (const { mark, size, bits, place } of fields) {
    const start = object.indexOf(mark) + 8;
    const found = BigInt(
      `0x${Buffer.from(object.subarray(start, start + size))
        .reverse()
        .toString('hex')}`,
    );
    assert.equal(bits.toString(16), found.toString(16), `${place}: ${definition(place)}`);
  }
  return lines.slice(2).filter((line) => line[0] !== '#').length;
}
