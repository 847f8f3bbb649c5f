import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { headOf } from '../../src/call/search/binary.js';
import { attempt, BadFile, truncated, withFile } from '../../src/call/search/files.js';
import { exportsOf, suggestSymbols } from '../../src/call/search/index.js';
import { machOExports } from '../../src/call/search/macho/exports.js';
import { MachOFile, slicesOf } from '../../src/call/search/macho/file.js';
import { PeFile } from '../../src/call/search/pe/file.js';
import { peExports, peImports } from '../../src/call/search/pe/tables.js';
import { output } from '../cli/run.js';
import { SEED } from '../support/native.js';
import { dll, dylib, fat, folder, llvm, skip } from './foreign-files.js';

const MANY = Array.from({ length: 300 }, (_, i) => `f${(i * 7919).toString(3)}`);
const many = (prefix) => MANY.map((name) => `${prefix} int ${name}(void) { return 0; }`).join('\n');
const namesIn = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]).sort();
const kinds = (path, ...names) => names.map((name) => exportsOf(path).find((symbol) => symbol.name === name).kind);

function sampleDll(cpu, more = '') {
  const base = dll('base.dll', 'API int base(void) { return 1; } API int other(void) { return 2; }', [], cpu);
  const source = `int base(void), other(void); API int zeroed, table[3] = { 1 }; ${more}
    API int ShowW(void) { return base() + other(); } API int ShowA(void) { return 0; } int unnamed(void) { return 0; }`;
  const flags = [base.imports, '-Xlinker', '/export:unnamed,@900,NONAME', '-Wl,/export:Moved=NTDLL.RtlAllocateHeap'];
  return dll('sample.dll', source, flags, cpu);
}

function sampleDylib(cpu, more = '') {
  const base = dylib('@rpath/libbase.1.dylib', 'int base(void) { return 1; }', [], cpu);
  const weak = dylib('/opt/libweak.dylib', 'int weak(void) { return 1; }', [], cpu);
  const source = `int base(void); int zeroed, table[3] = { 1 }; const int fixed = 3; _Thread_local int own; ${more}
    int é(void) { return base(); } int è(void) { return 0; } int only_${cpu}(void) { return 0; }`;
  const flags = [base.path, '-weak_library', weak.path, '-Wl,-rpath,@loader_path/lib,-undefined,dynamic_lookup'];
  return dylib('@rpath/libsample.2.dylib', source, flags, cpu);
}

for (const [cpu, architecture] of [
  ['x86_64', '64-bit x86-64'],
  ['aarch64', '64-bit AArch64'],
  ['i686', '32-bit x86'],
]) {
  test(`a DLL for ${cpu} reads as llvm-readobj prints it`, { skip }, () => {
    const { path } = sampleDll(cpu, many('API'));
    const listed = exportsOf(path);
    assert.deepEqual(
      listed.map(({ name }) => name),
      namesIn(llvm('readobj', '--coff-exports', path), /Name: (\S+)/g),
    );
    assert.deepEqual(kinds(path, 'ShowW', 'table', 'zeroed'), ['function', 'variable', 'variable']);
    assert.match(listed.find(({ kind }) => kind === 'forwarded').target, /NTDLL\.RtlAllocateHeap$/);
    withFile(path, (file) => {
      const pe = new PeFile(file, headOf(file));
      const printed = llvm('readobj', '--coff-imports', path);
      const expected = { library: namesIn(printed, /Name: (\S+)/g)[0], symbols: namesIn(printed, /Symbol: (\w+)/g) };
      assert.deepEqual([pe.architecture, ...peImports(pe)], [architecture, expected]);
    });
  });
}

for (const cpu of ['arm64', 'x86_64']) {
  test(`a Mach-O library for ${cpu} reads as llvm-objdump prints it`, { skip }, () => {
    const { path } = sampleDylib(cpu, many(''));
    const printed = (what) => llvm('objdump', '--macho', what, path);
    assert.deepEqual(
      exportsOf(path).map(({ name }) => name),
      namesIn(printed('--exports-trie'), /^0x\w+ +_(\S+)/gm),
    );
    assert.deepEqual(kinds(path, 'é', 'table', 'zeroed', 'fixed', 'own'), [
      'function',
      'variable',
      'variable',
      'variable',
      'thread-local',
    ]);
    const file = withFile(path, (open) => new MachOFile(slicesOf(open, headOf(open))[0]));
    assert.deepEqual(
      [file.installName, ...file.links.map(({ name }) => name)].sort(),
      namesIn(printed('--dylibs-used'), /^\t(\S+)/gm),
    );
    assert.deepEqual(
      file.links.filter(({ isWeak }) => isWeak).map(({ name }) => name),
      ['/opt/libweak.dylib'],
    );
    assert.deepEqual(file.runPaths, ['@loader_path/lib']);
  });
}

