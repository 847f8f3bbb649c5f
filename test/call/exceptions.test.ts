import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { FerruleError, fastPath, func, load, NativeException, t, thread } from 'ferrule';
import { outputOf, runProgram } from '../support/child.js';
import { hostOutput, runOnHost } from '../support/host.js';
import { compileLibrary, skipUnless, skipWithoutTool, temporaryFolder } from '../support/native.js';
import { EMULATED, FOREIGN_LIBC, LIBC, onlyOn, RUNTIME, WINDOWS } from '../support/platform.js';
import { coldAndHot, heat, staysFast } from '../support/tiers.js';

const SOURCE = readFileSync('test/call/exceptions.cpp', 'utf8');
const CXX = process.env.CXX || 'g++';
const THROWS = { throws: true };
const STEP = '(int) -> int';

const skip = onlyOn(['linux', 'win32-x64'], 'exceptions are not caught here') || skipWithoutTool(CXX);
const hasLibcxx = () =>
  runOnHost('clang++', ['-stdlib=libc++', '-E', '-xc++', '-'], { input: '#include <new>' }).status === 0;
const skipLibcxx =
  skip || ((EMULATED || WINDOWS) && 'there is no libc++ for this target') || skipUnless(hasLibcxx(), 'libc++');

const hasRust = () =>
  !WINDOWS &&
  !FOREIGN_LIBC &&
  Number(/^rustc 1\.(\d+)/.exec(runOnHost('rustc', ['--version']).stdout ?? '')?.[1]) >= 71;

const build = (compiler = CXX, ...flags) => compileLibrary(SOURCE, ['-std=c++17', ...flags], compiler, 'c++');
const HIDDEN = ['-DHIDDEN', '-static-libstdc++', '-static-libgcc', '-Wl,--exclude-libs,ALL'];

/** By the argument of `fail`, from 1. */
const THROWN = [
  ['std::out_of_range', 'too far'],
  ['shop::Second', 'zweite Größe'],
  ['shop::Diamond', 'diamond'],
  ['(anonymous namespace)::Local', 'local'],
  ['shop::Opaque<int>', 'fail threw shop::Opaque<int>'],
  ['int', '-42'],
  ['double', '0.25'],
  ['char const*', 'a literal'],
  [/basic_string<char/, 'short'],
  [/basic_string<char/, 'x'.repeat(100)],
  ['shop::Second', 'zweite Größe'],
  ['shop::Diamond', 'diamond'],
  [/failure/, /clear/],
  ['char const*', 'fail threw char const*'],
].map(([typeName, message]) => ({ name: 'NativeException', code: 'ERR_FERRULE_NATIVE_EXCEPTION', typeName, message }));
const [TOO_FAR] = THROWN;

const RUNTIMES = [
  { name: 'libstdc++', skip, path: () => build() },
  {
    name: 'a hidden libstdc++ and unwinder',
    skip,
    path: () => build(CXX, ...HIDDEN),
    hidden: true,
  },
  { name: 'libc++', skip: skipLibcxx, path: () => build('clang++', '-stdlib=libc++') },
  {
    name: "a library's own libc++ and LLVM's unwinder",
    skip: skipLibcxx,
    path: () => build('clang++', '-stdlib=libc++', '-static-libstdc++', '-l:libunwind.a', '-Wl,-Bsymbolic'),
  },
];

for (const { name, skip, path, hidden } of RUNTIMES) {
  test(`whatever ${name} throws is caught and destroyed, on every route`, { skip }, async () => {
    const lib = load(path());
    const bind = (options) => lib.func('fail', STEP, { ...THROWS, ...options });
    const uncaught = lib.func('uncaught', '() -> int');
    const alive = lib.func('objects_alive', '() -> int');
    // Only Node for Linux has a demangler to lend.
    const mangled = hidden && (WINDOWS || RUNTIME !== 'node');
    const thrown = mangled
      ? THROWN.map(({ code }, index) => (index < 4 ? { message: THROWN[index].message } : { code }))
      : THROWN;
    const check = (fail) => {
      for (const [index, expected] of thrown.entries()) {
        assert.throws(() => fail(index + 1), expected);
        assert.deepEqual([fail(0), alive()], [7, 0]);
      }
    };
    coldAndHot(bind, [0], check);
    check(bind({ joins: true }));
    const own = thread();
    for (const [index, expected] of thrown.entries()) {
      await assert.rejects(bind().async(index + 1), expected);
      await assert.rejects(own.call(bind(), index + 1), expected);
    }
    assert.deepEqual([await own.call(bind(), 0), alive()], [7, 0]);
    if (!hidden) assert.deepEqual([uncaught(), await own.call(uncaught)], [0, 0]);
    own.close();
  });

  test(`${name} may rethrow what an outer call is still handling`, {
    skip: skip || (EMULATED && !WINDOWS && 'slow here'),
  }, () => {
    const program = `const lib = load(${JSON.stringify(path())});
      const rethrow = lib.func('rethrow', '() -> void', { throws: true });
      const inner = () => (assert.throws(rethrow, { message: 'local' }), 10);
      console.log(lib.func('handle_around', '(() -> int) -> int')(inner), lib.func('objects_alive', '() -> int')());`;
    assert.equal(outputOf(program), '12 0');
  });
}

