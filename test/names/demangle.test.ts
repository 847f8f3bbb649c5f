import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { demangle, demangleType } from '../../src/lang/cpp/demangle/index.js';
import { hostOutput, runOnHost } from '../support/host.js';
import { SEED, skipUnless, skipWithoutTool, temporaryFolder } from '../support/native.js';

const FIXTURE = resolve('test/names/fixtures/demangle.cpp');
const folder = temporaryFolder();
const needs = (...tools) => ({ skip: tools.map(skipWithoutTool).find(Boolean) ?? false });
const words = (text) => text.trim().split(/\s+/);

/** The tool echoes a name that it cannot read. */
const cxxfilt = (names, ...flags) =>
  hostOutput('c++filt', ['-n', ...flags], { input: names.join('\n') }).split(/\r?\n/);
const undname = (names) =>
  hostOutput('llvm-undname', [], { input: `${names.join('\n')}\n` })
    .split(/\r?\n/)
    .filter((_, line) => line % 3 === 1);

function assertAgrees(names, reference, least, read = demangle) {
  assert.ok(names.length >= least, `only ${names.length} names`);
  const expected = reference(names);
  const results = names.map((name, index) => ({ name, ours: read(name), theirs: expected[index] }));
  const wrong = results.filter(({ name, ours, theirs }) => ours === undefined || (ours !== theirs && theirs !== name));
  assert.deepEqual(wrong.slice(0, 5), []);
  assert.ok(results.filter(({ ours, theirs }) => ours === theirs).length >= least);
}

/** String literals are left out: they have no name. */
function fixtureSymbols(compiler, ...flags) {
  const object = join(folder, 'fixture.o');
  hostOutput(compiler, ['-w', '-std=c++20', ...flags, '-c', FIXTURE, '-o', object]);
  return words(hostOutput('llvm-nm', ['-j', object]).replace(/^__Z/gm, '_Z')).filter((name) =>
    /^(_Z|\?(?!\?_C))/.test(name),
  );
}

for (const [compiler, library] of [
  ['g++', 'libstdc++.so.6'],
  ['clang++', 'libc++.so.1'],
]) {
  const path = runOnHost(compiler, [`-print-file-name=${library}`]).stdout?.trim() ?? '';
  const skip = skipUnless(existsSync(path), library) || needs('nm', 'c++filt').skip;
  test(`all that ${library} exports reads as c++filt prints it`, { skip }, () => {
    const names = hostOutput('nm', ['-D', '--defined-only', path]).match(/\b_Z\w+/g);
    assertAgrees(names, cxxfilt, 1000);
    const types = names.filter((name) => name.startsWith('_ZTS')).map((name) => name.slice(4));
    assertAgrees(types, (all) => cxxfilt(all, '-t'), 50, demangleType);
  });
}

for (const compiler of ['g++', 'clang++']) {
  test(`what ${compiler} makes reads as c++filt prints it`, needs(compiler, 'llvm-nm', 'c++filt'), () => {
    assertAgrees(fixtureSymbols(compiler), cxxfilt, 160);
  });
}

for (const target of ['x86_64-pc-windows-msvc', 'i686-pc-windows-msvc']) {
  test(`names for ${target} read as llvm-undname prints them`, needs('clang++', 'llvm-nm', 'llvm-undname'), () => {
    assertAgrees(fixtureSymbols('clang++', `--target=${target}`), undname, 160);
  });
}

const RARE_ITANIUM = words(`
  _Z1fv.cold _Z1fi.isra.0.constprop.12 _ZL1fv.llvm.123 _ZGTt1fv _ZGTn1fv _ZGA1fv _ZTAXtl1ALi1EEE _ZN1aDC1x1yEE
  _ZZ1fvEs_0 _ZZ1fvE1x__12_ _ZN1AUt0_3getEv _ZN1BCI21AEi _ZNSsC1Ev _ZNSdD0Ev _Z1fDF16_DF32xDhDd _Z1fPU3AS1i _Z1fu3abc
  _Z1fPDwiEFvvE _Z1fPDOLb1EEFvvE _Z1fPDxFvvE _Z1fM1AKDoFvvRE _ZZ1fvENKUlTyT_E_clIiEEDaS_ _ZN1AcvT_IiEEv _Z1fIJEiEvv
  _ZW3geo4areaNS_5PointE _ZNW1aW1b1C1fES1_ _Z1fIFvvEEvRKT_ _Z1fIiEDTtlT_di1xLi1EEES0_ _Z1fIiEDTnw_T_ilLi1EEEv
  _Z1fIJiiEEvPAsPDpT_E_i _Z1fILf3f800000EEvv _Z1fIiEDTclL_Z1gvEEEv _Z1fIiEvPAsr1A1n_i _ZGR1x`);

