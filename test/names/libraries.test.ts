// The resolver on the system's libstdc++, and the mangler on the core's function types.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exportsAt } from '../../src/call/search/exports.js';
import { registry, t, type } from '../../src/index.js';
import { demangle } from '../../src/lang/cpp/demangle/index.js';
import { mangle } from '../../src/lang/cpp/mangle/index.js';
import { Resolver } from '../../src/lang/cpp/resolve.js';
import { hostOutput } from '../support/host.js';
import { COMPILERS } from './compilers.js';

const { skip } = COMPILERS.gcc;
const libstdcxx = () => String(hostOutput('g++', ['-print-file-name=libstdc++.so.6'])).trim();

test('libstdc++ is searched without being demangled whole', { skip }, () => {
  const resolver = new Resolver(libstdcxx());
  for (const [text, symbol] of [
    [
      'std::string &std::string::append(const char *)',
      '_ZNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE6appendEPKc',
    ],
    ['std::ostream &std::ostream::operator<<(int)', '_ZNSolsEi'],
    ['std::runtime_error::runtime_error(const char *)', '_ZNSt13runtime_errorC1EPKc'],
    ['std::string std::locale::name() const', '_ZNKSt6locale4nameB5cxx11Ev'],
    ['void *operator new(size_t)', '_Znwm'],
    ['std::ostream std::cout', '_ZSt4cout'],
    ['static time_point std::chrono::steady_clock::now()', '_ZNSt6chrono3_V212steady_clock3nowEv'],
  ]) {
    assert.equal(resolver.resolve(text).symbol, symbol);
  }
  assert.ok(resolver.demangled < exportsAt(libstdcxx()).length / 10, `${resolver.demangled} were demangled`);
});

test("libstdc++'s functions resolve from their demangled names", { skip }, () => {
  const resolver = new Resolver(libstdcxx());
  const all = exportsAt(libstdcxx()).filter(
    ({ name, kind, retired }) => kind === 'function' && !retired && /^_Z[^TG]/.test(name),
  );
  // Left out: what is for a base or deletes, and a conversion to a member pointer, which has no spelling in C++.
  const sample = all.filter(
    ({ name }, index) => index % Number(process.env.TEST_STEP ?? 25) === 0 && !/[CD][02][EI]|cvM/.test(name),
  );
  assert.ok(sample.length > 100);
  for (const { name } of sample) {
    const { symbol } = resolver.resolve(demangle(name), { result: 'std::string' });
    assert.ok(
      symbol === name || ['cxx11', '_V2'].some((newer) => symbol.includes(newer) && !name.includes(newer)),
      `${name} gave ${symbol}`,
    );
  }
});

test('a file that is no library is refused', () => {
  assert.throws(() => new Resolver('package.json'), { code: 'ERR_FERRULE_LIBRARY_LOAD_FAILED' });
  assert.throws(() => new Resolver('absent.so'), { code: 'ERR_FERRULE_LIBRARY_NOT_FOUND' });
});

test('a function type mangles as its declaration does', () => {
  const names = registry('@Point = { x: int }');
  const declaration = 'int64_t geo::f(struct Point *, struct Point *, int (*)(size_t), uint8_t, char *)';
  const point = t.pointer(type('@Point', names));
  const signature = t.fn([point, point, t.fn([t.size_t], t.int), t.uint8, t.string], t.int64);
  for (const options of [{ abi: 'msvc' }, { target: 'darwin-arm64' }, { target: 'linux-x64' }]) {
    assert.equal(mangle('geo::f', signature, options), mangle(declaration, options));
  }
  assert.equal(mangle('geo::f', signature, { target: 'linux-x64' }), signature.mangledName('geo::f'));
  assert.equal(mangle('add', '(int, int) -> int'), '_Z3addii');
  assert.equal(mangle('add', t.fn([t.int, t.int], t.int), { abi: 'msvc' }), '?add@@YAHHH@Z');
});

test('mangle refuses what it cannot know', () => {
  assert.throws(() => mangle('int max<int>(int, int)'), /without its template/);
  assert.throws(() => mangle('template <class T> T max(T, T)'), /without its arguments/);
  assert.throws(() => mangle('void f(Row<1 + 2>)'), /Write its value/);
  assert.throws(() => mangle('f(int)', { abi: 'msvc' }), /without its result/);
  for (const options of [{ abi: 'gnu' }, { ABI: 'msvc' }, null])
    assert.throws(() => mangle('int f()', options), TypeError);
});