describe('a function that throws', { skip }, () => {
  const bind = (name, type) => load(build()).func(name, type, THROWS);
  const count = (name) => bind(name, '() -> int')();

  test('gives a FerruleError', () => {
    assert.throws(
      () => bind('fail', STEP)(1),
      (error) => error instanceof NativeException && error instanceof FerruleError,
    );
  });

  test('takes the option from bind, func and the overrides of a header', {
    skip: EMULATED && 'slow here',
  }, async () => {
    const lib = load(build());
    const header = join(temporaryFolder(), 'fail.h');
    writeFileSync(header, 'int fail(int kind);');
    const { bindHeader } = await import('ferrule/headers');
    const functions = [
      lib.bind({ fail: STEP }, THROWS).fail,
      func(lib.symbol('fail'), STEP, THROWS),
      bindHeader(header, { library: build(), overrides: { fail: THROWS } }).functions.fail,
    ];
    for (const fail of functions) assert.throws(() => fail(1), TOO_FAR);
  });

  test('is caught on the fast path, and keeps the registers of its caller', async () => {
    const clobber = bind('clobber', STEP);
    // Node 22 makes no fast call that it has inlined into a `try`, and nothing is inlined through a proxy.
    const hot = new Proxy(heat(clobber, 0), {});
    const check = () => {
      for (let i = 0; i < 50; i++) assert.equal(hot(0), 1);
      assert.throws(() => hot(1), { message: '1' });
    };
    // The first exceptions undo the optimisation.
    for (let round = 0; !staysFast(check) && fastPath().enabled; round++) assert.ok(round < 20_000);
    // The kernel's thread keeps its task in such registers.
    await assert.rejects(clobber.async(1), { message: '1' });
  });

  test('may have arguments on the stack, and a result in memory or of any width', () => {
    const wide = { words: [1n, 2n, 3n, 4n, 5n, 6n] };
    const rest = [1, 2, 3, 4, 5, 6, 7, 8, 9, wide];
    const type = `(${'int, '.repeat(10)}{ words: [6:int64] }) -> { words: [6:int64] }`;
    const onStack = bind('on_stack', type);
    const extended = bind('extended', '(int) -> longdouble');
    for (let i = 0; i < 50; i++) {
      assert.throws(() => onStack(1, ...rest), TOO_FAR);
      assert.deepEqual([...onStack(0, ...rest).words].map(Number), [52, 2, 3, 4, 5, 6]);
      assert.throws(() => extended(1), TOO_FAR);
      assert.equal(extended(0), 3.5);
    }
  });

  test('has no result to release or convert, and nothing is copied back', async () => {
    let conversions = 0;
    const owned = t.owned(t.pointer(t.void), bind('release', '(*void) -> void'));
    const fromNative = (pointer) => {
      conversions++;
      return pointer;
    };
    const make = bind('make', t.fn([t.int], t.custom(owned, { fromNative })));
    const fill = bind('fill', '(*int, int) -> void');
    for (let i = 0; i < 100; i++) {
      const out = [1];
      assert.throws(() => make(1), TOO_FAR);
      assert.throws(() => fill(out, 1), TOO_FAR);
      assert.deepEqual(out, [1]);
      make(0).free();
      fill(out, 0);
      assert.deepEqual(out, [99]);
    }
    const out = [1];
    await assert.rejects(make.async(1), TOO_FAR);
    await assert.rejects(fill.async(out, 1), TOO_FAR);
    assert.deepEqual([out, conversions, count('release_count')], [[1], 100, 100]);
  });

  test("is caught beneath a callback, and yields to a callback's own error", async () => {
    const fail = bind('fail', STEP);
    const outer = bind('call_then_fail', '(() -> int, int) -> int');
    const handles = () => {
      assert.throws(() => fail(1), TOO_FAR);
      return 1;
    };
    for (let i = 0; i < 50; i++) {
      assert.equal(outer(handles, 0), 8);
      assert.throws(() => outer(handles, 2), THROWN[1]);
      assert.throws(() => outer(() => fail(1), 2), TOO_FAR);
    }
    await assert.rejects(outer.async(handles, 2), THROWN[1]);
    await assert.rejects(
      outer.async(() => fail(1), 2),
      TOO_FAR,
    );
  });

  test("may throw another language's exception", () => {
    assert.throws(bind('raise_foreign', '() -> void'), { message: 'raise_foreign threw foreign exception' });
    assert.equal(count('objects_alive'), 0);
  });

  test('may be Rust that panics', { skip: !hasRust() && 'Rust 1.71 is not installed for this target' }, () => {
    const path = join(temporaryFolder(), 'libpanics.so');
    const input = '#[no_mangle] pub extern "C-unwind" fn halve(n: i32) -> i32 { assert!(n % 2 == 0, "odd"); n / 2 }';
    hostOutput('rustc', ['--crate-type=cdylib', '-o', path, '-'], { input });
    const { status, stdout, stderr } = runProgram(`
      const halve = load(${JSON.stringify(path)}).func('halve', '${STEP}', { throws: true });
      for (const odd of [1, 3]) assert.throws(() => halve(odd), { typeName: 'Rust panic', message: 'halve threw Rust panic' });
      console.log(halve(8));`);
    assert.deepEqual([status, stdout], [0, '4\n']);
    assert.match(stderr, /odd/);
  });

  test('ends the process without the option, even beneath a call that has it', () => {
    const { signal, stdout, stderr } = runProgram(`const lib = load(${JSON.stringify(build())});
      const outer = lib.func('call_then_fail', '(() -> int, int) -> int', { throws: true });
      try { outer(() => lib.func('fail', '${STEP}')(1), 0); } finally { console.log('went on'); }`);
    assert.equal(stdout, '');
    if (WINDOWS) return assert.match(stderr, /a C\+\+ exception cannot leave a callback/);
    assert.equal(signal, 'SIGABRT');
    assert.match(stderr, /terminate called after throwing an instance of 'std::out_of_range'\s+what\(\): +too far/);
  });

  test('lets its thread be cancelled', {
    skip: (WINDOWS || /musl/.test(process.env.CC ?? '')) && 'only glibc unwinds for that',
  }, () => {
    const { stdout } = runProgram(`const lib = load(${JSON.stringify(build())});
      const report = (text) => process.getBuiltinModule('fs').writeSync(1, String(text));
      thread().call(lib.func('cancel_self', '() -> void', { throws: true })).finally(() => report('settled'));
      while (!lib.func('has_thread_ended', '() -> int')()) await new Promise((done) => setTimeout(done, 5));
      report(lib.func('objects_alive', '() -> int')());
      process.kill(process.pid, 'SIGKILL');`);
    assert.equal(stdout, '0');
  });
});