// lld writes neither of these, so the tries are written out.
test('a trie with a re-export, and one with a cycle', () => {
  const read = (...parts) => {
    const trie = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return attempt(() => machOExports({ exportTrie: () => trie, links: [{ name: 'libx.dylib' }] }));
  };
  assert.equal(read([0, 1], '_a\0', [6, 5, 8, 1], '_b\0', [0])[0].target, 'libx.dylib: b');
  assert.match(read([0, 1], '_a\0', [0]).message, /export trie is invalid/);
});

test('ferrule symbols lists a DLL and a fat file on any host', { skip }, () => {
  const text = output('symbols', sampleDll('aarch64').path);
  assert.match(text, /^forwarded +0 +Moved -> NTDLL\.RtlAllocateHeap$/m);
  assert.match(text, /^function +0 +ShowW$/m);
  const listed = output('symbols', fat(sampleDylib('arm64'), sampleDylib('x86_64')).path);
  assert.deepEqual(namesIn(listed, /only_(\w+)/g), [process.arch === 'arm64' ? 'arm64' : 'x86_64']);
});

test("a name without its W, and one of Microsoft's mangled names, are pointed out", { skip }, () => {
  const { path } = sampleDll('x86_64', 'API int add(void) __asm__("?add@geo@@YAHHH@Z"); int add(void) { return 0; }');
  assert.equal(
    suggestSymbols(path, 'Show'),
    " Did you mean 'ShowW', for UTF-16 text, or 'ShowA', for the ANSI code page?",
  );
  assert.match(suggestSymbols(path, 'geo::add'), /mangled C\+\+ symbol: '\?add@geo@@YAHHH@Z'/);
});

function inMemory(bytes) {
  const read = (offset, length) => {
    if (offset + length > bytes.length) throw truncated(offset + length, bytes.length);
    return Buffer.from(bytes.subarray(offset, offset + length));
  };
  return { size: bytes.length, read };
}

const readPe = (file) => [peExports, peImports].map((table) => table(new PeFile(file, headOf(file))));
const readMachO = (file) => slicesOf(file, headOf(file)).map((slice) => machOExports(new MachOFile(slice)));

for (const [format, build, read] of [
  ['PE', () => sampleDll('x86_64'), readPe],
  ['Mach-O', () => sampleDylib('x86_64'), readMachO],
  ['fat', () => fat(sampleDylib('arm64'), sampleDylib('x86_64')), readMachO],
]) {
  test(`a damaged ${format} file gives a result or our own error`, { skip }, () => {
    const { bytes } = build();
    // Most of a small file is padding, so changes go beside bytes that are in use.
    const used = [...bytes.keys()].filter((at) => bytes[at] !== 0 && bytes[at] !== 0xcc);
    const change = fc.tuple(fc.constantFrom(...used), fc.nat(3), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff)));
    let refused = 0;
    const survives = (changes) => {
      const copy = Buffer.from(bytes);
      for (const [at, step, value] of changes) copy[at + step] = value;
      if (attempt(() => read(inMemory(copy))) instanceof BadFile) refused++;
    };
    fc.assert(fc.property(fc.array(change, { minLength: 1, maxLength: 6 }), survives), { seed: SEED, numRuns: 3000 });
    assert.ok(refused > 50);
    for (let length = 4; length < bytes.length; length += 97) {
      assert.ok(attempt(() => read(inMemory(bytes.subarray(0, length)))) instanceof BadFile, `${length} bytes`);
    }
    const cut = join(folder(), 'cut');
    fs.writeFileSync(cut, bytes.subarray(0, bytes.length - 1));
    assert.throws(() => exportsOf(cut), { code: 'ERR_FERRULE_LIBRARY_LOAD_FAILED', message: /is truncated/ });
  });
}