const RARE_MSVC = words(`
  ?f@A@@$R4BA@7PPPPPPPM@3EAAXXZ ?f@A@@GBA@EAAXXZ ?f@A@@OBA@EAAXXZ ??_B?1??f@@YAXXZ@51 ?f@@$$J0YAXXZ ?f@@YAXPEFAH@Z
  ?x@?1??f@@9@4HA ??__E?x@A@@2HA@@YAXXZ ??$f@$F7A@@@YAXXZ ?f@@YQXZZ ??_7A@@6BB@@@ ??_R0PEAH@8`);

test('rare Itanium forms read as c++filt prints them', needs('c++filt'), () => {
  assertAgrees(RARE_ITANIUM, cxxfilt, RARE_ITANIUM.length - 1);
});

test('rare MSVC forms read as llvm-undname prints them', needs('llvm-undname'), () => {
  assertAgrees(RARE_MSVC, undname, RARE_MSVC.length);
});

test('forms that older versions of the tools cannot read', () => {
  assert.equal(demangle('??$f@$MH04@@YAXXZ'), 'void __cdecl f<5>(void)');
  assert.equal(demangle('_Z1fITnDaLi5EEvv'), 'void f<5>()');
  assert.equal(demangle('_ZGR1x0_'), 'reference temporary #1 for x');
});

test("Mach-O's underscore, and gcc's star before a private type, are passed over", () => {
  assert.equal(demangle('__ZN3geo4areaEdd'), 'geo::area(double, double)');
  assert.equal(demangleType('*N12_GLOBAL__N_15OopsyE'), '(anonymous namespace)::Oopsy');
  assert.equal(demangleType('PKc'), 'char const*');
});

test('what is not a whole symbol gives undefined', () => {
  const names = words(
    'cos i _Z _Z9f _ZN1a _Z1fS_ _Z1fT_ _Z1fvE _Z1fv. _ZC1v _Z1fIT_EvT_ ? ?f@@ ?f@@YAX0@Z ?f@@YAXXZZ ??0@QEAA@XZ',
  );
  for (const name of ['', ...names]) assert.equal(demangle(name), undefined, name);
  for (const name of ['', 'ii', 'St', '3ab']) assert.equal(demangleType(name), undefined, name);
});

const repeated = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join('');
const substitution = (index) => `S${index.toString(36).toUpperCase()}_`;

/** Each gives a good symbol for a small number, and passes a limit for the one beside it. */
const GROWING = {
  pointers: [(n) => `_Z1f${'P'.repeat(n)}i`, 60000],
  templates: [(n) => `_Z1f${'1AI'.repeat(n)}i${'E'.repeat(n)}`, 15000],
  scopes: [(n) => `_ZN${'1a'.repeat(n)}E`, 30000],
  'local names': [(n) => `_Z${'Z'.repeat(n)}1f${'E1x'.repeat(n)}`, 15000],
  expressions: [(n) => `_Z1fDT${'ng'.repeat(n)}Li1EE`, 30000],
  'one name': [(n) => `_Z${n}${'a'.repeat(n)}`, 70000],
  'doubling substitutions': [(n) => `_Z1f1A1B${repeated(n, (i) => `S_I${substitution(i).repeat(2)}E`)}`, 60],
  'a search for a pack': [(n) => `_Z1fDTsZstFv1A1B${repeated(n, (i) => `S_I${substitution(i).repeat(2)}E`)}EE`, 60],
  'conversions that are read twice': [(n) => `_ZN1AcvT_I${'N1AcvT_I'.repeat(n)}i${'EE'.repeat(n)}EEv`, 40],
  'MSVC pointers': [(n) => `?f@@YAX${'PEA'.repeat(n)}H@Z`, 20000],
  'MSVC local names': [(n) => `${'?x@?1?'.repeat(n)}?f@@9${'@4HA'.repeat(n)}`, 6000],
  'MSVC back references': [(n) => `?x@@3${'V?$A@'.repeat(n)}VB@@${'V1@@@'.repeat(n)}A`, 60],
};

for (const [what, [symbol, tooMany]] of Object.entries(GROWING)) {
  test(`${what}: a few are read, and too many are refused`, () => {
    assert.equal(typeof demangle(symbol(3)), 'string');
    assert.equal(demangle(symbol(tooMany)), undefined);
  });
}

test(`a damaged symbol gives text or undefined, and never an error (seed ${SEED})`, () => {
  const seeds = [...RARE_ITANIUM, ...RARE_MSVC];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...seeds), fc.nat(), fc.nat(6));
  let read = 0;
  const property = fc.property(
    fc.constantFrom(...seeds),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (seed, edits) => {
      const symbol = edits.reduce((text, [place, cut, donor, from, length]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + donor.slice(from % donor.length).slice(0, length) + text.slice(at + cut);
      }, seed);
      for (const text of [demangle(symbol), demangleType(symbol.slice(4))]) {
        if (text === undefined) continue;
        read++;
        assert.doesNotMatch(text, /undefined|NaN|\[object/);
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 20000 });
  assert.ok(read > 500, `only ${read} were read`);
});