const skipMicrosoft =
  onlyOn('win32-x64', 'it needs Windows') || ['clang++', 'lld-link', 'llvm-dlltool'].map(skipWithoutTool).find(Boolean);

test("whatever Microsoft's C++ throws is caught and destroyed", { skip: skipMicrosoft }, async () => {
  const [names, imports, object, path] = ['def', 'lib', 'obj', 'dll'].map(
    (end) => `build/fixtures/throws-${process.pid}.${end}`,
  );
  writeFileSync(names, 'LIBRARY ucrtbase.dll\nEXPORTS\n_CxxThrowException\n__CxxFrameHandler3\nmemset\nmemcpy\n');
  hostOutput('llvm-dlltool', ['-m', 'i386:x86-64', '-d', names, '-l', imports]);
  hostOutput('clang++', [
    '--target=x86_64-pc-windows-msvc',
    '-O1',
    '-c',
    'test/call/exceptions-msvc.cpp',
    '-o',
    object,
  ]);
  hostOutput('lld-link', ['-dll', '-noentry', '-nodefaultlib', '-noimplib', object, imports, `-out:${path}`]);
  const lib = load(resolve(path));
  const bind = () => lib.func('fail', STEP, THROWS);
  const alive = lib.func('objects_alive', '() -> int');
  const thrown = [
    ['shop::Second', 'plain'],
    ['shop::Diamond', 'diamond'],
    ['shop::Opaque<Counted>', 'fail threw shop::Opaque<Counted>'],
    ['int', '-42'],
    ['double', '0.25'],
    ['char *', 'a literal'],
    ['shop::Second', 'plain'],
    ['shop::Diamond', 'diamond'],
  ];
  for (const [index, [typeName, message]] of thrown.entries()) {
    coldAndHot(bind, [0], (fail) => assert.throws(() => fail(index + 1), { typeName, message }));
    await assert.rejects(bind().async(index + 1), { typeName, message });
    assert.equal(alive(), 0, typeName);
  }
});

test('the option is accepted on every platform', () => {
  coldAndHot(
    () => load(LIBC).func('abs', STEP, THROWS),
    [1],
    (abs) => assert.equal(abs(-3), 3),
  );
});
